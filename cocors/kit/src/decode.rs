extern crate alloc;

use alloc::borrow::Cow;
use alloc::string::String;

/// Turns the bytes of a file into text: from UTF-8 or UTF-16.
///
/// In a file without a byte-order mark, a byte that is not UTF-8 is read as Windows-1252.
/// A byte-order mark and a final Ctrl-Z are dropped, and a CR without an LF becomes LF.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ if is_unmarked_utf16(bytes, 1) => from_utf16(bytes, u16::from_le_bytes),
        _ if is_unmarked_utf16(bytes, 0) => from_utf16(bytes, u16::from_be_bytes),
        _ => core::str::from_utf8(bytes).map_or_else(|_| from_windows_1252(bytes), Cow::from),
    };
    let is_lone = |at: usize| text.as_bytes().get(at + 1) != Some(&b'\n');
    if !text.ends_with('\x1A') && !text.match_indices('\r').any(|(at, _)| is_lone(at)) {
        return text;
    }
    let chars = text.trim_end_matches('\x1A').char_indices();
    chars.map(|(at, c)| if c == '\r' && is_lone(at) { '\n' } else { c }).collect()
}

/// Source text is mostly ASCII, so in UTF-16 most units have 0 as their `high` byte.
pub(crate) fn is_unmarked_utf16(bytes: &[u8], high: usize) -> bool {
    let units = bytes.chunks_exact(2).take(256);
    let ascii = units.clone().filter(|unit| unit[high] == 0 && unit[1 - high] != 0);
    ascii.count() * 2 > units.count()
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.chunks(2).map(|pair| match *pair {
        [first, second] => unit([first, second]),
        [0x1A] => 0x1A,
        _ => 0xFFFD,
    });
    char::decode_utf16(units).map(|c| c.unwrap_or('\u{FFFD}')).collect()
}

/// Keeps what is valid UTF-8, so that one stray byte does not spoil the rest.
fn from_windows_1252(bytes: &[u8]) -> Cow<'static, str> {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    let special = |byte: u8| FROM_0X80.chars().nth(usize::from(byte.checked_sub(0x80)?));
    let guess = |&byte: &u8| special(byte).unwrap_or(char::from(byte));
    let parts = bytes.utf8_chunks();
    parts.flat_map(|part| part.valid().chars().chain(part.invalid().iter().map(guess))).collect()
}
