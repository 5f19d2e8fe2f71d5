//! Checks the use that the productions make of soft keywords, layout tokens and those of modes.
//!
//! A token leaves the scanner in a known mode unless it has `@pop`. So after
//! `quote = '"' @push(Text).` only a token of `Text` can come, whatever the production says.

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Report, Span};

use super::sets::Sets;
use crate::middle::grammar::{
    Definition, Grammar, ModeId, Node, NodeKind, ProductionId, Switch, Token, TokenId,
    visit_with_looks,
};
use crate::middle::token_set::TokenSet;

pub fn unused(grammar: &Grammar, sets: &Sets, report: &mut Report) {
    let mut used = TokenSet::default();
    let mut mention = |node: &Node| {
        if let NodeKind::Token(token) | NodeKind::Weak(token) = node.kind {
            used.insert(token);
        }
    };
    grammar
        .productions
        .iter()
        .for_each(|production| visit_with_looks(&production.body, &mut mention));
    for (keyword, _) in grammar.soft_keywords().filter(|&(keyword, _)| !used.contains(keyword)) {
        let message = format!("the soft keyword {} is never used", grammar[keyword].spelling());
        let warning = Diagnostic::warning(grammar[keyword].span, message);
        report.add(warning.help("use it in a production, or remove it"));
    }
    let is_read = |token| used.contains(token) || sets.any.iter().any(|any| any.contains(token));
    for token in (0..grammar.invalid.0).map(TokenId).filter(|&token| !is_read(token)) {
        let token = &grammar[token];
        if let Definition::Layout(layout) = token.definition {
            let message =
                format!("no production reads the `{}` token `{}`", layout.word(), token.spelling());
            let warning = Diagnostic::warning(token.span, message)
                .label("the scanner gives it all the same, and each one is a syntax error");
            report.add(warning.help("use it in a production, or remove it"));
        }
    }
}

pub fn out_of_mode(grammar: &Grammar, report: &mut Report) {
    /// A grammar that needs more is left unchecked.
    const MAX_ROUNDS: usize = 64;
    // A pragma can stand anywhere, and a hand-written scanner can do anything.
    let pragmas = &grammar.tokens[grammar.invalid.0..];
    if grammar.modes.len() == 1
        || pragmas.iter().any(|pragma| !pragma.switches.is_empty())
        || grammar.needs_hand_written_scanner()
    {
        return;
    }
    let starts = grammar.entries().map(|entry| (Point::Start(entry), State::In(ModeId::MAIN)));
    let mut flow = Flow { grammar, states: starts.collect(), changed: false, strays: Vec::new() };
    for _ in 0..MAX_ROUNDS {
        (flow.changed, flow.strays) = (false, Vec::new());
        for id in grammar.production_ids() {
            let start = flow.arrive(Point::Start(id), State::Unreached);
            let end = flow.past(&grammar[id].body, start);
            flow.arrive(Point::End(id), end);
        }
        if !flow.changed {
            return flow.strays.iter().for_each(|stray| report.add(stray.explain(grammar)));
        }
    }
}

/// A production that is also called in another mode hides this from [`out_of_mode`].
pub fn entries_out_of_mode(grammar: &Grammar, sets: &Sets, report: &mut Report) {
    let pragmas = &grammar.tokens[grammar.invalid.0..];
    let can_come_first = |token: TokenId| {
        let mode = grammar[token].mode;
        mode == ModeId::MAIN || pragmas.iter().any(|it| it.switches.contains(&Switch::Push(mode)))
    };
    for entry in grammar.entries().skip(1).filter(|_| !grammar.needs_hand_written_scanner()) {
        let (first, name) = (&sets.first[entry.0], &grammar[entry].name);
        if let Some(token) = first.iter().next()
            && !first.iter().any(can_come_first)
        {
            let mode = &grammar.modes[grammar[token].mode.0].name;
            let message =
                format!("the entry `{name}` can read no token, as it needs the mode `{mode}`");
            let help = format!(
                "the scanner starts in `main`; put `@entry` before a production that begins with the token for `@push({mode})`"
            );
            report.add(Diagnostic::warning(grammar[entry].span, message).help(help));
        }
    }
}

