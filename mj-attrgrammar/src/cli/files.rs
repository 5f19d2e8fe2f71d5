//! Reading the source and writing the result, so that nothing is lost.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::Failure;

const MAX_SOURCE_BYTES: u64 = 16 << 20;

fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub fn read_source(path: &Path) -> Result<Vec<u8>, Failure> {
    let name = name(path);
    if !is_standard_stream(path) && path.is_dir() {
        return Err(Failure::Call(format!("{name} is a folder; name a MicroJava source file")));
    }
    let mut bytes = Vec::new();
    let mut read = |from: &mut dyn Read| from.take(MAX_SOURCE_BYTES + 1).read_to_end(&mut bytes);
    let outcome = if is_standard_stream(path) {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    outcome.map_err(|error| {
        Failure::Call(format!("cannot read {name}: {}", why_unread(path, &error)))
    })?;

    let fault = match bytes[..] {
        _ if bytes.len() as u64 > MAX_SOURCE_BYTES => {
            format!("is too large: the limit is {} MiB", MAX_SOURCE_BYTES >> 20)
        }
        // The high byte of the code size follows the magic, and no text has a zero there.
        [b'M', b'J', 0, ..] => "is an object file, not source text; run it with `mjvm`".into(),
        [b'%', b'P', b'D', b'F', ..]
        | [b'P', b'K', 3, 4, ..]
        | [b'{', b'\\', b'r', b't', b'f', ..] => {
            "is a document or an archive; save the program as plain text".into()
        }
        _ => return Ok(bytes),
    };
    Err(Failure::Fault(format!("{name} {fault}")))
}

fn why_unread(path: &Path, error: &io::Error) -> String {
    match (error.kind(), path.with_extension("mj")) {
        (io::ErrorKind::NotFound, other) if other.is_file() => {
            format!("no such file; did you mean {}?", other.display())
        }
        (io::ErrorKind::NotFound, _) => "no such file".into(),
        _ => error.to_string(),
    }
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
        let fault = if input.canonicalize().is_ok_and(|input| input == existing) {
            "is the input"
        } else if existing.is_dir() {
            "is a folder"
        } else if existing.extension().is_some_and(|e| e.eq_ignore_ascii_case("mj")) {
            "is a source file"
        } else {
            // The resolved path, so that a symbolic link is written through and not replaced.
            return Ok(Destination::File(existing));
        };
        Err(Failure::Call(format!("{} {fault}; name another output with `-o`", output.display())))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        let (name, outcome) = match self {
            Destination::Stdout => {
                let mut stdout = io::stdout().lock();
                ("standard output".into(), stdout.write_all(bytes).and_then(|()| stdout.flush()))
            }
            Destination::File(path) => (path.display().to_string(), replace(path, bytes)),
        };
        let reason = match outcome.map_err(|error| error.kind()) {
            Ok(()) | Err(io::ErrorKind::BrokenPipe) => return Ok(()),
            Err(io::ErrorKind::NotFound) => "its folder does not exist".into(),
            Err(kind) => kind.to_string(),
        };
        Err(Failure::Call(format!("cannot write {name}: {reason}")))
    }
}

/// Writes a new file beside `path` and renames it, so that `path` is never half written.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe, such as /dev/null, must stay what it is.
        return fs::write(path, bytes);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // `create_new` gives the usual permissions, where a temporary file would be private.
    let mut file = tempfile::Builder::new()
        .prefix(".mjc")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
    file.write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.persist(path)?;
    Ok(())
}
