//! Seeded well-typed programs print the same, and stop at the same run-time error, on both
//! engines, under every edition that has their features, on every machine, and in an interpreter of their syntax tree.

#[path = "../common/mod.rs"]
mod common;
mod evaluate;
mod generate;
mod tree;

use mj_attrgrammar::{Edition, Vm};

#[test]
fn compiled_programs_do_what_their_trees_say() {
    let (mut finished, mut printed) = (0, 0);
    let input = evaluate::INPUT.map(|number| format!("{number} ")).concat().repeat(2_000);
    let mut unseen = vec![
        "for (n",
        "for (;;",
        "do {",
        "switch (",
        "case 2:",
        "continue;",
        "break;",
        " ? ",
        "* -",
        "+=",
        ".length",
        "E.B",
        "k1 ",
        "read(flag",
        "if (flag",
        "true",
        "odd(",
        "abstract",
        "()",
        "++",
    ];
    for seed in 0..200 {
        let level = Edition::ALL[(seed % 4).min(2) as usize];
        let program = generate::program(seed, level);
        let expected = evaluate::run(&program);
        for edition in Edition::ALL.into_iter().filter(|&edition| edition >= level) {
            let source = program.source(Some(edition));
            let outcome = common::outcome(&source, Some(edition), &input);
            assert_eq!(outcome, expected, "seed {seed}:\n{source}");
        }
        let source = program.source(None);
        for vm in Vm::ALL {
            let outcome = common::outcome_on(Some(vm), &source, None, &input);
            assert_eq!(outcome, expected, "seed {seed} on {vm}:\n{source}");
        }
        unseen.retain(|construct| !source.contains(construct));
        finished += usize::from(expected.1.is_none());
        printed += expected.0.len();
    }
    assert_eq!(unseen, [""; 0]);
    assert!(
        (100..200).contains(&finished) && printed > 10_000,
        "{finished} ended, {printed} bytes"
    );
}
