//! Builds in memory the tables that a generated parser has as a constant.

use cocors_generator::Model;
use cocors_generator::back::frames::parser::{Kind, Stored, Tables, TokenSet};
use cocors_generator::middle::grammar::TokenId;
use cocors_generator::middle::plan::Plan;
use cocors_generator::middle::token_set;

pub fn bits(set: &token_set::TokenSet) -> TokenSet<'_> {
    TokenSet { words: set.words() }
}

pub fn with_tables<T>(model: &Model, plan: &Plan, work: impl FnOnce(&Tables) -> T) -> T {
    let (grammar, machine) = (&model.grammar, &plan.machine);
    let kind = |token: TokenId| Kind(token.0);
    let samples = model.automaton.samples(grammar);
    work(&Tables {
        kinds: &grammar.token_ids().map(kind).collect::<Vec<_>>(),
        invalid: kind(grammar.invalid),
        describe: &|kind| grammar.tokens[kind.0].description(),
        stored: Stored::Whole,
        sync: bits(&model.sets.sync),
        soft_keywords: &grammar
            .soft_keywords()
            .map(|(a, b)| (kind(a), kind(b)))
            .collect::<Vec<_>>(),
        ops: &machine.ops,
        sets: &machine.set_words(grammar),
        patterns: &machine.patterns.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        notes: &machine.notes,
        aliases: &machine.aliases.iter().map(String::as_str).collect::<Vec<_>>(),
        outlooks: &machine.outlooks,
        samples: &samples
            .iter()
            .zip(&grammar.tokens)
            .map(|(text, token)| (text.as_deref().unwrap_or_default(), token.is_literal()))
            .collect::<Vec<_>>(),
    })
}
