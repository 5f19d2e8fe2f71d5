//! Times the trees of `examples/grammars` against hand-written parsers and tree-sitter.
//!
//! From the repository's root, on Linux, with Python 3.11 as `python3` and Debian's `node-acorn`
//! and `libjs-jquery` installed:
//!
//! ```sh
//! cargo run --release --manifest-path examples/bench/Cargo.toml -p tree-bench [PART]
//! ```
//!
//! The parts are `python`, `javascript` and `minified`; the default is all.

mod builders;
#[path = "../../parsers/src/command.rs"]
mod command;
#[path = "../../parsers/src/race.rs"]
mod race;

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use crate::builders::Builder;
use crate::command::run;
use crate::race::{Contestant, race, timed};

struct Work {
    name: &'static str,
    files: fn() -> Vec<PathBuf>,
    builders: &'static [Builder],
}

const WORKS: [Work; 3] = [
    Work { name: "python", files: python_files, builders: &builders::PYTHON },
    Work { name: "javascript", files: || scripts().1, builders: &builders::JAVASCRIPT },
    Work { name: "minified", files: || scripts().0, builders: &builders::JAVASCRIPT },
];

fn main() {
    let args: Vec<_> = env::args().skip(1).collect();
    let work = args.first().and_then(|name| WORKS.iter().find(|work| work.name == name));
    match (work, &args[..]) {
        (_, []) => WORKS.iter().for_each(compare),
        (Some(work), [_]) => compare(work),
        // `compare` asks for this, so that each builder's memory is measured in a fresh process.
        (Some(work), [_, builder]) => print_memory(work, builder),
        _ => {
            eprintln!("error: name `python`, `javascript`, `minified` or nothing");
            std::process::exit(2);
        }
    }
}

fn compare(work: &Work) {
    let texts = &texts(work);
    let trial = |builder: &'static Builder| {
        move || timed(&true, || texts.iter().all(|text| (builder.build)(text).is_some()))
    };
    let runs: Vec<_> = work.builders.iter().map(trial).collect();
    let names = work.builders.iter().map(|builder| builder.name);
    let contestants: Vec<Contestant> =
        names.zip(&runs).map(|(name, run)| (name, run as _)).collect();
    let title = format!("{} into a tree, {} files", work.name, texts.len());
    race(&title, texts.iter().map(String::len).sum(), &contestants);

    println!("  {:<28}{:>18}{:>14}", "", "peak MB", "cocors/this");
    let program = env::current_exe().expect("the program has a path");
    let peak = |builder: &Builder| {
        let kilobytes = run(Command::new(&program).args([work.name, builder.name]));
        kilobytes.trim().parse::<f64>().expect("a number") / 1e3
    };
    let peaks: Vec<_> = work.builders.iter().map(peak).collect();
    for (builder, peak) in work.builders.iter().zip(&peaks) {
        println!("  {:<28}{peak:18.1}{:14.2}", builder.name, peaks[0] / peak);
    }
}

/// Prints the kilobytes by which the process grows when it holds the trees of all files.
fn print_memory(work: &Work, builder: &str) {
    let builder = work.builders.iter().find(|each| each.name == builder).expect("a builder");
    let texts = texts(work);
    let before = kilobytes("VmRSS:");
    let trees: Vec<_> = texts.iter().map(|text| (builder.build)(text).expect("valid")).collect();
    println!("{}", kilobytes("VmHWM:") - before);
    drop(std::hint::black_box(trees));
}

fn kilobytes(field: &str) -> u64 {
    let status = fs::read_to_string("/proc/self/status").expect("this is Linux");
    let line = status.lines().find_map(|line| line.strip_prefix(field)).expect("a known field");
    line.trim_end_matches("kB").trim().parse().expect("a number")
}

fn texts(work: &Work) -> Vec<String> {
    let mut files = (work.files)();
    files.sort();
    files.iter().map(|file| fs::read_to_string(file).expect("the file is UTF-8")).collect()
}

/// The modules at the top of the standard library.
fn python_files() -> Vec<PathBuf> {
    let script = "import sysconfig; print(sysconfig.get_path('stdlib'))";
    let library = run(Command::new("python3").args(["-c", script]));
    let entries = fs::read_dir(library.trim()).expect("the library is there");
    let paths = entries.map(|entry| entry.expect("the library is readable").path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "py")).collect()
}

/// The JavaScript files that are minified, and the others.
fn scripts() -> (Vec<PathBuf>, Vec<PathBuf>) {
    let listing = run(Command::new("dpkg").args(["-L", "node-acorn", "libjs-jquery"]));
    let scripts = listing.lines().filter(|path| path.ends_with(".js") || path.ends_with(".mjs"));
    let is_file = |path: &PathBuf| fs::symlink_metadata(path).is_ok_and(|file| file.is_file());
    scripts
        .map(PathBuf::from)
        .filter(is_file)
        .partition(|path| path.to_string_lossy().contains(".min."))
}
