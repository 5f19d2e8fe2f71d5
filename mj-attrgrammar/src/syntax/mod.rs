//! One message for each mistake.
//!
//! After a syntax error the parser goes on at the next `SYNC` point, and its actions see some
//! nonsense on the way. So each syntax error marks the statement or declaration around it as
//! damaged, and the other messages that the damage can explain are dropped.

mod braces;
mod unsupported;
mod wording;

use std::collections::HashSet;
use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::parser::{Error, ErrorKind};
use crate::scanner::{Kind, Token};
use crate::sema::Sema;
use crate::span::{Lines, Span};
use crate::tokens;

/// The source as tokens, of which the last is `Eof`.
struct Text<'src> {
    source: &'src str,
    tokens: Vec<Token<'src>>,
    lines: Lines<'src>,
}

/// A syntax error, in terms of indexes into [`Text::tokens`].
struct Slip<'a> {
    /// The token that does not fit.
    at: usize,
    /// The first token of its statement or declaration.
    start: usize,
    expected: &'a [Kind],
    in_body: bool,
}

/// What the syntax errors so far can explain.
#[derive(Default)]
struct Damage<'src> {
    /// Ranges of bytes in which nothing else is reported.
    regions: Vec<Range<usize>>,
    /// Names in damaged declarations: they may be undeclared now, or have the wrong type.
    names: HashSet<&'src str>,
    /// The rest of each damaged method, where an `else` or a `break` may have lost its statement.
    tails: Vec<Range<usize>>,
}

/// The syntax errors in MicroJava's own words, and those `semantic` ones that stand on their own.
pub fn merge(
    source: &str,
    errors: &[Error],
    mut semantic: Vec<Diagnostic>,
    sema: &Sema<'_>,
) -> Vec<Diagnostic> {
    let (text, bodies) = (Text::new(source), &sema.bodies);
    let places = errors.iter().map(|error| Diagnostic::error(error.span.clone(), ""));
    let all: Vec<_> = places.chain(semantic.clone()).collect();
    let mut imbalance = braces::Imbalance::of(&text);
    let mut damage = Damage::default();
    let mut reported = Vec::new();
    for error in errors {
        let offset = error.span.start;
        let at = text.token_at(offset);
        let ErrorKind::Syntax { expected, .. } = &error.kind else {
            // One of the parser's limits. It has read no further.
            if reported.is_empty() || damage.regions.last().is_some_and(|r| r.end <= offset) {
                reported.push(Diagnostic::error(error.span.clone(), &error.message));
            }
            damage.regions.push(text.line_start(at.saturating_sub(1))..usize::MAX);
            break;
        };
        if damage.covers(offset, text.tokens[at]) {
            continue;
        }
        let body = bodies.get(bodies.partition_point(|body| body.span.end < offset));
        let body = body.map(|body| body.span).filter(|body| body.start < offset);
        let slip = Slip { at, start: text.construct_start(at), expected, in_body: body.is_some() };
        let mut diagnostic = wording::describe(&text, &slip);
        damage.add(&text, &slip, body);
        if imbalance.derails(&text, &slip) {
            diagnostic = imbalance.explain(&text, diagnostic);
            damage.regions.push(offset..usize::MAX);
        }
        reported.push(diagnostic);
    }
    semantic.retain(|diagnostic| !damage.explains(&text, diagnostic));
    reported.append(&mut semantic);
    if let Some((start, feature)) = unsupported::first(&text, &sema.tab, &all) {
        reported.retain(|earlier| earlier.span.start < start);
        reported.push(feature);
    }
    reported
}

impl<'src> Damage<'src> {
    fn add(&mut self, text: &Text<'src>, slip: &Slip<'_>, body: Option<Span>) {
        let (first, found) = (text.tokens[slip.start], text.tokens[slip.at]);
        // A method's header runs on into its locals if it lacks its `)`.
        let is_open_header = !slip.in_body && text.has_parenthesis(slip.start..slip.at);
        let line_before = text.line_start(slip.at.saturating_sub(1));
        let start = if is_open_header { first.pos } else { first.pos.max(line_before) };
        if text.lacks_semicolon(slip) {
            // The parser has read on as if it were there, so nothing is lost.
            return self.regions.push(start..found.pos);
        }
        let last = text.construct_end(slip.at);
        self.regions.push(start..text.tokens[last].span().end + 1);
        self.tails.extend(body.map(|body| found.pos..body.end));
        if !slip.in_body || text.starts_declaration(slip.start) {
            // `int` and `char` are left out, unless as in `x int y;` one is declared by accident.
            let is_suspect = |&i: &usize| match text.tokens[i].val {
                "int" | "char" => i > slip.start && text.kind(i - 1) == Kind::Ident,
                _ => text.kind(i) == Kind::Ident,
            };
            self.names.extend((slip.start..=last).filter(is_suspect).map(|i| text.tokens[i].val));
        }
    }

