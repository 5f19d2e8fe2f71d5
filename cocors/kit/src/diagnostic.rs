//! What a compiler has to say about its input.

use std::fmt;
use std::ops::Range;

use crate::wording::printable_lines;
use crate::{Source, Span};

/// How much a [`Diagnostic`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result.
    Error,
    /// The result may not be what the input seems to say.
    Warning,
    /// Nothing is wrong.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// A fault in a [`Source`], or a remark on it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// Where it is.
    pub place: Label,
    /// Other places that explain it.
    pub related: Vec<Label>,
    /// Facts that explain it.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// An edit that mends it, for an editor to offer.
    pub fix: Option<Fix>,
}

/// A place, and the words that an excerpt shows beside it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The words, which may be none.
    pub text: String,
}

/// An edit of the source text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    /// What goes. It is empty for an insertion.
    pub span: Span,
    /// What takes its place.
    pub replacement: String,
}

impl Diagnostic {
    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is, as bytes of [`Source::text`].
    pub fn span(&self) -> Range<usize> {
        self.place.span.range()
    }

    /// One line, `FILE:LINE:COL: error: text`, that includes the notes and the advice.
    pub fn to_line(&self, source: &Source) -> String {
        let mut line = self.headline(source);
        for remark in self.notes.iter().chain(&self.help) {
            line += "; ";
            line += &printable_lines(remark);
        }
        line.replace('\n', " ")
    }

    /// `FILE:LINE:COL: error: text`, without the notes and the advice.
    pub fn headline(&self, source: &Source) -> String {
        let position = source.position(self.place.span.start);
        format!("{position}: {}: {}", self.severity, printable_lines(&self.message))
    }

    /// A diagnostic with nothing but a place and a message.
    pub fn new(severity: Severity, span: impl Into<Span>, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            place: Label { span: span.into(), text: String::new() },
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fix: None,
        }
    }

    /// An error.
    pub fn error(span: impl Into<Span>, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message)
    }

    /// A warning.
    pub fn warning(span: impl Into<Span>, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message)
    }

    /// Sets the words beside the place.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.place.text = text.into();
        self
    }

    /// Adds a place that explains this one.
    pub fn related(mut self, span: impl Into<Span>, text: impl Into<String>) -> Self {
        self.related.push(Label { span: span.into(), text: text.into() });
        self
    }

    /// Adds a fact.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Sets the advice.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    /// Sets the edit that mends the fault.
    pub fn fix(mut self, span: impl Into<Span>, replacement: impl Into<String>) -> Self {
        self.fix = Some(Fix { span: span.into(), replacement: replacement.into() });
        self
    }
}

/// The diagnostics of one run, capped so that no input can flood the user.
#[derive(Debug, Default)]
pub struct Report {
    kept: Vec<Diagnostic>,
    counts: [usize; 3],
}

impl Report {
    /// How many diagnostics of one severity are kept.
    pub const LIMIT: usize = 200;

    /// Counts the diagnostic, and keeps it if there is room.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        let count = &mut self.counts[diagnostic.severity as usize];
        *count += 1;
        if *count <= Self::LIMIT {
            self.kept.push(diagnostic);
        }
    }

    /// Whether more of this severity would go unseen, so that costly ones need not be made.
    pub fn is_full(&self, severity: Severity) -> bool {
        self.counts[severity as usize] > Self::LIMIT
    }

    /// Whether any of this severity was added.
    pub fn has(&self, severity: Severity) -> bool {
        self.counts[severity as usize] > 0
    }

    /// The diagnostics in the order of the text.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.kept.sort_by_key(|diagnostic| diagnostic.place.span.start);
        for severity in [Severity::Error, Severity::Warning] {
            if let (true, Some(last)) = (self.is_full(severity), self.kept.last()) {
                let message = format!("only {} {severity}s are shown", Self::LIMIT);
                self.kept.push(Diagnostic::new(Severity::Note, last.place.span, message));
            }
        }
        self.kept
    }
}
