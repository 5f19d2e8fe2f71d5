//! The reader's error type.

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult};

pub type Parsed<'a, T> = IResult<&'a str, T, Fault<'a>>;

#[derive(Debug)]
pub struct Fault<'a> {
    /// For `Expected` and `Advised`, the rest of the input; otherwise the faulty text.
    pub at: &'a str,
    pub problem: Problem,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Problem {
    Expected(&'static str),
    /// `Expected`, in a construct whose form the help can show.
    Advised {
        what: &'static str,
        help: &'static str,
    },
    Invalid {
        message: &'static str,
        help: &'static str,
    },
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
