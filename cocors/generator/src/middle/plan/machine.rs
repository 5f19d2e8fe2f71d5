//! Writes the steps down as [`Op`]s, and tells each step what the parser must record there.
//!
//! To list the tokens that could have come, a parser with Coco/R's recovery needs little: a note
//! wherever it has let the present token pass, and the calls above the few places that test for
//! what follows their production. One that repairs, or has soft keywords, keeps all its calls.

use std::collections::HashMap;

use super::ops::{self, Alias, Note, Op, Outlook, Pattern, Set, Site};
use super::steps::{Arm, Call, Entry, Guard, Otherwise, Progress, Step, StepKind, visit_steps};
use crate::middle::analyse::{Sets, call_graph};
use crate::middle::grammar::{Gap, Grammar, Look, Node, NodeKind, ProductionId, Recovery, TokenId};
use crate::middle::graph::Graph;
use crate::middle::token_set::TokenSet;

#[derive(Debug, Default)]
pub struct Machine {
    pub ops: Vec<Op>,
    pub sets: Vec<TokenSet>,
    pub patterns: Vec<Vec<ops::Look>>,
    /// For each note, where the machine stood.
    pub notes: Vec<Site>,
    pub aliases: Vec<String>,
    /// For each site, but only under `$recovery=auto`.
    pub outlooks: Vec<Outlook>,
    /// Where the machine starts, for each entry.
    pub starts: Vec<Site>,
    set_numbers: HashMap<TokenSet, Set>,
}

const FAIL: Site = Site(0);
const RETURN: Site = Site(1);
const ACCEPT: Site = Site(2);

fn index_of_last<T>(items: &[T]) -> u32 {
    items.len() as u32 - 1
}

impl Machine {
    pub fn build(
        grammar: &Grammar,
        sets: &Sets,
        recovery: Recovery,
        bodies: &mut [Vec<Step>],
        entries: &mut [Entry],
    ) -> Self {
        let mut machine = Self { ops: vec![Op::Fail, Op::Return, Op::Accept], ..Self::default() };
        machine.set(&TokenSet::default());
        let mut has_conditions = false;
        for body in bodies.iter() {
            visit_steps(body, &mut |step| {
                if let StepKind::Choice(arms, _) | StepKind::Loop(arms, _) = &step.kind {
                    has_conditions |= arms.iter().any(|arm| arm.condition().is_some());
                }
            });
        }
        let mut alias = |name: &String| {
            machine.aliases.push(name.clone());
            Alias(index_of_last(&machine.aliases))
        };
        let aliases =
            grammar.productions.iter().map(|it| it.alias.as_ref().map(&mut alias)).collect();
        let mut builder = Builder {
            grammar,
            sets,
            aliases,
            machine,
            // A repairing parser finds its errors before it lets a token pass, unless host code decides.
            takes_notes: recovery == Recovery::Marks || has_conditions,
            needs_caller: match recovery == Recovery::Auto
                || grammar.soft_keywords().next().is_some()
            {
                true => vec![true; bodies.len()],
                false => needing_caller(grammar, sets),
            },
            calls: Vec::new(),
        };
        // With callees before their callers, the passes over the ops need few rounds.
        let mut starts = vec![FAIL; bodies.len()];
        for production in call_graph(grammar).components().into_iter().flatten() {
            starts[production] = builder.steps(&mut bodies[production], RETURN);
        }
        for entry in entries {
            let start = builder.steps(&mut entry.steps, ACCEPT);
            builder.machine.starts.push(start);
        }
        for (site, production, resume) in builder.calls {
            builder.machine.ops[site.0 as usize] = Op::Call(starts[production.0], resume);
        }
        builder.machine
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

    pub fn set(&mut self, tokens: &TokenSet) -> Set {
        if let Some(&set) = self.set_numbers.get(tokens) {
            return set;
        }
        self.sets.push(tokens.clone());
        self.set_numbers.insert(tokens.clone(), Set(index_of_last(&self.sets)));
        Set(index_of_last(&self.sets))
    }
}

/// For each production, whether an error can be found in it while its caller could still go on.
fn needing_caller(grammar: &Grammar, sets: &Sets) -> Vec<bool> {
    let (mut testing, mut ending_callers) =
        (Vec::new(), vec![Vec::new(); grammar.productions.len()]);
    for (index, production) in grammar.productions.iter().enumerate() {
        sets.walk(&production.body, &mut |node, after| match &node.kind {
            _ if !after.can_end => {}
            NodeKind::Call(call) => ending_callers[call.production.0].push(index),
            NodeKind::Choice(_) if sets.is_deletable(std::slice::from_ref(node)) => {
                testing.push(index)
            }
            NodeKind::Loop(body)
                if matches!(
                    body.nodes.first().map(|first| &first.kind),
                    Some(NodeKind::Weak(_))
                ) =>
            {
                testing.push(index);
            }
            NodeKind::Sync => testing.push(index),
            _ => {}
        });
        testing.extend(production.has_unchained_level().then_some(index));
    }
    Graph(ending_callers).reachable(testing)
}

struct Builder<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// Indexed by production, as is `needs_caller`.
    aliases: Vec<Option<Alias>>,
    needs_caller: Vec<bool>,
    takes_notes: bool,
    machine: Machine,
    /// Each call, to be filled in when its production has a site.
    calls: Vec<(Site, ProductionId, Site)>,
}

