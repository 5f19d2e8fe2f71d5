//! Reads a file or standard input.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Keeps every example under 2 GB of memory, whatever the input holds.
const MAX_BYTES: u64 = 24 << 20;
const UTF8_MARK: &[u8] = "\u{FEFF}".as_bytes();

#[derive(Debug)]
pub enum Problem {
    Folder,
    TooLarge,
    Unreadable(io::Error),
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder => write!(f, "this is a folder, not a file"),
            Self::TooLarge => write!(f, "the input is larger than {} MiB", MAX_BYTES >> 20),
            Self::Unreadable(error) if error.kind() == io::ErrorKind::NotFound => {
                write!(f, "there is no such file")
            }
            Self::Unreadable(error) => write!(f, "cannot read: {error}"),
        }
    }
}

fn is_stdin(file: &Path) -> bool {
    file.as_os_str() == "-"
}

/// What messages call the file.
pub fn name(file: &Path) -> String {
    if is_stdin(file) { "<stdin>".to_owned() } else { file.display().to_string() }
}

pub fn read(file: &Path) -> Result<Vec<u8>, Problem> {
    if is_stdin(file) {
        read_limited(io::stdin().lock())
    } else if file.is_dir() {
        Err(Problem::Folder)
    } else {
        read_limited(File::open(file).map_err(Problem::Unreadable)?)
    }
}

fn read_limited(source: impl Read) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let size = source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(Problem::Unreadable)?;
    if size as u64 > MAX_BYTES { Err(Problem::TooLarge) } else { Ok(bytes) }
}

/// One stray NUL is left to the parser, which gives its place.
pub fn is_binary(text: &str) -> bool {
    text.bytes().take(1024).filter(|&byte| byte == 0).count() > 1
}

/// Whether `decode` must fall back on Windows-1252. UTF-16 and binary files hold NULs.
pub fn is_in_a_code_page(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_err() && !bytes.contains(&0) && !bytes.starts_with(UTF8_MARK)
}

#[test]
fn endless_input_is_refused() {
    assert!(matches!(read_limited(io::repeat(b'(')), Err(Problem::TooLarge)));
}
