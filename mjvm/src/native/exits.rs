//! Turns what machine code saved when it exited into frames of the fast engine.

use crate::fast::cpu::Machine;

/// One way out of a compiled function. Slots count from the start of that function's frame, and
/// include the frames of the methods that are inlined in it.
pub(super) struct ExitPoint {
    /// The instruction at which the fast engine goes on.
    pub resume: usize,
    /// Whether it serves checks made before a loop, of what the loop might never have used.
    pub is_guess: bool,
    /// The inlined calls that are open, outermost first, and then the call that exited, if any.
    pub calls: Vec<OpenCall>,
    pub slots: Vec<LiveSlot>,
}

#[derive(Clone, Copy)]
pub(super) struct OpenCall {
    /// The slot at which the callee's frame starts.
    pub frame: usize,
    pub locals: u8,
    /// The instruction to return to.
    pub back: usize,
}

/// The slot's value is `addend`, plus the next saved word if `is_saved`.
pub(super) struct LiveSlot {
    pub slot: usize,
    pub is_saved: bool,
    pub addend: i32,
}

impl ExitPoint {
    /// Fills the frames from `machine.frame` up, and moves the machine to the innermost.
    /// Takes its words off the end of `saved`.
    pub fn restore(&self, machine: &mut Machine, saved: &mut Vec<i32>) {
        let root = machine.frame as usize;
        for live in self.slots.iter().rev() {
            let word = if live.is_saved { saved.pop().expect("the exit saved it") } else { 0 };
            machine.stack[root + live.slot].set(word.wrapping_add(live.addend));
        }
        for call in &self.calls {
            let link = &machine.stack[root + call.frame + usize::from(call.locals)..];
            link[0].set(call.back as i32);
            link[1].set(machine.frame as i32);
            machine.frame = (root + call.frame) as u32;
        }
        machine.index = self.resume;
    }
}
