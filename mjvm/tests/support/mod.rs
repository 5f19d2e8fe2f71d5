//! What the test files share. Each uses only a part.
#![allow(dead_code)]

pub mod forger;
pub mod generator;

use mjvm::{
    Assembler, Cause, CourseLimits, Edition, Engine, Instruction, Label, Limits, ObjectFile,
    Program, RunError, Stepper,
};

pub const DATA_WORDS: u32 = 32;

/// An assembler with labels by name. The program starts at the label `main`.
#[derive(Default)]
pub struct Source {
    code: Assembler,
    labels: Vec<(&'static str, Label)>,
}

impl Source {
    pub fn label(&mut self, name: &'static str) -> Label {
        if let Some(&(_, label)) = self.labels.iter().find(|(known, _)| *known == name) {
            return label;
        }
        self.labels.push((name, self.code.label()));
        self.label(name)
    }

    /// Appends instructions under a label.
    pub fn at(&mut self, name: &'static str, instructions: &[Instruction]) -> &mut Self {
        let label = self.label(name);
        self.code.bind(label);
        self.then(instructions)
    }

    pub fn then(&mut self, instructions: &[Instruction]) -> &mut Self {
        for instruction in instructions {
            self.code.push(instruction.clone());
        }
        self
    }

    pub fn method(&mut self, name: &'static str, params: u8, body: &[Instruction]) -> &mut Self {
        self.at(name, &[Instruction::Enter { params, locals: params + 2 }]);
        self.then(body).then(&[Instruction::Exit, Instruction::Return])
    }

    pub fn object(&mut self, edition: Edition) -> ObjectFile {
        let main = self.label("main");
        self.code.assemble(edition, main, DATA_WORDS).unwrap().object
    }

    pub fn program(&mut self, edition: Edition) -> Program {
        Program::new(self.object(edition), Some(edition))
    }
}

/// A program that is only a `main` with two locals.
pub fn main_of(body: &[Instruction]) -> Source {
    let mut source = Source::default();
    source.method("main", 0, body);
    source
}

/// Instructions that fill a method table from the global `start` on.
pub fn table(start: u16, methods: &[(&str, Label)]) -> Vec<Instruction> {
    let entry = |&(name, method): &(&str, Label)| {
        let characters = name.chars().map(|c| Instruction::Const(c as i32));
        characters
            .chain([Instruction::Const(-1), Instruction::ConstAddress(method)])
            .collect::<Vec<_>>()
    };
    let words = methods.iter().flat_map(entry).chain([Instruction::Const(-2)]);
    words.zip(start..).flat_map(|(word, global)| [word, Instruction::PutStatic(global)]).collect()
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub output: Vec<u8>,
    pub error: Option<RunError>,
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} and {:?}", String::from_utf8_lossy(&self.output), self.error)
    }
}

pub fn outcome(program: &Program, input: &[u8], limits: &Limits, engine: Engine) -> Outcome {
    let mut output = Vec::new();
    let error = program.run(input, &mut output, limits, engine).err();
    Outcome { output, error }
}

/// Runs on all engines, which must agree.
#[track_caller]
pub fn run(program: &Program, input: &[u8], limits: &Limits) -> Outcome {
    let native = outcome(program, input, limits, Engine::NativeAfter(0));
    let mut output = Vec::new();
    let error = program.run_promptly(input, &mut output, limits, Engine::Fast).err();
    assert_eq!(Outcome { output, error }, native, "the backlog differs");
    assert_eq!(
        native,
        interpret(program, input, limits),
        "the engines differ on\n{}",
        program.listing()
    );
    native
}

/// Runs on the two engines that need no time to compile, which must agree.
#[track_caller]
pub fn interpret(program: &Program, input: &[u8], limits: &Limits) -> Outcome {
    let [fast, stack] =
        [Engine::Fast, Engine::Stack].map(|engine| outcome(program, input, limits, engine));
    assert_eq!(fast, stack, "the engines differ on\n{}", program.listing());
    fast
}

/// Uses all that explains a program, on any code. Checks may end a run early, but change nothing else.
#[track_caller]
pub fn examine(program: &Program, input: &[u8], limits: &Limits) {
    assert!(program.listing().to_string().starts_with("code size"));
    assert!(program.diagnose().iter().all(|finding| finding.report(program).len() <= 4));

    let settled = Program::new(program.object().clone(), program.edition());
    let expected = outcome(&settled, input, limits, Engine::Stack);
    let course = CourseLimits::of(program.edition());
    let checked = program.check(input, std::io::sink(), limits, course).err();
    let is_finding = matches!(checked, Some(RunError { cause: Cause::Check(_), .. }));
    assert!(is_finding || checked == expected.error, "{checked:?} and not {expected}");

    for checks in [None, Some(course)] {
        let mut stepper = Stepper::new(program, input, limits, checks).unwrap();
        stepper.seek(u64::MAX);
        assert!(expected.output.starts_with(stepper.output()));
        assert!(stepper.heap().all(|block| settled.decode(block.origin).is_ok()));
        assert!(stepper.frames().iter().all(|frame| settled.decode(frame.method).is_ok()));
        let error = stepper.ending().unwrap().clone().err();
        if !matches!(error, Some(RunError { cause: Cause::Output(_), .. })) {
            assert_eq!(stepper.finding().is_some(), is_finding && checks.is_some());
            assert!(stepper.finding().is_some() || error == expected.error);
        }
    }
}
