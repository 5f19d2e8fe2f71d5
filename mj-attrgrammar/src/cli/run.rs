//! `--run`: the program's output, and for a run-time error its source line and chain of calls.

use std::io::{self, IsTerminal};

use mj_attrgrammar::{Compiled, FULL_SET, Options, Vm};
use mjvm::{Address, Cause, Engine, Limits, Program, RunError};

use super::report::Reporter;
use crate::Failure;

/// How many of the innermost and of the outermost entries of a long chain are shown.
const CHAIN_ENDS: usize = 8;

/// The limits of a run, as `mjvm` takes them.
#[derive(clap::Args)]
#[command(next_help_heading = "With --run")]
pub struct LimitArguments {
    /// The most heap, in bytes or with K, M or G [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = Limits::parse_size, requires = "run")]
    heap: Option<usize>,

    /// The most stack, in bytes or with K, M or G [default: 128M]
    #[arg(long, value_name = "SIZE", value_parser = Limits::parse_size, requires = "run")]
    stack: Option<usize>,

    /// Stop with an error after this many instructions
    #[arg(long, value_name = "COUNT", requires = "run")]
    max_steps: Option<u64>,
}

pub fn run(
    compiled: &Compiled<'_>,
    options: &Options,
    arguments: &LimitArguments,
    reporter: &Reporter<'_>,
) -> Result<(), Failure> {
    // The Linz machine differs from `mjvm`'s guess at the end of the input, so it must be named.
    let is_named = options.vm.is_some() || options.edition.is_some();
    let edition = (is_named || compiled.vm() != Vm::Linz).then(|| compiled.edition());
    let program = Program::new(compiled.object().clone(), edition);
    let mut limits = Limits::default();
    limits.heap_bytes = arguments.heap.unwrap_or(limits.heap_bytes);
    limits.stack_bytes = arguments.stack.unwrap_or(limits.stack_bytes);
    limits.max_steps = arguments.max_steps;
    // A terminal shows each `print` at once, and `run_promptly` has a buffer of its own.
    limits.output_buffer_bytes = 0;
    let (input, output) = (io::stdin().lock(), io::stdout());
    let ended = if output.is_terminal() {
        program.run(input, output, &limits, Engine::default())
    } else {
        program.run_promptly(input, output, &limits, Engine::default())
    };
    match ended {
        Ok(()) | Err(RunError { cause: Cause::Output(io::ErrorKind::BrokenPipe), .. }) => Ok(()),
        // No line of the program is at fault for these.
        Err(RunError {
            cause: cause @ (Cause::Input(_) | Cause::Output(_) | Cause::OutOfMemory),
            ..
        }) => Err(Failure::Fault(cause.to_string())),
        Err(mut error) => {
            // An error in a method that mjc has added is shown at the program's call of it.
            while compiled.locate(error.address).is_none() && !error.calls.is_empty() {
                error.address = error.calls.remove(0);
            }
            let message = match error.cause {
                Cause::Trap(FULL_SET) => format!("the set is full (trap {FULL_SET})"),
                ref cause => cause.to_string(),
            };
            let span = compiled.locate(error.address).map_or(0..0, |place| place.span);
            let chain = chain(compiled, &error, reporter);
            reporter.show_run_error(&message, span, &chain, advice(&error.cause));
            Err(Failure::Reported)
        }
    }
}

fn advice(cause: &Cause) -> Option<&'static str> {
    match cause {
        Cause::HeapOverflow => Some("every `new` takes memory for good; `--heap` allows more"),
        Cause::StackOverflow => {
            Some("check that the recursion ends; `--stack` allows a deeper one")
        }
        Cause::StepLimit => Some("check that the loop ends; `--max-steps` allows a longer run"),
        Cause::Trap(FULL_SET) => Some("a set made with `new set[n]` holds at most `n` elements"),
        _ => None,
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
