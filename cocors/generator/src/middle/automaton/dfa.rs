//! A deterministic automaton over characters.

use std::collections::{HashMap, VecDeque};

use crate::middle::charset::CharSet;
use crate::middle::grammar::{Regex, TokenId};
use crate::middle::graph::Graph;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub usize);

impl StateId {
    pub const START: Self = Self(0);
}

/// What the text up to a final state is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Accept {
    pub token: TokenId,
    pub end: End,
}

/// Where the token ends, seen from its final state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    Here,
    /// Before the context, which the scanner must give back.
    Context(ContextId),
    /// After a closer: only the opener of an `@until` has been read.
    Closer(UntilId),
    /// It is no token, but the opener of a comment.
    Comment,
}

/// Counts the `CONTEXT` phrases of a grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContextId(pub usize);

/// Counts the `@until` phrases of a grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UntilId(pub usize);

impl Accept {
    pub fn plain(token: TokenId) -> Self {
        Self { token, end: End::Here }
    }

    pub fn is_opener(self) -> bool {
        matches!(self.end, End::Closer(_) | End::Comment)
    }
}

/// A pattern, and what a text is that matches it.
pub type Rule = (Accept, Regex);

#[derive(Debug, Default)]
pub struct State {
    pub accept: Option<Accept>,
    /// At most one edge to each state. Their sets are disjoint.
    pub edges: Vec<(CharSet, StateId)>,
    /// Its number among the states that note where they have been. See [`Dfa::looping_states`].
    pub looping: Option<usize>,
}

#[derive(Debug)]
pub struct Dfa {
    pub states: Vec<State>,
}

impl Dfa {
    pub fn step(&self, from: StateId, c: char) -> Option<StateId> {
        self.states[from.0].edges.iter().find(|(set, _)| set.contains(c)).map(|&(_, to)| to)
    }

    /// The state that the whole of `text` leads to.
    pub fn after(&self, text: &str) -> Option<&State> {
        Some(&self.states[text.chars().try_fold(StateId::START, |state, c| self.step(state, c))?.0])
    }

    /// What the whole of `text` is accepted as.
    pub fn accepts(&self, text: &str) -> Option<Accept> {
        self.after(text)?.accept
    }

    /// The part of it that accepts the texts which start with one of these characters.
    pub fn starting_with(&self, firsts: &CharSet) -> Self {
        let start = self.states[StateId::START.0].edges.iter();
        let start = start.map(|(set, to)| (set.intersection(firsts), *to));
        let mut states = vec![State {
            edges: start.filter(|it| !it.0.is_empty()).collect(),
            ..State::default()
        }];
        let (mut numbers, mut next) = (HashMap::new(), 0);
        while let Some(state) = states.get_mut(next) {
            let mut edges = std::mem::take(&mut state.edges);
            for (_, to) in &mut edges {
                let State { accept, edges, .. } = &self.states[to.0];
                *to = *numbers.entry(*to).or_insert_with(|| {
                    states.push(State { accept: *accept, edges: edges.clone(), looping: None });
                    StateId(states.len() - 1)
                });
            }
            states[next].edges = edges;
            next += 1;
        }
        Self { states }
    }

    pub fn graph(&self) -> Graph {
        Graph(
            self.states
                .iter()
                .map(|state| state.edges.iter().map(|(_, to)| to.0).collect())
                .collect(),
        )
    }

    /// For each state, whether it is final or lies behind a final one.
    pub fn after_final(&self) -> Vec<bool> {
        self.graph()
            .reachable((0..self.states.len()).filter(|&at| self.states[at].accept.is_some()))
    }

    /// The states that can read without bound and then back up: one on each cycle of states that
    /// are not final but lie behind a final one. For `"a"` and `{"a"} "b"`, that after `aa`.
    /// A context is read again although it matched, so states that lead to one cannot take part.
    pub fn looping_states(&self) -> Vec<StateId> {
        let (states, edges, after_final) = (0..self.states.len(), self.graph(), self.after_final());
        let has_context = |&at: &usize| {
            matches!(self.states[at].accept, Some(Accept { end: End::Context(_), .. }))
        };
        let before_context = edges.reversed().reachable(states.clone().filter(has_context));
        let at_risk =
            |at: usize| after_final[at] && !before_context[at] && self.states[at].accept.is_none();
        let risky_edges = |from: usize| {
            edges.0[from].iter().copied().filter(|&to| at_risk(from) && at_risk(to)).collect()
        };
        let entries =
            Graph(states.clone().map(risky_edges).collect()).cycle_entries(StateId::START.0);
        states.filter(|&at| entries[at]).map(StateId).collect()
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
