//! The grammar, and all that is worked out from it.

pub mod analyse;
pub mod automaton;
pub mod charset;
pub mod code;
pub mod grammar;
pub mod graph;
pub mod plan;
pub mod productions;
pub mod token_set;
pub mod tokens;
pub mod tree;
