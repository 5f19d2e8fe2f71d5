//! Writes the steps down as [`Op`]s, and tells each step its site and what the parser records there.
//!
//! `Expect(id), Loop [","]: Take(","), Expect(id)` is built from the right, so that each op can name
//! its successor: the loop's exit is `Return`, its round ends at its head, and the first `id` leads
//! to that head too.

use std::collections::HashMap;

use super::callers::needing_caller;
use super::ops::{
    self, Alias, Contest, Decision, Fork, Note, Op, Pattern, Rest, Set, Shortcut, Site, Spacing,
};
use super::steps::{Arm, Call, Entry, Guard, Otherwise, Progress, Step, StepKind, any_step};
use crate::middle::analyse::{Sets, call_graph};
use crate::middle::grammar::{
    Gap, Grammar, Level, Look, Node, NodeKind, ProductionId, Recovery, TokenId,
};
use crate::middle::token_set::TokenSet;

/// The tables of the runtime's machine.
#[derive(Debug, Default)]
pub struct Program {
    pub ops: Vec<Op>,
    sets: Vec<TokenSet>,
    set_numbers: HashMap<TokenSet, Set>,
    pub patterns: Vec<Vec<ops::Look>>,
    /// For each note, where the machine stood.
    pub notes: Vec<Site>,
    pub aliases: Vec<String>,
    /// For each site, but only if the parser repairs or predicts.
    pub rests: Vec<Rest>,
    pub decisions: Vec<Contest>,
    pub forks: Vec<Fork>,
    pub shortcuts: Vec<Shortcut>,
    /// For each fork, the production that it is in.
    pub(super) fork_owners: Vec<ProductionId>,
    pub(super) calls: Vec<CallOps>,
    /// Where the machine starts, for each entry.
    pub starts: Vec<Site>,
}

const FAIL: Site = Site(0);
const RETURN: Site = Site(1);
const ACCEPT: Site = Site(2);

fn spacing(look: &Look) -> Spacing {
    match look.gap {
        Gap::Allowed => Spacing::Any,
        Gap::Forbidden => Spacing::Joined,
        Gap::SameLine => Spacing::SameLine,
        Gap::NewLine => Spacing::NewLine,
    }
}

fn index_of_last<T>(items: &[T]) -> u32 {
    items.len() as u32 - 1
}

impl Program {
    pub fn build(
        grammar: &Grammar,
        sets: &Sets,
        recovery: Recovery,
        bodies: &mut [Vec<Step>],
        entries: &mut [Entry],
    ) -> Self {
        let mut program = Self { ops: vec![Op::Fail, Op::Return, Op::Accept], ..Self::default() };
        program.add_set(&TokenSet::default());
        let mut alias = |name: &String| {
            program.aliases.push(name.clone());
            Alias(index_of_last(&program.aliases))
        };
        let aliases =
            grammar.productions.iter().map(|it| it.alias.as_ref().map(&mut alias)).collect();
        let has_condition = |step: &StepKind| step.arms().iter().any(|it| it.condition().is_some());
        let is_asked_anywhere = recovery == Recovery::Auto
            || grammar.settled_keywords().next().is_some()
            || bodies.iter().any(|body| any_step(body, &|step| step.is_contested()));
        let mut builder = Builder {
            grammar,
            sets,
            aliases,
            program,
            // A repairing parser finds its errors before it lets a token pass, unless host code decides.
            takes_notes: recovery == Recovery::Marks
                || bodies.iter().any(|body| any_step(body, &has_condition)),
            needs_caller: match is_asked_anywhere {
                true => vec![true; bodies.len()],
                false => needing_caller(grammar, sets),
            },
            production: None,
        };
        // With callees before their callers, the passes over the ops need few rounds.
        let mut starts = vec![FAIL; bodies.len()];
        for production in call_graph(grammar).components().into_iter().flatten() {
            builder.production = Some(ProductionId(production));
            starts[production] = builder.steps(&mut bodies[production], RETURN);
        }
        builder.production = None;
        for entry in entries {
            let start = builder.steps(&mut entry.steps, ACCEPT);
            builder.program.starts.push(start);
        }
        let mut program = builder.program;
        for &CallOps { site, production, resume, .. } in &program.calls {
            program.ops[site.0 as usize] = Op::Call(starts[production.0], resume);
        }
        program
    }

