//! Without a run, each usual mistake of a compiler is traced to the instruction that has it.

mod support;

use mjvm::Condition::{Eq, Ge};
use mjvm::Element::{Byte, Word};
use mjvm::Instruction::{self, *};
use mjvm::Operator::Add;
use mjvm::{Address, Edition, Finding, ObjectFile, Program};
use support::{Source, main_of, table};

#[track_caller]
fn assert_blames(program: &Program, suspect: u32, words: &[&str]) -> Finding {
    let [finding] = &program.diagnose()[..] else { panic!("not one: {:?}", program.diagnose()) };
    let report = finding.report(program).join("\n");
    assert_eq!(finding.suspect(), Address(suspect), "{report}\n{}", program.listing());
    assert!(words.iter().all(|word| report.contains(word)), "{report}");
    finding.clone()
}

/// The jump is at 16 and leads to 27, in a `main` that starts at 11.
fn with_jump(edition: Edition, operand: i16) -> Program {
    let mut source = Source::default();
    let end = source.label("end");
    source.method("other", 0, &[Const(1000), Store(0)]);
    source.at("main", &[Enter { params: 0, locals: 1 }, Read, Read, JumpIf(Ge, end)]);
    source.then(&[Const(1000), Store(0), Read, Store(0)]);
    source.at("end", &[Load(0), Const(0), Print, Exit, Return]);
    let mut bytes = source.object(edition).to_bytes();
    bytes[14 + 17..][..2].copy_from_slice(&operand.to_be_bytes());
    Program::new(ObjectFile::from_bytes(&bytes).unwrap(), Some(edition))
}

#[test]
fn a_stray_jump_is_blamed_and_not_its_target() {
    assert_eq!(with_jump(Edition::Classic, 11).diagnose(), []);
    for (operand, words) in [
        (12, ["in the middle of an expression", "address 27 may be meant"]),
        (4, ["in the middle of the instruction at 19", "off by 1"]),
        (27, ["outside the code", "address 27 may be meant"]),
        (15, ["past the `exit`", "address 30 may be meant"]),
        (-16, ["an `enter`", "never to have been patched"]),
        (0, ["the jump itself", "never to have been patched"]),
        (-13, ["into the one at 0", "computed and patched"]),
    ] {
        assert_blames(&with_jump(Edition::Classic, operand), 16, &words);
    }
    assert_blames(&with_jump(Edition::Handout, 11), 16, &["address 27", "not its distance"]);
}

#[test]
fn the_listing_shows_what_the_compiler_wrote_and_computed() {
    let listing = with_jump(Edition::Classic, 4).listing().to_string();
    assert!(listing.contains("   16: jge 20       (offset +4)\n   19: const 1000\n"), "{listing}");
    assert!(with_jump(Edition::Handout, 27).listing().to_string().contains("   16: jge 27\n"));
    let listing = main_of(&[New(3), Pop]).program(Edition::Extended).listing().to_string();
    assert!(listing.contains("new 3        (12 bytes)"), "{listing}");
}

#[test]
fn locals_beyond_the_frame_are_one_finding_against_its_enter() {
    let program = main_of(&[Load(2), Store(3)]).program(Edition::Handout);
    assert_eq!(assert_blames(&program, 0, &["second operand"]).address(), Address(3));
}

/// `f` is at 0, and `main` ends with `rest` after it has called `f(1, 2)`.
fn calling(f: &[Instruction], rest: &[Instruction]) -> Program {
    let mut source = Source::default();
    let label = source.label("f");
    source.at("f", f).method("main", 0, &[&[Const(1), Const(2), Call(label)], rest].concat());
    source.program(Edition::Extended)
}

fn sum(params: u8) -> [Instruction; 7] {
    [Enter { params, locals: 3 }, Load(0), Load(1), Arithmetic(Add), Exit, Return, Trap(1)]
}

