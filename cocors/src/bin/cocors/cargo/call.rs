//! Works out which build a call of cargo starts with, and how its messages are wanted.

use std::ffi::OsString;
use std::process::Command;

use anstream::{AutoStream, ColorChoice};
use cargo_metadata::{Metadata, MetadataCommand, Package};

const COMPILING: [&str; 7] = ["build", "check", "clippy", "doc", "fix", "rustc", "rustdoc"];
const RUNNING: [&str; 3] = ["bench", "run", "test"];
const MESSAGE_FORMAT: &str = "--message-format";

/// A run of cargo that compiles, runs nothing, and gives its messages as JSON.
pub struct Build {
    pub command: Command,
    pub format: Format,
    pub sequel: Sequel,
}

/// What follows a build that succeeds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequel {
    Nothing,
    PlainCargo,
}

/// What `--message-format` and `--color` ask for.
#[derive(Clone, Copy)]
pub struct Format {
    pub json: Json,
    pub is_short: bool,
    pub has_colour: bool,
}

/// Which messages the user wants as JSON.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Json {
    None,
    AllButDiagnostics,
    All,
}

/// `$CARGO` is one toolchain's cargo, and only rustup's takes `+nightly`.
pub fn cargo(args: &[OsString]) -> Command {
    let names_toolchain = args.first().is_some_and(|arg| arg.to_string_lossy().starts_with('+'));
    let program = std::env::var_os("CARGO").filter(|_| !names_toolchain);
    let mut command = Command::new(program.unwrap_or("cargo".into()));
    command.args(args);
    command
}

impl Build {
    /// `None` if the call compiles nothing, or is one for cargo to refuse.
    pub fn of(args: &[OsString]) -> Option<Self> {
        let typed = Call::of(args)?;
        let meant = typed.clone().without_aliases()?;
        if meant.only_prints() {
            return None;
        }
        let format = Format::of(&meant)?;
        // With `--no-run`, only plain cargo lists the executables for people to read.
        let is_listed = meant.has("--no-run") && format.json != Json::None;
        let runs = RUNNING.contains(&&*meant.subcommand) && !is_listed;
        let mut call = match &*meant.subcommand {
            "run" => meant.build_of_program()?,
            "test" if meant.has("--doc") => meant.build_of_library(),
            // cargo lists an alias without its quoting, so it is spelled out only where it must be.
            _ if typed.rest == meant.rest && typed.formats() == meant.formats() => typed,
            _ => meant.clone(),
        };
        if runs && call.subcommand != "build" && !meant.has("--no-run") {
            call.options.push(Given::flag("--no-run"));
        }
        call.options.retain(|option| option.name != MESSAGE_FORMAT);
        call.options.push(Given::flag(&format.for_cargo()));
        // cargo will write to a pipe, and cannot tell that a terminal is behind it.
        if format.has_colour && format.json != Json::All && !meant.has("--color") {
            call.options.push(Given::flag("--color=always"));
        }
        let sequel = if runs { Sequel::PlainCargo } else { Sequel::Nothing };
        Some(Self { command: cargo(&call.words()), format, sequel })
    }
}

impl Format {
    fn of(call: &Call) -> Option<Self> {
        let (mut json, mut is_short, mut is_ansi) = (Json::None, false, false);
        for word in call.formats().iter().flat_map(|list| list.split(',')) {
            match &*word.to_lowercase() {
                "human" | "json" => {}
                "short" | "json-diagnostic-short" => is_short = true,
                "json-diagnostic-rendered-ansi" => is_ansi = true,
                "json-render-diagnostics" => json = Json::AllButDiagnostics,
                _ => return None,
            }
            if json == Json::None && word.to_lowercase().starts_with("json") {
                json = Json::All;
            }
        }
        let setting = std::env::var("CARGO_TERM_COLOR").ok();
        let has_colour = match call.values("--color").last().or(setting.as_deref()) {
            _ if json == Json::All => is_ansi,
            Some("always") => true,
            Some("never") => false,
            _ => AutoStream::choice(&std::io::stderr()) != ColorChoice::Never,
        };
        Some(Self { json, is_short, has_colour })
    }

