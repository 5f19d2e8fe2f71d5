//! The resolvers' questions about host code, which one token of lookahead cannot answer.

use crate::scanner::{Kind, Scanner, Token};

/// The keywords that can follow the parser's fields and methods.
pub const SECTIONS: &[Kind] = &[
    Kind::Ignorecase,
    Kind::Characters,
    Kind::Tokens,
    Kind::Pragmas,
    Kind::Comments,
    Kind::Ignore,
    Kind::Productions,
];

/// Where the declarations that start at `first` end: at the first of the `ends` outside brackets.
/// Inside brackets it may be a name of the host's, and so counts only if there is no other.
pub fn code_end(text: &str, first: Token, ends: &[Kind]) -> usize {
    let mut scanner = Scanner::new(&text[first.pos..]);
    let (mut depth, mut fallback) = (0_isize, None);
    loop {
        let token = scanner.scan();
        match token.val {
            "(" | "(." | "[" | "{" => depth += 1,
            ")" | ".)" | "]" | "}" => depth -= 1,
            _ if token.kind == Kind::Eof => return first.pos + fallback.unwrap_or(token.pos),
            _ if ends.contains(&token.kind) && depth == 0 => return first.pos + token.pos,
            _ if ends.contains(&token.kind) => fallback = fallback.or(Some(token.pos)),
            _ => {}
        }
    }
}

/// Inside open parentheses, the dot of a `.)` may belong to the code, as in `Some(..)` and `f(1.)`.
pub fn ends_action(last: Token, next: Token, open_parentheses: usize) -> bool {
    let dot_is_code = open_parentheses > 0
        && last.span().end == next.pos
        && last.val.ends_with(|c: char| c == '.' || c.is_ascii_digit());
    next.kind == Kind::Eof || next.val == ".)" && !dot_is_code
}

/// Whether `next` is the `<` of `Vec<T>` rather than that of `a < b`.
pub fn opens_generics(text: &str, next: Token) -> bool {
    next.val == "<"
        && !(text[..next.pos].ends_with(' ') && text[next.span().end..].starts_with(' '))
}
