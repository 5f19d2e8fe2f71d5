//! The subset construction: each state of the DFA is a set of states of the NFA.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::budget::{Budget, TooLarge};
use super::dfa::{Accept, Dfa, End, Rule, State, StateId};
use super::nfa::{Alphabet, ClassId, Kind, Nfa};
use crate::limits;
use crate::middle::charset::{CharRange, CharSet};
use crate::middle::grammar::{Grammar, Token, TokenId};

/// Two tokens, and a shortest text that both match.
pub struct Clash {
    pub tokens: [TokenId; 2],
    pub text: String,
}

/// Of two tokens that match the same text, the one of higher rank wins. Those of one rank clash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Plain,
    ConditionalClass,
    ConditionalLiteral,
}

impl Rank {
    fn of(token: &Token) -> Self {
        match (token.is_conditional(), token.is_literal()) {
            (false, _) => Self::Plain,
            (true, false) => Self::ConditionalClass,
            (true, true) => Self::ConditionalLiteral,
        }
    }
}

pub fn determinise(
    rules: &[Rule],
    grammar: &Grammar,
    budget: &mut Budget,
) -> Result<(Dfa, Vec<Clash>), TooLarge> {
    let nfa = Nfa::new(rules);
    let alphabet = nfa.alphabet(budget)?;
    let visited = vec![0; nfa.states.len()];
    let mut builder = Builder {
        nfa: &nfa,
        alphabet,
        budget,
        subsets: Vec::new(),
        ids: HashMap::new(),
        visited,
        closures: 0,
    };
    let (mut dfa, mut clashes) = (Dfa { states: Vec::new() }, BTreeMap::new());
    builder.state_for(nfa.starts.clone()).ok_or_else(|| builder.culprit())?;
    while let Some(subset) = builder.subsets.get(dfa.states.len()).cloned() {
        let members = subset.iter().map(|&state| &nfa.states[state]);
        let finals =
            members.filter(|state| matches!(state.kind, Kind::Final)).map(|state| state.rule);
        // A comment goes before any token.
        let rank = |it: &Accept| (it.end == End::Comment, Rank::of(&grammar[it.token]));
        let highest = finals.clone().map(|it| rank(&it)).max();
        let finals = finals.filter(|it| Some(rank(it)) == highest);
        let accept: Option<Accept> = finals.clone().min();
        for (winner, other) in
            accept.iter().cycle().zip(finals).filter(|(winner, other)| winner.token != other.token)
        {
            clashes.entry([winner.token, other.token]).or_insert(dfa.states.len());
        }
        dfa.states.push(State {
            accept,
            edges: builder.edges(&subset).ok_or_else(|| builder.culprit())?,
            looping: None,
        });
    }
    let texts = if clashes.is_empty() { Vec::new() } else { dfa.shortest_texts() };
    let clash = |(tokens, state): (_, usize)| Clash {
        tokens,
        text: texts[state].clone().unwrap_or_default(),
    };
    Ok((dfa, clashes.into_iter().take(cocors_kit::Report::LIMIT).map(clash).collect()))
}

/// Its methods give `None` past a limit.
struct Builder<'b> {
    nfa: &'b Nfa,
    alphabet: Alphabet,
    budget: &'b mut Budget,
    subsets: Vec<Rc<[usize]>>,
    ids: HashMap<Rc<[usize]>, StateId>,
    /// For each state of the NFA, the number of the last closure that it was in.
    visited: Vec<usize>,
    closures: usize,
}

impl Builder<'_> {
    /// The state for these states of the NFA and all that they lead to without reading.
    fn state_for(&mut self, mut pending: Vec<usize>) -> Option<StateId> {
        self.closures += 1;
        let mut subset = Vec::new();
        while let Some(state) = pending.pop() {
            self.budget.spend(1)?;
            if std::mem::replace(&mut self.visited[state], self.closures) != self.closures {
                match &self.nfa.states[state].kind {
                    Kind::Split(next) => pending.extend(next),
                    _ => subset.push(state),
                }
            }
        }
        // A complete opener wins over every other token, and yields only to a longer opener.
        let states = &self.nfa.states;
        let in_opener = |&state: &usize| states[state].rule.is_opener();
        if subset.iter().any(|state| in_opener(state) && matches!(states[*state].kind, Kind::Final))
        {
            subset.retain(in_opener);
        }
        subset.sort_unstable();
        let id = *self.ids.entry(subset.into()).or_insert_with_key(|subset| {
            self.subsets.push(subset.clone());
            StateId(self.subsets.len() - 1)
        });
        (self.subsets.len() <= limits::STATES).then_some(id)
    }

    fn edges(&mut self, subset: &[usize]) -> Option<Vec<(CharSet, StateId)>> {
        let mut moves: BTreeMap<ClassId, Vec<usize>> = BTreeMap::new();
        for &state in subset {
            if let Kind::Read(set, next) = self.nfa.states[state].kind {
                let classes = self.alphabet.classes_of(set);
                self.budget.spend(classes.len())?;
                classes.iter().for_each(|&class| moves.entry(class).or_default().push(next));
            }
        }
        let mut ranges: BTreeMap<StateId, Vec<CharRange>> = BTreeMap::new();
        for (class, targets) in moves {
            let target = self.state_for(targets)?;
            let class = self.alphabet.classes[class.0].ranges();
            self.budget.spend(class.len())?;
            ranges.entry(target).or_default().extend(class);
        }
        Some(ranges.into_iter().map(|(to, ranges)| (ranges.into_iter().collect(), to)).collect())
    }

    /// The token with the most states in the newest subset.
    fn culprit(&self) -> TooLarge {
        let subset = self.subsets.last().map_or(&self.nfa.starts[..], |subset| subset);
        let tokens: Vec<_> =
            subset.iter().map(|&state| self.nfa.states[state].rule.token).collect();
        TooLarge(
            tokens
                .chunk_by(|a, b| a == b)
                .max_by_key(|run| run.len())
                .map_or(TokenId::EOF, |run| run[0]),
        )
    }
}
