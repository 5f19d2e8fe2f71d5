//! Sets up a run of register code, and explains how it ended.

use std::cell::Cell;
use std::convert::Infallible;

use super::code::{Code, Op, Reg};
use super::cpu::{BURST, Exit, Machine, Slot, Step, WINDOW};
use super::handlers::handler;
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
    let data_words = object.data_words() as usize;
    let mut heap = reserve(limits.heap_words())?;
    let mut stack = reserve(limits.stack_words() + WINDOW)?;
    let mut data = reserve(data_words.max(WINDOW))?;
    let [stack, data] =
        [&mut stack[..], &mut data[..]].map(|w| Cell::from_mut(w).as_slice_of_cells());
    let ops = code.ops.iter().chain(&[Op::Halt; BURST]);
    let slots: Vec<Slot> = ops.map(|&op| Slot { handler: handler(op), op }).collect();
    if !code.virtual_calls.is_empty() {
        console.record();
    }
    let mut machine = Machine {
        code,
        slots: &slots,
        stack,
        stack_limit: limits.stack_words(),

        globals: data.first_chunk().expect("a whole window is reserved"),
        data: &data[..data_words],
        console,
        heap: Heap(&mut heap),
        allocator: Allocator::new(dialect),
        caches: Caches::new(code),
        end_of_input: dialect.end_of_input(),
        steps_left: limits.max_steps,
        exit: Exit::EndOfBurst,
        index: 0,
        frame: 0,
        cause: None,
    };
    let Err(exit) = run_bursts(&mut machine);
    explain(machine, exit)
}

fn run_bursts(machine: &mut Machine) -> Step<Infallible> {
    loop {
        let burst = &machine.slots[machine.index..][..BURST];
        (burst[0].handler)(burst, machine.registers(machine.frame)?, machine);
        match machine.exit {
            Exit::EndOfBurst => {}
            Exit::Unresolved { call, table } => machine.resolve(call, table)?,
            exit => return Err(exit),
        }
    }
}

fn explain(mut machine: Machine, exit: Exit) -> Result<(), Stop> {
    let (code, mut index) = (machine.code, machine.index);
    let mut address = code.origins[index];
    let mut calls = Vec::new();
    let cause = match exit {
        Exit::Halted => return Ok(()),
        Exit::Unproven | Exit::EndOfBurst | Exit::Unresolved { .. } => return Err(Stop::Unproven),
        Exit::Failed => machine.cause.ok_or(Stop::Unproven)?,
        Exit::BadReference(object) => {
            if let Op::CallMethod(call, _) = code.ops[index] {
                address = code.virtual_calls[call as usize].table_origin;
            }
            Heap::reference_fault(object)
        }
        Exit::BadElement { array, index } => machine.heap.element_fault(array, index),
        Exit::DivisionByZero => Cause::DivisionByZero,
        Exit::OutOfSteps(step) => {
            address = code.trail[step as usize];
            Cause::StepLimit
        }
        // The stack engine has made the call by then, and stops at the `enter`.
        Exit::Overflow(entry) => {
            calls.extend(call_address(code, index));
            address = code.routine_at(entry.0 as usize).enter;
            if machine.steps_left == Some(0) { Cause::StepLimit } else { Cause::StackOverflow }
        }
    };

    let mut frame = machine.frame as usize;
    while index >= code.start_up_end() {
        let link = &machine.stack[frame + usize::from(code.routine_at(index).callee.locals)..];
        (index, frame) = (link[0].get() as usize - 1, link[1].get() as usize);
        calls.extend(call_address(code, index));
    }
    Err(Stop::Failed(RunError { cause, address, calls }))
}

/// The address of the call at `index`, unless it only leads from the start-up code into `main`.
fn call_address(code: &Code, index: usize) -> Option<Address> {
    let into_main = matches!(code.ops[index], Op::Call(_, Reg(0)));
    (!into_main).then_some(code.origins[index])
}
