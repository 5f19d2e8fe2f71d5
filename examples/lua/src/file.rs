//! Turns a file into text as Lua's `loadfile` sees it.
//!
//! The generated `decode` does not fit: Lua's strings are bytes in no particular encoding, which
//! must survive, and Lua reads neither UTF-16 nor a final Ctrl-Z.

use std::borrow::Cow;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// How the bytes of a file became characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// The file is valid UTF-8.
    Utf8,
    /// It is not, so each byte is the character with its number.
    Latin1,
}

impl Encoding {
    /// Gives back the bytes that `text` was decoded from.
    pub fn encode(self, text: String) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into_bytes(),
            Self::Latin1 => text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect(),
        }
    }
}

/// Drops a byte-order mark, empties a first line that starts with `#`, and ends all lines with LF.
pub fn decode(bytes: &[u8]) -> (Cow<'_, str>, Encoding) {
    let mut bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    if bytes.starts_with(b"#") {
        bytes = &bytes[bytes.iter().take_while(|&&byte| byte != b'\n').count()..];
    }
    let (text, encoding) = match str::from_utf8(bytes) {
        // The scanner would skip a second mark, which Lua refuses.
        Ok(text) if !bytes.starts_with(BYTE_ORDER_MARK) => (Cow::from(text), Encoding::Utf8),
        _ => (bytes.iter().copied().map(char::from).collect(), Encoding::Latin1),
    };
    (if text.contains('\r') { with_line_feeds(&text).into() } else { text }, encoding)
}

/// Lua takes each of LF, CR, CR LF and LF CR for one LF, in strings too.
fn with_line_feeds(text: &str) -> String {
    let (mut chars, mut result) = (text.chars().peekable(), String::with_capacity(text.len()));
    while let Some(c) = chars.next() {
        chars.next_if(|&next| matches!((c, next), ('\r', '\n') | ('\n', '\r')));
        result.push(if c == '\r' { '\n' } else { c });
    }
    result
}
