//! Passes on what cargo says during a build, a whole message at a time.

use std::collections::HashSet;
use std::io::{self, BufRead, Write};
use std::path::Path;

use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use serde_json::Value;

use super::call::{Format, Json, Sequel};
use super::excerpts;
use super::source_map::Maps;

/// Reads cargo's lines until it ends.
pub fn relay(mut lines: impl BufRead, format: Format, sequel: Sequel) -> io::Result<()> {
    let held = (sequel == Sequel::PlainCargo).then(Vec::new);
    let mut relay = Relay { format, maps: Maps::default(), seen: HashSet::new(), held };
    let mut line = Vec::new();
    while lines.read_until(b'\n', &mut line)? > 0 {
        let line = std::mem::take(&mut line);
        match serde_json::from_slice(&line) {
            Ok(json @ Value::Object(_)) => relay.message(json, line),
            _ => relay.remark(line),
        }
    }
    Ok(())
}

enum Piece {
    Stdout(Vec<u8>),
    Stderr(Vec<u8>),
}

impl Piece {
    /// A reader that has gone, such as `head`, is no reason to hide how the build ends.
    fn write(self) {
        _ = match self {
            Self::Stdout(bytes) => io::stdout().write_all(&bytes),
            Self::Stderr(bytes) => anstream::AutoStream::always(io::stderr()).write_all(&bytes),
        }
    }
}

struct Relay {
    format: Format,
    maps: Maps,
    /// A file that several targets share gets the same diagnostics from each.
    seen: HashSet<String>,
    /// What plain cargo is going to say again, and so is only shown if the build fails.
    held: Option<Vec<Piece>>,
}

impl Relay {
    fn hold(&mut self, piece: Piece) {
        match &mut self.held {
            Some(held) => held.push(piece),
            None => piece.write(),
        }
    }

    fn fail(&mut self) {
        self.held.take().into_iter().flatten().for_each(Piece::write);
    }

    /// A line of cargo's own.
    fn remark(&mut self, line: Vec<u8>) {
        let plain = anstream::adapter::strip_bytes(&line).into_vec();
        let starts_with = |word: &str| plain.trim_ascii_start().starts_with(word.as_bytes());
        if starts_with("error") {
            self.fail();
        }
        if starts_with("warning:") || starts_with("Finished ") {
            self.hold(Piece::Stderr(line));
        } else {
            Piece::Stderr(line).write();
        }
    }

    fn message(&mut self, json: Value, line: Vec<u8>) {
        match serde_json::from_value(json.clone()) {
            Ok(Message::CompilerMessage(said)) => self.diagnostic(said.message, json, line),
            _ if self.format.json == Json::None && json["reason"].is_string() => {}
            _ => self.hold(Piece::Stdout(line)),
        }
    }

    fn diagnostic(&mut self, mut diagnostic: Diagnostic, mut json: Value, line: Vec<u8>) {
        if matches!(diagnostic.level, DiagnosticLevel::Error | DiagnosticLevel::Ice) {
            self.fail();
        }
        let manifest = Path::new(json["manifest_path"].as_str().unwrap_or_default());
        let package = manifest.parent().unwrap_or(manifest);
        let is_moved = self.maps.move_to_grammar(&mut diagnostic, package);
        if is_moved {
            diagnostic.rendered = Some(excerpts::render(&diagnostic, package, self.format));
        }
        let piece = match (self.format.json, &diagnostic.rendered) {
            (Json::All, _) if is_moved => {
                // Fields that `cargo_metadata` does not know stay as they are.
                let moved = serde_json::json!(diagnostic);
                for key in ["spans", "children", "rendered"] {
                    json["message"][key] = moved[key].clone();
                }
                Piece::Stdout(format!("{json}\n").into())
            }
            (Json::All, _) => Piece::Stdout(line),
            (_, Some(text)) if self.seen.insert(text.clone()) => Piece::Stderr(text.clone().into()),
            _ => return,
        };
        if is_moved { piece.write() } else { self.hold(piece) }
    }
}
