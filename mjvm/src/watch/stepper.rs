//! Goes through a run one instruction at a time, and shows the machine as a program sees it.

use std::io::ErrorKind;

use super::shadow::{
    Allocation, BlockId, Shape, Value, ValueKind, element_distance, field_distance,
};
use super::{CourseLimits, Watched};
use crate::console::Console;
use crate::{Address, Cause, Element, Finding, Limits, Program, RunError};

/// The output is kept in memory, so a program that prints more is stopped.
const MAX_OUTPUT_BYTES: usize = 16 << 20;

/// A run that goes forwards and backwards one instruction at a time.
///
/// It owns its program, input and output, and needs no thread, clock or file, so it also works on
/// `wasm32`. It goes back by running again from the start, which takes as long as the way there
/// did. Give it small [`Limits`], as some systems clear all the memory at each start.
///
/// ```
/// use mjvm::{Address, Contents, Limits, ObjectFile, Program, Stepper, ValueKind};
///
/// // enter 0 1; const_2; newarray 1; store_0; exit; return
/// let bytes = b"MJ\0\0\0\x09\0\0\0\0\0\0\0\0\x30\0\x01\x11\x20\x01\x07\x31\x2f";
/// let program = Program::new(ObjectFile::from_bytes(bytes)?, None);
/// let mut limits = Limits::default();
/// (limits.heap_bytes, limits.stack_bytes) = (400_000, 16_000);
/// let mut stepper = Stepper::new(&program, b"", &limits, None)?;
///
/// stepper.seek(4);
/// let ValueKind::Pointer(array) = stepper.frames()[0].locals[0].kind else { panic!() };
/// assert!(matches!(stepper.block(array).unwrap().contents, Contents::Words(words) if words.len() == 2));
///
/// stepper.back();
/// assert_eq!((stepper.pc(), stepper.stack()[0].origin), (Address(6), Some(Address(4))));
/// while stepper.step() {}
/// assert_eq!(stepper.ending(), Some(&Ok(())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stepper {
    program: Program,
    limits: Limits,
    checks: Option<CourseLimits>,
    console: Console<'static>,
    run: Watched,
    ending: Option<Result<(), RunError>>,
}

/// The frame of a method that has not returned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The address of its `enter`.
    pub method: Address,
    /// The call that led to it; `main` has none.
    pub call: Option<Address>,
    /// How many of the locals are parameters.
    pub params: u8,
    /// The parameters, and then the other locals.
    pub locals: Vec<Value>,
}

/// An object or array on the heap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// How a [`ValueKind::Pointer`] names it.
    pub id: BlockId,
    /// The word that points to it: the same as on the course's VM, if the edition is known.
    pub pointer: i32,
    /// The `new` or `newarray` that made it.
    pub origin: Address,
    /// What it holds now.
    pub contents: Contents,
}

/// What a [`Block`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Contents {
    /// An object's fields. If it has methods, the first is the address of their table.
    Fields(Vec<Value>),
    /// The elements of an array of words.
    Words(Vec<Value>),
    /// The elements of an array of bytes.
    Bytes(Vec<u8>),
}

impl Stepper {
    /// A run that stands before its first instruction. With `checks`, it ends with a finding
    /// wherever [`Program::check`] does, but first runs up to a fault that is known beforehand.
    ///
    /// # Errors
    ///
    /// The system does not grant the memory that the `limits` ask for.
    pub fn new(
        program: &Program,
        input: &[u8],
        limits: &Limits,
        checks: Option<CourseLimits>,
    ) -> Result<Self, RunError> {
        let program = Program::new(program.object().clone(), program.edition());
        let run = Watched::new(&program, limits, checks)?;
        let console = Console::in_memory(input.into());
        Ok(Stepper { program, limits: *limits, checks, console, run, ending: None })
    }

    /// Executes one instruction, and returns whether the run goes on. One that fails is not
    /// counted, and its operands stay on the [stack](Stepper::stack).
    pub fn step(&mut self) -> bool {
        if self.ending.is_some() {
            return false;
        }
        let ended = if self.output().len() > MAX_OUTPUT_BYTES {
            Err(self.run.machine.error(Cause::Output(ErrorKind::OutOfMemory)))
        } else {
            match self.run.step(&mut self.console) {
                Ok(flow) if flow.is_continue() => return true,
                ended => ended.map(drop),
            }
        };
        // A fault that the verifier knows of is the likely cause of any other end.
        let known = || self.run.checker.iter().flat_map(|checker| checker.known_faults());
        self.ending =
            Some(match known().find(|fault| fault.address() == self.pc()).or(known().next()) {
                Some(fault) => Err(self.run.machine.error(fault.clone().into())),
                None => ended,
            });
        false
    }

