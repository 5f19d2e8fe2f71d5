//! What instructions do, on all engines, against answers worked out from the definitions.

mod support;

use mjvm::Element::{Byte, Word};
use mjvm::Instruction::{self, *};
use mjvm::Operator::*;
use mjvm::{Address, Cause, Condition, Edition, Limits, Program};
use support::{Source, main_of, run, table};

const SHOW: [Instruction; 2] = [Const(0), Print];

#[track_caller]
fn output(program: &Program, input: &str) -> String {
    let outcome = run(program, input.as_bytes(), &Limits::default());
    assert_eq!(outcome.error, None);
    String::from_utf8(outcome.output).unwrap()
}

/// What `body` leaves on the stack, in every edition.
#[track_caller]
fn assert_value(body: &[Instruction], input: &str, expected: i32) {
    for edition in Edition::ALL {
        let program = main_of(&[body, &SHOW].concat()).program(edition);
        assert!(program.runs_on_fast_engine());
        assert_eq!(output(&program, input), expected.to_string(), "{edition}");
    }
}

#[test]
fn arithmetic_wraps_and_truncates() {
    for (left, operator, right, result) in [
        (i32::MAX, Add, 1, i32::MIN),
        (65536, Mul, 65536, 0),
        (-7, Div, 2, -3),
        (-7, Rem, 2, -1),
        (i32::MIN, Div, -1, i32::MIN),
        (i32::MIN, Rem, -1, 0),
        (1, Shl, 33, 2),
        (-8, Shr, 33, -4),
    ] {
        let input = format!("{left} {right}");
        assert_value(&[Read, Read, Arithmetic(operator)], &input, result);
        assert_value(&[Read, Const(right), Arithmetic(operator)], &input, result);
        assert_value(&[Const(left), Const(right), Arithmetic(operator)], "", result);
    }
}

#[test]
fn byte_zero_of_a_word_is_its_highest_and_bytes_are_signed() {
    let fill =
        [Const(4), NewArray(Byte), Store(0), Load(0), Const(0), Const(0x80), ArrayStore(Byte)];
    assert_value(&[&fill[..], &[Load(0), Const(0), ArrayLoad(Byte)]].concat(), "", -128);
    assert_value(&[&fill[..], &[Load(0), Const(0), ArrayLoad(Word)]].concat(), "", i32::MIN);
}

#[test]
fn an_arrays_pointer_is_at_its_length_only_in_the_handout() {
    for (edition, field) in [(Edition::Handout, 0), (Edition::Classic, -1)] {
        let body = [Const(9), NewArray(Word), GetField(field), Const(0), Print];
        assert_eq!(output(&main_of(&body).program(edition), ""), "9");
    }
}

#[test]
fn read_skips_to_a_digit_and_consumes_one_byte_after_the_number() {
    assert_value(&[Read], "x- 12", 12);
    assert_value(&[Read], "--12", -12);
    assert_value(&[Read, Pop, ReadByte], "1,A", 65);
}

#[test]
fn bread_marks_the_end_of_input() {
    let mut source = main_of(&[ReadByte, Const(0), Print]);
    assert_eq!(output(&source.program(Edition::Classic), ""), "0");
    assert_eq!(output(&Program::new(source.object(Edition::Classic), None), ""), "-1");
}

#[test]
fn printing_pads_on_the_left() {
    let body =
        [Const(-12), Const(5), Print, Const(65), Const(2), PrintByte, Const(123), Const(-9), Print];
    assert_eq!(output(&main_of(&body).program(Edition::Handout), ""), "  -12 A123");
}

#[test]
fn copies_are_placed_as_on_the_jvm() {
    for (copy, top_first) in [(Dup, "3321"), (Dup2, "32321"), (DupX1, "3231"), (DupX2, "3213")] {
        let mut body = vec![Read, Read, Read, copy];
        body.extend(top_first.chars().flat_map(|_| SHOW));
        assert_eq!(output(&main_of(&body).program(Edition::Extended), "1 2 3"), top_first);
    }
}

