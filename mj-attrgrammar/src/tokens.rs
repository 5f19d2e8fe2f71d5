//! The scanner on its own.

use std::fmt;
use std::ops::Range;

use crate::MAX_ERRORS;
use crate::diagnostic::{Diagnostic, Rejected};
use crate::scanner::{Kind, Scanner, Token};
use crate::span::Span;
use crate::{edition, literal};

/// The tokens of any text, program or not. It displays as a listing with one token on each line.
///
/// ```
/// let tokens = mj_attrgrammar::Tokens::new("x = 'ab'");
/// assert_eq!(tokens.to_string(), "1:1\tident\tx\n1:3\tsymbol\t=\n1:5\tinvalid\t'ab'\n");
/// assert!(tokens.check().is_err());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'src> {
    source: &'src str,
}

impl<'src> Tokens<'src> {
    /// The tokens of `source`.
    pub fn new(source: &'src str) -> Self {
        Tokens { source }
    }

    /// Where the character constants and strings are, valid or not.
    pub fn quotations(&self) -> impl Iterator<Item = Range<usize>> {
        let is_quoted = |token: &Token<'_>| matches!(token.kind, Kind::CharConst | Kind::String);
        scan(self.source).filter(is_quoted).map(|token| token.span())
    }

    /// Finds the lexical errors.
    pub fn check(&self) -> Result<(), Rejected> {
        let errors: Vec<_> = scan(self.source).filter_map(fault).take(MAX_ERRORS + 1).collect();
        if errors.is_empty() { Ok(()) } else { Err(Rejected::new(errors)) }
    }
}

impl fmt::Display for Tokens<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut line, mut column, mut counted) = (1, 1, 0);
        for token in scan(self.source) {
            for c in self.source[counted..token.pos].chars() {
                (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            counted = token.pos;
            let class = match token.kind {
                _ if fault(token).is_some() => "invalid",
                Kind::Number => "number",
                Kind::CharConst => "charConst",
                _ if is_name(token) && !edition::is_ever_reserved(token.val) => "ident",
                _ if token.val.starts_with(char::is_alphabetic) => "keyword",
                _ => "symbol",
            };
            let first_line = token.val.lines().next().unwrap_or_default();
            let text = first_line.replace(char::is_control, "\u{fffd}");
            writeln!(f, "{line}:{column}\t{class}\t{text}")?;
        }
        Ok(())
    }
}

/// Every token but the final `Eof`.
pub fn scan(source: &str) -> impl Iterator<Item = Token<'_>> {
    let mut scanner = Scanner::new(source);
    std::iter::repeat_with(move || scanner.scan()).take_while(|token| token.kind != Kind::Eof)
}

/// Whether the token is an identifier, or a keyword that can be one.
pub fn is_name(token: Token<'_>) -> bool {
    use Kind::{Class, Else, Final, If, Invalid, New, Print, Read, Return, Void, While};
    token.val.starts_with(char::is_alphabetic)
        && !matches!(
            token.kind,
            Class | Else | Final | If | Invalid | New | Print | Read | Return | Void | While
        )
}

/// What is wrong with a token wherever it stands, if anything is.
pub fn fault(token: Token<'_>) -> Option<Diagnostic> {
    match token.kind {
        Kind::Number => literal::number(token).err(),
        Kind::CharConst => literal::character(token).err(),
        Kind::String => {
            Some(Diagnostic::error(token, "MicroJava has no strings").help(
                "a character is written `'a'`, and a text is printed one character at a time",
            ))
        }
        Kind::Invalid => Some(stray(token)),
        _ => None,
    }
}

/// The keyword that an undeclared name was probably meant to be, as in `pirnt(x);`.
pub fn keyword_like(name: &str) -> Option<&'static str> {
    let literals =
        Kind::ALL.iter().filter_map(|kind| kind.name().strip_prefix('"')?.strip_suffix('"'));
    let keywords = literals.filter(|literal| literal.starts_with(char::is_alphabetic));
    cocors_kit::closest(name, keywords).filter(|&keyword| keyword != name && name.len() > 3)
}

fn stray(token: Token<'_>) -> Diagnostic {
    if token.val.starts_with("/*") {
        return Diagnostic::error(token.pos..token.pos + 2, "this comment is never closed")
            .help("comments nest, so each `/*` needs its own `*/`");
    }
    let c = token.val.chars().next().unwrap_or_default();
    let shown = match c {
        '!'..='~' => format!("`{c}`"),
        _ if c.escape_debug().len() > 1 || c.is_whitespace() => format!("U+{:04X}", c as u32),
        _ => format!("`{c}` (U+{:04X})", c as u32),
    };
    if let Some((name, instead)) = look_alike(c) {
        return Diagnostic::error(token, format!("{name} {shown}; {instead}"))
            .help("text pasted from a PDF or a slide often has these");
    }
    let help = match c {
        '&' | '|' => Some("conditions are joined with `&&` and `||`"),
        '!' => Some("MicroJava has no `!`: write the opposite comparison"),
        '"' => Some("MicroJava has no strings; a character is written `'a'`"),
        '#' => Some("a comment starts with `//`"),
        _ if c == '_' || c.is_alphabetic() => {
            Some("a name is an ASCII letter followed by ASCII letters, digits and `_`")
        }
        _ => None,
    };
    let error = Diagnostic::error(token, format!("unexpected character {shown}"));
    Diagnostic { help: help.map(Into::into), ..error }
}

/// For a character that passes for an ASCII one, its name and what to do.
fn look_alike(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '\u{2018}' | '\u{2019}' | '\u{2b9}' | '\u{2bc}' | '\u{2032}' | '\u{b4}' => {
            ("typographic quote", "type `'` instead")
        }
        '\u{201a}'..='\u{201f}' | '\u{2ba}' => ("typographic quote", "type `'` around a character"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("typographic dash", "type `-` instead"),
        '\u{d7}' | '\u{2217}' => ("typographic sign", "type `*` instead"),
        '\u{2260}' => ("typographic sign", "type `!=` instead"),
        '\u{2264}' => ("typographic sign", "type `<=` instead"),
        '\u{2265}' => ("typographic sign", "type `>=` instead"),
        '\u{fb01}' => ("ligature", "type `fi` instead"),
        '\u{a0}' | '\u{202f}' => ("no-break space", "type an ordinary space instead"),
        '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{ad}' => ("invisible character", "delete it"),
        _ if c.is_whitespace() => ("unusual space", "type an ordinary space instead"),
        _ => return None,
    })
}

/// The first `/*` that opens a comment. The scanner skips comments, so it lies between two tokens.
pub fn first_block_comment(source: &str) -> Option<Span> {
    let mut gap_start = 0;
    let end = std::iter::once(source.len()..source.len());
    for token in scan(source).map(|token| token.span()).chain(end) {
        let mut line_start = gap_start;
        for line in source[gap_start..token.start].split_inclusive('\n') {
            // A gap has only blanks and comments, so a line's first `/` opens one.
            if let Some(slash) = line.find('/').filter(|&slash| line[slash..].starts_with("/*")) {
                return Some((line_start + slash..line_start + slash + 2).into());
            }
            line_start += line.len();
        }
        gap_start = token.end;
    }
    None
}
