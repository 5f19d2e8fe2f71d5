//! Cuts a grammar into words, strings, signs and host code, whatever state it is in.

use cocors_generator::front::read::host_text::{self, piece};
use cocors_kit::{Source, Span};

pub const SECTIONS: [&str; 7] =
    ["IGNORECASE", "CHARACTERS", "TOKENS", "PRAGMAS", "COMMENTS", "IGNORE", "PRODUCTIONS"];
/// Each search for a missing closer may read the whole text, so only so many are made.
const MOST_UNCLOSED: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Word,
    /// A word with `@` or `$`.
    Marked,
    Literal,
    Sign,
    Attributes,
    Code,
    Comment,
}

#[derive(Debug, Clone, Copy)]
pub struct Item {
    pub class: Class,
    pub span: Span,
}

pub fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn items(source: &Source) -> Vec<Item> {
    let mut cutter = Cutter { source, rest: source.text(), items: Vec::new(), unclosed: 0 };
    cutter.code_before(&["COMPILER"]);
    cutter.next();
    while cutter.next() == Some(Class::Comment) {}
    cutter.code_before(&SECTIONS);
    while cutter.next().is_some() {}
    cutter.items
}

struct Cutter<'a> {
    source: &'a Source,
    rest: &'a str,
    items: Vec<Item>,
    unclosed: usize,
}

impl<'a> Cutter<'a> {
    fn cut(&mut self, class: Class, after: &'a str) -> Class {
        let span = self.source.span_of(&self.rest[..self.rest.len() - after.len()]);
        self.items.push(Item { class, span });
        self.rest = after;
        class
    }

    /// Where the reader finds no end, the first line that starts with one will do.
    fn code_before(&mut self, ends: &[&str]) {
        let rest = self.rest;
        let by_line = || {
            let starts =
                rest.match_indices('\n').map(|(at, _)| rest[at + 1..].trim_start_matches(' '));
            starts.into_iter().find(|line| ends.iter().any(|end| line.starts_with(end)))
        };
        let after = host_text::declarations(rest, ends).ok().map(|(after, _)| after);
        self.cut(Class::Code, after.or_else(by_line).unwrap_or(&rest[rest.len()..]));
    }

    /// Host code that is never closed is taken to end with its line.
    fn code(&mut self, class: Class, read: fn(&'a str) -> Option<&'a str>) -> Class {
        let after = (self.unclosed < MOST_UNCLOSED).then(|| read(self.rest)).flatten();
        self.unclosed += usize::from(after.is_none());
        self.cut(class, after.unwrap_or_else(|| self.rest.trim_start_matches(|c| c != '\n')))
    }

    fn next(&mut self) -> Option<Class> {
        self.rest = self.rest.trim_start();
        let rest = self.rest;
        let first = rest.chars().next()?;
        let after_word = rest[first.len_utf8()..].trim_start_matches(is_word_char);
        let word = &rest[..rest.len() - after_word.len()];
        Some(match first {
            '/' if rest.starts_with("//") || rest.starts_with("/*") => {
                self.code(Class::Comment, |text| Some(piece(text).ok()?.0))
            }
            '(' if rest.starts_with("(.") => {
                self.code(Class::Code, |text| Some(host_text::action(text).ok()?.0))
            }
            '<' => self.code(Class::Attributes, |text| Some(host_text::attributes(text).ok()?.0)),
            _ if after_word.trim_start().starts_with('(') && ["IF", "@when"].contains(&word) => {
                self.code(Class::Code, |text| {
                    Some(host_text::resolver(text).or_else(|_| host_text::when(text)).ok()?.0)
                })
            }
            '"' | '\'' => self.cut(Class::Literal, after_literal(&rest[1..], first)),
            '@' => self.cut(Class::Marked, after_word),
            '$' => {
                let is_value = |c| is_word_char(c) || "=-.:".contains(c);
                self.cut(Class::Marked, after_word.trim_start_matches(is_value))
            }
            _ if is_word_char(first) => self.cut(Class::Word, after_word),
            _ => {
                self.cut(Class::Sign, rest.strip_prefix("..").unwrap_or(&rest[first.len_utf8()..]))
            }
        })
    }
}

fn after_literal(inside: &str, quote: char) -> &str {
    let mut is_escaped = false;
    let rest = inside.trim_start_matches(|c| {
        let goes_on = c != '\n' && (is_escaped || c != quote);
        is_escaped = !is_escaped && c == '\\';
        goes_on
    });
    rest.strip_prefix(quote).unwrap_or(rest)
}
