//! `cocors cargo`.

mod common;

use std::process::Command;

use common::{Ran, Scratch, cocors_in, run, with_shared_build};
use serde_json::Value;

const GRAMMAR: &str = r#"COMPILER G
  pub total: i64;
  fn add(&mut self, n: i64) { self.total += n; }
PRODUCTIONS
  G = { "é" Item<out let n> (. self.add(n); .) }.
  Item<out n: i64> = "x" (. n = 1; .) | "y".
END G.
"#;
const MAIN: &str = r#"mod parser; mod scanner;
fn main() {
    let mut parser = parser::Parser::new("é x");
    parser.parse().unwrap();
    println!("{} {:?}", parser.total, std::env::args().skip(1).collect::<Vec<_>>());
}
"#;
const MISMATCH: (&str, &str) = ("self.add(n);", "self.add(\"é\");");
const UNUSED: (&str, &str) = ("n = 1;", "let spare = 0; n = 1;");

/// A crate whose parser is generated ahead of the build, so that it has no dependencies.
fn crate_with((old, new): (&str, &str)) -> Scratch {
    let scratch = Scratch::with_grammar(&GRAMMAR.replace(old, new));
    scratch.write("Cargo.toml", "[package]\nname = \"g\"\nedition = \"2024\"\n[workspace]\n");
    scratch.write("src/main.rs", MAIN);
    scratch.cocors(&["G.atg", "-o", "src"]).success();
    scratch
}

fn isolated(command: &mut Command) -> &mut Command {
    command.env_remove("CARGO_TARGET_DIR").env_remove("CARGO_TERM_COLOR").env("NO_COLOR", "1")
}

fn cargo(scratch: &Scratch, args: &str) -> Ran {
    run(isolated(&mut cocors_in(scratch.path())).arg("cargo").args(args.split(' ')), b"")
}

fn diagnostics(ran: &Ran) -> Vec<Value> {
    let lines = ran.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines.map(|line| line["message"].clone()).filter(Value::is_object).collect()
}

