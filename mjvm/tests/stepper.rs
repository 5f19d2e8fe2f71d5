//! The stepper shows each state of a run, in either direction.

mod support;

use mjvm::Element::{Byte, Word};
use mjvm::Instruction::*;
use mjvm::Operator::Div;
use mjvm::{
    Address, BlockId, Cause, Contents, CourseLimits, Edition, Limits, Program, Stepper, Value,
    ValueKind,
};
use support::generator::generate;
use support::{Source, main_of, outcome};

fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes, limits.max_steps) = (4096, 4096, Some(150));
    limits
}

fn to_the_end(program: &Program, checks: Option<CourseLimits>) -> Stepper {
    let mut stepper = Stepper::new(program, b"", &limits(), checks).unwrap();
    stepper.seek(u64::MAX);
    stepper
}

fn words(values: &[Value]) -> Vec<i32> {
    values.iter().map(|value| value.word).collect()
}

#[test]
fn shows_frames_globals_objects_and_arrays_at_the_addresses_of_the_course() {
    for (edition, pointers) in [(Edition::Handout, [1, 3, 6]), (Edition::Extended, [1, 4, 7])] {
        let mut source = Source::default();
        let f = source.label("f");
        source.method("f", 1, &[Load(0), Const(4), Const(65), ArrayStore(Byte), Trap(9)]);
        let object = [New(2), PutStatic(3), GetStatic(3), Const(2), NewArray(Word), PutField(1)];
        source.method("main", 0, &[&object[..], &[Const(5), NewArray(Byte), Call(f)]].concat());
        let stepper = to_the_end(&source.program(edition), None);

        let heap: Vec<_> = stepper.heap().collect();
        assert_eq!(heap.iter().map(|block| block.pointer).collect::<Vec<_>>(), pointers);
        let Contents::Fields(fields) = &heap[0].contents else { panic!("{heap:?}") };
        assert_eq!(
            [fields[0].kind, fields[1].kind],
            [ValueKind::Unset, ValueKind::Pointer(heap[1].id)]
        );
        assert!(
            matches!(&heap[1].contents, Contents::Words(elements) if words(elements) == [0, 0])
        );
        assert_eq!(heap[2].contents, Contents::Bytes(b"\0\0\0\0A".into()));
        assert_eq!(stepper.globals()[3].kind, ValueKind::Pointer(BlockId(0)));

        let [main, f] = &stepper.frames()[..] else { panic!("{:?}", stepper.frames()) };
        assert_eq!((main.call, f.method, f.params), (None, Address(0), 1));
        assert_eq!(stepper.program().decode(f.call.unwrap()).unwrap().to_string(), "call 0");
        assert_eq!(
            (words(&f.locals), f.locals[0].origin),
            (vec![pointers[2], 0, 0], Some(heap[2].origin))
        );
    }
}

#[test]
fn a_failing_instruction_keeps_its_operands() {
    let mut stepper = to_the_end(
        &main_of(&[Const(7), Const(0), Arithmetic(Div), Pop]).program(Edition::Handout),
        None,
    );
    assert_eq!(stepper.ending().unwrap().as_ref().unwrap_err().cause, Cause::DivisionByZero);
    assert_eq!((stepper.steps(), words(stepper.stack())), (3, vec![7, 0]));
    assert!(stepper.back() && stepper.ending().is_none());
}

#[test]
fn runs_up_to_a_fault_that_the_verifier_knows() {
    let program = main_of(&[Const(1), Const(0), Print, Load(2), Pop]).program(Edition::Handout);
    assert_eq!(to_the_end(&program, None).ending(), Some(&Ok(())));
    let mut stepper = to_the_end(&program, Some(CourseLimits::of(program.edition())));
    assert_eq!((stepper.output(), stepper.pc()), (&b"1"[..], Address(6)));
    assert_eq!(stepper.finding(), program.diagnose().first());
    stepper.seek(0);
    assert_eq!((stepper.finding(), stepper.known_fault()), (None, program.diagnose().first()));
}

#[test]
fn goes_back_through_the_same_states_and_ends_as_a_run_does() {
    const INPUT: &[u8] = b"12 -7 x 5 4 3 2 1 0 1 2 3 4 5 6 7 8 9";
    let state = |stepper: &Stepper| {
        let memory = (
            stepper.stack(),
            stepper.frames(),
            stepper.globals(),
            stepper.heap().collect::<Vec<_>>(),
        );
        format!("{:?}", (stepper.pc(), stepper.input_read(), stepper.output(), memory))
    };
    for (seed, edition) in (0..9).zip(Edition::ALL.into_iter().cycle()) {
        let mut choices = [0; 1500];
        fastrand::Rng::with_seed(seed).fill(&mut choices);
        let program = Program::new(generate(&choices, edition), Some(edition));
        let mut stepper = Stepper::new(&program, INPUT, &limits(), None).unwrap();
        let mut states = Vec::new();
        while stepper.ending().is_none() {
            states.push(state(&stepper));
            stepper.step();
        }
        let expected = outcome(&program, INPUT, &limits(), mjvm::Engine::Stack);
        assert_eq!(stepper.output(), expected.output);
        assert_eq!(stepper.ending().unwrap().clone().err(), expected.error);

        states.truncate(stepper.steps() as usize);
        while stepper.back() {
            assert_eq!(Some(state(&stepper)), states.pop());
        }
        assert!(states.is_empty());
    }
}
