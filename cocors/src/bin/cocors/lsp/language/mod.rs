//! The service for the language that a grammar describes. The interpreter does all the work.

mod colours;
mod completion;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cocors_generator::middle::grammar::Recovery;
use cocors_generator::{Model, Purpose, Warnings, limits};
use cocors_kit::files::{self, FileError};
use cocors_kit::{Diagnostic, Severity, Source, Span};
use lsp_server::Request;
use lsp_types::notification::ShowMessage;
use lsp_types::request::{Request as _, SemanticTokensFullRequest};
use lsp_types::{
    CompletionItem, CompletionItemKind, MessageType, SemanticTokens, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities, ShowMessageParams,
};

use self::colours::Colours;
use super::text::{LineEnds, Text};
use super::{Answer, File, Server, Service, handle, notify, surviving};
use cocors_tools::interpret::{self, Event, Scanner};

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
    type Findings = Colours;

    /// As a generated scanner's `decode` does.
    const LINE_ENDS: LineEnds = LineEnds::KeepCrLf;
    const RELOAD_AFTER: Duration = Duration::from_millis(500);

    fn capabilities(&self) -> ServerCapabilities {
        let colours = SemanticTokensOptions {
            legend: colours::legend(),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        ServerCapabilities {
            completion_provider: Some(Default::default()),
            semantic_tokens_provider: Some(colours.into()),
            ..Default::default()
        }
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
            notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message })?;
        }
        let is_new = model.is_some();
        self.model = model.or(self.model.take());
        Ok(is_new)
    }

    /// Whatever the grammar's own recovery is, the automatic one has a repair for each error.
    fn analyse(&self, text: &Text) -> (Colours, Vec<Diagnostic>) {
        let Some(model) = &self.model else { return Default::default() };
        let (text, mut parsed) = (text.as_str(), Vec::new());
        let scanner = Scanner::new(model, text);
        let outcome = interpret::parse(model, Recovery::Auto, text, scanner, &mut |_, event| {
            if let Event::Token(_, token) = event
                && !token.val.is_empty()
            {
                parsed.push((token.pos, token.kind));
            }
        });
        let errors = outcome.errors.iter().map(interpret::diagnostic);
        let doubt =
            "`IF` and `@when` cannot be run here, so the generated parser may decide otherwise";
        let is_sure = outcome.resolvers_met.is_empty();
        let errors = errors.map(|error| if is_sure { error } else { error.note(doubt) });
        (Colours::of(model, text, &parsed), errors.collect())
    }

    fn complete(&self, file: &File<Self>, offset: usize) -> (Vec<CompletionItem>, Span) {
        let (colours, errors) = file.analysis(self);
        let model = self.model.as_ref().filter(|_| !colours.is_prose(offset, file.text.as_str()));
        let Some(model) = model else { return Default::default() };
        let (keywords, typed) = completion::keywords(model, &file.text.as_str()[..offset], errors);
        let item = |keyword: &str| CompletionItem {
            label: keyword.into(),
            kind: Some(CompletionItemKind::KEYWORD),
            ..Default::default()
        };
        (keywords.into_iter().map(item).collect(), typed)
    }

    fn answer(server: &Server<Self>, request: &Request) -> Option<Answer> {
        (request.method == SemanticTokensFullRequest::METHOD).then(|| {
            handle::<SemanticTokensFullRequest>(request, |params| {
                let file = server.file(&params.text_document)?;
                let data = file.analysis(&server.service).0.encoded(&file.text);
                Ok(Some(SemanticTokens { result_id: None, data }.into()))
            })
        })
    }
}

fn is_keyword(literal: &str) -> bool {
    literal.contains(char::is_alphabetic)
}
