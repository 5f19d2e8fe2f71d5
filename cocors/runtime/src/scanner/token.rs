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
}
