//! `mjc`, the MicroJava compiler.

mod cli {
    pub mod files;
    pub mod report;
    pub mod run;
}

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use cocors_kit::render::{self, Format};
use cocors_kit::{Severity, printable};
use mj_attrgrammar::{Edition, Options, Rejected, Tokens, Vm};

use cli::files::{self, Destination};
use cli::report::Reporter;

const VM_VARIABLE: &str = "MJC_VM";

const EXAMPLES: &str = "\
Examples:
  mjc Primes.mj                     write Primes.obj, for mjvm or a course's VM
  mjc --run Primes.mj               compile and run; write nothing
  mjc Primes.mj --vm belgrade       write Primes.obj for the Belgrade course's VM
  mjc Primes.mj --edition handout   accept only the handout's language
  mjc Primes.mj --emit asm          list the instructions below their source lines

Exit status: 0 on success, 1 for an error in the program or while it runs,
2 for a wrong call or a file that cannot be read or written.";

/// Compiles a MicroJava program.
#[derive(Parser)]
#[command(name = "mjc", version, after_help = EXAMPLES, arg_required_else_help = true)]
struct Arguments {
    /// The program; `-` reads standard input
    file: PathBuf,

    /// Where to write; `-` is standard output [default: FILE with the extension .obj]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Hold the program to one edition and encode for its machine: handout, classic or extended
    /// [default: accept all three]
    #[arg(long)]
    edition: Option<Edition>,

    /// Encode for this machine, whatever the program's spelling [default: the variable MJC_VM,
    /// or the edition's machine, or the one that suits the program]
    #[arg(long, ignore_case = true)]
    vm: Option<Vm>,

    /// Run the program at once, and write no file
    #[arg(long, conflicts_with_all = ["output", "emit"])]
    run: bool,

    /// Print one stage's result instead of writing an object file
    #[arg(long, value_name = "STAGE")]
    emit: Option<Stage>,

    /// How errors and warnings are shown
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: Format,

    #[command(flatten)]
    limits: cli::run::LimitArguments,
}

impl Arguments {
    fn options(&self) -> Result<Options, Failure> {
        let mut options = Options::default();
        (options.edition, options.vm) = (self.edition, self.vm);
        let name = std::env::var_os(VM_VARIABLE).unwrap_or_default();
        if options.vm.is_none() && !name.is_empty() {
            let name = name.to_string_lossy();
            let unknown = |error| Failure::Call(format!("{VM_VARIABLE} is `{name}`, but {error}"));
            options.vm = Some(name.parse().map_err(unknown)?);
        }
        Ok(options)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    /// The scanner's tokens, with line and column
    Tokens,
    /// The symbol table
    Symbols,
    /// The instructions, below their source lines
    Asm,
}

/// Why `mjc` ends with a status other than 0.
enum Failure {
    /// A fault in the program, which has been shown.
    Reported,
    /// A fault with no place in the program: it is no source text, or the system failed its run.
    Fault(String),
    /// A wrong call, or a file that cannot be read or written.
    Call(String),
}

fn main() -> ExitCode {
    let (status, message) = match compile(&Arguments::parse()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Reported) => return ExitCode::FAILURE,
        Err(Failure::Fault(message)) => (1, message),
        Err(Failure::Call(message)) => (2, message),
    };
    render::remark_on("mjc", Severity::Error, &printable(&message));
    ExitCode::from(status)
}

fn compile(arguments: &Arguments) -> Result<(), Failure> {
    let options = arguments.options()?;
    let source = files::read_source(&arguments.file)?;
    let destination = match &arguments.output {
        Some(path) => Destination::named(path, &arguments.file)?,
        None if arguments.run || arguments.emit.is_some() => Destination::Stdout,
        None => Destination::beside(&arguments.file)?,
    };
    let reporter = Reporter { source: &source, format: arguments.message_format };
    reporter.show_guesses();
    let reject = |rejected: Rejected| {
        reporter.show_all(&rejected.diagnostics);
        Failure::Reported
    };

    if arguments.emit == Some(Stage::Tokens) {
        let tokens = Tokens::new(source.text());
        let checked = tokens.check();
        if checked.is_ok() || destination == Destination::Stdout {
            destination.write(tokens.to_string().as_bytes())?;
        }
        return checked.map_err(reject);
    }
    let compiled = mj_attrgrammar::compile_with(source.text(), &options).map_err(reject)?;
    reporter.show_all(compiled.warnings());
    match arguments.emit {
        Some(Stage::Symbols) => destination.write(compiled.symbols().as_bytes()),
        Some(_) => destination.write(compiled.listing().as_bytes()),
        None if arguments.run => cli::run::run(&compiled, &options, &arguments.limits, &reporter),
        None => destination.write(&compiled.object().to_bytes()),
    }
}
