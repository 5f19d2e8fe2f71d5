//! The state that register instructions work on, and how control passes between them.
//!
//! Each instruction has a handler that ends by calling the next one's. An optimising build turns
//! those calls into jumps, which predict far better than the single jump of a `match` in a loop.
//! Rust does not promise that, so a handler sees only a slice of the code, one slot shorter at
//! each step, and when it runs out the handlers return. The bounds check on the code thus also
//! bounds the native stack.
//!
//! For example, `do { s = s + i; i++; } while (i < n);` is two instructions. With a burst of 4:
//!
//! ```text
//! 7: Add(s, s, i)           sees slots 7..11, adds, and calls the next handler with 8..11
//! 8: AddKIfLt(7, i, 1, n)   jumps: the 2 slots that are left now start at the target, 7..9
//! 7: Add(s, s, i)           adds, and calls the next handler with 8..9
//! 8: AddKIfLt(7, i, 1, n)   sees no slot after its own, so it notes index 8 and returns
//! ```
//!
//! All four calls return, and the engine starts a new burst with slots 8..12.

use std::cell::Cell;

use super::code::{
    Assignment, CLEARED_BY_CALL, Callee, Code, Field, Global, Indexed, Op, Reg, Target,
};
use super::virtual_calls::Caches;
use crate::console::Console;
use crate::heap::{Allocator, Heap};
use crate::{Cause, Element};

/// How many slots the handlers see at first, and so how deep they can nest.
pub(crate) const BURST: usize = if cfg!(debug_assertions) { 32 } else { 1024 };

/// Registers and globals are 16-bit indexes into a window this large, so they need no bounds check.
pub(crate) const WINDOW: usize = 1 << 16;
pub(crate) type Window = [Cell<i32>; WINDOW];

/// Its arguments are what instructions use most, and fit the processor's argument registers.
pub(crate) type Handler = fn(&[Slot], &Window, &mut Machine);

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub handler: Handler,
    pub op: Op,
}

/// Why the handlers returned.
#[derive(Clone, Copy)]
pub(crate) enum Exit {
    EndOfBurst,
    /// This virtual call has not met this table yet.
    Unresolved {
        call: u32,
        table: i32,
    },
    Halted,
    /// For the reason in [`Machine::cause`].
    Failed,
    BadReference(i32),
    BadElement {
        array: i32,
        index: i32,
    },
    DivisionByZero,
    /// There is no room for the frame of the method that starts here.
    Overflow(Target),
    /// The steps ran out before this index of [`Code::trail`].
    OutOfSteps(u32),
    /// Something that the verifier predicted is not so.
    Unproven,
}

pub(crate) type Step<T = ()> = Result<T, Exit>;

pub(crate) struct Machine<'run, 'io> {
    pub code: &'run Code,
    /// The code with its handlers, and a burst of padding.
    pub slots: &'run [Slot],
    /// It has a window's room beyond `stack_limit`.
    pub stack: &'run [Cell<i32>],
    pub stack_limit: usize,
    pub globals: &'run Window,
    /// The static data, at the size that the header gives.
    pub data: &'run [Cell<i32>],
    pub console: &'run mut Console<'io>,
    pub heap: Heap<'run>,
    pub allocator: Allocator,
    pub caches: Caches,
    pub end_of_input: i32,
    pub steps_left: Option<u64>,
    /// Why the handlers last returned, at which instruction, and where its frame starts.
    pub exit: Exit,
    pub index: usize,
    pub frame: u32,
    pub cause: Option<Cause>,
}

impl<'run> Machine<'run, '_> {
    #[inline(always)]
    fn index_of(&self, slots: &[Slot]) -> usize {
        (slots.as_ptr().addr() - self.slots.as_ptr().addr()) / size_of::<Slot>()
    }

    #[inline(always)]
    fn frame_of(&self, registers: &Window) -> u32 {
        ((registers.as_ptr().addr() - self.stack.as_ptr().addr()) / size_of::<i32>()) as u32
    }

    #[cold]
    #[inline(always)]
    pub fn stop(&mut self, exit: Exit, at: &[Slot], registers: &Window) {
        (self.exit, self.index, self.frame) = (exit, self.index_of(at), self.frame_of(registers));
    }

    #[inline(always)]
    pub fn registers(&self, frame: u32) -> Step<&'run Window> {
        let words = self.stack.get(frame as usize..frame as usize + WINDOW);
        words.and_then(<[_]>::first_chunk).ok_or(Exit::Unproven)
    }

    #[cold]
    pub fn fail(&mut self, cause: Cause) -> Exit {
        self.cause = Some(cause);
        Exit::Failed
    }

    /// A full recording is no fault of the program's, and the stack engine needs none.
    fn fail_to_read(&mut self, cause: Cause) -> Exit {
        if self.console.recording_is_full() { Exit::Unproven } else { self.fail(cause) }
    }

    pub fn read_number(&mut self) -> Step<i32> {
        self.console.read_number().map_err(|cause| self.fail_to_read(cause))
    }

    pub fn read_byte(&mut self) -> Step<i32> {
        let byte = self.console.read_byte().map_err(|cause| self.fail_to_read(cause))?;
        Ok(byte.map_or(self.end_of_input, i32::from))
    }

    pub fn print_number(&mut self, number: i32, width: i32) -> Step {
        self.console.print_number(number, width).map_err(|cause| self.fail(cause))
    }

    pub fn print_byte(&mut self, byte: i32, width: i32) -> Step {
        self.console.print_byte(byte, width).map_err(|cause| self.fail(cause))
    }

    #[inline(always)]
    pub fn count_steps(&mut self, first: u32, count: u32) -> Step {
        if let Some(left) = &mut self.steps_left {
            *left = left
                .checked_sub(count.into())
                .ok_or(Exit::OutOfSteps(first.wrapping_add(*left as u32)))?;
        }
        Ok(())
    }
}

