//! `--check-on-save`: runs `cargo check` when a grammar is saved, for what rustc says about the
//! Rust in it.

use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};

use cocors_kit::{Diagnostic, Span, on_large_stack};
use percent_encoding::percent_decode_str;

use super::{Event, surviving};
use crate::cargo::{self, Checked};

/// Checks one grammar after the other on a thread of its own, so that the server goes on answering.
pub struct Checker(Sender<String>);

impl Checker {
    pub fn start(results: Sender<Event>) -> io::Result<Self> {
        let (sender, saved) = mpsc::channel::<String>();
        let work = move || {
            let mut waiting = Vec::new();
            while let Some(uri) = waiting.pop().or_else(|| saved.recv().ok()) {
                // A grammar that was saved several times during a check is checked once more.
                waiting.extend(saved.try_iter());
                waiting.retain(|other| *other != uri);
                if let Some(result) = path_of(&uri).and_then(|it| surviving(|| cargo::check(&it))) {
                    _ = results.send(Event::Checked(uri, result));
                }
            }
        };
        std::thread::Builder::new().spawn(|| on_large_stack(work))?;
        Ok(Self(sender))
    }

    pub fn check(&self, uri: &str) {
        _ = self.0.send(uri.into());
    }
}

/// `None` unless the URI is that of a file.
fn path_of(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file:")?).decode_utf8().ok()?;
    let local = path.strip_prefix("//localhost").or(path.strip_prefix("//"));
    let path = local.filter(|rest| rest.starts_with('/')).unwrap_or(&path);
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    Some(if has_drive { &path[1..] } else { path }.into())
}

/// The diagnostics at their places in `text`, which may have been edited since the check. Those
/// between the first and the last edit are left out.
pub fn carried_over(checked: &Checked, text: &str) -> Vec<Diagnostic> {
    let (old, new) = (checked.text.as_bytes(), text.as_bytes());
    let same_start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let ends = old[same_start..].iter().rev().zip(new[same_start..].iter().rev());
    let same_from = old.len() - ends.take_while(|(a, b)| a == b).count();
    let shift = |at: usize| at + new.len() - old.len();
    let moved = |span: Span| match span {
        _ if span.end <= same_start => Some(span),
        Span { start, end } => (start >= same_from).then(|| (shift(start)..shift(end)).into()),
    };
    let carry = |mut found: Diagnostic| {
        let follow = |span: &mut Span| moved(*span).map(|new| *span = new).is_some();
        found.related.retain_mut(|label| follow(&mut label.span));
        found.fix.take_if(|fix| !follow(&mut fix.span));
        follow(&mut found.place.span).then_some(found)
    };
    checked.diagnostics.iter().cloned().filter_map(carry).collect()
}
