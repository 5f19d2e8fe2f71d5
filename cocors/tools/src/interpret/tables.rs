//! Builds in memory the tables that a generated parser has as a constant.

use cocors_generator::Model;
use cocors_generator::middle::grammar::{self, Case, Grammar, Nesting, Recovery, TokenId};
use cocors_generator::middle::plan::Plan;
use cocors_generator::middle::token_set;
use cocors_runtime::parser::{Comment, Kind, Sample, Stored, Tables, TokenSet, TreeTables};

pub fn bits(set: &token_set::TokenSet) -> TokenSet<'_> {
    TokenSet { words: set.words() }
}

fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}

pub fn comment<'g>(declared: &'g grammar::Comment, grammar: &Grammar) -> Comment<'g> {
    Comment {
        open: declared.open.as_bytes(),
        close: declared.close.as_bytes(),
        nested: declared.nesting == Nesting::Nested,
        ignore_case: grammar.case == Case::Ignored,
    }
}

pub fn with_tables<T>(model: &Model, plan: &Plan, work: impl FnOnce(&Tables) -> T) -> T {
    let (grammar, program) = (&model.grammar, &plan.program);
    let kind = |token: TokenId| Kind(token.0);
    let samples =
        if plan.recovery == Recovery::Auto { model.automaton.samples(grammar) } else { Vec::new() };
    let unreserved = grammar.soft_keywords().filter(|_| grammar.has_any_lookahead());
    let unreserved = unreserved.map(|(keyword, _)| keyword).collect();
    let kinds: Vec<_> = grammar.token_ids().map(kind).collect();
    let spellings: Vec<_> = grammar.tokens.iter().map(|token| token.spelling()).collect();
    work(&Tables {
        kinds: &kinds,
        tree: TreeTables {
            kinds: &kinds,
            invalid: kind(grammar.invalid),
            spellings: &borrowed(&spellings),
            rules: &borrowed(&model.shape.rules),
            labels: &borrowed(&model.shape.labels),
            comments: &grammar.comments.iter().map(|it| comment(it, grammar)).collect::<Vec<_>>(),
        },
        invalid: kind(grammar.invalid),
        describe: &|kind| grammar.tokens[kind.0].description(),
        stored: Stored::Whole,
        sync: bits(&model.sets.sync),
        soft_keywords: &grammar
            .settled_keywords()
            .map(|(a, b)| (kind(a), kind(b)))
            .collect::<Vec<_>>(),
        ops: &program.ops,
        sets: &program.set_words(grammar),
        patterns: &program.patterns.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        notes: &program.notes,
        aliases: &borrowed(&program.aliases),
        decisions: &program.decisions,
        forks: &program.forks,
        shortcuts: &program.shortcuts,
        unreserved: bits(&unreserved),
        layout: model.automaton.layout.as_ref(),
        rests: &program.rests,
        samples: &samples
            .iter()
            .zip(&grammar.tokens)
            .map(|(text, token)| {
                let sample = if token.is_literal() { Sample::Literal } else { Sample::Class };
                sample(text.as_deref().unwrap_or_default())
            })
            .collect::<Vec<_>>(),
    })
}