impl Builder<'_> {
    fn add(&mut self, op: Op) -> Site {
        self.machine.ops.push(op);
        Site(index_of_last(&self.machine.ops))
    }

    fn note(&mut self, site: Site) -> Option<Note> {
        self.takes_notes.then(|| {
            self.machine.notes.push(site);
            Note(index_of_last(&self.machine.notes))
        })
    }

    /// From right to left, so that each step knows its successor. Gives the site of the first.
    fn steps(&mut self, steps: &mut [Step], mut next: Site) -> Site {
        for step in steps.iter_mut().rev() {
            let (site, can_pass) = self.step(&mut step.kind, next);
            (step.site, step.next) = (site, next);
            step.note = can_pass.then(|| self.note(site)).flatten();
            next = site;
        }
        next
    }

    /// The step's site, and whether it needs a note.
    fn step(&mut self, step: &mut StepKind, next: Site) -> (Site, bool) {
        let site = match step {
            StepKind::Expect(token, _) | StepKind::ExpectWeak { token, .. } => {
                self.token(*token, next, FAIL)
            }
            StepKind::Take(tokens) | StepKind::ExpectAny(tokens) => match tokens.only() {
                Some(token) => self.token(token, next, FAIL),
                None => self.any(tokens, next),
            },
            StepKind::Refuse => self.add(Op::Refuse),
            StepKind::Sync(_)
            | StepKind::Open(..)
            | StepKind::HandOver(_)
            | StepKind::Action(_) => next,
            StepKind::Call(call) => {
                let is_named = self.aliases[call.production.0].is_some();
                return (self.call(call, next), is_named && !call.is_foreseen);
            }
            StepKind::Choice(arms, otherwise) => {
                let is_option = *otherwise == Otherwise::Skip;
                let site = self.arms(arms, next, if is_option { next } else { FAIL });
                // What could have come instead of a refused operator is asked of the whole choice.
                let steps = arms.iter_mut().flat_map(|arm| &mut arm.steps);
                steps
                    .filter(|step| matches!(step.kind, StepKind::Refuse))
                    .for_each(|step| step.site = site);
                return (site, is_option || arms.iter().any(|arm| self.can_be_empty(&arm.steps)));
            }
            StepKind::Loop(arms, progress) => {
                return (
                    self.repeat(*progress, next, |this, head| this.arms(arms, head, next)),
                    true,
                );
            }
            StepKind::SeparatedLoop { separator, steps, progress, .. } => {
                let round = |this: &mut Self, head| {
                    let item = this.steps(steps, head);
                    this.token(*separator, item, next)
                };
                return (self.repeat(*progress, next, round), true);
            }
        };
        (site, false)
    }

    fn can_be_empty(&self, steps: &[Step]) -> bool {
        steps.iter().all(|step| match &step.kind {
            StepKind::Take(_)
            | StepKind::Expect(..)
            | StepKind::ExpectAny(_)
            | StepKind::ExpectWeak { .. } => false,
            StepKind::Call(call) => self.sets.deletable[call.production.0],
            StepKind::Choice(..) => step.note.is_some(),
            _ => true,
        })
    }

    fn token(&mut self, token: TokenId, next: Site, otherwise: Site) -> Site {
        self.add(Op::Token(token.0 as u32, next, otherwise))
    }

    fn any(&mut self, tokens: &TokenSet, next: Site) -> Site {
        let set = self.machine.set(tokens);
        self.add(Op::Any(set, next))
    }

    fn call(&mut self, call: &mut Call, next: Site) -> Site {
        let (site, resume) = self.call_ops(call.production, call.level.0 as u32, next);
        // Where the caller ends with the call, it has nothing to add, unless that is a level.
        let matters = next != RETURN || self.grammar[call.production].has_levels();
        // Nor can an error be found in a production that is there only for its actions.
        let only_acts = |node: &Node| matches!(node.kind, NodeKind::Action(_));
        let matters = matters && !self.grammar[call.production].body.iter().all(only_acts);
        call.resume = (matters && self.needs_caller[call.production.0]).then_some(resume);
        site
    }

    fn call_ops(&mut self, production: ProductionId, level: u32, next: Site) -> (Site, Site) {
        let resume = self.add(Op::Resume(level, self.aliases[production.0], next));
        let site = self.add(Op::Fail);
        self.calls.push((site, production, resume));
        (site, resume)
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
        self.machine.ops[head.0 as usize] = match progress {
            Progress::Certain if test != exit => self.machine.op(test),
            _ => Op::Round(test, exit),
        };
        head
    }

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
            arm.site = match (arm.guard, self.machine.op(then)) {
                // One op does for the test and the reading of a single token.
                (None, Op::Token(token, next, _)) if reads_it => {
                    self.machine.ops[then.0 as usize] = Op::Token(token, next, otherwise);
                    then
                }
                (Some(Guard::Ahead(looks)), _) => {
                    let pattern = self.pattern(&arm.tokens, looks);
                    self.add(Op::Ahead(pattern, then, otherwise))
                }
                _ => {
                    let test = if arm.is_plain() { Op::Test } else { Op::Resolver };
                    let set = self.machine.set(&arm.tokens);
                    self.add(test(set, then, otherwise))
                }
            };
            (arm.otherwise, otherwise) = (otherwise, arm.site);
        }
        otherwise
    }

    fn pattern(&mut self, first: &TokenSet, looks: &[Look]) -> Pattern {
        let mut pattern =
            vec![ops::Look { tokens: self.machine.set(first), is_joined: false, note: None }];
        for look in &looks[1..] {
            let written = self.sets.look(look);
            // So far ahead, a soft keyword has not yet been told from its class.
            let keywords =
                self.grammar.soft_keywords().filter(|&(_, class)| written.contains(class));
            let tokens = keywords.map(|(keyword, _)| keyword).collect::<TokenSet>().union(&written);
            let note = self.takes_notes.then(|| match &look.symbols[..] {
                [Node { kind: NodeKind::Call(call), .. }] => {
                    self.call_ops(call.production, 0, FAIL).0
                }
                _ => self.any(&written, FAIL),
            });
            let (tokens, note) = (self.machine.set(&tokens), note.and_then(|site| self.note(site)));
            pattern.push(ops::Look { tokens, is_joined: look.gap == Gap::Forbidden, note });
        }
        self.machine.patterns.push(pattern);
        Pattern(index_of_last(&self.machine.patterns))
    }
}
