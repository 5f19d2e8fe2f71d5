//! Random token definitions and productions. Their `Display` is Cocol/R.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2011), failure_persistence: None, ..Config::default() }
}

/// The same values on every run.
pub fn samples<S: Strategy>(strategy: S) -> impl Iterator<Item = S::Value> {
    let mut runner = TestRunner::new(seeded(0));
    std::iter::repeat_with(move || strategy.new_tree(&mut runner).unwrap().current())
}

#[derive(Debug, Clone)]
pub enum Ebnf<Leaf> {
    Leaf(Leaf),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Option(Box<Self>),
    Loop(Box<Self>),
}

pub fn ebnf<Leaf: fmt::Debug + Clone + 'static>(
    leaf: impl Strategy<Value = Leaf> + 'static,
) -> BoxedStrategy<Ebnf<Leaf>> {
    let nested = leaf.prop_map(Ebnf::Leaf).prop_recursive(4, 24, 3, |inner| {
        prop_oneof![
            3 => vec(inner.clone(), 2..4).prop_map(Ebnf::Sequence),
            2 => vec(inner.clone(), 2..4).prop_map(Ebnf::Choice),
            1 => inner.clone().prop_map(|inner| Ebnf::Option(inner.into())),
            2 => inner.prop_map(|inner| Ebnf::Loop(inner.into())),
        ]
    });
    nested.boxed()
}

impl<Leaf: fmt::Display> fmt::Display for Ebnf<Leaf> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined =
            |parts: &[Self], gap| parts.iter().map(Self::to_string).collect::<Vec<_>>().join(gap);
        match self {
            Self::Leaf(leaf) => leaf.fmt(f),
            Self::Sequence(parts) => f.write_str(&joined(parts, " ")),
            Self::Choice(parts) => write!(f, "( {} )", joined(parts, " | ")),
            Self::Option(inner) => write!(f, "[ {inner} ]"),
            Self::Loop(inner) => write!(f, "{{ {inner} }}"),
        }
    }
}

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

pub const LITERALS: [&str; 6] = ["a", "b", "c", "d", ",", ";"];
pub const PRODUCTIONS: usize = 4;

#[derive(Debug, Clone, Copy)]
pub enum Symbol {
    Literal(&'static str),
    Production(usize),
    Weak(&'static str),
    Keyword(&'static str),
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(text) => write!(f, "{text:?}"),
            Self::Production(index) => write!(f, "P{index}"),
            Self::Weak(text) => write!(f, "WEAK {text:?}"),
            Self::Keyword(word) => f.write_str(word),
        }
    }
}

pub fn productions(keywords: &'static [&'static str]) -> impl Strategy<Value = Vec<Ebnf<Symbol>>> {
    let symbol = prop_oneof![
        7 => select(&LITERALS[..]).prop_map(Symbol::Literal),
        2 => (0..PRODUCTIONS).prop_map(Symbol::Production),
        1 => select(&LITERALS[..]).prop_map(Symbol::Weak),
        2 => select(keywords).prop_map(Symbol::Keyword),
    ];
    vec(ebnf(symbol), PRODUCTIONS)
}

pub fn grammar(scanner: &str, productions: &[impl fmt::Display]) -> String {
    let rules: String = productions
        .iter()
        .enumerate()
        .map(|(index, body)| format!("P{index} = {body} .\n"))
        .collect();
    format!("COMPILER P0\n{scanner}\nPRODUCTIONS\n{rules}END P0.\n")
}

pub fn scanner_grammar(tokens: &[impl fmt::Display]) -> String {
    let tokens: String =
        tokens.iter().enumerate().map(|(index, token)| format!("t{index} = {token}.\n")).collect();
    grammar(&format!("{CHARACTERS}\nTOKENS\n{tokens}"), &["{ t0 }"])
}
