//! The fast engine. Verified stack code is translated once into register code, which then runs.
//!
//! - [`code`] defines register code, and knows nothing of how it is run.
//! - [`mod@translate`] walks each method. [`operands`] stands in for the expression stack, and
//!   [`select`] and [`control`] pick the register instructions, fusing common pairs.
//! - [`engine`] sets up a run, [`handlers`] says what each instruction does to the [`cpu`], and
//!   [`virtual_calls`] keeps the method caches.

pub(crate) mod code;
mod control;
pub(crate) mod cpu;
mod engine;
mod handlers;
pub(crate) mod immediate;
mod operands;
mod select;
mod translate;
pub(crate) mod virtual_calls;

pub(crate) use engine::{Stop, interpret, run};
pub(crate) use translate::{Copying, Counting, translate};
