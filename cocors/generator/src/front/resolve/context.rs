//! What every part of the resolver needs.

use cocors_kit::{Diagnostic, Report, Severity, Source, Span, closest};

use crate::front::host::Host;
use crate::front::syntax::Literal;

pub struct Context<'a, 'r> {
    pub source: &'a Source,
    pub host: &'r mut Host<'a>,
    pub report: &'r mut Report,
}

impl Context<'_, '_> {
    pub fn error(&mut self, at: &str, message: impl Into<String>, help: impl Into<String>) {
        self.report.add(Diagnostic::error(self.source.span_of(at), message).help(help));
    }

    pub fn declared_twice(&mut self, name: &str, first: Span, message: String, help: &str) {
        let error = Diagnostic::error(self.source.span_of(name), message);
        self.report.add(error.related(first, "first declared here").help(help));
    }

    /// The text of an `@as`.
    pub fn alias(&mut self, literal: &Literal) -> Option<String> {
        let is_name = |text: &String| !text.trim().is_empty() && !text.contains(char::is_control);
        let alias = literal.to_text().filter(is_name);
        if alias.is_none() {
            let help = r#"give words that read well after "expected", as in `@as("a name")`"#;
            self.error(literal.text, "this name cannot be shown in a message", help);
        }
        alias
    }

    /// Reports a name that is none of the `known` ones, and offers the closest in its place.
    pub fn unknown<'n>(
        &mut self,
        name: &str,
        known: impl Iterator<Item = &'n str>,
        message: String,
        fallback: &str,
    ) {
        let span = self.source.span_of(name);
        let error = Diagnostic::error(span, message);
        let worth_searching = !self.report.is_full(Severity::Error);
        self.report.add(match worth_searching.then(|| closest(name, known)).flatten() {
            Some(meant) => error.help(format!("did you mean `{meant}`?")).fix(span, meant),
            None => error.help(fallback),
        });
    }
}