    /// All sets as one table, with a row of equal length for each.
    pub fn set_words(&self, grammar: &Grammar) -> Vec<u64> {
        let length = grammar.tokens.len().div_ceil(64);
        let row = |set: &'_ TokenSet| {
            set.words().iter().copied().chain(std::iter::repeat(0)).take(length).collect::<Vec<_>>()
        };
        self.sets.iter().flat_map(row).collect()
    }

    pub fn op(&self, site: Site) -> Op {
        self.ops[site.0 as usize]
    }

    pub fn set(&self, set: Set) -> &TokenSet {
        &self.sets[set.0 as usize]
    }

    /// The tokens that an `@ahead` can start with.
    pub fn first_look(&self, pattern: Pattern) -> Set {
        self.patterns[pattern.0 as usize][0].tokens
    }

    pub fn add_set(&mut self, tokens: &TokenSet) -> Set {
        if let Some(&set) = self.set_numbers.get(tokens) {
            return set;
        }
        self.sets.push(tokens.clone());
        self.set_numbers.insert(tokens.clone(), Set(index_of_last(&self.sets)));
        Set(index_of_last(&self.sets))
    }
}

/// A call's two ops. The first is filled in last, when its production has a site.
#[derive(Debug, Clone, Copy)]
pub(super) struct CallOps {
    site: Site,
    pub production: ProductionId,
    pub resume: Site,
    /// `None` for an entry.
    pub caller: Option<ProductionId>,
    pub is_right_operand: bool,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// Indexed by production, as is `needs_caller`.
    aliases: Vec<Option<Alias>>,
    needs_caller: Vec<bool>,
    takes_notes: bool,
    program: Program,
    /// The one being written; `None` for an entry.
    production: Option<ProductionId>,
}

