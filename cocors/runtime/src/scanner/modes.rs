//! The stack of modes behind `@push` and `@pop`.

use super::alloc::format;
use super::alloc::vec::Vec;
use super::input::{Input, Match};

/// How many modes can be waiting to be returned to.
pub const MAX_MODES: usize = 10_000;

/// The default `Mode` is `main`.
#[derive(Debug, Clone, Default)]
pub struct Modes<Mode> {
    pub current: Mode,
    waiting: Vec<Mode>,
}

impl<Mode: Default> Modes<Mode> {
    /// Enters `mode` after the token `found`, which becomes an invalid one if the stack is full.
    #[inline]
    pub fn push(&mut self, mode: Mode, found: Match, input: &mut Input<'_>) -> Match {
        if self.waiting.len() == MAX_MODES {
            let explanation =
                format!("the input is nested too deeply: more than {MAX_MODES} scanner modes");
            return input.give_up(Some(explanation));
        }
        self.waiting.push(core::mem::replace(&mut self.current, mode));
        found
    }

    #[inline]
    pub fn pop(&mut self) {
        self.current = self.waiting.pop().unwrap_or_default();
    }
}
