//! Generating and checking in memory.

use cocors_generator::front::{self, read::read};
use cocors_generator::middle::plan::Mode;
use cocors_generator::{Model, Placement, Purpose, Warnings};
use cocors_kit::{Report, on_large_stack};

use crate::diagnostic::{Diagnostic, Source, located};

/// How to generate. By default, a parser with the grammar's actions, despite warnings.
#[derive(Debug, Clone, Default)]
pub struct Options {
    mode: Mode,
    warnings: Warnings,
    header: String,
}

impl Options {
    /// Drops actions, attributes and resolvers, whatever their language.
    #[must_use]
    pub fn recognizer(self) -> Self {
        Self { mode: Mode::Recognizer, ..self }
    }

    /// Generates nothing if there is a warning.
    #[must_use]
    pub fn deny_warnings(self) -> Self {
        Self { warnings: Warnings::Denied, ..self }
    }

    /// Puts `text`, such as a copyright notice, in a comment at the top of both files.
    #[must_use]
    pub fn header(self, text: impl Into<String>) -> Self {
        Self { header: text.into(), ..self }
    }
}

/// The contents of two files that work as sibling modules.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// For `scanner.rs`.
    pub scanner: String,
    /// For `parser.rs`.
    pub parser: String,
}

/// The result of [`generate`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Generated {
    /// `None` if the grammar has an error.
    pub code: Option<Code>,
    /// Errors, warnings and notes, in the order of the grammar's text.
    pub diagnostics: Vec<Diagnostic>,
}

/// Generates a scanner and a parser.
///
/// ```
/// use cocors::{Options, Source};
///
/// let source = Source::new("List.atg", r#"COMPILER List PRODUCTIONS List = "x" { "," "x" }. END List."#);
/// let generated = cocors::generate(&source, &Options::default());
/// assert!(generated.diagnostics.is_empty());
/// assert!(generated.code.unwrap().parser.contains("fn parse_list"));
/// ```
pub fn generate(source: &Source, options: &Options) -> Generated {
    generate_for(Placement::OwnModule, source, options)
}

pub(crate) fn generate_for(placement: Placement, source: &Source, options: &Options) -> Generated {
    let Options { mode, warnings, header } = options;
    on_large_stack(|| {
        let (model, diagnostics) =
            Model::build(&source.0, Purpose::Generate(*mode, placement), *warnings);
        let code = model.map(|model| Code {
            scanner: model.scanner(&source.0, header),
            parser: model.parser(&source.0, *mode, header).text,
        });
        Generated { code, diagnostics: located(diagnostics, source) }
    })
}

/// Analyses a grammar, whatever the language of its actions.
///
/// ```
/// let source = cocors::Source::new("G.atg", r#"COMPILER G PRODUCTIONS G = ["x"] "x". END G."#);
/// let diagnostics = cocors::check(&source);
/// assert!(diagnostics[0].to_line(&source).starts_with("G.atg:1:28: warning: LL(1) conflict in G"));
/// ```
pub fn check(source: &Source) -> Vec<Diagnostic> {
    let found = on_large_stack(|| Model::build(&source.0, Purpose::Analyse, Warnings::Allowed).1);
    located(found, source)
}

/// The grammar as it was read: one declaration on each line, one blank between words, and no
/// comments or host code. Two grammars that differ only in those have the same outline.
///
/// ```
/// let source = cocors::Source::new("G.atg", "COMPILER G PRODUCTIONS G={'x' (. count += 1; .)}. END G.");
/// assert!(cocors::outline(&source).unwrap().contains("\nG = { 'x' } .\n"));
/// ```
///
/// # Errors
///
/// The grammar's syntax errors.
pub fn outline(source: &Source) -> Result<String, Vec<Diagnostic>> {
    on_large_stack(|| {
        let mut report = Report::default();
        read(&source.0, &mut report)
            .map(|file| front::outline::outline(&file))
            .ok_or_else(|| located(report.finish(), source))
    })
}
