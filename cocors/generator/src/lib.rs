//! The generator proper: from the text of a grammar to the text of a scanner and a parser.
//!
//! ```text
//!         front                            middle                          back
//! read → syntax → resolve ──→ grammar ─┬─ analyse → plan → program ─┬──→ emit, with the runtime
//!                 with host            └─ automaton ────────────────┘
//! ```
//!
//! [`Model::build`] runs the passes in order, and is the place to start reading. [`front`] and
//! [`back`] know [`middle`] and not each other. Tools read the model from outside.
//!
//! Nothing here is a stable interface. Build scripts use the crate `cocors`.

#![forbid(unsafe_code)]

pub mod back;
pub mod front;
pub mod limits;
pub mod middle;
mod model;

pub use cocors_runtime::parser::wording;

pub use crate::model::{Model, Placement, Purpose, Warnings};