#[test]
fn errors_have_their_cause_and_follow_the_output() {
    let array = || vec![Const(2), NewArray(Word)];
    let out_of_bounds = |index| Cause::IndexOutOfBounds { index, length: 2 };
    for (body, cause) in [
        (vec![Const(0), GetField(1)], Cause::NullReference),
        (vec![Const(0), Const(0), ArrayLoad(Byte)], Cause::NullReference),
        (vec![Const(0), ArrayLength], Cause::NullReference),
        (vec![Const(-9), GetField(0)], Cause::InvalidReference),
        ([array(), vec![Const(2), ArrayLoad(Word)]].concat(), out_of_bounds(2)),
        ([array(), vec![Const(-1), ArrayLoad(Word)]].concat(), out_of_bounds(-1)),
        (vec![Const(1), Const(0), Arithmetic(Rem)], Cause::DivisionByZero),
        (vec![Const(-1), NewArray(Byte)], Cause::NegativeArraySize(-1)),
        (vec![Const(i32::MAX), NewArray(Word)], Cause::HeapOverflow),
        (vec![Trap(1)], Cause::MissingReturn),
        (vec![Trap(7)], Cause::Trap(7)),
        (vec![Read], Cause::EndOfInput),
        (vec![Const(1), Const(i32::MAX), Print, Const(0)], Cause::WidthTooLarge(i32::MAX)),
        (vec![GetStatic(999)], Cause::InvalidGlobal(999)),
        (vec![], Cause::ExpressionStackUnderflow),
    ] {
        let body = [&[Const(5), Const(0), Print], &body[..], &[Pop]].concat();
        let outcome = run(&main_of(&body).program(Edition::Handout), b"", &Limits::default());
        assert_eq!((outcome.error.unwrap().cause, outcome.output), (cause, b"5".to_vec()));
    }
}

/// `down(n)` calls itself `n` times and then traps.
fn recursion(locals: u8) -> Program {
    let mut source = Source::default();
    let (down, bottom) = (source.label("down"), source.label("bottom"));
    source.at(
        "down",
        &[Enter { params: 1, locals }, Load(0), Const(0), JumpIf(Condition::Eq, bottom)],
    );
    source.then(&[Load(0), Const(1), Arithmetic(Sub), Call(down), Exit, Return]);
    source.at("bottom", &[Trap(2)]).method("main", 0, &[Read, Call(down)]).program(Edition::Handout)
}

#[test]
fn an_error_has_its_chain_of_calls() {
    let error = run(&recursion(1), b"2", &Limits::default()).error.unwrap();
    assert_eq!(error.to_string(), "trap 2 at address 16");
    assert_eq!(error.calls, [11, 11, 22].map(Address));
}

#[test]
fn the_default_stack_holds_100_000_of_the_largest_frames() {
    let error = run(&recursion(255), b"100000", &Limits::default()).error.unwrap();
    assert_eq!((error.cause, error.calls.len()), (Cause::Trap(2), 100_001));
}

#[test]
fn the_default_heap_holds_256_megabytes() {
    assert_value(&[Const(64 << 20), NewArray(Word), ArrayLength], "", 64 << 20);
}

#[test]
fn endless_growth_meets_the_limits() {
    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes) = (1000, 1000);
    let cause = |program: &Program| run(program, b"-1", &limits).error.unwrap().cause;
    assert_eq!(cause(&recursion(1)), Cause::StackOverflow);

    let again = Source::default().label("again");
    for (body, expected) in [
        (vec![New(1), Pop, Jump(again)], Cause::HeapOverflow),
        (vec![Const(1), Jump(again)], Cause::StackOverflow),
        (vec![Call(again)], Cause::StackOverflow),
    ] {
        let mut source = Source::default();
        source.at("again", &body).at("main", &[Jump(again)]);
        assert_eq!(cause(&source.program(Edition::Classic)), expected);
    }
}

#[test]
fn a_step_is_one_instruction() {
    let program = main_of(&[Const(1), Const(0), Print]).program(Edition::Handout);
    let mut limits = Limits::default();
    for (steps, printed, stops_at) in [(3, "", Some(5)), (5, "1", Some(7)), (6, "1", None)] {
        limits.max_steps = Some(steps);
        let outcome = run(&program, b"", &limits);
        assert_eq!(outcome.output, printed.as_bytes());
        assert_eq!(outcome.error.map(|error| error.address.0), stops_at);
    }
}

#[test]
fn a_local_beyond_the_frame_is_overwritten_by_a_call() {
    let mut source = Source::default();
    let callee = source.label("callee");
    source.method("callee", 0, &[Const(7), Store(0)]);
    source.method("main", 0, &[Const(1), Store(4), Call(callee), Load(4), Const(0), Print]);
    assert_eq!(output(&source.program(Edition::Extended), ""), "7");
}

