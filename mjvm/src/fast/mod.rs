//! The fast engine. Verified stack code is translated once into register code, which then runs.
//!
//! - [`code`] defines register code, and knows nothing of how it is run.
//! - [`translate`] walks each method. [`operands`] stands in for the expression stack, and
//!   [`select`] picks the register instructions, fusing common pairs.
//! - [`engine`] sets up a run, [`dispatch`] is its loop, and [`virtual_calls`] its method caches.

mod code;
mod dispatch;
mod engine;
mod immediate;
mod operands;
mod select;
mod translate;
mod virtual_calls;

pub(crate) use engine::{Stop, run};
pub(crate) use translate::{Counting, translate};
