//! The passes, in their order.

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Report, Severity, Source, Span};

use crate::back::emit;
use crate::front::host::{Host, Language};
use crate::front::read::read;
use crate::front::resolve::resolve;
use crate::limits;
use crate::middle::analyse::{Sets, analyse};
use crate::middle::automaton::Automaton;
use crate::middle::grammar::{Definition, Grammar, NodeKind, Resolver, visit};
use crate::middle::plan::Mode;
use crate::middle::tree::Shape;

/// Whether a warning stops the generator.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Warnings {
    #[default]
    Allowed,
    Denied,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Analyse,
    Generate(Mode, Placement),
}

/// How the generated files become modules.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// `mod parser;`
    OwnModule,
    /// `mod parser { include!(..); }`, as with a build script.
    Included,
}

/// A grammar without errors, and all that is known about it.
pub struct Model {
    pub grammar: Grammar,
    pub sets: Sets,
    pub automaton: Automaton,
    pub shape: Shape,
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
        let mut grammar = resolve(&file, source, &mut host, report)?;
        check_host_code(&grammar, host, source, purpose)
            .into_iter()
            .for_each(|finding| report.add(finding));
        check_entries(&grammar, report);
        check_size(&grammar).map_err(|error| report.add(*error)).ok()?;
        let automaton = Automaton::build(&grammar, report);
        if let Some(automaton) = &automaton {
            automaton.classify_soft_keywords(&mut grammar, report);
        }
        let sets = analyse(&grammar, automaton.as_ref(), report);
        let shape = Shape::of(&grammar, report);
        emit::check_views(&shape, report);
        Some(Self { grammar, sets, automaton: automaton?, shape })
    }

    /// The text of `scanner.rs`, with `notice` as a comment at its top.
    pub fn scanner(&self, source: &Source, notice: &str) -> String {
        emit::header(source.file_name(), notice) + &emit::scanner(&self.grammar, &self.automaton)
    }

    /// The text of `parser.rs` likewise, and where its parts come from in the grammar.
    pub fn parser(&self, source: &Source, mode: Mode, notice: &str) -> emit::Text {
        let header = emit::header(source.file_name(), notice);
        emit::parser(source, &self.grammar, &self.sets, &self.automaton, &self.shape, mode, &header)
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
        Purpose::Generate(Mode::Translator, placement) => {
            findings = host.faults;
            if placement == Placement::Included {
                findings.extend(grammar.code.inner_attributes.iter().map(|&span| {
                    Diagnostic::error(span, "Rust allows no `//!` or `#![...]` in an included file")
                        .help("write a plain comment, or put the attribute on `mod parser`")
                }));
            }
            findings.extend(emit::reserved_names(&grammar.code, source));
            findings.extend(emit::hidden_tree(grammar, source));
        }
        Purpose::Analyse if host.language == Language::Rust => {
            findings.extend(host.faults.into_iter().map(|mut fault| {
                fault.severity = Severity::Warning;
                fault
            }));
        }
        Purpose::Analyse => {}
        // Later tokens then decide in a resolver's place.
        Purpose::Generate(..) if grammar.has_any_lookahead() => {}
        Purpose::Generate(..) => {
            grammar.productions.iter().for_each(|production| {
                visit(&production.body, &mut |node| {
                    if let NodeKind::Resolver(Resolver::If(_) | Resolver::When(_)) = node.kind {
                        let warning =
                            Diagnostic::warning(node.span, "the recognizer drops this resolver");
                        findings.push(warning.help(
                            "the next token alone decides here, and the first alternative wins; `$lookahead=auto` would read ahead",
                        ));
                    }
                });
            })
        }
    }
    findings
}

/// Users call an entry's method by a name that they work out, so it cannot give way to another.
fn check_entries(grammar: &Grammar, report: &mut Report) {
    let mut methods = HashMap::new();
    for entry in grammar.productions.iter().filter(|production| production.is_entry) {
        if let Some(first) = methods.insert(emit::camel_case(&entry.name), entry) {
            let message = format!(
                "the entries `{}` and `{}` would have the same method",
                first.name, entry.name
            );
            let error =
                Diagnostic::error(entry.span, message).related(first.span, "the other entry");
            report.add(error.help("a method's name is in snake case, so rename one of them"));
        }
    }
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
