//! The `mjvm` command.

mod args;
mod load;
mod printable;

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use args::Args;
use clap::builder::styling::{AnsiColor, Style};
use mjvm::{Address, Cause, Program, RunError};
use printable::printable;

/// How many lines of a chain of calls are shown.
const SHOWN_CALLS: usize = 12;

/// What to tell the user before exiting with `status`.
struct Failure {
    status: u8,
    message: String,
    details: Vec<String>,
}

impl Failure {
    fn fault(message: String) -> Self {
        Failure { status: 1, message, details: Vec::new() }
    }

    fn unreadable(message: String) -> Self {
        Failure { status: 2, ..Failure::fault(message) }
    }

    fn help(mut self, help: impl Display) -> Self {
        self.details.push(format!("help: {help}"));
        self
    }
}

fn main() -> ExitCode {
    let Err(failure) = execute(&Args::from_process()) else {
        return ExitCode::SUCCESS;
    };
    let red = Style::new().bold().fg_color(Some(AnsiColor::Red.into()));
    let details: String = failure.details.iter().map(|line| format!("  {line}\n")).collect();
    // If standard error is closed too, the status is all that we can give.
    let _ = write!(anstream::stderr(), "{red}error{red:#}: {}\n{details}", failure.message);
    ExitCode::from(failure.status)
}

fn execute(args: &Args) -> Result<(), Failure> {
    let program = Program::new(load::load(&args.file)?, args.edition);
    if args.decode {
        return print(program.listing());
    }
    if args.verify {
        return verify(&program, args);
    }
    let (input, output) = (io::stdin().lock(), io::stdout().lock());
    let ended = if args.debug {
        program.trace(input, output, &args.limits(), io::stderr().lock())
    } else {
        program.run(input, output, &args.limits(), args.engine())
    };
    ended.or_else(|error| match error.cause {
        Cause::Output(kind) => output_failed(kind),
        _ => {
            if io::stdout().is_terminal() {
                // The program's own output may have stopped in the middle of a line.
                let _ = writeln!(io::stderr());
            }
            Err(explain(&program, &error))
        }
    })
}

fn print(text: impl Display) -> Result<(), Failure> {
    let mut output = BufWriter::new(io::stdout().lock());
    let written = write!(output, "{text}").and_then(|()| output.flush());
    written.or_else(|error| output_failed(error.kind()))
}

fn output_failed(kind: ErrorKind) -> Result<(), Failure> {
    match kind {
        ErrorKind::BrokenPipe => Ok(()),
        _ => Err(Failure::fault(Cause::Output(kind).to_string())),
    }
}

/// The address with the instruction there, if there is one.
fn place(program: &Program, address: Address) -> String {
    match program.decode(address) {
        Ok(instruction) => format!("address {address} (`{instruction}`)"),
        Err(_) => format!("address {}", address.0 as i32),
    }
}

fn verify(program: &Program, args: &Args) -> Result<(), Failure> {
    let (name, small_objects) = (printable(&args.file), program.small_objects());
    if program.runs_on_fast_engine() && small_objects.is_empty() {
        return print(format_args!("{name} is tidy, and runs on the fast engine\n"));
    }
    let lines = program.findings().iter().chain(&small_objects);
    let lines = lines.map(|finding| format!("{}: {finding}\n", place(program, finding.address())));
    print(lines.collect::<String>())?;
    let failure = Failure::fault(if small_objects.is_empty() {
        format!("{name} is untidy, and runs on the slower stack engine")
    } else {
        format!("{name} makes objects that overlap")
    });
    Err(failure.help("--decode lists the code"))
}

fn explain(program: &Program, error: &RunError) -> Failure {
    let mut failure =
        Failure::fault(format!("{} at {}", error.cause, place(program, error.address)));
    let mut shown = 0;
    for repeats in error.calls.chunk_by(Address::eq).take(SHOWN_CALLS) {
        let times =
            if repeats.len() > 1 { format!(", {} times", repeats.len()) } else { String::new() };
        failure.details.push(format!("called from {}{times}", place(program, repeats[0])));
        shown += repeats.len();
    }
    if shown < error.calls.len() {
        failure.details.push(format!("and {} more calls", error.calls.len() - shown));
    }
    match error.cause {
        Cause::HeapOverflow => {
            failure.help("MicroJava never frees memory; --heap raises the limit")
        }
        Cause::StackOverflow => failure.help("if the recursion does end, --stack raises the limit"),
        Cause::StepLimit => failure.help("--max-steps sets the limit"),
        Cause::OutOfMemory => failure.help("raise `ulimit -v`, or free some memory"),
        _ if program.runs_on_fast_engine() => failure,
        _ if Program::new(program.object().clone(), None).runs_on_fast_engine() => {
            failure.help("the code seems to be of another edition; leave out --edition")
        }
        _ => failure.help("the code is untidy; --verify says where"),
    }
}