    fn covers(&self, offset: usize, token: Token<'_>) -> bool {
        let within = |ranges: &[Range<usize>]| ranges.iter().any(|range| range.contains(&offset));
        within(&self.regions)
            || matches!(token.kind, Kind::Else | Kind::Break) && within(&self.tails)
    }

    fn explains(&self, text: &Text<'_>, diagnostic: &Diagnostic) -> bool {
        /// How many tokens to each side of a message can have a part in it.
        const REACH: usize = 40;
        let Range { start, end } = diagnostic.span;
        let at = text.token_at(start);
        let before = text.tokens[..at].iter().rev().take(REACH).take_while(|t| !ends_construct(t));
        let after = text.tokens[at..].iter().take(REACH).take_while(|t| !ends_construct(t));
        self.covers(start, text.tokens[at])
            || self.covers(end.saturating_sub(1), text.tokens[at])
            || self.regions.first().is_some_and(|first| first.start < start)
                && before.chain(after).any(|token| self.names.contains(token.val))
    }
}

fn ends_construct(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::Semicolon | Kind::LBrace | Kind::RBrace | Kind::Eof)
}

impl<'src> Text<'src> {
    fn new(source: &'src str) -> Self {
        let eof = Token { kind: Kind::Eof, val: "", pos: source.len() };
        let tokens = tokens::scan(source).chain([eof]).collect();
        Text { source, tokens, lines: Lines::new(source) }
    }

    fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.pos < offset).min(self.tokens.len() - 1)
    }

    fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::Eof, |token| token.kind)
    }

    fn is_name(&self, index: usize) -> bool {
        self.kind(index) == Kind::Ident
    }

    /// The `)` or `]` for the `(` or `[` at `open`, if it is in the same construct.
    fn closer(&self, open: usize) -> Option<usize> {
        const LONGEST: usize = 1000;
        let mut depth = 0;
        let mut rest = self.tokens[open..].iter().take(LONGEST).take_while(|t| !ends_construct(t));
        let length = rest.position(|token| {
            depth += i32::from(matches!(token.kind, Kind::LParen | Kind::LBracket));
            depth -= i32::from(matches!(token.kind, Kind::RParen | Kind::RBracket));
            depth == 0
        });
        Some(open + length?)
    }

    fn line(&self, index: usize) -> usize {
        self.lines.line(self.tokens[index].pos)
    }

    fn line_start(&self, index: usize) -> usize {
        self.lines.range(self.line(index)).start
    }

    fn construct_start(&self, index: usize) -> usize {
        let after_header = index.min(2);
        self.tokens[..index].iter().rposition(ends_construct).map_or(after_header, |end| end + 1)
    }

    /// The first `;` or brace from `index` on that nothing follows on the line of `index`. The
    /// whole line goes with a mistake, as a `for (;;)` is one mistake and not three.
    fn construct_end(&self, index: usize) -> usize {
        let (eof, line_end) = (self.tokens.len() - 1, self.lines.range(self.line(index)).end);
        let ends =
            |&i: &usize| ends_construct(&self.tokens[i]) && self.tokens[i + 1].pos >= line_end;
        (index..eof).find(ends).unwrap_or(eof)
    }

    fn has_parenthesis(&self, indexes: Range<usize>) -> bool {
        self.tokens[indexes].iter().any(|token| token.kind == Kind::LParen)
    }

    /// Whether a line lacks only its final `;`.
    fn lacks_semicolon(&self, slip: &Slip<'_>) -> bool {
        slip.expected.last() == Some(&Kind::Semicolon)
            && slip.at > 0
            && self.line(slip.at - 1) < self.line(slip.at)
            && self.kind(slip.at) != Kind::Invalid
    }

    /// The name after a type that starts at `index`, as in `int x` and `int[] x`.
    fn declared_name(&self, index: usize) -> Option<usize> {
        let has_brackets =
            self.kind(index + 1) == Kind::LBracket && self.kind(index + 2) == Kind::RBracket;
        let name = index + if has_brackets { 3 } else { 1 };
        (matches!(self.kind(index), Kind::Ident | Kind::Void) && self.kind(name) == Kind::Ident)
            .then_some(name)
    }

    fn starts_declaration(&self, index: usize) -> bool {
        self.kind(index) == Kind::Final
            || self.declared_name(index).is_some_and(|name| {
                let next = self.kind(name + 1);
                matches!(next, Kind::Semicolon | Kind::Comma | Kind::Eq | Kind::LBracket)
            })
    }

    fn starts_method(&self, index: usize) -> bool {
        self.declared_name(index).is_some_and(|name| self.kind(name + 1) == Kind::LParen)
    }
}
