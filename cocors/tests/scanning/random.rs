//! Random scanners and texts. Their `Display` is Cocol/R.

use std::fmt;

use cocors::{Severity, Source};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::random::{Ebnf, ebnf, samples};

/// Characters of one, two and four bytes, and a blank.
const ALPHABET: [char; 7] = ['a', 'b', 'c', '1', 'é', '😀', ' '];
const CHARACTERS: &str = r#"ab = 'a'..'b'. notA = ANY - "a ". wide = "cé😀". ragged = "13579acegé".
    letter = @unicode(Letter). symbol = @unicode(So) + @unicode(Nd)."#;
const MODES: [&str; 2] = ["main", "Other"];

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

pub type Pattern = Ebnf<Chars>;

#[derive(Debug, Clone)]
pub enum Tail {
    None,
    Context(Pattern),
    /// The tag with the rest of the opener, and the closers, in which `@` stands for the tag.
    Until(Option<(Pattern, Pattern)>, Vec<&'static str>),
}

#[derive(Debug, Clone, Copy)]
pub enum Switch {
    Push(usize),
    Pop,
}

#[derive(Debug, Clone)]
pub struct Token {
    pub head: Pattern,
    pub tail: Tail,
    pub mode: usize,
    pub switch: Option<Switch>,
    head_is_fragment: bool,
}

#[derive(Debug, Clone)]
pub struct Scanner {
    pub tokens: Vec<Token>,
    pub comment: Option<(&'static str, &'static str)>,
    pub skips_spaces: bool,
}

fn chars() -> impl Strategy<Value = Chars> {
    const SETS: [(&str, &str); 11] = [
        ("'a'", "a"),
        ("'b'", "b"),
        ("'c'", "c"),
        ("'1'", "1"),
        ("'é'", "é"),
        ("ab", "ab"),
        ("notA", "bc1é😀"),
        ("wide", "cé😀"),
        ("ragged", "1acé"),
        ("letter", "abcé"),
        ("symbol", "1😀"),
    ];
    select(&SETS[..]).prop_map(|(written, members)| Chars { written, members })
}

fn part() -> impl Strategy<Value = Pattern> {
    let leaf = || chars().prop_map(Ebnf::Leaf);
    prop_oneof![2 => ebnf(chars()), 2 => leaf(), 1 => leaf().prop_map(|c| Ebnf::Loop(c.into()))]
}

/// A pattern that cannot be empty.
fn required() -> impl Strategy<Value = Pattern> {
    (weighted(0.25, part()), chars(), weighted(0.8, part())).prop_map(
        |(before, required, after)| {
            Ebnf::Sequence(before.into_iter().chain([Ebnf::Leaf(required)]).chain(after).collect())
        },
    )
}

fn token(modes: usize) -> impl Strategy<Value = Token> {
    let closers = |texts: [&'static str; 4]| vec(select(texts.to_vec()), 1..3);
    let tail = prop_oneof![
        6 => Just(Tail::None),
        2 => required().prop_map(Tail::Context),
        1 => closers(["1", "ab", "é", "bba"]).prop_map(|closers| Tail::Until(None, closers)),
        2 => (part(), part(), closers(["@1", "b@", "c@c", "@é@"]))
            .prop_map(|(tag, after, closers)| Tail::Until(Some((tag, after)), closers)),
    ];
    let switch = prop_oneof![2 => (0..modes).prop_map(Switch::Push), 1 => Just(Switch::Pop)];
    (required(), tail, 0..modes, weighted(0.6, switch), any::<bool>()).prop_map(
        |(head, tail, mode, switch, head_is_fragment)| Token {
            head,
            tail,
            mode,
            switch,
            head_is_fragment,
        },
    )
}

/// Scanners that cocors accepts, the same on every run.
pub fn scanners() -> impl Iterator<Item = Scanner> {
    let tokens = prop_oneof![vec(token(1), 1..4), vec(token(2), 2..6)];
    let comment = weighted(0.4, select(vec![("a", "1"), ("c", "é"), ("bb", "c")]));
    let scanner = (tokens, comment, prop::bool::weighted(0.8))
        .prop_map(|(tokens, comment, skips_spaces)| Scanner { tokens, comment, skips_spaces });
    samples(scanner).filter(|scanner| {
        let found = cocors::check(&Source::new("G.atg", scanner.to_string()));
        found.iter().all(|diagnostic| diagnostic.severity() != Severity::Error)
    })
}

/// Runs of one character make the scanner read far and back up.
pub fn texts() -> impl Iterator<Item = String> {
    let run = (select(&ALPHABET[..]), prop_oneof![24 => 1..3_usize, 1 => 70..90_usize]);
    samples(vec(run, 0..30))
        .map(|runs| runs.into_iter().flat_map(|(c, count)| std::iter::repeat_n(c, count)).collect())
}

impl fmt::Display for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "$skipSpaces={} COMPILER G CHARACTERS {CHARACTERS} TOKENS", self.skips_spaces)?;
        for (index, Token { head, tail, mode, switch, head_is_fragment }) in
            self.tokens.iter().enumerate()
        {
            writeln!(f, "@mode {} @fragment f{index} = {head}.", MODES[*mode])?;
            let head = if *head_is_fragment { format!("f{index}") } else { head.to_string() };
            let switch = match switch {
                None => String::new(),
                Some(Switch::Push(mode)) => format!("@push({})", MODES[*mode]),
                Some(Switch::Pop) => "@pop".into(),
            };
            writeln!(f, "t{index} = {head} {tail} {switch}.")?;
        }
        if let Some((open, close)) = self.comment {
            writeln!(f, "COMMENTS FROM {open:?} TO {close:?}")?;
        }
        writeln!(f, "PRODUCTIONS G = {{ ANY }}. END G.")
    }
}

impl fmt::Display for Tail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => Ok(()),
            Self::Context(context) => write!(f, "CONTEXT({context})"),
            Self::Until(tag, closers) => {
                tag.iter().try_for_each(|(tag, after)| write!(f, "@tag({tag}) {after} "))?;
                write!(f, "@until(\"{}\")", closers.join("\" | \"").replace('@', "\" @tag \""))
            }
        }
    }
}
