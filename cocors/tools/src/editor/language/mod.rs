//! Answers about a text in the language that a grammar describes. The interpreter does the work.

mod colours;
mod completion;
mod structure;

use cocors_generator::Model;
use cocors_generator::middle::grammar::{Definition, NodeKind, Recovery, visit};
use cocors_kit::{Diagnostic, Severity, Span};
use cocors_runtime::parser::LeafKind;

pub use self::colours::Colour;
use self::colours::Colours;
pub use self::structure::{Fold, FoldKind, Structure};
use super::{Completions, Offer};
use crate::interpret::{self, Scanner};

#[derive(Default)]
pub struct Document {
    text: String,
    diagnostics: Vec<Diagnostic>,
    colours: Colours,
    structure: Option<Structure>,
}

impl Document {
    /// Whatever the grammar's own recovery is, the automatic one has a repair for each error.
    pub fn new(model: &Model, text: &str) -> Self {
        let (scanner, mut parsed) =
            (Scanner::with_recovery(model, Recovery::Auto, text), Vec::new());
        let mut structure = None;
        let outcome = interpret::parse(model, Recovery::Auto, text, scanner, &mut |tree| {
            structure = model.grammar.has_tree().then(|| Structure::of(tree, text));
            parsed.extend(tree.leaves().filter_map(|leaf| match leaf.kind() {
                LeafKind::Token(kind) if !leaf.text().is_empty() => Some((leaf.span().start, kind)),
                _ => None,
            }));
        });
        let mut errors: Vec<_> = outcome.errors.iter().map(interpret::diagnostic).collect();
        let hand_written = hand_written_token(model);
        for error in &mut errors {
            if !outcome.resolvers_met.is_empty() {
                let doubt = "`IF` and `@when` cannot be run here, so the generated parser may decide otherwise";
                error.notes.push(doubt.into());
            }
            // The text may well be right, for the parser has not been given all of its tokens.
            if let Some(token) = &hand_written {
                error.severity = Severity::Note;
                error.notes.push(format!(
                    "this may be no error: `{token}` needs a hand-written scanner, which cannot be run here"
                ));
            }
        }
        let colours = Colours::of(model, text, &parsed);
        Self { text: text.into(), diagnostics: errors, colours, structure }
    }

    /// `None` unless the grammar has `$tree`.
    pub fn structure(&self) -> Option<&Structure> {
        self.structure.as_ref()
    }

    /// The syntax errors, each with its repair as the fix.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// In the order of the text.
    pub fn colours(&self) -> &[(Span, Colour)] {
        &self.colours.0
    }

    /// The keywords that can come next. `model` is the one that the document was made with.
    pub fn completions<'m>(&self, model: &'m Model, offset: usize) -> Completions<'m> {
        if self.colours.is_prose(offset, &self.text) {
            return Completions::default();
        }
        let (keywords, typed) =
            completion::keywords(model, &self.text[..offset], &self.diagnostics);
        let offers = keywords.into_iter().map(|text| Offer { text, kind: None, detail: None });
        Completions { typed, offers: offers.collect() }
    }
}

/// The name of a token that a text may hold, and that only a hand-written scanner finds.
pub fn hand_written_token(Model { grammar, .. }: &Model) -> Option<String> {
    let mut used: Vec<_> = grammar.token_ids().filter(|&token| grammar.is_pragma(token)).collect();
    for production in &grammar.productions {
        visit(&production.body, &mut |node| {
            if let NodeKind::Token(token) | NodeKind::Weak(token) = node.kind {
                used.push(token);
            }
        });
    }
    let mut used = used.into_iter().map(|token| &grammar[token]);
    used.find(|token| matches!(token.definition, Definition::External)).map(|it| it.spelling())
}

fn is_keyword(literal: &str) -> bool {
    literal.contains(char::is_alphabetic)
}
