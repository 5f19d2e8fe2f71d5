//! Where a grammar declares and mentions its names.
//!
//! The syntax tree has nothing of a declaration with a syntax error, yet a name in it must be
//! renamed with the others. So the index is made from the grammar's words.

use cocors_kit::{Source, Span};

use super::items::{Class, Item, items};
use super::words::is_keyword;

/// The part of a grammar that a place is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Head,
    Characters,
    Tokens,
    Pragmas,
    /// `COMMENTS` and `IGNORE`.
    Skipped,
    Productions,
    End,
}

/// Names in different spaces do not meet: `digit = digit.` makes a token of a set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Space {
    /// Character sets and fragments.
    Part,
    /// Tokens and productions.
    Symbol,
    Mode,
    Literal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Set,
    Fragment,
    Token,
    Pragma,
    Mode,
    Production,
}

#[derive(Debug, Clone, Copy)]
pub struct Mention {
    pub space: Space,
    pub span: Span,
}

pub struct Declaration {
    pub kind: Kind,
    pub name: Mention,
    /// From its marks to the end of its attributes.
    pub head: Span,
    pub whole: Span,
}

#[derive(Default)]
pub struct Index {
    pub items: Vec<Item>,
    /// The names of declarations among them.
    pub mentions: Vec<Mention>,
    pub declarations: Vec<Declaration>,
    /// Each with the offset at which it starts.
    sections: Vec<(usize, Section)>,
}

impl Section {
    fn started_by(word: &str) -> Option<Self> {
        Some(match word {
            "CHARACTERS" => Self::Characters,
            "TOKENS" => Self::Tokens,
            "PRAGMAS" => Self::Pragmas,
            "COMMENTS" | "IGNORE" | "IGNORECASE" => Self::Skipped,
            "PRODUCTIONS" => Self::Productions,
            "END" => Self::End,
            _ => return None,
        })
    }

    /// The space of the names on a right side.
    pub fn space(self) -> Space {
        match self {
            Self::Head | Self::Productions | Self::End => Space::Symbol,
            _ => Space::Part,
        }
    }
}

impl Kind {
    fn space(self) -> Space {
        match self {
            Self::Set | Self::Fragment => Space::Part,
            Self::Mode => Space::Mode,
            Self::Token | Self::Pragma | Self::Production => Space::Symbol,
        }
    }
}

impl Mention {
    /// What mentions of the same thing have in common.
    pub fn key(self, source: &Source) -> (Space, &str) {
        let text = source.slice(self.span);
        let unquoted = text.get(1..text.len() - 1).filter(|_| self.space == Space::Literal);
        (self.space, unquoted.unwrap_or(text))
    }
}

impl Index {
    pub fn of(source: &Source) -> Self {
        let mut index = Self { items: items(source), ..Self::default() };
        let items: Vec<Item> =
            index.items.iter().copied().filter(|item| item.class != Class::Comment).collect();
        let text = |at: usize| items.get(at).map_or("", |item| source.slice(item.span));
        let class = |at: usize| items.get(at).map(|item| item.class);
        let (mut section, mut is_right_side) = (Section::Head, false);
        // Whether the last declaration goes on, and where the marks of the next one start.
        let (mut goes_on, mut marks) = (false, None);
        for (at, &Item { class: own, span }) in items.iter().enumerate() {
            let before = |count: usize| at.checked_sub(count).map_or("", text);
            if let Some(next) = Section::started_by(text(at)) {
                (section, is_right_side, goes_on, marks) = (next, false, false, None);
                index.sections.push((span.start, section));
            } else if ["@as", "@entry", "@fragment", "@mode", "@soft"].contains(&text(at)) {
                (is_right_side, goes_on) = (false, false);
                marks = marks.or(Some(span)).filter(|_| text(at) != "@soft");
            } else if ["=", "."].contains(&text(at)) {
                is_right_side = text(at) == "=";
            }
            let argument_of = if before(1) == "(" { before(2) } else { "" };
            let is_name = own == Class::Word && !is_keyword(text(at));
            if (is_name || own == Class::Literal) && !["@as", "@unicode"].contains(&argument_of) {
                let with_attributes = at + usize::from(class(at + 1) == Some(Class::Attributes));
                let with_code =
                    with_attributes + usize::from(class(with_attributes + 1) == Some(Class::Code));
                let has_right_side = text(with_code + 1) == "=";
                let kind = match section {
                    _ if before(1) == "@mode" => Some(Kind::Mode),
                    _ if before(1) == "@fragment" => Some(Kind::Fragment),
                    Section::Characters if has_right_side => Some(Kind::Set),
                    Section::Tokens if has_right_side || !is_right_side => Some(Kind::Token),
                    Section::Pragmas if has_right_side || !is_right_side => Some(Kind::Pragma),
                    Section::Productions if has_right_side || !goes_on => Some(Kind::Production),
                    _ => None,
                };
                let space = match kind {
                    _ if !is_name => Space::Literal,
                    Some(kind) => kind.space(),
                    None if argument_of == "@push" => Space::Mode,
                    None => section.space(),
                };
                let mention = Mention { space, span };
                let names_token = section == Section::Tokens
                    && before(1) == "="
                    && [".", "@push", "@pop"].contains(&text(at + 1));
                if is_name || kind.is_some() || names_token || section == Section::Productions {
                    index.mentions.push(mention);
                }
                if let Some(kind) = kind {
                    let head = marks.take().unwrap_or(span).to(items[with_attributes].span);
                    index.declarations.push(Declaration { kind, name: mention, head, whole: head });
                    (is_right_side, goes_on) = (false, true);
                }
            }
            if let Some(last) = index.declarations.last_mut().filter(|_| goes_on) {
                last.whole = last.whole.to(span);
                // Only a pragma has something after its full stop.
                goes_on = text(at) != "." || class(at + 1) == Some(Class::Code);
            }
        }
        index
    }

    pub fn section_at(&self, offset: usize) -> Section {
        let started = self.sections.iter().rfind(|&&(start, _)| start < offset);
        started.map_or(Section::Head, |&(_, section)| section)
    }

    /// The cursor may also stand just after the name.
    pub fn mention_at(&self, offset: usize) -> Option<Mention> {
        let started = self.mentions.iter().rfind(|mention| mention.span.start <= offset);
        started.copied().filter(|mention| offset <= mention.span.end)
    }

    pub fn like<'a>(&'a self, one: Mention, source: &'a Source) -> impl Iterator<Item = Span> + 'a {
        let same = self.mentions.iter().filter(move |other| other.key(source) == one.key(source));
        same.map(|mention| mention.span)
    }

    /// For `"+"`, that may be `plus = "+".`
    pub fn declaration_of(&self, mention: Mention, source: &Source) -> Option<&Declaration> {
        let first = self.like(mention, source).next()?;
        self.declarations.iter().find(|declared| match (mention.space, declared.kind) {
            (Space::Literal, Kind::Token) => declared.whole.range().contains(&first.start),
            _ => declared.name.key(source) == mention.key(source),
        })
    }
}
