//! Finds what a second token settles, so that the parser need not run a race.
//!
//! In `name ":" Statement | Expr ";"`, after a name only the first alternative can read `":"`, and
//! only its rival `"+"`. A shortcut lists the tokens that one side is sure to read and the other
//! cannot. For any other token, also a wrong one, the race decides.

use std::collections::{HashMap, HashSet};

use super::ops::{Op, Seconds, Shortcut, Site};
use super::program::Program;
use super::rest::{Certainty, RestSets, Solver};
use crate::middle::analyse::Sets;
use crate::middle::grammar::{Grammar, ProductionId, TokenId};
use crate::middle::token_set::TokenSet;

pub fn add_to(program: &mut Program, grammar: &Grammar, sets: &Sets) {
    // Which kind a soft keyword has as the second token is not known.
    if program.forks.is_empty() || grammar.settled_keywords().next().is_some() {
        return;
    }
    let mut search = Search {
        program,
        sets,
        sure: Solver::new(program, grammar, Certainty::Sure),
        possible: Solver::new(program, grammar, Certainty::Possible),
        known: HashMap::new(),
    };
    let found: Vec<_> = (0..program.forks.len()).map(|fork| search.shortcuts(fork)).collect();
    for (fork, shortcuts) in found.into_iter().enumerate() {
        let start = program.shortcuts.len();
        for (first, sides) in shortcuts {
            let [alternative, rivals] = sides.map(|side| Seconds {
                read: program.add_set(&side.first),
                passed: program.add_set(&side.passes),
            });
            let first = program.add_set(&first);
            program.shortcuts.push(Shortcut { first, alternative, rivals });
        }
        program.forks[fork].shortcuts = start..program.shortcuts.len();
    }
}

/// What can come second in the rest of a production, when some token comes first.
#[derive(Clone, Default)]
struct After {
    sure: RestSets,
    possible: RestSets,
    /// Set if the production can end without reading the first token.
    ends_unread: Option<Certainty>,
}

impl After {
    fn or(self, other: Self) -> Self {
        Self {
            sure: self.sure.or(&other.sure),
            possible: self.possible.or(&other.possible),
            ends_unread: self.ends_unread.max(other.ends_unread),
        }
    }

    fn in_doubt(self) -> Self {
        let ends_unread = self.ends_unread.and(Some(Certainty::Possible));
        Self { sure: RestSets::default(), ends_unread, ..self }
    }
}

struct Search<'p> {
    program: &'p Program,
    sets: &'p Sets,
    sure: Solver<'p>,
    possible: Solver<'p>,
    known: HashMap<(TokenId, u32), After>,
}

impl Search<'_> {
    /// Each group of first tokens, with the second tokens for the alternative and for its rivals.
    fn shortcuts(&mut self, index: usize) -> Vec<(TokenSet, [RestSets; 2])> {
        let (program, mut groups) = (self.program, Vec::<(TokenSet, [RestSets; 2])>::new());
        let (fork, owner) = (&program.forks[index], program.fork_owners[index]);
        let Op::Fork(contested, _, rivals) = program.op(fork.site) else { return groups };
        for first in program.set(contested).iter() {
            let sides =
                [(fork.alternative, rivals), (rivals, fork.alternative)].map(|(own, other)| {
                    let (sure, shared) =
                        (self.after(first, own).sure, self.possible_in(owner, first, other));
                    RestSets {
                        first: sure.first.minus(&shared),
                        passes: sure.passes.minus(&shared),
                    }
                });
            match groups.iter_mut().find(|group| group.1 == sides) {
                Some((firsts, _)) => firsts.insert(first),
                None if sides == <[RestSets; 2]>::default() => {}
                None => groups.push((TokenSet::of(first), sides)),
            }
        }
        groups
    }

    /// All tokens that can come after `first` from a site of a production on, whatever its callers.
    fn possible_in(&mut self, production: ProductionId, first: TokenId, site: Site) -> TokenSet {
        let (mut seconds, mut left) = (TokenSet::default(), HashSet::new());
        let mut pending = vec![(Some(production), site)];
        while let Some((production, site)) = pending.pop() {
            let After { possible, ends_unread, .. } = self.after(first, site);
            seconds.add(&possible.first);
            let Some(production) = production else { continue };
            seconds.add(&possible.passes.intersection(&self.sets.follow[production.0]));
            // After a right operand comes only the loop of operators, which levels keep apart.
            if ends_unread.is_some() && left.insert(production) {
                let calls = self
                    .program
                    .calls
                    .iter()
                    .filter(|it| it.production == production && !it.is_right_operand);
                pending.extend(calls.map(|call| (call.caller, call.resume)));
            }
        }
        seconds
    }

    fn after(&mut self, first: TokenId, site: Site) -> After {
        if let Some(known) = self.known.get(&(first, site.0)) {
            return known.clone();
        }
        // A loop whose round reads nothing comes back here.
        let ends_unread = Some(Certainty::Possible);
        self.known.insert(
            (first, site.0),
            After { possible: self.possible.unknown(), ends_unread, ..After::default() },
        );
        let after = self.work_out(first, site);
        self.known.insert((first, site.0), after.clone());
        after
    }

    fn work_out(&mut self, first: TokenId, site: Site) -> After {
        let program = self.program;
        let has = |set| program.set(set).contains(first);
        match program.op(site) {
            Op::Token(token, next, _) if token as usize == first.0 => self.read_up_to(next),
            Op::Any(set, next) if has(set) => self.read_up_to(next),
            Op::Accept => self.read_up_to(site),
            Op::Test(set, then, _) if has(set) => self.after(first, then),
            Op::Fork(set, then, otherwise) if has(set) => {
                self.after(first, then).or(self.after(first, otherwise))
            }
            Op::Resolver(set, then, otherwise) if has(set) => {
                self.after(first, then).or(self.after(first, otherwise)).in_doubt()
            }
            Op::Ahead(pattern, then, otherwise) if has(program.first_look(pattern)) => {
                self.after(first, then).or(self.after(first, otherwise)).in_doubt()
            }
            Op::Token(.., next)
            | Op::Test(.., next)
            | Op::Fork(.., next)
            | Op::Resolver(.., next)
            | Op::Ahead(.., next)
            | Op::Resume(.., next) => self.after(first, next),
            Op::Level(_, next, _) => self.after(first, next),
            Op::Round(again, exit) => {
                self.after(first, again).in_doubt().or(self.after(first, exit))
            }
            Op::Call(start, resume) => {
                let inside = self.after(first, start);
                let sure = inside.sure.then(&self.sure.at(resume));
                let possible = inside.possible.then(&self.possible.at(resume));
                let read = After { sure, possible, ends_unread: None };
                match inside.ends_unread {
                    Some(Certainty::Sure) => read.or(self.after(first, resume)),
                    Some(Certainty::Possible) => read.or(self.after(first, resume).in_doubt()),
                    None => read,
                }
            }
            Op::Return => After { ends_unread: Some(Certainty::Sure), ..After::default() },
            Op::Any(..) | Op::Refuse | Op::Fail => After::default(),
        }
    }

    /// The first token has been read, and the parser stands at `site`.
    fn read_up_to(&mut self, site: Site) -> After {
        After { sure: self.sure.at(site), possible: self.possible.at(site), ends_unread: None }
    }
}
