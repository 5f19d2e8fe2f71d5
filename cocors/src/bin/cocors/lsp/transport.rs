//! Messages on standard input and output.
//!
//! `lsp_server::Connection` stops at the first malformed message, so the reading is done here.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use super::Event;

/// A header that announces more is taken for a broken one.
const MESSAGE_BYTES: u64 = 256 << 20;

/// What was no message, and the answer that it gets.
pub struct Malformed(Value);

/// Reads on a thread of its own, so that the server can tell whether more is waiting.
pub fn listen(inbox: Sender<Event>) -> io::Result<()> {
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        let bodies = std::iter::from_fn(|| next_body(&mut input));
        let events = bodies.map(|body| parse(&body).map_or_else(Event::Malformed, Event::Message));
        _ = events.chain([Event::EndOfInput]).try_for_each(|event| inbox.send(event).ok());
    })?;
    Ok(())
}

/// Looks for the length anywhere in a line, which finds the next header after stray bytes.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut bytes = Vec::new();
        input.read_until(b'\n', &mut bytes).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok().filter(|&length| length <= MESSAGE_BYTES);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let malformed = |id: &Value, code: ErrorCode, error: serde_json::Error| {
        let error = json!({ "code": code as i32, "message": error.to_string() });
        Malformed(json!({ "jsonrpc": "2.0", "id": id, "error": error }))
    };
    let json: Value = serde_json::from_str(&String::from_utf8_lossy(body))
        .map_err(|error| malformed(&Value::Null, ErrorCode::ParseError, error))?;
    let id = json["id"].clone();
    serde_json::from_value(json).map_err(|error| malformed(&id, ErrorCode::InvalidRequest, error))
}

impl Malformed {
    /// `lsp_server` has no response without an id.
    pub fn answer(self) -> io::Result<()> {
        let (text, mut out) = (self.0.to_string(), io::stdout().lock());
        write!(out, "Content-Length: {}\r\n\r\n{text}", text.len())?;
        out.flush()
    }
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}
