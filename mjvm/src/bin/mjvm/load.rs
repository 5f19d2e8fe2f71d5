//! Reads the object file, and says what a file is when it is none.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use mjvm::{LoadError, ObjectFile};

use crate::Failure;
use crate::printable::printable;

/// How much of a foreign file is read to tell what it is.
const SAMPLE_BYTES: u64 = 4096;

pub fn load(path: &Path) -> Result<ObjectFile, Failure> {
    let from_stdin = path == Path::new("-");
    let name = if from_stdin { "standard input".into() } else { printable(path) };
    let read = if from_stdin {
        read_object(io::stdin().lock())
    } else if path.is_dir() {
        return Err(Failure::wrong_call(format!("{name} is a folder, not an object file")));
    } else {
        File::open(path).and_then(read_object)
    };
    let bytes = read.map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            let failure = Failure::wrong_call(format!("cannot read {name}: no such file"));
            match path.with_extension("obj") {
                other if other.is_file() => {
                    failure.help(format!("did you mean {}?", printable(other)))
                }
                _ => failure,
            }
        }
        _ => Failure::wrong_call(format!("cannot read {name}: {error}")),
    })?;

    ObjectFile::from_bytes(&bytes).map_err(|error| {
        let named_as_source = path.extension().is_some_and(|ext| ext.eq_ignore_ascii_case("mj"));
        if error == LoadError::Foreign && (named_as_source || looks_like_source(&bytes)) {
            let help = format!(
                "compile it with `mjc {0}`, or run it with `mjc --run {0}`",
                printable(path)
            );
            Failure::fault(format!("{name} is a source file, not an object file")).help(help)
        } else {
            Failure::fault(format!("{name}: {error}"))
        }
    })
}

/// Reads no further than the header says, so an endless file cannot fill the memory.
fn read_object(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let (wanted, is_last) = match ObjectFile::from_bytes(&bytes) {
            Err(LoadError::Empty) => (1, false),
            Err(LoadError::Cut { expected, found }) => ((expected - found) as u64, false),
            Err(LoadError::Foreign) => (SAMPLE_BYTES, true),
            _ => return Ok(bytes),
        };
        if source.by_ref().take(wanted).read_to_end(&mut bytes)? == 0 || is_last {
            return Ok(bytes);
        }
    }
}

fn looks_like_source(bytes: &[u8]) -> bool {
    // Without its zeros, UTF-16 reads as ASCII.
    let bytes: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    let is_control = |byte: &u8| byte.is_ascii_control() && !b"\t\n\r\x0c\x1a".contains(byte);
    let mut words = bytes.split(|byte| !byte.is_ascii_alphabetic());
    !bytes.iter().any(is_control) && words.any(|word| word == b"program" || word == b"class")
}
