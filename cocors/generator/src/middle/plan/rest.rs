//! What lets a repairing parser check a token with a bit test or two: for each site, the FIRST set
//! of the rest of its production, and the tokens for which that rest can be empty.
//!
//! After the `id` of `List = id { "," id }.`, `","` is read, and every other token is left to the
//! caller. A token that is neither is wrong, or is one that only the machine can judge.

use super::ops::{Op, Rest, Set, Site};
use super::program::Program;
use super::way_out::ways_out;
use crate::middle::grammar::{Grammar, TokenId};
use crate::middle::token_set::TokenSet;

pub fn add_to(program: &mut Program, grammar: &Grammar) {
    let mut solver = Solver::new(program, grammar, Certainty::Sure);
    let asked = program.ops.iter().filter_map(site_to_check).chain(program.starts.clone());
    let solved: Vec<_> = asked.map(|site| (site, solver.at(site))).collect();
    let unsolved = |way_out| Rest { way_out, ..Rest::default() };
    program.rests = ways_out(&program.ops).into_iter().map(unsolved).collect();
    for (site, RestSets { first, passes }) in solved {
        let (first, passes) = (program.add_set(&first), program.add_set(&passes));
        let rest = &mut program.rests[site.0 as usize];
        *rest = Rest { first, passes, ..*rest };
    }
}

/// The parser checks a token only where it has just read one, returned from a call, or been turned
/// down by a resolver.
fn site_to_check(op: &Op) -> Option<Site> {
    match *op {
        Op::Token(_, site, _) | Op::Any(_, site) | Op::Call(_, site) => Some(site),
        Op::Resolver(_, _, site) | Op::Round(_, site) => Some(site),
        _ => None,
    }
}

/// The tokens that some `@none` level refuses.
fn unchained_operators(program: &Program) -> TokenSet {
    let tested = program.ops.iter().filter_map(|op| match *op {
        Op::Test(set, then, _) | Op::Resolver(set, then, _) => Some((set, then)),
        Op::Ahead(pattern, then, _) => Some((program.first_look(pattern), then)),
        _ => None,
    });
    let refused = tested.filter(|&(_, then)| program.op(then) == Op::Refuse);
    refused.fold(TokenSet::default(), |all, (set, _)| all.union(program.set(set)))
}

/// The sets of a [`Rest`]. `passes` need not repeat what `first` has.
#[derive(Clone, Default, PartialEq)]
pub struct RestSets {
    pub first: TokenSet,
    pub passes: TokenSet,
}

impl RestSets {
    fn not_refused(&self) -> TokenSet {
        self.first.clone().union(&self.passes)
    }

    pub fn or(self, other: &Self) -> Self {
        Self { first: self.first.union(&other.first), passes: self.passes.union(&other.passes) }
    }

    /// For this rest, and then the one `after` it.
    pub fn then(self, after: &Self) -> Self {
        Self {
            first: after.first.intersection(&self.passes).union(&self.first),
            passes: after.passes.intersection(&self.passes),
        }
    }

    /// What a test gives: `then` for the tokens of `set`, and `otherwise` for the others.
    fn by_test(set: &TokenSet, then: Self, otherwise: Self) -> Self {
        Self {
            first: then.first.intersection(set).union(&otherwise.first.minus(set)),
            passes: then.passes.intersection(set).union(&otherwise.passes.minus(set)),
        }
    }
}

/// Where it depends on more than the next token whether that fits, the sets can err either way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    Possible,
    Sure,
}

pub struct Solver<'p> {
    certainty: Certainty,
    program: &'p Program,
    /// Without the soft keywords, which always need the machine.
    all: TokenSet,
    /// Whether these fit depends on the stack, so they need the machine too.
    unchained: TokenSet,
    /// Indexed by site.
    known: Vec<Option<RestSets>>,
}

impl<'p> Solver<'p> {
    pub fn new(program: &'p Program, grammar: &Grammar, certainty: Certainty) -> Self {
        let settled = grammar.settled_keywords().map(|(keyword, _)| keyword).collect();
        let all = (0..=grammar.invalid.0).map(TokenId).collect::<TokenSet>().minus(&settled);
        let unchained = if certainty == Certainty::Sure {
            unchained_operators(program)
        } else {
            TokenSet::default()
        };
        Self { certainty, program, all, unchained, known: vec![None; program.ops.len()] }
    }

    /// The sets of which nothing is known.
    pub fn unknown(&self) -> RestSets {
        let first =
            if self.certainty == Certainty::Sure { TokenSet::default() } else { self.all.clone() };
        RestSets { passes: first.clone(), first }
    }

    pub fn at(&mut self, site: Site) -> RestSets {
        let index = site.0 as usize;
        if let Some(sets) = &self.known[index] {
            return sets.clone();
        }
        // A loop whose round reads nothing comes back here.
        self.known[index] = Some(self.unknown());
        let sets = self.work_out(self.program.op(site));
        self.known[index].insert(sets).clone()
    }

    fn either(&mut self, tokens: Set, then: Site, otherwise: Site) -> RestSets {
        let otherwise = self.at(otherwise);
        RestSets::by_test(self.program.set(tokens), self.at(then).or(&otherwise), otherwise)
    }

    fn work_out(&mut self, op: Op) -> RestSets {
        let set = |set: Set| self.program.set(set);
        let (nothing, reads_all) =
            (RestSets::default(), RestSets { first: self.all.clone(), ..RestSets::default() });
        match op {
            Op::Token(token, _, otherwise) => {
                let token = TokenSet::of(TokenId(token as usize));
                RestSets::by_test(&token, reads_all, self.at(otherwise))
            }
            Op::Any(tokens, _) => RestSets::by_test(set(tokens), reads_all, nothing),
            Op::Test(tokens, then, otherwise) => {
                RestSets::by_test(set(tokens), self.at(then), self.at(otherwise))
            }
            // The parser checks again after a resolver, so it is enough that one way fits.
            Op::Resolver(tokens, then, otherwise) | Op::Fork(tokens, then, otherwise) => {
                self.either(tokens, then, otherwise)
            }
            Op::Ahead(pattern, then, otherwise) if self.certainty == Certainty::Possible => {
                self.either(self.program.first_look(pattern), then, otherwise)
            }
            // Later tokens decide, so the first is sure to fit only if it does in both ways.
            Op::Ahead(pattern, then, otherwise) => {
                let tokens = set(self.program.first_look(pattern));
                let (then, otherwise) = (self.at(then), self.at(otherwise));
                let both = RestSets {
                    first: then.first.intersection(&otherwise.first),
                    passes: then.not_refused().intersection(&otherwise.not_refused()),
                };
                RestSets::by_test(tokens, both, otherwise)
            }
            // An operator that is too loose for this operand is taken by one around it.
            Op::Level(_, then, _) => {
                let then = self.at(then);
                RestSets::by_test(&self.unchained, nothing, then)
            }
            Op::Round(next, _) | Op::Resume(_, _, next) => self.at(next),
            Op::Call(start, resume) => {
                let inside = self.at(start);
                let after = if inside.passes.is_empty() { nothing } else { self.at(resume) };
                inside.then(&after)
            }
            Op::Return => RestSets { passes: reads_all.first, ..nothing },
            Op::Accept => reads_all,
            Op::Refuse | Op::Fail => nothing,
        }
    }
}
