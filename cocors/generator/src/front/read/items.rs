//! Passes over a grammar's words, signs and host code, where their syntax does not matter or is
//! faulty. That is how the reader finds the next declaration after an error.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::anychar;
use nom::combinator::{opt, peek, recognize, value};
use nom::multi::{many_m_n, many1_count};
use nom::sequence::{preceded, terminated};

use super::Section;
use super::fault::Parsed;
use super::host_text::{action, attributes, parenthesised};
use super::lexical::{
    alias, any_at_word, any_literal, between, comment, directive, is_word_char, name, sign, word,
};
use super::productions::mark;
use super::scanner_spec::{numbered_character, property};

/// A search for a missing closer may read the whole text. After so many, each keeps to its line.
const MOST_UNCLOSED: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Name,
    Keyword,
    /// A word that starts with `@`, known or not.
    AtWord,
    Directive,
    Literal,
    Sign,
    /// What names nothing in the grammar: the parentheses after `@as` or `@unicode`, and `CHR(9)`.
    Constant,
    Comment,
    Attributes,
    /// An action, a resolver's condition, or the declarations around `COMPILER`.
    Code,
    /// Host code or a comment that is never closed. It is taken to end with its line.
    Unclosed,
}

/// Each item of a text, with its own text.
pub struct Items<'a> {
    rest: &'a str,
    /// The part of `rest` in which the next item must end.
    in_reach: &'a str,
    /// The last item that was no comment. It says what a `(` opens.
    previous: &'a str,
    unclosed: usize,
}

pub fn items(text: &str) -> Items<'_> {
    Items { rest: text, in_reach: text, previous: "", unclosed: 0 }
}

impl<'a> Iterator for Items<'a> {
    type Item = (&'a str, Item);

    fn next(&mut self) -> Option<Self::Item> {
        let start = Some(self.rest.trim_start()).filter(|start| !start.is_empty())?;
        let line = || start.lines().next().unwrap_or(start);
        let input = match self.in_reach.trim_start() {
            "" if self.unclosed >= MOST_UNCLOSED => line(),
            "" => start,
            in_reach => in_reach,
        };
        let (in_reach, item) = self.item(input).unwrap_or_else(|_| {
            self.unclosed += 1;
            (&start[line().len()..][..0], Item::Unclosed)
        });
        let text = between(start, in_reach);
        (self.rest, self.in_reach) = (&start[text.len()..], in_reach);
        if item != Item::Comment {
            self.previous = text;
        }
        Some((text, item))
    }
}

impl<'a> Items<'a> {
    fn item(&self, input: &'a str) -> Parsed<'a, Item> {
        let close = || opt(sign(")"));
        match self.previous {
            "IF" | "@when" if input.starts_with('(') => {
                value(Item::Code, parenthesised).parse(input)
            }
            "@as" if input.starts_with('(') => {
                value(Item::Constant, (sign("("), opt(any_literal), close())).parse(input)
            }
            "@unicode" if input.starts_with('(') => {
                value(Item::Constant, (sign("("), opt(property), close())).parse(input)
            }
            _ => alt((
                value(Item::Comment, comment),
                value(Item::Directive, directive),
                value(Item::Code, action),
                value(Item::Attributes, attributes),
                value(Item::Literal, any_literal),
                value(Item::AtWord, any_at_word),
                |input| {
                    // A faulty one is a name and some signs.
                    let found = numbered_character(input).map(|(rest, _)| (rest, Item::Constant));
                    found.or_else(|_| value(Item::Name, name).parse(input))
                },
                value(Item::Keyword, word),
                value(Item::Sign, alt((tag(".."), take_while1(is_word_char), recognize(anychar)))),
            ))
            .parse(input),
        }
    }
}

/// The items from the faulty declaration at `input` on, each with the text that follows it.
pub fn items_of_declaration(input: &str) -> impl Iterator<Item = (&str, Item, &str)> {
    // The name after a mark belongs to this declaration.
    let marks = many1_count(alt((recognize(alias), any_at_word)));
    let start = terminated(marks, peek(name)).parse(input).map_or(input, |(rest, _)| rest);
    let mut items = items(start);
    std::iter::from_fn(move || items.next().map(|(text, item)| (text, item, items.rest)))
        .filter(|&(_, item, _)| !matches!(item, Item::Comment | Item::Directive))
}

/// Whether a section or a declaration starts here, beyond doubt.
pub fn starts_declaration(input: &str) -> bool {
    const DECLARATION_WORDS: [&str; 3] = ["@fragment", "@mode", "@soft"];
    // With no name and `=` after it, an `@as` is misplaced in the declaration before.
    let left_side = (name, opt(attributes), opt(action), sign("="));
    word(input).is_ok_and(|(_, word)| Section::titled(word).is_some())
        || any_at_word(input).is_ok_and(|(_, word)| DECLARATION_WORDS.contains(&word))
        || preceded(many_m_n(0, 2, mark), left_side).parse(input).is_ok()
}