/// A register or a global.
pub(crate) trait Variable: Copy {
    fn cell<'a>(self, cpu: &Cpu<'a, '_, '_>) -> &'a Cell<i32>;
}

impl Variable for Reg {
    #[inline(always)]
    fn cell<'a>(self, cpu: &Cpu<'a, '_, '_>) -> &'a Cell<i32> {
        &cpu.registers[usize::from(self.0)]
    }
}

impl Variable for Global {
    #[inline(always)]
    fn cell<'a>(self, cpu: &Cpu<'a, '_, '_>) -> &'a Cell<i32> {
        &cpu.machine.globals[usize::from(self.0)]
    }
}

/// A handler's arguments, while it runs.
pub(crate) struct Cpu<'a, 'run, 'io> {
    /// The instruction to run next, and the rest of the burst.
    pub next: &'a [Slot],
    pub registers: &'a Window,
    pub machine: &'a mut Machine<'run, 'io>,
}

impl<'a, 'run: 'a> Cpu<'a, 'run, '_> {
    #[inline(always)]
    pub fn get(&self, variable: impl Variable) -> i32 {
        variable.cell(self).get()
    }

    /// Returns the value, for an instruction that goes on to test it.
    #[inline(always)]
    pub fn set(&self, variable: impl Variable, value: i32) -> i32 {
        variable.cell(self).set(value);
        value
    }

    #[inline(always)]
    pub fn assign(&self, assignment: &Assignment) {
        self.set(assignment.to, self.get(assignment.from).wrapping_add(assignment.addend));
    }

    /// Adds to a variable, and returns its new value.
    #[inline(always)]
    pub fn add(&self, variable: impl Variable, amount: i32) -> i32 {
        self.set(variable, self.get(variable).wrapping_add(amount))
    }

    #[inline(always)]
    pub fn divisor(&self, register: Reg) -> Step<i32> {
        Some(self.get(register)).filter(|&divisor| divisor != 0).ok_or(Exit::DivisionByZero)
    }

    #[inline(always)]
    pub fn new_object(&mut self, words: u16) -> Step<i32> {
        let object = self.machine.allocator.object(&self.machine.heap, words);
        object.map_err(|cause| self.machine.fail(cause))
    }

    #[inline(always)]
    pub fn new_array(&mut self, element: Element, length: i32) -> Step<i32> {
        let array = self.machine.allocator.array(&mut self.machine.heap, element, length);
        array.map_err(|cause| self.machine.fail(cause))
    }

    #[inline(always)]
    pub fn field(&mut self, field: &Field) -> Step<&mut i32> {
        let object = self.get(field.object);
        self.machine.heap.field(object, field.offset.into()).ok_or(Exit::BadReference(object))
    }

    #[inline(always)]
    pub fn length(&mut self, array: Reg) -> Step<i32> {
        let array = self.get(array);
        self.machine.heap.length(array).ok_or(Exit::BadReference(array))
    }

    #[inline(always)]
    pub fn word(&mut self, at: &Indexed<impl Variable>) -> Step<&mut i32> {
        let (array, index) =
            (self.get(at.array), self.get(at.index).wrapping_add(at.offset.into()));
        self.machine.heap.word(array, index).ok_or(Exit::BadElement { array, index })
    }

    #[inline(always)]
    pub fn byte(&mut self, at: &Indexed<impl Variable>) -> Step<&mut i8> {
        let (array, index) =
            (self.get(at.array), self.get(at.index).wrapping_add(at.offset.into()));
        self.machine.heap.byte(array, index).ok_or(Exit::BadElement { array, index })
    }

    /// Carries on at `target` with what is left of the burst.
    #[inline(always)]
    pub fn jump(&mut self, target: Target) -> Step {
        let start = target.0 as usize;
        self.next = self.machine.slots.get(start..start + self.next.len()).ok_or(Exit::Unproven)?;
        Ok(())
    }

    #[inline(always)]
    pub fn jump_if(&mut self, target: Target, condition: bool) -> Step {
        if condition { self.jump(target) } else { Ok(()) }
    }

    /// Does the work of `call` and of the callee's `enter`.
    #[inline(always)]
    pub fn call(&mut self, callee: &Callee, start: Reg) -> Step {
        let (caller, link) = (self.machine.frame_of(self.registers), usize::from(callee.locals));
        let frame = caller + u32::from(start.0);
        // These are the words that the stack engine counts, given the start-up code's extra one.
        if frame as usize + link >= self.machine.stack_limit {
            return Err(Exit::Overflow(callee.entry));
        }
        let back = self.machine.index_of(self.next);
        self.registers = self.machine.registers(frame)?;

        for local in &self.registers[callee.params.into()..][..CLEARED_BY_CALL.into()] {
            local.set(0);
        }
        self.registers[link].set(back as i32);
        self.registers[link + 1].set(caller as i32);
        self.jump(callee.entry)
    }

    #[inline(always)]
    pub fn call_virtual(&mut self, call: u32, table: i32) -> Step {
        let binding =
            self.machine.caches.get(call, table).ok_or(Exit::Unresolved { call, table })?;
        self.call(&binding.callee, binding.frame)
    }

    /// Does the work of `exit` and `return`, for a frame with this many locals.
    #[inline(always)]
    pub fn leave(&mut self, locals: u8, result: i32) -> Step {
        let link = usize::from(locals);
        let (back, caller) = (self.registers[link].get(), self.registers[link + 1].get());
        self.registers[0].set(result);
        self.registers = self.machine.registers(caller as u32)?;

        self.jump(Target(back as u32))
    }
}
