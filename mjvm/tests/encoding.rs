//! The assembler, the decoder and the object format.

mod support;

use mjvm::Instruction::{self, *};
use mjvm::{
    Address, AssembleErrorKind, Assembler, Condition, Edition, LoadError, ObjectFile, Program,
};
use support::{Source, main_of};

fn assembly_error(
    edition: Edition,
    code: impl FnOnce(mjvm::Label) -> Vec<Instruction>,
) -> (Option<usize>, AssembleErrorKind) {
    let mut assembler = Assembler::new();
    let start = assembler.label();
    assembler.bind(start);
    for instruction in code(start) {
        assembler.push(instruction);
    }
    let error = assembler.assemble(edition, start, 0).unwrap_err();
    (error.index, error.kind)
}

#[test]
fn each_edition_has_its_own_bytes() {
    let mut source = Source::default();
    let top = source.label("top");
    source.at("main", &[Load(3), Load(4)]);
    source.at("top", &[Const(-1), Const(6), New(2), JumpIf(Condition::Ge, top), Trap(1)]);
    let common = [5, 1, 4, 21, 22, 0, 0, 0, 6];
    for (edition, rest) in [
        (Edition::Handout, [31, 0, 2, 45, 0, 3, 54, 1]),
        (Edition::Classic, [32, 0, 2, 48, 255, 247, 57, 1]),
        (Edition::Extended, [32, 0, 8, 48, 255, 247, 57, 1]),
    ] {
        assert_eq!(source.object(edition).code(), [&common[..], &rest].concat());
        let program = source.program(edition);
        assert_eq!(program.decode(Address(9)).unwrap().instruction, New(2));
        assert_eq!(program.decode(Address(12)).unwrap().to_string(), "jge 3");
    }
}

#[test]
fn the_guess_tells_nop_from_invokevirtual() {
    for (edition, instruction, text) in [
        (Edition::Classic, Nop, "nop"),
        (Edition::Extended, InvokeVirtual("größe".into()), "invokevirtual größe"),
        (Edition::Handout, Read, "read"),
    ] {
        let program = Program::new(main_of(&[instruction]).object(edition), None);
        assert_eq!(program.decode(Address(3)).unwrap().to_string(), text);
    }
}

#[test]
fn the_assembler_refuses_what_does_not_fit() {
    use AssembleErrorKind::*;
    let missing = assembly_error(Edition::Handout, |_| vec![Pop, Dup]);
    assert_eq!(missing, (Some(1), NotInEdition("dup", Edition::Handout)));
    let far =
        assembly_error(Edition::Classic, |start| [vec![Pop; 32_769], vec![Jump(start)]].concat());
    assert_eq!(far, (Some(32_769), JumpTooFar));
    assert_eq!(assembly_error(Edition::Extended, |_| vec![New(16_384)]), (Some(0), ObjectTooLarge));
    assert_eq!(assembly_error(Edition::Extended, |_| vec![]), (None, UnboundLabel));
}

#[test]
fn damaged_headers_are_refused() {
    let file = main_of(&[]).object(Edition::Handout).to_bytes();
    for length in 1..file.len() {
        assert!(matches!(ObjectFile::from_bytes(&file[..length]), Err(LoadError::Cut { .. })));
    }
    let with = |index: usize, byte| {
        let mut file = file.clone();
        file[index] = byte;
        ObjectFile::from_bytes(&file).unwrap_err()
    };
    assert_eq!(with(1, b'Z'), LoadError::Foreign);
    assert_eq!(with(2, 0x7f), LoadError::CodeTooLarge(0x7f00_0005));
    assert!(matches!(with(6, 0x7f), LoadError::DataTooLarge(_)));
    assert_eq!(with(13, 5), LoadError::StartOutsideCode { start: 5, code_bytes: 5 });
}

#[test]
fn junk_hides_no_reachable_instruction_in_the_listing() {
    // A `const` without its operand, and then main.
    let object = ObjectFile::from_bytes(b"MJ\0\0\0\x07\0\0\0\0\0\0\0\x01\x16\x30\0\0\x31\x2f\xff");
    let listing = Program::new(object.unwrap(), None).listing().to_string();
    let code =
        "    0: (byte 22)\n\n    1: enter 0 0\n    4: exit\n    5: return\n    6: (byte 255)\n";
    assert!(listing.ends_with(code), "{listing}");
}
