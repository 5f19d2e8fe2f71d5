//! Turns the token definitions into a minimal deterministic automaton.
//!
//! Patterns become an [`nfa`], the [`subset`] construction makes that deterministic, and
//! [`minimise`] merges its equivalent states. Edges carry sets of characters, so the automaton
//! stays small for Unicode; the emitter tests single bytes wherever that is enough.
//!
//! A literal that a token class matches, such as a keyword, gets no states of its own. The
//! scanner reads the class and then compares the text.

mod dfa;
mod lint;
mod minimise;
mod nfa;
mod subset;

use std::collections::BTreeMap;

use cocors_kit::{Diagnostic, Report};

pub use self::dfa::{Accept, ContextId, Dfa, StateId};
use self::subset::{Clash, TooLarge};
use crate::limits;
use crate::middle::grammar::{
    Definition, Grammar, Members, Regex, Reservation, Token, TokenId, indistinguishable,
};

#[derive(Debug)]
pub struct Automaton {
    pub dfa: Dfa,
    /// For each class, the literals that it matches.
    pub keywords: BTreeMap<TokenId, Vec<(String, TokenId)>>,
    /// Indexed by `ContextId`.
    pub contexts: Vec<Context>,
}

/// How to find the end of a token within a match that includes its context.
#[derive(Debug)]
pub enum Context {
    Bytes(usize),
    Variable { head: Dfa, context: Dfa },
}

type Rule = (Accept, Regex);

impl Automaton {
    /// `None` if it would be too large.
    pub fn build(grammar: &Grammar, report: &mut Report) -> Option<Self> {
        let result = Self::try_build(grammar, report);
        let automaton =
            result.map_err(|TooLarge(culprit)| report.add(too_large(grammar, culprit))).ok()?;
        lint::check(grammar, &automaton, report);
        Some(automaton)
    }

    fn try_build(grammar: &Grammar, report: &mut Report) -> Result<Self, TooLarge> {
        let mut budget = subset::Budget::default();
        let (mut rules, contexts) = class_rules(grammar, &mut budget)?;
        let (classes, _) = subset::determinise(&rules, &mut budget)?;
        let mut keywords: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for token in grammar.token_ids() {
            let Definition::Literal(text) = &grammar[token].definition else { continue };
            match classes.accepts(text) {
                Some(Accept { token: class, context: None }) if is_open_class(grammar, class) => {
                    keywords.entry(class).or_default().push((text.clone(), token));
                }
                _ => rules.push((Accept { token, context: None }, grammar.spell(text))),
            }
        }
        let (dfa, clashes) = subset::determinise(&rules, &mut budget)?;
        for Clash { tokens, text } in clashes {
            let [first, second] =
                tokens.map(|token| (grammar[token].spelling(), grammar[token].span));
            report.add(indistinguishable((&first.0, first.1), (&second.0, second.1), &text));
        }
        Ok(Self { dfa: minimise::minimise(&dfa), keywords, contexts })
    }

    /// Gives each soft keyword the class that matches it.
    pub fn classify_soft_keywords(&self, grammar: &mut Grammar, report: &mut Report) {
        for (&class, keywords) in
            self.keywords.iter().filter(|(class, _)| **class < grammar.invalid)
        {
            for (_, keyword) in keywords {
                if let Reservation::Soft { class: known } =
                    &mut grammar.tokens[keyword.0].reservation
                {
                    *known = Some(class);
                }
            }
        }
        let has_no_class = |token: &&Token| token.reservation == Reservation::Soft { class: None };
        for token in grammar.tokens.iter().filter(has_no_class) {
            let message = format!("no token class matches the soft keyword {}", token.spelling());
            let help = "elsewhere a soft keyword counts as a class such as `name = letter {letter}.`; declare one, or remove `@soft`";
            report.add(Diagnostic::error(token.span, message).help(help));
        }
    }

    /// The literal of this `class` that is spelt `text`, or else the class.
    pub fn classify(&self, class: TokenId, text: &str, grammar: &Grammar) -> TokenId {
        let mut keywords = self.keywords.get(&class).into_iter().flatten();
        keywords
            .find(|(keyword, _)| grammar.same_text(keyword, text))
            .map_or(class, |keyword| keyword.1)
    }

    /// The token for a line end inside a comment.
    pub fn line_end(&self, grammar: &Grammar) -> TokenId {
        let accept = self.dfa.accepts("\n").filter(|accept| accept.context.is_none());
        accept.map_or(grammar.invalid, |accept| self.classify(accept.token, "\n", grammar))
    }

    /// For each token, a short text that is scanned as that token, if there is one.
    pub fn samples(&self, grammar: &Grammar) -> Vec<Option<String>> {
        let literal = |token: TokenId| match &grammar[token].definition {
            Definition::Literal(text) => Some(text.clone()),
            _ => None,
        };
        let mut samples: Vec<_> = grammar.token_ids().map(literal).collect();
        for (text, Accept { token, context }) in self.dfa.shortest_matches() {
            if context.is_none()
                && samples[token.0].is_none()
                && self.classify(token, &text, grammar) == token
            {
                samples[token.0] = Some(text);
            }
        }
        samples
    }
}

fn class_rules(
    grammar: &Grammar,
    budget: &mut subset::Budget,
) -> Result<(Vec<Rule>, Vec<Context>), TooLarge> {
    let (mut rules, mut contexts) = (Vec::new(), Vec::new());
    for token in grammar.token_ids() {
        let Definition::Class(patterns, _) = &grammar[token].definition else { continue };
        let plain = Accept { token, context: None };
        let mut alone = |regex: &Regex| {
            subset::determinise(&[(plain, regex.clone())], budget)
                .map(|(dfa, _)| minimise::minimise(&dfa))
        };
        for pattern in patterns {
            let Some(context) = &pattern.context else {
                rules.push((plain, pattern.head.clone()));
                continue;
            };
            let whole = Regex::Sequence(vec![pattern.head.clone(), context.clone()]);
            rules.push((Accept { token, context: Some(ContextId(contexts.len())) }, whole));
            contexts.push(match context.fixed_length() {
                Some(bytes) => Context::Bytes(bytes),
                None => Context::Variable { head: alone(&pattern.head)?, context: alone(context)? },
            });
        }
    }
    Ok((rules, contexts))
}

/// A token that only lists fixed texts, like `sign = "+" | "-"`, is not a class that a literal
/// can be picked from: using `"+"` beside it is surely a mistake.
fn is_open_class(grammar: &Grammar, token: TokenId) -> bool {
    matches!(grammar[token].definition, Definition::Class(_, Members::Described))
}

fn too_large(grammar: &Grammar, culprit: TokenId) -> Diagnostic {
    let (name, limit) = (grammar[culprit].spelling(), limits::STATES);
    let message = format!(
        "the scanner's automaton is too large: it outgrows its limit of {limit} states at `{name}`"
    );
    Diagnostic::error(grammar[culprit].span, message)
        .help("a loop followed by characters that it can also match multiplies the states; check those in an action")
}
