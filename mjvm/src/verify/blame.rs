//! Goes from where a flaw shows back to the instruction that is probably at fault.
//!
//! The hard case is a value too many, which shows only at a join or a `return`. Each site knows
//! the one that it was reached from, and that path leads back to the instruction that made the
//! value. In `load_0; load_1; call f; store_2`, with an `f` that starts `enter 1 2`, that is
//! `load_0`. But `f` reads its local 1 without setting it, so the blame goes to the `enter`.

use super::outline::{FirstUse, Outline};
use super::{Edge, Method, MethodId, Site, Verifier};
use crate::finding::{Finding, Flaw, Made, counted};
use crate::{Address, Instruction, MethodName};

/// A value too many is followed back through this many `return`s.
const MAX_RETURNS: usize = 50;

impl Verifier {
    /// Names the suspect of a flaw that was met along `edge`. Only a strict verifier does.
    pub(super) fn blame(&self, finding: Finding, edge: Edge) -> Finding {
        let Some(outline) = self.outline.as_deref() else { return finding };
        let entry = self.found.methods[edge.method.0].entry;
        let surplus = |last, place| self.blame_surplus(outline, finding.clone(), last, place);
        match finding.flaw {
            Flaw::LocalOutsideFrame { .. } => finding.blame(entry),
            Flaw::FallsIntoMethod(_) | Flaw::Undecodable(_) => finding.blame(edge.from),
            Flaw::Leftovers { .. } => surplus(edge.from, 0),
            Flaw::UnevenJoin { one, other } if other > one => surplus(edge.from, one),
            Flaw::UnevenJoin { other, .. } => surplus(self.found.sites[&edge.to].from, other),
            Flaw::UnevenResults { depth, at, .. } => {
                let [without, with] = if depth == 0 { [edge.to, at] } else { [at, edge.to] };
                if self.is_function(outline, entry, with) {
                    finding.blame(without)
                } else {
                    surplus(with, 0)
                }
            }
            Flaw::Underflow { .. } => self.blame_shortage(finding, edge),
            Flaw::CallWithoutEnter(to)
                if to != Address(0)
                    && matches!(outline.at(edge.to), Some(Instruction::Call(_))) =>
            {
                let is_method = |at| matches!(outline.at(at), Some(Instruction::Enter { .. }));
                self.explain_operand(finding, to, is_method)
            }
            Flaw::NoSuchMethod(ref name)
            | Flaw::AmbiguousMethod(ref name)
            | Flaw::UnlikeOverride(ref name) => match self.short_implementation(outline, name) {
                Some(method) => blame_parameters(finding, method),
                None => finding,
            },
            _ => finding,
        }
    }

    /// The sites from `last` back to the start of its method.
    fn path_to(&self, last: Address) -> impl Iterator<Item = (Address, &Site)> {
        let site = |address| Some((address, self.found.sites.get(&address)?));
        std::iter::successors(site(last), move |&(address, later)| {
            site(later.from).filter(|_| later.from != address)
        })
    }

    fn callee(&self, site: &Site) -> Option<&Method> {
        site.callee.map(|MethodId(id)| &self.found.methods[id])
    }

    /// How many values the site leaves alone, and how many it puts on them.
    fn effect(&self, site: &Site) -> (usize, usize) {
        let (popped, pushed) = site.decoded.instruction.stack_effect();
        let (params, results) = self
            .callee(site)
            .map_or((0, 0), |callee| (callee.params.into(), callee.results.unwrap_or(0)));
        (site.depth.saturating_sub(popped + params), pushed + results)
    }

    /// Whether the method at `entry` means to return the value that it has at the `return` at `end`.
    fn is_function(&self, outline: &Outline, entry: Address, end: Address) -> bool {
        if outline.has_traps {
            return outline.ends_in_trap(entry);
        }
        let mut effects = self.path_to(end).map(|(_, site)| site).filter(|site| {
            !matches!(
                site.decoded.instruction,
                Instruction::Return | Instruction::Exit | Instruction::Jump(_)
            )
        });
        effects.next().is_some_and(|last| self.effect(last).1 > 0)
    }

    /// What the method does with the local after its parameters, which may be one of them.
    fn use_after_parameters(outline: &Outline, method: &Method) -> FirstUse {
        match outline.first_use(method.entry, method.params) {
            FirstUse::Never if method.locals <= method.params => FirstUse::Write,
            first => first,
        }
    }

