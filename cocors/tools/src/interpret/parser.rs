//! Walks the [`Plan`]. Each step makes the calls that the emitter writes for it.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use cocors_generator::middle::grammar::{Gap, Level, Recovery};
use cocors_generator::middle::plan::{
    Arm, Call, Guard, Otherwise, Pair, Plan, Recursion, Step, StepKind, TreeStep,
};
use cocors_kit::Span;
use cocors_runtime::parser::{
    Building, Calls, Checks, Kind, Lookahead, Mark, Marks, Opener, Parse, Predicting, Reporting,
    Rule, State, Tables, Token, Tree,
};

use super::tables::bits;
use super::{Ambiguity, Outcome, ambiguity};

/// Bounds the interpreter's own stack, where a cycle has very many productions or brackets.
const MAX_STEP_DEPTH: usize = 100_000;

pub struct Parser<'a> {
    t: Token<'a>,
    la: Token<'a>,
    state: State<'a>,
    tables: &'a Tables<'a>,
    plan: &'a Plan<'a>,
    step_depth: usize,
    resolvers_met: BTreeSet<Span>,
    ambiguities: Vec<Ambiguity>,
    ambiguity_budget: usize,
}

/// The variables of a production's method.
#[derive(Default)]
struct Locals {
    min_level: Level,
    openers: Vec<Option<Opener>>,
    marks: Vec<Mark>,
}

impl Locals {
    fn opener(&mut self, pair: Pair) -> &mut Option<Opener> {
        self.openers.resize(self.openers.len().max(pair.0 + 1), None);
        &mut self.openers[pair.0]
    }
}

impl<'a> Parse<'a> for Parser<'a> {
    fn parts(&mut self) -> (&mut Token<'a>, &mut Token<'a>, &mut State<'a>) {
        (&mut self.t, &mut self.la, &mut self.state)
    }

    fn view(&self) -> &State<'a> {
        &self.state
    }

    fn tables(&self) -> &'a Tables<'a> {
        self.tables
    }
}

impl<'a> Parser<'a> {
    pub fn new(plan: &'a Plan<'a>, tables: &'a Tables<'a>, state: State<'a>) -> Self {
        let (t, la, step_depth, resolvers_met, ambiguities) = Default::default();
        let ambiguity_budget = ambiguity::BUDGET;
        Self {
            t,
            la,
            state,
            tables,
            plan,
            step_depth,
            resolvers_met,
            ambiguities,
            ambiguity_budget,
        }
    }

    pub fn run(mut self, root: Rule) -> (Tree<'a>, Outcome) {
        self.begin_input();
        self.begin_tree();
        let start = self.plan.program.starts[0];
        if self.repairs() {
            self.check_first(start)
        } else {
            self.settle(start)
        }
        self.steps(&self.plan.entries[0].steps, &mut Locals::default());
        let (errors, tree) = (self.finish_input(), self.finish_tree(root));
        // Two ways into the same state are two readings only if the text goes on rightly from there.
        let ambiguities = if errors.is_empty() { self.ambiguities } else { Vec::new() };
        (tree, Outcome { errors, resolvers_met: self.resolvers_met, ambiguities })
    }

    fn repairs(&self) -> bool {
        self.plan.recovery == Recovery::Auto
    }

    fn call(&mut self, call: &Call) {
        let is_counted = self.plan.recursion[call.production.0] == Recursion::Counted;
        if self.step_depth > MAX_STEP_DEPTH {
            return self.too_deep();
        }
        let outer = if is_counted { self.enter_level() } else { None };
        if is_counted && outer.is_none() {
            return;
        }
        let caller = call.resume.map(|resume| self.push_call(resume));
        let mut locals =
            Locals { min_level: call.operand.unwrap_or_default(), ..Locals::default() };
        self.steps(&self.plan.bodies[call.production.0], &mut locals);
        caller.into_iter().for_each(|caller| self.pop_call(caller));
        outer.into_iter().for_each(|outer| self.leave_level(outer));
    }

    fn steps(&mut self, steps: &[Step], locals: &mut Locals) {
        self.step_depth += 1;
        steps.iter().for_each(|step| self.step(step, locals));
        self.step_depth -= 1;
    }

    fn note(&mut self, step: &Step) {
        step.note.into_iter().for_each(|note| self.take_note(note));
    }

