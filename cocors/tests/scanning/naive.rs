//! `cocors tokens` against a matcher that follows the definitions.

use std::collections::BTreeSet;

use crate::common::Scratch;
use crate::common::random::Ebnf;
use crate::random::{self, Chars, Pattern, Scanner, Switch, Tail, Token};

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

/// A way in which a token matches. The greatest wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Match {
    is_opener: bool,
    /// The end of the token with its context, or of its opener.
    read: usize,
    /// The end of the tag, and that of the token's head.
    splits: (usize, usize),
    token: usize,
}

fn matches(
    index: usize,
    token: &Token,
    text: &[char],
    start: usize,
    read: &mut Positions,
) -> Vec<Match> {
    let nothing = Ebnf::Sequence(Vec::new());
    let (middle, last) = match &token.tail {
        Tail::Context(context) => (&nothing, context),
        Tail::Until(Some((tag, after)), _) => (tag, after),
        _ => (&nothing, &nothing),
    };
    let mut after = |part: &Pattern, start: usize| ends(part, text, [start].into(), read);
    let (is_opener, mut found) = (matches!(token.tail, Tail::Until(..)), Vec::new());
    let mut longest_heads = std::collections::BTreeMap::new();
    for head in after(&token.head, start) {
        longest_heads.extend(after(middle, head).into_iter().map(|tag| (tag, head)));
    }
    for splits in longest_heads {
        let read = after(last, splits.0).pop_last();
        found.extend(read.map(|read| Match { is_opener, read, splits, token: index }));
    }
    found
}

/// Where the first of the `closers` ends that stands after `start`.
fn first_end(text: &[char], start: usize, closers: &[String]) -> Option<usize> {
    (start..=text.len()).find(|&end| {
        closers.iter().any(|closer| text[start..end].ends_with(&Vec::from_iter(closer.chars())))
    })
}

/// The lines of `cocors tokens`, without their places.
pub fn tokens(scanner: &Scanner, text: &str) -> String {
    let (text, mut start, mut lines): (Vec<_>, _, _) = (text.chars().collect(), 0, String::new());
    let mut modes = Vec::new();
    while start < text.len() {
        let mode = modes.last().copied().unwrap_or(0);
        if mode == 0 && scanner.skips_spaces && text[start] == ' ' {
            start += 1;
            continue;
        }
        let mut read = Positions::from([start + 1]);
        let tokens = scanner.tokens.iter().enumerate().filter(|(_, token)| token.mode == mode);
        let best =
            tokens.flat_map(|(index, token)| matches(index, token, &text, start, &mut read)).max();
        let comment = scanner.comment.filter(|(open, _)| {
            let is_longer = |best: &Match| best.is_opener && best.read > start + open.len();
            let opens = text[start..].starts_with(&Vec::from_iter(open.chars()));
            mode == 0 && opens && !best.as_ref().is_some_and(is_longer)
        });
        let (token, end) = match (comment, best) {
            (Some((open, close)), _) => match first_end(&text, start + open.len(), &[close.into()])
            {
                Some(end) => {
                    start = end;
                    continue;
                }
                None => (None, text.len()),
            },
            (None, None) => (None, read.pop_last().unwrap()),
            (None, Some(Match { read, splits: (tag, head), token, .. })) => {
                match &scanner.tokens[token].tail {
                    Tail::Until(_, closers) => {
                        let tag = String::from_iter(&text[head..tag]);
                        let closers: Vec<_> =
                            closers.iter().map(|closer| closer.replace('@', &tag)).collect();
                        first_end(&text, read, &closers)
                            .map_or((None, text.len()), |end| (Some(token), end))
                    }
                    _ => (Some(token), head),
                }
            }
        };
        match token.and_then(|token| scanner.tokens[token].switch) {
            Some(Switch::Push(mode)) => modes.push(mode),
            Some(Switch::Pop) => drop(modes.pop()),
            None => {}
        }
        let name = token.map_or("???".into(), |index| format!("t{index}"));
        lines += &format!("{name} {:?}\n", String::from_iter(&text[start..end]));
        start = end;
    }
    lines
}

/// What `cocors tokens` prints for `G.atg`, without the places.
pub fn interpreted(scratch: &Scratch, text: &str) -> String {
    let out = scratch.cocors_reading(&["tokens", "G.atg", "-"], text).out;
    out.lines().map(|line| format!("{}\n", line.split_once(' ').unwrap().1.trim())).collect()
}

#[test]
fn the_interpreter_follows_the_definitions() {
    let mut texts = random::texts();
    for scanner in random::scanners().take(150) {
        let scratch = Scratch::with_grammar(&scanner.to_string());
        for text in texts.by_ref().take(3) {
            assert_eq!(
                interpreted(&scratch, &text),
                tokens(&scanner, &text),
                "{text:?} and\n{scanner}"
            );
        }
    }
}
