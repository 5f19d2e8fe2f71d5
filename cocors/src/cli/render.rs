//! Shows diagnostics on standard error.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::args::{Format, Messages};
use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::frames::wording::quoted;
use crate::source::Source;

/// Labels that are further apart get excerpts of their own, and a longer line is not shown.
const EXCERPT_BYTES: usize = 4096;

/// With standard error closed there is no one left to tell, so failures are ignored.
pub fn print(text: &str) {
    _ = writeln!(anstream::stderr(), "{text}");
}

fn level(severity: Severity) -> Level<'static> {
    match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    }
}

/// A message that has no place in a file.
pub fn remark(severity: Severity, text: &str) {
    print(&Renderer::styled().render(&[Group::with_title(level(severity).primary_title(text))]));
}

pub fn show(diagnostic: &Diagnostic, source: &Source, messages: Messages) {
    match messages.format {
        Format::Short => print(&diagnostic.to_line(source)),
        Format::Human => print(&(with_excerpts(diagnostic, source) + "\n")),
    }
}

fn with_excerpts(diagnostic: &Diagnostic, source: &Source) -> String {
    let mut group =
        Group::with_title(level(diagnostic.severity).primary_title(&diagnostic.message));
    let at = diagnostic.place.span.start;
    let fits = |label: &&Label| source.line_span(label.span.start).range().len() <= EXCERPT_BYTES;
    if fits(&&diagnostic.place) {
        let related =
            diagnostic.related.iter().filter(fits).map(|label| (AnnotationKind::Context, label));
        let (mut near, far): (Vec<_>, Vec<_>) =
            related.partition(|(_, label)| label.span.start.abs_diff(at) <= EXCERPT_BYTES);
        near.insert(0, (AnnotationKind::Primary, &diagnostic.place));
        let excerpts = std::iter::once(&near[..]).chain(far.chunks(1));
        group = group.elements(excerpts.map(|labels| excerpt(labels, source)));
    } else {
        let origin =
            Origin::path(source.name()).line(source.line(at)).char_column(source.column(at));
        let note = format!(
            "the line is too long to show; it goes on with {}",
            quoted(&source.text()[at..])
        );
        group = group.element(origin).element(Level::NOTE.message(note));
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(note));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    Renderer::styled().render(&[group.elements(notes.chain(help))])
}

/// Of a span over several lines, the first is marked.
fn excerpt<'a>(
    labels: &[(AnnotationKind, &'a Label)],
    source: &'a Source,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let lines = || labels.iter().map(|(_, label)| source.line_span(label.span.start));
    let start = lines().map(|line| line.start).min().unwrap_or(0);
    let end = lines().map(|line| line.end).max().unwrap_or(0);
    let annotations = labels.iter().zip(lines()).map(|(&(kind, label), line)| {
        let range = label.span.start - start..label.span.end.min(line.end) - start;
        kind.span(range).label(Some(&*label.text).filter(|text| !text.is_empty()))
    });
    Snippet::source(&source.text()[start..end])
        .line_start(source.line(start))
        .path(source.name())
        .annotations(annotations)
}
