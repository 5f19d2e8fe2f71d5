//! Runs of similar bytes are skipped eight at a time. A test of such a word sets the highest bit
//! of each byte that passes it.

pub const EACH_BYTE: u64 = u64::MAX / 0xFF;
const HIGH_BITS: u64 = EACH_BYTE * 0x80;

/// Tests for the ASCII bytes from `first` to `last`.
#[inline(always)]
pub fn within(word: u64, first: u8, last: u8) -> u64 {
    let low = word & !HIGH_BITS;
    let from_first = low + EACH_BYTE * u64::from(0x80 - first);
    let past_last = low + EACH_BYTE * u64::from(0x7F - last);
    from_first & !past_last & !word
}

/// Tests for one byte. Only the first hit is exact, since it borrows from the bytes after it.
#[inline(always)]
pub fn equal(word: u64, byte: u8) -> u64 {
    let zero_if_equal = word ^ (EACH_BYTE * u64::from(byte));
    zero_if_equal.wrapping_sub(EACH_BYTE) & !zero_if_equal
}

/// Tests for the bytes below an ASCII `limit`. Again only the first hit is exact.
#[inline(always)]
pub fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(EACH_BYTE * u64::from(limit)) & !word
}

/// The position of the first byte from `pos` on that passes `test`, or the end.
#[inline(always)]
pub fn find(bytes: &[u8], mut pos: usize, test: impl Fn(u64) -> u64) -> usize {
    let offset = |word| (test(word) & HIGH_BITS).trailing_zeros() as usize / 8;
    let mut rest = &bytes[pos..];
    while let Some((&word, after)) = rest.split_first_chunk() {
        let word = u64::from_le_bytes(word);
        if test(word) & HIGH_BITS != 0 {
            return pos + offset(word);
        }
        (pos, rest) = (pos + 8, after);
    }
    pos + rest.len().min(offset(last_word(rest)))
}

#[cold]
fn last_word(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// A set of bytes as one bit of a table, for sets that are too ragged for word tests.
#[derive(Clone, Copy)]
pub struct ByteClass(pub &'static [u8; 256], pub u8);

impl ByteClass {
    #[inline(always)]
    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte)] & self.1 != 0
    }

    /// The position of the first byte from `pos` on that is not in the class, or the end.
    #[inline(always)]
    pub fn skip(self, bytes: &[u8], mut pos: usize) -> usize {
        while let Some(chunk) = bytes.get(pos..pos + 8) {
            if let Some(offset) = chunk.iter().position(|&byte| !self.contains(byte)) {
                return pos + offset;
            }
            pos += 8;
        }
        pos + bytes[pos..].iter().take_while(|&&byte| self.contains(byte)).count()
    }
}
