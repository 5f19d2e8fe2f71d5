//! Shows diagnostics on standard error.

use std::cell::OnceCell;
use std::io::Write;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use clap::ValueEnum;
use mj_attrgrammar::{Diagnostic, Lines, Severity};

/// The most bytes that one excerpt is made from, which bounds the time that it takes to draw.
const MAX_EXCERPT: usize = 100_000;
/// A line above this many bytes is cut down to the part around the mistake.
const MAX_LINE: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With an excerpt of the source
    Human,
    /// One line each: FILE:LINE:COL: error: TEXT
    Short,
}

pub struct Reporter<'src> {
    file: String,
    source: &'src str,
    lines: OnceCell<Lines<'src>>,
    format: MessageFormat,
}

impl<'src> Reporter<'src> {
    pub fn new(file: String, source: &'src str, format: MessageFormat) -> Self {
        Reporter { file, source, lines: OnceCell::new(), format }
    }

    fn lines(&self) -> &Lines<'src> {
        self.lines.get_or_init(|| Lines::new(self.source))
    }

    /// `FILE:LINE:COL`
    pub fn position(&self, offset: usize) -> String {
        format!("{}:{}:{}", self.file, self.lines().line(offset), self.lines().column(offset))
    }

    pub fn show_all(&self, diagnostics: &[Diagnostic]) {
        for Diagnostic { severity, message, span, related, help, .. } in diagnostics {
            let (level, word) = match severity {
                Severity::Error => (Level::ERROR, "error"),
                Severity::Warning => (Level::WARNING, "warning"),
            };
            if self.format == MessageFormat::Short {
                print(&format!("{}: {word}: {message}", self.position(span.start)));
                continue;
            }
            let group =
                self.excerpt(Group::with_title(level.primary_title(message)), span, related);
            render(group.elements(help.iter().map(|help| Level::HELP.message(help))));
        }
    }

    pub fn show_run_error(&self, cause: &str, span: Range<usize>, chain: &[String]) {
        if self.format == MessageFormat::Short {
            let position = self.position(span.start);
            print(&format!("{position}: error: {cause}"));
            return chain.iter().for_each(|line| print(&format!("{position}: note: {line}")));
        }
        // The program's own output may have stopped in the middle of a line.
        print("");
        let title = Level::ERROR.with_name("run-time error").primary_title(cause);
        let group = self.excerpt(Group::with_title(title), &span, &[]);
        render(group.element(Level::NOTE.message(chain.join("\n"))));
    }

    /// Adds the source around `span` to `group`. What lies too far off for it becomes a note.
    fn excerpt<'a>(
        &'a self,
        group: Group<'a>,
        span: &Range<usize>,
        related: &'a [(Range<usize>, String)],
    ) -> Group<'a> {
        let mut window = self.whole_lines(span);
        let mut marks = vec![(span, AnnotationKind::Primary, None)];
        let mut notes = Vec::new();
        for (other, text) in related {
            let lines = self.whole_lines(other);
            let wider = window.start.min(lines.start)..window.end.max(lines.end);
            if self.is_drawable(&wider) {
                window = wider;
                marks.push((other, AnnotationKind::Context, Some(text)));
            } else {
                notes.push(Level::NOTE.message(format!("{}: {text}", self.position(other.start))));
            }
        }

        let line = self.lines().line(span.start);
        let mut path = Some(self.file.as_str());
        if !self.is_drawable(&window) {
            // A snippet would count its column from the start of the part that is shown.
            notes.insert(
                0,
                Level::NOTE.message(format!("this is at {}", self.position(span.start))),
            );
            (window, path) = (self.part_around(span.start, self.lines().range(line)), None);
        }
        let inside = |offset: usize| offset.clamp(window.start, window.end) - window.start;
        let annotations = marks.into_iter().map(|(span, kind, text)| -> Annotation<'a> {
            kind.span(inside(span.start)..inside(span.end)).label(text.map(String::as_str))
        });
        let snippet = Snippet::source(&self.source[window.clone()])
            .line_start(self.lines().line(window.start))
            .path(path)
            .annotations(annotations);
        group.element(snippet).elements(notes)
    }

    fn whole_lines(&self, span: &Range<usize>) -> Range<usize> {
        let line_of = |offset| self.lines().range(self.lines().line(offset));
        line_of(span.start).start..line_of(span.end).end
    }

    fn is_drawable(&self, window: &Range<usize>) -> bool {
        window.len() <= MAX_EXCERPT
            && self.source[window.clone()].lines().all(|line| line.len() <= MAX_LINE)
    }

    /// A few dozen characters of `line` to each side of `offset`.
    fn part_around(&self, offset: usize, line: Range<usize>) -> Range<usize> {
        const SIDE: usize = 40;
        let offset = offset.min(line.end);
        let bytes = |chars: &mut dyn Iterator<Item = char>| {
            chars.take(SIDE).map(char::len_utf8).sum::<usize>()
        };
        let before = bytes(&mut self.source[line.start..offset].chars().rev());
        offset - before..offset + bytes(&mut self.source[offset..line.end].chars())
    }
}

fn render(group: Group<'_>) {
    print(&(Renderer::styled().render(&[group]) + "\n"));
}

/// `anstream` drops the colours where standard error is no terminal, or `NO_COLOR` is set.
fn print(text: &str) {
    _ = writeln!(anstream::stderr(), "{text}");
}
