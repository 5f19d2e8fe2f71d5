//! The service for grammars.

mod hover;
mod index;
mod items;
mod words;

use std::cell::OnceCell;

use cocors_generator::{Model, Purpose, Warnings};
use cocors_kit::{Diagnostic, Source, Span};
use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionOptions, DocumentHighlight,
    DocumentSymbolResponse, Hover, HoverContents, MarkupContent, MarkupKind, OneOf,
    PrepareRenameResponse, RenameOptions, ServerCapabilities, SymbolKind,
    TextDocumentPositionParams, WorkspaceEdit,
};
use serde_json::json;

use self::index::{Index, Kind, Mention, Section, Space};
use self::items::{Class, Item, is_word_char};
use super::messages::{edit, location};
use super::text::{LineEnds, Text};
use super::{Answer, File, Refusal, Server, Service, handle};

pub struct Grammars;

pub struct Findings {
    model: Option<Model>,
    /// Diagnostics do not wait for it.
    index: OnceCell<Index>,
}

impl Findings {
    fn index(&self, source: &Source) -> &Index {
        self.index.get_or_init(|| Index::of(source))
    }
}

impl File<Grammars> {
    fn index(&self) -> &Index {
        self.analysis(&Grammars).0.index(&self.text.source)
    }
}

impl Service for Grammars {
    type Findings = Findings;

    const LINE_ENDS: LineEnds = LineEnds::AllLf;

    fn capabilities(&self) -> ServerCapabilities {
        let rename = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        ServerCapabilities {
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec!["@".into(), "$".into()]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(rename)),
            hover_provider: Some(true.into()),
            ..Default::default()
        }
    }

    fn analyse(&self, text: &Text) -> (Findings, Vec<Diagnostic>) {
        let (model, diagnostics) = Model::build(&text.source, Purpose::Analyse, Warnings::Allowed);
        (Findings { model, index: OnceCell::new() }, diagnostics)
    }

    fn complete(&self, file: &File<Self>, offset: usize) -> (Vec<CompletionItem>, Span) {
        let (index, source) = (file.index(), &file.text.source);
        let before = &source.text()[..offset];
        let before_word = before.trim_end_matches(is_word_char);
        let before_word = before_word.strip_suffix(['@', '$']).unwrap_or(before_word);
        let typed = Span { start: before_word.len(), end: offset };
        (completions(index, source, typed), typed)
    }

    fn answer(server: &Server<Self>, request: &Request) -> Option<Answer> {
        let name_at = |place: &TextDocumentPositionParams| {
            let (file, offset) = server.place(place)?;
            let (index, text) = (file.index(), &file.text);
            Ok(index.mention_at(offset).map(|mention| Name { index, text, mention }))
        };
        Some(match request.method.as_str() {
            asked::GotoDefinition::METHOD => handle::<asked::GotoDefinition>(request, |params| {
                let name = name_at(&params.text_document_position_params)?;
                Ok(name.and_then(|name| Some(location(name.declared()?, name.text).into())))
            }),
            asked::References::METHOD => handle::<asked::References>(request, |params| {
                Ok(name_at(&params.text_document_position)?.map(|name| {
                    let left_out = name.declared().filter(|_| !params.context.include_declaration);
                    let spans = name.everywhere().filter(|&span| Some(span) != left_out);
                    spans.map(|span| location(span, name.text)).collect()
                }))
            }),
            asked::DocumentHighlightRequest::METHOD => {
                handle::<asked::DocumentHighlightRequest>(request, |params| {
                    Ok(name_at(&params.text_document_position_params)?.map(|name| {
                        let ranges = name.everywhere().map(|span| name.text.range(span));
                        ranges.map(|range| DocumentHighlight { range, kind: None }).collect()
                    }))
                })
            }
            asked::PrepareRenameRequest::METHOD => {
                handle::<asked::PrepareRenameRequest>(request, |place| {
                    let name = name_at(&place)?.filter(Name::can_be_renamed);
                    Ok(name.map(|name| {
                        PrepareRenameResponse::Range(name.text.range(name.mention.span))
                    }))
                })
            }
            asked::Rename::METHOD => handle::<asked::Rename>(request, |params| {
                let name = name_at(&params.text_document_position)?.filter(Name::can_be_renamed);
                let renamed = name.map(|name| name.renamed(&params.new_name)).transpose();
                renamed.map_err(|reason| Refusal(ErrorCode::RequestFailed, reason))
            }),
            asked::HoverRequest::METHOD => handle::<asked::HoverRequest>(request, |params| {
                let (file, offset) = server.place(&params.text_document_position_params)?;
                let found = hover::hover(&file.analysis(&Self).0, &file.text.source, offset);
                Ok(found.map(|(value, span)| Hover {
                    contents: HoverContents::Markup(MarkupContent {
                        kind: MarkupKind::Markdown,
                        value,
                    }),
                    range: Some(file.text.range(span)),
                }))
            }),
            asked::DocumentSymbolRequest::METHOD => {
                handle::<asked::DocumentSymbolRequest>(request, |params| {
                    Ok(outline(server.file(&params.text_document)?))
                })
            }
            _ => return None,
        })
    }
}

