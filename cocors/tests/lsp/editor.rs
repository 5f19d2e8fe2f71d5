//! A client that talks to the server as an editor does.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification};
use serde_json::{Value, json};

use crate::common::{Scratch, cocors_in};

pub const URI: &str = "file:///some%20folder/G.atg";

pub fn capable_client() -> Value {
    let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
    json!({
        "workspace": { "semanticTokens": { "refreshSupport": true } },
        "textDocument": {
            "codeAction": { "codeActionLiteralSupport": literals, "isPreferredSupport": true },
            "documentSymbol": {
                "hierarchicalDocumentSymbolSupport": true, "symbolKind": { "valueSet": [] },
            },
            "rename": { "prepareSupport": true },
        },
    })
}

pub struct Editor {
    pub uri: String,
    pub server: Child,
    replies: BufReader<ChildStdout>,
    pub capabilities: Value,
    pub text: String,
    version: i32,
}

impl Editor {
    pub fn start(scratch: &Scratch, args: &[&str], client: Value) -> Self {
        let mut command = cocors_in(scratch.path());
        command.env_remove("CARGO_TARGET_DIR");
        command.arg("lsp").args(args).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let (capabilities, text, version) = Default::default();
        let mut editor = Self { uri: URI.into(), server, replies, capabilities, text, version };
        assert_eq!(editor.refusal("shutdown", json!(null)).0, -32002);
        let answer = editor.ask("initialize", json!({ "capabilities": client }));
        editor.capabilities = answer["capabilities"].clone();
        editor.tell("initialized", json!({}));
        editor
    }

    pub fn with(text: &str) -> Self {
        Self::of_client(capable_client(), text)
    }

    pub fn of_client(client: Value, text: &str) -> Self {
        let mut editor = Self::start(&Scratch::new(), &["--stdio"], client);
        editor.open(text);
        editor
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Passes over other messages, and over errors without an id.
    pub fn next<T>(&mut self, mut pick: impl FnMut(Message) -> Option<T>) -> T {
        loop {
            let message = Message::read(&mut self.replies).transpose().expect("the server ended");
            if let Some(picked) = message.ok().and_then(&mut pick) {
                return picked;
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, (i32, String)> {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        self.next(|message| match message {
            Message::Response(response) if response.id == 1.into() => {
                Some(response.response_result.map_err(|error| (error.code, error.message)))
            }
            _ => None,
        })
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.request(method, params).unwrap()
    }

    pub fn refusal(&mut self, method: &str, params: Value) -> (i32, String) {
        self.request(method, params).unwrap_err()
    }

    pub fn notification(&mut self, wanted: &str) -> Value {
        self.next(|message| match message {
            Message::Notification(Notification { method, params }) if method == wanted => {
                Some(params)
            }
            _ => None,
        })
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        let published = self.notification("textDocument/publishDiagnostics");
        assert_eq!(published["uri"], self.uri);
        published["diagnostics"].as_array().unwrap().clone()
    }

    pub fn open(&mut self, text: &str) -> Vec<Value> {
        self.text = text.into();
        let file = json!({ "uri": self.uri, "languageId": "atg", "version": 0, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": file }));
        self.diagnostics()
    }

    pub fn change(&mut self, changes: Value) -> Vec<Value> {
        self.version += 1;
        let file = json!({ "uri": self.uri, "version": self.version });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": file, "contentChanges": changes }),
        );
        self.diagnostics()
    }

    /// The parameters for the place that `^` marks in a piece of the text.
    pub fn at(&self, marked: &str) -> Value {
        let offset = self.text.find(&marked.replace('^', "")).unwrap() + marked.find('^').unwrap();
        let lines: Vec<_> = self.text[..offset].split('\n').collect();
        let column = lines.last().unwrap().encode_utf16().count();
        let position = json!({ "line": lines.len() - 1, "character": column });
        json!({
            "textDocument": { "uri": self.uri }, "position": position, "newName": "New",
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        })
    }

    pub fn ask_at(&mut self, method: &str, marked: &str) -> Value {
        self.ask(&format!("textDocument/{method}"), self.at(marked))
    }

    pub fn completions(&mut self, marked: &str) -> Vec<String> {
        texts(&self.ask_at("completion", marked), "label")
    }

    pub fn hover(&mut self, marked: &str) -> String {
        self.ask_at("hover", marked)["contents"]["value"].as_str().unwrap().into()
    }

    /// The text after an edit whose parts are in the order of the text.
    pub fn edited(&self, edit: &Value) -> String {
        let mut lines: Vec<String> = self.text.split('\n').map(String::from).collect();
        for part in edit["changes"][&self.uri].as_array().unwrap().iter().rev() {
            let [line, start, _, end] = numbers(&part["range"]);
            lines[line].replace_range(start..end, part["newText"].as_str().unwrap());
        }
        lines.join("\n")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.wait();
    }
}

pub fn numbers(range: &Value) -> [usize; 4] {
    [("start", "line"), ("start", "character"), ("end", "line"), ("end", "character")]
        .map(|(end, key)| range[end][key].as_u64().unwrap() as usize)
}

pub fn texts(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().into()).collect()
}
