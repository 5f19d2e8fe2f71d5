//! The `mjvm` command.

mod args;
mod load;
mod printable;

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use args::Args;
use clap::builder::styling::{AnsiColor, Style};
use mjvm::{Address, Cause, FindingKind, Program, RunError};
use printable::printable;

/// How many lines of a chain of calls are shown.
const SHOWN_CALLS: usize = 12;

const OTHER_EDITION: &str = "the code seems to be of another edition; leave out --edition";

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

    /// Naming a file that cannot be read is one too.
    fn wrong_call(message: String) -> Self {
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
    let (first, size) = (*args.trace().addresses.start(), program.object().code().len());
    if first.0 as usize >= size.max(1) {
        let message = format!("--range starts at {first}, but the code has only {size} bytes");
        return Err(Failure::wrong_call(message).help("--decode shows the addresses"));
    }
    let is_terminal = io::stdout().is_terminal();
    let (input, output, limits) = (io::stdin().lock(), io::stdout(), args.limits());
    let ended = if args.debug {
        program.trace_with(input, output, &limits, io::stderr().lock(), &args.trace())
    } else if args.check {
        program.check(input, output, &limits, args.course_limits(program.edition()))
    } else if is_terminal {
        program.run(input, output, &limits, args.engine())
    } else {
        program.run_promptly(input, output, &limits, args.engine())
    };
    if is_terminal && (ended.is_err() || args.check) {
        // The program's own output may have stopped in the middle of a line.
        let _ = writeln!(io::stderr());
    }
    match ended {
        Ok(()) if args.check => _ = writeln!(io::stderr(), "{}", all_clear(&program, args)),
        Ok(()) => {}
        Err(RunError { cause: Cause::Output(kind), .. }) => output_failed(kind)?,
        Err(error) => return Err(explain(&program, &error, args)),
    }
    Ok(())
}

fn all_clear(program: &Program, args: &Args) -> String {
    let doubt = match program.edition() {
        Some(_) => "",
        None => {
            "\n  help: the code does not show its edition; with `--edition extended`, objects and the method stack are smaller"
        }
    };
    format!("{}: this run found no fault{doubt}", printable(&args.file))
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

fn verify(program: &Program, args: &Args) -> Result<(), Failure> {
    let (name, findings) = (printable(&args.file), program.diagnose());
    let Some(first) = findings.first() else {
        return print(format_args!("{name} is tidy, and runs on the fast engine\n"));
    };
    print(
        findings
            .iter()
            .map(|finding| finding.report(program).join("\n  ") + "\n")
            .collect::<String>(),
    )?;
    let failure = Failure::fault(match first.kind() {
        _ if !program.runs_on_fast_engine() => {
            format!("{name} is untidy, and runs on the slower stack engine")
        }
        FindingKind::Field => format!("{name} makes objects that overlap"),
        FindingKind::Value => format!("{name} mixes up arrays of words and of bytes"),
        _ => format!("{name} has a jump that goes astray"),
    });
    Err(if suits_another_edition(program, args) { failure.help(OTHER_EDITION) } else { failure })
}

/// Whether the code is untidy only because of `--edition`.
fn suits_another_edition(program: &Program, args: &Args) -> bool {
    args.edition.is_some()
        && !program.runs_on_fast_engine()
        && Program::new(program.object().clone(), None).runs_on_fast_engine()
}

fn explain(program: &Program, error: &RunError, args: &Args) -> Failure {
    let mut lines = match &error.cause {
        Cause::Check(finding) => finding.report(program),
        cause => vec![format!("{cause} at {}", program.place(error.address))],
    };
    let mut failure = Failure::fault(lines.remove(0));
    failure.details = lines;
    let mut shown = 0;
    for repeats in error.calls.chunk_by(Address::eq).take(SHOWN_CALLS) {
        let times =
            if repeats.len() > 1 { format!(", {} times", repeats.len()) } else { String::new() };
        failure.details.push(format!("called from {}{times}", program.place(repeats[0])));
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
        _ if suits_another_edition(program, args) => failure.help(OTHER_EDITION),
        _ if args.check || program.runs_on_fast_engine() => failure,
        _ => {
            failure.help("the code is untidy; --check says where, and what the compiler got wrong")
        }
    }
}
