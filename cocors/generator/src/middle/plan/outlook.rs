//! What lets a repairing parser check a token with a bit test or two, and leave a production
//! by the shortest way.
//!
//! After the `id` of `List = id { "," id }.`, `","` is *taken*, and every other token is *passed*
//! to the caller. A token that is neither is wrong, or is one that only the machine can judge.

use super::machine::Machine;
use super::ops::{Op, Outlook, Set, Site};
use crate::middle::grammar::{Grammar, TokenId};
use crate::middle::token_set::TokenSet;

pub fn add(machine: &mut Machine, grammar: &Grammar) {
    let soft = grammar.soft_keywords().map(|(keyword, _)| keyword).collect();
    let mut delicate = TokenSet::default();
    for &op in &machine.ops {
        if let Op::Test(set, then, _) | Op::Resolver(set, then, _) = op {
            if machine.op(then) == Op::Refuse {
                delicate.add(&machine.sets[set.0 as usize]);
            }
        } else if let Op::Ahead(pattern, then, _) = op
            && machine.op(then) == Op::Refuse
        {
            delicate.add(&machine.sets[machine.patterns[pattern.0 as usize][0].tokens.0 as usize]);
        }
    }
    let all = (0..=grammar.invalid.0).map(TokenId).collect::<TokenSet>().minus(&soft);
    let mut fates = Fates { machine, all, delicate, known: vec![None; machine.ops.len()] };
    // The parser asks only where it has just read a token, returned from a call or been declined.
    let asked = machine.ops.iter().filter_map(|op| match *op {
        Op::Resolver(_, _, site)
        | Op::Round(_, site)
        | Op::Token(_, site, _)
        | Op::Any(_, site)
        | Op::Call(_, site) => Some(site),
        _ => None,
    });
    let asked: Vec<_> =
        asked.chain(machine.starts.iter().copied()).map(|site| (site, fates.at(site))).collect();
    let ways = ways_out(&machine.ops).into_iter();
    machine.outlooks = ways.map(|way| Outlook(Set::default(), Set::default(), way)).collect();
    for (site, Fate { taken, passed }) in asked {
        let (taken, passed) = (machine.set(&taken), machine.set(&passed));
        let outlook = &mut machine.outlooks[site.0 as usize];
        *outlook = Outlook(taken, passed, outlook.2);
    }
}

#[derive(Clone, Default)]
struct Fate {
    taken: TokenSet,
    passed: TokenSet,
}

impl Fate {
    fn survivors(&self) -> TokenSet {
        self.taken.clone().union(&self.passed)
    }

    /// `self` for the tokens of `set`, and `other` for the rest.
    fn within(self, set: &TokenSet, other: Self) -> Self {
        Self {
            taken: self.taken.intersection(set).union(&other.taken.minus(set)),
            passed: self.passed.intersection(set).union(&other.passed.minus(set)),
        }
    }
}

struct Fates<'m> {
    machine: &'m Machine,
    /// Without the soft keywords, which always need the machine.
    all: TokenSet,
    /// The operators that do not chain. Whether they fit depends on the stack.
    delicate: TokenSet,
    known: Vec<Option<Fate>>,
}

impl Fates<'_> {
    fn at(&mut self, site: Site) -> Fate {
        let index = site.0 as usize;
        if let Some(fate) = &self.known[index] {
            return fate.clone();
        }
        // A loop whose round reads nothing comes back here, and then promises nothing.
        self.known[index] = Some(Fate::default());
        let fate = self.work_out(self.machine.op(site));
        self.known[index].insert(fate).clone()
    }

    fn work_out(&mut self, op: Op) -> Fate {
        let machine = self.machine;
        let set = |set: Set| &machine.sets[set.0 as usize];
        let takes_all = Fate { taken: self.all.clone(), ..Fate::default() };
        match op {
            Op::Token(token, _, otherwise) => {
                takes_all.within(&TokenSet::of(TokenId(token as usize)), self.at(otherwise))
            }
            Op::Any(tokens, _) => takes_all.within(set(tokens), Fate::default()),
            Op::Test(tokens, then, otherwise) => {
                self.at(then).within(set(tokens), self.at(otherwise))
            }
            Op::Resolver(tokens, then, otherwise) => {
                let (then, otherwise) = (self.at(then), self.at(otherwise));
                let either = Fate {
                    taken: then.taken.union(&otherwise.taken),
                    passed: then.passed.union(&otherwise.passed),
                };
                either.within(set(tokens), otherwise)
            }
            Op::Ahead(pattern, then, otherwise) => {
                let (then, otherwise) = (self.at(then), self.at(otherwise));
                let taken = then.taken.intersection(&otherwise.taken);
                let both =
                    Fate { taken, passed: then.survivors().intersection(&otherwise.survivors()) };
                both.within(set(machine.patterns[pattern.0 as usize][0].tokens), otherwise)
            }
            // An operator that is too loose for this operand is taken by one around it.
            Op::Level(_, then, _) => Fate::default().within(&self.delicate.clone(), self.at(then)),
            Op::Round(next, _) | Op::Resume(_, _, next) => self.at(next),
            Op::Call(start, resume) => {
                let inside = self.at(start);
                let after =
                    if inside.passed.is_empty() { Fate::default() } else { self.at(resume) };
                let taken = after.taken.intersection(&inside.passed).union(&inside.taken);
                Fate { taken, passed: after.passed.intersection(&inside.passed) }
            }
            Op::Return => Fate { passed: takes_all.taken, ..Fate::default() },
            Op::Accept => takes_all,
            Op::Refuse | Op::Fail => Fate::default(),
        }
    }
}

/// For each site, the first op that reads, calls or returns on the way with the fewest tokens to
/// the end of its production.
fn ways_out(ops: &[Op]) -> Vec<Site> {
    /// Tokens alone may not get past a guard, so any way round it is better.
    const GUARD: u64 = 1 << 16;
    let (mut lengths, mut ways) = (vec![u64::MAX; ops.len()], vec![Site::default(); ops.len()]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, &op) in ops.iter().enumerate() {
            let here = Site(index as u32);
            let length = |site: Site| lengths[site.0 as usize];
            let via =
                |site: Site, cost: u64| (length(site).saturating_add(cost), ways[site.0 as usize]);
            let first = |site: Site, cost: u64| (via(site, cost).0, here);
            let better = |then: (u64, Site), otherwise: (u64, Site)| {
                if then.0 < otherwise.0 { then } else { otherwise }
            };
            let (length, way) = match op {
                Op::Token(_, then, otherwise) => better(first(then, 1), via(otherwise, 0)),
                Op::Any(_, next) => first(next, 1),
                Op::Test(_, then, otherwise) => better(via(then, 0), via(otherwise, 0)),
                Op::Resolver(_, then, otherwise) | Op::Ahead(_, then, otherwise) => {
                    better(via(then, GUARD), via(otherwise, 0))
                }
                Op::Level(_, _, next) | Op::Round(_, next) | Op::Resume(_, _, next) => via(next, 0),
                Op::Call(start, resume) => first(start, length(resume)),
                Op::Return | Op::Accept => (0, here),
                Op::Refuse | Op::Fail => continue,
            };
            if length < lengths[index] {
                (lengths[index], ways[index], changed) = (length, way, true);
            }
        }
    }
    ways
}
