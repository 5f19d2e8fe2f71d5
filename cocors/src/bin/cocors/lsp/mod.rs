//! `cocors lsp`: a language server, for grammars or for the language that one describes.
//!
//! This module speaks the protocol. What there is to say about a file is up to its [`Service`].

mod grammars;
mod language;
mod messages;
mod text;
mod transport;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::ExitCode;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use cocors_kit::{Diagnostic, Span};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    CodeActionProviderCapability, CompletionItem, CompletionResponse, InitializeResult,
    PublishDiagnosticsParams, ServerCapabilities, ServerInfo, TextDocumentIdentifier,
    TextDocumentPositionParams, TextDocumentSyncKind,
};
use serde_json::{Value, json};

use self::text::{LineEnds, Text, Units};
use self::transport::send;
use crate::Failure;

pub fn run(grammar: Option<&Path>) -> Result<ExitCode, Failure> {
    Ok(match grammar {
        Some(grammar) => Server::new(language::Language::of(grammar)?).serve()?,
        None => Server::new(grammars::Grammars).serve()?,
    })
}

/// Why a request has no result.
struct Refusal(ErrorCode, String);

type Answer<T = Value> = Result<T, Refusal>;

/// Knows one kind of file.
trait Service: Sized {
    /// What it has worked out about a text, beside the diagnostics.
    type Findings;

    const LINE_ENDS: LineEnds;
    /// How long it may go without a call of `reload`.
    const RELOAD_AFTER: Duration = Duration::MAX;

    /// What it offers beyond diagnostics and their fixes.
    fn capabilities(&self) -> ServerCapabilities;

    /// Looks at what it depends on, and says whether its findings are out of date.
    fn reload(&mut self) -> io::Result<bool> {
        Ok(false)
    }

    fn analyse(&self, text: &Text) -> (Self::Findings, Vec<Diagnostic>);

    /// What could be written at `offset`, and what of it has been typed.
    fn complete(&self, file: &File<Self>, offset: usize) -> (Vec<CompletionItem>, Span);

    /// `None` for a method that it does not know.
    fn answer(server: &Server<Self>, request: &Request) -> Option<Answer>;
}

struct File<S: Service> {
    text: Text,
    version: i32,
    /// Made when it is first needed, so that a burst of changes is analysed once.
    analysis: OnceCell<(S::Findings, Vec<Diagnostic>)>,
    is_published: bool,
}

impl<S: Service> File<S> {
    fn new(text: Text, version: i32) -> Self {
        Self { text, version, analysis: OnceCell::new(), is_published: false }
    }

