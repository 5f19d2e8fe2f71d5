//! Colours for a text. A grammar does not say which tokens are strings or numbers, so that is
//! told from their looks.

use cocors_generator::Model;
use cocors_generator::middle::grammar::{Definition, ModeId, Recovery, Tail, TokenId};
use cocors_kit::Span;
use cocors_runtime::scanner::{Kind, Scan};

use super::is_keyword;
use crate::interpret::Scanner;

const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    Keyword,
    Operator,
    Number,
    String,
    Comment,
}

#[derive(Default)]
pub struct Colours(pub Vec<(Span, Colour)>);

impl Colours {
    /// `parsed` has the kinds that the parser has settled on, where a soft keyword may be a name.
    pub fn of(model: &Model, text: &str, parsed: &[(usize, Kind)]) -> Self {
        let (mut scanner, mut colours, mut end) =
            (Scanner::with_recovery(model, Recovery::Auto, text), Vec::new(), 0);
        loop {
            let token = scanner.scan();
            // What the scanner has skipped is blanks and comments.
            let is_blank = |c| model.grammar.ignored.contains(c);
            let comments = text[end..token.pos].trim_start_matches(is_blank);
            if !comments.is_empty() {
                colours.push(((token.pos - comments.len()..token.pos).into(), Colour::Comment));
            }
            if token.kind == Kind::Eof {
                return Self(colours);
            }
            let settled = parsed.binary_search_by_key(&token.pos, |&(pos, _)| pos);
            let kind = settled.map_or(token.kind, |index| parsed[index].1);
            let colour = match (scanner.unclosed_comment(), scanner.explanation()) {
                (Some(_), None) => Some(Colour::Comment),
                _ => colour(TokenId(kind.0), token.val, model),
            };
            colours.extend(colour.map(|colour| (token.span().into(), colour)));
            end = token.span().end;
        }
    }

    /// Whether a cursor stands inside a comment or a string.
    pub fn is_prose(&self, offset: usize, text: &str) -> bool {
        self.0.iter().any(|&(span, colour)| {
            let is_closed = text[span.range()].ends_with(['"', '\'', '`', '\n']);
            matches!(colour, Colour::Comment | Colour::String)
                && span.start < offset
                && (offset < span.end || offset == span.end && offset == text.len() && !is_closed)
        })
    }
}

fn colour(id: TokenId, text: &str, Model { grammar, automaton, .. }: &Model) -> Option<Colour> {
    let token = &grammar[id];
    let is_quoted =
        text.starts_with(QUOTES) || text.ends_with(QUOTES) && text.matches(QUOTES).count() > 1;
    // The text between a string's quotes, where those are tokens of their own.
    let takes_prose = || {
        let found = automaton.modes[token.mode.0].accepts("a b");
        token.mode != ModeId::MAIN && found.is_some_and(|accept| accept.token == id)
    };
    let first_sign = text.chars().find(|c| c.is_alphanumeric() || *c == '_');
    Some(match &token.definition {
        _ if grammar.is_pragma(id) => Colour::Comment,
        _ if is_quoted => Colour::String,
        Definition::Literal(_) if is_keyword(text) => Colour::Keyword,
        Definition::Class(patterns, _)
            if takes_prose() || patterns.iter().any(|one| matches!(one.tail, Tail::Until(_))) =>
        {
            Colour::String
        }
        Definition::Invalid | Definition::Layout(_) => return None,
        _ if first_sign.is_none() => Colour::Operator,
        _ if first_sign.is_some_and(char::is_numeric) => Colour::Number,
        _ => return None,
    })
}
