//! Writes Rust: what depends on the grammar is emitted, and the rest is an excerpt of the runtime.

pub mod emit;
mod excerpt;
pub mod output;
