//! The fast engine. Verified stack code is translated once into register code, which then runs.
//!
//! - [`code`] defines register code, and knows nothing of how it is run.
//! - [`mod@translate`] walks each method. [`operands`] stands in for the expression stack, and
//!   [`select`] and [`control`] pick the register instructions, fusing common pairs.
//! - [`engine`] sets up a run, [`handlers`] says what each instruction does to the [`cpu`], and
//!   [`virtual_calls`] keeps the method caches.

mod code;
mod control;
mod cpu;
mod engine;
mod handlers;
mod immediate;
mod operands;
mod select;
mod translate;
mod virtual_calls;

pub(crate) use engine::{Stop, run};
pub(crate) use translate::{Counting, translate};
