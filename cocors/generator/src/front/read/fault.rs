//! The reader's error type, and how it becomes a diagnostic.

use cocors_kit::{Diagnostic, Source, closest};
use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult, Parser};

use super::lexical::{self, skip_trivia};
use crate::wording::{listed, look_alike, quoted};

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
    if let Ok((_, word)) = lexical::any_at_word(rest) {
        return misplaced(word, what, source);
    }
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

/// Each word that starts with `@`, and where it belongs.
const AT_WORDS: &[(&str, &str)] = &[
    ("@ahead", FIRST_IN_ALTERNATIVE),
    ("@as", "it stands before the declaration of a token or a production"),
    ("@entry", "it stands before the declaration of a production"),
    ("@fragment", "it stands under TOKENS, as in `@fragment digits = digit {digit}.`"),
    ("@joined", "it stands between two tokens of an `@ahead`"),
    ("@left", AFTER_OPERANDS),
    ("@mode", "it stands under TOKENS or PRAGMAS, before the tokens of that mode"),
    ("@none", AFTER_OPERANDS),
    ("@pop", LAST_IN_TOKEN),
    ("@postfix", AFTER_OPERANDS),
    ("@prefix", AFTER_OPERANDS),
    ("@push", LAST_IN_TOKEN),
    ("@right", AFTER_OPERANDS),
    ("@soft", r#"it stands under TOKENS, as in `@soft "type" "match".`"#),
    ("@tag", "it stands in the opener and the closer of a token with `@until`"),
    ("@unicode", "it stands under CHARACTERS, as in `letter = @unicode(Letter).`"),
    ("@until", r#"it ends an alternative of a token, after the opener: `"<%" @until("%>")`"#),
    ("@when", FIRST_IN_ALTERNATIVE),
];
const FIRST_IN_ALTERNATIVE: &str = "it stands first in an alternative, a `[ ]` or a `{ }`";
const LAST_IN_TOKEN: &str =
    r#"it stands last in a token's definition, as in `open = "{" @push(Text).`"#;
const AFTER_OPERANDS: &str = "operator levels follow a production's operands, outside all brackets";

fn misplaced(word: &str, expected: &str, source: &Source) -> Diagnostic {
    let span = source.span_of(word);
    if let Some((_, place)) = AT_WORDS.iter().find(|(known, _)| *known == word) {
        return Diagnostic::error(span, format!("expected {expected}, found `{word}`"))
            .help(*place);
    }
    let error = Diagnostic::error(span, format!("unknown word `{word}`"));
    let known: Vec<_> = AT_WORDS.iter().map(|(known, _)| *known).collect();
    match closest(word, known.iter().copied()) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")).fix(span, meant),
        None => error.help(format!("the words with `@` are {}", listed(&known, "and"))),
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
