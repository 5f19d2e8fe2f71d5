//! Moves the places in rustc's diagnostics from a generated parser to its grammar.
//!
//! A generated file names its grammar in its first line. Generating it again, in memory, tells
//! which of its bytes were copied from where.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticSpan};
use cocors_generator::back::emit::{MARK, header};
use cocors_generator::middle::plan::Mode;
use cocors_generator::{Model, Placement, Purpose, Warnings, limits};
use cocors_kit::{LineIndex, Source, Span, files};
use serde_json::json;

/// A file that rustc has named.
pub struct File {
    pub source: Source,
    lines: LineIndex,
}

impl File {
    /// rustc names files from the workspace's root, which lies at or above the package.
    pub fn find(name: &str, package: &Path) -> Option<PathBuf> {
        package.ancestors().map(|root| root.join(name)).find(|path| path.is_file())
    }

    pub fn read(path: &Path) -> Option<Self> {
        let source = Source::new(path.to_string_lossy(), fs::read(path).ok()?);
        Some(Self { lines: LineIndex::new(source.text()), source })
    }

    /// Goes by lines and columns, which are the same whatever the file's line ends are.
    pub fn span(&self, place: &DiagnosticSpan) -> Option<Span> {
        let text = self.source.text();
        let offset = |line: usize, column: usize| {
            let exists = (1..=self.lines.line(text.len())).contains(&line);
            let line = exists.then(|| self.lines.span(text, line))?;
            let found = self.source.slice(line).char_indices().nth(column.checked_sub(1)?);
            Some(found.map_or(line.end, |(at, _)| line.start + at))
        };
        let start = offset(place.line_start, place.column_start)?;
        Some(Span { start, end: offset(place.line_end, place.column_end)?.max(start) })
    }
}

/// The files that diagnostics have named, with a map for each that is a generated parser.
#[derive(Default)]
pub struct Maps(HashMap<PathBuf, Option<SourceMap>>);

impl Maps {
    /// Says whether any place was moved.
    pub fn move_to_grammar(&mut self, diagnostic: &mut Diagnostic, package: &Path) -> bool {
        let mut is_moved = false;
        self.withdraw_misfit_edits(diagnostic, package);
        for place in &mut diagnostic.spans {
            is_moved |= self.move_place(place, package);
        }
        for child in &mut diagnostic.children {
            is_moved |= self.move_to_grammar(child, package);
        }
        is_moved
    }

    /// An edit of code that the grammar does not hold can only be told in words.
    fn withdraw_misfit_edits(&mut self, advice: &mut Diagnostic, package: &Path) {
        let mut edits = advice.spans.iter().filter(|place| place.suggested_replacement.is_some());
        let fits = |place: &DiagnosticSpan| {
            self.map_of(place, package).is_none_or(|map| map.has_copied(place))
        };
        if !edits.clone().all(fits) {
            if let (Some(only), None) = (edits.next(), edits.next())
                && let Some(text) = only.suggested_replacement.as_deref().map(str::trim)
                && !text.is_empty()
            {
                advice.message += &format!(": `{text}`");
            }
            advice.spans.clear();
        }
    }

    fn move_place(&mut self, place: &mut DiagnosticSpan, package: &Path) -> bool {
        let mut is_moved = self.map_of(place, package).and_then(|map| map.apply(place)).is_some();
        if let Some(expansion) = &mut place.expansion {
            is_moved |= self.move_place(&mut expansion.span, package);
            if let Some(definition) = &mut expansion.def_site_span {
                self.move_place(definition, package);
            }
        }
        is_moved
    }

    fn map_of(&mut self, place: &DiagnosticSpan, package: &Path) -> Option<&SourceMap> {
        let path = File::find(&place.file_name, package)?;
        self.0.entry(path).or_insert_with_key(|path| SourceMap::of(path, package)).as_ref()
    }
}

struct SourceMap {
    grammar: Source,
    /// The grammar's file with its own line ends, since rustc's byte offsets count those.
    saved: Vec<u8>,
    generated: File,
    /// Each stretch that was copied: its offset in the file, and its span in the grammar.
    copied: Vec<(usize, Span)>,
}

