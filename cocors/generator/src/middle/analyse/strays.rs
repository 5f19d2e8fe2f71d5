//! Finds tokens that the scanner never gives where a production wants them.
//!
//! What it can give depends on the token before. After `quote = '"' @push(Text).` only a token of
//! `Text` can come, and an `@indent` comes only after a `@line_end`. So this works out, for each
//! place in the productions, which tokens can have been read last.

use std::collections::{HashMap, HashSet};

use cocors_kit::{Diagnostic, Report, Severity, Span};

use super::sets::Sets;
use crate::middle::automaton::{Automaton, predecessors};
use crate::middle::grammar::{
    Definition, Grammar, LayoutToken, ModeId, Node, NodeKind, ProductionId, Switch, Token, TokenId,
    visit,
};
use crate::middle::token_set::TokenSet;
use crate::wording::listed;

pub fn check(grammar: &Grammar, sets: &Sets, automaton: Option<&Automaton>, report: &mut Report) {
    /// A grammar that needs more is left unchecked.
    const MAX_ROUNDS: usize = 64;
    // After an error, a condition may lack some of its tokens.
    let automaton = automaton.filter(|_| !report.has(Severity::Error));
    let is_choosy =
        |it: &Token| !it.conditions.is_empty() || matches!(it.definition, Definition::Layout(_));
    let choosy = grammar.token_ids().filter(|&token| is_choosy(&grammar[token]));
    let needs: HashMap<_, _> = choosy
        .filter_map(|token| Some((token, predecessors(token, grammar, &automaton?.keywords))))
        .collect();
    // A pragma can stand anywhere, and a hand-written scanner can do anything.
    let pragmas = &grammar.tokens[grammar.invalid.0..];
    if grammar.modes.len() == 1 && needs.is_empty()
        || pragmas.iter().any(|pragma| !pragma.switches.is_empty())
        || grammar.needs_hand_written_scanner()
    {
        return;
    }
    let starts = grammar.entries().map(|entry| (Point::Start(entry), TokenSet::of(TokenId::EOF)));
    let (lasts, (changed, strays, found)) = (starts.collect(), Default::default());
    let mut flow = Flow { grammar, sets, needs, lasts, changed, strays, found };
    let mut order: Vec<_> = grammar.production_ids().collect();
    for _ in 0..MAX_ROUNDS {
        (flow.changed, flow.strays) = (false, Vec::new());
        for &id in &order {
            let start = flow.arrive(Point::Start(id), &TokenSet::default());
            let end = flow.past(&grammar[id].body, start);
            flow.arrive(Point::End(id), &end);
        }
        if !flow.changed {
            return flow.warn(report);
        }
        // Callees mostly come later. What they start after goes down, and what they end with goes up.
        order.reverse();
    }
}

/// Where ways meet, so that a later round can learn from an earlier one.
#[derive(PartialEq, Eq, Hash)]
enum Point {
    Start(ProductionId),
    End(ProductionId),
    Loop(Span),
}

/// Among the tokens read last, `EOF` stands for the start of the input. No way leads to a place
/// that has none.
struct Flow<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    /// For a token that cannot follow every other, those that it can.
    needs: HashMap<TokenId, TokenSet>,
    lasts: HashMap<Point, TokenSet>,
    changed: bool,
    strays: Vec<Stray>,
    /// The tokens that are no strays in some place.
    found: TokenSet,
}

struct Stray {
    span: Span,
    token: TokenId,
    reason: Reason,
}

enum Reason {
    InMode(ModeId),
    After(TokenSet),
}

