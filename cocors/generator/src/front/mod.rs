//! Reads a grammar, checks its names and its Rust, and lowers it to what the middle knows.

pub mod host;
pub mod outline;
pub mod read;
pub mod resolve;
pub mod syntax;
