//! `cocors cargo`: runs cargo, and moves rustc's diagnostics from generated code to the grammar.
//!
//! Only a build is listened to. For `run`, `test` and `bench` it comes first, and then plain cargo
//! takes this process over, so that the program has the terminal, the signals and the exit status.

mod call;
mod check;
mod excerpts;
mod relay;
mod source_map;

use std::ffi::OsString;
use std::io::{self, BufReader};
use std::process::{Command, ExitCode, ExitStatus};

use self::call::{Build, Sequel};
pub use self::check::{Checked, check};
use crate::Failure;

pub fn run(args: &[OsString]) -> Result<ExitCode, Failure> {
    let cannot_run = |error| Failure::Usage(format!("cannot run cargo: {error}"));
    if let Some(build) = Build::of(args) {
        let sequel = build.sequel;
        let status = listen_to(build).map_err(cannot_run)?;
        if sequel == Sequel::Nothing || !status.success() {
            return Ok(exit_code(status));
        }
    }
    hand_over(call::cargo(args)).map_err(cannot_run)
}

/// Both of cargo's streams share one pipe, which keeps its lines whole and in their order.
fn listen_to(Build { mut command, format, sequel }: Build) -> io::Result<ExitStatus> {
    let (reader, writer) = io::pipe()?;
    let mut child = command.stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // The command holds the pipe open.
    drop(command);
    relay::relay(BufReader::new(reader), format, sequel)?;
    child.wait()
}

#[cfg(unix)]
fn hand_over(mut cargo: Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(&mut cargo))
}

#[cfg(not(unix))]
fn hand_over(mut cargo: Command) -> io::Result<ExitCode> {
    cargo.status().map(exit_code)
}

fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 + signal as u8);
    }
    ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1))
}
