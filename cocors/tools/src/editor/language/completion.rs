//! The keywords that can come next. The parser is given the text up to the cursor and then a token
//! that never fits, and its error lists all that would have.

use cocors_generator::Model;
use cocors_generator::middle::grammar::{Definition, Recovery, TokenId};
use cocors_kit::{Diagnostic, Span};
use cocors_runtime::parser::{Error, ErrorKind, SetLayout};
use cocors_runtime::scanner::layout::Layout;
use cocors_runtime::scanner::{Kind, Scan, Token};

use super::is_keyword;
use crate::interpret::{self, Scanner};

/// `errors` are those of the whole text. Also gives the part of `before` that a keyword would replace.
pub fn keywords<'m>(model: &'m Model, before: &str, errors: &[Diagnostic]) -> (Vec<&'m str>, Span) {
    let keyword = |token: TokenId| match &model.grammar[token].definition {
        Definition::Literal(text) if is_keyword(text) => Some(text.as_str()),
        _ => None,
    };
    // A keyword such as `#define` or `end-if` is more than a word.
    let word = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
    let begun = model.grammar.token_ids().filter_map(keyword).flat_map(|keyword| {
        let parts = keyword.char_indices().map(|(at, c)| &keyword[..at + c.len_utf8()]);
        parts.filter_map(|part| before.strip_suffix(part))
    });
    let start = begun.map(str::len).fold(word.len(), usize::min);
    let expected = expected_after(model, &repaired(&before[..start], errors)).into_iter();
    (expected.filter_map(|kind| keyword(TokenId(kind.0))).collect(), (start..before.len()).into())
}

/// An error just before the cursor would hide the one that is wanted.
fn repaired(before: &str, errors: &[Diagnostic]) -> String {
    let (mut text, mut end) = (before.to_owned(), before.len());
    let earlier = errors.iter().filter(|error| error.span().start < before.len());
    for fix in earlier.rev().filter_map(|error| error.fix.as_ref()) {
        text.replace_range(fix.span.start.min(end)..fix.span.end.min(end), &fix.replacement);
        end = fix.span.start.min(end);
    }
    text
}

fn expected_after(model: &Model, text: &str) -> Vec<Kind> {
    // The scanner sees a character there too, or else it would end the line and close its blocks.
    let longer = format!("{text}\0");
    let misfit =
        Token { kind: Kind(model.grammar.invalid.0), val: &longer[text.len()..], pos: text.len() };
    let seen = if model.automaton.layout.is_some() { &longer } else { text };
    let scanner = Cut {
        scanner: Scanner::with_recovery(model, Recovery::Auto, seen),
        misfit: Some(misfit),
        end: longer.len(),
    };
    let errors = interpret::parse(model, Recovery::Auto, &longer, scanner, &mut |_| {}).errors;
    match errors.into_iter().find(|error| error.span.start >= text.len()) {
        Some(Error { kind: ErrorKind::Syntax { expected, .. }, .. }) => expected,
        _ => Vec::new(),
    }
}

/// A text's tokens, and then the misfit.
#[derive(Clone)]
struct Cut<'a> {
    scanner: Scanner<'a>,
    misfit: Option<Token<'a>>,
    end: usize,
}

impl SetLayout for Cut<'_> {
    fn set_layout(&mut self, layout: Layout) {
        self.scanner.set_layout(layout);
    }
}

impl<'a> Scan<'a> for Cut<'a> {
    fn scan(&mut self) -> Token<'a> {
        match self.scanner.scan() {
            last if last.kind == Kind::Eof => {
                self.misfit.take().unwrap_or(Token { pos: self.end, ..last })
            }
            token if token.span().end == self.end => self.misfit.take().unwrap_or(token),
            token => token,
        }
    }
}
