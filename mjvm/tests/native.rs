//! The native engine agrees with the others, also on forged pointers and at every limit.
//!
//! The seeds are fixed. `MJVM_SEEDS=1000..50000` tries others, best with `--release`.
#![cfg(feature = "native")]

mod support;

use std::io::{self, Write};
use std::ops::Range;

use mjvm::Condition::{Ge, Lt, Ne};
use mjvm::Element::Word;
use mjvm::Instruction::{self, *};
use mjvm::Operator::{Add, Div, Rem, Sub};
use mjvm::{Cause, Edition, Engine, Label, Limits, ObjectFile, Program};
use support::forger::{HEAP_WORDS, forge};
use support::generator::generate;
use support::{Outcome, Source, outcome, table};

const INPUT: &[u8] = b"12 -7 x 99999999999 5 4 3 2 1 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15";

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("MJVM_SEEDS") else { return usual };
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[track_caller]
fn agreed(program: &Program, limits: &Limits, native: Engine) -> Outcome {
    let expected = outcome(program, INPUT, limits, Engine::Stack);
    for engine in [Engine::Fast, native] {
        let found = outcome(program, INPUT, limits, engine);
        assert!(
            found == expected,
            "{engine:?} with {limits:?} on\n{}\ngave {found}\nand not {expected}",
            program.listing()
        );
    }
    expected
}

/// Runs a random program without a step limit if it ends, and then at random limits.
fn compare(seed: u64, make: fn(&[u8], Edition) -> ObjectFile) -> Option<Cause> {
    println!("seed {seed}");
    let mut random = fastrand::Rng::with_seed(seed);
    let mut choices = [0; 2000];
    random.fill(&mut choices);
    let mut below = |bound: u32| random.u32(..bound);
    let program = Program::new(make(&choices, Edition::ALL[below(4).min(2) as usize]), None);
    assert_eq!(program.findings(), [], "{}", program.listing());

    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes) = (4 * HEAP_WORDS as usize, 1 << 16);
    limits.max_steps = Some(50_000);
    let cause = outcome(&program, INPUT, &limits, Engine::Stack).error.map(|error| error.cause);
    let steps = limits.max_steps.filter(|_| cause == Some(Cause::StepLimit));
    limits.max_steps = steps;
    agreed(&program, &limits, Engine::NativeAfter(below(2) * below(300)));
    match below(3) {
        0 => limits.max_steps = Some(below(3000).into()),
        1 => (limits.stack_bytes, limits.max_steps) = (below(1500) as usize, Some(50_000)),
        _ => (limits.heap_bytes, limits.max_steps) = (below(400) as usize, Some(50_000)),
    }
    agreed(&program, &limits, Engine::NativeAfter(below(100)));
    cause
}

#[test]
fn the_engines_agree_on_forged_pointers() {
    let causes: Vec<_> = seeds(0..40).map(|seed| compare(seed, forge)).collect();
    // A generator whose programs all fail at once, or never, would show little.
    assert!(causes.iter().filter(|cause| cause.is_none()).count() > causes.len() / 5, "{causes:?}");
    assert!(causes.contains(&Some(Cause::InvalidReference)));
}

#[test]
fn the_engines_agree_on_values_that_wait_on_the_stack() {
    seeds(0..8).for_each(|seed| _ = compare(seed, generate));
}

/// Runs `body` with local 0 counting up to `count`.
fn counted_loop(source: &mut Source, count: i32, body: &[Instruction]) {
    let again = source.label("again");
    source.at("again", body).then(&[Load(0), Const(1), Arithmetic(Add), Store(0)]);
    source.then(&[Load(0), Const(count), JumpIf(Lt, again), Exit, Return]);
}

