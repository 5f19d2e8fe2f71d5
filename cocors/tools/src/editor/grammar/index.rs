//! Where a grammar declares and mentions its names, from the layout that the reader gives.

use std::collections::HashMap;

use cocors_generator::front::read::{Item, Kind, Section, salvage};
use cocors_generator::front::syntax::{File, Symbol, TokenFactor, TokenTerm};
use cocors_kit::{Source, Span};

/// Names in different spaces do not meet: `digit = digit.` makes a token of a set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Space {
    /// Character sets and fragments.
    Part,
    /// Tokens and productions.
    Symbol,
    Mode,
    Literal,
    Label,
    /// The names in `@node`s.
    Node,
}

impl Space {
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Set | Kind::Fragment => Self::Part,
            Kind::Mode => Self::Mode,
            Kind::Token | Kind::Pragma | Kind::Production => Self::Symbol,
        }
    }

    /// The space of the names on a right side.
    pub fn used_in(section: Section) -> Self {
        match section {
            Section::Head | Section::Productions | Section::End => Self::Symbol,
            _ => Self::Part,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Mention {
    pub space: Space,
    pub span: Span,
}

impl Mention {
    /// What mentions of the same thing have in common.
    pub fn key(self, source: &Source) -> (Space, &str) {
        let text = source.slice(self.span);
        let unquoted = text.get(1..text.len() - 1).filter(|_| self.space == Space::Literal);
        (self.space, unquoted.unwrap_or(text))
    }
}

#[derive(Debug)]
pub struct Declaration {
    pub kind: Kind,
    pub name: Span,
    /// From its marks to the end of its attributes.
    pub head: Span,
    pub whole: Span,
    pub(super) space: Space,
}

pub struct Index {
    pub items: Vec<(Span, Item)>,
    /// The names of declarations among them.
    pub mentions: Vec<Mention>,
    pub declarations: Vec<Declaration>,
    /// Each with the offset at which it starts.
    sections: Vec<(usize, Section)>,
}

impl Index {
    pub fn of(source: &Source) -> Self {
        let (file, layout) = salvage(source);
        let span = |text| source.span_of(text);
        let declarations = layout.declarations.iter().map(|found| Declaration {
            kind: found.kind,
            name: span(found.name.0),
            head: span(found.head),
            whole: span(found.text),
            space: if found.name.1 == Item::Name { Space::of(found.kind) } else { Space::Literal },
        });
        let mut index = Self {
            items: layout.items.iter().map(|&(text, item)| (span(text), item)).collect(),
            mentions: Vec::new(),
            declarations: declarations.collect(),
            sections: layout.sections.iter().map(|&(title, it)| (span(title).start, it)).collect(),
        };

        let mut declared: HashMap<Span, Space> =
            index.declarations.iter().map(|found| (found.name, found.space)).collect();
        declared.extend(named_literals(&file).map(|text| (span(text), Space::Literal)));
        let (mut before, mut is_in_list) = (["", ""], false);
        let mut items = layout.items.iter().filter(|(_, item)| *item != Item::Comment).peekable();
        while let Some(&(text, item)) = items.next() {
            let is_before_colon = items.peek().is_some_and(|&&(next, _)| next == ":");
            let (span, section) = (span(text), index.section_at(span(text).start));
            is_in_list = stays_in_list(is_in_list, text);
            let space = declared.get(&span).copied().or(match item {
                Item::Name if before == ["@push", "("] => Some(Space::Mode),
                Item::Name if before == ["@node", "("] => Some(Space::Node),
                Item::Name if is_before_colon && section == Section::Productions => {
                    Some(Space::Label)
                }
                Item::Name if is_in_list => Some(Space::Symbol),
                Item::Name => Some(Space::used_in(section)),
                Item::Literal if is_in_list || section == Section::Productions => {
                    Some(Space::Literal)
                }
                _ => None,
            });
            index.mentions.extend(space.map(|space| Mention { space, span }));
            before = [before[1], text];
        }
        index
    }

    /// Whether `offset` lies in the tokens of an `@after`, a `@not_after` or an `@outside`.
    pub fn is_in_list(&self, offset: usize, source: &Source) -> bool {
        let before = self.items.iter().take_while(|(span, _)| span.end <= offset);
        before.map(|&(span, _)| source.slice(span)).fold(false, stays_in_list)
    }

    pub fn section_at(&self, offset: usize) -> Section {
        let started = &self.sections[..self.sections.partition_point(|&(at, _)| at < offset)];
        started.last().map_or(Section::Head, |&(_, section)| section)
    }
}

/// Whether what follows an `item` is in such a list.
fn stays_in_list(is_in_list: bool, item: &str) -> bool {
    matches!(item, "@after" | "@not_after" | "@outside") || is_in_list && !matches!(item, ")" | ".")
}

/// The `"+"` of each `plus = "+".`
fn named_literals<'a>(file: &File<'a>) -> impl Iterator<Item = &'a str> {
    let everywhere = file.tokens.iter().filter(|token| !token.has_condition());
    everywhere.filter_map(|token| match token.definition.as_deref()? {
        [TokenTerm { factors, ending: None }] => match &factors[..] {
            [TokenFactor::Symbol(Symbol::Literal(literal))] => Some(literal.text),
            _ => None,
        },
        _ => None,
    })
}
