//! The names and words that fit the section that the cursor is in.

use std::collections::BTreeSet;

use cocors_generator::front::read::{Item, Kind, Section, is_word_char};
use cocors_generator::front::syntax::MAIN_MODE;
use cocors_kit::Span;

use super::index::Space;
use super::{Document, words};
use crate::editor::{Completions, Offer};

impl Document {
    pub fn completions(&self, offset: usize) -> Completions<'_> {
        let before = self.source.text()[..offset].trim_end_matches(is_word_char);
        let before = before.strip_suffix(['@', '$']).unwrap_or(before);
        let typed = Span { start: before.len(), end: offset };
        Completions { typed, offers: self.offers(typed) }
    }

    fn offers(&self, typed: Span) -> Vec<Offer<'_>> {
        let (index, source) = (self.index(), &self.source);
        let section = index.section_at(typed.start);
        // In the head, a keyword or a directive counts as host code until it is complete.
        let before = source.text()[..typed.start].trim_end_matches([' ', '\t']);
        let may_end_code =
            section == Section::Head && (before.is_empty() || before.ends_with('\n'));
        if !may_end_code && self.is_in_text(typed.end) {
            return Vec::new();
        }
        if before.ends_with("@node(") {
            let others =
                index.mentions.iter().filter(|it| it.space == Space::Node && it.span != typed);
            let names: BTreeSet<_> = others.map(|it| source.slice(it.span)).collect();
            let offer =
                |text| Offer { text, kind: Some(Kind::Production), detail: Some(words::NODE) };
            return names.into_iter().map(offer).collect();
        }
        let mark = source.slice(typed).chars().next().filter(|c| ['@', '$'].contains(c));
        let is_in_list = index.is_in_list(typed.start, source);
        let space = match () {
            () if before.ends_with("@push(") => Space::Mode,
            () if is_in_list => Space::Symbol,
            () => Space::used_in(section),
        };
        let names = index.declarations.iter().filter(|declared| {
            let fits = if is_in_list {
                declared.kind == Kind::Token
            } else {
                declared.kind != Kind::Pragma
            };
            declared.space == space && fits && declared.name != typed
        });
        let names = names.filter(|_| mark.is_none() && !may_end_code).map(|declared| Offer {
            text: source.slice(declared.name),
            kind: Some(declared.kind),
            detail: Some(source.slice(declared.head)),
        });
        if space == Space::Mode {
            let detail = Some("the mode that the scanner starts in");
            let main = Offer { text: MAIN_MODE, kind: Some(Kind::Mode), detail };
            return names.chain([main]).collect();
        }
        if is_in_list {
            return names.collect();
        }
        let words = words::WORDS.iter().filter(|word| {
            word.sections.contains(&section) && mark.is_none_or(|mark| word.text.starts_with(mark))
        });
        let words = words.map(|it| Offer { text: it.text, kind: None, detail: Some(it.meaning) });
        names.chain(words).collect()
    }

    /// Whether a cursor stands in a string, a comment or host code.
    fn is_in_text(&self, offset: usize) -> bool {
        self.index().items.iter().any(|&(span, item)| match item {
            Item::Name | Item::Keyword | Item::AtWord | Item::Directive | Item::Sign => false,
            _ => {
                let is_open = item == Item::Unclosed || self.source.slice(span).starts_with("//");
                (span.start + 1..span.end + usize::from(is_open)).contains(&offset)
            }
        })
    }
}
