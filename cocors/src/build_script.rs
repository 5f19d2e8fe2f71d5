//! Generating from a `build.rs`. Printing is how a build script talks to cargo.

use std::path::{Path, PathBuf};

use cocors_generator::back::output;
use cocors_generator::{Placement, limits};
use cocors_kit::files::{self, FileError};
use cocors_kit::{Diagnostic, Severity, Source, printable};

use crate::generate::{Options, generate_for};

/// Generates `scanner.rs` and `parser.rs` into `OUT_DIR`. Call it from a `build.rs`.
///
/// Cargo runs the script again when the grammar changes, shows the grammar's warnings, and
/// fails the build on its errors.
///
/// ```no_run
/// cocors::build("Tree.atg");
/// ```
///
/// The crate then includes both files as sibling modules:
///
/// ```text
/// mod scanner { include!(concat!(env!("OUT_DIR"), "/scanner.rs")); }
/// mod parser { include!(concat!(env!("OUT_DIR"), "/parser.rs")); }
/// ```
pub fn build(grammar: impl AsRef<Path>) {
    build_with(grammar, "", &Options::default());
}

/// Like [`build`], with options, and into a subfolder of `OUT_DIR`, so that a crate can have
/// several grammars.
///
/// ```no_run
/// cocors::build_with("Json.atg", "json", &cocors::Options::default().deny_warnings());
/// ```
pub fn build_with(grammar: impl AsRef<Path>, subfolder: impl AsRef<Path>, options: &Options) {
    let grammar = grammar.as_ref();
    instruct("rerun-if-changed", &grammar.display().to_string());
    let Some(out_dir) = std::env::var_os("OUT_DIR") else {
        return instruct("error", "OUT_DIR is not set: `cocors::build` belongs in a build script");
    };
    if let Err(error) = run(grammar, &PathBuf::from(out_dir).join(subfolder), options) {
        instruct("error", &error.to_string());
    }
}

fn run(grammar: &Path, folder: &Path, options: &Options) -> Result<(), FileError> {
    let bytes = files::read(grammar, limits::GRAMMAR_BYTES)?;
    let source = crate::Source::new(grammar.display().to_string(), bytes);
    let generated = generate_for(Placement::Included, &source, options);
    generated.diagnostics.iter().for_each(|diagnostic| show(&diagnostic.inner, &source.0));
    let Some(code) = generated.code else { return Ok(()) };
    let [scanner, parser] = output::paths_in(folder)?;
    files::replace(&[(scanner, code.scanner), (parser, code.parser)])
}

fn show(diagnostic: &Diagnostic, source: &Source) {
    const LONGEST_LINE_SHOWN: usize = 200;
    let channel = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
    instruct(channel, &diagnostic.headline(source));
    for label in std::iter::once(&diagnostic.place).chain(&diagnostic.related) {
        let line = source.line_span(label.span.start);
        if line.range().len() <= LONGEST_LINE_SHOWN {
            let marked =
                source.text()[label.span.start..label.span.end.min(line.end)].chars().count();
            let (margin, carets) =
                (" ".repeat(source.column(label.span.start) - 1), "^".repeat(marked.max(1)));
            instruct(channel, &format!("{:>5} | {}", source.line(line.start), source.slice(line)));
            instruct(channel, &format!("      | {margin}{carets} {}", label.text));
        }
    }
    diagnostic.notes.iter().for_each(|note| instruct(channel, &format!("      = note: {note}")));
    diagnostic.help.iter().for_each(|help| instruct(channel, &format!("      = help: {help}")));
}

/// A line end in `value` would start an instruction of its own.
fn instruct(key: &str, value: &str) {
    println!("cargo::{key}={}", printable(&value.replace(char::is_control, " ")));
}
