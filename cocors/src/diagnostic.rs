//! What cocors has to say about a grammar.

use std::fmt;
use std::ops::Range;

use crate::limits;
use crate::source::{Source, Span};

/// How much a [`Diagnostic`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// No code can be generated.
    Error,
    /// The parser may not do what the grammar seems to say.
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

/// A fault in a grammar, or a remark on it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) place: Label,
    pub(crate) related: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Label {
    pub span: Span,
    pub text: String,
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
            line += remark;
        }
        line.replace('\n', " ")
    }

    pub(crate) fn headline(&self, source: &Source) -> String {
        let at = self.place.span.start;
        let (line, column) = (source.line(at), source.column(at));
        format!("{}:{line}:{column}: {}: {}", source.name(), self.severity, self.message)
    }

    pub(crate) fn new(severity: Severity, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            place: Label { span, text: String::new() },
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
        }
    }

    pub(crate) fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message)
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message)
    }

    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.place.text = text.into();
        self
    }

    pub(crate) fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push(Label { span, text: text.into() });
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }
}

/// The diagnostics of one run, capped so that no grammar can flood the user.
#[derive(Debug, Default)]
pub(crate) struct Report {
    kept: Vec<Diagnostic>,
    counts: [usize; 3],
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        let count = &mut self.counts[diagnostic.severity as usize];
        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            self.kept.push(diagnostic);
        }
    }

    /// Whether more of this severity would go unseen, so that costly ones need not be made.
    pub fn is_full(&self, severity: Severity) -> bool {
        self.counts[severity as usize] > limits::DIAGNOSTICS
    }

    pub fn has(&self, severity: Severity) -> bool {
        self.counts[severity as usize] > 0
    }

    /// The diagnostics in the order of the text.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.kept.sort_by_key(|diagnostic| diagnostic.place.span.start);
        for severity in [Severity::Error, Severity::Warning] {
            if let (true, Some(last)) = (self.is_full(severity), self.kept.last()) {
                let message = format!("only {} {severity}s are shown", limits::DIAGNOSTICS);
                self.kept.push(Diagnostic::new(Severity::Note, last.place.span, message));
            }
        }
        self.kept
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    if name.len() > LONGEST_COMPARED {
        return None;
    }
    let tolerance = (name.len() + 1) / 4 + usize::from(name.len() > 5);
    let name = name.to_lowercase();
    candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// "1 attribute", "2 attributes".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
