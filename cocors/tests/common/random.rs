//! Random productions. Their `Display` is Cocol/R.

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

/// The tokens that go with [`ADDITIONS`].
pub const SOFT_WORDS: &str =
    r#"CHARACTERS l = 'a'..'z'. TOKENS @as("a word") word = l {l}. @soft "a" "x"."#;
/// Productions for random ones to use, with operator levels, `@ahead`, `@as` and `@entry`.
pub const ADDITIONS: &str = r#"
    @as("a sum") Sum = "x" | "(" Sum ")" @none "<" Sum @left "+" Sum @prefix "-" Sum @postfix "!".
    @entry Settled = "[" Field { @ahead("," Field) "," Field } [","] "]".
    Field = @ahead(word "=") word "=" Sum | word | Sum."#;

/// Tokens of the random grammars and of [`ADDITIONS`], mostly in an order that is not allowed.
pub fn text() -> impl Strategy<Value = String> {
    let others = ["x", "x", "(", ")", "<", "+", "-", "!", "[", "[ w", "]", "=", "w", "?"];
    let word = prop_oneof![select(&LITERALS[..]), select(others.to_vec())];
    vec(word, 0..14).prop_map(|words| words.join(" "))
}

pub fn grammar(scanner: &str, productions: &[impl fmt::Display]) -> String {
    grammar_with(scanner, productions, "")
}

pub fn grammar_with(scanner: &str, productions: &[impl fmt::Display], more: &str) -> String {
    let rules: String = productions
        .iter()
        .enumerate()
        .map(|(index, body)| format!("P{index} = {body} .\n"))
        .collect();
    format!("COMPILER P0\n{scanner}\nPRODUCTIONS\n{rules}{more}\nEND P0.\n")
}
