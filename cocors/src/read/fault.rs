//! The reader's error type, and how it becomes a diagnostic.

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult, Parser};

use super::lexical::{self, skip_trivia};
use crate::diagnostic::Diagnostic;
use crate::frames::wording::{look_alike, quoted};
use crate::source::Source;

pub type Parsed<'a, T> = IResult<&'a str, T, Fault<'a>>;

#[derive(Debug)]
pub struct Fault<'a> {
    /// For `Expected`, the rest of the input; otherwise the faulty text.
    pub at: &'a str,
    pub problem: Problem,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    Expected(&'static str),
    Invalid { message: &'static str, help: &'static str },
    TooDeep,
}

impl<'a> ParseError<&'a str> for Fault<'a> {
    fn from_error_kind(at: &'a str, _: ErrorKind) -> Self {
        Self { at, problem: Problem::Expected("something else") }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// Stops reading: no other parser could do better here.
pub fn invalid<'a, T>(at: &'a str, message: &'static str, help: &'static str) -> Parsed<'a, T> {
    Err(Err::Failure(Fault { at, problem: Problem::Invalid { message, help } }))
}

/// Like nom's `cut`, with the words for what is missing.
pub fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(Err::Error(_)) => {
            Err(Err::Failure(Fault { at: skip_trivia(input), problem: Problem::Expected(what) }))
        }
        other => other,
    }
}

impl Fault<'_> {
    pub fn to_diagnostic(&self, source: &Source) -> Diagnostic {
        match self.problem {
            Problem::Expected(what) => unexpected(what, self.at, source),
            Problem::Invalid { message, help } => {
                Diagnostic::error(source.span_of(self.at), message).help(help)
            }
            Problem::TooDeep => {
                let limit = crate::limits::NESTING;
                let message = format!("brackets are nested more than {limit} deep");
                Diagnostic::error(source.span_of(self.at), message)
                    .help("give the inner part a production of its own")
            }
        }
    }
}

fn unexpected(what: &str, rest: &str, source: &Source) -> Diagnostic {
    let Some(first) = rest.chars().next() else {
        let text = source.text().trim_end();
        let end = source.span_of(&text[text.len()..]);
        return Diagnostic::error(end, format!("expected {what}, found the end of the file"));
    };
    let found = (lexical::word(rest).map(|(_, word)| word))
        .or_else(|_| lexical::literal(rest).map(|(_, literal)| literal.text))
        .unwrap_or(&rest[..first.len_utf8()]);
    let message = format!("expected {what}, found {}", quoted(found));
    let error = Diagnostic::error(source.span_of(found), message);
    match look_alike(first).or_else(|| advice(found).map(String::from)) {
        Some(help) => error.help(help),
        None => error,
    }
}

/// For habits from other notations, and for keywords out of place.
fn advice(found: &str) -> Option<&'static str> {
    Some(match found {
        "*" | "+" | "?" => "repetition is written `{ x }`, and an option `[ x ]`",
        ";" => "a declaration ends with `.`, and a token is written in quotes",
        ":" => "a declaration is written `Name = ... .`",
        "IF" => "a resolver must come first in its alternative",
        "ANY" => "in a token, use a character set that is declared as `other = ANY.`",
        "IGNORECASE" | "CHARACTERS" | "TOKENS" | "PRAGMAS" | "COMMENTS" | "IGNORE" => {
            "each declaration ends with `.`, and the sections come in the order IGNORECASE, \
             CHARACTERS, TOKENS, PRAGMAS, COMMENTS, IGNORE, PRODUCTIONS"
        }
        _ => return None,
    })
}