    /// Takes back the last instruction, and returns whether there was one.
    pub fn back(&mut self) -> bool {
        self.steps().checked_sub(1).inspect(|&steps| self.seek(steps)).is_some()
    }

    /// Goes to the point at which so many instructions have been executed, or to the run's end.
    pub fn seek(&mut self, steps: u64) {
        if steps < self.steps() {
            self.console.rewind();
            match Watched::new(&self.program, &self.limits, self.checks) {
                Ok(run) => (self.run, self.ending) = (run, None),
                Err(error) => self.ending = Some(Err(error)),
            }
        }
        while self.steps() < steps && self.step() {}
    }

    /// The program, with its edition settled as far as the code tells it.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// How many instructions have been executed.
    pub fn steps(&self) -> u64 {
        self.run.steps
    }

    /// The instruction to execute next, or the one at which the run ended.
    pub fn pc(&self) -> Address {
        self.run.machine.pc
    }

    /// How the run ended, if it has.
    pub fn ending(&self) -> Option<&Result<(), RunError>> {
        self.ending.as_ref()
    }

    /// The first fault that the checks know of without having run into it. It is the one with which
    /// [`Program::check`] ends at once.
    pub fn known_fault(&self) -> Option<&Finding> {
        self.run.known_fault()
    }

    /// What the checks found, if that ended the run.
    pub fn finding(&self) -> Option<&Finding> {
        match &self.ending {
            Some(Err(RunError { cause: Cause::Check(finding), .. })) => Some(finding),
            _ => None,
        }
    }

    /// The part of the input that has been read.
    pub fn input_read(&self) -> &[u8] {
        self.console.history().0
    }

    /// What has been printed. The run is stopped after 16 MiB.
    pub fn output(&self) -> &[u8] {
        self.console.history().1
    }

    /// The expression stack, from the bottom.
    pub fn stack(&self) -> &[Value] {
        &self.run.shadow.stack
    }

    /// The open frames, outermost first.
    pub fn frames(&self) -> Vec<Frame> {
        let Watched { machine, shadow, .. } = &self.run;
        let frames = shadow.frames.iter().map(|frame| Frame {
            method: frame.enter,
            call: frame.call,
            params: frame.params,
            locals: (frame.fp..)
                .take(frame.locals.into())
                .map(|index| shadow.local(machine, index))
                .collect(),
        });
        frames.collect()
    }

    /// The static data: the global variables and any method tables.
    pub fn globals(&self) -> Vec<Value> {
        let Watched { machine, shadow, .. } = &self.run;
        (0..machine.data.len()).map(|index| shadow.global(machine, index)).collect()
    }

    /// Every object and array, oldest first.
    pub fn heap(&self) -> impl Iterator<Item = Block> {
        (0..).map_while(|id| self.block(BlockId(id)))
    }

    /// One object or array, if the run has made it by now.
    pub fn block(&self, id: BlockId) -> Option<Block> {
        let Watched { machine, shadow, .. } = &self.run;
        let Allocation { pointer, origin, shape } = *shadow.blocks.get(id.0 as usize)?;
        let start = Value { word: pointer, kind: ValueKind::Pointer(id), origin: Some(origin) };
        let at = |distance| shadow.in_heap(machine, start, distance);
        let contents = match shape {
            Shape::Object { words } => Contents::Fields(
                (0..words.into()).map(|field| at(field_distance(machine, field))).collect(),
            ),
            Shape::Array { element: Element::Word, length } => {
                Contents::Words((0..length).map(element_distance).map(at).collect())
            }
            Shape::Array { element: Element::Byte, length } => {
                let bytes = (0..)
                    .map(element_distance)
                    .flat_map(|distance| at(distance).word.to_be_bytes());
                Contents::Bytes(bytes.take(length as usize).collect())
            }
        };
        Some(Block { id, pointer, origin, contents })
    }
}
