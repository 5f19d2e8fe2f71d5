//! `cocors new`, the build script that it writes, and `cocors cargo`.

mod common;

use common::{Ran, Scratch, cocors_in, run, with_shared_build};

fn cargo(scratch: &Scratch, folder: &str, args: &[&str], input: &str) -> Ran {
    let mut command = cocors_in(&scratch.path().join(folder));
    run(with_shared_build(&mut command).arg("cargo").args(args), input.as_bytes())
}

#[test]
fn a_new_crate_runs_and_its_faults_show_in_the_grammar() {
    let scratch = Scratch::new();
    scratch.cocors(&["new", "my-calc"]).success();
    assert_eq!(cargo(&scratch, "my-calc", &["run"], "2 * (3 + 4)").success(), "14\n");
    assert!(cargo(&scratch, "my-calc", &["test"], "").success().contains("1 passed"));
    cargo(&scratch, "my-calc", &["run"], "1 / 0").fails(1, "1:5: division by zero");

    let grammar = scratch.read("my-calc/MyCalc.atg");
    let check = |old: &str, new: &str| {
        scratch.write("my-calc/MyCalc.atg", grammar.replace(old, new));
        cargo(&scratch, "my-calc", &["check"], "")
    };
    let in_action = check("value = -value;", "value = \"é\";");
    in_action.fails(101, "error: mismatched types [E0308]\n  --> MyCalc.atg:30:50");
    in_action.fails(101, "^^^ expected `f64`, found `&str`");
    check("value /= right;", "value /= rihgt;").fails(101, "--> MyCalc.atg:25:51");
    check("\"(\" Sum<out value>", "\"(\" Sum<out vaule>").fails(101, "--> MyCalc.atg:31:19");
    check("| \"-\" Factor", "| IF(1) \"-\" Factor").fails(101, "--> MyCalc.atg:30:10");
    check("Sum<out value>.", "Summ.").fails(101, "MyCalc.atg:13:28: error: `Summ` is undefined");

    scratch.write("my-calc/MyCalc.atg", &grammar);
    scratch.write("my-calc/src/main.rs", "fn main() { let _: u8 = (); }");
    cargo(&scratch, "my-calc", &["check"], "")
        .fails(101, "error[E0308]: mismatched types\n --> src/main.rs:1:25");
}

#[test]
fn new_says_where_cocors_is_and_overwrites_nothing() {
    let scratch = Scratch::new();
    scratch.cocors(&["new", "calc", "--git", "file:///a \"b\""]).success();
    assert!(
        scratch
            .read("calc/Cargo.toml")
            .contains(r#"cocors = { git = "file:///a \"b\"", default-features = false }"#)
    );
    scratch.cocors(&["new", "calc"]).fails(2, "already exists");
    scratch.cocors(&["new", "1st"]).fails(2, "cannot name a crate");
    scratch.cocors(&["new", "other", "--path", "."]).fails(2, "there is no cocors crate");
    assert!(!scratch.has("other"));
}
