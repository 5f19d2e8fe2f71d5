//! Shows diagnostics on standard error.

use std::ops::Range;

use cocors_kit::render::{self, Format};
use cocors_kit::{self as kit, Source};
use mj_attrgrammar::{Diagnostic, MAX_ERRORS, Severity, Tokens};

pub struct Reporter<'src> {
    pub source: &'src Source,
    pub format: Format,
}

impl Reporter<'_> {
    pub fn show_all(&self, diagnostics: &[Diagnostic]) {
        for Diagnostic { severity, message, span, related, help, .. } in diagnostics {
            let mut shown = match severity {
                Severity::Error => kit::Diagnostic::error(span.clone(), message),
                Severity::Warning => kit::Diagnostic::warning(span.clone(), message),
            };
            shown.help.clone_from(help);
            self.show(&related.iter().fold(shown, |all, (at, text)| all.related(at.clone(), text)));
        }
    }

    /// Warns of each literal in which the file's encoding had to be guessed.
    pub fn show_guesses(&self) {
        let text = self.source.text();
        if self.source.guessed(0..text.len()) {
            let tokens = Tokens::new(text);
            let warnings = tokens.quotations().filter_map(|at| self.source.guess_warning(at));
            warnings.take(MAX_ERRORS).for_each(|warning| self.show(&warning));
        }
    }

    fn show(&self, diagnostic: &kit::Diagnostic) {
        match self.format {
            Format::Short => render::print(&diagnostic.headline(self.source)),
            Format::Human => render::show(diagnostic, self.source, Format::Human),
        }
    }

    pub fn show_run_error(
        &self,
        cause: &str,
        span: Range<usize>,
        chain: &[String],
        help: Option<&str>,
    ) {
        let mut error = kit::Diagnostic::error(span.clone(), cause);
        error.help = help.map(Into::into);
        if self.format == Format::Short {
            self.show(&error);
            for line in chain {
                self.show(&kit::Diagnostic::new(kit::Severity::Note, span.clone(), line));
            }
        } else {
            // The program's own output may have stopped in the middle of a line.
            render::print("");
            render::show_as("run-time error", &error.note(chain.join("\n")), self.source);
        }
    }
}