    fn step(&mut self, step: &Step, locals: &mut Locals) {
        match &step.kind {
            StepKind::Action(_) => {}
            StepKind::Tree(step) => self.build(*step, &mut locals.marks),
            StepKind::Reclassify(class, keywords) => {
                if keywords.as_ref().is_none_or(|keywords| bits(keywords).contains(self.la.kind)) {
                    self.la.kind = Kind(class.0);
                }
            }
            StepKind::Call(call) => {
                self.note(step);
                self.call(call);
            }
            StepKind::Open(pair, Some(token)) => *locals.opener(*pair) = self.opener(Kind(token.0)),
            StepKind::Open(pair, None) => *locals.opener(*pair) = self.callers_opener(),
            StepKind::HandOver(pair) => self.hand_over(*locals.opener(*pair)),
            StepKind::Choice(_, otherwise) => {
                if *otherwise != Otherwise::Skip {
                    self.note(step);
                }
                match (self.choose(step), otherwise) {
                    (Some(arm), _) => self.steps(&arm.steps, locals),
                    (None, Otherwise::Skip) => self.note(step),
                    (None, _) => self.misfit(step),
                }
            }
            StepKind::Refuse => self.misfit(step),
            StepKind::Loop(..) => self.repeat(step, |this| {
                if step.kind.is_watched_loop() {
                    this.begin_round(step.site);
                }
                let fits = |arm: &&Arm| arm.level.is_none_or(|level| level >= locals.min_level);
                let Some(arm) = this.choose(step).filter(fits) else {
                    return ControlFlow::Break(());
                };
                this.steps(&arm.steps, locals);
                ControlFlow::Continue(())
            }),
            StepKind::SeparatedLoop { separator, item, exit, steps, .. } => {
                self.repeat(step, |this| {
                    if !this.weak_separator(Kind(separator.0), bits(item), bits(exit), step.site) {
                        return ControlFlow::Break(());
                    }
                    this.settle(steps.first().map_or(step.site, |first| first.site));
                    this.steps(steps, locals);
                    ControlFlow::Continue(())
                })
            }
            _ if self.repairs() => self.read_and_check(step, locals),
            _ => {
                self.read(step, locals);
                self.settle(step.next);
            }
        }
    }

    fn build(&mut self, step: TreeStep, marks: &mut Vec<Mark>) {
        match step {
            TreeStep::Mark(mark) => {
                let here = self.mark_tree();
                marks.resize(marks.len().max(mark.0 + 1), here);
                marks[mark.0] = here;
            }
            TreeStep::Close(mark, rule) => self.close_node(marks[mark.0], rule),
            TreeStep::CloseOperator(mark, rule) => self.close_operator(marks[mark.0], rule),
            TreeStep::LabelNode(mark, label) => self.label_node(marks[mark.0], label),
            TreeStep::LabelToken(mark, label) => self.label_token(marks[mark.0], label),
            TreeStep::LabelParts(mark, label) => self.label_parts(marks[mark.0], label),
        }
    }

    fn read(&mut self, step: &Step, locals: &mut Locals) {
        match &step.kind {
            StepKind::Expect(token, pair) => {
                self.expect_closer(Kind(token.0), pair.and_then(|pair| *locals.opener(pair)))
            }
            StepKind::ExpectAny(tokens) => self.expect_any(bits(tokens), step.site),
            StepKind::ExpectWeak { token, resume } => self.expect_weak(Kind(token.0), bits(resume)),
            StepKind::Sync(safe) => self.sync_to(bits(safe), step.site),
            _ => self.take_token(),
        };
    }

    fn read_and_check(&mut self, step: &Step, locals: &mut Locals) {
        match &step.kind {
            StepKind::Expect(token, pair) => {
                let opener = pair.and_then(|pair| *locals.opener(pair));
                self.expect_closer_at(Kind(token.0), opener, step.site)
            }
            StepKind::ExpectAny(tokens) => self.expect_any_at(bits(tokens), step.site),
            _ => self.take_to(step.next),
        };
    }

    fn misfit(&mut self, step: &Step) {
        if self.repairs() {
            self.no_alternative(step.site, step.next);
        } else {
            self.unexpected(step.site);
        }
    }

    fn choose<'s, 'g>(&mut self, step: &'s Step<'g>) -> Option<&'s Arm<'g>> {
        let ruled_out = step.decision.map_or(0, |decision| match self.repairs() {
            true => self.predict_at(decision),
            false => self.predict(decision),
        });
        self.note_ambiguity(step);
        let mut forks = 0;
        let mut left = step.kind.arms().iter().filter(|arm| {
            forks += usize::from(!arm.contested.is_empty());
            arm.contested.is_empty() || ruled_out < forks
        });
        left.find(|arm| {
            bits(&arm.tokens).contains(self.la.kind)
                && match arm.guard {
                    Some(Guard::Ahead([look])) if look.is_about_lines() => {
                        self.is_on_new_line() == (look.gap == Gap::NewLine)
                    }
                    Some(Guard::Ahead(_)) if self.repairs() => self.ahead_at(arm.site),
                    Some(Guard::Ahead(_)) => self.ahead(arm.site),
                    Some(Guard::Dropped(resolver)) => {
                        self.resolvers_met.insert(resolver);
                        true
                    }
                    _ => true,
                }
        })
    }

    fn note_ambiguity(&mut self, step: &Step) {
        let Some(fork) = self.state.predictions.tie.take() else { return };
        let Some(arm) = step.kind.arms().iter().find(|arm| arm.site == fork) else { return };
        let mut budget = self.ambiguity_budget;
        let is_new =
            budget > 0 && self.ambiguities.iter().all(|known| known.alternative != arm.span);
        if is_new && ambiguity::has_two_readings(self, fork, &mut budget) {
            self.ambiguities
                .push(Ambiguity { token: self.la.span().into(), alternative: arm.span });
        }
        self.ambiguity_budget = budget;
    }

    /// Ends after a round that has read nothing, or has read the end of the input.
    fn repeat(&mut self, step: &Step, mut round: impl FnMut(&mut Self) -> ControlFlow<()>) {
        let mut read = self.tokens_read();
        while round(self).is_continue() && !self.stalled(&mut read) {}
        self.note(step);
    }
}
