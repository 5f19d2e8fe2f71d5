//! How messages name things. The generator uses these too, so that it agrees with its parsers.

// In generated code this brings `String` and `format!`, which may have to come from `alloc`.
#[allow(unused_imports)]
use super::*;

pub const END_OF_INPUT: &str = "end of input";
pub const UNCLOSED_COMMENT: &str = "this comment is never closed";
pub const DOES_NOT_CHAIN: &str = "these operators do not chain, so add parentheses";

/// The text in backticks, shortened, and with invisible characters escaped.
pub fn quoted(text: &str) -> String {
    const CHARS_SHOWN: usize = 40;
    let mut shown = String::from("`");
    for c in text.chars().take(CHARS_SHOWN) {
        match c {
            '\'' | '"' | '\\' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    let is_cut = text.chars().nth(CHARS_SHOWN).is_some();
    shown + if is_cut { "...`" } else { "`" }
}

/// "a, b or c", where `conjunction` is "or".
pub fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    const ITEMS_SHOWN: usize = 24;
    let shown: Vec<&str> = items.iter().take(ITEMS_SHOWN).map(AsRef::as_ref).collect();
    match shown.split_last() {
        None => "nothing".to_owned(),
        Some((only, [])) => (*only).to_owned(),
        Some(_) if items.len() > ITEMS_SHOWN => {
            format!("{} {conjunction} {} more", shown.join(", "), items.len() - ITEMS_SHOWN)
        }
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// Names a character that looks like an ASCII one, as word processors and PDFs supply them.
pub fn look_alike(c: char) -> Option<String> {
    let (name, advice) = match c {
        '\u{A0}' | '\u{202F}' => ("a no-break space", "type an ordinary space instead"),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => {
            ("a special space", "type an ordinary space instead")
        }
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{FEFF}' => ("an invisible character", "delete it"),
        '\u{2018}' | '\u{2019}' | '\u{2B9}' | '\u{B4}' => {
            ("a typographic quote", "type `'` instead")
        }
        '\u{201C}'..='\u{201E}' | '\u{2BA}' => ("a typographic quote", "type `\"` instead"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "type `-` instead"),
        _ => return None,
    };
    Some(format!("U+{:04X} is {name}; {advice}", u32::from(c)))
}
