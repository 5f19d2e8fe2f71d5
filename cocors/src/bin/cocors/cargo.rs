//! `cocors cargo`: runs cargo, and moves rustc's diagnostics from generated code to the grammar.
//!
//! A generated file names its grammar in its first line. Generating it again, in memory, tells
//! which of its bytes were copied from where.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus, Stdio};

use cocors_kit::{Diagnostic, Label, Severity, Source, Span, render};
use serde_json::Value;

use super::{Failure, read_grammar};
use cocors_generator::back::emit::MARK;
use cocors_generator::middle::plan::Mode;
use cocors_generator::{Model, Placement, Purpose, Warnings};

pub fn run(args: &[OsString]) -> Result<ExitCode, Failure> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    match compiling_subcommand(args) {
        Some(index) => {
            let (before, after) = args.split_at(index + 1);
            cargo
                .args(before)
                .arg("--message-format=json-diagnostic-rendered-ansi")
                .args(after)
                .stdout(Stdio::piped())
        }
        None => cargo.args(args),
    };
    let mut child =
        cargo.spawn().map_err(|error| Failure::Usage(format!("cannot run cargo: {error}")))?;
    let relayed = child.stdout.take().map_or(Ok(()), |output| relay(BufReader::new(output)));
    let status = child.wait()?;
    relayed?;
    Ok(exit_code(status))
}

fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 + signal as u8);
    }
    ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1))
}

/// The index of a subcommand that runs rustc, unless the user has chosen a message format.
fn compiling_subcommand(args: &[OsString]) -> Option<usize> {
    const COMPILING: [&str; 14] = [
        "b", "bench", "build", "c", "check", "clippy", "d", "doc", "fix", "r", "run", "rustc", "t",
        "test",
    ];
    const WITH_VALUE: [&str; 4] = ["--color", "--config", "-C", "-Z"];
    let own: Vec<_> =
        args.iter().map(|arg| arg.to_string_lossy()).take_while(|arg| arg != "--").collect();
    let is_value = |index: usize| index > 0 && WITH_VALUE.contains(&&*own[index - 1]);
    let index =
        (0..own.len()).find(|&index| !own[index].starts_with(['-', '+']) && !is_value(index))?;
    let has_format = own.iter().any(|arg| arg.starts_with("--message-format"));
    (COMPILING.contains(&&*own[index]) && !has_format).then_some(index)
}

/// Shows cargo's messages until the build ends. What follows is the output of a program or a test.
fn relay(mut output: impl BufRead) -> io::Result<()> {
    let (mut maps, mut stdout, mut line) = (Maps::default(), io::stdout(), Vec::new());
    while output.read_until(b'\n', &mut line)? > 0 {
        let message: Value = serde_json::from_slice(&line).unwrap_or_default();
        match message["reason"].as_str() {
            Some("build-finished") => break,
            Some("compiler-message") => maps.show(&message),
            Some(_) => {}
            None => stdout.write_all(&line)?,
        }
        line.clear();
    }
    // Each piece is flushed, since it may be a prompt.
    while let piece @ [_, ..] = output.fill_buf()? {
        stdout.write_all(piece)?;
        stdout.flush()?;
        let length = piece.len();
        output.consume(length);
    }
    Ok(())
}

/// The files that diagnostics have named, with a map for each that is a generated parser.
#[derive(Default)]
struct Maps(HashMap<PathBuf, Option<SourceMap>>);

impl Maps {
    fn show(&mut self, cargo_message: &Value) {
        let package =
            Path::new(cargo_message["manifest_path"].as_str().unwrap_or_default()).parent();
        let message = &cargo_message["message"];
        let shown = package.and_then(|package| self.show_in_grammar(message, package));
        if let (None, Some(rendered)) = (shown, message["rendered"].as_str()) {
            render::print(rendered.strip_suffix('\n').unwrap_or(rendered));
        }
    }

