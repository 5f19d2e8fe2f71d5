//! The text of an input file.

use std::sync::OnceLock;

use crate::{Diagnostic, LineIndex, Span, decode, guesses, printable};

/// A text, with the file name that messages show for it.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    text: String,
    /// The offsets of the characters whose encoding was guessed, in rising order.
    guesses: Vec<usize>,
    /// Made for the first message, so that a faultless input does not pay for it.
    lines: OnceLock<LineIndex>,
}

impl Source {
    /// Decodes a file from UTF-8, UTF-16 or Windows-1252. Every line end becomes LF.
    ///
    /// ```
    /// let source = cocors_kit::Source::new("G.atg", b"\xEF\xBB\xBFCOMPILER G\r\n");
    /// assert_eq!(source.text(), "COMPILER G\n");
    /// ```
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        let mut source = Self::decoded(name, bytes);
        let mut dropped = source.text.match_indices("\r\n").peekable();
        let mut shift = 0;
        for guess in &mut source.guesses {
            while dropped.next_if(|&(at, _)| at < *guess).is_some() {
                shift += 1;
            }
            *guess -= shift;
        }
        source.text = source.text.replace("\r\n", "\n");
        source
    }

    /// Decodes a file exactly as a generated scanner's `decode` does, which keeps CR LF.
    pub fn decoded(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        let text = decode(bytes.as_ref()).into_owned();
        Self { guesses: guesses::find(bytes.as_ref(), &text), ..Self::verbatim(name.into(), text) }
    }

    /// Takes a text as it is.
    pub fn verbatim(name: String, text: String) -> Self {
        Self { name, text, guesses: Vec::new(), lines: OnceLock::new() }
    }

    /// The name given to [`Source::new`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, which the spans of diagnostics index.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name without its folders.
    pub fn file_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The place of `part`, which must be a slice of this text.
    pub fn span_of(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        Span { start, end: start + part.len() }
    }

    /// The text at a place.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.lines().line(offset)
    }

    /// The column of a byte offset, in characters and counted from 1.
    pub fn column(&self, offset: usize) -> usize {
        self.lines().column(&self.text, offset)
    }

    /// The line around a byte offset, without its line end.
    pub fn line_span(&self, offset: usize) -> Span {
        self.lines().span(&self.text, self.line(offset))
    }

    /// `FILE:LINE:COL`, safe to print.
    pub fn position(&self, offset: usize) -> String {
        format!("{}:{}:{}", printable(&self.name), self.line(offset), self.column(offset))
    }

    /// Whether `span` holds a character that was not UTF-8 in the file, and so is a guess.
    pub fn guessed(&self, span: impl Into<Span>) -> bool {
        self.first_guess(span.into()).is_some()
    }

    /// A warning at the first guessed character in `span`, if there is one.
    pub fn guess_warning(&self, span: impl Into<Span>) -> Option<Diagnostic> {
        let at = self.first_guess(span.into())?;
        let guess = self.text[at..].chars().next()?;
        let message = match guess {
            char::REPLACEMENT_CHARACTER => "this byte is not UTF-8, so it is read as U+FFFD".into(),
            _ => format!("this byte is not UTF-8, so it is read as Windows-1252: `{guess}`"),
        };
        let warning = Diagnostic::warning(at..at + guess.len_utf8(), message);
        Some(warning.help("check the character, and save the file as UTF-8"))
    }

    fn first_guess(&self, span: Span) -> Option<usize> {
        let index = self.guesses.partition_point(|&at| at < span.start);
        self.guesses.get(index).copied().filter(|&at| at < span.end)
    }
}
