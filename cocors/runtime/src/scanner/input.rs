//! The text, and the scanner's place in it.

use super::alloc::string::String;
use super::{INVALID, Kind, Token};

/// A token's kind and where it ends. The automaton's states return this.
pub type Match = (Kind, usize);

pub const NO_MATCH: Match = (INVALID, 0);

#[derive(Debug, Clone, Default)]
pub struct Input<'src> {
    pub text: &'src str,
    /// Where the current token starts, or between tokens, where the last one ended.
    pub pos: usize,
    /// Where the scanner gave up.
    pub unclosed: Option<usize>,
    /// Why it did, unless that was for a comment.
    pub explanation: Option<String>,
}

impl<'src> Input<'src> {
    /// Starts after the byte-order mark, if the text has one.
    pub fn new(text: &'src str) -> Self {
        Self::at(text, text.len() - text.strip_prefix('\u{FEFF}').unwrap_or(text).len())
    }

    /// Starts at the first character from `offset` on, or at the end.
    #[inline]
    pub fn at(text: &'src str, offset: usize) -> Self {
        let pos = (offset..text.len()).find(|&pos| text.is_char_boundary(pos));
        Self { text, pos: pos.unwrap_or(text.len()), unclosed: None, explanation: None }
    }

    /// Slicing cannot panic here, so it costs nothing where the caller drops the text.
    #[inline(always)]
    pub fn take(&mut self, (kind, end): Match) -> Token<'src> {
        let pos = core::mem::replace(&mut self.pos, end);
        Token { kind, val: self.text.get(pos..end).unwrap_or_default(), pos }
    }

    #[inline]
    pub fn char_at(&self, pos: usize) -> char {
        self.text[pos..].chars().next().unwrap_or_default()
    }

    /// No token fits. The invalid one takes what has been read, and at least one character.
    #[cold]
    pub fn no_token(&self, pos: usize) -> Match {
        if pos > self.pos {
            (INVALID, pos)
        } else if pos == self.text.len() {
            (Kind::Eof, pos)
        } else {
            (INVALID, pos + self.char_at(pos).len_utf8())
        }
    }

    /// The automaton is stuck at `pos`, so the `last` token that it passed is the longest.
    #[inline]
    pub fn back_up(&self, last: Match, pos: usize) -> Match {
        if last.0 == INVALID { self.no_token(pos) } else { last }
    }

    /// The rest of the input becomes one invalid token.
    #[cold]
    pub fn give_up(&mut self, explanation: Option<String>) -> Match {
        (self.unclosed, self.explanation) = (Some(self.pos), explanation);
        (INVALID, self.text.len())
    }
}
