//! The fast engine and the stack engine agree on generated, damaged and random object files,
//! and so do a run with checks and the stepper.
//! The seed is fixed; `PROPTEST_CASES=100000` searches further.

mod support;

use mjvm::{Cause, Edition, Limits, ObjectFile, Program};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use support::generator::generate;
use support::{examine, interpret};

const INPUT: &[u8] =
    b"12 -7 x 99999999999 5 4 3 2 1 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18";

fn check<S: Strategy>(strategy: S, test: impl Fn(S::Value)) {
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(&strategy, |value| {
        test(value);
        Ok(())
    });
    result.unwrap();
}

fn choices() -> impl Strategy<Value = Vec<u8>> {
    vec(any::<u8>(), 1500)
}

fn edition() -> impl Strategy<Value = Edition> {
    select(&Edition::ALL)
}

fn small_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes, limits.max_steps) = (4096, 4096, Some(5000));
    limits
}

/// Counting steps keeps instructions from fusing, so a program that ends is also run without it.
fn run_with_and_without_counting(program: &Program) {
    let mut limits = small_limits();
    examine(program, INPUT, &limits);
    let counted = interpret(program, INPUT, &limits);
    if counted.error.as_ref().is_none_or(|error| error.cause != Cause::StepLimit) {
        limits.max_steps = None;
        assert_eq!(interpret(program, INPUT, &limits), counted);
    }
}

#[test]
fn tidy_programs_verify_and_the_engines_agree() {
    check((choices(), edition()), |(choices, edition)| {
        let program = Program::new(generate(&choices, edition), None);
        assert_eq!(program.findings(), [], "{}", program.listing());
        run_with_and_without_counting(&program);
    });
}

#[test]
fn the_engines_stop_at_the_same_place_at_any_limit() {
    check(
        (choices(), edition(), 0..200usize, 0..250usize, 0..600u64),
        |(choices, edition, heap, stack, steps)| {
            let program = Program::new(generate(&choices, edition), None);
            let mut limits = [small_limits(); 4];
            limits[0].heap_bytes = heap;
            limits[1].stack_bytes = stack;
            limits[2].max_steps = Some(steps);
            (limits[3].stack_bytes, limits[3].max_steps) = (stack, Some(steps % 32));
            limits.iter().for_each(|limits| drop(interpret(&program, INPUT, limits)));
        },
    );
}

#[test]
fn the_engines_agree_on_damaged_files() {
    let damage = vec((any::<Index>(), prop_oneof![0..=61u8, any::<u8>()]), 1..4);
    check((choices(), edition(), damage), |(choices, edition, damage)| {
        let mut bytes = generate(&choices, edition).to_bytes();
        for (index, byte) in damage {
            *index.get_mut(&mut bytes) = byte;
        }
        if let Ok(object) = ObjectFile::from_bytes(&bytes) {
            run_with_and_without_counting(&Program::new(object, None));
        }
    });
}

#[test]
fn random_code_is_listed_and_the_engines_agree() {
    let code = vec(prop_oneof![0..=22u8, 0..=61u8, Just(255)], 1..60);
    check((code, proptest::option::of(edition())), |(code, edition)| {
        let header = [code.len() as u32, 8, 0].map(u32::to_be_bytes);
        let bytes = [b"MJ", header.as_flattened(), &code].concat();
        let program = Program::new(ObjectFile::from_bytes(&bytes).unwrap(), edition);
        assert!(program.listing().to_string().contains("\n    0: "));
        run_with_and_without_counting(&program);
    });
}

/// Short runs over two variables, dense in the cases where a value is copied or overwritten while
/// it is still on the stack.
#[test]
fn the_engines_agree_on_any_order_of_stack_instructions() {
    use mjvm::Instruction::*;
    use mjvm::Operator::{Add, Mul, Sub};
    let with_callee = || {
        let mut source = support::Source::default();
        source.method("swap", 1, &[GetStatic(0), Load(0), PutStatic(0)]);
        source
    };
    // Each with how many values it needs, and how many it adds.
    let moves = select(vec![
        (vec![Load(0)], 0, 1),
        (vec![GetStatic(0)], 0, 1),
        (vec![Const(3)], 0, 1),
        (vec![Inc(0, 5)], 0, 0),
        (vec![Store(0)], 1, -1),
        (vec![PutStatic(0)], 1, -1),
        (vec![Pop], 1, -1),
        (vec![Neg], 1, 0),
        (vec![Call(with_callee().label("swap"))], 1, 0),
        (vec![Const(7), Arithmetic(Add)], 1, 0),
        (vec![Arithmetic(Add)], 2, -1),
        (vec![Arithmetic(Sub)], 2, -1),
        (vec![Arithmetic(Mul)], 2, -1),
        (vec![Dup], 1, 1),
        (vec![Dup2], 2, 2),
        (vec![DupX1], 2, 1),
        (vec![DupX2], 3, 1),
    ]);
    check(vec(vec(moves, 0..24), 10), |runs| {
        let mut body = Vec::new();
        for moves in runs {
            body.extend([Const(11), Store(0), Const(1009), PutStatic(0)]);
            let mut depth = 0;
            for (instructions, needed, added) in moves {
                if depth >= needed {
                    body.extend(instructions);
                    depth += added;
                }
            }
            body.extend([Load(0), GetStatic(0)]);
            body.extend((0..depth + 2).flat_map(|_| [Const(12), Print]));
        }
        let program = with_callee().method("main", 0, &body).program(Edition::Extended);
        assert_eq!(program.findings(), []);
        run_with_and_without_counting(&program);
    });
}