    /// Blames the value that lies at `place` on the expression stack after the site `last`.
    fn blame_surplus(
        &self,
        outline: &Outline,
        finding: Finding,
        mut last: Address,
        mut place: usize,
    ) -> Finding {
        for _ in 0..MAX_RETURNS {
            let Some((made_at, maker)) = self
                .path_to(last)
                .find(|(_, site)| self.effect(site).0 <= place && self.effect(site).1 > 0)
            else {
                break;
            };
            let traced = finding.clone().made(Made::Value, made_at);
            let callees = self.callees_of_statement(made_at, last, place);
            let first_that = |first_use| {
                callees
                    .iter()
                    .find(|callee| Self::use_after_parameters(outline, callee) == first_use)
            };
            if let Some(callee) = first_that(FirstUse::Read) {
                return blame_parameters(traced, callee);
            }
            return match (self.callee(maker), first_that(FirstUse::Never)) {
                (Some(callee), _)
                    if !self.is_function(outline, callee.entry, callee.first_return) =>
                {
                    (last, place) = (callee.first_return, 0);
                    continue;
                }
                (Some(_), _) => traced.blame(made_at).advise(
                    "when a function is called as a statement, a `pop` must drop its result",
                ),
                (None, Some(callee)) => blame_parameters(traced, callee),
                (None, None) => traced.blame(made_at).advise(
                    "nothing uses this value: is an operand loaded twice, a `pop` missing, or an \
                     argument passed that `enter` does not count?",
                ),
            };
        }
        finding
    }

    /// The methods that are called between `made_at` and the end of that statement or the next,
    /// where the value at `place` is again on top.
    fn callees_of_statement(&self, made_at: Address, last: Address, place: usize) -> Vec<&Method> {
        let later: Vec<_> =
            self.path_to(last).take_while(|&(address, _)| address != made_at).collect();
        let mut callees = Vec::new();
        for (_, site) in later.into_iter().rev() {
            callees.extend(self.callee(site));
            // The test of a `?:` ends no statement, and nor does putting a copy aside.
            let is_within =
                matches!(site.decoded.instruction, Instruction::Jump(_) | Instruction::JumpIf(..))
                    || self.found.sites[&site.from].decoded.instruction == Instruction::Dup;
            if self.effect(site) == (place + 1, 0) && !is_within {
                break;
            }
        }
        callees
    }

    /// Blames a value too few, at the end of `edge`.
    fn blame_shortage(&self, finding: Finding, edge: Edge) -> Finding {
        let callee_at = |address| self.found.sites.get(&address).and_then(|site| self.callee(site));
        match (callee_at(edge.to), callee_at(edge.from)) {
            (Some(callee), _) => finding.made(Made::Frame, callee.entry).advise(
                "the call pushes too few arguments (is `this` missing?), or the first operand \
                 of `enter` counts more than the parameters",
            ),
            (None, Some(callee)) if callee.results == Some(0) => finding.made(Made::Frame, callee.entry).advise(
                "the method that was just called returns nothing: a `void` call needs no `pop`, \
                 and a function must push its result before `exit`",
            ),
            _ if matches!(self.found.sites[&edge.to].decoded.instruction, Instruction::Store(_))
                && self.found.entries.contains_key(&edge.from) =>
            {
                finding.blame(edge.from).advise(
                    "`enter` itself moves the arguments into the frame, as many as its first \
                     operand says, so they need no `store`",
                )
            }
            _ => finding,
        }
    }

    /// The method of this name that is likeliest to have more parameters than its `enter` says.
    fn short_implementation(&self, outline: &Outline, name: &MethodName) -> Option<&Method> {
        let named = self.found.implementations.iter().filter(|(known, _)| known == name);
        let methods = named.map(|(_, id)| &self.found.methods[id.0]);
        let is_short =
            |method: &&Method| Self::use_after_parameters(outline, method) != FirstUse::Write;
        methods.filter(is_short).min_by_key(|method| method.params)
    }
}

fn blame_parameters(finding: Finding, method: &Method) -> Finding {
    finding.blame(method.entry).advise(format!(
        "this `enter` takes {}, and the call seems to pass more; its first operand must \
         count every parameter, `this` too",
        counted(method.params.into(), "argument")
    ))
}
