//! Places in the source text.

use std::ops::Range;

use crate::scanner::Token;

/// A range of bytes. Unlike `Range` it is `Copy`, and so are the operands that carry one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// The smallest span that holds both.
    pub fn to(self, other: impl Into<Span>) -> Span {
        let other = other.into();
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

impl From<Token<'_>> for Span {
    fn from(token: Token<'_>) -> Span {
        token.span().into()
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span { start: range.start, end: range.end }
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Range<usize> {
        span.start..span.end
    }
}

/// Turns the byte offsets of diagnostics into lines and columns.
///
/// ```
/// let lines = mj_attrgrammar::Lines::new("one\r\ntwo");
/// assert_eq!((lines.line(6), lines.column(6)), (2, 2));
/// assert_eq!(lines.range(1), 0..3);
/// ```
#[derive(Clone, Debug)]
pub struct Lines<'src> {
    source: &'src str,
    starts: Vec<usize>,
}

impl<'src> Lines<'src> {
    /// Finds where each line of `source` starts.
    pub fn new(source: &'src str) -> Self {
        let later = source.match_indices('\n').map(|(at, _)| at + 1);
        Lines { source, starts: std::iter::once(0).chain(later).collect() }
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The column of a byte offset, counted in characters from 1.
    pub fn column(&self, offset: usize) -> usize {
        let start = self.starts[self.line(offset) - 1];
        self.source.get(start..offset).map_or(0, |before| before.chars().count()) + 1
    }

    /// The bytes of a line, without its line end.
    ///
    /// # Panics
    /// If the source has no such line.
    pub fn range(&self, line: usize) -> Range<usize> {
        let start = self.starts[line - 1];
        let end = self.starts.get(line).map_or(self.source.len(), |next| next - 1);
        start..end - usize::from(self.source[start..end].ends_with('\r'))
    }
}
