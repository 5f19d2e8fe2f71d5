//! Places and diagnostics for the editor, which counts UTF-16 units where the crates count bytes.

use std::iter::repeat_n;

use cocors_kit::{Diagnostic, LineIndex, Span};
use cocors_tools::editor::title;
use serde_json::{Value, json};

pub struct Text<'a> {
    text: &'a str,
    lines: LineIndex,
    /// For each byte and for the end, the units before its character.
    units: Vec<usize>,
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str) -> Self {
        let (mut units, mut count) = (Vec::with_capacity(text.len() + 1), 0);
        for c in text.chars() {
            units.extend(repeat_n(count, c.len_utf8()));
            count += c.len_utf16();
        }
        units.push(count);
        Self { text, lines: LineIndex::new(text), units }
    }

    pub fn line(&self, offset: usize) -> usize {
        self.lines.line(offset)
    }

    fn place(&self, offset: usize) -> String {
        format!("line {}, column {}", self.line(offset), self.lines.column(self.text, offset))
    }

    pub fn span(&self, span: impl Into<Span>) -> [usize; 2] {
        let Span { start, end } = span.into();
        [start, end].map(|offset| self.units[offset.min(self.text.len())])
    }

    pub fn problems<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> Value {
        diagnostics.into_iter().map(|diagnostic| self.problem(diagnostic)).collect()
    }

    fn problem(&self, diagnostic: &Diagnostic) -> Value {
        let labels = [&diagnostic.place].into_iter().chain(&diagnostic.related);
        let details: Vec<_> = labels
            .filter(|label| !label.text.is_empty())
            .map(|label| format!("{}: {}", self.place(label.span.start), label.text))
            .chain(diagnostic.notes.iter().cloned())
            .chain(diagnostic.help.iter().map(|help| format!("help: {help}")))
            .collect();
        let fix = diagnostic.fix.as_ref().map(|fix| {
            let title = title(fix, self.text);
            json!({ "span": self.span(fix.span), "insert": fix.replacement, "title": title })
        });
        json!({
            "span": self.span(diagnostic.place.span),
            "severity": diagnostic.severity.to_string(),
            "message": diagnostic.message,
            "details": details,
            "fix": fix,
        })
    }
}
