//! The escape sequences of JSON strings, in both directions.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;

/// An escape sequence that stands for no character.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BadEscape {
    /// Its bytes in the text given to [`unescape`].
    pub span: Range<usize>,
    cause: &'static str,
}

impl fmt::Display for BadEscape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.cause)
    }
}

impl std::error::Error for BadEscape {}

/// The length of `\uXXXX`.
const UNIT_BYTES: usize = 6;

/// Replaces the escapes in the text between a string's quotes. It borrows if there are none.
///
/// ```
/// assert_eq!(json_example::unescape(r"a\t\ud83e\udd80").unwrap(), "a\t🦀");
/// assert_eq!(json_example::unescape(r"a\ud83e").unwrap_err().span, 1..7);
/// ```
///
/// # Errors
///
/// An unknown escape, or half a surrogate pair, which a Rust string cannot hold.
pub fn unescape(text: &str) -> Result<Cow<'_, str>, BadEscape> {
    let (mut unescaped, mut done) = (String::new(), 0);
    while let Some(plain) = text[done..].find('\\') {
        unescaped.reserve(text.len() - done);
        unescaped.push_str(&text[done..done + plain]);
        let (c, end) = escape_at(text, done + plain)?;
        unescaped.push(c);
        done = end;
    }
    Ok(if done == 0 { Cow::Borrowed(text) } else { Cow::Owned(unescaped + &text[done..]) })
}

/// The character that the escape at `start` stands for, and where the escape ends.
fn escape_at(text: &str, start: usize) -> Result<(char, usize), BadEscape> {
    let bad = |bytes: usize, cause| BadEscape { span: start..start + bytes, cause };
    let c = match text.as_bytes().get(start + 1) {
        Some(&byte @ (b'"' | b'\\' | b'/')) => char::from(byte),
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b't') => '\t',
        _ => {
            let units = (start..).step_by(UNIT_BYTES).map_while(|at| unit_at(text, at));
            return match char::decode_utf16(units).next() {
                Some(Ok(c)) => Ok((c, start + c.len_utf16() * UNIT_BYTES)),
                Some(Err(_)) => Err(bad(UNIT_BYTES, "this is only half of a surrogate pair")),
                None => Err(bad(1, "unknown escape sequence")),
            };
        }
    };
    Ok((c, start + 2))
}

/// The UTF-16 unit written as `\uXXXX` at `start`.
fn unit_at(text: &str, start: usize) -> Option<u16> {
    let digits = text.as_bytes().get(start..start + UNIT_BYTES)?.strip_prefix(b"\\u")?;
    digits.iter().try_fold(0, |unit, &byte| Some(unit << 4 | char::from(byte).to_digit(16)? as u16))
}

pub(crate) fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    let mut done = 0;
    for (at, special) in text.match_indices(|c| matches!(c, '"' | '\\' | '\0'..' ')) {
        f.write_str(&text[done..at])?;
        match special {
            "\"" | "\\" => write!(f, "\\{special}")?,
            "\n" => f.write_str("\\n")?,
            "\r" => f.write_str("\\r")?,
            "\t" => f.write_str("\\t")?,
            _ => write!(f, "\\u{:04x}", special.as_bytes()[0])?,
        }
        done = at + 1;
    }
    write!(f, "{}\"", &text[done..])
}