/// What is known of the scanner's mode at some point of a production.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Unreached,
    In(ModeId),
    Unknown,
}

impl State {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unreached, only) | (only, Self::Unreached) => only,
            _ if self == other => self,
            _ => Self::Unknown,
        }
    }
}

/// Where ways meet, so that a later round can learn from an earlier one.
#[derive(PartialEq, Eq, Hash)]
enum Point {
    Start(ProductionId),
    End(ProductionId),
    Loop(Span),
}

struct Flow<'g> {
    grammar: &'g Grammar,
    states: HashMap<Point, State>,
    changed: bool,
    strays: Vec<Stray>,
}

impl Flow<'_> {
    /// Adds one way to `point`, and gives what holds for all of them.
    fn arrive(&mut self, point: Point, state: State) -> State {
        let known = self.states.entry(point).or_default();
        self.changed |= known.or(state) != *known;
        *known = known.or(state);
        *known
    }

    fn past(&mut self, nodes: &[Node], state: State) -> State {
        nodes.iter().fold(state, |state, node| match &node.kind {
            _ if state == State::Unreached => state,
            NodeKind::Token(TokenId::EOF) => state,
            &(NodeKind::Token(token) | NodeKind::Weak(token)) => {
                let Token { mode: own, switches, .. } = &self.grammar[token];
                match (state, switches.last()) {
                    (State::In(mode), _) if mode != *own => {
                        self.strays.push(Stray { span: node.span, token, mode });
                        State::Unreached
                    }
                    (_, None) => State::In(*own),
                    (_, Some(&Switch::Push(next))) => State::In(next),
                    (_, Some(Switch::Pop)) => State::Unknown,
                }
            }
            NodeKind::Any(_) | NodeKind::Undefined => State::Unknown,
            NodeKind::Call(call) => {
                self.arrive(Point::Start(call.production), state);
                self.arrive(Point::End(call.production), State::Unreached)
            }
            NodeKind::Choice(branches) => (branches.iter())
                .fold(State::Unreached, |any, branch| any.or(self.past(&branch.nodes, state))),
            NodeKind::Option(branch) => state.or(self.past(&branch.nodes, state)),
            NodeKind::Loop(branch) => {
                let start = self.arrive(Point::Loop(node.span), state);
                let end = self.past(&branch.nodes, start);
                self.arrive(Point::Loop(node.span), end)
            }
            NodeKind::Sync | NodeKind::Action(_) | NodeKind::Resolver(_) => state,
        })
    }
}

/// A token that stands where the scanner is in another `mode`.
struct Stray {
    span: Span,
    token: TokenId,
    mode: ModeId,
}

impl Stray {
    fn explain(&self, grammar: &Grammar) -> Diagnostic {
        let (token, mode) = (&grammar[self.token], &grammar.modes[self.mode.0].name);
        let (name, own) = (token.spelling(), &grammar.modes[token.mode.0].name);
        let message = format!("the token `{name}` is never found here, in the mode `{mode}`");
        let warning = Diagnostic::warning(self.span, message).label(format!("a token of `{own}`"));
        let is_twin = |other: &&Token| match (&token.definition, &other.definition) {
            (Definition::Literal(a), Definition::Literal(b)) => other.mode == self.mode && a == b,
            _ => false,
        };
        match grammar.tokens[..grammar.invalid.0].iter().find(is_twin).map(Token::spelling) {
            Some(twin) => warning
                .help(format!("in `{mode}`, that text is the token `{twin}`"))
                .fix(self.span, twin),
            None => warning.help(format!(
                "each mode has only its own tokens: declare one in `{mode}`, or change the mode with `@push` or `@pop`"
            )),
        }
    }
}