impl Flow<'_> {
    /// Adds one way to `point`, and gives what all of them can have read last.
    fn arrive(&mut self, point: Point, last: &TokenSet) -> TokenSet {
        let known = self.lasts.entry(point).or_default();
        self.changed |= !last.is_subset(known);
        known.add(last);
        known.clone()
    }

    fn past(&mut self, nodes: &[Node], last: TokenSet) -> TokenSet {
        nodes.iter().fold(last, |last, node| match &node.kind {
            _ if last.is_empty() => last,
            NodeKind::Token(TokenId::EOF) => last,
            &(NodeKind::Token(token) | NodeKind::Weak(token)) => {
                let Some(reason) = self.reason_against(token, last) else {
                    self.found.insert(token);
                    return self.sets.readings(token);
                };
                self.strays.push(Stray { span: node.span, token, reason });
                TokenSet::default()
            }
            NodeKind::Any(_) | NodeKind::Undefined => self.grammar.any_token(),
            NodeKind::Call(call) => {
                self.arrive(Point::Start(call.production), &last);
                self.arrive(Point::End(call.production), &TokenSet::default())
            }
            NodeKind::Choice(branches) => branches.iter().fold(TokenSet::default(), |all, it| {
                all.union(&self.past(&it.nodes, last.clone()))
            }),
            NodeKind::Option(branch) => self.past(&branch.nodes, last.clone()).union(&last),
            NodeKind::Loop(branch) => {
                let start = self.arrive(Point::Loop(node.span), &last);
                let end = self.past(&branch.nodes, start);
                self.arrive(Point::Loop(node.span), &end)
            }
            NodeKind::Sync | NodeKind::Action(_) | NodeKind::Resolver(_) => last,
        })
    }

    fn reason_against(&self, token: TokenId, last: TokenSet) -> Option<Reason> {
        let mode_after = |token: TokenId| match self.grammar[token].switches.last() {
            None => Some(self.grammar[token].mode),
            Some(&Switch::Push(next)) => Some(next),
            Some(Switch::Pop) => None,
        };
        let mode = last.iter().map(mode_after).reduce(|a, b| a.filter(|_| a == b)).flatten();
        match (mode, self.needs.get(&token)) {
            (Some(mode), _) if mode != self.grammar[token].mode => Some(Reason::InMode(mode)),
            (_, Some(needed)) if !needed.overlaps(&last) => Some(Reason::After(last)),
            _ => None,
        }
    }

    fn warn(&self, report: &mut Report) {
        // Definitions often allow for what never comes, as `{ newline | Statement }` does for blank lines.
        let mut optional = HashSet::new();
        for production in &self.grammar.productions {
            visit(&production.body, &mut |node| {
                optional.extend(
                    node.branches()
                        .iter()
                        .flat_map(|it| self.sets.leading(&it.nodes))
                        .map(|it| it.span),
                );
            });
        }
        for stray in &self.strays {
            match &stray.reason {
                &Reason::InMode(mode) => report.add(stray.in_mode(mode, self.grammar)),
                Reason::After(_)
                    if optional.contains(&stray.span) && self.found.contains(stray.token) => {}
                Reason::After(last) => report.add(stray.after(last, self.grammar)),
            }
        }
    }
}

impl Stray {
    fn after(&self, last: &TokenSet, grammar: &Grammar) -> Diagnostic {
        let name = |token: TokenId| match token {
            TokenId::EOF => "the start of the input".into(),
            _ => grammar[token].spelling(),
        };
        let names: Vec<_> = last.iter().map(name).collect();
        let help = match grammar[self.token].definition {
            Definition::Layout(LayoutToken::LineEnd) => {
                "a `@line_end` follows a token that has a text, meets its `@after` and `@not_after`, and opens no bracket of its `@outside`"
            }
            Definition::Layout(_) => {
                "blocks open and close after a line has ended, so put the `@line_end` token before it"
            }
            _ => "the token before it must meet all of its `@after` and `@not_after`",
        };
        Diagnostic::warning(
            self.span,
            format!("the token `{}` is never found here", name(self.token)),
        )
        .label(format!("it would come after {}", listed(&names, "or")))
        .help(help)
    }

    fn in_mode(&self, scanner: ModeId, grammar: &Grammar) -> Diagnostic {
        let (token, mode) = (&grammar[self.token], &grammar.modes[scanner.0].name);
        let (name, own) = (token.spelling(), &grammar.modes[token.mode.0].name);
        let message = format!("the token `{name}` is never found here, in the mode `{mode}`");
        let warning = Diagnostic::warning(self.span, message).label(format!("a token of `{own}`"));
        let is_twin = |other: &&Token| match (&token.definition, &other.definition) {
            (Definition::Literal(a), Definition::Literal(b)) => other.mode == scanner && a == b,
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
