//! Finds a text for each token, to show in examples and to insert in repairs.
//!
//! Texts are tried from the shortest and plainest on. Of those that lead to one state, only the
//! first goes on, apart from any that could still become a keyword. So where `"a"` is a keyword,
//! the sample of a name is `b`.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::{Accept, Automaton, Dfa, End, StateId};
use crate::middle::charset::{Plainness, fold};
use crate::middle::grammar::{Case, Definition, Grammar, TokenId};

impl Automaton {
    /// For each token, a short text that is scanned as that token, if there is one.
    pub fn samples(&self, grammar: &Grammar) -> Vec<Option<String>> {
        let literal = |token: TokenId| match &grammar[token].definition {
            Definition::Literal(text) => Some(text.clone()),
            _ => None,
        };
        let mut samples: Vec<_> = grammar.token_ids().map(literal).collect();
        let normal = |text: &str| match grammar.case {
            Case::Sensitive => text.to_owned(),
            Case::Ignored => text.chars().map(fold).collect(),
        };
        let keywords: BTreeSet<_> =
            self.keywords.values().flatten().map(|it| normal(&it.0)).collect();
        // The other cases of a keyword's start lead to nothing new.
        let begins_keyword = |text: &str| {
            let start = normal(text);
            let begins =
                keywords.range(start.clone()..).next().is_some_and(|it| it.starts_with(&start));
            begins.then_some(start)
        };
        let texts = self.of_tokens().flat_map(|dfa| plainest_matches(dfa, begins_keyword));
        for (text, Accept { token, end }) in texts {
            if samples[token.0].is_some() {
                continue;
            }
            samples[token.0] = match end {
                End::Here if !keywords.contains(&normal(&text)) => Some(text),
                // The shortest opener has the shortest tag, which is mostly none.
                End::Closer(until) => {
                    self.closings[until.0].closers.first().map(|closer| text + &closer.concat())
                }
                _ => None,
            };
        }
        samples
    }
}

/// `begins_keyword` gives the start of a keyword in the same form for each way to spell it.
fn plainest_matches(
    dfa: &Dfa,
    begins_keyword: impl Fn(&str) -> Option<String>,
) -> Vec<(String, Accept)> {
    let (mut matches, mut seen) = (Vec::new(), BTreeSet::new());
    let mut queue = BinaryHeap::from([Reverse((0, Vec::new(), String::new(), StateId::START))]);
    while let Some(Reverse((length, ranks, text, at))) = queue.pop() {
        if !seen.insert((at, begins_keyword(&text))) {
            continue;
        }
        for (set, to) in &dfa.states[at.0].edges {
            for c in set.plainest_first() {
                let (longer, rank) = (format!("{text}{c}"), (Plainness::of(c), c));
                let is_free = begins_keyword(&longer).is_none();
                queue.push(Reverse((length + 1, [&ranks[..], &[rank]].concat(), longer, *to)));
                if is_free {
                    break;
                }
            }
        }
        matches.extend(dfa.states[at.0].accept.map(|accept| (text, accept)));
    }
    matches
}
