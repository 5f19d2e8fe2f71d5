//! What the scanner needs for tokens that depend on the one before: an automaton for each set of
//! them that can exist together, and the rules for `@line_end`.

use std::collections::{BTreeMap, BTreeSet};

use cocors_kit::Report;
use cocors_runtime::scanner::Kind;
use cocors_runtime::scanner::layout::{BlockTokens, LayoutRules, Start};

use super::budget::TooLarge;
use super::dfa::{Dfa, Rule, StateId};
use super::lint;
use super::rules::{Builder, Keywords};
use crate::middle::charset::CharSet;
use crate::middle::grammar::{
    Definition, Grammar, LayoutToken, ModeId, Reservation, Sense, TokenId,
};
use crate::middle::token_set::TokenSet;

/// Takes the place of a mode's automaton, which lacks the tokens with `@after` or `@not_after`.
/// That for a regular expression has only the tokens that start with `/`, so no other pays for it.
#[derive(Debug)]
pub struct Conditional {
    pub mode: ModeId,
    /// It applies after these tokens, and at these characters. Beyond ASCII those are all or none.
    pub after: TokenSet,
    pub firsts: CharSet,
    pub dfa: Dfa,
}

/// The tokens after which `token` exists. `EOF` stands for the start of the input. The scanner
/// cannot tell whether a soft keyword will be a name, so it counts as listed if its class is.
pub fn predecessors(token: TokenId, grammar: &Grammar, keywords: &Keywords) -> TokenSet {
    let line_end = grammar.layout_token(LayoutToken::LineEnd);
    let all = (0..=grammar.invalid.0).map(TokenId);
    let all: TokenSet = match grammar[token].definition {
        Definition::Layout(LayoutToken::LineEnd) => all
            .filter(|&it| {
                !matches!(grammar[it].definition, Definition::End | Definition::Layout(_))
            })
            .filter(|&it| grammar.brackets.iter().all(|pair| pair.opener != it))
            .collect(),
        Definition::Layout(LayoutToken::Indent) => {
            all.filter(|&it| it == TokenId::EOF || Some(it) == line_end).collect()
        }
        // At the end of the input, blocks close also after a token that ends no line.
        Definition::Layout(LayoutToken::Dedent) => {
            let ending = line_end.map(|it| predecessors(it, grammar, keywords)).unwrap_or_default();
            all.filter(|&it| !ending.contains(it)).collect()
        }
        _ => all.collect(),
    };
    grammar[token].conditions.iter().fold(all, |allowed, condition| {
        let members = condition.listed.iter().filter_map(|class| keywords.get(&class)).flatten();
        let soft =
            members.map(|it| it.1).filter(|&it| grammar[it].reservation != Reservation::Reserved);
        let listed = soft.collect::<TokenSet>().union(&condition.listed);
        match condition.sense {
            Sense::After => allowed.intersection(&listed),
            Sense::NotAfter => allowed.minus(&listed),
        }
    })
}

