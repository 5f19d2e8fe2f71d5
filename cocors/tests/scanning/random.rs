//! Random token definitions and texts.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::random::{Ebnf, ebnf, grammar};

/// Characters of one, two and four bytes.
pub const ALPHABET: [char; 6] = ['a', 'b', 'c', '1', 'é', '😀'];
pub const CHARACTERS: &str =
    "CHARACTERS ab = 'a'..'b'. notA = ANY - \"a \". wide = \"cé😀\". ragged = \"13579acegé\".";

/// A character set, as the grammar writes it and by its members in [`ALPHABET`].
#[derive(Debug, Clone, Copy)]
pub struct Chars {
    written: &'static str,
    pub members: &'static str,
}

impl fmt::Display for Chars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.written)
    }
}

/// A token that cannot be empty.
pub fn token() -> impl Strategy<Value = Ebnf<Chars>> {
    const SETS: [(&str, &str); 9] = [
        ("'a'", "a"),
        ("'b'", "b"),
        ("'c'", "c"),
        ("'1'", "1"),
        ("'é'", "é"),
        ("ab", "ab"),
        ("notA", "bc1é😀"),
        ("wide", "cé😀"),
        ("ragged", "1acé"),
    ];
    let chars = || select(&SETS[..]).prop_map(|(written, members)| Chars { written, members });
    let part = move || prop_oneof![ebnf(chars()), chars().prop_map(Ebnf::Leaf)];
    let first = prop_oneof![3 => Just(None), 1 => part().prop_map(Some)];
    (first, chars(), part()).prop_map(|(before, required, after)| {
        Ebnf::Sequence(before.into_iter().chain([Ebnf::Leaf(required), after]).collect())
    })
}

/// Runs of one character make the scanner read far and back up.
pub fn text() -> impl Strategy<Value = String> {
    let run = (select(&ALPHABET[..]), prop_oneof![12 => 1..3_usize, 1 => 70..90_usize]);
    vec(run, 0..14).prop_map(|runs| {
        runs.into_iter().flat_map(|(c, count)| std::iter::repeat_n(c, count)).collect()
    })
}

pub fn scanner_grammar(tokens: &[impl fmt::Display]) -> String {
    let tokens: String =
        tokens.iter().enumerate().map(|(index, token)| format!("t{index} = {token}.\n")).collect();
    grammar(&format!("{CHARACTERS}\nTOKENS\n{tokens}"), &["{ t0 }"])
}
