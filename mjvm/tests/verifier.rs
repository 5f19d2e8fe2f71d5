//! Each kind of untidy code is found at its address.

mod support;

use mjvm::Instruction::*;
use mjvm::{Address, Condition, Edition, ObjectFile, Program};
use support::{Source, main_of, table};

#[track_caller]
fn assert_finding(source: &mut Source, address: u32, words: &str) {
    assert_only_finding(&source.program(Edition::Extended), address, words);
}

#[track_caller]
fn assert_only_finding(program: &Program, address: u32, words: &str) {
    let [finding] = program.findings() else { panic!("not one: {:?}", program.findings()) };
    assert!(finding.to_string().contains(words), "{finding}");
    assert_eq!(finding.address(), Address(address));
    assert!(!program.runs_on_fast_engine());
}

#[test]
fn operands_out_of_range() {
    assert_finding(&mut main_of(&[Inc(2, 1)]), 3, "local 2 is beyond the frame");
    assert_finding(&mut main_of(&[GetStatic(32), Pop]), 3, "global 32 is beyond the static data");
    assert_finding(&mut main_of(&[New(1), GetField(-1), Pop]), 6, "offset is negative");
    assert_finding(Source::default().at("main", &[Inc(0, 1), Return]), 0, "needs a frame");
}

#[test]
fn an_unbalanced_expression_stack() {
    assert_finding(&mut main_of(&[Read, Print]), 4, "takes 2 values");
    assert_finding(&mut main_of(&[Read]), 5, "1 value left");
    assert_finding(&mut main_of(&vec![Read; 60_001]), 60_003, "grows past");

    let mut source = Source::default();
    let end = source.label("end");
    source.at("main", &[Read, Read, JumpIf(Condition::Eq, end), Read]).at("end", &[Trap(1)]);
    assert_finding(&mut source, 6, "one path arrives with 1 value");
}

#[test]
fn results_that_differ() {
    let mut source = Source::default();
    let [f, other] = ["f", "other"].map(|name| source.label(name));
    source.at("f", &[Enter { params: 0, locals: 0 }, Read, Read, JumpIf(Condition::Eq, other)]);
    source.then(&[Exit, Return]).at("other", &[Read, Exit, Return]).method("main", 0, &[Call(f)]);
    assert_finding(&mut source, 12, "returns 1 value here, but 0 at address 9");
}

#[test]
fn frames_that_do_not_pair_up() {
    assert_finding(&mut main_of(&[Return]), 3, "without the `exit`");
    assert_finding(&mut main_of(&[Exit]), 3, "not followed by `return`");
    assert_finding(&mut main_of(&[Enter { params: 0, locals: 0 }]), 3, "runs into this `enter`");

    let mut source = Source::default();
    let f = source.label("f");
    source.method("main", 0, &[Read, Call(f)]);
    assert_finding(
        source.at("f", &[Enter { params: 1, locals: 0 }, Exit, Return]),
        9,
        "1 parameters",
    );

    let mut source = Source::default();
    let f = source.label("f");
    assert_finding(source.method("main", 0, &[Call(f)]).at("f", &[Return]), 3, "no `enter`");
}

#[test]
fn control_that_goes_astray() {
    assert_finding(Source::default().at("main", &[Read]), 0, "outside the code");
    for (code, address, words) in [
        (&[51, 0, 0, 99][..], 3, "byte 99 is not an instruction"),
        (&[51, 0, 0, 22, 0], 3, "ends in the middle"),
        (&[51, 0, 15, 42, 255, 255], 2, "overlaps the one at 0"),
    ] {
        let bytes = [&b"MJ\0\0\0"[..], &[code.len() as u8], &[0; 8], code].concat();
        let program = Program::new(ObjectFile::from_bytes(&bytes).unwrap(), None);
        assert_only_finding(&program, address, words);
    }
}

#[test]
fn virtual_calls_whose_effect_is_unknown() {
    let call = [Read, Read, InvokeVirtual("f".into()), Trap(1)];
    assert_finding(&mut main_of(&call), 5, "no table");

    let mut source = Source::default();
    let [procedure, function] = ["procedure", "function"].map(|name| source.label(name));
    source.method("body", 0, &call).method("procedure", 1, &[]).method("function", 1, &[Read]);
    source.at("main", &table(0, &[("f", procedure)])).then(&table(10, &[("f", function)]));
    let body = source.label("body");
    assert_finding(source.then(&[Jump(body)]), 5, "differ in parameters or result");
}

#[test]
fn unreachable_code_is_not_judged() {
    let mut source = main_of(&[]);
    assert_eq!(source.then(&[Pop, Load(99)]).program(Edition::Handout).findings(), []);
}

#[test]
fn assignments_to_globals_are_not_taken_for_a_table() {
    let mut source = Source::default();
    let f = source.label("f");
    source.method("other", 0, &[]).method("f", 1, &[Read]).at("main", &table(0, &[("f", f)]));
    let other = source.label("other");
    let mut body = table(10, &[("f", other), ("f", source.label("main"))]);
    body.extend([Read, Const(0), InvokeVirtual("f".into()), Pop]);
    assert_eq!(source.method("body", 0, &body).program(Edition::Extended).findings(), []);
}

/// `main` passes an object of each size to `get`, through an array, and `get` uses field 2.
fn objects_of(sizes: &[u16]) -> Source {
    let mut source = Source::default();
    let get = source.label("get");
    source.method("get", 1, &[Load(0), GetField(0), Pop, Load(0), GetField(2)]);
    let mut body = vec![Const(1), NewArray(mjvm::Element::Word), Store(0)];
    for &size in sizes {
        body.extend([Load(0), Const(0), New(size), ArrayStore(mjvm::Element::Word)]);
    }
    body.extend([Load(0), Const(0), ArrayLoad(mjvm::Element::Word), Call(get), Pop]);
    source.method("main", 0, &body);
    source
}

#[test]
fn a_new_is_too_small_if_no_object_that_reaches_a_field_has_it() {
    let program = objects_of(&[1, 2]).program(Edition::Handout);
    let [finding] = &program.small_objects()[..] else { panic!("{:?}", program.small_objects()) };
    assert_eq!(program.decode(finding.address()).unwrap().instruction, New(2));
    let expected = "this object has 2 words, but field 2 of it is used at address 9, so it needs 3";
    assert_eq!(finding.to_string(), expected);
    assert!(program.runs_on_fast_engine());

    assert_eq!(objects_of(&[1, 3]).program(Edition::Handout).small_objects(), []);
}

#[test]
fn a_size_in_words_is_too_small_where_new_counts_bytes() {
    let in_words = objects_of(&[3]).object(Edition::Classic);
    assert_eq!(Program::new(in_words.clone(), None).small_objects(), []);
    let findings = Program::new(in_words, Some(Edition::Extended)).small_objects();
    assert!(
        findings[0].to_string().ends_with("counts bytes, so its operand must be 12"),
        "{}",
        findings[0]
    );
}

#[test]
fn a_virtual_call_shows_that_new_counts_bytes() {
    for (words, count) in [(1, 1), (2, 0)] {
        let mut source = Source::default();
        let f = source.label("f");
        source.method("f", 1, &[Load(0), GetField(1), Pop]).at("main", &table(0, &[("f", f)]));
        source.method("body", 0, &[New(words), Const(0), InvokeVirtual("f".into())]);
        let program = Program::new(source.object(Edition::Extended), None);
        assert_eq!(program.small_objects().len(), count);
    }
}
