//! JSON with each peer. Those that build values share the example's type and its `unescape`.

pub mod logos;
pub mod nom;
pub mod peg;
pub mod pest;
pub mod serde;

lalrpop_util::lalrpop_mod!(#[allow(clippy::all)] pub lalrpop, "/peers/json.rs");
