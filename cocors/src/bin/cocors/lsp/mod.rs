//! `cocors lsp`: a language server, for grammars or for the language that one describes.
//!
//! This module speaks the protocol. What there is to say about a file is up to its [`Service`].

mod client;
mod grammars;
mod language;
mod messages;
mod rustc;
mod text;
mod transport;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use cocors_kit::{Diagnostic, Severity, Span};
use cocors_tools::editor::Completions;
use cocors_tools::editor::language::Colour;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    MessageType, ShowMessageParams, TextDocumentContentChangeEvent, TextDocumentSyncKind,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::client::{Client, Fixes};
use self::messages::{APPLY_FIX, Finding};
use self::rustc::Checker;
use self::text::{LineEnds, Text};
use self::transport::{Malformed, send};
use crate::cargo::Checked;
use crate::{Failure, args};

pub fn run(options: &args::Lsp) -> Result<ExitCode, Failure> {
    let language = options.grammar.as_deref().map(language::Language::of).transpose()?;
    let (sender, inbox) = mpsc::channel();
    let checker = options.check_on_save.then(|| Checker::start(sender.clone())).transpose()?;
    transport::listen(sender)?;
    Ok(match language {
        Some(language) => Server::new(language, checker).serve(inbox)?,
        None => Server::new(grammars::Grammars, checker).serve(inbox)?,
    })
}

/// What the server waits for.
enum Event {
    Message(Message),
    Malformed(Malformed),
    EndOfInput,
    /// `cargo check` has ended for the file with this URI.
    Checked(String, Result<Checked, String>),
}

/// Why a request has no result.
struct Refusal(ErrorCode, String);

type Answer<T = Value> = Result<T, Refusal>;

/// Knows one kind of file.
trait Service: Sized {
    /// What it has worked out about a text.
    type Document;

    const LINE_ENDS: LineEnds;
    /// How long it may go without a call of `reload`.
    const RELOAD_AFTER: Duration = Duration::MAX;

    /// What it offers beyond diagnostics and their fixes.
    fn capabilities(client: &Client) -> Value;

    /// Looks at what it depends on, and says whether its documents are out of date.
    fn reload(&mut self) -> io::Result<bool> {
        Ok(false)
    }

    fn analyse(&self, text: &Text) -> Self::Document;

    fn diagnostics(document: &Self::Document) -> &[Diagnostic];

    /// Where the keywords and strings are, if it knows.
    fn colours(_: &Self::Document) -> &[(Span, Colour)] {
        &[]
    }

    fn completions<'a>(&'a self, document: &'a Self::Document, offset: usize) -> Completions<'a>;

    /// `None` for a method that it does not know.
    fn handler(method: &str) -> Option<Handler<Self::Document>>;
}

type Handler<D> = fn(Asked<D>) -> Answer;

/// A request about an open file.
struct Asked<'a, D> {
    params: &'a Value,
    text: &'a Text,
    document: &'a D,
    client: &'a Client,
}

impl<D> Asked<'_, D> {
    fn offset(&self) -> Answer<usize> {
        Ok(self.text.offset(field(self.params, "/position")?))
    }
}

struct File<S: Service> {
    text: Text,
    version: i32,
    /// Made when it is first needed, so that a burst of changes is analysed once.
    document: OnceCell<S::Document>,
    /// Of the last `cargo check`.
    checked: Checked,
    is_published: bool,
}

impl<S: Service> File<S> {
    fn document(&self, service: &S) -> &S::Document {
        self.document.get_or_init(|| service.analyse(&self.text))
    }

    fn findings(&self, service: &S) -> Vec<Finding> {
        let own = S::diagnostics(self.document(service)).iter().map(|it| ("cocors", it.clone()));
        let of_rustc = rustc::carried_over(&self.checked, self.text.as_str());
        own.chain(of_rustc.into_iter().map(|found| ("rustc", found))).collect()
    }

    fn forget(&mut self) {
        (self.document, self.is_published) = (OnceCell::new(), false);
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
    client: Client,
    checker: Option<Checker>,
    /// By their URIs.
    files: BTreeMap<String, File<S>>,
    requests_sent: i32,
}

/// The part of a message's parameters that a JSON pointer leads to.
fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Answer<T> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| Refusal(ErrorCode::InvalidParams, format!("{pointer}: {error}")))
}

