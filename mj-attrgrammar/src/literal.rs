//! The values of numbers and character constants.

use crate::diagnostic::{Diagnostic, quoted};
use crate::scanner::Token;

pub fn number(token: Token<'_>) -> Result<i32, Diagnostic> {
    token.val.parse().map_err(|_| {
        let message = format!("the number {} is too large for an `int`", quoted(token.val));
        Diagnostic::error(token, message).help(format!("the largest is {}", i32::MAX))
    })
}

/// The scanner takes anything that resembles a character constant, so that each kind of slip
/// gets its own message here and the parser stays in step.
pub fn character(token: Token<'_>) -> Result<u8, Diagnostic> {
    let error = |message: String| Diagnostic::error(token, message);
    let Some(rest) = token.val.strip_prefix('\'') else {
        return Err(typographic_quote(token, token.val.chars().next()));
    };
    let Some(inner) = rest.strip_suffix('\'') else {
        return Err(error("this character constant has no closing `'`".into()));
    };
    match *inner.chars().take(3).collect::<Vec<_>>() {
        [] => Err(error("empty character constant".into()).help("a blank is written `' '`")),
        [c] if c.is_ascii() => Ok(c as u8),
        [c] => {
            let shown = quoted(inner);
            Err(error(format!("{shown} (U+{:04X}) is not an ASCII character", c as u32))
                .help("a `char` holds one ASCII character; `chr(n)` makes any other byte"))
        }
        ['\\', 'n'] => Ok(b'\n'),
        ['\\', 'r'] => Ok(b'\r'),
        ['\\', 't'] => Ok(b'\t'),
        ['\\', c @ ('\\' | '\'')] => Ok(c as u8),
        ['\\', _] => Err(error(format!("unknown escape {}", quoted(inner)))
            .help(r"the escapes are \n \r \t \\ \'; `chr(n)` makes any other character")),
        _ => Err(error("a character constant holds exactly one character".into())
            .help("MicroJava has no strings: print the characters one by one")),
    }
}

fn typographic_quote(token: Token<'_>, quote: Option<char>) -> Diagnostic {
    let quote = quote.unwrap_or_default();
    let message = format!("typographic quote `{quote}` (U+{:04X}); type `'` instead", quote as u32);
    Diagnostic::error(token, message).help("text pasted from a PDF or a slide often has these")
}
