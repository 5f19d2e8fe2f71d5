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

/// Sets up a machine, and has `drive` run it to its end.
pub(crate) fn run(
    code: &Code,
    object: &ObjectFile,
    dialect: Dialect,
    console: &mut Console,
    limits: &Limits,
    drive: impl FnOnce(&mut Machine) -> Step<Infallible>,
) -> Result<(), Stop> {
    let reserve = |words| {
        let at_start = |cause| Stop::Failed(RunError::outside_calls(cause, object.start()));
        heap::reserve(words).map_err(at_start)
    };
    let data_words = object.data_words() as usize;
    let mut stack = reserve(limits.stack_words() + WINDOW)?;
    // With the two side by side, machine code reaches both from one register.
    let mut memory = reserve(data_words.max(WINDOW) + limits.heap_words())?;
    let (data, heap) = memory.split_at_mut(data_words.max(WINDOW));
    let [stack, data] = [&mut stack[..], data].map(|w| Cell::from_mut(w).as_slice_of_cells());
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
        heap: Heap(heap),
        allocator: Allocator::new(dialect),
        caches: Caches::new(code),
        end_of_input: dialect.end_of_input(),
        steps_left: limits.max_steps,
        exit: Exit::EndOfBurst,
        index: 0,
        frame: 0,
        cause: None,
    };
    let Err(exit) = drive(&mut machine);
    explain(machine, exit)
}

pub(crate) fn interpret(machine: &mut Machine) -> Step<Infallible> {
    loop {
        machine.burst(BURST)?;
    }
}

impl Machine<'_, '_> {
    /// Runs at most `slots - 1` instructions.
    #[inline]
    pub fn burst(&mut self, slots: usize) -> Step {
        let burst = &self.slots[self.index..][..slots];
        (burst[0].handler)(burst, self.registers(self.frame)?, self);
        match self.exit {
            Exit::EndOfBurst => Ok(()),
            Exit::Unresolved { call, table } => self.resolve(call, table),
            exit => Err(exit),
        }
    }

    /// The instruction after the call that made `frame`, in which `index` runs, and the frame
    /// of that call. The start-up code has no caller.
    pub fn caller(&self, index: usize, frame: usize) -> Option<(usize, usize)> {
        (index >= self.code.start_up_end()).then(|| {
            let link =
                &self.stack[frame + usize::from(self.code.routine_at(index).callee.locals)..];
            (link[0].get() as usize, link[1].get() as usize)
        })
    }
}

fn explain(mut machine: Machine, exit: Exit) -> Result<(), Stop> {
    let (code, mut index) = (machine.code, machine.index);
    let mut address = code.origins[index];
    let mut calls = Vec::new();
    let cause = match exit {
        Exit::Halted => return Ok(()),
        Exit::Unproven | Exit::EndOfBurst | Exit::Unresolved { .. } => return Err(Stop::Unproven),
        Exit::Failed => machine.cause.take().ok_or(Stop::Unproven)?,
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
    while let Some((back, caller)) = machine.caller(index, frame) {
        (index, frame) = (back - 1, caller);
        calls.extend(call_address(code, index));
    }
    Err(Stop::Failed(RunError { cause, address, calls }))
}

/// The address of the call at `index`, unless it only leads from the start-up code into `main`.
fn call_address(code: &Code, index: usize) -> Option<Address> {
    let into_main = matches!(code.ops[index], Op::Call(_, Reg(0)));
    (!into_main).then_some(code.origins[index])
}