#[test]
fn a_value_too_many_is_traced_to_an_enter_or_to_a_call() {
    let print = [Const(0), Print];
    assert_eq!(calling(&sum(2), &print).diagnose(), []);
    let finding = assert_blames(&calling(&sum(1), &print), 0, &["takes 1 argument"]);
    assert_eq!(finding.origin().unwrap().address, Address(13));
    assert_blames(&calling(&sum(2), &[Read, Store(0)]), 15, &["a `pop` must drop"]);

    let unused = [Enter { params: 1, locals: 2 }, Exit, Return];
    assert_blames(&calling(&unused, &[]), 0, &["takes 1 argument"]);
    assert_blames(
        &main_of(&[Read, Read, Store(0)]).program(Edition::Handout),
        3,
        &["nothing uses"],
    );
}

#[test]
fn a_value_too_few_names_the_method() {
    assert_blames(&calling(&sum(3), &[Pop]), 15, &["too few arguments", "made at address 0"]);
    let stores = [Enter { params: 0, locals: 2 }, Store(1), Store(0), Exit, Return];
    assert_blames(&calling(&stores, &[]), 0, &["need no `store`"]);
    let procedure = [Enter { params: 2, locals: 2 }, Exit, Return];
    assert_blames(&calling(&procedure, &[Pop]), 13, &["needs no `pop`"]);
}

#[test]
fn a_result_that_a_procedure_leaves_is_traced_through_its_return_and_a_join() {
    let mut source = Source::default();
    let [f, g, end] = ["f", "g", "end"].map(|name| source.label(name));
    source.at("f", &sum(2)).method("g", 0, &[Read, Read, Call(f)]);
    source.at("main", &[Enter { params: 0, locals: 0 }, Read, Read, JumpIf(Eq, end), Call(g)]);
    source.at("end", &[Trap(2)]);
    assert_blames(&source.program(Edition::Classic), 15, &["one path", "a `pop` must drop"]);
}

#[test]
fn a_method_without_an_end_is_blamed_and_not_the_next() {
    let program = calling(&[Enter { params: 2, locals: 2 }, Inc(0, 1)], &[]);
    assert_blames(&program, 3, &["runs into this `enter`", "`exit; return`"]);
}

#[test]
fn an_array_that_is_used_with_the_wrong_size_is_found_unless_a_right_one_may_get_there() {
    let used = |made: &[Instruction], uses: &[_]| {
        let uses = uses.iter().flat_map(|&element| [Load(0), Const(0), ArrayLoad(element), Pop]);
        main_of(&made.iter().cloned().chain(uses).collect::<Vec<_>>()).program(Edition::Classic)
    };
    let [bytes, words] = [Byte, Word].map(|element| [Const(4), NewArray(element), Store(0)]);
    assert_blames(&used(&bytes, &[Word, Word]), 4, &["bytes is used as"]);
    assert_blames(&used(&words, &[Word, Byte]), 13, &["words is used as", "made at address 4"]);
    assert_eq!(used(&[bytes, words].concat(), &[Word, Byte]).diagnose(), []);
}

#[test]
fn an_object_is_held_only_to_the_methods_of_its_own_table() {
    // Only an object of the small class is called, and the large class's method uses field 2.
    let program = |large| {
        let mut source = Source::default();
        let [small_f, large_f] = ["small", "large"].map(|name| source.label(name));
        source.method("small", 1, &[]).method("large", 1, &[Load(0), GetField(2), Pop]);
        source.at("main", &table(0, &[("f", small_f)])).then(&table(10, &[("f", large_f)]));
        let new = |words, table| [New(words), Dup, Const(table), PutField(0)];
        let call = [Dup, GetField(0), InvokeVirtual("f".into())];
        source.method("body", 0, &[&new(1, 0)[..], &call, &new(large, 10), &[Pop]].concat());
        source.program(Edition::Extended)
    };
    assert_eq!(program(3).diagnose(), []);
    assert!(program(2).diagnose()[0].to_string().starts_with("this object has 2 words"));
}
