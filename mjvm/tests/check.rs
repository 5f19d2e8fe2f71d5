//! A run with checks stops at what a correct compiler never does, and at the courses' limits.

mod support;

use mjvm::Condition::{Eq, Le};
use mjvm::Element::{Byte, Word};
use mjvm::Instruction::{self, *};
use mjvm::Operator::{Add, Sub};
use mjvm::{Cause, CourseLimits, Edition, Finding, FindingKind, Limits, Program};
use support::{Source, main_of, table};

fn check(program: &Program) -> Option<Finding> {
    let course = CourseLimits::of(program.edition());
    match program.check(&b""[..], Vec::new(), &Limits::default(), course).err()?.cause {
        Cause::Check(finding) => Some(*finding),
        cause => panic!("{cause}"),
    }
}

/// The finding must say `words`, and name these instructions as its suspect and its origin.
#[track_caller]
fn assert_finds(program: &Program, words: &str, suspect: &str, origin: &str) {
    let finding = check(program).expect("a finding");
    let name = |address| program.decode(address).unwrap().to_string();
    assert!(finding.to_string().contains(words), "{finding}");
    let found = finding.origin().map_or(String::new(), |origin| name(origin.address));
    assert_eq!((&*name(finding.suspect()), &*found), (suspect, origin));
}

#[test]
fn values_of_the_wrong_kind() {
    let through_heap = [
        Const(1),
        NewArray(Word),
        Store(0),
        Load(0),
        Const(0),
        Const(9),
        NewArray(Byte),
        ArrayStore(Word),
    ];
    let bytes =
        [&through_heap[..], &[Load(0), Const(0), ArrayLoad(Word), Const(0), ArrayLoad(Word)]]
            .concat();
    let words = [&through_heap[..], &[Load(0), Const(0), ArrayLoad(Byte)]].concat();
    let cases: [(&[Instruction], _, _, _); 10] = [
        (&bytes, "bytes is used as", "newarray 0", "newarray 0"),
        (&words, "words is used as", "baload", "newarray 1"),
        (&[New(2), PutStatic(1), GetStatic(1), GetField(2)], "field 2 is beyond", "new 2", "new 2"),
        (&[New(2), Pop, Const(1), GetField(0)], "gets the number 1", "getfield 0", "const_1"),
        (
            &[Const(0), New(2), Const(0), Arithmetic(Add), Arithmetic(Add)],
            "needs a number",
            "add",
            "new 2",
        ),
        (&[New(2), ArrayLength], "needs a pointer to an array", "arraylength", "new 2"),
        (
            &[Const(2), NewArray(Word), GetField(0)],
            "needs a pointer to an object",
            "getfield 0",
            "newarray 1",
        ),
        (&[Load(1), GetField(0)], "null reference", "getfield 0", "enter 0 2"),
        (&[New(1), GetField(0), ArrayLength], "null reference", "arraylength", "new 1"),
        (&[GetStatic(0), ArrayLength], "null reference", "arraylength", ""),
    ];
    for edition in Edition::ALL {
        for (body, words, suspect, origin) in cases {
            assert_finds(
                &main_of(&[body, &[Pop]].concat()).program(edition),
                words,
                suspect,
                origin,
            );
        }
    }
}

#[test]
fn pointers_may_be_copied_and_compared_for_equality() {
    let mut source = Source::default();
    let end = source.label("end");
    source.at("main", &[New(1), Const(7), Dup2, PutField(0), DupX1, Pop, Dup, DupX2, GetField(0)]);
    source.then(&[Pop, DupX1, Pop, Pop, JumpIf(Eq, end)]).at("end", &[Return]);
    assert_eq!(check(&source.program(Edition::Extended)), None);
}

/// Two classes, with their tables at 0 and 10, have a method `f` with so many parameters.
fn classes(params: [u8; 2], body: &[&[Instruction]]) -> Program {
    let mut source = Source::default();
    let [one, two] = ["one", "two"].map(|name| source.label(name));
    source.method("one", params[0], &[]).method("two", params[1], &[]);
    source.at("main", &table(0, &[("f", one)])).then(&table(10, &[("f", two)]));
    source.method("body", 0, &body.concat()).program(Edition::Extended)
}

fn new(table: i32) -> [Instruction; 5] {
    [New(2), Dup, Const(table), PutField(0), Store(0)]
}

fn call(name: &str, arguments: &[Instruction]) -> Vec<Instruction> {
    [arguments, &[Load(0), GetField(0), InvokeVirtual(name.into())]].concat()
}

