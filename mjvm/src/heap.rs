//! The heap, which the engines share so that they check the same things.

use crate::edition::Dialect;
use crate::{Cause, Edition, Element};

/// Zeroed memory that costs nothing until it is touched.
pub(crate) fn reserve(words: usize) -> Result<Vec<i32>, Cause> {
    bytemuck::try_zeroed_vec(words).map_err(|()| Cause::OutOfMemory)
}

/// Whether the system would now grant blocks of these sizes in bytes, all at once.
pub(crate) fn is_available(sizes: &[usize]) -> bool {
    let blocks = sizes.iter().map(|&bytes| {
        let mut block = Vec::<u8>::new();
        block.try_reserve_exact(bytes).map(|()| block)
    });
    // The optimiser would drop an allocation that nothing uses, and call it a success.
    std::hint::black_box(blocks.collect::<Result<Vec<_>, _>>()).is_ok()
}

/// How far field 0 lies from the word that a pointer indexes.
///
/// A handout pointer is at an array's length; the others are just past it. We shift the others'
/// heap by a word instead, so that arrays are alike everywhere and only field offsets differ.
pub(crate) fn field_shift(dialect: Dialect) -> usize {
    usize::from(!dialect.is(Edition::Handout))
}

/// Hands out the heap's words in order. Nothing is ever freed.
pub(crate) struct Allocator {
    pub free: usize,
    pub field_shift: usize,
}

impl Allocator {
    pub fn new(dialect: Dialect) -> Self {
        let field_shift = field_shift(dialect);
        Allocator { free: 1 + field_shift, field_shift }
    }

    #[inline]
    fn allocate(&mut self, heap: &Heap, words: usize) -> Result<usize, Cause> {
        let start = self.free;
        if start + words > heap.0.len() {
            return Err(Cause::HeapOverflow);
        }
        self.free += words;
        Ok(start)
    }

    #[inline]
    pub fn object(&mut self, heap: &Heap, words: u16) -> Result<i32, Cause> {
        Ok((self.allocate(heap, words.into())? - self.field_shift) as i32)
    }

    #[inline]
    pub fn array(&mut self, heap: &mut Heap, element: Element, length: i32) -> Result<i32, Cause> {
        let count = usize::try_from(length).map_err(|_| Cause::NegativeArraySize(length))?;
        let words = match element {
            Element::Byte => count.div_ceil(4),
            Element::Word => count,
        };
        let start = self.allocate(heap, 1 + words)?;
        heap.0[start] = length;
        Ok(start as i32)
    }
}

/// Untyped words. As on the reference machines, those not yet allocated can be used too.
///
/// Word 0 is never written, so `null` looks like an empty array and the index check covers it.
/// An access yields `None` when it fails, and the cause is then worked out off the hot path.
pub(crate) struct Heap<'words>(pub &'words mut [i32]);

#[inline(always)]
fn unsigned(word: i32) -> usize {
    word as u32 as usize
}

impl Heap<'_> {
    /// `offset` includes the [`field_shift`].
    #[inline(always)]
    pub fn field(&mut self, object: i32, offset: usize) -> Option<&mut i32> {
        if object == 0 {
            return None;
        }
        self.0.get_mut(unsigned(object).checked_add(offset)?)
    }

    /// A field at a negative offset, which some compilers use to reach an array's length.
    pub fn field_before(&mut self, object: i32, distance: usize) -> Option<&mut i32> {
        self.0.get_mut(unsigned(object).checked_sub(distance).filter(|&index| index > 0)?)
    }

    #[inline(always)]
    pub fn length(&mut self, array: i32) -> Option<i32> {
        self.field(array, 0).copied()
    }

    /// The index of the first element's word, if `index` is within the array.
    #[inline(always)]
    fn elements(&self, array: i32, index: i32) -> Option<usize> {
        let length = *self.0.get(unsigned(array))?;
        (unsigned(index) < unsigned(length)).then(|| unsigned(array) + 1)
    }

    #[inline(always)]
    pub fn word(&mut self, array: i32, index: i32) -> Option<&mut i32> {
        let first = self.elements(array, index)?;
        self.0.get_mut(first.checked_add(unsigned(index))?)
    }

    /// Byte 0 of a word is its highest, as programs that mix word and byte access can see.
    #[inline(always)]
    pub fn byte(&mut self, array: i32, index: i32) -> Option<&mut i8> {
        const FLIP: usize = if cfg!(target_endian = "little") { 3 } else { 0 };
        let first = self.elements(array, index)?;
        let bytes: &mut [i8] = bytemuck::must_cast_slice_mut(self.0);
        bytes.get_mut((first * 4).checked_add(unsigned(index) ^ FLIP)?)
    }

    /// Why a field or the length of `object` could not be reached.
    #[cold]
    pub fn reference_fault(object: i32) -> Cause {
        if object == 0 { Cause::NullReference } else { Cause::InvalidReference }
    }

    /// Why an element could not be reached.
    #[cold]
    pub fn element_fault(&mut self, array: i32, index: i32) -> Cause {
        match self.length(array) {
            Some(length) if unsigned(index) >= unsigned(length) => {
                Cause::IndexOutOfBounds { index, length }
            }
            _ => Self::reference_fault(array),
        }
    }
}
