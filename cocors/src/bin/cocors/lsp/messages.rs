//! Places, diagnostics, fixes and completions, in the protocol's terms.
//!
//! What holds a URI is made as JSON. `lsp_types` refuses some that editors send, such as one with
//! a raw `[`, and a client knows its file only by the very URI that it has sent.

use cocors_kit::{Diagnostic, Severity, Span};
use cocors_tools::editor::grammar::Kind;
use cocors_tools::editor::language::Colour;
use cocors_tools::editor::{Completions, Offer, loses_text, title};
use lsp_types::{CompletionItem, CompletionItemKind, DiagnosticSeverity, Range, TextEdit};
use serde_json::{Value, json};

use super::client::{Client, Fixes};
use super::text::Text;

/// The command that makes the edit in its argument.
pub const APPLY_FIX: &str = "cocors.applyFix";

/// A diagnostic, and the program that it comes from.
pub type Finding = (&'static str, Diagnostic);

pub fn location(span: Span, text: &Text) -> Value {
    json!({ "uri": text.uri(), "range": text.range(span) })
}

pub fn edit(spans: impl IntoIterator<Item = Span>, replacement: &str, text: &Text) -> Value {
    let edits = spans.into_iter().map(|span| TextEdit::new(text.range(span), replacement.into()));
    json!({ "changes": { text.uri(): edits.collect::<Vec<_>>() } })
}

pub fn diagnostic((source, diagnostic): &Finding, text: &Text) -> Value {
    let Diagnostic { severity, message, place, related, notes, help, .. } = diagnostic;
    let lines = [message.clone(), place.text.clone()].into_iter().filter(|line| !line.is_empty());
    let notes = notes.iter().map(|note| format!("note: {note}"));
    let help = help.iter().map(|help| format!("help: {help}"));
    let related = related
        .iter()
        .map(|label| json!({ "location": location(label.span, text), "message": label.text }));
    json!({
        "range": text.range(place.span),
        "severity": match severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::INFORMATION,
        },
        "source": source,
        "message": lines.chain(notes).chain(help).collect::<Vec<_>>().join("\n"),
        "relatedInformation": related.collect::<Value>(),
    })
}

/// The fixes on the lines of `range`, since a missing token leaves nothing to put the cursor on.
pub fn quick_fixes(
    found: &[Finding],
    range: Range,
    text: &Text,
    colours: &[(Span, Colour)],
    form: Fixes,
) -> Value {
    let actions = found.iter().filter_map(|finding @ (_, found)| {
        let fix = found.fix.as_ref()?;
        let near = text.range(found.place.span.to(fix.span));
        if near.start.line > range.end.line || range.start.line > near.end.line {
            return None;
        }
        let (title, edit) = (title(fix, text.as_str()), edit([fix.span], &fix.replacement, text));
        match form {
            Fixes::Actions { can_prefer } => {
                let mended = [diagnostic(finding, text)];
                let mut action =
                    json!({ "title": title, "kind": "quickfix", "diagnostics": mended, "edit": edit });
                // An editor may apply a preferred fix unasked. A mere note is no reason for that,
                // and nothing is a reason to lose what the user wrote.
                if can_prefer {
                    let is_safe = !loses_text(fix, text.as_str(), colours);
                    action["isPreferred"] = (is_safe && found.severity != Severity::Note).into();
                }
                Some(action)
            }
            Fixes::Commands => {
                Some(json!({ "title": title, "command": APPLY_FIX, "arguments": [edit] }))
            }
            Fixes::None => None,
        }
    });
    actions.collect()
}

pub fn completions(found: Completions, text: &Text, client: &Client) -> Value {
    let typed = text.range(found.typed);
    let item = |offer: Offer| {
        let kind = match offer.kind {
            None => CompletionItemKind::KEYWORD,
            Some(Kind::Set | Kind::Fragment) => CompletionItemKind::ENUM,
            Some(Kind::Token | Kind::Pragma) => CompletionItemKind::CONSTANT,
            Some(Kind::Mode) => CompletionItemKind::MODULE,
            Some(Kind::Production) => CompletionItemKind::FUNCTION,
        };
        let is_known = client.knows_completion_kind(&json!(kind));
        json!(CompletionItem {
            label: offer.text.into(),
            kind: Some(if is_known { kind } else { CompletionItemKind::VALUE }),
            detail: offer.detail.map(String::from),
            // Editors differ on whether `@` or `$` is part of the word that they replace.
            text_edit: Some(TextEdit::new(typed, offer.text.into()).into()),
            ..Default::default()
        })
    };
    found.offers.into_iter().map(item).collect()
}
