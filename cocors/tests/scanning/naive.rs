//! The automaton against a matcher that follows the definitions.

use std::collections::BTreeSet;

use cocors::{Severity, Source};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::Scratch;
use crate::common::random::{Ebnf, seeded};
use crate::random::{self, Chars};

type Positions = BTreeSet<usize>;

/// Where a match can end if it starts at one of `starts`. Every position read is added to `read`.
fn ends(expr: &Ebnf<Chars>, text: &[char], starts: Positions, read: &mut Positions) -> Positions {
    match expr {
        Ebnf::Leaf(set) => {
            let fits = |&at: &usize| text.get(at).is_some_and(|&c| set.members.contains(c));
            let ends: Positions = starts.into_iter().filter(fits).map(|at| at + 1).collect();
            read.extend(&ends);
            ends
        }
        Ebnf::Sequence(parts) => {
            parts.iter().fold(starts, |starts, part| ends(part, text, starts, read))
        }
        Ebnf::Choice(parts) => {
            parts.iter().flat_map(|part| ends(part, text, starts.clone(), read)).collect()
        }
        Ebnf::Option(inner) => &ends(inner, text, starts.clone(), read) | &starts,
        Ebnf::Loop(inner) => {
            let (mut all, mut new) = (starts.clone(), starts);
            while !new.is_empty() {
                new = &ends(inner, text, new, read) - &all;
                all.extend(&new);
            }
            all
        }
    }
}

/// The lines of `cocors tokens`, without their places.
fn naive_tokens(tokens: &[Ebnf<Chars>], text: &str) -> Vec<String> {
    let (text, mut start, mut lines): (Vec<_>, _, _) = (text.chars().collect(), 0, Vec::new());
    while start < text.len() {
        let mut read = Positions::from([start + 1]);
        let longest = tokens.iter().enumerate().filter_map(|(index, token)| {
            Some((ends(token, &text, [start].into(), &mut read).pop_last()?, format!("t{index}")))
        });
        let (end, name) = longest.max().unwrap_or_else(|| (read.pop_last().unwrap(), "???".into()));
        lines.push(format!("{name} {:?}", String::from_iter(&text[start..end])));
        start = end;
    }
    lines
}

fn is_valid(grammar: &str) -> bool {
    cocors::check(&Source::new("G.atg", grammar))
        .iter()
        .all(|found| found.severity() != Severity::Error)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_automaton_finds_the_longest_match(tokens in vec(random::token(), 1..4), text in random::text()) {
        let grammar = random::scanner_grammar(&tokens);
        prop_assume!(is_valid(&grammar));
        let out = Scratch::with_grammar(&grammar).cocors_reading(&["tokens", "G.atg", "-"], &text).out;
        let found: Vec<_> = out.lines().map(|line| line.split_once(' ').unwrap().1.trim()).collect();
        prop_assert_eq!(found, naive_tokens(&tokens, &text));
    }
}
