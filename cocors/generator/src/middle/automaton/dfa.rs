//! A deterministic automaton over characters.

use std::collections::VecDeque;

use crate::middle::charset::CharSet;
use crate::middle::grammar::TokenId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub usize);

impl StateId {
    pub const START: Self = Self(0);
}

/// Counts the `CONTEXT` phrases of a grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContextId(pub usize);

/// What the text up to a final state is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Accept {
    pub token: TokenId,
    /// The context that the text ends with, and that the scanner must give back.
    pub context: Option<ContextId>,
}

#[derive(Debug, Default)]
pub struct State {
    pub accept: Option<Accept>,
    /// At most one edge to each state. Their sets are disjoint.
    pub edges: Vec<(CharSet, StateId)>,
}

#[derive(Debug)]
pub struct Dfa {
    pub states: Vec<State>,
}

impl Dfa {
    pub fn step(&self, from: StateId, c: char) -> Option<StateId> {
        self.states[from.0].edges.iter().find(|(set, _)| set.contains(c)).map(|&(_, to)| to)
    }

    /// What the whole of `text` is accepted as.
    pub fn accepts(&self, text: &str) -> Option<Accept> {
        self.states[text.chars().try_fold(StateId::START, |state, c| self.step(state, c))?.0].accept
    }

    /// For each final state, a shortest text that leads to it.
    pub fn shortest_matches(&self) -> Vec<(String, Accept)> {
        let texts = self.shortest_texts().into_iter().zip(&self.states);
        texts.filter_map(|(text, state)| Some((text?, state.accept?))).collect()
    }

    pub fn shortest_texts(&self) -> Vec<Option<String>> {
        let mut texts = vec![None; self.states.len()];
        texts[StateId::START.0] = Some(String::new());
        let mut queue = VecDeque::from([StateId::START]);
        while let Some(from) = queue.pop_front() {
            for (set, to) in &self.states[from.0].edges {
                if texts[to.0].is_none() {
                    texts[to.0] = texts[from.0]
                        .as_ref()
                        .zip(set.sample())
                        .map(|(text, c)| format!("{text}{c}"));
                    queue.push_back(*to);
                }
            }
        }
        texts
    }
}
