//! Checks the escapes of a string in quotes.

use std::ops::Range;

use crate::fault::Fault;

/// The first faulty escape of a literal, and its bytes.
pub fn bad_escape(literal: &str) -> Option<(Range<usize>, Fault)> {
    let mut end = 0;
    loop {
        let start = end + literal[end..].find('\\')?;
        let (length, fault) = escape(&literal[start + 1..])?;
        end = start + 1 + length;
        if let Some(fault) = fault {
            return Some((start..end, fault));
        }
    }
}

/// The length of the escape that `text` starts with, after the backslash, and its fault.
fn escape(text: &str) -> Option<(usize, Option<Fault>)> {
    let digits = |from: usize, radix: u32, most: usize| {
        let count = text[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        &text[from..from + count]
    };
    Some(match text.chars().next()? {
        'a' | 'b' | 'f' | 'n' | 'r' | 't' | 'v' | 'z' | '\\' | '"' | '\'' | '\n' | '\r' => {
            (1, None)
        }
        'x' => {
            let count = digits(1, 16, 2).len();
            (1 + count, (count < 2).then_some(Fault::ShortHexEscape))
        }
        '0'..='9' => {
            let byte = digits(0, 10, 3);
            (byte.len(), byte.parse::<u8>().is_err().then_some(Fault::LargeByte))
        }
        'u' if text.starts_with("u{") => {
            let code = digits(2, 16, usize::MAX);
            let end = 2 + code.len();
            if code.is_empty() || !text[end..].starts_with('}') {
                return Some((end, Some(Fault::MalformedUnicodeEscape)));
            }
            (end + 1, i32::from_str_radix(code, 16).is_err().then_some(Fault::LargeCodePoint))
        }
        'u' => (1, Some(Fault::MalformedUnicodeEscape)),
        other => (other.len_utf8(), Some(Fault::UnknownEscape)),
    })
}
