//! Each grammar in `generated/` is compiled with the program beside it, whose assertions must hold.

mod common;

use common::{Scratch, fixtures, run};

fn compiles_cleanly_and_runs(name: &str) {
    let read = |extension| {
        std::fs::read_to_string(fixtures("generated").join(name).with_extension(extension)).unwrap()
    };
    let scratch = Scratch::with_grammar(&read("atg"));
    scratch.write(
        "main.rs",
        format!("#![forbid(unsafe_code)]\nmod parser;\nmod scanner;\n{}", read("rs")),
    );
    scratch.cocors(&["G.atg"]).success();
    scratch.compile("clippy-driver", &["--edition", "2021", "--emit", "metadata"]);
    scratch.compile("clippy-driver", &["--edition", "2024", "--emit", "metadata"]);
    scratch.compile("rustc", &["--edition", "2024"]);
    run(&mut scratch.program(), b"").success();
}

#[test]
fn attributes() {
    compiles_cleanly_and_runs("attributes");
}

#[test]
fn arguments() {
    compiles_cleanly_and_runs("arguments");
}

#[test]
fn names_from_globs_and_fields() {
    compiles_cleanly_and_runs("globs");
}

#[test]
fn clashing_names() {
    compiles_cleanly_and_runs("names");
}

#[test]
fn errors_and_recovery() {
    compiles_cleanly_and_runs("errors");
}

#[test]
fn hand_written_scanner() {
    compiles_cleanly_and_runs("hand_written");
}

#[test]
fn limits() {
    compiles_cleanly_and_runs("limits");
}

#[test]
fn scanning() {
    compiles_cleanly_and_runs("scanning");
}

#[test]
fn actions_keep_their_text_and_are_marked_with_their_line() {
    let scratch = Scratch::with_grammar(
        "COMPILER G\nPRODUCTIONS\n  G = \"x\" (. let  odd =  1; /* kept */ .).\nEND G.",
    );
    scratch.cocors(&["G.atg"]).success();
    assert!(scratch.read("parser.rs").contains("        let  odd =  1; /* kept */ // G.atg:3\n"));
}

#[cfg(unix)]
#[test]
fn names_and_headers_cannot_break_out_of_comments() {
    let (scratch, name) = (Scratch::new(), "G\ncompile_error!();\u{202E}\r*\".atg");
    scratch.write(
        name,
        "COMPILER G PRODUCTIONS G = \"*/\\n\\\"\\u202e`\" (. self.sem_err(\"x\"); .). END G.",
    );
    scratch.write("Copyright.frame", "*/ compile_error!();\r/ x \u{202E}\n! y\n");
    scratch.write("main.rs", "mod parser; mod scanner; fn main() { assert!(parser::Parser::new(\"\").parse().is_err()); }");
    scratch.cocors(&[name]).success();
    scratch.compile("rustc", &["--edition", "2021"]);
    run(&mut scratch.program(), b"").success();
}
