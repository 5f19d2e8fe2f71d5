//! Seeded well-typed programs print the same, and stop at the same run-time error, on both
//! engines, in every encoding that can hold them, and in an interpreter of their syntax tree.

#[path = "../common/mod.rs"]
mod common;
mod evaluate;
mod generate;
mod tree;

use mj_attrgrammar::Edition;

#[test]
fn compiled_programs_do_what_their_trees_say() {
    let (mut finished, mut printed) = (0, 0);
    for seed in 0..200 {
        // `None` is the union of the editions, which adds compound assignment.
        let levels =
            [Some(Edition::Handout), Some(Edition::Classic), Some(Edition::Extended), None];
        let level = seed % levels.len();
        let program = generate::program(seed as u64, levels[level]);
        let expected = evaluate::run(&program);
        for &edition in &levels[level..] {
            let source = program.source(edition);
            assert_eq!(common::outcome(&source, edition, ""), expected, "seed {seed}:\n{source}");
        }
        finished += usize::from(expected.1.is_none());
        printed += expected.0.len();
    }
    assert!(
        (100..200).contains(&finished) && printed > 10_000,
        "{finished} ended, {printed} bytes"
    );
}
