//! The service for the language that a grammar describes.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cocors_generator::{Model, Purpose, Warnings, limits};
use cocors_kit::files::{self, FileError};
use cocors_kit::{Diagnostic, Severity, Source, Span};
use cocors_tools::editor::Completions;
use cocors_tools::editor::language::{Colour, Document, Fold, FoldKind, hand_written_token};
use lsp_types::request::{
    FoldingRangeRequest, Request as _, SelectionRangeRequest, SemanticTokensFullRequest,
};
use lsp_types::{
    FoldingRange, FoldingRangeKind, MessageType, Position, SelectionRange, SemanticToken,
    SemanticTokens,
};
use serde_json::{Value, json};

use super::client::Client;
use super::text::{LineEnds, Text};
use super::{Answer, Asked, Handler, Service, field, show, surviving};

/// The names of the colours, in the order of [`Colour`].
const LEGEND: [&str; 5] = ["keyword", "operator", "number", "string", "comment"];

pub struct Language {
    grammar: PathBuf,
    /// The file as it was last read.
    seen: Option<Vec<u8>>,
    /// Of the last version that had no errors.
    model: Option<Model>,
}

impl Language {
    /// The grammar is loaded once the client can be told of its errors.
    pub fn of(grammar: &Path) -> Result<Self, FileError> {
        if files::is_stream(grammar) {
            let reason = io::Error::other("it must be a file, which can be read again");
            return Err(FileError::Read(grammar.into(), reason));
        }
        files::read(grammar, limits::GRAMMAR_BYTES)?;
        Ok(Self { grammar: grammar.into(), seen: None, model: None })
    }
}

impl Service for Language {
    type Document = Document;

    /// As a generated scanner's `decode` does.
    const LINE_ENDS: LineEnds = LineEnds::KeepCrLf;
    const RELOAD_AFTER: Duration = Duration::from_millis(500);

    fn capabilities(_: &Client) -> Value {
        let legend = json!({ "tokenTypes": LEGEND, "tokenModifiers": [] });
        json!({
            "completionProvider": {},
            // The grammar may get its `$tree` while the server runs.
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "semanticTokensProvider": { "legend": legend, "full": true },
        })
    }

    fn reload(&mut self) -> io::Result<bool> {
        // While an editor saves, the file may be missing or empty for a moment.
        let bytes = files::read(&self.grammar, limits::GRAMMAR_BYTES).ok();
        let Some(bytes) = bytes.filter(|bytes| match &self.seen {
            Some(seen) => seen != bytes && !bytes.is_empty(),
            None => true,
        }) else {
            return Ok(false);
        };
        let source = Source::new(self.grammar.to_string_lossy(), self.seen.insert(bytes));
        let built = surviving(|| Model::build(&source, Purpose::Analyse, Warnings::Allowed));
        let (model, found) = built.unwrap_or_default();
        if let Some(error) = found.iter().find(|found| found.severity == Severity::Error) {
            let outcome = match self.model {
                Some(_) => "its last sound version stays in use",
                None => "nothing is checked until it is mended",
            };
            let message =
                format!("The grammar has errors, so {outcome}. {}", error.headline(&source));
            show(MessageType::WARNING, message)?;
        }
        if let Some(token) = model.as_ref().and_then(hand_written_token) {
            let message = format!(
                "`{token}` needs a hand-written scanner, which cannot be run here. \
                 So what seems a syntax error may be none, and is shown as a note."
            );
            show(MessageType::INFO, message)?;
        }
        let is_new = model.is_some();
        self.model = model.or(self.model.take());
        Ok(is_new)
    }

    fn analyse(&self, text: &Text) -> Document {
        self.model.as_ref().map(|model| Document::new(model, text.as_str())).unwrap_or_default()
    }

    fn diagnostics(document: &Document) -> &[Diagnostic] {
        document.diagnostics()
    }

    fn colours(document: &Document) -> &[(Span, Colour)] {
        document.colours()
    }

    fn completions<'a>(&'a self, document: &'a Document, offset: usize) -> Completions<'a> {
        self.model.as_ref().map(|model| document.completions(model, offset)).unwrap_or_default()
    }

    fn handler(method: &str) -> Option<Handler<Document>> {
        match method {
            SemanticTokensFullRequest::METHOD => Some(|asked| {
                let data = encoded(asked.document.colours(), asked.text);
                Ok(json!(SemanticTokens { result_id: None, data }))
            }),
            FoldingRangeRequest::METHOD => Some(folds),
            SelectionRangeRequest::METHOD => Some(selections),
            _ => None,
        }
    }
}

/// Without a tree the answer is `null`, which leaves the editor to its own ways.
fn folds(asked: Asked<Document>) -> Answer {
    let Some(structure) = asked.document.structure() else { return Ok(Value::Null) };
    let range = |fold: &Fold| FoldingRange {
        start_line: fold.first_line as u32 - 1,
        end_line: fold.last_line as u32 - 1,
        kind: (fold.kind == FoldKind::Comment).then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    };
    Ok(json!(structure.folds().iter().map(range).collect::<Vec<_>>()))
}

fn selections(Asked { params, text, document, .. }: Asked<Document>) -> Answer {
    let Some(structure) = document.structure() else { return Ok(Value::Null) };
    let growing = |position: Position| {
        let offset = text.offset(position);
        let inside = |parent: Option<SelectionRange>, span: Span| SelectionRange {
            range: text.range(span),
            parent: parent.map(Box::new),
        };
        let inwards = structure.selections(offset).into_iter().rev();
        let innermost = inwards.fold(None, |parent, span| Some(inside(parent, span)));
        innermost.unwrap_or_else(|| inside(None, (offset..offset).into()))
    };
    let positions: Vec<Position> = field(params, "/positions")?;
    Ok(json!(positions.into_iter().map(growing).collect::<Vec<_>>()))
}

/// One entry for each line of a stretch, placed relative to the entry before it.
fn encoded(colours: &[(Span, Colour)], text: &Text) -> Vec<SemanticToken> {
    let (mut data, mut last) = (Vec::new(), Position::default());
    // Columns are counted on from entry to entry, since a line can be very long.
    let (mut counted_to, mut here) = (0, Position::default());
    for &(span, colour) in colours {
        for line in text.source.slice(span).split('\n').map(str::trim) {
            let start = text.source.span_of(line).start;
            if line.is_empty() {
                continue;
            } else if text.as_str()[counted_to..start].contains('\n') {
                here = text.position(start);
            } else {
                here.character += text.units.count(&text.as_str()[counted_to..start]);
            }
            let from = if here.line == last.line { last.character } else { 0 };
            data.push(SemanticToken {
                delta_line: here.line - last.line,
                delta_start: here.character - from,
                length: text.units.count(line),
                token_type: colour as u32,
                token_modifiers_bitset: 0,
            });
            (counted_to, last) = (start, here);
        }
    }
    data
}