impl Builder<'_> {
    /// The automata for the `tokens` of one mode, whose classes have these `rules`.
    pub fn conditionals(
        &mut self,
        tokens: &[TokenId],
        rules: &[Rule],
        report: &mut Report,
    ) -> Result<Vec<Conditional>, TooLarge> {
        let grammar = self.grammar;
        let allowed: Vec<_> = (tokens.iter().filter(|&&token| grammar[token].is_conditional()))
            .map(|&token| (token, predecessors(token, grammar, &self.keywords)))
            .collect();
        let mut groups = BTreeMap::<Vec<TokenId>, TokenSet>::new();
        for last in (0..=grammar.invalid.0).map(TokenId) {
            let existing = allowed.iter().filter(|(_, after)| after.contains(last));
            groups.entry(existing.map(|&(token, _)| token).collect()).or_default().insert(last);
        }
        let (mut conditionals, mut checked) = (Vec::new(), BTreeSet::new());
        for (extra, after) in groups.into_iter().filter(|(extra, _)| !extra.is_empty()) {
            let exists =
                |token: &TokenId| !grammar[*token].is_conditional() || extra.contains(token);
            let existing: Vec<_> = tokens.iter().copied().filter(exists).collect();
            let rules = self.with_literals(&existing, rules)?;
            let whole = self.mode(&rules, report)?;
            let own: Vec<_> =
                rules.iter().filter(|it| extra.contains(&it.0.token)).cloned().collect();
            let mut firsts = first_characters(&self.minimal(&own)?);
            if !firsts.minus(&CharSet::ascii()).is_empty() {
                firsts = firsts.union(&CharSet::beyond_ascii());
            }
            let unchecked: Vec<_> =
                extra.iter().copied().filter(|&it| checked.insert(it)).collect();
            lint::hidden_tokens(grammar, &unchecked, rules, &whole, report);
            let (mode, dfa) = (grammar[extra[0]].mode, whole.starting_with(&firsts));
            conditionals.push(Conditional { mode, after, firsts, dfa });
        }
        Ok(conditionals)
    }
}

fn first_characters(dfa: &Dfa) -> CharSet {
    let edges = dfa.states[StateId::START.0].edges.iter();
    edges.fold(CharSet::default(), |all, (set, _)| all.union(set))
}

/// `main` has the automata of that mode. `None` if the grammar has no `@line_end`.
pub fn layout_rules<'a>(
    grammar: &Grammar,
    keywords: &Keywords,
    main: impl Iterator<Item = &'a Dfa>,
) -> Option<LayoutRules> {
    let kind = |layout| grammar.layout_token(layout).map(|token| Kind(token.0));
    let line_end = grammar.layout_token(LayoutToken::LineEnd)?;
    let after = predecessors(line_end, grammar, keywords);
    let nesting = |token: TokenId| {
        i32::from(grammar.brackets.iter().any(|pair| pair.opener == token))
            - i32::from(grammar.brackets.iter().any(|pair| pair.closer == token))
    };
    let blocks = kind(LayoutToken::Indent).zip(kind(LayoutToken::Dedent));
    Some(LayoutRules {
        line_end: Kind(line_end.0),
        blocks: blocks.map(|(indent, dedent)| BlockTokens { indent, dedent }),
        invalid: Kind(grammar.invalid.0),
        nesting: grammar.token_ids().map(nesting).collect(),
        ends_line: grammar.token_ids().map(|token| after.contains(token)).collect(),
        starts: starts(grammar, keywords, main),
    })
}

fn starts<'a>(
    grammar: &Grammar,
    keywords: &Keywords,
    main: impl Iterator<Item = &'a Dfa>,
) -> [Start; 256] {
    let mut others = grammar.ignored.clone();
    let pragmas = keywords.values().flatten().filter(|it| grammar.is_pragma(it.1)).map(|it| &it.0);
    for text in grammar.comments.iter().map(|comment| &comment.open).chain(pragmas) {
        let first = text.chars().next().unwrap_or_default();
        others = others.union(&grammar.folding.widen(CharSet::single(first.into())));
    }
    for dfa in main {
        let ends_pragma =
            |&at: &usize| dfa.states[at].accept.is_some_and(|it| grammar.is_pragma(it.token));
        let in_pragma = dfa.graph().reversed().reachable((0..dfa.states.len()).filter(ends_pragma));
        let edges = dfa.states[StateId::START.0].edges.iter().filter(|(_, to)| in_pragma[to.0]);
        others = edges.fold(others, |all, (set, _)| all.union(set));
    }
    let goes_beyond_ascii = !others.minus(&CharSet::ascii()).is_empty();
    std::array::from_fn(|byte| match char::from(byte as u8) {
        '\u{80}'.. if goes_beyond_ascii => Start::Other,
        c if !c.is_ascii() || !others.contains(c) => Start::Token,
        c if !grammar.ignored.contains(c) => Start::Other,
        '\n' | '\r' => Start::LineBreak,
        _ => Start::Blank,
    })
}