#[test]
fn a_build_scripts_parser_is_mapped_wherever_its_grammar_lies() {
    let scratch = Scratch::new();
    scratch.cocors(&["new", "mapped"]).success();
    scratch.write("mapped/build.rs", r#"fn main() { cocors::build("../grammars/G.atg") }"#);
    let main = r#"mod parser { include!(concat!(env!("OUT_DIR"), "/parser.rs")); }
        mod scanner { include!(concat!(env!("OUT_DIR"), "/scanner.rs")); }"#;
    scratch.write("mapped/src/main.rs", MAIN.replace("mod parser; mod scanner;", main));
    let check = |(old, new): (&str, &str)| {
        scratch.write("grammars/G.atg", GRAMMAR.replace(old, new));
        let args = ["cargo", "check", "--manifest-path", "mapped/Cargo.toml"];
        run(with_shared_build(&mut cocors_in(scratch.path())).args(args), b"")
    };
    check(MISMATCH).fails(101, "--> grammars/G.atg:5:41");
    check(("Item<out let", "Iten<out let")).fails(101, "G.atg:5:13: error: `Iten` is undefined");
}

#[test]
fn errors_and_their_notes_are_shown_in_the_grammar() {
    let ran = cargo(&crate_with(MISMATCH), "build");
    ran.fails(101, "error: mismatched types [E0308]\n --> G.atg:5:41");
    ran.fails(101, "^^^ expected `i64`, found `&str`");
    ran.fails(101, "note: method defined here\n --> G.atg:3:6");
    assert!(ran.err.find("mismatched") < ran.err.find("could not compile"), "{}", ran.err);
    for (edit, place) in [
        (("n = 1;", "n = 1;\n println!(\"{}\", ());"), "G.atg:7:17"),
        (("<out let n>", "<out m>"), "G.atg:5:22"),
        (("= \"x\"", "= IF(1) \"x\""), "G.atg:6:25"),
        (("total: i64", "total: Missing"), "G.atg:2:14"),
    ] {
        cargo(&crate_with(edit), "check").fails(101, &format!("--> {place}"));
    }
}

#[test]
fn other_errors_and_those_of_a_changed_grammar_stay_where_they_are() {
    let scratch = crate_with(MISMATCH);
    scratch.write("G.atg", GRAMMAR);
    cargo(&scratch, "check").fails(101, "--> src/parser.rs:");
    scratch.write("src/main.rs", "fn main() { let _: u8 = (); }");
    cargo(&scratch, "check").fails(101, "error[E0308]: mismatched types\n --> src/main.rs:1:25");
}

#[test]
fn json_has_the_grammars_places_and_edits() {
    let scratch = crate_with(UNUSED);
    let saved = format!("\u{FEFF}{}", scratch.read("G.atg").replace('\n', "\r\n"));
    scratch.write("G.atg", &saved);
    let ran = cargo(&scratch, "check --message-format=json");
    assert!(ran.out.ends_with("{\"reason\":\"build-finished\",\"success\":true}\n"));
    let [warning] = &diagnostics(&ran)[..] else { panic!("{}", ran.out) };
    let edit = warning["children"].as_array().unwrap().last().unwrap();
    assert_eq!(edit["spans"][0]["suggested_replacement"], "_spare");
    for place in [&warning["spans"][0], &edit["spans"][0]] {
        let number = |key: &str| place[key].as_u64().unwrap() as usize;
        assert_eq!(std::fs::read_to_string(place["file_name"].as_str().unwrap()).unwrap(), saved);
        assert_eq!(["line_start", "column_start", "column_end"].map(number), [6, 33, 38]);
        assert_eq!(&saved[number("byte_start")..number("byte_end")], "spare");
    }
    assert!(warning["rendered"].as_str().unwrap().contains("--> G.atg:6:33"));

    let ran = cargo(&scratch, "check --message-format json-render-diagnostics");
    ran.fails(0, "--> G.atg:6:33");
    assert!(diagnostics(&ran).is_empty() && ran.out.contains("compiler-artifact"));
}

#[test]
fn an_edit_of_generated_code_is_only_told() {
    let scratch = crate_with(("n = 1;", "n = 1; let _ = HashMap::<u8, u8>::new();"));
    let ran = cargo(&scratch, "check --message-format=json");
    let advice = &diagnostics(&ran)[0]["children"][0];
    assert!(advice["message"].as_str().unwrap().ends_with("`use std::collections::HashMap;`"));
    assert_eq!(advice["spans"], serde_json::json!([]));
}

#[test]
fn the_short_format_is_mapped() {
    let ran = cargo(&crate_with(MISMATCH), "check -q --message-format short");
    let line = "G.atg:5:41: error[E0308]: mismatched types: expected `i64`, found `&str`";
    assert_eq!(ran.err.lines().next(), Some(line));
}

#[test]
fn a_warning_is_shown_once() {
    let scratch = crate_with(UNUSED);
    assert_eq!(cargo(&scratch, "check --all-targets").err.matches("--> G.atg:6").count(), 1);
    scratch.write("src/main.rs", format!("{MAIN} fn idle() {{}}"));
    let ran = cargo(&scratch, "run");
    for part in ["--> G.atg:6", "`idle` is never used", "Compiling", "Finished"] {
        assert_eq!(ran.err.matches(part).count(), 1, "{part} in {}", ran.err);
    }
}

#[test]
fn tests_that_are_not_run_are_listed() {
    let ran = cargo(&crate_with(UNUSED), "test --no-run");
    ran.fails(0, "--> G.atg:6");
    ran.fails(0, "Executable unittests src/main.rs");
}

#[test]
fn colour_is_as_asked() {
    let scratch = crate_with(MISMATCH);
    for (args, coloured) in [("check --color always", true), ("--color=never check", false)] {
        let mut command = cocors_in(scratch.path());
        isolated(&mut command).arg("cargo").args(args.split(' '));
        if !coloured {
            command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1");
        }
        let ran = run(&mut command, b"");
        for part in ["mismatched types", "could not compile"] {
            let line = ran.err.lines().find(|line| line.contains(part)).unwrap();
            assert_eq!(line.contains('\x1b'), coloured, "{args}: {line}");
        }
    }
}

#[test]
fn a_progress_bar_does_not_hide_the_messages() {
    for colour in ["always", "never"] {
        let scratch = crate_with(MISMATCH);
        scratch.write(".cargo/config.toml", "[term]\nprogress = { when = 'always', width = 80 }");
        // cargo draws the bar only after half a second.
        let wait = "fn main() { std::thread::sleep(std::time::Duration::from_secs(1)) }";
        scratch.write("build.rs", wait);
        let ran = cargo(&scratch, &format!("check --color {colour}"));
        ran.fails(101, "G.atg:5:41");
        ran.fails(101, "Building");
        assert!(!ran.err.contains("\"reason\"") && ran.out.is_empty(), "{}{}", ran.out, ran.err);
    }
}

#[test]
fn every_way_to_compile_is_mapped() {
    let scratch = crate_with(MISMATCH);
    let aliases = r#"[alias]
        quick = "c -q"
        go = "run --bin g --"
        spaced = ["test", "--config", "build.jobs = 1"]
        circle = "circle""#;
    scratch.write(".cargo/config.toml", aliases);
    for args in ["b", "quick", "go --help", "spaced", "run -qp g --release x --y", "t name -- -q"] {
        cargo(&scratch, args).fails(101, "--> G.atg:5:41");
    }
    cargo(&scratch, "circle").fails(101, "circle");
    assert!(cargo(&scratch, "check --help").success().contains("Usage: cargo check"));
}

#[test]
fn run_builds_only_its_program_and_passes_the_arguments_on() {
    let scratch = crate_with(UNUSED);
    scratch
        .write("Cargo.toml", scratch.read("Cargo.toml").replace("[w", "default-run = \"g\"\n[w"));
    scratch.write("src/bin/broken.rs", "not Rust");
    let ran = cargo(&scratch, "run -q a --message-format=x");
    ran.fails(0, "--> G.atg:6");
    assert_eq!(ran.out, "1 [\"a\", \"--message-format=x\"]\n");
}

#[cfg(unix)]
mod in_a_shell {
    use super::*;

    fn shell(scratch: &Scratch, script: &str) -> Ran {
        let mut command = Command::new("sh");
        command.current_dir(scratch.path()).args(["-c", script, env!("CARGO_BIN_EXE_cocors")]);
        run(isolated(&mut command), b"")
    }

    #[test]
    fn a_failure_outlasts_a_closed_pipe() {
        let failing = crate_with(UNUSED);
        failing.write("src/main.rs", "fn main() {} #[test] fn fails() { panic!() }");
        let script = r#"{ "$0" cargo test -q; echo $? > status; } | head -2"#;
        shell(&failing, script).success();
        assert_eq!(failing.read("status"), "101\n");

        let broken = crate_with(MISMATCH);
        shell(&broken, r#"{ "$0" cargo check --message-format=json; echo $? > status; } | true"#);
        assert_eq!(broken.read("status"), "101\n");
    }

    #[test]
    fn merged_streams_keep_their_lines_and_their_order() {
        let scratch = crate_with(("n = 1;", &"n = ();".repeat(40)));
        let apart = cargo(&scratch, "check -q").err;
        assert_eq!(shell(&scratch, r#""$0" cargo check -q 2>&1"#).out, apart);
        assert!(apart.lines().last().unwrap().starts_with("error: could not compile"));
    }

    /// The terminal, signals and Ctrl-C all follow from this.
    #[test]
    fn the_program_takes_over_the_process_and_its_streams() {
        let scratch = crate_with(UNUSED);
        let main = r#"fn main() {
            let is_file = std::fs::metadata("/dev/stdout").unwrap().is_file();
            println!("{} {is_file}", std::process::id());
            std::process::exit(7)
        }"#;
        scratch.write("src/main.rs", main);
        let ran = shell(&scratch, r#"echo $$ true; exec "$0" cargo run -q > out"#);
        assert_eq!((ran.status, ran.out), (Some(7), scratch.read("out")));
    }

    #[test]
    fn a_toolchain_goes_to_the_cargo_on_the_path() {
        let scratch = crate_with(MISMATCH);
        let proxy = format!("#!/bin/sh\necho $1 >> asked; shift; exec '{}' \"$@\"", env!("CARGO"));
        scratch.write("bin/cargo", proxy);
        let script =
            r#"chmod +x bin/cargo; CARGO=false PATH="$PWD/bin:$PATH" "$0" cargo +beta check"#;
        shell(&scratch, script).fails(101, "--> G.atg:5:41");
        assert_eq!(scratch.read("asked"), "+beta\n");
    }
}
