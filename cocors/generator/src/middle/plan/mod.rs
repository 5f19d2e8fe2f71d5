//! What the parser does for each production. The emitter writes this plan as Rust, and the
//! interpreter runs it.
//!
//! The [`planner`] decides which tokens select each branch. The same steps are then written down
//! once more as a [`machine`], which a parser consults when it must know what could come next.

mod machine;
pub mod ops;
mod outlook;
mod pairs;
mod planner;
mod steps;

pub use self::machine::Machine;
use self::planner::Planner;
pub use self::steps::*;
use super::analyse::{Sets, call_graph};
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

/// Whether a production counts towards the nesting limit. One on each cycle of calls does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    Counted,
    Uncounted,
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
        let recursion = (call_graph(grammar).cycle_entries(grammar.start.0).into_iter())
            .map(|is_entry| if is_entry { Recursion::Counted } else { Recursion::Uncounted });
        Self { recovery, bodies, recursion: recursion.collect(), entries, machine }
    }
}
