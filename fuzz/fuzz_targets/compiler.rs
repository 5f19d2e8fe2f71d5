//! Any bytes compile or are refused with messages that point into the source, and whatever
//! compiles verifies and behaves the same on both engines.
#![no_main]

use libfuzzer_sys::fuzz_target;
use mj_attrgrammar::{Edition, Options, Severity, Tokens, Vm, compile_with, decode};
use mjvm::{Engine, Limits, Program};

const INPUT: &[u8] = b"3 -14 x 15 92 6 5 4 3 2 1";
const MAX_OUTPUT: usize = 1 << 12;

fuzz_target!(|bytes: &[u8]| {
    let source = decode(bytes);
    let lexical = Tokens::new(&source).check();
    // The length picks the edition and the machine, mostly none, so that plain programs are seeds.
    let mut options = Options::default();
    options.edition = Edition::ALL.get(bytes.len() % 8).copied();
    options.vm = Vm::ALL.get(bytes.len() % 7).copied();
    let compiled = match compile_with(&source, &options) {
        Ok(compiled) => compiled,
        Err(rejected) => {
            assert!(rejected.diagnostics.iter().any(|d| d.severity == Severity::Error));
            for diagnostic in rejected.diagnostics {
                let related = diagnostic.related.into_iter().map(|(span, _)| span);
                assert!(related.chain([diagnostic.span]).all(|span| source.get(span).is_some()));
                assert!(!diagnostic.message.contains(['\n', '\r']));
            }
            return;
        }
    };
    assert_eq!(lexical, Ok(()));
    assert!(compiled.symbols().contains("main") && compiled.listing().contains("enter"));

    let program = Program::new(compiled.object().clone(), None);
    assert!(program.runs_on_fast_engine());
    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes, limits.max_steps) = (1 << 12, 1 << 12, Some(3000));
    let [fast, stack] = [Engine::Fast, Engine::Stack].map(|engine| {
        let mut output = vec![0; MAX_OUTPUT];
        (program.run(INPUT, &mut output[..], &limits, engine), output)
    });
    assert_eq!(fast, stack);
    if let Err(error) = fast.0 {
        assert!(compiled.locate(error.address).is_some());
    }
});
