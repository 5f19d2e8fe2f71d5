// How messages name tokens. Generated parsers carry a copy, so that they agree with cocors.

extern crate alloc;

use alloc::{borrow::ToOwned, format, string::String, vec::Vec};

pub const END_OF_INPUT: &str = "end of input";
pub const UNCLOSED_COMMENT: &str = "this comment is never closed";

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

/// The token at which a syntax error was noticed.
pub enum Found<'a> {
    /// The end of the input or a literal, by its description.
    Fixed(&'a str),
    Class {
        name: &'a str,
        text: &'a str,
    },
    Invalid(&'a str),
}

pub fn syntax_message(expected: &[impl AsRef<str>], found: &Found<'_>) -> String {
    let found = match *found {
        Found::Fixed(description) => description.to_owned(),
        Found::Class { name, text } => format!("{name} {}", quoted(text)),
        Found::Invalid(text) => match text.chars().find_map(look_alike) {
            Some(advice) => format!("{}: {advice}", quoted(text)),
            None => format!("{}, which is not a valid token", quoted(text)),
        },
    };
    if expected.is_empty() {
        return format!("found {found}, which cannot stand here");
    }
    format!("expected {}, found {found}", listed(expected, "or"))
}
