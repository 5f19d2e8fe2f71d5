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

/// After these, a word such as `TOKENS` is a name of the host's.
const BEFORE_A_NAME: &[&str] =
    &["as", "const", "enum", "fn", "mod", "static", "struct", "type", "use", "::", "=", "&"];

/// Where the declarations that start at `first` end: at the first of the `ends` outside brackets.
/// Inside brackets it may be a name of the host's, and so counts only if there is no other.
pub fn code_end(text: &str, first: Token, ends: &[Kind]) -> usize {
    let mut scanner = Scanner::new(&text[first.pos..]);
    let (mut depth, mut fallback, mut last) = (0_isize, None, "");
    loop {
        let token = scanner.scan();
        match token.val {
            "(" | "(." | "[" | "{" => depth += 1,
            ")" | ".)" | "]" | "}" => depth -= 1,
            _ if token.kind == Kind::Eof => return first.pos + fallback.unwrap_or(token.pos),
            _ if !ends.contains(&token.kind) || BEFORE_A_NAME.contains(&last) => {}
            _ if depth == 0 => return first.pos + token.pos,
            _ => fallback = fallback.or(Some(token.pos)),
        }
        last = token.val;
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
    !(text[..next.pos].ends_with(' ') && text[next.span().end..].starts_with(' '))
}

/// Whether `next` is the `<<` of `Vec<<T as Add>::Output>` rather than that of `a << b`.
pub fn opens_qualified_path(text: &str, next: Token) -> bool {
    const LONGEST_TYPE: usize = 400;
    let (rest, mut open) = (&text[next.span().end..], 1);
    let closer = rest.bytes().take(LONGEST_TYPE).position(|byte| {
        open += i32::from(byte == b'<') - i32::from(byte == b'>');
        open == 0
    });
    closer.is_some_and(|at| rest[at + 1..].starts_with("::"))
}
