//! What the examples' commands share: reading the input, showing errors, and the exit status.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "testing")]
pub mod testing;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

pub use cocors_kit::Diagnostic;
use cocors_kit::files::{self, FileError};
use cocors_kit::{Severity, Source, render};

/// How many faults [`run`] shows.
pub const FAULTS_SHOWN: usize = 20;

/// Keeps every example under 2 GB of memory, whatever the input holds.
const MAX_BYTES: usize = 24 << 20;

const FAULTY_INPUT: u8 = 1;
const UNUSABLE_FILE: u8 = 2;

/// Why a command did not finish its work.
#[derive(Debug)]
pub enum Failure {
    /// The input is faulty, or the program in it has failed.
    Input(Vec<Diagnostic>),
    /// The results cannot be written.
    Output(io::Error),
}

impl From<Diagnostic> for Failure {
    fn from(fault: Diagnostic) -> Self {
        Self::Input(vec![fault])
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Turns a generated parser's `Errors` into a [`Failure`].
/// It is a macro because each parser has an `Errors` type of its own.
#[macro_export]
macro_rules! parse_failure {
    () => {
        |errors| {
            let faults = errors.into_iter().map(|e| $crate::Diagnostic::error(e.span, e.message));
            $crate::Failure::Input(faults.collect())
        }
    };
}

/// Reads `file`, where `-` is standard input, and hands its text and standard output to `work`.
///
/// The exit status is 0 on success, 1 for a fault in the input, and 2 for a file that cannot be
/// read or written.
pub fn run(
    file: &Path,
    work: impl FnOnce(&str, &mut dyn Write) -> Result<(), Failure>,
) -> ExitCode {
    let source = match files::read_input(file, MAX_BYTES) {
        Ok((name, bytes)) => Source::decoded(name, bytes),
        Err(error) => return fail(UNUSABLE_FILE, &file.display().to_string(), &unreadable(&error)),
    };
    let (name, text) = (source.name(), source.text());
    // One stray NUL is left to the parser, which gives its place.
    if text.bytes().take(1024).filter(|&byte| byte == 0).count() > 1 {
        return fail(FAULTY_INPUT, name, "this is a binary file, not text");
    }
    if let Some(warning) = source.guess_warning(0..text.len()) {
        render::print(&warning.headline(&source));
    }
    let mut out = output();
    let result = work(text, &mut out);
    // What a program has printed comes before its run-time error.
    let flushed = out.flush().map_err(Failure::Output);
    match result.and(flushed) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Input(faults)) => report(faults, &source),
        Err(Failure::Output(e)) if e.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(Failure::Output(e)) => fail(UNUSABLE_FILE, "<stdout>", &format!("cannot write: {e}")),
    }
}

fn unreadable(error: &FileError) -> String {
    match error {
        FileError::Folder(_) => "this is a folder, not a file".into(),
        FileError::Missing(_) => "there is no such file".into(),
        FileError::TooLarge(_, mib) => format!("the input is larger than {mib} MiB"),
        other => other.to_string(),
    }
}

/// A terminal shows each line at once; anything else gets the output in large blocks.
fn output() -> Box<dyn Write> {
    let stdout = io::stdout().lock();
    if stdout.is_terminal() { Box::new(stdout) } else { Box::new(BufWriter::new(stdout)) }
}

fn report(faults: Vec<Diagnostic>, source: &Source) -> ExitCode {
    let shortened = faults.into_iter().map(|mut fault| {
        shorten(&mut fault.message);
        fault
    });
    render::show_first(FAULTS_SHOWN, shortened, source);
    ExitCode::from(FAULTY_INPUT)
}

/// A message may quote a name of any length. Its end says what is wrong, so the middle goes.
fn shorten(message: &mut String) {
    const CHARS_AT_EACH_END: usize = 120;
    let mut starts = message.char_indices().map(|(at, _)| at);
    if let (Some(from), Some(to)) =
        (starts.nth(CHARS_AT_EACH_END), starts.nth_back(CHARS_AT_EACH_END))
    {
        message.replace_range(from..to, "...");
    }
}

fn fail(status: u8, file: &str, message: &str) -> ExitCode {
    render::remark_on(file, Severity::Error, message);
    ExitCode::from(status)
}
