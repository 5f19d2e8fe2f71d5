//! Arranges an automaton's states as code, in a language without `goto`.
//!
//! A state with one way in is written inside the state before it. Every other state is a *head*
//! and starts a function, so that a transition is a tail call and compiles to a jump. Heads on a
//! common cycle share one function with a loop, since tail calls need stack in a debug build.

use crate::middle::automaton::{Dfa, StateId};
use crate::middle::charset::CharSet;
use crate::middle::graph::Graph;

/// Deeper nesting is hard to read, and in the end overflows rustc's stack.
const MAX_NESTING: usize = 6;
/// Each takes a bit for every byte that is read again.
const MAX_LOOPING_STATES: usize = 32;

/// Inlining copies a state for each way to it. Up to this many copies, all states are inlined.
const MAX_INLINED_STATES: usize = 300;

/// A state's transitions, sorted by how the scanner tests for them.
#[derive(Default)]
pub struct Transitions {
    /// The characters on which the state stays, and that can be skipped as a run of bytes.
    pub run: CharSet,
    pub ascii: Vec<(CharSet, StateId)>,
    /// These need the character to be decoded.
    pub others: Vec<(CharSet, StateId)>,
}

impl Transitions {
    pub fn targets(&self) -> impl Iterator<Item = StateId> {
        self.ascii.iter().chain(&self.others).map(|&(_, to)| to)
    }
}

pub struct Layout {
    pub transitions: Vec<Transitions>,
    /// For each head, the index of its function.
    pub function_of: Vec<Option<usize>>,
    pub functions: Vec<Function>,
    /// Whether a final state can have been passed on the way to each state.
    pub after_final: Vec<bool>,
    /// The states that can read without bound and then back up. See `rescan.frame`.
    pub looping: Vec<StateId>,
    pub inlines_all: bool,
}

pub struct Function {
    pub heads: Vec<StateId>,
    pub is_loop: bool,
}

pub fn beyond_ascii() -> CharSet {
    CharSet::any().minus(&CharSet::ascii()).scalar_values()
}

impl Layout {
    pub fn new(dfa: &Dfa) -> Self {
        Self::arrange(dfa, MAX_LOOPING_STATES)
    }

    /// For an automaton that runs only within a token that has been found.
    pub fn without_rescan(dfa: &Dfa) -> Self {
        Self::arrange(dfa, 0)
    }

    fn arrange(dfa: &Dfa, max_looping: usize) -> Self {
        let count = dfa.states.len();
        let edges = Graph(
            dfa.states
                .iter()
                .map(|state| state.edges.iter().map(|edge| edge.1.0).collect())
                .collect(),
        );
        let after_final =
            edges.reachable((0..count).filter(|&state| dfa.states[state].accept.is_some()));
        let mut looping = looping_states(dfa, &edges, &after_final);
        looping.truncate(max_looping);
        let transitions: Vec<_> =
            (0..count).map(|state| transitions(dfa, StateId(state), &looping)).collect();

        let jumps =
            Graph(transitions.iter().map(|from| from.targets().map(|to| to.0).collect()).collect());
        let predecessors = jumps.reversed();
        // States are numbered breadth-first, so a state's only predecessor comes before it.
        let mut nesting = vec![0; count];
        for state in 1..count {
            nesting[state] = match predecessors.0[state][..] {
                [only] if nesting[only] < MAX_NESTING => nesting[only] + 1,
                _ if jumps.0[state].is_empty() && transitions[state].run.is_empty() => 1,
                _ => 0,
            };
        }

        let function = |component: Vec<usize>| {
            let heads: Vec<_> = component
                .iter()
                .filter(|&&state| nesting[state] == 0)
                .map(|&s| StateId(s))
                .collect();
            (!heads.is_empty()).then(|| Function { heads, is_loop: jumps.is_cyclic(&component) })
        };
        let mut functions: Vec<_> = jumps.components().into_iter().filter_map(function).collect();
        functions.sort_by_key(|function| function.heads[0]);
        let mut function_of = vec![None; count];
        for (index, function) in functions.iter().enumerate() {
            function.heads.iter().for_each(|head| function_of[head.0] = Some(index));
        }
        let inlines_all = inlined_size(&jumps) <= MAX_INLINED_STATES;
        Self { transitions, function_of, functions, after_final, looping, inlines_all }
    }
}

fn inlined_size(jumps: &Graph) -> usize {
    let mut sizes = vec![0; jumps.0.len()];
    for component in jumps.components() {
        // The members' own sizes are still 0, so jumps among them count for nothing.
        let targets = component.iter().flat_map(|&state| &jumps.0[state]);
        let size = targets.fold(component.len(), |size, &to| size.saturating_add(sizes[to]));
        component.iter().for_each(|&state| sizes[state] = size);
    }
    sizes[StateId::START.0]
}

fn transitions(dfa: &Dfa, state: StateId, looping: &[StateId]) -> Transitions {
    let mut sorted = Transitions::default();
    for (set, to) in &dfa.states[state.0].edges {
        let (mut ascii, mut others) =
            (set.intersection(&CharSet::ascii()), set.minus(&CharSet::ascii()));
        if *to == state {
            // The input is valid UTF-8, so a run that takes all such characters need not decode them.
            sorted.run = if others == beyond_ascii() { set.clone() } else { ascii.clone() };
            if !looping.contains(&state) {
                (ascii, others) = (ascii.minus(&sorted.run), others.minus(&sorted.run));
            }
        }
        sorted.ascii.extend((!ascii.is_empty()).then_some((ascii, *to)));
        sorted.others.extend((!others.is_empty()).then_some((others, *to)));
    }
    sorted
}

/// One state on each cycle of states that are not final but lie behind a final one.
/// A context is read again although it matched, so states that lead to one cannot take part.
fn looping_states(dfa: &Dfa, edges: &Graph, after_final: &[bool]) -> Vec<StateId> {
    let states = 0..dfa.states.len();
    let has_context =
        |state: &usize| dfa.states[*state].accept.is_some_and(|accept| accept.context.is_some());
    let before_context = edges.reversed().reachable(states.clone().filter(has_context));
    let at_risk = |state: usize| {
        after_final[state] && !before_context[state] && dfa.states[state].accept.is_none()
    };
    let risky_edges = |from: usize| {
        edges.0[from].iter().copied().filter(|&to| at_risk(from) && at_risk(to)).collect()
    };
    let entries = Graph(states.clone().map(risky_edges).collect()).cycle_entries(StateId::START.0);
    states.filter(|&state| entries[state]).map(StateId).collect()
}
