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
        tables.is_literal(kind) && is_word(keyword) && is_slip(token.val, keyword)
    })
}

/// Whether the two differ only in case, or by one slip of the fingers: two letters swapped, or one
/// too many, too few or wrong. A short keyword is too like many names for the last three.
fn is_slip(name: &str, keyword: &str) -> bool {
    let same = |a: char, b: char| match a.is_ascii() {
        true => a.eq_ignore_ascii_case(&b),
        false => a.to_lowercase().eq(b.to_lowercase()),
    };
    let (mut name, mut keyword, mut common) = (name.chars(), keyword.chars(), 0);
    while name.clone().next().zip(keyword.clone().next()).is_some_and(|(a, b)| same(a, b)) {
        (_, _, common) = (name.next(), keyword.next(), common + 1);
    }
    while name.clone().last().zip(keyword.clone().last()).is_some_and(|(a, b)| same(a, b)) {
        (_, _, common) = (name.next_back(), keyword.next_back(), common + 1);
    }
    // What is left of `retrun` and `return` is `ru` and `ur`.
    let rest = |mut chars: core::str::Chars<'_>| [chars.next(), chars.next(), chars.next()];
    match (rest(name), rest(keyword)) {
        ([None, ..], [None, ..]) => true,
        ([Some(a), Some(b), None], [Some(c), Some(d), None]) => same(a, d) && same(b, c),
        ([_, None, _], [_, None, _]) => common >= 3,
        _ => false,
    }
}
