//! What the examples' commands share: reading the input, showing errors, and the exit status.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod input;
mod report;
#[cfg(feature = "testing")]
pub mod testing;

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

/// How many faults [`run`] shows.
pub const FAULTS_SHOWN: usize = 20;

const FAULTY_INPUT: u8 = 1;
const UNUSABLE_FILE: u8 = 2;

/// Something that is wrong with the input.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    span: Range<usize>,
    message: String,
    note: Option<(Range<usize>, String)>,
}

impl Fault {
    /// A fault at some bytes of the decoded input.
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), note: None }
    }

    /// Adds a second place that explains the first.
    pub fn with_note(self, span: Range<usize>, note: impl Into<String>) -> Self {
        Self { note: Some((span, note.into())), ..self }
    }
}

/// Why a command did not finish its work.
#[derive(Debug)]
pub enum Failure {
    /// The input is faulty, or the program in it has failed.
    Input(Vec<Fault>),
    /// The results cannot be written.
    Output(io::Error),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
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
            let faults = errors.into_iter().map(|e| $crate::Fault::new(e.span, e.message));
            $crate::Failure::Input(faults.collect())
        }
    };
}

/// Reads `file`, where `-` is standard input, and hands its text and standard output to `work`.
///
/// `decode` is the generated `scanner::decode`. The exit status is 0 on success, 1 for a fault in
/// the input, and 2 for a file that cannot be read or written.
pub fn run(
    file: &Path,
    decode: fn(&[u8]) -> Cow<'_, str>,
    work: impl FnOnce(&str, &mut dyn Write) -> Result<(), Failure>,
) -> ExitCode {
    let name = input::name(file);
    let bytes = match input::read(file) {
        Ok(bytes) => bytes,
        Err(problem) => return fail(UNUSABLE_FILE, &report::headline(&name, &problem.to_string())),
    };
    let text = decode(&bytes);
    if input::is_binary(&text) {
        return fail(FAULTY_INPUT, &report::headline(&name, "this is a binary file, not text"));
    }
    if input::is_in_a_code_page(&bytes) {
        show(&report::warning(&name, "this is not UTF-8, so it is read as Windows-1252"));
    }
    let mut out = output();
    let result = work(&text, &mut out);
    // What a program has printed comes before its run-time error.
    let flushed = out.flush().map_err(Failure::Output);
    match result.and(flushed) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Input(faults)) => fail(FAULTY_INPUT, &report::faults(&name, &text, &faults)),
        Err(Failure::Output(e)) if e.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(Failure::Output(e)) => {
            fail(UNUSABLE_FILE, &report::headline("<stdout>", &format!("cannot write: {e}")))
        }
    }
}

/// A terminal shows each line at once; anything else gets the output in large blocks.
fn output() -> Box<dyn Write> {
    let stdout = io::stdout().lock();
    if stdout.is_terminal() { Box::new(stdout) } else { Box::new(BufWriter::new(stdout)) }
}

fn fail(status: u8, message: &str) -> ExitCode {
    show(message);
    ExitCode::from(status)
}

fn show(message: &str) {
    // anstream drops the colours for pipes and for NO_COLOR. If it fails, the status still tells.
    let _ = anstream::stderr().write_all(message.as_bytes());
}
