//! Says what is wrong with an invalid token that began like one class, and where it should end.
//!
//! The automaton keeps no record of its way, so the text is read again, with a table of the states
//! that come before any final one. In `"a\qb";` that gets stuck at `q`, where only a string could
//! have come of it. Going on from the state of the `a` leads to the closing quote.

use core::ops::Range;

use super::alloc::borrow::Cow;
use super::alloc::format;
use super::alloc::string::String;
use super::input::Match;
use super::{INVALID, Kind, TokenFault};

/// A state in which no token is complete yet. A table of them begins with the automaton's start.
#[derive(Debug, Clone)]
pub struct Unfinished {
    /// Ranges of characters, each with its next state, or with `None` if it completes a token.
    pub edges: Cow<'static, [(char, char, Option<usize>)]>,
    /// The only class that can still come of it, and its name without an article.
    pub class: Option<(Kind, Cow<'static, str>)>,
    /// The sign that each way to finish it ends with, such as a quote.
    pub closer: Option<char>,
}

/// How far an invalid token reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// To where the automaton got stuck, as in Coco/R.
    AsRead,
    /// To where it was meant to end, if that can be told.
    AsMeant,
}

impl Unfinished {
    fn step(&self, c: char) -> Option<Option<usize>> {
        self.edges.iter().find(|edge| (edge.0..=edge.1).contains(&c)).map(|edge| edge.2)
    }
}

/// `found`, which starts at `start`, with the rest of it if it is a broken token.
#[cold]
pub fn as_meant(table: &[Unfinished], text: &str, start: usize, found: Match) -> Match {
    let broken = examine(table, text, start).filter(|_| found.0 == INVALID);
    broken.map_or(found, |broken| (INVALID, broken.meant_end))
}

/// What is wrong with the invalid token at `span`.
#[cold]
pub fn broken_token(table: &[Unfinished], text: &str, span: Range<usize>) -> Option<TokenFault> {
    let Broken { class, name, flaw, stuck, meant_end } = examine(table, text, span.start)?;
    let (words, blamed) = match flaw {
        _ if span.end != stuck && span.end != meant_end => return None,
        Flaw::NeverClosed => (format!("this {name} is never closed"), span.clone()),
        Flaw::Misfit(part) => {
            (format!("{} cannot stand in this {name}", shown(&text[part.clone()])), part)
        }
        Flaw::Incomplete(end) => {
            (format!("{} is not a valid {name}", shown(&text[span.start..end])), span.clone())
        }
    };
    let span = if span.end == stuck { span } else { blamed };
    Some(TokenFault { words, span, class: Some(class) })
}

struct Broken<'t> {
    class: Kind,
    name: &'t str,
    flaw: Flaw,
    stuck: usize,
    meant_end: usize,
}

enum Flaw {
    NeverClosed,
    /// These bytes cannot stand before the closer.
    Misfit(Range<usize>),
    /// The class has no closer, and the text up to here shows that this is none of it.
    Incomplete(usize),
}

fn examine<'t>(table: &'t [Unfinished], text: &str, start: usize) -> Option<Broken<'t>> {
    let opener = text.get(start..)?.chars().next()?;
    let part = start + opener.len_utf8();
    let mut walk = Walk { table, text, pos: start, state: 0, body: None, part };
    if table.is_empty() || walk.run() == Stop::Finished {
        return None;
    }
    let (state, stuck) = (&table[walk.state], walk.pos);
    let (class, name) = state.class.as_ref().filter(|_| stuck > start)?;
    let (flaw, meant_end) = match (state.closer, walk.misfit()) {
        (None, next) => {
            let visible = next.filter(|c| !c.is_whitespace());
            (Flaw::Incomplete(stuck + visible.map_or(0, char::len_utf8)), stuck)
        }
        (Some(_), None) => (Flaw::NeverClosed, stuck),
        (Some(closer), Some(c)) => {
            // In `'ab'` the `b` is at fault, in `'\q'` all of `\q`, and in `"\u12"` not the quote.
            let from = if state.step(closer) == Some(None) { stuck } else { walk.part };
            let to = if c == closer && stuck - from > 1 { stuck } else { stuck + c.len_utf8() };
            let end = walk.past_misfits().or_else(|| next_closer(text, stuck, opener, closer));
            end.map_or((Flaw::NeverClosed, stuck), |end| (Flaw::Misfit(from..to), end))
        }
    };
    Some(Broken { class: *class, name, flaw, stuck, meant_end })
}

struct Walk<'w> {
    table: &'w [Unfinished],
    text: &'w str,
    pos: usize,
    state: usize,
    /// The first state on the way that can repeat: that for the plain characters of a string.
    body: Option<usize>,
    /// Where the walk last was in that state.
    part: usize,
}

#[derive(PartialEq)]
enum Stop {
    Finished,
    Stuck,
}

impl Walk<'_> {
    fn run(&mut self) -> Stop {
        for c in self.text[self.pos..].chars() {
            let Some(next) = self.table[self.state].step(c) else { break };
            self.pos += c.len_utf8();
            let Some(state) = next else { return Stop::Finished };
            let repeats = || self.table[state].edges.iter().any(|edge| edge.2 == next);
            if self.body.map_or_else(repeats, |body| body == state) {
                (self.body, self.part) = (next, self.pos);
            }
            self.state = state;
        }
        Stop::Stuck
    }

    /// The character that the walk is stuck at, unless the token cannot reach beyond there.
    fn misfit(&self) -> Option<char> {
        let spans_lines = self.body.is_some_and(|body| self.table[body].step('\n').is_some());
        let rest = &self.text[self.pos..];
        rest.chars().next().filter(|_| spans_lines || !is_at_line_end(rest))
    }

    /// Where the token ends if each misfit counts as a plain character.
    fn past_misfits(&mut self) -> Option<usize> {
        let body = self.body?;
        while let Some(c) = self.misfit() {
            if core::mem::replace(&mut self.state, body) == body {
                self.pos += c.len_utf8();
            }
            if self.run() == Stop::Finished {
                break;
            }
        }
        Some(self.pos)
    }
}

/// The end of the next closer on the line, unless that seems to open another token.
fn next_closer(text: &str, from: usize, opener: char, closer: char) -> Option<usize> {
    /// This keeps scanning linear on a long line.
    const CHARS_SEARCHED: usize = 200;
    let line = text[from..].char_indices().take(CHARS_SEARCHED).take_while(|&(_, c)| c != '\n');
    let mut closers = line.filter(|&(_, c)| c == closer);
    let (offset, _) = closers.next()?;
    (opener != closer || closers.count() & 1 == 0).then(|| from + offset + closer.len_utf8())
}

pub fn is_at_line_end(rest: &str) -> bool {
    rest.starts_with('\n') || rest.starts_with("\r\n")
}

#[cold]
pub fn never_closed(opener: &str) -> String {
    format!("this {} is never closed", shown(opener.trim_end_matches(['\r', '\n'])))
}

/// The text in backticks, shortened, and with invisible characters escaped.
fn shown(text: &str) -> String {
    const CHARS_SHOWN: usize = 40;
    let (mut chars, mut words) = (text.chars(), String::from("`"));
    for c in chars.by_ref().take(CHARS_SHOWN) {
        match c {
            '\'' | '"' | '\\' => words.push(c),
            _ => words.extend(c.escape_debug()),
        }
    }
    words + if chars.next().is_some() { "...`" } else { "`" }
}