#[test]
fn a_store_that_shortens_another_array_is_seen_within_the_loop() {
    // Array 1 starts at the fourth element of array 0, which the loop clears.
    let mut source = Source::default();
    source.at("main", &[Enter { params: 0, locals: 1 }, Const(9), NewArray(Word), PutStatic(0)]);
    source.then(&[GetStatic(0), Const(3), Const(5), ArrayStore(Word)]);
    source.then(&[GetStatic(0), Const(4), Arithmetic(Add), PutStatic(1)]);
    let clear = [GetStatic(0), Load(0), Const(0), ArrayStore(Word)];
    counted_loop(
        &mut source,
        9,
        &[&clear[..], &[GetStatic(1), Const(0), ArrayLoad(Word), Const(0), Print]].concat(),
    );
    let ended =
        agreed(&source.program(Edition::Classic), &Limits::default(), Engine::NativeAfter(0));
    assert_eq!(ended.output, b"000");
    assert_eq!(ended.error.unwrap().cause, Cause::IndexOutOfBounds { index: 0, length: 0 });
}

#[test]
fn an_element_that_is_known_is_checked_against_a_changed_length() {
    // Field 0 of a handout array is its length.
    let element = [Load(0), Const(3), ArrayLoad(Word), Const(0), Print];
    let mut source = Source::default();
    let (shorten, f) = ([Load(0), Const(3), PutField(0)], source.label("f"));
    source.method("f", 1, &[&element[..], &shorten, &element].concat());
    source.method("main", 0, &[Const(9), NewArray(Word), Call(f)]);
    let ended =
        agreed(&source.program(Edition::Handout), &Limits::default(), Engine::NativeAfter(0));
    assert_eq!(ended.error.unwrap().cause, Cause::IndexOutOfBounds { index: 3, length: 3 });
}

#[test]
fn a_global_that_seemed_constant_can_change() {
    // `set` has one direct call, outside any loop. The loop also reaches it through a table.
    let mut source = Source::default();
    let [set, show] = ["set", "show"].map(|name| source.label(name));
    source.method("set", 1, &[Load(0), PutStatic(9)]).method(
        "show",
        0,
        &[GetStatic(9), Const(0), Print],
    );
    source.at("main", &table(0, &[("f", set)])).then(&[
        Enter { params: 0, locals: 1 },
        Const(7),
        Call(set),
    ]);
    counted_loop(&mut source, 4, &[Call(show), Load(0), Const(0), InvokeVirtual("f".into())]);
    for warm_up in [0, 12] {
        let ended = agreed(
            &source.program(Edition::Extended),
            &Limits::default(),
            Engine::NativeAfter(warm_up),
        );
        assert_eq!(ended.output, b"7012");
    }
}

#[test]
fn a_table_can_change_under_a_compiled_call() {
    let mut source = Source::default();
    let [one, two, call] = ["one", "two", "call"].map(|name| source.label(name));
    source.method("one", 0, &[Const(1), Const(0), Print]).method(
        "two",
        0,
        &[Const(2), Const(0), Print],
    );
    source.method("call", 0, &[Const(0), InvokeVirtual("f".into())]);
    source.at("main", &table(0, &[("f", one)])).then(&table(10, &[("f", two)]));
    source.method(
        "body",
        0,
        &[Call(call), Call(call), ConstAddress(two), PutStatic(2), Call(call)],
    );
    let ended =
        agreed(&source.program(Edition::Extended), &Limits::default(), Engine::NativeAfter(0));
    assert_eq!(ended.output, b"112");
}

/// `down(n)` calls itself `n` times, then does `bottom`, and returns `n`.
fn recursion(depth: i32, bottom: &[Instruction]) -> Program {
    let mut source = Source::default();
    let [down, deeper]: [Label; 2] = ["down", "deeper"].map(|name| source.label(name));
    source.at("down", &[Enter { params: 1, locals: 1 }, Load(0), Const(1), JumpIf(Ge, deeper)]);
    source.then(bottom).then(&[Const(0), Exit, Return]);
    source.at(
        "deeper",
        &[Const(1), Load(0), Const(1), Arithmetic(Sub), Call(down), Arithmetic(Add), Exit, Return],
    );
    source.method("main", 0, &[Const(depth), Call(down), Const(0), Print]).program(Edition::Classic)
}

