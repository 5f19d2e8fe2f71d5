//! Tells keywords from names without a branch, which the processor could not foresee.
//!
//! A text's first eight bytes are read as a number. Times a factor that the generator has found,
//! its highest bits are a different slot for each keyword.

use super::{INVALID, Kind};

#[derive(Clone, Copy)]
struct Slot {
    start: u64,
    length: usize,
    kind: Kind,
}

pub struct Keywords<const SLOTS: usize> {
    factor: u64,
    slots: [Slot; SLOTS],
}

pub const fn start_of(text: &[u8]) -> u64 {
    let (mut start, mut index) = ([0; 8], 0);
    while index < text.len() && index < start.len() {
        start[index] = text[index];
        index += 1;
    }
    u64::from_le_bytes(start)
}

/// The number of `slots` is a power of two.
#[inline(always)]
pub const fn slot_of(start: u64, length: usize, factor: u64, slots: usize) -> usize {
    (start.wrapping_add(length as u64).wrapping_mul(factor) >> (64 - slots.ilog2())) as usize
}

impl<const SLOTS: usize> Keywords<SLOTS> {
    pub const fn new(factor: u64, mut keywords: &[(&[u8], Kind)]) -> Self {
        let mut slots = [Slot { start: 0, length: 0, kind: INVALID }; SLOTS];
        while let [(text, kind), rest @ ..] = keywords {
            let (start, length) = (start_of(text), text.len());
            let kind = if length > 8 { INVALID } else { *kind };
            slots[slot_of(start, length, factor, SLOTS)] = Slot { start, length, kind };
            keywords = rest;
        }
        Self { factor, slots }
    }

    /// The kind of the token that is the first `length` bytes of `rest`. `None` if only its whole
    /// text can tell: near the end of the input, and where it starts like a long keyword.
    #[inline(always)]
    pub fn kind(&self, rest: &[u8], length: usize, class: Kind) -> Option<Kind> {
        let start =
            u64::from_le_bytes(*rest.first_chunk()?) & u64::MAX >> (64 - 8 * length.clamp(1, 8));
        let slot = self.slots[slot_of(start, length, self.factor, SLOTS)];
        let kind = core::hint::select_unpredictable(
            (slot.start == start) & (slot.length == length),
            slot.kind,
            class,
        );
        (kind != INVALID).then_some(kind)
    }
}
