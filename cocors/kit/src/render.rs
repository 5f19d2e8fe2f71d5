//! Shows diagnostics on standard error. Colours are dropped where that is no terminal, or
//! `NO_COLOR` is set.

use std::io::Write;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::wording::printable_lines;
use crate::{Diagnostic, Label, Severity, Source, Span, printable};

/// Labels that are further apart get excerpts of their own, and a longer line is cut.
const EXCERPT_BYTES: usize = 4096;
/// How many characters of a line that is cut are shown to each side of the place.
const CHARS_BESIDE: usize = 40;

/// How diagnostics are shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Format {
    /// With source excerpts
    #[default]
    Human,
    /// One `FILE:LINE:COL: error: text` line each
    Short,
}

/// Shows a diagnostic.
pub fn show(diagnostic: &Diagnostic, source: &Source, format: Format) {
    match format {
        Format::Short => emit(&diagnostic.to_line(source)),
        Format::Human => show_as(&diagnostic.severity.to_string(), diagnostic, source),
    }
}

/// Shows a diagnostic with excerpts under a title of its own, such as "run-time error".
pub fn show_as(title: &str, diagnostic: &Diagnostic, source: &Source) {
    emit(&(draw(level(diagnostic.severity).with_name(title), diagnostic, source) + "\n"));
}

/// Shows the first `most` errors [with headlines](show_with_headlines), and says so if there are more.
pub fn show_first(most: usize, mut errors: impl Iterator<Item = Diagnostic>, source: &Source) {
    errors.by_ref().take(most).for_each(|error| show_with_headlines(&error, source));
    if errors.next().is_some() {
        let message = format!("only the first {most} errors are shown");
        remark_on(source.name(), Severity::Error, &message);
    }
}

/// Shows a diagnostic as C compilers do: `FILE:LINE:COL: error: text` above an excerpt, and the
/// same for each related place.
pub fn show_with_headlines(diagnostic: &Diagnostic, source: &Source) {
    let Diagnostic { severity, message, place, related, .. } = diagnostic;
    let related = related.iter().map(|label| (Severity::Note, &label.text, label.span));
    for (severity, text, span) in [(*severity, message, place.span)].into_iter().chain(related) {
        let name = format!("{}: {severity}", source.position(span.start));
        let title = level(severity).with_name(name).primary_title(printable_lines(text));
        let line = source.line_span(span.start);
        let is_short = line.range().len() <= EXCERPT_BYTES;
        let window = if is_short { line } else { part_around(span.start, source) };
        let mark = (AnnotationKind::Primary, &Label { span, text: String::new() });
        emit(&Renderer::styled().render(&[title.element(excerpt(&[mark], window, source))]));
    }
    diagnostic.notes.iter().for_each(|note| print(&format!("note: {note}")));
    diagnostic.help.iter().for_each(|help| print(&format!("help: {help}")));
}

/// Shows a message that has no place in a file.
pub fn remark(severity: Severity, text: &str) {
    titled(level(severity), text);
}

/// Shows `SUBJECT: error: text`, where the subject is a command or a whole file.
pub fn remark_on(subject: &str, severity: Severity, text: &str) {
    titled(level(severity).with_name(format!("{}: {severity}", printable(subject))), text);
}

fn titled(level: Level<'_>, text: &str) {
    let title = level.primary_title(printable_lines(text));
    emit(&Renderer::styled().render(&[Group::with_title(title)]));
}

/// Shows plain text, with its control characters escaped.
pub fn print(text: &str) {
    emit(&printable_lines(text));
}

/// The text that [`show`] prints for [`Format::Human`], without colours.
pub fn with_excerpts(diagnostic: &Diagnostic, source: &Source) -> String {
    anstream::adapter::strip_str(&draw(level(diagnostic.severity), diagnostic, source)).to_string()
}

/// With standard error closed there is no one left to tell, so failures are ignored.
fn emit(styled: &str) {
    _ = writeln!(anstream::stderr(), "{styled}");
}

fn level(severity: Severity) -> Level<'static> {
    match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    }
}

type Mark<'a> = (AnnotationKind, &'a Label);

fn draw(level: Level<'_>, diagnostic: &Diagnostic, source: &Source) -> String {
    let at = diagnostic.place.span.start;
    let fits = |label: &Label| source.line_span(label.span.start).range().len() <= EXCERPT_BYTES;
    let (drawn, told): (Vec<_>, Vec<_>) = diagnostic.related.iter().partition(|label| fits(label));
    let place = (AnnotationKind::Primary, &diagnostic.place);
    let (mut near, far): (Vec<Mark>, Vec<Mark>) = drawn
        .into_iter()
        .map(|label| (AnnotationKind::Context, label))
        .partition(|(_, label)| fits(place.1) && label.span.start.abs_diff(at) <= EXCERPT_BYTES);
    near.insert(0, place);

    let mut group = Group::with_title(level.primary_title(printable_lines(&diagnostic.message)));
    let name = printable(source.name());
    let mut notes = Vec::new();
    if fits(place.1) {
        group = group.element(excerpt(&near, whole_lines(&near, source), source).path(&name));
    } else {
        // A snippet with a path would count its column from the start of the part that is shown.
        let origin = Origin::path(&name).line(source.line(at)).char_column(source.column(at));
        group = group.element(origin).element(excerpt(&near, part_around(at, source), source));
        notes.push("the line is too long to show in full".to_owned());
    }
    let far =
        far.chunks(1).map(|mark| excerpt(mark, whole_lines(mark, source), source).path(&name));
    notes.extend(told.iter().map(|l| format!("{}: {}", source.position(l.span.start), l.text)));
    let notes = notes.iter().chain(&diagnostic.notes).map(|note| (Level::NOTE, note));
    let help = diagnostic.help.iter().map(|help| (Level::HELP, help));
    let remarks = notes.chain(help).map(|(level, text)| level.message(printable_lines(text)));
    Renderer::styled().render(&[group.elements(far).elements(remarks)])
}

fn whole_lines(marks: &[Mark], source: &Source) -> Span {
    let lines = marks.iter().map(|(_, label)| source.line_span(label.span.start));
    lines.reduce(Span::to).unwrap_or_default()
}

fn part_around(offset: usize, source: &Source) -> Span {
    let line = source.line_span(offset);
    let offset = offset.min(line.end);
    let before = source.text()[line.start..offset].chars().rev().take(CHARS_BESIDE);
    let after = source.text()[offset..line.end].chars().take(CHARS_BESIDE);
    Span {
        start: offset - before.map(char::len_utf8).sum::<usize>(),
        end: offset + after.map(char::len_utf8).sum::<usize>(),
    }
}

/// Of a span over several lines, the first is marked.
fn excerpt<'a>(marks: &[Mark], window: Span, source: &Source) -> Snippet<'a, Annotation<'a>> {
    let annotations = marks.iter().map(|&(kind, label)| {
        let end = source.line_span(label.span.start).end.min(window.end);
        let inside = |offset: usize| offset.min(end) - window.start;
        let text = Some(printable_lines(&label.text)).filter(|text| !text.is_empty());
        kind.span(inside(label.span.start)..inside(label.span.end)).label(text)
    });
    // The renderer makes ASCII controls visible, but not these. The stand-in has two bytes too.
    let text = source.slice(window).replace(|c| matches!(c, '\u{80}'..='\u{9F}'), "\u{A4}");
    Snippet::source(text).line_start(source.line(window.start)).annotations(annotations)
}