fn show(typ: MessageType, message: String) -> io::Result<()> {
    send(Notification::new(told::ShowMessage::METHOD.into(), ShowMessageParams { typ, message }))
}

fn publish(params: Value) -> io::Result<()> {
    send(Notification { method: told::PublishDiagnostics::METHOD.into(), params })
}

/// A fault in cocors costs one answer and not the editor's server. The panic goes to the log.
fn surviving<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl<S: Service> Server<S> {
    fn new(service: S, checker: Option<Checker>) -> Self {
        let (client, files, requests_sent) = Default::default();
        Self { service, phase: Phase::Starting, client, checker, files, requests_sent }
    }

    fn serve(mut self, inbox: Receiver<Event>) -> io::Result<ExitCode> {
        loop {
            let waiting = inbox.try_recv().ok();
            let is_change = matches!(&waiting, Some(Event::Message(Message::Notification(told)))
                if told.method == told::DidChangeTextDocument::METHOD);
            if !is_change {
                self.publish()?;
            }
            let next = waiting.or_else(|| inbox.recv_timeout(S::RELOAD_AFTER).ok());
            if self.phase == Phase::Serving && self.service.reload()? {
                self.start_afresh()?;
            }
            match next {
                Some(Event::Message(message)) => match message {
                    Message::Request(request) => send(self.respond(request))?,
                    Message::Notification(told) if told.method == told::Exit::METHOD => break,
                    Message::Notification(told) => self.take_note(told).unwrap_or(Ok(()))?,
                    Message::Response(_) => {}
                },
                Some(Event::Malformed(malformed)) => malformed.answer()?,
                Some(Event::Checked(uri, result)) => self.take_check(&uri, result)?,
                Some(Event::EndOfInput) => break,
                None => {}
            }
        }
        Ok(if self.phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    /// The answer is of no interest.
    fn request(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.requests_sent += 1;
        send(Request::new(self.requests_sent.into(), method.into(), params))
    }

    fn start_afresh(&mut self) -> io::Result<()> {
        self.files.values_mut().for_each(File::forget);
        if self.client.refreshes_colours() && !self.files.is_empty() {
            self.request(asked::SemanticTokensRefresh::METHOD, Value::Null)?;
        }
        Ok(())
    }

    fn file(&self, params: &Value) -> Answer<&File<S>> {
        let closed = || Refusal(ErrorCode::InvalidParams, "this file is not open".into());
        self.files.get(&field::<String>(params, "/textDocument/uri")?).ok_or_else(closed)
    }

    fn asked<'a>(&'a self, params: &'a Value) -> Answer<Asked<'a, S::Document>> {
        let file = self.file(params)?;
        let (text, document) = (&file.text, file.document(&self.service));
        Ok(Asked { params, text, document, client: &self.client })
    }

    fn respond(&mut self, request: Request) -> Response {
        let failed = || Refusal(ErrorCode::InternalError, "cocors has a fault here".into());
        match surviving(|| self.answer(&request)).unwrap_or_else(|| Err(failed())) {
            Ok(result) => Response::new_ok(request.id, result),
            Err(Refusal(code, reason)) => Response::new_err(request.id, code as i32, reason),
        }
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Answer {
        let refuse = |code, reason: &str| Err(Refusal(code, reason.into()));
        match (self.phase, method.as_str()) {
            (Phase::Starting, asked::Initialize::METHOD) => Ok(self.initialize(params)),
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` is first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, asked::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, asked::CodeActionRequest::METHOD) => self.quick_fixes(params),
            (_, asked::ExecuteCommand::METHOD) if params["command"] == APPLY_FIX => {
                let edit = json!({ "edit": params["arguments"][0] });
                match self.request(asked::ApplyWorkspaceEdit::METHOD, edit) {
                    Ok(()) => Ok(Value::Null),
                    Err(error) => refuse(ErrorCode::InternalError, &error.to_string()),
                }
            }
            (_, asked::Completion::METHOD) => {
                let asked = self.asked(params)?;
                let found = self.service.completions(asked.document, asked.offset()?);
                Ok(messages::completions(found, asked.text, &self.client))
            }
            (_, method) => match S::handler(method) {
                Some(handler) => handler(self.asked(params)?),
                None => refuse(ErrorCode::MethodNotFound, &format!("unknown method `{method}`")),
            },
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        (self.phase, self.client) = (Phase::Serving, Client(params["capabilities"].clone()));
        let mut offered = S::capabilities(&self.client);
        offered["positionEncoding"] = json!(self.client.units().name());
        offered["textDocumentSync"] = json!({
            "openClose": true,
            "change": TextDocumentSyncKind::INCREMENTAL,
            "save": self.checker.is_some(),
        });
        match self.client.fixes() {
            Fixes::Actions { .. } => {
                offered["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
            }
            Fixes::Commands => {
                offered["codeActionProvider"] = true.into();
                offered["executeCommandProvider"] = json!({ "commands": [APPLY_FIX] });
            }
            Fixes::None => {}
        }
        let server = json!({ "name": "cocors", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": offered, "serverInfo": server })
    }

    fn quick_fixes(&self, params: &Value) -> Answer {
        let file = self.file(params)?;
        let only: Option<Vec<String>> = field(params, "/context/only")?;
        // The empty kind is the one that all others belong to.
        if only.is_some_and(|kinds| !kinds.iter().any(|it| it == "quickfix" || it.is_empty())) {
            return Ok(json!([]));
        }
        let (found, range) = (file.findings(&self.service), field(params, "/range")?);
        let colours = S::colours(file.document(&self.service));
        Ok(messages::quick_fixes(&found, range, &file.text, colours, self.client.fixes()))
    }

    /// `None` for a notification that makes no sense. It cannot be answered, so it is dropped.
    fn take_note(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Option<io::Result<()>> {
        let named = &params["textDocument"];
        let uri = named["uri"].as_str().filter(|_| self.phase == Phase::Serving)?;
        match method.as_str() {
            told::DidOpenTextDocument::METHOD => {
                let text =
                    Text::new(uri, named["text"].as_str()?, self.client.units(), S::LINE_ENDS);
                let version = field(named, "/version").ok()?;
                let (document, checked, is_published) = Default::default();
                self.files
                    .insert(uri.into(), File { text, version, document, checked, is_published });
                return Some(self.publish());
            }
            told::DidChangeTextDocument::METHOD => {
                let file = self.files.get_mut(uri)?;
                let changes: Vec<TextDocumentContentChangeEvent> =
                    field(&params, "/contentChanges").ok()?;
                file.version = field(named, "/version").ok()?;
                changes.iter().for_each(|change| file.text = file.text.changed(change));
                file.forget();
            }
            told::DidSaveTextDocument::METHOD => {
                let (file, checker) = (self.files.get(uri)?, self.checker.as_ref()?);
                let found = surviving(|| S::diagnostics(file.document(&self.service)))?;
                // A build would only fail with the errors that are shown already.
                if found.iter().all(|found| found.severity != Severity::Error) {
                    checker.check(uri);
                }
            }
            told::DidCloseTextDocument::METHOD => {
                self.files.remove(uri);
                return Some(publish(json!({ "uri": uri, "diagnostics": [] })));
            }
            _ => {}
        }
        Some(Ok(()))
    }

    fn take_check(&mut self, uri: &str, result: Result<Checked, String>) -> io::Result<()> {
        if let Err(reason) = &result {
            show(MessageType::WARNING, format!("`cargo check` has failed: {reason}"))?;
        }
        if let Some(file) = self.files.get_mut(uri) {
            (file.checked, file.is_published) = (result.unwrap_or_default(), false);
        }
        Ok(())
    }

    fn publish(&mut self) -> io::Result<()> {
        for (uri, file) in self.files.iter_mut().filter(|(_, file)| !file.is_published) {
            file.is_published = true;
            let found: Option<Vec<_>> = surviving(|| {
                let found = file.findings(&self.service);
                found.iter().map(|found| messages::diagnostic(found, &file.text)).collect()
            });
            let mut params = json!({ "uri": uri, "version": file.version });
            params["diagnostics"] = found.unwrap_or_default().into();
            publish(params)?;
        }
        Ok(())
    }
}
