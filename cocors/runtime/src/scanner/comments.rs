//! Skips comments.

use super::words::{EACH_BYTE, equal, find};

#[derive(Clone, Copy)]
pub struct Comment<'a> {
    pub open: &'a [u8],
    pub close: &'a [u8],
    pub nested: bool,
    pub ignore_case: bool,
}

impl Comment<'_> {
    #[inline(always)]
    pub fn opens_at(self, bytes: &[u8], pos: usize) -> bool {
        self.stands_at(bytes, pos, self.open)
    }

    #[inline(always)]
    fn stands_at(self, bytes: &[u8], pos: usize, delimiter: &[u8]) -> bool {
        bytes.get(pos..pos + delimiter.len()).is_some_and(|found| {
            found == delimiter || self.ignore_case && found.eq_ignore_ascii_case(delimiter)
        })
    }

    /// Where the comment ends that opens at `start`; `None` if it is never closed.
    #[inline(always)]
    pub fn end(self, bytes: &[u8], start: usize) -> Option<usize> {
        let starts = |word: u64, delimiter: &[u8]| match delimiter[0] {
            letter if self.ignore_case && letter.is_ascii_alphabetic() => {
                equal(word | (EACH_BYTE * 0x20), letter.to_ascii_lowercase())
            }
            byte => equal(word, byte),
        };
        let (mut pos, mut depth) = (start + self.open.len(), 1_usize);
        loop {
            pos = find(bytes, pos, |word| {
                starts(word, self.close) | if self.nested { starts(word, self.open) } else { 0 }
            });
            if self.stands_at(bytes, pos, self.close) {
                (pos, depth) = (pos + self.close.len(), depth - 1);
                if depth == 0 {
                    return Some(pos);
                }
            } else if self.nested && self.opens_at(bytes, pos) {
                (pos, depth) = (pos + self.open.len(), depth + 1);
            } else if pos < bytes.len() {
                pos += 1;
            } else {
                // The last line needs no line end.
                let ends_with_line = matches!(self.close, b"\n" | b"\r\n" | b"\r");
                return (ends_with_line && !bytes[start..].contains(&b'\n')).then_some(pos);
            }
        }
    }
}