#[test]
fn method_tables_that_are_missing_or_wrong() {
    let f = call("f", &[Load(0)]);
    assert_eq!(check(&classes([1, 1], &[&new(0), &f, &new(10), &f])), None);
    assert_finds(&classes([1, 1], &[&[New(2), Store(0)], &f]), "never set", "new 2", "new 2");
    assert_finds(&classes([1, 1], &[&new(20), &f]), "written at global 20", "const 20", "const 20");
    let g = call("g", &[Load(0)]);
    assert_finds(&classes([1, 1], &[&new(10), &g]), "`g` is not in", "const 10", "const 10");
    let no_getfield = [Load(0), Load(0), InvokeVirtual("f".into())];
    assert_finds(
        &classes([1, 1], &[&new(0), &no_getfield]),
        "address of a method table",
        "invokevirtual f",
        "new 2",
    );
}

#[test]
fn virtual_calls_are_verified_as_the_run_makes_them() {
    // With a value that waits on the stack, the verifier alone can tell nothing of this call.
    let waiting = [&[Const(5)], &call("f", &[Load(0)])[..], &[Pop]].concat();
    let program = classes([1, 1], &[&new(0), &waiting]);
    assert_eq!(program.diagnose()[0].kind(), FindingKind::Unproven);
    assert_eq!(check(&program), None);
    assert_finds(
        &classes([1, 1], &[&new(0), &waiting, &[Load(9), Pop]]),
        "local 9",
        "enter 0 2",
        "",
    );

    let with_argument = call("f", &[Load(0), Const(7)]);
    assert_finds(
        &classes([2, 1], &[&new(10), &with_argument]),
        "first parameter",
        "enter 1 3",
        "enter 1 3",
    );
    let without_this = call("f", &[Const(7)]);
    assert_finds(
        &classes([1, 1], &[&new(0), &without_this]),
        "first parameter",
        "invokevirtual f",
        "enter 1 3",
    );
}

#[test]
fn a_fault_is_reported_even_if_the_run_would_not_reach_it() {
    let mut source = Source::default();
    let end = source.label("end");
    source
        .at("main", &[Const(1), Const(1), JumpIf(Eq, end), GetStatic(99), Pop])
        .at("end", &[Return]);
    assert_finds(&source.program(Edition::Classic), "global 99", "getstatic 99", "");
}

#[test]
fn a_jump_to_itself_ends_the_run() {
    let mut source = Source::default();
    let main = source.label("main");
    assert_finds(
        &source.at("main", &[Jump(main)]).program(Edition::Classic),
        "itself",
        "jmp 0",
        "",
    );
}

/// `f(depth)`, where `f(n)` is `if (n > 0) { before; f(n - 1); after; }` with three words a call.
fn recursion(
    edition: Edition,
    depth: i32,
    before: &[Instruction],
    after: &[Instruction],
) -> Option<String> {
    let mut source = Source::default();
    let [f, end] = ["f", "end"].map(|name| source.label(name));
    source
        .at("f", &[Enter { params: 1, locals: 1 }, Load(0), Const(0), JumpIf(Le, end)])
        .then(before);
    source
        .then(&[Load(0), Const(1), Arithmetic(Sub), Call(f)])
        .then(after)
        .at("end", &[Exit, Return]);
    source.at("main", &[Enter { params: 0, locals: 0 }, Const(depth), Call(f), Exit, Return]);
    check(&source.program(edition)).map(|finding| finding.to_string())
}

#[test]
fn the_limits_are_exactly_those_of_the_course() {
    let room = |store, words| {
        Some(format!("{store} overflow: the course's VM has room for {words} words"))
    };
    for (edition, deepest, words) in [
        (Edition::Handout, 132, 400),
        (Edition::Classic, 1332, 4000),
        (Edition::Extended, 132, 400),
    ] {
        assert_eq!(recursion(edition, deepest, &[], &[]), None);
        assert_eq!(recursion(edition, deepest + 1, &[], &[]), room("method stack", words));
        assert_eq!(recursion(edition, 28, &[Load(0)], &[Pop]), None);
        assert_eq!(recursion(edition, 29, &[Load(0)], &[Pop]), room("expression stack", 30));
        let array = |length| recursion(edition, 1, &[Const(length), NewArray(Word), Pop], &[]);
        assert_eq!([array(99_998), array(99_999)], [None, room("heap", 100_000)]);
    }
}

#[test]
fn operands_are_signed() {
    let frame = |locals| {
        Source::default()
            .at("main", &[Enter { params: 0, locals }, Exit, Return])
            .program(Edition::Classic)
    };
    assert_eq!(check(&frame(127)), None);
    assert_finds(&frame(128), "the most is 127", "enter 0 128", "");
}
