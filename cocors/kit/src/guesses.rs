//! Finds the characters that [`decode`](crate::decode()) had to guess.

use crate::decode::is_unmarked_utf16;

/// Their byte offsets in `text`, which is what `bytes` were decoded to, in rising order.
pub fn find(bytes: &[u8], text: &str) -> Vec<usize> {
    let is_utf16 = matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
        || is_unmarked_utf16(bytes, 0)
        || is_unmarked_utf16(bytes, 1);
    if is_utf16 || std::str::from_utf8(bytes).is_ok() {
        return Vec::new();
    }
    let after_mark = bytes.strip_prefix("\u{FEFF}".as_bytes());
    let mut guesses = Vec::new();
    let mut at = 0;
    for part in after_mark.unwrap_or(bytes).utf8_chunks() {
        at += part.valid().len();
        // Each stray byte became a character, but after a mark a broken sequence became one U+FFFD.
        let strays = part.invalid().len();
        let count = if after_mark.is_some() { strays.min(1) } else { strays };
        for c in text.get(at..).unwrap_or_default().chars().take(count) {
            guesses.push(at);
            at += c.len_utf8();
        }
    }
    guesses
}
