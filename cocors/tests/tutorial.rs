//! Follows docs/tutorial.md: saves its files, runs its commands, and compares what they print.
#![cfg(unix)]

mod common;

use std::path::Path;
use std::process::Command;

use common::{Ran, Scratch, run, with_shared_build};

#[test]
fn the_tutorial_works_as_written() {
    let tutorial =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/tutorial.md"))
            .unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_cocors")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let scratch = Scratch::new();
    let shell = |script: &str| -> Ran {
        let mut command = Command::new("sh");
        command.current_dir(scratch.path().join(if scratch.has("tree") { "tree" } else { "" }));
        run(
            with_shared_build(&mut command)
                .env("PATH", &path)
                .env("NO_COLOR", "1")
                .args(["-ec", script]),
            b"",
        )
    };

    let (mut last, mut compared) = (None::<Ran>, 0);
    for (language, text) in
        tutorial.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
    {
        match language {
            "atg" => scratch.write("tree/Tree.atg", text),
            "rust" => scratch.write("tree/src/main.rs", text),
            "sh" if scratch.has("tree") => last = Some(shell(text)),
            "sh" => assert_eq!(shell(text).success(), "14\n"),
            "stdout" => assert_eq!(last.as_ref().unwrap().out, text),
            "stderr" => assert_eq!(last.as_ref().unwrap().err.get(..text.len()), Some(text)),
            _ => {}
        }
        compared += usize::from(language.starts_with("std"));
    }
    assert_eq!(compared, 5);
}
