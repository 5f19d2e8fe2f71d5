//! Arranges an automaton's states as code, in a language without `goto`.
//!
//! A state with one way in is written inside the state before it. Every other state is a *head*
//! and starts a function, so that a transition is a tail call and compiles to a jump. Heads on a
//! common cycle share one function with a loop, since tail calls need stack in a debug build.
//!
//! For `number = digit {digit} | "-" digit {digit}`, state 1 has one way in, and state 2 has two:
//!
//! ```text
//! 0 --'-'--> 1          fn start(pos) = match byte {
//! |          |              '-' => match next byte { digit => in_number(pos + 2), _ => no token },
//! digit    digit            digit => in_number(pos + 1),
//! |          |              _ => no token,
//! +--> (2) <-+          }
//!      digit*           fn in_number(pos) = (Number, the end of the run of digits)
//! ```
//!
//! The edge from 2 to itself is no jump, since a *run* of such bytes is skipped in one go.

use crate::middle::automaton::{Dfa, StateId};
use crate::middle::charset::CharSet;
use crate::middle::graph::Graph;

/// Deeper nesting is hard to read, and in the end overflows rustc's stack.
const MAX_NESTING: usize = 6;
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
    pub inlines_all: bool,
}

pub struct Function {
    pub heads: Vec<StateId>,
    pub is_loop: bool,
}

impl Layout {
    pub fn new(dfa: &Dfa) -> Self {
        let (count, after_final) = (dfa.states.len(), dfa.after_final());
        let transitions: Vec<_> =
            (0..count).map(|state| transitions(dfa, StateId(state))).collect();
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
        Self { transitions, function_of, functions, after_final, inlines_all }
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

fn transitions(dfa: &Dfa, state: StateId) -> Transitions {
    let mut sorted = Transitions::default();
    for (set, to) in &dfa.states[state.0].edges {
        let (mut ascii, mut others) =
            (set.intersection(&CharSet::ascii()), set.minus(&CharSet::ascii()));
        if *to == state {
            // The input is valid UTF-8, so a run that takes all such characters need not decode them.
            sorted.run =
                if others == CharSet::beyond_ascii() { set.clone() } else { ascii.clone() };
            // In text that is being read again, a looping state goes byte by byte.
            if dfa.states[state.0].looping.is_none() {
                (ascii, others) = (ascii.minus(&sorted.run), others.minus(&sorted.run));
            }
        }
        sorted.ascii.extend((!ascii.is_empty()).then_some((ascii, *to)));
        sorted.others.extend((!others.is_empty()).then_some((others, *to)));
    }
    sorted
}