/// Tables at 0 and 10 whose `f` prints 1 and 2, and a `main` that calls `f` through the table
/// that it reads, then runs `between`, and repeats until the input ends.
fn two_classes(between: impl Fn(&mut Source) -> Vec<Instruction>) -> Program {
    let mut source = Source::default();
    let [one, two, again] = ["one", "two", "again"].map(|name| source.label(name));
    let between = between(&mut source);
    source.method("one", 1, &[Const(1), Const(0), Print]);
    source.method("two", 1, &[Const(2), Const(0), Print]);
    source.method("stranger", 1, &[Const(3), Const(0), Print]);
    source.at("main", &table(0, &[("ff", two), ("f", one)])).then(&table(10, &[("f", two)]));
    source.then(&[Enter { params: 0, locals: 0 }]);
    source
        .at("again", &[New(1), Read, InvokeVirtual("f".into())])
        .then(&between)
        .then(&[Jump(again)]);
    let program = Program::new(source.object(Edition::Extended), None);
    assert_eq!(program.findings(), []);
    program
}

#[test]
fn a_virtual_call_follows_its_table() {
    let outcome = run(&two_classes(|_| vec![]), b"0 10 0 10 7", &Limits::default());
    assert_eq!(outcome.output, b"1212");
    assert_eq!(outcome.error.unwrap().cause, Cause::MethodNotFound("f".into()));
}

#[test]
fn a_table_can_change_while_the_program_runs() {
    let replace_by =
        |name| two_classes(|source| vec![ConstAddress(source.label(name)), PutStatic(6)]);
    assert_eq!(run(&replace_by("two"), b"0 0 0", &Limits::default()).output, b"122");
    // The verifier never saw this method, so the stack engine takes over. Nothing is lost or
    // repeated, although the first call's output was flushed to read the end of the input.
    assert_eq!(run(&replace_by("stranger"), b"0 0", &Limits::default()).output, b"13");
}

#[test]
fn same_named_methods_may_differ_in_shape() {
    let mut source = Source::default();
    let [procedure, function] = ["procedure", "function"].map(|name| source.label(name));
    source.method("procedure", 1, &[Load(0), Const(0), Print]).method("function", 3, &[Load(2)]);
    source.at("main", &table(0, &[("f", procedure)])).then(&table(10, &[("f", function)]));
    source.method(
        "body",
        0,
        &[
            Const(1),
            Const(0),
            InvokeVirtual("f".into()),
            Const(0),
            Const(0),
            Const(2),
            Const(10),
            InvokeVirtual("f".into()),
            Const(0),
            Print,
        ],
    );
    let program = source.program(Edition::Extended);
    assert_eq!((output(&program, "").as_str(), program.findings()), ("12", &[][..]));
}

#[test]
fn the_trace_shows_the_stack_after_each_instruction() {
    let program = main_of(&[Const(7), Const(2), Print]).program(Edition::Handout);
    let (mut output, mut log) = (Vec::new(), Vec::new());
    program.trace(&b""[..], &mut output, &Limits::default(), &mut log).unwrap();
    let log = String::from_utf8(log).unwrap();
    assert_eq!(log.lines().nth(2), Some("    8: const_2              | 7 2"));
    assert_eq!((log.lines().count(), output), (6, b" 7".to_vec()));
}

#[test]
fn a_null_receiver_fails_at_its_getfield() {
    let program = two_classes(|_| vec![Const(0), Dup, GetField(0), InvokeVirtual("f".into())]);
    let error = run(&program, b"0", &Limits::default()).error.unwrap();
    assert_eq!(error.cause, Cause::NullReference);
    assert_eq!(program.decode(error.address).unwrap().instruction, GetField(0));
}

#[test]
fn output_gathers_up_to_its_limit() {
    /// Keeps each write apart.
    struct Writes(Vec<String>);
    impl std::io::Write for Writes {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.push(String::from_utf8_lossy(bytes).into());
            Ok(bytes.len())
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let body = [Const(1), Const(2), Print, Const(97), Const(0), PrintByte];
    let program = main_of(&body).program(Edition::Handout);
    let mut unbuffered = Limits::default();
    unbuffered.output_buffer_bytes = 0;
    for engine in [mjvm::Engine::Fast, mjvm::Engine::Stack] {
        for (limits, expected) in [(Limits::default(), &[" 1a"][..]), (unbuffered, &[" 1", "a"])] {
            let mut writes = Writes(Vec::new());
            program.run(std::io::empty(), &mut writes, &limits, engine).unwrap();
            assert_eq!(writes.0, expected);
        }
    }
}
