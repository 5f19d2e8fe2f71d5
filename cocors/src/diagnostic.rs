//! A grammar's text, and what cocors has to say about it.
//!
//! These wrap the kit's types, so that a build script needs to know only this crate.

use std::ops::Range;

use cocors_kit::{self as kit, Severity};

/// A grammar's text, with the file name that messages show for it.
#[derive(Debug, Clone)]
pub struct Source(pub(crate) kit::Source);

impl Source {
    /// Decodes a grammar from UTF-8, UTF-16 or Windows-1252. Every line end becomes LF.
    ///
    /// ```
    /// let source = cocors::Source::new("G.atg", b"\xEF\xBB\xBFCOMPILER G\r\n");
    /// assert_eq!(source.text(), "COMPILER G\n");
    /// ```
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        Self(kit::Source::new(name, bytes))
    }

    /// The name given to [`Source::new`].
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The decoded text, which the spans of diagnostics index.
    pub fn text(&self) -> &str {
        self.0.text()
    }
}

/// A fault in a grammar, or a remark on it.
///
/// ```
/// let text = "COMPILER G PRODUCTIONS\nG = A. A = 'a'. A = 'b'. END G.";
/// let twice = &cocors::check(&cocors::Source::new("G.atg", text))[0];
/// assert_eq!((twice.line(), twice.column()), (2, 17));
/// assert_eq!(twice.help(), Some("join the two right sides with `|`"));
/// assert_eq!(twice.related().collect::<Vec<_>>(), [(30..31, "first declared here")]);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) inner: kit::Diagnostic,
    line: usize,
    column: usize,
}

pub(crate) fn located(diagnostics: Vec<kit::Diagnostic>, source: &Source) -> Vec<Diagnostic> {
    let locate = |inner: kit::Diagnostic| {
        let at = inner.place.span.start;
        Diagnostic { inner, line: source.0.line(at), column: source.0.column(at) }
    };
    diagnostics.into_iter().map(locate).collect()
}

impl Diagnostic {
    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.inner.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// Where it is, as bytes of [`Source::text`].
    pub fn span(&self) -> Range<usize> {
        self.inner.span()
    }

    /// The line in which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column at which it starts, in characters and counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.inner.help.as_deref()
    }

    /// Facts that explain it, such as an input that runs into a conflict.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.inner.notes.iter().map(String::as_str)
    }

    /// Other places that explain it, each with a few words.
    pub fn related(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.inner.related.iter().map(|label| (label.span.range(), label.text.as_str()))
    }

    /// One line, `FILE:LINE:COL: error: text`, that includes the notes and the advice.
    pub fn to_line(&self, source: &Source) -> String {
        self.inner.to_line(&source.0)
    }
}
