//! The frames of `scanner.rs`, among stand-ins for what is generated around them.

/// In place of the generated enum: a token's number.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind(pub usize);

impl Kind {
    #[expect(non_upper_case_globals, reason = "it stands for a variant")]
    pub const Eof: Self = Self(0);
}

include!("token.rs");
