//! The command line.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueEnum};
use mjvm::{Address, CourseLimits, Edition, Engine, Limits, Trace};

use crate::printable::printable;

const EXAMPLES: &str = "\
Examples:
  mjvm Sample.obj                 Run a program
  echo 7 | mjvm Sample.obj        Run it with input
  mjvm Sample.obj --check         Find the bug in the output of your own compiler
  mjvm Sample.obj --decode        List the code
  mjvm Sample.obj -debug          Show each instruction and the expression stack
  mjvm Sample.obj -debug --range 20..45 --locals
  mjvm Sample.obj --max-steps 1000000 --heap 16M

Exit status: 0 on success; 1 for a damaged file, a run-time error or a finding of --check or
--verify; 2 for a wrong call or a file that cannot be read.";

const OTHER_ACTIONS: [&str; 3] = ["check", "decode", "verify"];

/// Runs MicroJava object files of the handout, classic and extended editions
#[derive(Default, Parser)]
#[command(name = "mjvm", version, after_help = EXAMPLES)]
pub struct Args {
    /// The object file; `-` reads it from standard input, where the program's input may follow it
    pub file: PathBuf,

    /// Trace each instruction on standard error (also spelt -debug)
    #[arg(long, group = "action")]
    pub debug: bool,

    /// Trace only the instructions at these addresses, as in 20..45, 20.. or 20
    #[arg(long, value_name = "FIRST..LAST", value_parser = parse_range, requires = "debug", conflicts_with_all = OTHER_ACTIONS)]
    range: Option<RangeInclusive<Address>>,

    /// Trace the local variables too
    #[arg(long, requires = "debug", conflicts_with_all = OTHER_ACTIONS)]
    locals: bool,

    /// Verify, then run within the limits of the course's VM, and stop at the first thing that a
    /// correct compiler never does
    #[arg(long, group = "action")]
    pub check: bool,

    /// List the code instead of running it
    #[arg(long, group = "action")]
    pub decode: bool,

    /// Explain what is untidy or wrong in the code instead of running it
    #[arg(long, group = "action")]
    pub verify: bool,

    /// The edition that the file was compiled for [default: told from the code]
    #[arg(long, ignore_case = true, value_parser = edition_parser())]
    pub edition: Option<Edition>,

    /// The engine to run on
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    engine: EngineName,

    /// The most heap, in bytes or with K, M or G [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = Limits::parse_size)]
    heap: Option<usize>,

    /// The most stack, in bytes or with K, M or G [default: 128M]
    #[arg(long, value_name = "SIZE", value_parser = Limits::parse_size)]
    stack: Option<usize>,

    /// Stop with an error after this many instructions
    #[arg(long, value_name = "COUNT")]
    max_steps: Option<u64>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum EngineName {
    /// Starts as `fast`, and compiles what proves hot to machine code
    #[default]
    Native,
    /// Register code; untidy code falls back to the stack engine
    Fast,
    /// One instruction at a time, as the definition describes
    Stack,
}

impl Args {
    /// Reads the process's arguments, with the course's one-dash `-debug`.
    pub fn from_process() -> Self {
        let respell = |arg: OsString| {
            if arg == "-debug" { "--debug".into() } else { arg }
        };
        let args = || std::env::args_os().map(respell);
        // The usual call has no options, and starts sooner without the parser.
        if let [_, file] = &args().collect::<Vec<_>>()[..]
            && file.as_encoded_bytes().first().is_some_and(|&first| first != b'-')
        {
            return Args { file: file.into(), ..Args::default() };
        }
        Args::try_parse_from(args()).unwrap_or_else(|error| {
            // The message quotes the arguments, so it is made again from harmless ones.
            Args::try_parse_from(args().map(printable)).err().unwrap_or(error).exit()
        })
    }

    pub fn engine(&self) -> Engine {
        match self.engine {
            EngineName::Native => Engine::Native,
            EngineName::Fast => Engine::Fast,
            EngineName::Stack => Engine::Stack,
        }
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.heap_bytes = self.heap.unwrap_or(limits.heap_bytes);
        limits.stack_bytes = self.stack.unwrap_or(limits.stack_bytes);
        limits.max_steps = self.max_steps;
        // Only a plain run into a file or pipe is buffered, which `run_promptly` does by itself.
        limits.output_buffer_bytes = 0;
        limits
    }

    /// A size that is given takes the place of the course's.
    pub fn course_limits(&self, edition: Option<Edition>) -> CourseLimits {
        let mut course = CourseLimits::of(edition);
        if self.heap.is_some() {
            course.heap = usize::MAX;
        }
        if self.stack.is_some() {
            (course.method_stack, course.expression_stack) = (usize::MAX, usize::MAX);
        }
        course
    }

    pub fn trace(&self) -> Trace {
        let mut trace = Trace::default();
        trace.addresses = self.range.clone().unwrap_or(trace.addresses);
        trace.locals = self.locals;
        trace
    }
}

fn parse_range(text: &str) -> Result<RangeInclusive<Address>, &'static str> {
    let (first, last) = text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
    let address = |digits: &str, if_absent| match digits.trim() {
        "" => Ok(Address(if_absent)),
        digits => digits
            .parse()
            .map(Address)
            .map_err(|_| "expected addresses, such as 20..45, 20.. or 20"),
    };
    let range = address(first, 0)?..=address(last, u32::MAX)?;
    if range.is_empty() { Err("the first address is after the last") } else { Ok(range) }
}

fn edition_parser() -> impl TypedValueParser<Value = Edition> {
    PossibleValuesParser::new(Edition::ALL.map(Edition::name)).try_map(|name| name.parse())
}
