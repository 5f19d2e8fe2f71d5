//! Tells a misspelt keyword from a name.

use super::*;

/// The keywords that `token` could be a slip for, unless it is one itself.
pub fn keywords_like<'a>(
    tables: &'a Tables<'_>,
    token: Token<'a>,
) -> impl Iterator<Item = Kind> + 'a {
    let is_word = |text: &str| text.starts_with(char::is_alphabetic);
    let is_name =
        token.kind < tables.invalid && !tables.is_literal(token.kind) && is_word(token.val);
    let kinds = if is_name { &tables.kinds[..number(tables.invalid)] } else { &[] };
    kinds.iter().copied().filter(move |&kind| {
        let keyword = tables.sample_of(kind);
        tables.is_literal(kind)
            && is_word(keyword)
            && is_slip(token.val.as_bytes(), keyword.as_bytes())
    })
}

/// Whether the two differ only in case, or by one slip of the fingers: two letters swapped, or one
/// too many, too few or wrong. A short keyword is too like many names for the last three.
fn is_slip(name: &[u8], keyword: &[u8]) -> bool {
    if name.len().abs_diff(keyword.len()) > 1 {
        return false;
    }
    let same = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
    let head = name.iter().zip(keyword).take_while(same).count();
    let (name_rest, keyword_rest) = (&name[head..], &keyword[head..]);
    let tail = name_rest.iter().rev().zip(keyword_rest.iter().rev()).take_while(same).count();
    match (&name_rest[..name_rest.len() - tail], &keyword_rest[..keyword_rest.len() - tail]) {
        ([], []) => true,
        ([a, b], [c, d]) => same(&(a, d)) && same(&(b, c)),
        ([] | [_], [] | [_]) => name.len().max(keyword.len()) >= 4,
        _ => false,
    }
}