    fn for_cargo(self) -> String {
        let short = if self.is_short { ",json-diagnostic-short" } else { "" };
        let ansi = if self.has_colour { ",json-diagnostic-rendered-ansi" } else { "" };
        format!("{MESSAGE_FORMAT}=json{short}{ansi}")
    }
}

/// An option with its value, or a lone word, whose `name` is empty.
#[derive(Clone)]
struct Given {
    name: String,
    value: Option<String>,
    words: Vec<OsString>,
}

impl Given {
    fn flag(word: &str) -> Self {
        Self { name: word.into(), value: None, words: vec![word.into()] }
    }

    /// Takes `--bin x`, `--bin=x`, `-p x`, `-px` or `-qp x` from the start of `args`.
    fn take(args: &mut &[OsString]) -> Option<Self> {
        const SHORT_WITH_VALUE: [char; 5] = ['C', 'F', 'Z', 'j', 'p'];
        const LONG_WITH_VALUE: &str = "bench bin color config example exclude features jobs \
            lockfile-path manifest-path message-format package profile target target-dir test";
        let first = args.first().filter(|&word| word != "--")?.to_string_lossy();
        let (name, attached, has_value) = if let Some(long) = first.strip_prefix("--") {
            let (name, attached) = long.split_once('=').unwrap_or((long, ""));
            let has_value = LONG_WITH_VALUE.split_whitespace().any(|known| known == name);
            (format!("--{name}"), attached, has_value && long == name)
        } else if !first.starts_with('-') {
            (String::new(), &*first, false)
        } else if let Some(at) = first.find(SHORT_WITH_VALUE) {
            let attached = first[at + 1..].trim_start_matches('=');
            (format!("-{}", &first[at..=at]), attached, attached.is_empty())
        } else {
            (first.to_string(), "", false)
        };
        let next = args.get(1).map(|word| word.to_string_lossy());
        let next = next.filter(|word| has_value && !word.starts_with("--"));
        let (words, rest) = args.split_at(1 + usize::from(next.is_some()));
        let value = next.as_deref().or(Some(attached).filter(|text| !text.is_empty()));
        let given = Self { name, value: value.map(String::from), words: words.to_vec() };
        *args = rest;
        Some(given)
    }
}

/// `cargo GLOBAL SUBCOMMAND OPTIONS -- REST`
#[derive(Clone)]
struct Call {
    global: Vec<Given>,
    subcommand: String,
    options: Vec<Given>,
    rest: Vec<OsString>,
}

fn words_of(options: &[Given]) -> Vec<OsString> {
    options.iter().flat_map(|option| option.words.clone()).collect()
}

impl Call {
    fn of(mut args: &[OsString]) -> Option<Self> {
        let mut global = Vec::new();
        let subcommand = loop {
            match Given::take(&mut args)? {
                Given { name, value: Some(word), .. }
                    if name.is_empty() && !word.starts_with('+') =>
                {
                    break word;
                }
                option => global.push(option),
            }
        };
        let mut options = Vec::new();
        while let Some(option) = Given::take(&mut args) {
            // From its first lone word on, the arguments of `run` are the program's.
            if subcommand == "run" && option.name.is_empty() {
                break;
            }
            options.push(option);
        }
        Some(Self { global, subcommand, options, rest: args.to_vec() })
    }

    fn words(&self) -> Vec<OsString> {
        self.words_with(vec![self.subcommand.clone().into()])
    }

    fn words_with(&self, subcommand: Vec<OsString>) -> Vec<OsString> {
        [words_of(&self.global), subcommand, words_of(&self.options), self.rest.clone()].concat()
    }

    fn all_options(&self) -> impl Iterator<Item = &Given> {
        self.global.iter().chain(&self.options)
    }

