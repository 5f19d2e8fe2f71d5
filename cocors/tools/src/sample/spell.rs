//! Random texts for tokens.

use cocors_generator::Model;
use cocors_generator::middle::charset::CharSet;
use cocors_generator::middle::grammar::{Definition, Pattern, Regex, Tail, TokenId};
use fastrand::Rng;

/// How often a text is drawn again because it is a keyword.
const TRIES: usize = 20;

/// A text that is longer than this goes round no more loops.
const LONG: usize = 40;

pub fn token(model: &Model, token: TokenId, rng: &mut Rng) -> String {
    let Model { grammar, automaton, .. } = model;
    match &grammar[token].definition {
        Definition::Literal(text) => text.clone(),
        Definition::Class(patterns, _) => (0..TRIES)
            .filter_map(|_| pattern(one_of(patterns, rng)?, rng))
            .find(|text| automaton.classify(token, text, grammar) == token)
            .or_else(|| automaton.samples(grammar).swap_remove(token.0))
            .unwrap_or_default(),
        _ => String::new(),
    }
}

/// It draws the same on machines of any word size.
pub fn one_of<'a, T>(items: &'a [T], rng: &mut Rng) -> Option<&'a T> {
    items.get(rng.u32(..items.len().max(1) as u32) as usize)
}

/// `None` for a pattern that matches nothing. A context is left to the tokens that follow.
fn pattern(pattern: &Pattern, rng: &mut Rng) -> Option<String> {
    let head = regex(&pattern.head, rng)?;
    let Tail::Until(until) = &pattern.tail else { return Some(head) };
    let (tag, after) = (regex(&until.tag, rng)?, regex(&until.after, rng)?);
    let contents: String = (0..rng.u8(..8)).map(|_| rng.lowercase()).collect();
    // The blank keeps the contents out of a tag that ends the opener.
    Some(format!("{head}{tag}{after} {contents}{}", one_of(&until.closers, rng)?.join(&tag)))
}

fn regex(regex: &Regex, rng: &mut Rng) -> Option<String> {
    let mut text = String::new();
    extend(&mut text, regex, rng).map(|()| text)
}

fn extend(text: &mut String, regex: &Regex, rng: &mut Rng) -> Option<()> {
    match regex {
        Regex::Set(set) => text.push(character(set, rng)?),
        Regex::Sequence(parts) => parts.iter().try_for_each(|part| extend(text, part, rng))?,
        // The first alternative tends to be the usual one, as in `{ plain | escape }`.
        Regex::Choice(parts) if rng.u8(..3) > 0 => extend(text, parts.first()?, rng)?,
        Regex::Choice(parts) => extend(text, one_of(parts, rng)?, rng)?,
        Regex::Option(inner) if rng.u8(..3) == 0 => extend(text, inner, rng)?,
        Regex::Option(_) => {}
        Regex::Loop(inner) => {
            while text.len() < LONG && rng.u8(..3) > 0 {
                extend(text, inner, rng)?;
            }
        }
    }
    Some(())
}

/// Mostly one of the plainest, and now and then any that can be seen, or a letter beyond ASCII.
fn character(set: &CharSet, rng: &mut Rng) -> Option<char> {
    const PLAIN: usize = 26;
    let visible = (' '..='~').chain("éßñλж中".chars()).filter(|&c| set.contains(c));
    let candidates: Vec<_> = match rng.u8(..8) {
        0 => visible.collect(),
        _ => set.plainest_first().take(PLAIN).take_while(char::is_ascii_graphic).collect(),
    };
    one_of(&candidates, rng).copied().or_else(|| set.sample())
}
