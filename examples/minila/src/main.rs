//! The `minila` command.

mod code;
mod machine;
mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}
mod scanner {
    include!(concat!(env!("OUT_DIR"), "/scanner.rs"));
}

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use example_support::parse_failure;

/// Compiles a Minila program, runs it, and prints its variables.
#[derive(Parser)]
#[command(name = "minila", version, after_help = EXAMPLES)]
struct Args {
    /// The program, or - for standard input
    file: PathBuf,
    /// List the commands instead of running them
    #[arg(long)]
    code: bool,
    /// Stop with an error after this many commands
    #[arg(long, value_name = "COUNT", conflicts_with = "code")]
    max_steps: Option<u64>,
}

const EXAMPLES: &str = "\
Examples:
  minila program.txt
  echo 'x := 6 * 7;' | minila --code -";

fn main() -> ExitCode {
    let args = Args::parse();
    example_support::run(&args.file, |text, out| {
        let mut parser = parser::Parser::new(text);
        parser.parse().map_err(parse_failure!())?;
        if args.code {
            parser.code.list(out)?;
        } else {
            for (name, value) in machine::run(&parser.code, args.max_steps.unwrap_or(u64::MAX))? {
                writeln!(out, "{name} = {value}")?;
            }
        }
        Ok(())
    })
}
