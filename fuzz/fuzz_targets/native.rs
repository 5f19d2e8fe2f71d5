//! Any bytes make a tidy program that misuses its pointers and overlaps its objects, and all
//! engines run it alike.
//! Random object files seldom verify, so `object` seldom gets as far as machine code.
#![no_main]

#[path = "../../mjvm/tests/support/mod.rs"]
mod support;

use libfuzzer_sys::fuzz_target;
use mjvm::{Cause, Edition, Engine, Limits, Program};
use support::forger::{HEAP_WORDS, forge};
use support::outcome;

const INPUT: &[u8] = b"3 -14 x 15 92 6 5 4 3 2 1";

fuzz_target!(|bytes: &[u8]| {
    let Some((&[edition, warm_up, limit, amount], choices)) = bytes.split_first_chunk() else {
        return;
    };
    let program = Program::new(forge(choices, Edition::ALL[usize::from(edition) % 3]), None);
    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes) = (4 * HEAP_WORDS as usize, 1 << 16);
    limits.max_steps = Some(20_000);
    match limit % 8 {
        1 => limits.heap_bytes = 2 * usize::from(amount),
        2 => limits.stack_bytes = 8 * usize::from(amount),
        3 => limits.max_steps = Some(11 * u64::from(amount)),
        _ => {}
    }
    let expected = outcome(&program, INPUT, &limits, Engine::Stack);

    // Counting steps makes other code, so a program that ends is mostly run without it.
    if limit < 192 && expected.error.as_ref().is_none_or(|error| error.cause != Cause::StepLimit) {
        limits.max_steps = None;
    }
    for engine in [Engine::Fast, Engine::NativeAfter(warm_up.into())] {
        assert_eq!(outcome(&program, INPUT, &limits, engine), expected, "{engine:?}");
    }
});