impl SourceMap {
    fn of(file: &Path, package: &Path) -> Option<Self> {
        let generated = File::read(file)?;
        let text = generated.source.text();
        let first_line = text.lines().next().filter(|line| line.starts_with(MARK))?;
        let is_named = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            header(&name, "").starts_with(first_line)
        };
        let (grammar, saved, copied) =
            candidates(file, package).filter(is_named).find_map(|path| {
                let saved = files::read(&path, limits::GRAMMAR_BYTES).ok()?;
                // The folder loses its `..`, while a link to the grammar keeps its name.
                let path = path.parent()?.canonicalize().ok()?.join(path.file_name()?);
                let grammar = Source::new(as_people_write(&path.to_string_lossy()), &saved);
                let copied = copied_into(text, &grammar)?;
                Some((grammar, saved, copied))
            })?;
        Some(Self { grammar, saved, generated, copied })
    }

    /// The offsets in the grammar that an offset here stands for: two where stretches meet.
    fn origins(&self, at: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.copied.iter().filter_map(move |&(offset, span)| {
            Some(span.start + at.checked_sub(offset)?).filter(|&origin| origin <= span.end)
        })
    }

    /// For a span that starts and ends in copied text.
    fn locate_ends(&self, span: Span) -> Option<Span> {
        let start = self.origins(span.start).next_back()?;
        Some(Span { start, end: self.origins(span.end).find(|&end| end >= start)? })
    }

    fn has_copied(&self, place: &DiagnosticSpan) -> bool {
        let Some(span) = self.generated.span(place) else { return false };
        let here = self.generated.source.slice(span);
        self.locate_ends(span).is_some_and(|origin| self.grammar.slice(origin) == here)
    }

    /// For a span that reaches outside the copied text, such as the call whose result an
    /// attribute takes, gives the first copied text in it, or else the first on its line.
    fn locate(&self, span: Span) -> Option<Span> {
        let first_in = |window: Span| {
            self.copied.iter().find_map(|&(offset, origin)| {
                let start = window.start.max(offset);
                let end = window.end.min(offset + origin.range().len());
                let moved = |at: usize| origin.start + (at - offset);
                (start < end).then(|| Span { start: moved(start), end: moved(end) })
            })
        };
        let line = self.generated.source.line_span(span.start);
        let on_line = Span { start: span.start, end: span.end.min(line.end) };
        self.locate_ends(span).or_else(|| first_in(on_line)).or_else(|| first_in(line))
    }

    fn apply(&self, place: &mut DiagnosticSpan) -> Option<()> {
        let grammar = &self.grammar;
        let Span { start, end } = self.locate(self.generated.span(place)?)?;
        let whole_lines = grammar.line_span(start).to(grammar.line_span(end));
        let lines = grammar.slice(whole_lines).split('\n').map(|text| {
            let line = grammar.span_of(text);
            let [first, last] =
                [start.max(line.start), end.min(line.end)].map(|at| grammar.column(at));
            json!({ "text": text, "highlight_start": first, "highlight_end": last })
        });
        // `cargo_metadata` has no other way to make its lines.
        place.text = serde_json::from_value(lines.collect()).ok()?;
        place.file_name = grammar.name().into();
        [place.byte_start, place.byte_end] = [start, end].map(|at| self.saved_offset(at) as u32);
        [place.line_start, place.line_end] = [start, end].map(|at| grammar.line(at));
        [place.column_start, place.column_end] = [start, end].map(|at| grammar.column(at));
        Some(())
    }

    fn saved_offset(&self, at: usize) -> usize {
        const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();
        let text = self.saved.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.saved);
        let earlier = text.split_inclusive(|&byte| byte == b'\n').take(self.grammar.line(at) - 1);
        let dropped = earlier.filter(|line| line.ends_with(b"\r\n")).count();
        at + dropped + (self.saved.len() - text.len())
    }
}

/// On Windows, `canonicalize` gives `\\?\C:\G.atg`, which editors and cargo call `C:\G.atg`.
fn as_people_write(path: &str) -> String {
    match (path.strip_prefix(r"\\?\UNC\"), path.strip_prefix(r"\\?\")) {
        (Some(on_server), _) => format!(r"\\{on_server}"),
        (_, Some(on_drive)) if on_drive.get(1..3) == Some(r":\") => on_drive.into(),
        _ => path.into(),
    }
}

/// `None` unless `text` is what the grammar gives. If it has changed since, its places would mislead.
fn copied_into(text: &str, grammar: &Source) -> Option<Vec<(usize, Span)>> {
    let purpose = Purpose::Generate(Mode::Translator, Placement::OwnModule);
    let model = Model::build(grammar, purpose, Warnings::Allowed).0?;
    let again = model.parser(grammar, Mode::Translator, "");
    // The file's header may have a notice as well.
    let code = again.text.strip_prefix(&header(grammar.file_name(), ""))?;
    let notice = text.ends_with(code).then(|| text.len().checked_sub(again.text.len()))??;
    Some(again.copied.into_iter().map(|(offset, span)| (notice + offset, span)).collect())
}

/// Where the grammar of a generated file may be, the likeliest first.
fn candidates(file: &Path, package: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = |folder: &Path| {
        fs::read_dir(folder).into_iter().flatten().flatten().collect::<Vec<_>>().into_iter()
    };
    // cargo keeps what a build script printed beside its `OUT_DIR`.
    let out_dir = file.ancestors().find(|folder| folder.ends_with("out"));
    let printed = out_dir.and_then(|out| fs::read_to_string(out.with_file_name("output")).ok());
    let watched: Vec<_> = (printed.unwrap_or_default().lines())
        .filter_map(|line| line.split_once("rerun-if-changed="))
        .map(|(_, path)| package.join(path))
        .collect();
    let mut folders = vec![package.to_owned()];
    let inside = std::iter::from_fn(move || {
        let found = entries(&folders.pop()?);
        let (subfolders, files): (Vec<_>, _) =
            found.partition(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
        let is_source = |name: &str| !name.starts_with('.') && name != "target";
        let subfolders = subfolders.iter().filter(|f| is_source(&f.file_name().to_string_lossy()));
        folders.extend(subfolders.map(fs::DirEntry::path));
        Some(files)
    });
    let beside = file.parent().into_iter().flat_map(entries);
    let above = package.ancestors().skip(1).flat_map(entries);
    watched.into_iter().chain(beside.chain(inside.flatten()).chain(above).map(|entry| entry.path()))
}

#[test]
fn a_windows_path_loses_the_prefix_that_it_can_do_without() {
    for (canonical, written) in [
        (r"\\?\C:\calc\G.atg", r"C:\calc\G.atg"),
        (r"\\?\UNC\server\share\G.atg", r"\\server\share\G.atg"),
        (r"\\?\Volume{1}\G.atg", r"\\?\Volume{1}\G.atg"),
        ("/calc/G.atg", "/calc/G.atg"),
    ] {
        assert_eq!(as_people_write(canonical), written);
    }
}
