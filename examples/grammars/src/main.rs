//! The `syntax-check` command.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use cocors_kit::{Diagnostic, Severity, Source, files, render};
use grammars_example::Language;

/// Checks the syntax of Python, JavaScript and TOML files.
#[derive(Parser)]
#[command(name = "syntax-check", version, after_help = EXAMPLES)]
struct Args {
    /// The files; - is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Their language [default: the one that each file's extension names]
    #[arg(long, value_enum)]
    language: Option<Language>,
}

const EXAMPLES: &str = "\
Examples:
  syntax-check setup.py index.js Cargo.toml
  echo 'a = (1,' | syntax-check --language python -";

const MAX_BYTES: usize = 24 << 20;
const ERRORS_SHOWN: usize = 20;

/// The exit status is the worst of these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Valid = 0,
    Faulty = 1,
    Unusable = 2,
}

fn main() -> ExitCode {
    let args = Args::parse();
    let verdicts = args.files.iter().map(|file| check(file, args.language));
    ExitCode::from(verdicts.max().unwrap_or(Verdict::Valid) as u8)
}

fn check(file: &Path, language: Option<Language>) -> Verdict {
    let (name, bytes) = match files::read_input(file, MAX_BYTES) {
        Ok(input) => input,
        Err(error) => return fail(Verdict::Unusable, "syntax-check", &error.to_string()),
    };
    let Some(language) = language.or_else(|| Language::of(file)) else {
        return fail(Verdict::Unusable, &name, "its name tells no language; give --language");
    };
    // TOML allows no other encoding, and no CR without an LF, which decoding would mend.
    let source = if language == Language::Toml {
        let Ok(text) = String::from_utf8(bytes) else {
            return fail(Verdict::Faulty, &name, "TOML must be in UTF-8");
        };
        Source::verbatim(name, text)
    } else {
        Source::decoded(name, bytes)
    };
    if let Some(warning) = source.guess_warning(0..source.text().len()) {
        render::print(&warning.headline(&source));
    }
    let faults = language.check(source.text());
    let errors = faults.iter().map(|fault| Diagnostic::error(fault.span.clone(), &fault.message));
    render::show_first(ERRORS_SHOWN, errors, &source);
    if faults.is_empty() { Verdict::Valid } else { Verdict::Faulty }
}

fn fail(verdict: Verdict, subject: &str, message: &str) -> Verdict {
    render::remark_on(subject, Severity::Error, message);
    verdict
}