/// The name under the cursor.
struct Name<'a> {
    index: &'a Index,
    text: &'a Text,
    mention: Mention,
}

impl Name<'_> {
    fn declared(&self) -> Option<Span> {
        Some(self.index.declaration_of(self.mention, &self.text.source)?.name.span)
    }

    fn everywhere(&self) -> impl Iterator<Item = Span> {
        self.index.like(self.mention, &self.text.source)
    }

    fn can_be_renamed(&self) -> bool {
        self.mention.space != Space::Literal && self.declared().is_some()
    }

    fn renamed(&self, new: &str) -> Result<WorkspaceEdit, String> {
        let source = &self.text.source;
        let key = (self.mention.space, new);
        let is_taken = key == (Space::Mode, "main")
            || self.index.declarations.iter().any(|declared| declared.name.key(source) == key);
        if !new.starts_with(|c: char| c.is_alphabetic() || c == '_')
            || !new.chars().all(is_word_char)
        {
            Err(format!(
                "`{new}` is not a name: start with a letter, and use letters, digits and `_`"
            ))
        } else if words::is_keyword(new) {
            Err(format!("`{new}` is a keyword"))
        } else if is_taken && key != self.mention.key(source) {
            Err(format!("`{new}` is already declared"))
        } else {
            Ok(edit(self.everywhere(), new, self.text))
        }
    }
}

/// A kind's name, and the nearest that editors have an icon for.
fn shown_as(kind: Kind) -> (&'static str, SymbolKind, CompletionItemKind) {
    match kind {
        Kind::Set => ("character set", SymbolKind::ENUM, CompletionItemKind::ENUM),
        Kind::Fragment => ("fragment", SymbolKind::ENUM, CompletionItemKind::ENUM),
        Kind::Token => ("token", SymbolKind::CONSTANT, CompletionItemKind::CONSTANT),
        Kind::Pragma => ("pragma", SymbolKind::EVENT, CompletionItemKind::EVENT),
        Kind::Mode => ("mode", SymbolKind::NAMESPACE, CompletionItemKind::MODULE),
        Kind::Production => ("production", SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
    }
}

fn outline(file: &File<Grammars>) -> Option<DocumentSymbolResponse> {
    let symbols = file.index().declarations.iter().map(|declared| {
        let (detail, kind, _) = shown_as(declared.kind);
        let name = declared.name.span;
        // As a struct literal, a symbol would have to name a field that is deprecated.
        json!({
            "name": file.text.source.slice(name), "detail": detail, "kind": kind,
            "range": file.text.range(declared.whole), "selectionRange": file.text.range(name),
        })
    });
    serde_json::from_value(symbols.collect()).ok().map(DocumentSymbolResponse::Nested)
}

fn completions(index: &Index, source: &Source, typed: Span) -> Vec<CompletionItem> {
    let section = index.section_at(typed.start);
    let mark = source.slice(typed).chars().next().filter(|c| ['@', '$'].contains(c));
    let is_text = |item: &Item| {
        let is_open = item.class == Class::Comment && source.slice(item.span).starts_with("//");
        ![Class::Word, Class::Marked, Class::Sign].contains(&item.class)
            && (item.span.start + 1..item.span.end + usize::from(is_open)).contains(&typed.end)
    };
    // In the head, a keyword or a directive counts as host code until it is complete.
    let before = source.text()[..typed.start].trim_end_matches([' ', '\t']);
    let may_end_code = section == Section::Head && (before.is_empty() || before.ends_with('\n'));
    if !may_end_code && index.items.iter().any(is_text) {
        return Vec::new();
    }
    let item = |label: &str, kind, detail: &str| CompletionItem {
        kind: Some(kind),
        ..CompletionItem::new_simple(label.into(), detail.into())
    };
    let space = if before.ends_with("@push(") { Space::Mode } else { section.space() };
    let names = index.declarations.iter().filter(|declared| {
        declared.name.space == space && declared.kind != Kind::Pragma && declared.name.span != typed
    });
    let names = names.filter(|_| mark.is_none() && !may_end_code).map(|declared| {
        item(
            source.slice(declared.name.span),
            shown_as(declared.kind).2,
            source.slice(declared.head),
        )
    });
    if space == Space::Mode {
        let main = item("main", CompletionItemKind::MODULE, "the mode that the scanner starts in");
        return names.chain([main]).collect();
    }
    let words = words::WORDS.iter().filter(|word| {
        word.sections.contains(&section) && mark.is_none_or(|mark| word.text.starts_with(mark))
    });
    let words = words.map(|word| item(word.text, CompletionItemKind::KEYWORD, word.meaning));
    names.chain(words).collect()
}
