//! The passes, in their order.

use crate::analyse::{Sets, analyse};
use crate::automaton::Automaton;
use crate::diagnostic::{Diagnostic, Report, Severity};
use crate::emit;
use crate::grammar::{Definition, Grammar, NodeKind, visit};
use crate::host::{Host, Language};
use crate::limits;
use crate::plan::Mode;
use crate::read::read;
use crate::resolve::resolve;
use crate::source::{Source, Span};

/// How to generate. By default, a parser with the grammar's actions, despite warnings.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) mode: Mode,
    pub(crate) warnings: Warnings,
    pub(crate) header: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Warnings {
    #[default]
    Allowed,
    Denied,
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
    limits::on_large_stack(|| {
        let (model, diagnostics) =
            Model::build(source, Purpose::Generate(options.mode), options.warnings);
        Generated { code: model.map(|model| model.code(source, options)), diagnostics }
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
    limits::on_large_stack(|| Model::build(source, Purpose::Analyse, Warnings::Allowed).1)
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
    limits::on_large_stack(|| {
        let mut report = Report::default();
        read(source, &mut report)
            .map(|file| crate::outline::outline(&file))
            .ok_or_else(|| report.finish())
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Analyse,
    Generate(Mode),
}

/// A grammar without errors, and all that is known about it.
pub(crate) struct Model {
    pub grammar: Grammar,
    pub sets: Sets,
    pub automaton: Automaton,
}

impl Model {
    pub fn build(
        source: &Source,
        purpose: Purpose,
        warnings: Warnings,
    ) -> (Option<Self>, Vec<Diagnostic>) {
        let mut report = Report::default();
        let model = Self::passes(source, purpose, &mut report);
        let mut diagnostics = report.finish();
        if warnings == Warnings::Denied {
            let denied = diagnostics
                .iter_mut()
                .filter(|diagnostic| diagnostic.severity == Severity::Warning);
            denied.for_each(|diagnostic| diagnostic.severity = Severity::Error);
        }
        let failed = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        (model.filter(|_| !failed), diagnostics)
    }

    fn passes(source: &Source, purpose: Purpose, report: &mut Report) -> Option<Self> {
        let file = read(source, report)?;
        let mut host = Host::of(&file, source);
        let grammar = resolve(&file, source, &mut host, report)?;
        check_host_code(&grammar, host, source, purpose)
            .into_iter()
            .for_each(|finding| report.add(finding));
        check_size(&grammar).map_err(|error| report.add(*error)).ok()?;
        let automaton = Automaton::build(&grammar, report);
        let sets = analyse(&grammar, automaton.as_ref(), report);
        Some(Self { grammar, sets, automaton: automaton? })
    }

    pub fn code(&self, source: &Source, options: &Options) -> Code {
        let header = emit::header(source.file_name(), &options.header);
        let parser = emit::parser(source, &self.grammar, &self.sets, options.mode, &header).text;
        Code { scanner: header + &emit::scanner(&self.grammar, &self.automaton), parser }
    }
}

/// Faults in host code are errors only where that code is going to be compiled.
fn check_host_code(
    grammar: &Grammar,
    host: Host,
    source: &Source,
    purpose: Purpose,
) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    match purpose {
        Purpose::Generate(Mode::Translator) => {
            findings = host.faults;
            findings.extend(emit::reserved_names(&grammar.code, source));
        }
        Purpose::Analyse if host.language == Language::Rust => {
            findings.extend(
                host.faults
                    .into_iter()
                    .map(|fault| Diagnostic { severity: Severity::Warning, ..fault }),
            );
        }
        Purpose::Analyse => {}
        Purpose::Generate(Mode::Recognizer) => {
            grammar.productions.iter().for_each(|production| {
                visit(&production.body, &mut |node| {
                    if let NodeKind::Resolver(_) = node.kind {
                        let warning =
                            Diagnostic::warning(node.span, "the recognizer drops this resolver");
                        findings.push(warning.help(
                            "the next token alone decides here, and the first alternative wins",
                        ));
                    }
                });
            })
        }
    }
    findings
}

fn check_size(grammar: &Grammar) -> Result<(), Box<Diagnostic>> {
    let (mut symbols, tokens) = (0, grammar.tokens.len());
    for production in &grammar.productions {
        let (before, limit) = (symbols, limits::PRODUCTION_SYMBOLS);
        visit(&production.body, &mut |node| symbols += node.branches().len().max(1));
        if symbols - before > limit {
            let message = format!("`{}` has more than {limit} symbols", production.name);
            return Err(Diagnostic::error(production.span, message).help("split it").into());
        }
    }
    let parts = grammar.tokens.iter().map(|token| match &token.definition {
        Definition::Literal(text) => text.len(),
        Definition::Class(patterns, _) => patterns.iter().map(|pattern| pattern.head.size()).sum(),
        _ => 0,
    });
    let excess = if tokens > limits::TOKENS {
        format!("it has more than {} tokens", limits::TOKENS)
    } else if parts.sum::<usize>() > limits::TOKEN_PARTS {
        format!("its tokens have more than {} parts", limits::TOKEN_PARTS)
    } else if tokens.saturating_mul(symbols) > limits::SET_BITS {
        format!(
            "with {tokens} tokens, its productions may have {} symbols",
            limits::SET_BITS / tokens
        )
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(Span::default(), format!("the grammar is too large: {excess}")).into())
}