    fn analysis(&self, service: &S) -> &(S::Findings, Vec<Diagnostic>) {
        self.analysis.get_or_init(|| service.analyse(&self.text))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server<S: Service> {
    service: S,
    phase: Phase,
    /// The client's capabilities. They stay JSON, so that one odd entry does not spoil the rest.
    client: Value,
    files: BTreeMap<String, File<S>>,
    requests_sent: i32,
}

/// Gives `handler` the parameters of a request of kind `R`.
fn handle<R: asked::Request>(
    request: &Request,
    handler: impl FnOnce(R::Params) -> Answer<R::Result>,
) -> Answer {
    let invalid = |error: serde_json::Error| Refusal(ErrorCode::InvalidParams, error.to_string());
    Ok(json!(handler(serde_json::from_value(request.params.clone()).map_err(invalid)?)?))
}

fn notify<N: told::Notification>(params: N::Params) -> io::Result<()> {
    send(Notification::new(N::METHOD.into(), params))
}

/// A fault in cocors costs one answer and not the editor's server. The panic goes to the log.
fn surviving<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl<S: Service> Server<S> {
    fn new(service: S) -> Self {
        Self {
            service,
            phase: Phase::Starting,
            client: Value::Null,
            files: BTreeMap::new(),
            requests_sent: 0,
        }
    }

    fn serve(mut self) -> io::Result<ExitCode> {
        let inbox = transport::listen()?;
        loop {
            let waiting = inbox.try_recv().ok();
            let is_change =
                |told: &Notification| told.method == told::DidChangeTextDocument::METHOD;
            if !matches!(&waiting, Some(Ok(Message::Notification(told))) if is_change(told)) {
                self.publish()?;
            }
            let next = waiting.map_or_else(|| inbox.recv_timeout(S::RELOAD_AFTER), Ok);
            if self.phase == Phase::Serving && self.service.reload()? {
                self.start_afresh()?;
            }
            match next {
                Ok(Ok(Message::Request(request))) => send(self.respond(request))?,
                Ok(Ok(Message::Notification(told))) if told.method == told::Exit::METHOD => break,
                Ok(Ok(Message::Notification(told))) => self.take_note(told)?,
                Ok(Ok(Message::Response(_))) | Err(RecvTimeoutError::Timeout) => {}
                Ok(Err(malformed)) => malformed.answer()?,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(if self.phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn start_afresh(&mut self) -> io::Result<()> {
        for file in self.files.values_mut() {
            (file.analysis, file.is_published) = (OnceCell::new(), false);
        }
        let can_refresh = self.client["workspace"]["semanticTokens"]["refreshSupport"] == true;
        if can_refresh && !self.files.is_empty() {
            self.requests_sent += 1;
            let method = asked::SemanticTokensRefresh::METHOD.into();
            send(Request::new(self.requests_sent.into(), method, ()))?;
        }
        Ok(())
    }

    fn units(&self) -> Units {
        Units::agreed(&self.client["general"]["positionEncodings"])
    }

    fn file(&self, named: &TextDocumentIdentifier) -> Answer<&File<S>> {
        let closed = || Refusal(ErrorCode::InvalidParams, "this file is not open".into());
        self.files.get(named.uri.as_str()).ok_or_else(closed)
    }

    fn place(&self, named: &TextDocumentPositionParams) -> Answer<(&File<S>, usize)> {
        self.file(&named.text_document).map(|file| (file, file.text.offset(named.position)))
    }

    fn respond(&mut self, request: Request) -> Response {
        let failed = || Refusal(ErrorCode::InternalError, "cocors has a fault here".into());
        match surviving(|| self.answer(&request)).unwrap_or_else(|| Err(failed())) {
            Ok(result) => Response::new_ok(request.id, result),
            Err(Refusal(code, reason)) => Response::new_err(request.id, code as i32, reason),
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let refuse = |code, reason: &str| Err(Refusal(code, reason.into()));
        match (self.phase, request.method.as_str()) {
            (Phase::Starting, asked::Initialize::METHOD) => Ok(self.initialize(&request.params)),
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` is first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, asked::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, asked::CodeActionRequest::METHOD) => {
                handle::<asked::CodeActionRequest>(request, |params| {
                    let file = self.file(&params.text_document)?;
                    let (_, found) = file.analysis(&self.service);
                    Ok(Some(messages::quick_fixes(found, params.range, &file.text)))
                })
            }
            (_, asked::Completion::METHOD) => handle::<asked::Completion>(request, |params| {
                let (file, offset) = self.place(&params.text_document_position)?;
                let (mut items, typed) = self.service.complete(file, offset);
                // Editors differ on whether `@` or `$` is part of the word that they replace.
                let typed = file.text.range(typed);
                for item in &mut items {
                    item.text_edit =
                        Some(lsp_types::TextEdit::new(typed, item.label.clone()).into());
                }
                Ok(Some(CompletionResponse::Array(items)))
            }),
            (_, method) => S::answer(self, request).unwrap_or_else(|| {
                refuse(ErrorCode::MethodNotFound, &format!("unknown method `{method}`"))
            }),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        (self.phase, self.client) = (Phase::Serving, params["capabilities"].clone());
        let capabilities = ServerCapabilities {
            position_encoding: Some(self.units().name()),
            text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
            code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
            ..self.service.capabilities()
        };
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "cocors".into(), version });
        json!(InitializeResult { capabilities, server_info })
    }

    /// A notification cannot be answered, so one that makes no sense is dropped.
    fn take_note(&mut self, told: Notification) -> io::Result<()> {
        fn params<N: told::Notification>(told: &Notification) -> Option<N::Params> {
            (told.method == N::METHOD).then(|| serde_json::from_value(told.params.clone()).ok())?
        }
        if self.phase != Phase::Serving {
            return Ok(());
        }
        if let Some(opened) = params::<told::DidOpenTextDocument>(&told) {
            let opened = opened.text_document;
            let text = Text::new(opened.uri, &opened.text, self.units(), S::LINE_ENDS);
            self.files.insert(text.uri.as_str().into(), File::new(text, opened.version));
            self.publish()?;
        } else if let Some(changed) = params::<told::DidChangeTextDocument>(&told)
            && let Some(file) = self.files.get_mut(changed.text_document.uri.as_str())
        {
            for change in &changed.content_changes {
                *file = File::new(file.text.changed(change), changed.text_document.version);
            }
        } else if let Some(closed) = params::<told::DidCloseTextDocument>(&told) {
            let uri = closed.text_document.uri;
            self.files.remove(uri.as_str());
            notify::<told::PublishDiagnostics>(PublishDiagnosticsParams::new(uri, vec![], None))?;
        }
        Ok(())
    }

    fn publish(&mut self) -> io::Result<()> {
        for file in self.files.values_mut().filter(|file| !file.is_published) {
            file.is_published = true;
            let found = surviving(|| {
                let (_, found) = file.analysis(&self.service);
                found.iter().map(|found| messages::diagnostic(found, &file.text)).collect()
            });
            let (uri, version) = (file.text.uri.clone(), Some(file.version));
            let params = PublishDiagnosticsParams::new(uri, found.unwrap_or_default(), version);
            notify::<told::PublishDiagnostics>(params)?;
        }
        Ok(())
    }
}