#[test]
fn recursion_goes_deeper_than_the_native_stack_on_a_small_thread() {
    let run =
        || outcome(&recursion(2_000_000, &[]), b"", &Limits::default(), Engine::NativeAfter(0));
    let ended = std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join();
    assert_eq!(ended.unwrap(), Outcome { output: b"2000000".to_vec(), error: None });
}

#[test]
fn errors_keep_their_calls_and_the_stack_its_limit() {
    let failing = recursion(1000, &[Const(0), GetField(0), Pop]);
    let error = agreed(&failing, &Limits::default(), Engine::NativeAfter(0)).error.unwrap();
    assert_eq!((error.cause, error.calls.len()), (Cause::NullReference, 1001));

    let mut limits = Limits::default();
    limits.stack_bytes = 100_000;
    let error = agreed(&recursion(i32::MAX, &[]), &limits, Engine::NativeAfter(0)).error.unwrap();
    assert_eq!(error.cause, Cause::StackOverflow);
}

/// Prints the numbers below `count`.
fn printing(count: i32) -> Program {
    let mut source = Source::default();
    source.at("main", &[Enter { params: 0, locals: 1 }]);
    counted_loop(&mut source, count, &[Load(0), Const(0), Print]);
    source.program(Edition::Classic)
}

#[test]
fn a_failed_write_has_its_address() {
    let mut limits = Limits::default();
    limits.output_buffer_bytes = 0;
    let [native, stack] = [Engine::NativeAfter(0), Engine::Stack]
        .map(|engine| printing(99).run(io::empty(), &mut [0; 20][..], &limits, engine));
    assert_eq!(native, stack);
    assert_eq!(native.unwrap_err().cause, Cause::Output(io::ErrorKind::WriteZero));
}

/// Calls a function at each write.
struct Writer<F>(F);

impl<F: FnMut()> Write for Writer<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
#[should_panic = "the writer's own"]
fn a_panic_in_the_writer_reaches_the_caller() {
    let writer = Writer(|| panic!("the writer's own"));
    _ = printing(99_999).run(io::empty(), writer, &Limits::default(), Engine::NativeAfter(0));
}

/// Machine code runs on a stack of its own, so a writer can tell whether that calls it.
fn is_on_another_stack(than: &u8) -> bool {
    let here = 0u8;
    (&raw const here).addr().abs_diff((&raw const *than).addr()) > 64 << 10
}

#[test]
#[should_panic = "called from machine code"]
fn a_hot_loop_moves_to_machine_code() {
    let here = 0u8;
    let writer = Writer(|| assert!(!is_on_another_stack(&here), "called from machine code"));
    _ = printing(100_000_000).run(io::empty(), writer, &Limits::default(), Engine::Native);
}

#[test]
fn no_division_but_one_by_zero_leaves_machine_code() {
    // Local 1 is the least number, and local 2 is -1. The first two divisions never happen.
    let mut source = Source::default();
    let hot = source.label("hot");
    source.at("main", &[Enter { params: 0, locals: 3 }, Read, Store(1), Read, Store(2)]);
    let again = source.label("again");
    source.at("again", &[Load(0), Const(99), JumpIf(Ne, hot)]);
    for divisor in [-1, 0] {
        source.then(&[Load(1), Const(divisor), Arithmetic(Div), PutStatic(0)]);
    }
    source.at("hot", &[]);
    for operator in [Rem, Div] {
        for divisor in [Const(-1), Load(2)] {
            let dividend = [Load(1), Load(0), Arithmetic(Add)];
            source.then(&dividend).then(&[divisor, Arithmetic(operator), Const(12), Print]);
        }
    }
    source.then(&[Inc(0, 1), Load(0), Const(3), JumpIf(Lt, again), Exit, Return]);
    let (program, input) = (source.program(Edition::Classic), b"-2147483648 -1");
    let mut limits = Limits::default();
    limits.output_buffer_bytes = 0;
    assert_eq!(support::run(&program, input, &limits).error, None);

    let (here, mut native_prints) = (0u8, 0);
    let writer = Writer(|| native_prints += usize::from(is_on_another_stack(&here)));
    program.run(&input[..], writer, &limits, Engine::NativeAfter(0)).unwrap();
    assert_eq!(native_prints, 12);
}
