//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::error::{ContextKind, ErrorKind};
use clap::{Args, CommandFactory, Parser, Subcommand};
use cocors_kit::printable;
use cocors_kit::render::Format;
use cocors_tools::sample::MAX_SIZE;
use cocors_tools::trace::Switches;

const EXAMPLES: &str = "\
Examples:
  cocors Tree.atg -o src         write src/scanner.rs and src/parser.rs
  cocors Tree.atg -trace AF      also write the automaton, FIRST and FOLLOW to trace.txt
  cocors check Java.atg          analyse a grammar, whatever the language of its actions
  cocors parse Tree.atg in.txt   try a grammar without compiling it
  cocors new calc                start a crate with a grammar in it

Exit status: 0 on success, 1 for a fault in the input, 2 for a wrong call or an unreadable file.";

/// Generates a Rust scanner and parser from an attributed grammar in Cocol/R.
#[derive(Parser)]
#[command(name = "cocors", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    pub tool: Option<Tool>,
    #[command(flatten)]
    pub generate: Generate,
}

#[derive(Args)]
pub struct Generate {
    /// The grammar; `-` reads standard input
    #[arg(required = true)]
    pub grammar: Option<PathBuf>,
    /// The folder for scanner.rs and parser.rs [default: the grammar's]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Drop actions, attributes and resolvers, whatever their language
    #[arg(long)]
    pub recognizer: bool,
    /// A folder with a Copyright.frame, which becomes the files' header [default: the grammar's]
    #[arg(long, value_name = "DIR")]
    pub frames: Option<PathBuf>,
    /// Accepted for Coco/R's sake: in Rust, `mod` declarations name the modules
    #[arg(long, visible_alias = "package", value_name = "NAME")]
    pub namespace: Option<String>,
    /// Accepted for Coco/R's sake: actions are always marked with their lines
    #[arg(long)]
    pub lines: bool,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
pub struct Analysis {
    /// Write trace.txt beside the grammar: A automaton, F FIRST and FOLLOW, G syntax graph,
    /// I how FIRST is computed, J ANY and SYNC sets, P statistics, S symbols, X cross references
    #[arg(long, value_name = "AFGIJPSX")]
    pub trace: Option<Switches>,
    /// Treat warnings as errors
    #[arg(long)]
    pub deny_warnings: bool,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Messages {
    /// How to show errors and warnings
    #[arg(long = "message-format", value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Subcommand)]
pub enum Tool {
    /// Analyse a grammar, whatever the language of its actions
    #[command(after_help = "Example:\n  cocors check Java.atg --deny-warnings")]
    Check {
        /// The grammar; `-` reads standard input
        grammar: PathBuf,
        #[command(flatten)]
        analysis: Analysis,
    },
    /// List the tokens of a file, without compiling the grammar
    #[command(after_help = "Example:\n  echo '(a (b))' | cocors tokens Tree.atg -")]
    Tokens(Trial),
    /// Show the parse tree and the syntax errors of a file, without compiling the grammar
    #[command(after_help = "Example:\n  echo '(a (b))' | cocors parse Tree.atg -")]
    Parse {
        #[command(flatten)]
        trial: Trial,
        #[command(flatten)]
        form: TreeForm,
    },
    /// Write a random text that the grammar accepts
    #[command(after_help = "Example:\n  cocors sample Tree.atg --seed 7 --size 200")]
    Sample(Sampling),
    /// Draw a grammar as one HTML page of railroad diagrams
    #[command(after_help = "Example:\n  cocors diagram Tree.atg -o Tree.html")]
    Diagram {
        /// The grammar; `-` reads standard input
        grammar: PathBuf,
        /// The page to write [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        messages: Messages,
    },
    /// Run cargo, and show rustc's errors in actions at their place in the grammar
    #[command(after_help = "Example:\n  cocors cargo test --release")]
    Cargo {
        /// What to pass to cargo
        #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Start a crate with a grammar, a build script, a program and a test
    #[command(
        after_help = "Example:\n  cocors new calc && cd calc && echo '2 * (3 + 4)' | cargo run"
    )]
    New(New),
    /// Serve an editor, over standard input and output
    #[command(after_help = "Example:\n  cocors lsp --grammar Tree.atg")]
    Lsp(Lsp),
}

#[derive(Args)]
pub struct Lsp {
    /// Serve the language that this grammar describes, and not grammars
    #[arg(long, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// Run `cargo check` when a grammar is saved, and show rustc's errors in its actions
    #[arg(long, conflicts_with = "grammar")]
    pub check_on_save: bool,
    /// Accepted, since some editors pass it: there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

#[derive(Args)]
pub struct Trial {
    /// The grammar
    pub grammar: PathBuf,
    /// The input; `-` reads standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
pub struct TreeForm {
    /// Write the tree, with its spans, comments and blanks, and the errors as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Sampling {
    /// The grammar; `-` reads standard input
    pub grammar: PathBuf,
    /// Each number gives a text of its own, and always the same
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many tokens the text should have
    #[arg(long, value_name = "TOKENS", default_value_t = 50)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(..=MAX_SIZE as u64))]
    pub size: usize,
    #[command(flatten)]
    pub messages: Messages,
}

#[derive(Args)]
pub struct New {
    /// The folder to create, whose name the crate takes
    pub name: PathBuf,
    /// Depend on the cocors crate in this folder [default: where this command came from]
    #[arg(long, value_name = "DIR", conflicts_with = "git")]
    pub path: Option<PathBuf>,
    /// Depend on cocors in this git repository
    #[arg(long, value_name = "URL")]
    pub git: Option<String>,
}

/// Reads the command line, where Coco/R's options may have their single dash.
pub fn parse() -> Cli {
    const WITH_ONE_DASH: [&str; 5] = ["-trace", "-frames", "-namespace", "-package", "-lines"];
    let mut args: Vec<OsString> = std::env::args_os().collect();
    if args.get(1).is_none_or(|first| first != "cargo") {
        for arg in args.iter_mut().take_while(|arg| *arg != "--") {
            if let Some(option) = WITH_ONE_DASH.iter().find(|&option| arg == option) {
                *arg = format!("-{option}").into();
            }
        }
    }
    Cli::try_parse_from(&args).unwrap_or_else(|error| {
        // clap quotes arguments as they are, and a file's name may hold escape sequences.
        let harmless = args.iter().map(|arg| printable(&arg.to_string_lossy()));
        reworded(Cli::try_parse_from(harmless).err().unwrap_or(error)).exit()
    })
}

/// clap takes any word after the grammar for a command, as in `cocors chek G.atg`.
fn reworded(error: clap::Error) -> clap::Error {
    let (ErrorKind::ArgumentConflict, Some(word)) =
        (error.kind(), error.get(ContextKind::InvalidSubcommand))
    else {
        return error;
    };
    let mut cli = Cli::command();
    let names: Vec<_> = cli.get_subcommands().map(clap::Command::get_name).collect();
    let message = format!(
        "unexpected `{word}`: give one grammar, or start with a command ({})",
        names.join(", ")
    );
    cli.error(ErrorKind::UnknownArgument, message)
}
