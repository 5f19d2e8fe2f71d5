//! Writes Rust: what depends on the grammar is emitted, and the rest is copied from frames.

pub mod emit;
pub mod frames;
pub mod output;
