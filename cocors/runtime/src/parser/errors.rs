//! What `parse` gives back for a faulty input.

use core::fmt;

use super::*;

/// An error in the input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub col: usize,
    /// The bytes of the input that are at fault.
    pub span: Range<usize>,
    /// The problem and then the advice, as one line.
    pub message: String,
    /// What is wrong.
    pub problem: String,
    /// What may help, such as the repair in words or the opener that is still open.
    pub advice: Option<String>,
    /// The list of what was expected, where the problem has one: "`)`, `,` or an operator".
    pub wanted: Option<String>,
    /// Who found it.
    pub kind: ErrorKind,
    /// The edit after which a parser with `$recovery=auto` went on.
    pub repair: Option<Repair>,
}

impl Error {
    pub(super) fn new(
        (line, col): (usize, usize),
        span: Range<usize>,
        problem: String,
        kind: ErrorKind,
    ) -> Self {
        let (message, advice, wanted, repair) = (problem.clone(), None, None, None);
        Self { line, col, span, message, problem, advice, wanted, kind, repair }
    }
}

/// Adds to the error's advice, and so to its message.
pub fn advise(error: &mut Error, words: &str) {
    error.message += &format!("; {words}");
    error.advice = Some(error.advice.take().map_or(words.into(), |old| old + "; " + words));
}

/// An edit of the input, which an editor can offer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The bytes to remove. For a mere insertion, the empty range at its place.
    pub span: Range<usize>,
    /// The tokens that the parser made up.
    pub kinds: Vec<Kind>,
    /// The text to put there: literals as they are, a sample for a class, and blanks where needed.
    pub text: String,
}

/// The origin of an [`Error`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input does not follow the grammar.
    Syntax {
        /// The tokens that could have come; without `$recovery=auto`, one that was required is
        /// last. Empty where an action reported the error.
        expected: Vec<Kind>,
        /// The token that came instead.
        found: Kind,
    },
    /// An action called `sem_err` or `sem_err_at`.
    Semantic,
    /// The input is nested too deeply or has too many errors.
    Limit,
}

/// One or more errors, in the order in which they were found.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Errors(Vec<Error>);

/// The value, if there are no errors.
pub fn verdict<T>((value, errors): (T, Vec<Error>)) -> Result<T, Errors> {
    if errors.is_empty() { Ok(value) } else { Err(Errors(errors)) }
}

impl core::ops::Deref for Errors {
    type Target = [Error];

    fn deref(&self) -> &[Error] {
        &self.0
    }
}

impl IntoIterator for Errors {
    type Item = Error;
    type IntoIter = <Vec<Error> as IntoIterator>::IntoIter;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Error;
    type IntoIter = core::slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.col, self.message)
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.iter().map(Error::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl core::error::Error for Error {}

impl core::error::Error for Errors {}
