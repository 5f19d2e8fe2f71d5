//! Works out the token sets of a grammar, and finds what is wrong with its productions.

mod ahead;
mod any;
mod conflicts;
mod example;
mod operands;
mod operators;
mod resolvers;
mod second;
mod sets;
mod solve;
mod strays;
mod structure;
mod tokens;

use cocors_kit::Report;

pub use self::conflicts::{conflicts, reading_ahead};
pub use self::sets::{Ahead, Sets};
pub use self::structure::{call_graph, caller_graph, left_graph};
use crate::middle::automaton::Automaton;
use crate::middle::grammar::Grammar;

/// The automaton supplies sample tokens for the examples of conflicts.
pub fn analyse(grammar: &Grammar, automaton: Option<&Automaton>, report: &mut Report) -> Sets {
    let sets = Sets::of(grammar);
    let verdict = structure::check(grammar, &sets, report);
    conflicts::check(grammar, &sets, automaton, &verdict, report);
    resolvers::check(grammar, &sets, report);
    operands::check(grammar, report);
    tokens::unused(grammar, &sets, report);
    strays::check(grammar, &sets, automaton, report);
    tokens::entries_out_of_mode(grammar, &sets, report);
    sets
}
