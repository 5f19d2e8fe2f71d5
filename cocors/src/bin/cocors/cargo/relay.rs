//! Passes on what cargo says during a build, a whole message at a time.

use std::collections::HashSet;
use std::io::{self, BufRead, Read, Write};
use std::path::Path;

use anstream::adapter::strip_bytes;
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use serde_json::Value;

use super::call::{Format, Json, Sequel};
use super::excerpts;
use super::source_map::Maps;

const ERASE_LINE: &[u8] = b"\x1b[K";

/// Reads cargo's lines until it ends.
pub fn relay(mut lines: impl BufRead, format: Format, sequel: Sequel) -> io::Result<()> {
    let held = (sequel == Sequel::PlainCargo).then(Vec::new);
    let mut relay = Relay { format, maps: Maps::default(), seen: HashSet::new(), held };
    while let Some(mut line) = next_line(&mut lines)? {
        // cargo erases its progress bar at the start of the next line, whatever that holds.
        let brace = line.iter().position(|&byte| byte == b'{');
        let is_invisible =
            |&at: &usize| strip_bytes(&line[..at]).into_vec().trim_ascii().is_empty();
        let start = brace.filter(is_invisible).unwrap_or(0);
        match serde_json::from_slice(&line[start..]) {
            Ok(json @ Value::Object(_)) => {
                let message = line.split_off(start);
                Piece::Stderr(line).write();
                relay.message(json, message);
            }
            _ => relay.remark(line),
        }
    }
    Ok(())
}

/// A progress bar, which `term.progress.when` can ask for even in a pipe, ends with a lone CR.
fn next_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    for byte in input.bytes() {
        line.push(byte?);
        if let [.., b'\n' | b'\r'] = line[..] {
            break;
        }
    }
    Ok(Some(line).filter(|line| !line.is_empty()))
}

/// The folder of the package that a message of cargo's is about.
pub fn package_of(message: &Value) -> &Path {
    let manifest = Path::new(message["manifest_path"].as_str().unwrap_or_default());
    manifest.parent().unwrap_or(manifest)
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
        let plain = strip_bytes(&line).into_vec();
        let starts_with = |word: &str| plain.trim_ascii_start().starts_with(word.as_bytes());
        if starts_with("error") {
            self.fail();
        }
        if starts_with("warning:") || starts_with("Finished ") {
            // The progress bar goes now, and not only if the line is shown.
            if line.starts_with(ERASE_LINE) {
                Piece::Stderr(ERASE_LINE.into()).write();
            }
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
        let package = package_of(&json);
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
