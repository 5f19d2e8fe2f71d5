//! Holds the attributes of a call against those of its production.

use cocors_kit::{Diagnostic, Severity, Span, counted};

use crate::front::host::Language;
use crate::middle::code::{Actual, Direction, Formal};

pub struct Signature<'s> {
    pub name: &'s str,
    pub declared: Span,
    pub formals: &'s [Formal],
    pub language: Language,
}

impl Signature<'_> {
    pub fn mismatch(&self, call: Span, actuals: &[Actual]) -> Option<Diagnostic> {
        let mut found = self.difference(call, actuals)?;
        // In another language, all that is certain is whether there are any attributes.
        if self.language == Language::Foreign && !self.formals.is_empty() && !actuals.is_empty() {
            found.severity = Severity::Warning;
        }
        Some(found)
    }

    fn difference(&self, call: Span, actuals: &[Actual]) -> Option<Diagnostic> {
        let Self { name, formals, .. } = *self;
        let has_default =
            |formal: &Formal| self.language == Language::Foreign && formal.initial.is_some();
        if !formals.get(actuals.len()..).is_some_and(|omitted| omitted.iter().all(has_default)) {
            let (wanted, given) = (counted(formals.len(), "attribute"), actuals.len());
            let error = Diagnostic::error(
                call,
                format!("`{name}` is declared with {wanted} but used with {given}"),
            );
            let help = "pass one attribute for each that is declared; `out _` discards a result";
            return Some(error.related(self.declared, "declared here").help(help));
        }
        let mut pairs = (1..).zip(formals.iter().zip(actuals));
        let (number, (formal, actual)) =
            pairs.find(|(_, (formal, actual))| formal.direction != actual.direction())?;
        let (problem, help) = match formal.direction {
            Direction::Out => {
                ("is declared `out` but used without `out`", "write `out place` or `out let name`")
            }
            Direction::In => {
                ("is an input but is used with `out`", "remove `out`, or add it to the declaration")
            }
        };
        let error = Diagnostic::error(
            actual.code().span,
            format!("attribute {number} of `{name}` {problem}"),
        );
        Some(error.related(formal.span, "declared here").help(help))
    }
}
