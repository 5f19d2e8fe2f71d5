//! The service for grammars.

use cocors_kit::Diagnostic;
use cocors_tools::editor::Completions;
use cocors_tools::editor::grammar::{About, Declaration, Document, Kind, Name};
use lsp_server::ErrorCode;
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{MarkupContent, MarkupKind, SymbolKind};
use serde_json::{Value, json};

use super::client::Client;
use super::messages::{edit, location};
use super::text::{LineEnds, Text};
use super::{Answer, Asked, Handler, Refusal, Service, field};

pub struct Grammars;

impl Service for Grammars {
    type Document = Document;

    const LINE_ENDS: LineEnds = LineEnds::AllLf;

    fn capabilities(client: &Client) -> Value {
        let prepares = client.prepares_renames();
        json!({
            "completionProvider": { "triggerCharacters": ["@", "$"] },
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "renameProvider": if prepares { json!({ "prepareProvider": true }) } else { json!(true) },
            "hoverProvider": true,
        })
    }

    fn analyse(&self, text: &Text) -> Document {
        Document::new(text.source.clone())
    }

    fn diagnostics(document: &Document) -> &[Diagnostic] {
        document.diagnostics()
    }

    fn completions<'a>(&'a self, document: &'a Document, offset: usize) -> Completions<'a> {
        document.completions(offset)
    }

    fn handler(method: &str) -> Option<Handler<Document>> {
        Some(match method {
            asked::GotoDefinition::METHOD => |asked| {
                let declared = name(&asked)?.and_then(|name| name.declared());
                Ok(json!(declared.map(|span| location(span, asked.text))))
            },
            asked::References::METHOD => references,
            asked::DocumentHighlightRequest::METHOD => |asked| {
                let place = |span| json!({ "range": asked.text.range(span) });
                Ok(name(&asked)?.map_or(Value::Null, |it| it.everywhere().map(place).collect()))
            },
            asked::PrepareRenameRequest::METHOD => |asked| {
                let name = name(&asked)?.filter(Name::can_be_renamed);
                Ok(json!(name.map(|name| asked.text.range(name.span()))))
            },
            asked::Rename::METHOD => rename,
            asked::HoverRequest::METHOD => hover,
            asked::DocumentSymbolRequest::METHOD => |asked| {
                Ok(asked.document.declarations().iter().map(|it| symbol(it, &asked)).collect())
            },
            _ => return None,
        })
    }
}

fn name<'a>(asked: &Asked<'a, Document>) -> Answer<Option<Name<'a>>> {
    Ok(asked.document.name_at(asked.offset()?))
}

fn references(asked: Asked<Document>) -> Answer {
    let Some(name) = name(&asked)? else { return Ok(Value::Null) };
    let with_declaration: bool = field(asked.params, "/context/includeDeclaration")?;
    let left_out = name.declared().filter(|_| !with_declaration);
    let spans = name.everywhere().filter(|&span| Some(span) != left_out);
    Ok(spans.map(|span| location(span, asked.text)).collect())
}

fn rename(asked: Asked<Document>) -> Answer {
    let Some(name) = name(&asked)?.filter(Name::can_be_renamed) else { return Ok(Value::Null) };
    let new: String = field(asked.params, "/newName")?;
    match name.renamed(&new) {
        Ok(spans) => Ok(edit(spans, &new, asked.text)),
        Err(reason) => Err(Refusal(ErrorCode::RequestFailed, reason.to_string())),
    }
}

fn hover(asked: Asked<Document>) -> Answer {
    let Some(found) = asked.document.hover(asked.offset()?) else { return Ok(Value::Null) };
    let is_markdown = asked.client.shows_markdown();
    let contents = MarkupContent {
        kind: if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
        value: worded(found.about, is_markdown),
    };
    Ok(json!({ "contents": contents, "range": asked.text.range(found.span) }))
}

fn worded(about: About, is_markdown: bool) -> String {
    // A fence has more backticks than the code has in a row.
    let fence = |code: &str, least: usize| {
        let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        "`".repeat(if is_markdown { least.max(longest + 1) } else { 0 })
    };
    let (declared, sets) = match about {
        About::Word(meaning) => return meaning.into(),
        About::Declaration(text, sets) => (text, sets),
    };
    let fenced = format!("{0}atg\n{declared}\n{0}", fence(declared, 3));
    let mut paragraphs = vec![if is_markdown { fenced } else { declared.into() }];
    if let Some(sets) = sets {
        let listed = |tokens: &[String]| match tokens.join(" ") {
            code if code.is_empty() => "none".into(),
            code => format!("{0}{code}{0}", fence(&code, 1)),
        };
        let empty = if sets.is_deletable { "; it can be empty" } else { "" };
        paragraphs.push(format!("FIRST: {}{empty}", listed(&sets.first)));
        paragraphs.push(format!("FOLLOW: {}", listed(&sets.follow)));
        paragraphs.extend(sets.reads_ahead.iter().map(|why| format!("Reads ahead, since {why}.")));
        let stress = if is_markdown { "*" } else { "" };
        let doubt =
            format!("{stress}The grammar has errors, so the sets may be incomplete.{stress}");
        paragraphs.extend((!sets.is_complete).then_some(doubt));
    }
    paragraphs.join("\n\n")
}

fn symbol(declared: &Declaration, Asked { text, client, .. }: &Asked<Document>) -> Value {
    // Each gets the nearest kind that editors have an icon for.
    let (detail, kind) = match declared.kind {
        Kind::Set => ("character set", SymbolKind::ENUM),
        Kind::Fragment => ("fragment", SymbolKind::ENUM),
        Kind::Token => ("token", SymbolKind::CONSTANT),
        Kind::Pragma if client.knows_symbol_kind(&json!(SymbolKind::EVENT)) => {
            ("pragma", SymbolKind::EVENT)
        }
        Kind::Pragma => ("pragma", SymbolKind::CONSTANT),
        Kind::Mode => ("mode", SymbolKind::NAMESPACE),
        Kind::Production => ("production", SymbolKind::FUNCTION),
    };
    let name = text.source.slice(declared.name);
    if !client.nests_symbols() {
        return json!({ "name": name, "kind": kind, "location": location(declared.whole, text) });
    }
    json!({
        "name": name, "detail": detail, "kind": kind,
        "range": text.range(declared.whole), "selectionRange": text.range(declared.name),
    })
}
