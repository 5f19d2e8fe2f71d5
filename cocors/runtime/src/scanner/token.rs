//! What a scanner gives to a parser.

use super::Kind;
use super::alloc::string::String;

/// A token, with its text and its place in the input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Token<'src> {
    /// What the scanner recognised.
    pub kind: Kind,
    /// The text, as it stands in the input.
    pub val: &'src str,
    /// The offset of its first byte.
    pub pos: usize,
}

impl Token<'_> {
    /// The bytes of the input that it covers.
    pub fn span(&self) -> core::ops::Range<usize> {
        self.pos..self.pos + self.val.len()
    }
}

/// What is wrong with an invalid token.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TokenFault {
    /// The message, such as "this string is never closed".
    pub words: String,
    /// The bytes of the input to blame.
    pub span: core::ops::Range<usize>,
    /// The class that the token began like, and so was probably meant to be.
    pub class: Option<Kind>,
}

/// A source of tokens: the generated `Scanner`, or a hand-written one.
pub trait Scan<'src> {
    /// The next token or pragma. After the last, `Kind::Eof` again and again.
    fn scan(&mut self) -> Token<'src>;

    /// Where a comment starts that the input has ended in, or any other invalid token that
    /// reaches to the end of the input and is to be the last error.
    fn unclosed_comment(&self) -> Option<usize> {
        None
    }

    /// What is wrong with the invalid token that `scan` has just given, in the scanner's words.
    fn explanation(&self) -> Option<String> {
        None
    }

    /// What is wrong with an invalid token that `scan` has given, now or earlier.
    /// An `explanation` goes before it.
    fn fault_of(&self, _invalid: Token<'_>) -> Option<TokenFault> {
        None
    }
}
