//! Places in the source text.

use std::ops::Range;

use cocors_kit::LineIndex;
pub use cocors_kit::Span;

use crate::scanner::Token;

impl From<Token<'_>> for Span {
    fn from(token: Token<'_>) -> Span {
        token.span().into()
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
    index: LineIndex,
}

impl<'src> Lines<'src> {
    /// Finds where each line of `source` starts.
    pub fn new(source: &'src str) -> Self {
        Lines { source, index: LineIndex::new(source) }
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.index.line(offset)
    }

    /// The column of a byte offset, counted in characters from 1.
    pub fn column(&self, offset: usize) -> usize {
        self.index.column(self.source, offset)
    }

    /// The bytes of a line, without its line end.
    ///
    /// # Panics
    /// If the source has no such line.
    pub fn range(&self, line: usize) -> Range<usize> {
        self.index.span(self.source, line).range()
    }
}
