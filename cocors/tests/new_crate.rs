//! `cocors new`, and the crate that it writes.

mod common;

use std::process::Command;

use common::{Ran, Scratch, run, with_shared_build};

fn cargo(scratch: &Scratch, folder: &str, args: &[&str], input: &str) -> Ran {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(scratch.path().join(folder)).env("NO_COLOR", "1");
    run(with_shared_build(&mut command).args(args), input.as_bytes())
}

#[test]
fn a_new_crate_calculates_and_shows_excerpts() {
    let scratch = Scratch::new();
    scratch.cocors(&["new", "my-calc"]).success();
    let calculate = |input| cargo(&scratch, "my-calc", &["run", "-q"], input);
    let ran = calculate("2 * (3 + 4) - 1 - -1");
    assert_eq!((&*ran.out, &*ran.err), ("14\n", ""));
    calculate("1 / 0").fails(1, "division by zero\n --> <stdin>:1:5\n  |\n1 | 1 / 0\n  |     ^");
    assert_eq!(calculate("-2 ^ 3 ^ 0 * 4").success(), "-8\n");
    let ran = calculate("1 + * 2 - 3 + (4 + 5\n");
    ran.fails(1, "an expression");
    ran.fails(1, "the `(` on line 1 is still open\n --> <stdin>:1:21");
    assert!(cargo(&scratch, "my-calc", &["test"], "").success().contains("1 passed"));
}

#[test]
fn a_new_crate_joins_a_workspace_that_lists_it_and_stays_out_of_others() {
    let scratch = Scratch::new();
    scratch.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"crates/*\"]\n");
    scratch.cocors(&["new", "crates/listed"]).success();
    scratch.cocors(&["new", "tools/stray"]).success();
    let members = |folder| {
        let json = cargo(&scratch, folder, &["metadata", "--no-deps"], "").success();
        ["listed", "stray"].map(|name| json.contains(&format!("\"name\":\"{name}\"")))
    };
    assert_eq!(members(""), [true, false]);
    assert_eq!(members("tools/stray"), [false, true]);
}

#[test]
fn new_says_where_cocors_is_and_overwrites_nothing() {
    let scratch = Scratch::new();
    scratch.cocors(&["new", "calc", "--git", "file:///a \"b\""]).success();
    let manifest = scratch.read("calc/Cargo.toml");
    assert!(manifest.contains(r#"cocors = { git = "file:///a \"b\"", default-features = false }"#));
    assert!(manifest.contains(r#"cocors-kit = { git = "file:///a \"b\"", "#));
    scratch.cocors(&["new", "calc"]).fails(2, "already exists");
    scratch.cocors(&["new", "1st"]).fails(2, "cannot name a crate");
    scratch.cocors(&["new", "other", "--path", "."]).fails(2, "there is no cocors crate");
    assert!(!scratch.has("other"));
}
