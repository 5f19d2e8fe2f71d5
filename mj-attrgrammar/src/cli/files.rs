//! Reading the source and writing the result, so that nothing is lost.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cocors_kit::Source;
use cocors_kit::files::{self, FileError};

use crate::Failure;

const MAX_SOURCE_BYTES: usize = 16 << 20;

fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn read_source(path: &Path) -> Result<Source, Failure> {
    let (name, bytes) = files::read_input(path, MAX_SOURCE_BYTES).map_err(unreadable)?;
    let fault = match bytes[..] {
        // The high byte of the code size follows the magic, and no text has a zero there.
        [b'M', b'J', 0, ..] => "is an object file, not source text; run it with `mjvm`",
        [b'%', b'P', b'D', b'F', ..]
        | [b'P', b'K', 3, 4, ..]
        | [b'{', b'\\', b'r', b't', b'f', ..] => {
            "is a document or an archive; save the program as plain text"
        }
        _ => return Ok(Source::decoded(name, bytes)),
    };
    Err(Failure::Fault(format!("{name} {fault}")))
}

fn unreadable(error: FileError) -> Failure {
    Failure::Call(match error {
        FileError::TooLarge(path, mib) => {
            return Failure::Fault(format!(
                "{} is too large: the limit is {mib} MiB",
                path.display()
            ));
        }
        FileError::Folder(path) => {
            format!("{} is a folder; name a MicroJava source file", path.display())
        }
        FileError::Missing(path) => {
            let other = Some(path.with_extension("mj")).filter(|other| other.is_file());
            let advice = other.map(|other| format!("; did you mean {}?", other.display()));
            format!("cannot read {}: no such file{}", path.display(), advice.unwrap_or_default())
        }
        other => other.to_string(),
    })
}

#[derive(PartialEq, Eq)]
pub enum Destination {
    Stdout,
    File(PathBuf),
}

impl Destination {
    /// `P.obj` for `P.mj`.
    pub fn beside(input: &Path) -> Result<Self, Failure> {
        if is_standard_stream(input) {
            let message = "a program on standard input needs `-o FILE`, `--run` or `--emit`";
            return Err(Failure::Call(message.into()));
        }
        Self::named(&input.with_extension("obj"), input)
    }

    pub fn named(output: &Path, input: &Path) -> Result<Self, Failure> {
        if is_standard_stream(output) {
            return Ok(Destination::Stdout);
        }
        let Ok(existing) = output.canonicalize() else {
            return Ok(Destination::File(output.into()));
        };
        let fault =
            if existing.is_file() && input.canonicalize().is_ok_and(|input| input == existing) {
                "is the input"
            } else if existing.is_dir() {
                "is a folder"
            } else if existing.extension().is_some_and(|e| e.eq_ignore_ascii_case("mj")) {
                "is a source file"
            } else {
                return Ok(Destination::File(output.into()));
            };
        Err(Failure::Call(format!("{} {fault}; name another output with `-o`", output.display())))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        let message = match self {
            Destination::Stdout => {
                let mut stdout = io::stdout().lock();
                match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
                    Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                        format!("cannot write standard output: {}", error.kind())
                    }
                    _ => return Ok(()),
                }
            }
            Destination::File(path) => match files::write(path, bytes) {
                Ok(()) => return Ok(()),
                Err(FileError::Write(_, error)) if error.kind() == io::ErrorKind::NotFound => {
                    format!("cannot write {}: its folder does not exist", path.display())
                }
                Err(error) => error.to_string(),
            },
        };
        Err(Failure::Call(message))
    }
}
