//! The source as tokens, for looking around an error.

use crate::scanner::{Kind, Token};
use crate::span::Lines;
use crate::tokens;

pub struct Text<'src> {
    pub source: &'src str,
    /// The last is `Eof`.
    pub tokens: Vec<Token<'src>>,
    /// The indexes of the tokens that end a construct.
    ends: Vec<usize>,
    lines: Lines<'src>,
}

/// A construct is a statement, a declaration or a header: what lies between two of these tokens.
pub fn ends_construct(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::Semicolon | Kind::LBrace | Kind::RBrace | Kind::Eof)
}

impl<'src> Text<'src> {
    pub fn new(source: &'src str) -> Self {
        let eof = Token { kind: Kind::Eof, val: "", pos: source.len() };
        let tokens: Vec<_> = tokens::scan(source).chain([eof]).collect();
        let ends = (0..tokens.len()).filter(|&index| ends_construct(&tokens[index])).collect();
        Text { source, tokens, ends, lines: Lines::new(source) }
    }

    pub fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.pos < offset).min(self.tokens.len() - 1)
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::Eof, |token| token.kind)
    }

    /// How many more `{` than `}` there are.
    pub fn excess_braces(&self) -> isize {
        super::braces::excess(self.ends.iter().map(|&end| self.kind(end)))
    }

    pub fn is_name(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|&token| tokens::is_name(token))
    }

    /// The `)` or `]` for the `(` or `[` at `open`, if it is in the same construct.
    pub fn closer(&self, open: usize) -> Option<usize> {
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

    pub fn line(&self, index: usize) -> usize {
        self.lines.line(self.tokens[index].pos)
    }

    pub fn line_start(&self, index: usize) -> usize {
        self.lines.range(self.line(index)).start
    }

    pub fn construct_start(&self, index: usize) -> usize {
        let after_header = index.min(2);
        let earlier = &self.ends[..self.ends.partition_point(|&end| end < index)];
        earlier.last().map_or(after_header, |end| end + 1)
    }

    /// The first `;`, brace or `Eof` from `index` on.
    pub fn construct_end(&self, index: usize) -> usize {
        self.ends[self.ends.partition_point(|&end| end < index).min(self.ends.len() - 1)]
    }

    /// The end of the last construct that starts on the line of `index`.
    pub fn end_after_line(&self, index: usize) -> usize {
        let next_line = self.token_at(self.lines.range(self.line(index)).end);
        self.construct_end(index.max(next_line.saturating_sub(1)))
    }

    /// The name after a type that starts at `index`, as in `int x` and `int[] x`.
    pub fn declared_name(&self, index: usize) -> Option<usize> {
        let has_brackets =
            self.kind(index + 1) == Kind::LBracket && self.kind(index + 2) == Kind::RBracket;
        let name = index + if has_brackets { 3 } else { 1 };
        (matches!(self.kind(index), Kind::Ident | Kind::Void) && self.is_name(name)).then_some(name)
    }

    pub fn starts_declaration(&self, index: usize) -> bool {
        self.kind(index) == Kind::Final
            || self.kind(index) == Kind::Const && self.declared_name(index + 1).is_some()
            || self.declared_name(index).is_some_and(|name| {
                let next = self.kind(name + 1);
                matches!(next, Kind::Semicolon | Kind::Comma | Kind::Eq | Kind::LBracket)
            })
    }

    pub fn starts_method(&self, index: usize) -> bool {
        let open = self.declared_name(index).map(|name| name + 1);
        let close =
            open.filter(|&open| self.kind(open) == Kind::LParen).and_then(|open| self.closer(open));
        close.is_some_and(|close| self.kind(close + 1) == Kind::LBrace || self.is_name(close + 1))
    }
}