    fn has(&self, name: &str) -> bool {
        self.all_options().any(|option| option.name == name)
    }

    fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        let named = self.all_options().filter(move |option| option.name == name);
        named.map(|option| option.value.as_deref().unwrap_or_default())
    }

    fn formats(&self) -> Vec<&str> {
        self.values(MESSAGE_FORMAT).collect()
    }

    /// Whether the call is made for what cargo or rustc write to standard output.
    fn only_prints(&self) -> bool {
        let asks_rustc = |word: &OsString| {
            let word = word.to_string_lossy();
            word.starts_with("--print") || word.contains("unpretty") || word.ends_with("help")
        };
        ["--help", "-h", "--version", "-V", "--unit-graph"].iter().any(|name| self.has(name))
            || self.subcommand.starts_with("rust") && self.words().iter().any(asks_rustc)
    }

    /// What cargo prints for other arguments, with this call's toolchain and configuration.
    fn ask(&self, args: &[OsString]) -> Option<String> {
        let output = cargo(&[&words_of(&self.global), args].concat()).output().ok()?;
        let text = anstream::adapter::strip_bytes(&output.stdout).into_vec();
        String::from_utf8(text).ok().filter(|_| output.status.success())
    }

    /// `None` unless the call leads to a subcommand that compiles.
    fn without_aliases(mut self) -> Option<Self> {
        let compiles = |name: &str| COMPILING.contains(&name) || RUNNING.contains(&name);
        if compiles(&self.subcommand) {
            return Some(self);
        }
        let list = self.ask(&["--list".into()])?;
        let mut aliases: Vec<_> = list.lines().filter_map(|l| l.split_once(" alias: ")).collect();
        while !compiles(&self.subcommand) {
            // Each alias is used once, as they may form a circle.
            let index = aliases.iter().position(|(name, _)| name.trim() == self.subcommand)?;
            let meaning = aliases.swap_remove(index).1.split_whitespace().map(OsString::from);
            self = Self::of(&self.words_with(meaning.collect()))?;
        }
        Some(self)
    }

    fn as_build(&self) -> Self {
        Self { subcommand: "build".into(), rest: Vec::new(), ..self.clone() }
    }

    /// Documentation tests cannot be built without being run, but the library under them can.
    fn build_of_library(&self) -> Self {
        let mut build = self.as_build();
        build.options.retain(|option| !["", "--doc", "--no-fail-fast"].contains(&&*option.name));
        build.options.push(Given::flag("--lib"));
        build
    }

    /// `cargo build` alone would also build the programs that `cargo run` leaves out.
    fn build_of_program(&self) -> Option<Self> {
        let mut build = self.as_build();
        if !self.has("--bin") && !self.has("--example") {
            build.options.push(Given::flag(&format!("--bin={}", self.default_program()?)));
        }
        Some(build)
    }

    fn default_program(&self) -> Option<String> {
        let mut args = ["metadata", "--no-deps", "--format-version=1"].map(OsString::from).to_vec();
        let manifest = self.options.iter().filter(|option| option.name == "--manifest-path");
        args.extend(manifest.flat_map(|option| option.words.clone()));
        let metadata: Metadata = MetadataCommand::parse(self.ask(&args)?).ok()?;
        let packages: Vec<&Package> = match self.values("--package").chain(self.values("-p")).last()
        {
            Some(spec) => {
                let name = spec.split('@').next()?;
                metadata.packages.iter().filter(|package| *package.name == name).collect()
            }
            None => metadata.workspace_default_packages(),
        };
        let defaults: Vec<_> = packages.iter().filter_map(|p| p.default_run.as_ref()).collect();
        let targets = packages.iter().flat_map(|package| &package.targets);
        let programs: Vec<_> = targets.filter(|t| t.is_bin()).map(|t| &t.name).collect();
        match (&defaults[..], &programs[..]) {
            ([only], _) | (_, [only]) => Some(only.to_string()),
            _ => None,
        }
    }
}
