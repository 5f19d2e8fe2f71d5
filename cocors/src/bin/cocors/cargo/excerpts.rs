//! Draws a diagnostic of rustc's anew, once its places have been moved.
//!
//! The kit's diagnostics lie in one file, whereas rustc's notes have places and edits of their own.

use std::collections::BTreeMap;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Patch, Renderer, Snippet};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel, DiagnosticSpan};
use cocors_kit::printable;

use super::call::Format;
use super::source_map::File;

pub fn render(diagnostic: &Diagnostic, package: &Path, format: Format) -> String {
    let code = diagnostic.code.as_ref().map(|code| code.code.as_str());
    if format.is_short {
        return one_line(diagnostic, code);
    }
    let code = code.map(|code| format!(" [{code}]")).unwrap_or_default();
    let title = level(diagnostic).primary_title(format!("{}{code}", diagnostic.message));
    let (remarks, placed): (Vec<_>, Vec<_>) =
        diagnostic.children.iter().partition(|child| child.spans.is_empty());
    let remarks = remarks.into_iter().map(|child| level(child).message(lines(&child.message)));
    let main = Group::with_title(title).elements(excerpts(diagnostic, package)).elements(remarks);
    let placed = placed.into_iter().map(|child| {
        let title = level(child).secondary_title(lines(&child.message));
        Group::with_title(title).elements(excerpts(child, package))
    });
    let groups: Vec<_> = std::iter::once(main).chain(placed).collect();
    let renderer = if format.has_colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&groups) + "\n\n"
}

fn lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

/// As rustc's own short format, which names only the codes of errors.
fn one_line(diagnostic: &Diagnostic, code: Option<&str>) -> String {
    let primary = diagnostic.spans.iter().find(|place| place.is_primary);
    let place = primary.map(shown).map(|place| {
        format!("{}:{}:{}: ", short_name(&place.file_name), place.line_start, place.column_start)
    });
    let level = if diagnostic.level == DiagnosticLevel::Warning { "warning" } else { "error" };
    let code = code.filter(|code| code.starts_with('E')).map(|code| format!("[{code}]"));
    let label = primary.and_then(|place| place.label.as_ref()).map(|label| format!(": {label}"));
    let [place, code, label] = [place, code, label].map(Option::unwrap_or_default);
    printable(&format!("{place}{level}{code}: {}{label}", diagnostic.message)) + "\n"
}

fn level(diagnostic: &Diagnostic) -> Level<'static> {
    match diagnostic.level {
        DiagnosticLevel::Warning => Level::WARNING,
        DiagnosticLevel::Note | DiagnosticLevel::FailureNote => Level::NOTE,
        DiagnosticLevel::Help => Level::HELP,
        _ => Level::ERROR,
    }
}

/// For a place inside a macro, the first of its calls that is not in a Rust file, and so is in
/// the grammar. Without one, the outermost call.
pub fn shown(place: &DiagnosticSpan) -> &DiagnosticSpan {
    let is_rust = place.file_name.ends_with(".rs") || place.file_name.starts_with('<');
    place.expansion.as_ref().filter(|_| is_rust).map_or(place, |call| shown(&call.span))
}

fn short_name(name: &str) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    printable(&Path::new(name).strip_prefix(here).unwrap_or(Path::new(name)).to_string_lossy())
}

/// One excerpt for each file, starting with that of the primary place.
fn excerpts(diagnostic: &Diagnostic, package: &Path) -> Vec<Element<'static>> {
    let mut by_file: BTreeMap<&str, Vec<&DiagnosticSpan>> = BTreeMap::new();
    for place in &diagnostic.spans {
        by_file.entry(&shown(place).file_name).or_default().push(place);
    }
    let mut by_file: Vec<_> = by_file.into_iter().collect();
    by_file.sort_by_key(|(_, places)| !places.iter().any(|place| place.is_primary));
    by_file.into_iter().flat_map(|(name, places)| excerpts_of(name, &places, package)).collect()
}

fn excerpts_of(name: &str, places: &[&DiagnosticSpan], package: &Path) -> Vec<Element<'static>> {
    let path = short_name(name);
    let Some(file) = File::find(name, package).and_then(|path| File::read(&path)) else {
        // The standard library's source need not be installed.
        let first = shown(places[0]);
        return vec![
            Origin::path(path).line(first.line_start).char_column(first.column_start).into(),
        ];
    };
    // The renderer makes ASCII controls visible, but not these. The stand-in has two bytes too.
    let text = file.source.text().replace(|c| matches!(c, '\u{80}'..='\u{9F}'), "\u{A4}");
    let places = places.iter().filter_map(|&place| Some((place, file.span(shown(place))?)));
    let (mut marks, mut edits) = (Vec::new(), Vec::<Vec<_>>::new());
    let mut edited_to = None;
    for (place, span) in places {
        let Some(replacement) = &place.suggested_replacement else {
            let kind =
                if place.is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            marks.push(kind.span(span.range()).label(place.label.as_deref().map(lines)));
            continue;
        };
        // The parts of one edit follow each other. An edit that does not is another way to mend it.
        let patch = Patch::new(span.range(), replacement.clone());
        match edits.last_mut().filter(|_| edited_to < Some(span.start)) {
            Some(parts) => parts.push(patch),
            None => edits.push(vec![patch]),
        }
        edited_to = Some(span.end);
    }
    let marked = (!marks.is_empty())
        .then(|| Snippet::source(text.clone()).path(path.clone()).annotations(marks).into());
    let edited = |parts| Snippet::source(text.clone()).path(path.clone()).patches(parts).into();
    marked.into_iter().chain(edits.into_iter().map(edited)).collect()
}
