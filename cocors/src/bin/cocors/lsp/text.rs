//! The text of an open file, and the client's way to count places in it.

use cocors_kit::{LineIndex, Source, Span};
use lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent};
use serde_json::Value;

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Units {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Units {
    /// The first that the client offers.
    pub fn agreed(offered: &Value) -> Self {
        let known = |name: &Value| {
            [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|u| name == u.name().as_str())
        };
        offered.as_array().into_iter().flatten().find_map(known).unwrap_or_default()
    }

    pub fn name(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn of(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    pub fn count(self, text: &str) -> u32 {
        // The quick test matters where a very long line has many places.
        let units =
            if text.is_ascii() { text.len() } else { text.chars().map(|c| self.of(c)).sum() };
        units as u32
    }
}

/// A lone CR always becomes LF.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnds {
    AllLf,
    KeepCrLf,
}

pub struct Text {
    pub source: Source,
    pub units: Units,
    line_ends: LineEnds,
    lines: LineIndex,
}

impl Text {
    /// Reads line ends, a byte order mark and DOS's end mark as a file's are read, in such a way
    /// that everything keeps its line and column.
    pub fn new(uri: &str, text: &str, units: Units, line_ends: LineEnds) -> Self {
        let stretches: Vec<_> = text.split("\r\n").map(|part| part.replace('\r', "\n")).collect();
        let mut text = stretches.join(if line_ends == LineEnds::AllLf { "\n" } else { "\r\n" });
        if let Some(rest) = text.strip_prefix('\u{FEFF}') {
            text = " ".repeat(units.of('\u{FEFF}')) + rest;
        }
        if let Some(rest) = text.strip_suffix('\x1A') {
            text = format!("{rest} ");
        }
        let lines = LineIndex::new(&text);
        Self { source: Source::verbatim(uri.into(), text), units, line_ends, lines }
    }

    pub fn changed(&self, change: &TextDocumentContentChangeEvent) -> Self {
        let mut text = self.as_str().to_owned();
        let replaced = change.range.map_or(0..text.len(), |range| self.span(range).range());
        text.replace_range(replaced, &change.text);
        Self::new(self.uri(), &text, self.units, self.line_ends)
    }

    /// Exactly as the client has written it.
    pub fn uri(&self) -> &str {
        self.source.name()
    }

    pub fn as_str(&self) -> &str {
        self.source.text()
    }

    /// A place beyond its line or the text is taken for their end.
    pub fn offset(&self, position: Position) -> usize {
        let (text, line) = (self.as_str(), position.line as usize + 1);
        if line > self.lines.line(text.len()) {
            return text.len();
        }
        let line = self.lines.span(text, line);
        let mut column = 0;
        let found = text[line.range()].char_indices().find(|&(_, c)| {
            column += self.units.of(c);
            column > position.character as usize
        });
        found.map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn span(&self, range: Range) -> Span {
        let start = self.offset(range.start);
        Span { start, end: self.offset(range.end).max(start) }
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.line(offset);
        let before = &self.as_str()[self.lines.span(self.as_str(), line).start..offset];
        Position::new(line as u32 - 1, self.units.count(before))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }
}
