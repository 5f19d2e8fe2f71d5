//! What `cocors check`, `tokens`, `parse`, `diagram` and the generator say of a grammar.

use cocors_generator::middle::plan::Mode;
use cocors_generator::{Model, Placement, Purpose, Warnings};
use cocors_kit::{Diagnostic, Severity, Source};
use cocors_runtime::parser::{Event, Tree, walk};
use cocors_tools::{diagram, trial};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::text::Text;

#[wasm_bindgen]
pub struct Grammar {
    source: Source,
    model: Option<Model>,
    diagnostics: Vec<Diagnostic>,
}

#[wasm_bindgen]
impl Grammar {
    #[wasm_bindgen(constructor)]
    pub fn new(text: String) -> Self {
        let source = Source::verbatim("Grammar.atg".into(), text);
        let (model, mut diagnostics) = Model::build(&source, Purpose::Analyse, Warnings::Allowed);
        diagnostics.extend(model.as_ref().and_then(trial::missing_scanner));
        Self { source, model, diagnostics }
    }

    /// The problems of the grammar and of `input`, and the input's tree.
    pub fn parse(&self, input: &str) -> String {
        let (grammar, text) = (Text::new(self.source.text()), Text::new(input));
        let mut tree = Value::Null;
        let mut visitor = |found: &Tree| tree = outline(found, &text);
        let verdict = self.model.as_ref().map(|model| trial::parse(model, input, &mut visitor));
        let notes = verdict.iter().flat_map(|verdict| &verdict.notes);
        let errors = verdict.iter().flat_map(|it| it.errors.iter().chain(&it.ambiguities));
        let grammar = grammar.problems(self.diagnostics.iter().chain(notes));
        json!({ "grammar": grammar, "input": text.problems(errors), "tree": tree }).to_string()
    }

    pub fn tokens(&self, input: &str) -> String {
        let text = Text::new(input);
        let tokens = self.model.iter().flat_map(|model| trial::Tokens::new(model, input));
        let (lines, spans): (Vec<_>, Vec<_>) = tokens
            .map(|it| {
                (format!("{:>4}:{:<4}{}", it.line, it.column, it.description), text.span(it.span))
            })
            .unzip();
        json!({ "text": lines.join("\n"), "spans": spans }).to_string()
    }

    pub fn diagrams(&self) -> Option<String> {
        self.model.as_ref().map(diagram::page)
    }

    /// The two generated files, or else the errors that are in the way.
    pub fn rust(&self) -> String {
        let purpose = Purpose::Generate(Mode::Translator, Placement::OwnModule);
        let (model, diagnostics) = Model::build(&self.source, purpose, Warnings::Allowed);
        let files = model.map(|model| {
            json!({
                "parser.rs": model.parser(&self.source, Mode::Translator, "").text,
                "scanner.rs": model.scanner(&self.source, ""),
            })
        });
        let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error);
        let errors: Vec<_> = errors.map(|error| error.to_line(&self.source)).collect();
        json!({ "files": files, "errors": errors }).to_string()
    }
}

/// The tree as `cocors parse` prints it, which is a line for each node and each token.
fn outline(tree: &Tree, text: &Text) -> Value {
    let spans = walk(tree).filter_map(|event| match event {
        Event::Enter(node) => Some(text.span(node.span())),
        Event::Token(leaf, _) => Some(text.span(leaf.span())),
        Event::Leave => None,
    });
    json!({ "text": tree.to_string().trim_end(), "spans": spans.collect::<Vec<_>>() })
}
