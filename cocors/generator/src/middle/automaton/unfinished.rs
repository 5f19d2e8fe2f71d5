//! What a scanner needs to know where no token fits: which class the text began like, and which
//! modes have been left open.

use std::collections::HashMap;

use cocors_runtime::scanner::Kind;
use cocors_runtime::scanner::broken::{Extent, Unfinished};

use super::dfa::{Dfa, End, StateId};
use crate::middle::charset::CharSet;
use crate::middle::grammar::{
    Definition, Grammar, Members, ModeId, Recovery, Switch, Token, TokenId,
};
use crate::middle::graph::Graph;

#[derive(Debug, Default)]
pub struct Failures {
    /// Indexed by `ModeId`.
    pub modes: Vec<ModeFailures>,
    /// The pragmas whose modes must be closed before the input ends.
    pub openers: Vec<TokenId>,
}

#[derive(Debug)]
pub struct ModeFailures {
    /// Empty if no invalid token can begin like one class.
    pub unfinished: Vec<Unfinished>,
    /// Whether the mode has a closer and no way past a line end.
    pub is_within_line: bool,
}

/// An `ANY` or a hand-written scanner can make sense of invalid tokens, so there they stay as read.
pub fn extent(grammar: &Grammar, recovery: Recovery) -> Extent {
    let are_errors = grammar.any_count == 0 && !grammar.needs_hand_written_scanner();
    if recovery == Recovery::Auto && are_errors { Extent::AsMeant } else { Extent::AsRead }
}

impl Failures {
    pub fn of(grammar: &Grammar, dfas: &[Dfa]) -> Self {
        let has_closer = modes_with_closers(grammar);
        let mode = |(index, dfa): (usize, &Dfa)| ModeFailures {
            unfinished: table(grammar, dfa),
            is_within_line: ModeId(index) != ModeId::MAIN
                && has_closer[index]
                && dfa.step(StateId::START, '\n').is_none(),
        };
        // The last line needs no line end.
        let ends_with_line = |mode: ModeId| {
            let mut line_ends = ["\n", "\r\n"].iter().filter_map(|end| dfas[mode.0].accepts(end));
            line_ends.any(|accept| grammar[accept.token].switches.contains(&Switch::Pop))
        };
        let must_close = |&token: &TokenId| match grammar[token].switches.last() {
            Some(&Switch::Push(mode)) => {
                grammar.is_pragma(token) && has_closer[mode.0] && !ends_with_line(mode)
            }
            _ => false,
        };
        let openers = grammar.token_ids().filter(must_close).collect();
        Self { modes: dfas.iter().enumerate().map(mode).collect(), openers }
    }
}

/// Whether each mode can be left by a `@pop`, at once or after it has been replaced.
fn modes_with_closers(grammar: &Grammar) -> Vec<bool> {
    let (mut replaces, mut closed) = (Graph(vec![Vec::new(); grammar.modes.len()]), Vec::new());
    for Token { mode, switches, .. } in &grammar.tokens {
        match switches[..] {
            [Switch::Pop, .., Switch::Push(next)] => replaces.0[next.0].push(mode.0),
            [Switch::Pop, ..] => closed.push(mode.0),
            _ => {}
        }
    }
    replaces.reachable(closed)
}

/// What all ways from a state to the first final one have in common.
#[derive(Clone, Copy, PartialEq)]
enum Common<T> {
    Unknown,
    Only(T),
    Nothing,
}

impl<T: Copy + PartialEq> Common<T> {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, only) | (only, Self::Unknown) => only,
            _ if self == other => self,
            _ => Self::Nothing,
        }
    }

    fn only(self) -> Option<T> {
        if let Self::Only(value) = self { Some(value) } else { None }
    }
}

/// For each state of `graph`, what `last_step` says of all edges that finish a token from there.
fn common<T: Copy + PartialEq>(
    dfa: &Dfa,
    graph: &Graph,
    last_step: impl Fn(&CharSet, StateId) -> Option<T>,
) -> Vec<Option<T>> {
    let own = |state: usize| {
        let finishing = dfa.states[state].edges.iter().filter(|(_, to)| is_final(dfa, *to));
        let values = finishing.map(|(set, to)| last_step(set, *to));
        values.map(|it| it.map_or(Common::Nothing, Common::Only)).fold(Common::Unknown, Common::and)
    };
    let mut values: Vec<_> = (0..dfa.states.len()).map(own).collect();
    let (before, mut changed) = (graph.reversed(), Vec::from_iter(0..values.len()));
    while let Some(state) = changed.pop() {
        for &from in &before.0[state] {
            let value = values[from].and(values[state]);
            changed.extend((std::mem::replace(&mut values[from], value) != value).then_some(from));
        }
    }
    values.into_iter().map(Common::only).collect()
}

fn is_final(dfa: &Dfa, state: StateId) -> bool {
    dfa.states[state.0].accept.is_some()
}

fn table(grammar: &Grammar, dfa: &Dfa) -> Vec<Unfinished> {
    let mut graph = dfa.graph();
    graph.0.iter_mut().for_each(|targets| targets.retain(|&to| !is_final(dfa, StateId(to))));
    let classes = common(dfa, &graph, |_, to| {
        let token = dfa.states[to.0].accept?.token;
        matches!(grammar[token].definition, Definition::Class(_, Members::Described))
            .then_some(token)
    });
    let closers = common(dfa, &graph, |set, to| {
        let is_sign = |c: &char| !c.is_alphanumeric() && !c.is_whitespace();
        let is_single = set.chars().nth(1).is_none() && dfa.states[to.0].accept?.end == End::Here;
        set.chars().next().filter(is_sign).filter(|_| is_single)
    });
    let reached = graph.reachable([StateId::START.0]);
    let in_class = (1..classes.len()).filter(|&state| reached[state] && classes[state].is_some());
    let is_useful = graph.reversed().reachable(in_class);
    let kept: Vec<_> = (0..reached.len()).filter(|&at| reached[at] && is_useful[at]).collect();
    let numbers: HashMap<_, _> = kept.iter().zip(0..).map(|(&at, n)| (StateId(at), n)).collect();
    let row = |&state: &usize| {
        let class = classes[state].filter(|_| state != StateId::START.0);
        let closer = class.and(closers[state]);
        let mut edges = Vec::new();
        for (set, to) in &dfa.states[state].edges {
            // Only the search for a closer ever comes to a final state.
            let next = numbers.get(to).copied();
            if next.is_some() || closer.is_some() {
                let values = set.scalar_values();
                edges.extend(values.ranges().iter().filter_map(|range| {
                    Some((char::from_u32(range.first)?, char::from_u32(range.last)?, next))
                }));
            }
        }
        let class = class.map(|token| (Kind(token.0), bare_name(&grammar[token]).into()));
        Unfinished { edges: edges.into(), class, closer }
    };
    kept.iter().map(row).collect()
}

fn bare_name(token: &Token) -> String {
    let name = token.description();
    let bare = ["a ", "an ", "the "].iter().find_map(|article| name.strip_prefix(article));
    bare.unwrap_or(&name).into()
}
