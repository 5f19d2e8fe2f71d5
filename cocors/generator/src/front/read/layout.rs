//! Where the parts of a grammar stand. An editor needs that whatever state the grammar is in, so a
//! declaration with a syntax error has its place and its name here like any other.

use cocors_kit::{Report, Source};
use nom::Offset;

use super::items::{Item, items, starts_declaration};
use super::lexical::between;
use super::{AfterLoss, Reader, Section};
use crate::front::syntax::File;

pub struct Layout<'a> {
    /// The whole text, but for its blanks. A directive in the head lies within a piece of code.
    pub items: Vec<(&'a str, Item)>,
    /// Each section after the head, with its title.
    pub sections: Vec<(&'a str, Section)>,
    pub declarations: Vec<Declaration<'a>>,
}

pub struct Declaration<'a> {
    pub kind: Kind,
    /// A name, or the literal that a token is declared by.
    pub name: (&'a str, Item),
    /// From its marks to the end of its attributes.
    pub head: &'a str,
    pub text: &'a str,
}

/// What is declared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Set,
    Fragment,
    Token,
    Pragma,
    Mode,
    Production,
}

/// Reads to the end whatever the errors, and reports none. The file has the sound declarations, and
/// its name is empty if the grammar has none.
pub fn salvage(source: &Source) -> (File<'_>, Layout<'_>) {
    let unheard = &mut Report::default();
    let mut reader = Reader::new(source, unheard, AfterLoss::Guess);
    reader.preamble();
    let heading = reader.rest;
    reader.heading();
    let members = reader.rest;
    reader.members();
    let (body, directives) = (reader.rest, reader.file.directives.clone());
    let body_items: Vec<_> = items(body).collect();
    let unclosed = body_items.iter().filter(|(_, item)| *item == Item::Unclosed);
    reader.declarations_around(unclosed.map(|&(text, _)| text));

    let Reader { mut file, sections, declared, .. } = reader;
    file.end_name = file.name;
    let mut all = vec![(between(source.text(), heading), Item::Code)];
    let name_end = if file.name.is_empty() { members } else { after(file.name, heading) };
    all.extend(items(between(heading, name_end)));
    all.push((between(name_end, body), Item::Code));
    all.extend(directives.into_iter().map(|text| (text, Item::Directive)));
    all.extend(body_items);
    let declarations = declared.into_iter().flat_map(|(text, section)| named_in(text, section));
    (file, Layout { items: all, sections, declarations: declarations.collect() })
}

impl<'a> Reader<'a, '_> {
    /// Reads the stretches between the `unclosed` items, so that no closer is searched for again.
    fn declarations_around(&mut self, unclosed: impl Iterator<Item = &'a str>) {
        let body = self.rest;
        let (mut rest, mut last_gap) = (body, None);
        for gap in unclosed.chain([&body[body.len()..]]) {
            self.rest = between(rest, gap);
            if let Some(gap) = last_gap {
                self.resume_after(gap);
            }
            self.declarations();
            (rest, last_gap) = (after(gap, rest), Some(gap));
        }
    }

    /// Goes to the next declaration. One that the `gap` has cut short reaches up to there.
    fn resume_after(&mut self, gap: &str) {
        if !starts_declaration(self.rest) {
            self.rest = self.next_declaration().unwrap_or(&self.rest[self.rest.len()..]);
        }
        let whole = self.source.text();
        if let Some((text, _)) = self.declared.last_mut() {
            let span = self.source.span_of(text);
            if span.end == whole.offset(gap) {
                *text = between(&whole[span.start..], self.rest);
            }
        }
    }
}

/// What follows `part` in `whole`.
fn after<'a>(part: &'a str, whole: &'a str) -> &'a str {
    &whole[whole.offset(part) + part.len()..]
}

/// What the text of a declaration declares: one thing, but for `@soft` and for stray text.
fn named_in(text: &str, section: Section) -> Vec<Declaration<'_>> {
    let mut kind = match section {
        Section::Characters => Kind::Set,
        Section::Tokens => Kind::Token,
        Section::Pragmas => Kind::Pragma,
        Section::Productions => Kind::Production,
        Section::Head | Section::Skipped | Section::End => return Vec::new(),
    };
    let mut items = items(text).filter(|&(_, item)| item != Item::Comment).peekable();
    while let Some((mark, _)) = items.next_if(|it| matches!(it.1, Item::AtWord | Item::Constant)) {
        match mark {
            "@fragment" => kind = Kind::Fragment,
            "@mode" => kind = Kind::Mode,
            "@soft" => {
                let keywords = items.take_while(|&(_, item)| item == Item::Literal);
                return keywords
                    .map(|name| Declaration { kind, name, head: name.0, text: name.0 })
                    .collect();
            }
            _ => {}
        }
    }
    let may_be_literal = matches!(kind, Kind::Token | Kind::Pragma);
    let is_name = |item| item == Item::Name || item == Item::Literal && may_be_literal;
    let Some(name) = items.next_if(|&(_, item)| is_name(item)) else { return Vec::new() };
    let (last, _) = items.next_if(|&(_, item)| item == Item::Attributes).unwrap_or(name);
    vec![Declaration { kind, name, head: between(text, after(last, text)), text }]
}
