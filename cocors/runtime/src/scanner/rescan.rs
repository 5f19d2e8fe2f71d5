//! Keeps scanning linear where the automaton can read far and then back up (Reps, 1998).
//!
//! In text that is being read again, the states in such loops note where they have been. To come
//! to the same state at the same place means that no longer token lies ahead.

use super::alloc::vec::Vec;
use super::input::Match;

#[derive(Debug, Clone, Default)]
pub struct Rescan {
    /// How many states take notes.
    states: usize,
    start: usize,
    /// The text before this is being read again.
    pub end: usize,
    /// One bit for each position from `start` to `end` and each of the `states`.
    visited: Vec<u64>,
}

impl Rescan {
    pub fn new(states: usize) -> Self {
        Self { states, ..Self::default() }
    }

    /// Notes that the automaton got `stuck`, and passes on the `longest` match that it backs up to.
    #[inline]
    pub fn backs_up(&mut self, longest: Match, stuck: usize) -> Match {
        const WORTH_NOTING: usize = 64;
        let resume = longest.1;
        if stuck > resume + WORTH_NOTING && stuck > self.end {
            if resume >= self.end {
                self.start = resume;
                self.visited.clear();
            }
            self.end = stuck;
            self.visited.resize(((self.end - self.start) * self.states).div_ceil(64), 0);
        }
        longest
    }

    /// `pos` must lie before `self.end`.
    #[cold]
    pub fn is_revisit(&mut self, state: usize, pos: usize) -> bool {
        let Some(offset) = pos.checked_sub(self.start) else { return false };
        let index = offset * self.states + state;
        let (word, bit) = (&mut self.visited[index / 64], 1 << (index % 64));
        core::mem::replace(word, *word | bit) & bit != 0
    }

    /// The notes hold only while the scanner moves forwards.
    pub fn forget(&mut self) {
        *self = Self::new(self.states);
    }
}
