//! The kit's diagnostics and their fixes, in the protocol's terms.

use cocors_generator::wording::quoted;
use cocors_kit::{Diagnostic, Fix, Severity, Span};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, DiagnosticRelatedInformation,
    DiagnosticSeverity, Location, Range, TextEdit, WorkspaceEdit,
};

use super::text::Text;

pub fn location(span: Span, text: &Text) -> Location {
    Location::new(text.uri.clone(), text.range(span))
}

pub fn edit(
    spans: impl IntoIterator<Item = Span>,
    replacement: &str,
    text: &Text,
) -> WorkspaceEdit {
    let edits = spans.into_iter().map(|span| TextEdit::new(text.range(span), replacement.into()));
    WorkspaceEdit::new([(text.uri.clone(), edits.collect())].into())
}

pub fn diagnostic(diagnostic: &Diagnostic, text: &Text) -> lsp_types::Diagnostic {
    let Diagnostic { severity, message, place, related, notes, help, .. } = diagnostic;
    let lines = [message.clone(), place.text.clone()].into_iter().filter(|line| !line.is_empty());
    let notes = notes.iter().map(|note| format!("note: {note}"));
    let help = help.iter().map(|help| format!("help: {help}"));
    let related = related.iter().map(|label| DiagnosticRelatedInformation {
        location: location(label.span, text),
        message: label.text.clone(),
    });
    lsp_types::Diagnostic {
        range: text.range(place.span),
        severity: Some(match severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::INFORMATION,
        }),
        source: Some("cocors".into()),
        message: lines.chain(notes).chain(help).collect::<Vec<_>>().join("\n"),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}

/// The fixes on the lines of `range`, since a missing token leaves nothing to put the cursor on.
pub fn quick_fixes(found: &[Diagnostic], range: Range, text: &Text) -> Vec<CodeActionOrCommand> {
    let actions = found.iter().filter_map(|found| {
        let fix = found.fix.as_ref()?;
        let near = text.range(found.place.span.to(fix.span));
        let action = CodeAction {
            title: title(fix, text),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic(found, text)]),
            edit: Some(edit([fix.span], &fix.replacement, text)),
            is_preferred: Some(true),
            ..Default::default()
        };
        (near.start.line <= range.end.line && range.start.line <= near.end.line).then_some(action)
    });
    actions.map(CodeActionOrCommand::CodeAction).collect()
}

fn title(fix: &Fix, text: &Text) -> String {
    let (old, new) = (text.source.slice(fix.span), fix.replacement.as_str());
    let shown = |part: &str| quoted(if part.trim().is_empty() { part } else { part.trim() });
    match (old, new) {
        ("", _) => format!("Insert {}", shown(new)),
        (_, "") => format!("Remove {}", shown(old)),
        _ => format!("Replace {} with {}", shown(old), shown(new)),
    }
}
