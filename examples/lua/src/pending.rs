//! Collects lists whose length is not known until they end.

use bumpalo::Bump;

/// The items of all unfinished lists of one type, the innermost list last.
/// A finished list moves to the arena, and so is allocated once, at its exact size.
pub struct Pending<T>(Vec<T>);

/// Where a list starts among the pending items.
pub struct Start(usize);

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Self(Vec::with_capacity(32))
    }
}

impl<T: Copy> Pending<T> {
    pub fn start(&self) -> Start {
        Start(self.0.len())
    }

    pub fn push(&mut self, item: T) {
        self.0.push(item);
    }

    pub fn finish<'a>(&mut self, Start(first): Start, arena: &'a Bump) -> &'a [T] {
        let list = match self.0[first..] {
            // Most lists have one item, for which a call of `memcpy` costs more than the copy.
            [only] => std::slice::from_ref(arena.alloc(only)),
            ref items => arena.alloc_slice_copy(items),
        };
        self.0.truncate(first);
        list
    }
}
