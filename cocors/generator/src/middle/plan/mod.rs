//! What the parser does for each production. The emitter writes this plan as Rust, and the
//! interpreter runs it. For `List = id { "," id }.` the plan is
//!
//! ```text
//! Expect(id)
//! Loop [ an arm for {","}: Take(","), Expect(id) ]
//! ```
//!
//! The same steps are then written down once more, as a [`Program`] for the runtime's machine.
//! A parser consults that when it must know what could come next.
//!
//! | File | Decides |
//! |---|---|
//! | `steps` | nothing; it has the types |
//! | `planner` | the step for each node |
//! | `arms` | which tokens select each alternative |
//! | `progress` | which loops could go round without reading a token |
//! | `pairs` | which tokens open and close one another, for messages |
//! | `nodes` | where the nodes of a syntax tree start and end |
//! | `nesting` | which productions count towards the limit on recursion |
//! | `program`, `callers` | the ops, and what the parser records so that the machine can start |
//! | `rest`, `way_out` | what `$recovery=auto` needs to know of each site |
//! | `shortcuts` | what a second token settles under `$lookahead=auto` |

mod arms;
mod callers;
mod nesting;
mod nodes;
mod pairs;
mod planner;
mod program;
mod progress;
mod rest;
mod shortcuts;
mod steps;
mod way_out;

pub use cocors_runtime::parser::ops;

pub use self::nesting::Recursion;
use self::planner::Planner;
pub use self::program::Program;
pub use self::steps::*;
use super::analyse::Sets;
use super::grammar::{Grammar, Recovery};
use super::tree::Shape;

#[derive(Debug)]
pub struct Plan<'g> {
    pub recovery: Recovery,
    /// Indexed by production.
    pub bodies: Vec<Vec<Step<'g>>>,
    /// Indexed by production.
    pub recursion: Vec<Recursion>,
    /// The start symbol's, and then one for each `@entry`.
    pub entries: Vec<Entry<'g>>,
    pub program: Program,
}

impl<'g> Plan<'g> {
    pub fn new(
        grammar: &'g Grammar,
        sets: &Sets,
        shape: &Shape,
        mode: Mode,
        recovery: Recovery,
    ) -> Self {
        let shape = (grammar.has_tree() || mode == Mode::Interpreter).then_some(shape);
        let mut planner = Planner::new(grammar, sets, shape, mode, recovery);
        let mut bodies: Vec<_> = grammar.production_ids().map(|id| planner.body(id)).collect();
        let marked = grammar.production_ids().filter(|&id| grammar[id].is_entry);
        let mut entries: Vec<_> =
            std::iter::once(grammar.start).chain(marked).map(|id| planner.entry(id)).collect();
        let mut program = Program::build(grammar, sets, recovery, &mut bodies, &mut entries);
        if recovery == Recovery::Auto || !program.decisions.is_empty() {
            rest::add_to(&mut program, grammar);
        }
        shortcuts::add_to(&mut program, grammar, sets);
        Self { recovery, bodies, recursion: nesting::recursion(grammar), entries, program }
    }

    /// Whether some step of some production passes the test.
    pub fn has_step(&self, test: impl Fn(&StepKind) -> bool) -> bool {
        self.bodies.iter().any(|body| any_step(body, &test))
    }
}
