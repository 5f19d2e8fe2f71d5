//! `--run`: the program's output, and for a run-time error its source line and chain of calls.

use std::io::{self, IsTerminal};

use mj_attrgrammar::{Compiled, Edition};
use mjvm::{Address, Cause, Engine, Limits, Program, RunError};

use super::report::Reporter;
use crate::Failure;

/// How many of the innermost and of the outermost entries of a long chain are shown.
const CHAIN_ENDS: usize = 8;

pub fn run(
    compiled: &Compiled<'_>,
    edition: Option<Edition>,
    reporter: &Reporter<'_>,
) -> Result<(), Failure> {
    // Only an edition that the user named is passed on, so that the run is the same as `mjvm`'s.
    let program = Program::new(compiled.object().clone(), edition);
    let mut limits = Limits::default();
    if io::stdout().is_terminal() {
        limits.output_buffer_bytes = 0;
    }
    match program.run(io::stdin().lock(), io::stdout().lock(), &limits, Engine::Fast) {
        Ok(()) | Err(RunError { cause: Cause::Output(io::ErrorKind::BrokenPipe), .. }) => Ok(()),
        // No line of the program is at fault for these.
        Err(RunError {
            cause: cause @ (Cause::Input(_) | Cause::Output(_) | Cause::OutOfMemory),
            ..
        }) => Err(Failure::Fault(cause.to_string())),
        Err(error) => {
            let span = compiled.locate(error.address).map_or(0..0, |place| place.span);
            reporter.show_run_error(
                &error.cause.to_string(),
                span,
                &chain(compiled, &error, reporter),
            );
            Err(Failure::Reported)
        }
    }
}

/// One line for the failing method and one for each call that led to it; recursion is folded.
fn chain(compiled: &Compiled<'_>, error: &RunError, reporter: &Reporter<'_>) -> Vec<String> {
    let describe = |lead: &str, address: Address| {
        let Some(place) = compiled.locate(address) else {
            return format!("{lead} address {address}");
        };
        let method = place.method.as_deref().unwrap_or("the start-up code");
        format!("{lead} {method} at {}", reporter.source.position(place.span.start))
    };
    let repeats = || error.calls.chunk_by(|a, b| a == b);
    let hidden = CHAIN_ENDS..repeats().count().saturating_sub(CHAIN_ENDS);
    let mut lines = vec![describe("in", error.address)];
    for (index, calls) in repeats().enumerate() {
        if !hidden.contains(&index) {
            let times =
                if calls.len() > 1 { format!(" ({} times)", calls.len()) } else { String::new() };
            lines.push(describe("called from", calls[0]) + &times);
        } else if index == hidden.start {
            let count: usize = repeats().skip(index).take(hidden.len()).map(<[_]>::len).sum();
            lines.push(format!("... {count} more ..."));
        }
    }
    lines
}
