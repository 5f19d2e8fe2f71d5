//! Runs `cocors` and rustc in a scratch folder.
#![allow(dead_code, reason = "each test crate uses a part")]

pub mod earley;
pub mod random;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(&self, status: i32, mentioning: &str) {
        assert_eq!(self.status, Some(status), "{}", self.err);
        assert!(self.err.contains(mentioning), "no {mentioning:?} in {}", self.err);
    }
}

pub fn run(command: &mut Command, input: &[u8]) -> Ran {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

pub fn cocors_in(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cocors"));
    command.current_dir(folder).env("NO_COLOR", "1");
    command
}

/// The crates that cocors needs have been fetched already, and are built once for all new crates.
pub fn with_shared_build(command: &mut Command) -> &mut Command {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("new-crates");
    command.env("CARGO_TARGET_DIR", target).env("CARGO_NET_OFFLINE", "true")
}

pub fn fixtures(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

pub fn grammars_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut grammars: Vec<_> =
        paths.filter(|path| path.extension() == Some("atg".as_ref())).collect();
    grammars.sort();
    assert!(!grammars.is_empty());
    grammars
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with_grammar(text: &str) -> Self {
        let scratch = Self::new();
        scratch.write("G.atg", text);
        scratch
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn has(&self, name: &str) -> bool {
        self.path().join(name).exists()
    }

    pub fn cocors(&self, args: &[&str]) -> Ran {
        self.cocors_reading(args, "")
    }

    pub fn cocors_reading(&self, args: &[&str], input: impl AsRef<[u8]>) -> Ran {
        run(cocors_in(self.path()).args(args), input.as_ref())
    }

    /// Compiles `main.rs` with `rustc` or `clippy-driver`, without optimisation or mercy.
    pub fn compile(&self, compiler: &str, args: &[&str]) {
        let mut command = Command::new(compiler);
        run(command.current_dir(self.path()).args(["main.rs", "-D", "warnings"]).args(args), b"")
            .success();
    }

    pub fn program(&self) -> Command {
        let mut command = Command::new(self.path().join("main"));
        command.current_dir(self.path());
        command
    }
}
