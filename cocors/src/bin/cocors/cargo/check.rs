//! What rustc says about one grammar, as the kit's diagnostics, for the language server.

use std::path::Path;
use std::process::Stdio;

use cargo_metadata::Message;
use cargo_metadata::diagnostic::{self as rustc, DiagnosticLevel, DiagnosticSpan};
use cocors_kit::{Diagnostic, Severity, Span};
use serde_json::Value;

use super::call;
use super::excerpts::shown;
use super::relay::package_of;
use super::source_map::{File, Maps};
use crate::is_same_file;

#[derive(Default)]
pub struct Checked {
    /// The grammar as it was saved.
    pub text: String,
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks the workspace around the grammar, or else the one around the current folder. The error
/// says why cargo did not get as far as rustc.
pub fn check(grammar: &Path) -> Result<Checked, String> {
    let args = ["check", "--workspace", "--all-targets", "--keep-going", "--message-format=json"];
    let mut cargo = call::cargo(&args.map(Into::into));
    if let Some(folder) = grammar.ancestors().find(|it| it.join("Cargo.toml").is_file()) {
        cargo.current_dir(folder);
    }
    let output = cargo.stdin(Stdio::null()).output().map_err(|error| error.to_string())?;
    let file = File::read(grammar).ok_or("the grammar cannot be read")?;
    let (mut maps, mut diagnostics, mut has_errors) = (Maps::default(), Vec::new(), false);
    let lines = output.stdout.split(|&byte| byte == b'\n');
    for json in lines.filter_map(|line| serde_json::from_slice::<Value>(line).ok()) {
        let package = package_of(&json).to_owned();
        let Ok(Message::CompilerMessage(mut said)) = serde_json::from_value(json) else { continue };
        has_errors |= said.message.level == DiagnosticLevel::Error;
        maps.move_to_grammar(&mut said.message, &package);
        let place = |place: &DiagnosticSpan| {
            let place = Some(shown(place));
            file.span(place.filter(|it| is_same_file(it.file_name.as_ref(), grammar))?)
        };
        // A program and its tests get the same diagnostics.
        let found = converted(&said.message, &place).filter(|it| !diagnostics.contains(it));
        diagnostics.extend(found);
    }
    if !output.status.success() && !has_errors {
        let said = anstream::adapter::strip_bytes(&output.stderr).into_vec();
        let said = String::from_utf8_lossy(&said);
        let reason = said.split(['\r', '\n']).find_map(|line| line.strip_prefix("error: "));
        return Err(reason.map_or(output.status.to_string(), String::from));
    }
    Ok(Checked { text: file.source.text().into(), diagnostics })
}

/// `None` unless its primary place is in the grammar, where alone `place` has an answer.
fn converted(
    said: &rustc::Diagnostic,
    place: &impl Fn(&DiagnosticSpan) -> Option<Span>,
) -> Option<Diagnostic> {
    let primary = said.spans.iter().find(|it| it.is_primary && place(it).is_some())?;
    let severity =
        if said.level == DiagnosticLevel::Warning { Severity::Warning } else { Severity::Error };
    let code = said.code.as_ref().map(|it| format!(" [{}]", it.code)).unwrap_or_default();
    let mut found = Diagnostic::new(severity, place(primary)?, format!("{}{code}", said.message))
        .label(primary.label.clone().unwrap_or_default());
    for other in said.spans.iter().filter(|&other| other != primary) {
        if let (Some(span), Some(label)) = (place(other), &other.label) {
            found = found.related(span, label);
        }
    }
    for child in &said.children {
        let span = child.spans.iter().find_map(place);
        let edit = match &child.spans[..] {
            [only] if found.fix.is_none() => only.suggested_replacement.as_ref(),
            _ => None,
        };
        found = match (span, edit) {
            (Some(span), Some(edit)) => found.help(&child.message).fix(span, edit),
            (Some(span), None) => found.related(span, &child.message),
            (None, _) => found.note(&child.message),
        };
    }
    Some(found)
}
