//! The `minijava` command: text → syntax tree → instructions → output.

mod machine;
mod scopes;
mod translate;
mod tree;
mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}
mod scanner {
    include!(concat!(env!("OUT_DIR"), "/scanner.rs"));
}

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use example_support::{Diagnostic, Failure};

use crate::machine::{Machine, Program, Step};
use crate::parser::ErrorKind;
use crate::scanner::Kind;

/// Compiles a mini-Java program and runs it.
#[derive(Parser)]
#[command(name = "minijava", version, after_help = EXAMPLES)]
struct Args {
    /// The program, or - for standard input
    file: PathBuf,
    /// List the instructions instead of running them
    #[arg(long)]
    code: bool,
    /// Also print each configuration: (counter)  {stack, top first}  {storage}
    #[arg(long, conflicts_with = "code")]
    trace: bool,
    /// Stop with an error after this many instructions
    #[arg(long, value_name = "COUNT", conflicts_with = "code")]
    max_steps: Option<u64>,
}

const EXAMPLES: &str = "\
Examples:
  minijava program.txt
  minijava --code program.txt
  echo '{ int A; A = (1 + 2); println A; }' | minijava --trace -";

fn main() -> ExitCode {
    let args = Args::parse();
    example_support::run(&args.file, |text, out| {
        let program = compile(text).map_err(Failure::Input)?;
        if args.code {
            program.code.iter().try_for_each(|instruction| writeln!(out, "{instruction}"))?;
        } else {
            run(&program, &args, out)?;
        }
        Ok(())
    })
}

fn compile(text: &str) -> Result<Program, Vec<Diagnostic>> {
    match parser::Parser::new(text).parse() {
        Ok(tree) => translate::translate(&tree),
        Err(errors) => Err(errors.into_iter().map(|error| explain(error, text)).collect()),
    }
}

/// Someone who knows Java will try a name in lower case first.
fn explain(mut error: parser::Error, text: &str) -> Diagnostic {
    let is_invalid = matches!(error.kind, ErrorKind::Syntax { found: Kind::Invalid, .. });
    if is_invalid && text[error.span.start..].starts_with(char::is_alphabetic) {
        error.message += "; an identifier has only the capital letters A to Z";
    }
    Diagnostic::error(error.span, error.message)
}

fn run(program: &Program, args: &Args, out: &mut dyn Write) -> Result<(), Failure> {
    let mut machine = Machine::new(program);
    let mut arrow = "  ";
    for _ in 0..args.max_steps.unwrap_or(u64::MAX) {
        if args.trace {
            writeln!(out, "{arrow}  {machine}")?;
            arrow = "=>";
        }
        match machine.step() {
            Step::Silent => {}
            Step::Printed(number) => writeln!(out, "{number}")?,
            Step::Stopped => return Ok(()),
        }
    }
    let test = program.loop_around(machine.counter()).unwrap_or_default();
    Err(Diagnostic::error(test, "step limit reached; `--max-steps` sets it").into())
}
