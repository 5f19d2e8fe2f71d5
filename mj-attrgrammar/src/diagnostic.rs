//! Errors and warnings as values.

use std::fmt;
use std::ops::Range;

use cocors_kit::printable;

use crate::MAX_ERRORS;
use crate::span::Span;

// A damaged declaration can explain these two messages.
pub(crate) const NO_MAIN: &str = "the program has no method `main`";
pub(crate) const UNDECLARED: &str = "is not declared";

/// Whether a [`Diagnostic`] stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// There is no object file.
    Error,
    /// There is an object file, but the course's VM may not run it.
    Warning,
}

/// One mistake in a program. Spans are byte ranges, which [`Lines`](crate::Lines) can locate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong, in one line that can stand alone.
    pub message: String,
    /// The offending text.
    pub span: Range<usize>,
    /// Other places that explain the mistake, such as an earlier declaration.
    pub related: Vec<(Range<usize>, String)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(at: impl Into<Span>, message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            span: at.into().into(),
            related: Vec::new(),
            help: None,
        }
    }

    pub(crate) fn warning(at: impl Into<Span>, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(at, message) }
    }

    /// Points to another place, if there is one: a predeclared name has an empty span.
    pub(crate) fn related(mut self, at: Span, text: impl Into<String>) -> Self {
        if at.start < at.end {
            self.related.push((at.into(), text.into()));
        }
        self
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }
}

/// Why a program was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejected {
    /// At least one error, and any warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Rejected {
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        if let Some(first_unsaid) = diagnostics.get(MAX_ERRORS) {
            let message = format!("too many errors: only the first {MAX_ERRORS} are shown");
            diagnostics[MAX_ERRORS] = Diagnostic::error(first_unsaid.span.clone(), message);
            diagnostics.truncate(MAX_ERRORS + 1);
        }
        Rejected { diagnostics }
    }
}

impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let messages: Vec<_> = self.diagnostics.iter().map(|d| d.message.as_str()).collect();
        f.write_str(&messages.join("\n"))
    }
}

impl std::error::Error for Rejected {}

/// Source text in backquotes, cut short and with control characters escaped.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}...`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}
