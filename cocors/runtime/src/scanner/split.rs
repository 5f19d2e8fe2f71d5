//! Finds the place between two parts of a match, such as a token and its context.

use super::input::{Input, Match};
use super::{INVALID, Kind};

impl Input<'_> {
    /// The end of the longest head of the current token that leaves a whole tail up to `end`.
    /// `head` and `tail` each give their longest match in the input that they are handed.
    pub fn split(
        &self,
        end: usize,
        head: impl Fn(Self) -> Match,
        tail: impl Fn(Self) -> Match,
    ) -> usize {
        let part = |pos: usize, end: usize| Input::at(&self.text[..end], pos);
        let found = |(kind, end): Match| (kind != INVALID && kind != Kind::Eof).then_some(end);
        let mut limit = end;
        while let Some(split) = found(head(part(self.pos, limit))) {
            if found(tail(part(split, end))) == Some(end) {
                return split;
            }
            limit = split - self.text[..split].chars().next_back().map_or(0, char::len_utf8);
        }
        end
    }
}
