//! Any bytes load or are refused, and whatever loads behaves the same on all engines,
//! with checks and in the stepper.
#![no_main]

#[path = "../../mjvm/tests/support/mod.rs"]
mod support;

use libfuzzer_sys::fuzz_target;
use mjvm::{Cause, Edition, Engine, Limits, ObjectFile, Program, RunError};

const INPUT: &[u8] = b"3 -14 x 15 92 6 5 4 3 2 1";
const MAX_OUTPUT: usize = 1 << 12;

fn run(program: &Program, limits: &Limits, engine: Engine) -> (Vec<u8>, Result<(), RunError>) {
    // A slice refuses output when it is full, which ends a flood and tests write errors too.
    let mut output = vec![0; MAX_OUTPUT];
    let ended = program.run(INPUT, &mut output[..], limits, engine);
    (output, ended)
}

fuzz_target!(|bytes: &[u8]| {
    // The last byte picks the options, so that real object files serve as seeds.
    let (Ok(object), Some(&options)) = (ObjectFile::from_bytes(bytes), bytes.last()) else {
        return;
    };
    let options = usize::from(options);
    let program = Program::new(object, Edition::ALL.get(3 - options / 64).copied());
    let mut limits = Limits::default();
    limits.heap_bytes = 1 << 12;
    limits.stack_bytes = 16 * (options % 64);
    limits.max_steps = Some(3000);
    support::examine(&program, INPUT, &limits);
    let expected = run(&program, &limits, Engine::Stack);
    let engines = [Engine::Fast, Engine::NativeAfter(options as u32 % 4)];
    let compare = |limits| {
        engines.iter().for_each(|&engine| assert_eq!(run(&program, &limits, engine), expected));
    };
    compare(limits);

    // Counting steps keeps instructions from fusing, so a program that ends is also run without it.
    if !matches!(&expected.1, Err(error) if error.cause == Cause::StepLimit) {
        limits.max_steps = None;
        compare(limits);
    }
});
