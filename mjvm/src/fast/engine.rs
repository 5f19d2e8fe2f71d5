//! Sets up a run of register code, and explains how it ended.

use super::code::{Callee, Code, Op, Reg};
use super::dispatch::{Machine, WINDOW, dispatch};
use super::virtual_calls::Caches;
use crate::console::Console;
use crate::edition::Dialect;
use crate::heap::{self, Allocator, Heap};
use crate::{Address, Cause, Limits, ObjectFile, RunError};

/// Why the fast engine did not finish a program.
pub(crate) enum Stop {
    Failed(RunError),
    /// The run left what the verifier proved. The console can be rewound for the stack engine.
    Unproven,
}

/// Why the dispatch loop ended.
pub(super) enum Exit {
    Halted,
    Failed(Cause),
    /// There is no room for this method's frame.
    Overflow(Callee),
    /// The steps ran out before this instruction.
    OutOfSteps(Address),
    Unproven,
}

impl From<Cause> for Exit {
    fn from(cause: Cause) -> Self {
        Exit::Failed(cause)
    }
}

pub(crate) fn run(
    code: &Code,
    object: &ObjectFile,
    dialect: Dialect,
    console: &mut Console,
    limits: &Limits,
) -> Result<(), Stop> {
    let reserve = |words| {
        let at_start = |cause| Stop::Failed(RunError::outside_calls(cause, object.start()));
        heap::reserve(words).map_err(at_start)
    };
    let mut heap = reserve(limits.heap_words())?;
    let mut stack = reserve(limits.stack_words() + WINDOW)?;
    let data_words = object.data_words() as usize;
    let mut data = reserve(data_words.max(WINDOW))?;
    if !code.virtual_calls.is_empty() {
        console.record();
    }
    let mut machine = Machine {
        code,
        console,
        allocator: Allocator::new(dialect),
        caches: Caches::new(code),
        data_words,
        end_of_input: dialect.end_of_input(),
        steps_left: limits.max_steps,
        current: 0,
        frame: 0,
    };
    let exit = dispatch(&mut machine, &mut stack, &mut data, Heap(&mut heap));

    let mut calls = Vec::new();
    let (cause, address) = match exit {
        Exit::Halted => return Ok(()),
        Exit::Unproven => return Err(Stop::Unproven),
        Exit::Failed(cause) => (cause, code.origins[machine.current]),
        Exit::OutOfSteps(address) => (Cause::StepLimit, address),
        // Here a call also does the work of `enter`, where the stack engine would stop.
        Exit::Overflow(callee) => {
            calls.extend(call_address(code, machine.current));
            let out_of_steps = machine.steps_left == Some(0);
            let cause = if out_of_steps {
                Cause::StepLimit
            } else {
                Cause::StackOverflow
            };
            (cause, code.routine_at(callee.entry.0 as usize).enter)
        }
    };
    let (mut index, mut frame) = (machine.current, machine.frame);
    while code.routine_at(index).callee.entry.0 > 0 {
        let link = frame + usize::from(code.routine_at(index).callee.locals);
        (index, frame) = (stack[link] as usize - 1, stack[link + 1] as usize);
        calls.extend(call_address(code, index));
    }
    Err(Stop::Failed(RunError {
        cause,
        address,
        calls,
    }))
}

/// The address of the call at `index`, unless it only leads from the start-up code into `main`.
fn call_address(code: &Code, index: usize) -> Option<Address> {
    let into_main = matches!(code.ops[index], Op::Call(_, Reg(0)));
    (!into_main).then_some(code.origins[index])
}
