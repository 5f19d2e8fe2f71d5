//! Runs commands, and times them.

use std::process::{Command, Output};
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::Result;

/// In milliseconds.
#[derive(Clone, Copy)]
pub struct Times {
    pub wall: f64,
    /// Of all threads, in the program and in the system.
    pub cpu: f64,
}

fn output(command: &mut Command) -> Result<Output> {
    command.output().map_err(|error| format!("cannot run {command:?}: {error}").into())
}

/// Runs a command that must succeed.
pub fn run(command: &mut Command) -> Result<Output> {
    let output = output(command)?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{command:?} failed: {message}").into());
    }
    Ok(output)
}

fn cpu_time_of_children() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1000.0)
}

/// The least times of each command, whose every output must pass `is_right`. The commands take
/// turns, so that a busy moment does not fall on one alone.
pub fn best_of<const N: usize>(
    runs: usize,
    commands: &mut [Command; N],
    is_right: impl Fn(&Output) -> bool,
) -> Result<[Times; N]> {
    let mut best = [Times { wall: f64::INFINITY, cpu: f64::INFINITY }; N];
    for _ in 0..runs {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let (cpu_before, start) = (cpu_time_of_children()?, Instant::now());
            let output = output(command)?;
            best.wall = best.wall.min(start.elapsed().as_secs_f64() * 1000.0);
            best.cpu = best.cpu.min(cpu_time_of_children()? - cpu_before);
            if !is_right(&output) {
                let message = String::from_utf8_lossy(&output.stderr);
                return Err(format!("{command:?} gave the wrong result. {message}").into());
            }
        }
    }
    Ok(best)
}
