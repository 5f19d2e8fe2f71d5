//! Compiling and running, for the tests.
#![allow(dead_code)] // Each test file uses only some of this.

use mj_attrgrammar::{Diagnostic, Edition, Options, Vm, compile, compile_with};
use mjvm::{Cause, Engine, Limits, ObjectFile, Program};

/// What a program prints, and the run-time error that stops it, if any. The object file goes
/// through bytes and the VM's guess at its edition, and both engines must agree.
pub fn outcome(source: &str, edition: Option<Edition>, input: &str) -> (String, Option<Cause>) {
    outcome_on(None, source, edition, input)
}

pub fn options(edition: Option<Edition>, vm: Option<Vm>) -> Options {
    let mut options = Options::default();
    (options.edition, options.vm) = (edition, vm);
    options
}

/// As [`outcome`], but a machine that is named runs the program with no guess.
pub fn outcome_on(
    vm: Option<Vm>,
    source: &str,
    edition: Option<Edition>,
    input: &str,
) -> (String, Option<Cause>) {
    let compiled = compile_with(source, &options(edition, vm));
    let compiled = compiled.unwrap_or_else(|e| panic!("{e}\nin\n{source}"));
    let object = ObjectFile::from_bytes(&compiled.object().to_bytes()).unwrap();
    let program = Program::new(object, vm.map(Vm::edition));
    assert!(program.runs_on_fast_engine(), "does not verify:\n{source}");
    assert!(program.small_objects().is_empty(), "has objects that are too small:\n{source}");
    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes) = (1 << 20, 1 << 20);
    let [fast, stack] = [Engine::Fast, Engine::Stack].map(|engine| {
        let mut output = Vec::new();
        let error = program.run(input.as_bytes(), &mut output, &limits, engine).err();
        (String::from_utf8_lossy(&output).into_owned(), error)
    });
    assert_eq!(fast, stack, "the engines differ on\n{source}");
    (fast.0, fast.1.map(|error| error.cause))
}

/// What a program prints with no input and no run-time error.
pub fn output(source: &str) -> String {
    let (output, error) = outcome(source, None, "");
    assert_eq!(error, None, "after {output:?}");
    output
}

/// The diagnostics of a program that must be refused.
#[track_caller]
pub fn errors(source: &str, edition: Option<Edition>) -> Vec<Diagnostic> {
    match compile(source, edition) {
        Ok(_) => panic!("accepted:\n{source:.2000}"),
        Err(rejected) => rejected.diagnostics,
    }
}

/// Checks that a program gets exactly one error, at the text between `«` and `»`, and that its
/// message or help has `words`.
#[track_caller]
pub fn refused(marked: &str, edition: Option<Edition>, words: &str) -> Diagnostic {
    let span = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
    let mut found = errors(&marked.replace(['«', '»'], ""), edition);
    assert_eq!(found.len(), 1, "{found:#?}\nin\n{marked:.2000}");
    let error = found.remove(0);
    let said = format!("{} {}", error.message, error.help.as_deref().unwrap_or_default());
    assert!(said.contains(words), "{said:?} lacks {words:?} in\n{marked:.2000}");
    assert_eq!(error.span, span, "{said:?} in\n{marked:.2000}");
    error
}
