//! What a generated `scanner.rs` has besides its automaton.

extern crate alloc;

pub mod broken;
pub mod char_table;
pub mod comments;
pub mod gaps;
pub mod input;
pub mod keywords;
pub mod layout;
pub mod modes;
pub mod rescan;
pub mod split;
mod token;
pub mod until;
pub mod words;

pub use self::token::{Scan, Token, TokenFault};

/// Stands in for the generated enum: a token's number.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind(pub usize);

impl Kind {
    #[expect(non_upper_case_globals, reason = "it stands for a variant")]
    pub const Eof: Self = Self(0);
}

/// Stands in for the kind of the invalid token, whose number differs from grammar to grammar.
pub const INVALID: Kind = Kind(usize::MAX);

fn number(kind: Kind) -> usize {
    kind.0
}
