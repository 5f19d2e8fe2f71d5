//! Tokens and comments, with their names resolved.

use cocors_kit::{Diagnostic, Span};

use super::charset::CharSet;
use super::code::Action;
use super::token_set::{TokenId, TokenSet};
use crate::wording::{END_OF_INPUT, quoted};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Case {
    #[default]
    Sensitive,
    Ignored,
}

#[derive(Debug)]
pub struct Token {
    pub name: Option<String>,
    pub span: Span,
    pub definition: Definition,
    /// Only a pragma has one.
    pub action: Option<Action>,
    /// What `@as` calls it in messages.
    pub alias: Option<String>,
    pub reservation: Reservation,
    /// The scanner finds it only in this mode.
    pub mode: ModeId,
    pub switches: Vec<Switch>,
    /// It exists only where all of these hold.
    pub conditions: Vec<Condition>,
}

/// `@after` or `@not_after`.
#[derive(Debug)]
pub struct Condition {
    pub sense: Sense,
    pub listed: TokenSet,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    After,
    NotAfter,
}

/// An empty token that the scanner makes of line breaks and indentation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LayoutToken {
    LineEnd,
    Indent,
    Dedent,
}

impl LayoutToken {
    pub fn word(self) -> &'static str {
        match self {
            Self::LineEnd => "@line_end",
            Self::Indent => "@indent",
            Self::Dedent => "@dedent",
        }
    }
}

/// A pair of `@outside`.
#[derive(Debug, Clone, Copy)]
pub struct Brackets {
    pub opener: TokenId,
    pub closer: TokenId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct ModeId(pub usize);

impl ModeId {
    pub const MAIN: Self = Self(0);
}

/// A `@mode`, or `main`.
#[derive(Debug)]
pub struct ScanMode {
    pub name: String,
    pub span: Span,
}

/// What a token does to the scanner's stack of modes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Switch<Mode = ModeId> {
    Push(Mode),
    Pop,
}

/// Whether a literal is that literal wherever it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reservation {
    Reserved,
    /// `@soft`. The class that matches it is known once the automaton has been built.
    Soft {
        class: Option<TokenId>,
    },
}

#[derive(Debug)]
pub enum Definition {
    End,
    Invalid,
    /// Left to a hand-written scanner.
    External,
    Layout(LayoutToken),
    Literal(String),
    Class(Vec<Pattern>, Members),
}

/// Whether a class is written with character sets or loops, or only lists fixed texts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Members {
    Described,
    Listed,
}

/// One way to spell a token of a class.
#[derive(Debug, Clone)]
pub struct Pattern {
    pub head: Regex,
    pub tail: Tail,
}

#[derive(Debug, Clone)]
pub enum Tail {
    None,
    /// What must follow, without being part of the token.
    Context(Regex),
    Until(Until),
}

/// An `@until`. The opener is the pattern's head, then `tag`, then `after`.
/// Without `@tag`, those two are empty.
#[derive(Debug, Clone)]
pub struct Until {
    pub tag: Regex,
    pub after: Regex,
    /// The first of these to be complete ends the token.
    pub closers: Vec<Closer>,
}

/// Texts with the tag between each two: `"]" @tag "]"` is `["]", "]"]`.
pub type Closer = Vec<String>;

impl Pattern {
    /// All that the automaton reads.
    pub fn whole(&self) -> Regex {
        let tail = match &self.tail {
            Tail::None => vec![],
            Tail::Context(context) => vec![context],
            Tail::Until(until) => vec![&until.tag, &until.after],
        };
        Regex::Sequence(std::iter::once(&self.head).chain(tail).cloned().collect())
    }
}

#[derive(Debug, Clone)]
pub enum Regex {
    Set(CharSet),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Option(Box<Regex>),
    Loop(Box<Regex>),
}

impl Regex {
    pub fn matches_empty(&self) -> bool {
        match self {
            Self::Set(_) => false,
            Self::Sequence(parts) => parts.iter().all(Self::matches_empty),
            Self::Choice(parts) => parts.iter().any(Self::matches_empty),
            Self::Option(_) | Self::Loop(_) => true,
        }
    }

    /// The length of every match in bytes, if that is always the same.
    pub fn fixed_length(&self) -> Option<usize> {
        match self {
            Self::Set(set) => {
                let length = |code| char::from_u32(code).map(char::len_utf8);
                let shortest = length(set.ranges().first()?.first)?;
                (length(set.ranges().last()?.last)? == shortest).then_some(shortest)
            }
            Self::Sequence(parts) => parts.iter().map(Self::fixed_length).sum(),
            Self::Choice(parts) => {
                parts.iter().map(Self::fixed_length).reduce(|a, b| a.filter(|_| a == b))?
            }
            Self::Option(_) | Self::Loop(_) => None,
        }
    }

    /// The number of character sets in it.
    pub fn size(&self) -> usize {
        match self {
            Self::Set(_) => 1,
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().map(Self::size).sum(),
            Self::Option(inner) | Self::Loop(inner) => inner.size(),
        }
    }
}

#[derive(Debug)]
pub struct Comment {
    pub span: Span,
    pub open: String,
    pub close: String,
    pub nesting: Nesting,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    Flat,
    Nested,
}

impl Token {
    pub fn new(name: Option<String>, span: Span, definition: Definition) -> Self {
        let (reservation, mode) = (Reservation::Reserved, ModeId::MAIN);
        let (action, alias, switches, conditions) = Default::default();
        Self { name, span, definition, action, alias, reservation, mode, switches, conditions }
    }

    /// Whether it has a text, which is this token only after certain others.
    pub fn is_conditional(&self) -> bool {
        !self.conditions.is_empty() && !matches!(self.definition, Definition::Layout(_))
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.definition, Definition::Literal(_))
    }

    /// As a grammar writes it: `ident`, `"while"`.
    pub fn spelling(&self) -> String {
        match (&self.name, &self.definition) {
            (Some(name), _) => name.clone(),
            (None, Definition::Literal(text)) => format!("{text:?}"),
            (None, _) => "???".into(),
        }
    }

    /// As a message to a parser's user names it: ident, `while`, end of input.
    pub fn description(&self) -> String {
        if let Some(alias) = &self.alias {
            return alias.clone();
        }
        match &self.definition {
            Definition::End => END_OF_INPUT.into(),
            Definition::Invalid => "an invalid token".into(),
            Definition::Layout(LayoutToken::LineEnd) => "end of line".into(),
            Definition::Layout(LayoutToken::Indent) => "an indented line".into(),
            Definition::Layout(LayoutToken::Dedent) => "end of block".into(),
            Definition::Literal(text)
                if self.name.is_none() || !text.contains(char::is_control) =>
            {
                quoted(text)
            }
            _ => self.spelling(),
        }
    }
}

/// The error for two tokens, each given by its name and place, that both match `text`.
pub fn indistinguishable(first: (&str, Span), second: (&str, Span), text: &str) -> Diagnostic {
    let text = quoted(text);
    let message = format!(
        "the tokens `{}` and `{}` cannot be told apart: both match {text}",
        first.0, second.0
    );
    Diagnostic::error(second.1, message)
        .related(first.1, "the other token")
        .help("narrow one of them, or use one token and tell the cases apart in an action")
}
