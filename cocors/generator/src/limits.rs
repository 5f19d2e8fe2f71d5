//! What keeps any grammar, however odd, within seconds and bounded memory.
//! docs/limits.md lists these for users.

/// Bytes in a grammar.
pub const GRAMMAR_BYTES: usize = 16 << 20;
/// Brackets inside one another, in the grammar or in a piece of its Rust.
pub const NESTING: usize = 200;
/// Rust tokens in one statement. syn may recurse once for each of them.
pub const STATEMENT_TOKENS: usize = 10_000;
/// Kinds of token.
pub const TOKENS: usize = 20_000;
/// Symbols, brackets and actions in one production.
pub const PRODUCTION_SYMBOLS: usize = 50_000;
/// Symbols in all productions, times kinds of token: the bits that the token sets can need.
pub const SET_BITS: usize = 4_000_000_000;
/// Characters and character sets in all token definitions.
pub const TOKEN_PARTS: usize = 1_000_000;
/// Texts that the closer of one `@until` can be.
pub const CLOSERS: usize = 32;
/// States of the scanner's automaton, before it is minimised.
pub const STATES: usize = 10_000;
/// Steps of the subset construction.
pub const AUTOMATON_STEPS: usize = 40_000_000;
