//! Stops the construction of an automaton that explodes.

use crate::limits;
use crate::middle::grammar::TokenId;

/// Names the token that most likely made the automaton explode.
pub struct TooLarge(pub TokenId);

/// The steps taken for all automata of a grammar.
#[derive(Default)]
pub struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 += steps;
        (self.0 <= limits::AUTOMATON_STEPS).then_some(())
    }
}
