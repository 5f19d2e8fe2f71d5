//! What the parser does for each production. The emitter writes this plan as Rust, and the
//! interpreter runs it.
//!
//! The planner decides which tokens select each branch. The same steps are then written down
//! once more as a [`Machine`], which a parser consults when it must know what could come next.

mod machine;
mod nesting;
pub mod ops;
mod outlook;
mod pairs;
mod planner;
mod steps;

pub use self::machine::Machine;
pub use self::nesting::Recursion;
use self::planner::Planner;
pub use self::steps::*;
use super::analyse::Sets;
use super::grammar::{Grammar, Recovery};

#[derive(Debug)]
pub struct Plan<'g> {
    pub recovery: Recovery,
    /// Indexed by production.
    pub bodies: Vec<Vec<Step<'g>>>,
    /// Indexed by production.
    pub recursion: Vec<Recursion>,
    /// The start symbol's, and then one for each `@entry`.
    pub entries: Vec<Entry<'g>>,
    pub machine: Machine,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g Grammar, sets: &Sets, mode: Mode, recovery: Recovery) -> Self {
        let mut planner = Planner::new(grammar, sets, mode, recovery);
        let mut bodies: Vec<_> = grammar.production_ids().map(|id| planner.body(id)).collect();
        let marked = grammar.production_ids().filter(|&id| grammar[id].is_entry);
        let mut entries: Vec<_> =
            std::iter::once(grammar.start).chain(marked).map(|id| planner.entry(id)).collect();
        let mut machine = Machine::build(grammar, sets, recovery, &mut bodies, &mut entries);
        if recovery == Recovery::Auto {
            outlook::add(&mut machine, grammar);
        }
        Self { recovery, bodies, recursion: nesting::recursion(grammar), entries, machine }
    }
}
