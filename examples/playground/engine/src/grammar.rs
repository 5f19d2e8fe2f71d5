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

    /// The two generated files, or else the errors that are in the way. Where the actions are no
    /// Rust, the files are those of `--recognizer`.
    pub fn rust(&self) -> String {
        let mut errors = Vec::new();
        for mode in [Mode::Translator, Mode::Recognizer] {
            let purpose = Purpose::Generate(mode, Placement::OwnModule);
            let (model, diagnostics) = Model::build(&self.source, purpose, Warnings::Allowed);
            if let Some(model) = model {
                let parser = model.parser(&self.source, mode, "").text;
                let scanner = model.scanner(&self.source, "");
                let files = json!({ "parser.rs": parser, "scanner.rs": scanner });
                return json!({ "files": files, "hasActions": mode == Mode::Translator })
                    .to_string();
            }
            let found = diagnostics.iter().filter(|it| it.severity == Severity::Error);
            errors = found.map(|error| error.to_line(&self.source)).collect();
        }
        json!({ "errors": errors }).to_string()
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