    fn show_in_grammar(&mut self, message: &Value, package: &Path) -> Option<()> {
        let spans = message["spans"].as_array()?;
        let primary = spans.iter().find(|span| span["is_primary"] == true)?;
        let file = call_sites(primary).find_map(|site| {
            // rustc names files from the workspace's root, which lies at or above the package.
            let name = site["file_name"].as_str()?;
            let path =
                package.ancestors().map(|root| root.join(name)).find(|path| path.is_file())?;
            self.0.entry(path.clone()).or_insert_with(|| SourceMap::of(&path, package)).as_ref()?;
            Some((name, path))
        })?;
        let map = self.0[&file.1].as_ref()?;
        let label = |span: &Value| {
            let site = call_sites(span).find(|site| site["file_name"] == file.0)?;
            let [start, end] =
                ["byte_start", "byte_end"].map(|key| site[key].as_u64().map(|at| at as usize));
            let text = span["label"].as_str().unwrap_or_default().into();
            Some(Label { span: map.locate(start?, end?)?, text })
        };
        let severity = match message["level"].as_str()? {
            "warning" => Severity::Warning,
            "note" | "help" => Severity::Note,
            _ => Severity::Error,
        };
        let code =
            message["code"]["code"].as_str().map(|code| format!(" [{code}]")).unwrap_or_default();
        let mut diagnostic = Diagnostic::new(
            severity,
            Span::default(),
            format!("{}{code}", message["message"].as_str()?),
        );
        diagnostic.place = label(primary)?;
        diagnostic.related =
            spans.iter().filter(|&span| span != primary).filter_map(label).collect();
        for child in message["children"].as_array()? {
            let spans = child["spans"].as_array()?;
            let replacements: Vec<_> =
                spans.iter().filter_map(|span| span["suggested_replacement"].as_str()).collect();
            let text = match replacements[..] {
                [only] if !only.is_empty() => {
                    format!("{}: `{}`", child["message"].as_str()?, only.trim())
                }
                _ => child["message"].as_str()?.into(),
            };
            if child["level"] == "help" && diagnostic.help.is_none() {
                diagnostic.help = Some(text);
            } else {
                diagnostic.notes.push(text);
            }
        }
        render::show(&diagnostic, &map.grammar, render::Format::Human);
        Some(())
    }
}

/// A span, and then the calls of the macros that it came from.
fn call_sites(span: &Value) -> impl Iterator<Item = &Value> {
    std::iter::successors(Some(span), |span| span["expansion"].get("span"))
}

struct SourceMap {
    grammar: Source,
    generated: Source,
    /// Each stretch that was copied: its offset in the file, and its span in the grammar.
    copied: Vec<(usize, Span)>,
}

impl SourceMap {
    fn of(file: &Path, package: &Path) -> Option<Self> {
        let text = std::fs::read_to_string(file).ok()?;
        let name = text.lines().next()?.strip_prefix(MARK)?;
        let name = syn::parse_str::<syn::LitStr>(&name[..=name.rfind('"')?]).ok()?.value();
        let here = std::env::current_dir().unwrap_or_default();
        let beside = file.with_file_name(&name);
        std::iter::once(beside).chain(files_named(&name, package)).find_map(|path| {
            let grammar = read_grammar(path.strip_prefix(&here).unwrap_or(&path)).ok()?;
            let model = Model::build(
                &grammar,
                Purpose::Generate(Mode::Translator, Placement::OwnModule),
                Warnings::Allowed,
            )
            .0?;
            let again = cocors_generator::back::emit::parser(
                &grammar,
                &model.grammar,
                &model.sets,
                Mode::Translator,
                "",
            );
            // If the texts differ, the grammar has changed since, and its places would mislead.
            let header = text.strip_suffix(&again.text)?.len();
            let copied =
                again.copied.into_iter().map(|(offset, span)| (header + offset, span)).collect();
            Some(Self { grammar, generated: Source::verbatim(String::new(), text.clone()), copied })
        })
    }

    /// For a span outside the copied text, such as the call whose result an attribute takes,
    /// gives the first copied text on its line.
    fn locate(&self, start: usize, end: usize) -> Option<Span> {
        let line = self.generated.line_span(start);
        let on_line =
            self.copied.iter().filter(|(offset, _)| (line.start..=line.end).contains(offset));
        let overlaps = |(offset, span): &&(usize, Span)| {
            start <= offset + span.range().len() && end >= *offset
        };
        let Some(&(offset, span)) = on_line.clone().find(overlaps) else {
            return on_line.map(|&(_, span)| span).next();
        };
        let inside = |at: usize| span.end.min(span.start + at.saturating_sub(offset));
        Some(Span { start: inside(start), end: inside(end) })
    }
}

/// Searches a package, except for hidden folders and `target`.
fn files_named(name: &str, package: &Path) -> Vec<PathBuf> {
    let (mut found, mut folders) = (Vec::new(), vec![package.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            let entry_name = entry.file_name().to_string_lossy().into_owned();
            if entry_name == name {
                found.push(entry.path());
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir())
                && !entry_name.starts_with('.')
                && entry_name != "target"
            {
                folders.push(entry.path());
            }
        }
    }
    // A crate may also share the grammar of a folder above it.
    found.extend(package.ancestors().skip(1).map(|folder| folder.join(name)));
    found
}
