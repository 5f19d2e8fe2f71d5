//! The text of a grammar, and places in it.

use std::ops::Range;

use nom::Offset;

use crate::frames::decode::decode;

/// A grammar's text, with the file name that messages show for it.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<usize>,
}

impl Source {
    /// Decodes a grammar from UTF-8, UTF-16 or Windows-1252. Every line end becomes LF.
    ///
    /// ```
    /// let source = cocors::Source::new("G.atg", b"\xEF\xBB\xBFCOMPILER G\r\n");
    /// assert_eq!(source.text(), "COMPILER G\n");
    /// ```
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        Self::verbatim(name.into(), decode(bytes.as_ref()).replace("\r\n", "\n"))
    }

    pub(crate) fn verbatim(name: String, text: String) -> Self {
        let later_lines = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(later_lines).collect();
        Self { name, text, line_starts }
    }

    /// The name given to [`Source::new`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, which the spans of diagnostics index.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name without its folders, so that generated code does not depend on where it is made.
    pub(crate) fn file_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The place of `part`, which must be a slice of this text.
    pub(crate) fn span_of(&self, part: &str) -> Span {
        let start = self.text.as_str().offset(part);
        Span { start, end: start + part.len() }
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The line of a byte offset, counted from 1.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The column of a byte offset, in characters and counted from 1.
    pub(crate) fn column(&self, offset: usize) -> usize {
        self.text[self.line_span(offset).start..offset].chars().count() + 1
    }

    /// The line around a byte offset, without its line end.
    pub(crate) fn line_span(&self, offset: usize) -> Span {
        let line = self.line(offset);
        let end = self.line_starts.get(line).map_or(self.text.len(), |next| next - 1);
        Span { start: self.line_starts[line - 1], end }
    }
}

/// A byte range of a [`Source`]. Unlike `Range`, it is `Copy`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}
