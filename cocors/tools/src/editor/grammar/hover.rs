//! What there is to say about the name or the word under the cursor.

use cocors_generator::front::host::Host;
use cocors_generator::front::read::{Item, Kind, salvage};
use cocors_generator::front::resolve::resolve;
use cocors_generator::middle::analyse::{Sets, reading_ahead};
use cocors_generator::middle::grammar::Grammar;
use cocors_generator::middle::token_set::TokenSet;
use cocors_kit::{Report, Span};

use super::index::Space;
use super::{Document, words};

#[derive(Debug)]
pub struct Hover<'a> {
    /// The text that it is about.
    pub span: Span,
    pub about: About<'a>,
}

#[derive(Debug)]
pub enum About<'a> {
    /// What a keyword, an `@word`, a directive, a label or a node's name does.
    Word(&'static str),
    /// The text of a declaration. Of a production it is only the head, and the sets come with it.
    Declaration(&'a str, Option<ProductionSets>),
}

#[derive(Debug)]
pub struct ProductionSets {
    pub first: Vec<String>,
    pub follow: Vec<String>,
    pub is_deletable: bool,
    /// Why each decision that reads ahead must do so.
    pub reads_ahead: Vec<String>,
    /// Not so if the grammar has errors, for the declarations that cannot be read are left out.
    pub is_complete: bool,
}

impl Document {
    pub fn hover(&self, offset: usize) -> Option<Hover<'_>> {
        let Some(name) = self.name_at(offset) else {
            let is_word = |item| matches!(item, Item::Keyword | Item::AtWord | Item::Directive);
            let mut items = self.index().items.iter();
            let &(span, _) = items.find(|it| is_word(it.1) && it.0.range().contains(&offset))?;
            let word = words::named(self.source.slice(span))?;
            return Some(Hover { span, about: About::Word(word.meaning) });
        };
        let about = match (name.space(), name.declaration()) {
            (Space::Label, _) => About::Word(words::LABEL),
            (Space::Node, _) => About::Word(words::NODE),
            (_, Some(declared)) if declared.kind == Kind::Production => About::Declaration(
                self.source.slice(declared.head),
                self.sets_of(self.source.slice(declared.name)),
            ),
            (_, declared) => About::Declaration(self.source.slice(declared?.whole), None),
        };
        Some(Hover { span: name.span(), about })
    }

    fn sets_of(&self, production: &str) -> Option<ProductionSets> {
        let of = |grammar: &Grammar, sets: &Sets| {
            let id = grammar.production_ids().find(|&id| grammar[id].name == production)?;
            let listed = |set: &TokenSet| set.iter().map(|it| grammar[it].spelling()).collect();
            let settled = reading_ahead(grammar, sets, id).into_iter();
            Some(ProductionSets {
                reads_ahead: settled.map(|conflict| conflict.summary(grammar)).collect(),
                first: listed(&sets.first[id.0]),
                follow: listed(&sets.follow[id.0]),
                is_deletable: sets.deletable[id.0],
                is_complete: self.model.is_some(),
            })
        };
        if let Some(model) = &self.model {
            return of(&model.grammar, &model.sets);
        }
        let (file, _) = Some(salvage(&self.source)).filter(|(file, _)| !file.name.is_empty())?;
        let mut host = Host::of(&file, &self.source);
        let grammar = resolve(&file, &self.source, &mut host, &mut Report::default())?;
        of(&grammar, &Sets::of(&grammar))
    }
}