impl Builder<'_> {
    fn add(&mut self, op: Op) -> Site {
        self.program.ops.push(op);
        Site(index_of_last(&self.program.ops))
    }

    fn note(&mut self, site: Site) -> Option<Note> {
        self.takes_notes.then(|| {
            self.program.notes.push(site);
            Note(index_of_last(&self.program.notes))
        })
    }

    /// Gives the site of the first step.
    fn steps(&mut self, steps: &mut [Step], mut next: Site) -> Site {
        for step in steps.iter_mut().rev() {
            (step.site, step.next) = (self.step(&mut step.kind, next), next);
            step.note = self.needs_note(&step.kind).then(|| self.note(step.site)).flatten();
            if !step.kind.is_refusal() {
                step.decision = self.decision(step.kind.arms());
            }
            // What refuses a chain of operators asks their loop which one comes.
            if let StepKind::Loop(arms, _) = &mut step.kind {
                let ends = arms.iter_mut().filter_map(|arm| arm.steps.last_mut());
                for refusal in ends.filter(|it| it.kind.is_refusal() && it.kind.is_contested()) {
                    refusal.decision = step.decision;
                }
            }
            // The test that a round has read something is not for the way into the loop.
            next = if let Op::Round(first, _) = self.program.op(step.site)
                && step.kind.is_watched_loop()
            {
                first
            } else {
                step.site
            };
        }
        next
    }

    fn step(&mut self, step: &mut StepKind, next: Site) -> Site {
        match step {
            StepKind::Expect(token, _) | StepKind::ExpectWeak { token, .. } => {
                self.one_of(&self.sets.readings(*token), next)
            }
            StepKind::Take(tokens) | StepKind::ExpectAny(tokens) => self.one_of(tokens, next),
            StepKind::Refuse => self.add(Op::Refuse),
            StepKind::Sync(_)
            | StepKind::Reclassify(..)
            | StepKind::Tree(_)
            | StepKind::Open(..)
            | StepKind::HandOver(_)
            | StepKind::Action(_) => next,
            StepKind::Call(call) => self.call(call, next),
            StepKind::Choice(arms, otherwise) => {
                let last_resort = if *otherwise == Otherwise::Skip { next } else { FAIL };
                let site = self.arms(arms, next, last_resort);
                // What could have come instead of a refused operator is asked of the whole choice.
                let steps = arms.iter_mut().flat_map(|arm| &mut arm.steps);
                let refusals = steps.filter(|step| matches!(step.kind, StepKind::Refuse));
                refusals.for_each(|step| step.site = site);
                site
            }
            StepKind::Loop(arms, progress) => {
                self.repeat(*progress, next, |this, head| this.arms(arms, head, next))
            }
            StepKind::SeparatedLoop { separator, steps, progress, .. } => {
                self.repeat(*progress, next, |this, head| {
                    let item = this.steps(steps, head);
                    this.token(*separator, item, next)
                })
            }
        }
    }

    /// Whether the step can let a token pass, or has a name that a message should use.
    fn needs_note(&self, step: &StepKind) -> bool {
        match step {
            StepKind::Loop(..) | StepKind::SeparatedLoop { .. } => true,
            StepKind::Choice(_, Otherwise::Skip) => true,
            StepKind::Choice(arms, _) => arms.iter().any(|arm| self.can_be_empty(&arm.steps)),
            StepKind::Call(call) => self.aliases[call.production.0].is_some() && !call.is_foreseen,
            _ => false,
        }
    }

    fn can_be_empty(&self, steps: &[Step]) -> bool {
        steps.iter().all(|step| match &step.kind {
            StepKind::Call(call) => self.sets.deletable[call.production.0],
            StepKind::Choice(..) => step.note.is_some(),
            kind => !kind.reads_a_token(),
        })
    }

    fn token(&mut self, token: TokenId, next: Site, otherwise: Site) -> Site {
        self.add(Op::Token(token.0 as u32, next, otherwise))
    }

    fn one_of(&mut self, tokens: &TokenSet, next: Site) -> Site {
        match tokens.only() {
            Some(token) => self.token(token, next, FAIL),
            None => self.any(tokens, next),
        }
    }

    fn any(&mut self, tokens: &TokenSet, next: Site) -> Site {
        let set = self.program.add_set(tokens);
        self.add(Op::Any(set, next))
    }

    fn call(&mut self, call: &mut Call, next: Site) -> Site {
        let CallOps { site, resume, .. } = self.call_ops(call.production, call.operand, next);
        // Where the caller ends with the call, it has nothing to add, unless that is a level.
        let matters = next != RETURN || self.grammar[call.production].has_levels();
        // Nor can an error be found in a production that is there only for its actions.
        let only_acts = |node: &Node| matches!(node.kind, NodeKind::Action(_));
        let matters = matters && !self.grammar[call.production].body.iter().all(only_acts);
        call.resume = (matters && self.needs_caller[call.production.0]).then_some(resume);
        site
    }

    fn call_ops(
        &mut self,
        production: ProductionId,
        operand: Option<Level>,
        next: Site,
    ) -> CallOps {
        let (level, is_right_operand) = (operand.unwrap_or_default(), operand.is_some());
        let resume = self.add(Op::Resume(level.0 as u32, self.aliases[production.0], next));
        let ops = CallOps {
            site: self.add(Op::Fail),
            production,
            resume,
            caller: self.production,
            is_right_operand,
        };
        self.program.calls.push(ops);
        ops
    }

    /// A loop needs its head before its round, which jumps back there.
    fn repeat(
        &mut self,
        progress: Progress,
        exit: Site,
        round: impl FnOnce(&mut Self, Site) -> Site,
    ) -> Site {
        let head = self.add(Op::Fail);
        let test = round(self, head);
        self.program.ops[head.0 as usize] = match progress {
            Progress::Certain if test != exit => self.program.op(test),
            _ => Op::Round(test, exit),
        };
        head
    }

    /// A chain of tests, each of which falls to the next arm, and the last to `last_resort`.
    fn arms(&mut self, arms: &mut [Arm], next: Site, last_resort: Site) -> Site {
        let mut otherwise = last_resort;
        for arm in arms.iter_mut().rev() {
            let mut then = self.steps(&mut arm.steps, next);
            if let Some(level) = arm.level {
                then = self.add(Op::Level(level.0 as u32, then, last_resort));
            }
            let reads_it = matches!(
                arm.steps.iter().find(|step| step.site != step.next),
                Some(Step { kind: StepKind::Take(_), .. })
            );
            arm.site = match (arm.guard, self.program.op(then)) {
                _ if !arm.contested.is_empty() => {
                    let sure = self.program.add_set(&arm.tokens.clone().minus(&arm.contested));
                    let (contested, rivals) = (
                        self.program.add_set(&arm.contested),
                        self.add(Op::Test(sure, then, otherwise)),
                    );
                    self.add(Op::Fork(contested, then, rivals))
                }
                // One op does for the test and the reading of a single token.
                (None, Op::Token(token, next, _)) if reads_it => {
                    self.program.ops[then.0 as usize] = Op::Token(token, next, otherwise);
                    then
                }
                (Some(Guard::Ahead(looks)), _) => {
                    let pattern = self.pattern(&arm.tokens, looks);
                    self.add(Op::Ahead(pattern, then, otherwise))
                }
                _ => {
                    let test = if arm.is_plain() { Op::Test } else { Op::Resolver };
                    let set = self.program.add_set(&arm.tokens);
                    self.add(test(set, then, otherwise))
                }
            };
            (arm.otherwise, otherwise) = (otherwise, arm.site);
        }
        otherwise
    }

    fn decision(&mut self, arms: &[Arm]) -> Option<Decision> {
        let (program, mut contested) = (&mut self.program, TokenSet::default());
        let first = program.forks.len();
        for arm in arms {
            let Op::Fork(_, then, _) = program.op(arm.site) else { continue };
            let alternative = if let Op::Level(_, operator, _) = program.op(then)
                && arm.level.is_some()
            {
                operator
            } else {
                then
            };
            program.forks.push(Fork { site: arm.site, alternative, shortcuts: 0..0 });
            program.fork_owners.extend(self.production);
            contested.add(&arm.contested);
        }
        (!contested.is_empty()).then(|| {
            let (contested, forks) = (program.add_set(&contested), first..program.forks.len());
            program.decisions.push(Contest { site: arms[0].site, contested, forks });
            Decision(index_of_last(&program.decisions))
        })
    }

    fn pattern(&mut self, first: &TokenSet, looks: &[Look]) -> Pattern {
        let mut pattern = vec![ops::Look {
            tokens: self.program.add_set(first),
            spacing: spacing(&looks[0]),
            note: None,
        }];
        for look in &looks[1..] {
            let written = self.sets.look(look);
            // So far ahead, a soft keyword has not yet been told from its class.
            let keywords =
                self.grammar.soft_keywords().filter(|&(_, class)| written.contains(class));
            let tokens = keywords.map(|(keyword, _)| keyword).collect::<TokenSet>().union(&written);
            let note = self.takes_notes.then(|| match &look.symbols[..] {
                [Node { kind: NodeKind::Call(call), .. }] => {
                    self.call_ops(call.production, None, FAIL).site
                }
                _ => self.any(&written, FAIL),
            });
            let (tokens, note) =
                (self.program.add_set(&tokens), note.and_then(|site| self.note(site)));
            pattern.push(ops::Look { tokens, spacing: spacing(look), note });
        }
        self.program.patterns.push(pattern);
        Pattern(index_of_last(&self.program.patterns))
    }
}
