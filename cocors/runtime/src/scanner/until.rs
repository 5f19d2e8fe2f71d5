//! Finds the closer of a token with `@until`.

use core::ops::Range;

use super::alloc::string::String;
use super::broken::never_closed;
use super::input::{Input, Match};

#[derive(Debug, Clone, Default)]
pub struct Until {
    /// The number of the `@until` whose opener the automaton has just read.
    pub opened: Option<usize>,
    ignore_case: bool,
    /// Kept from token to token, so that a search allocates nothing.
    buffer: String,
}

impl Until {
    pub fn new(ignore_case: bool) -> Self {
        Self { ignore_case, ..Self::default() }
    }

    /// Notes which `@until` an `opener` belongs to, and passes it on.
    #[inline]
    pub fn open(&mut self, number: usize, opener: Match) -> Match {
        self.opened = Some(number);
        opener
    }

    /// Extends `opener` to the first end of one of the `closers`. Each is given as pieces with the
    /// `tag` between them: `["]", "]"]` with `==` is `]==]`.
    ///
    /// The search looks at a window that doubles, since a closer that never comes would otherwise
    /// be sought in the whole input for each token.
    pub fn close<Piece: AsRef<str>>(
        &mut self,
        opener: Match,
        tag: Range<usize>,
        closers: &[impl AsRef<[Piece]>],
        input: &mut Input<'_>,
    ) -> Match {
        let (tag, (kind, start)) = (&input.text[tag], opener);
        let mut length = 256;
        loop {
            let window = &input.text[start..Input::at(input.text, start + length).pos];
            let ends = closers.iter().filter_map(|closer| self.end(closer.as_ref(), tag, window));
            if let Some(end) = ends.min() {
                return (kind, start + end);
            }
            if start + length >= input.text.len() {
                return input.give_up(Some(never_closed(&input.text[input.pos..start])));
            }
            length *= 2;
        }
    }

    /// `str::find` takes linear time, however long the tag is.
    fn end(&mut self, pieces: &[impl AsRef<str>], tag: &str, window: &str) -> Option<usize> {
        self.buffer.clear();
        self.buffer.extend(pieces.iter().flat_map(|piece| [tag, piece.as_ref()]).skip(1));
        let length = self.buffer.len();
        if !self.ignore_case {
            return Some(window.find(&self.buffer)? + length);
        }
        self.buffer.push_str(window);
        self.buffer.make_ascii_lowercase();
        let (closer, window) = self.buffer.split_at(length);
        Some(window.find(closer)? + length)
    }
}
