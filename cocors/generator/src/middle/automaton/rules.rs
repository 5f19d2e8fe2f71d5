//! Builds the automata of a grammar from its tokens.

use std::collections::{BTreeMap, BTreeSet};

use cocors_kit::Report;

use super::budget::{Budget, TooLarge};
use super::dfa::{Accept, ContextId, Dfa, End, Rule, UntilId};
use super::minimise::minimise;
use super::subset::{Clash, determinise};
use crate::middle::grammar::{
    Closer, Definition, Grammar, Members, Pattern, Regex, Tail, TokenId, indistinguishable,
};

/// How to find the place between two parts of a match, such as a token and its context.
#[derive(Debug)]
pub enum Split {
    /// So many bytes after the start.
    FromStart(usize),
    /// So many bytes before the end.
    FromEnd(usize),
    /// After the longest head that leaves a whole tail.
    Search { head: Dfa, tail: Dfa },
}

/// How an `@until` goes on after its opener.
#[derive(Debug)]
pub struct Closing {
    pub token: TokenId,
    /// Where the tag ends in the opener.
    pub tag_end: Split,
    /// Where the tag starts in the text up to there.
    pub tag_start: Split,
    pub closers: Vec<Closer>,
}

/// For each class, the literals that it matches.
pub type Keywords = BTreeMap<TokenId, Vec<(String, TokenId)>>;

/// Collects what the automata of all modes share.
pub struct Builder<'g> {
    pub grammar: &'g Grammar,
    budget: Budget,
    /// Those that have been reported, as a mode can have several automata.
    clashes: BTreeSet<[TokenId; 2]>,
    pub keywords: Keywords,
    pub contexts: Vec<Split>,
    pub closings: Vec<Closing>,
}

impl<'g> Builder<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (budget, clashes, keywords, contexts, closings) = Default::default();
        Self { grammar, budget, clashes, keywords, contexts, closings }
    }

    /// The rules for the classes among the tokens of one mode.
    pub fn classes(&mut self, tokens: &[TokenId]) -> Result<Vec<Rule>, TooLarge> {
        let mut rules = Vec::new();
        for &token in tokens {
            let Definition::Class(patterns, _) = &self.grammar[token].definition else { continue };
            for pattern in patterns {
                rules.push((Accept { token, end: self.end(token, pattern)? }, pattern.whole()));
            }
        }
        Ok(rules)
    }

    /// The rules for `tokens` that exist together: theirs among the `classes`, and their literals.
    pub fn with_literals(
        &mut self,
        tokens: &[TokenId],
        classes: &[Rule],
    ) -> Result<Vec<Rule>, TooLarge> {
        let exists = |rule: &&Rule| tokens.binary_search(&rule.0.token).is_ok();
        let mut rules: Vec<_> = classes.iter().filter(exists).cloned().collect();
        let (classes, _) = determinise(&rules, self.grammar, &mut self.budget)?;
        for &token in tokens {
            let Definition::Literal(text) = &self.grammar[token].definition else { continue };
            match classes.accepts(text).filter(|_| !self.grammar[token].is_conditional()) {
                Some(Accept { token: class, end: End::Here })
                    if is_open_class(self.grammar, class) =>
                {
                    let keywords = self.keywords.entry(class).or_default();
                    if let Err(index) = keywords.binary_search_by_key(&token, |known| known.1) {
                        keywords.insert(index, (text.clone(), token));
                    }
                }
                _ => rules.push((Accept::plain(token), self.grammar.spell(text))),
            }
        }
        Ok(rules)
    }

    /// The automaton of a mode. Reports the tokens that it cannot tell apart.
    pub fn mode(&mut self, rules: &[Rule], report: &mut Report) -> Result<Dfa, TooLarge> {
        let (dfa, clashes) = determinise(rules, self.grammar, &mut self.budget)?;
        for Clash { tokens, text } in
            clashes.into_iter().filter(|it| self.clashes.insert(it.tokens))
        {
            let [first, second] =
                tokens.map(|token| (self.grammar[token].spelling(), self.grammar[token].span));
            report.add(indistinguishable((&first.0, first.1), (&second.0, second.1), &text));
        }
        Ok(minimise(&dfa))
    }

    /// An automaton for the openers of comments and of `main`'s tokens, if there are both.
    pub fn openers(&mut self, main: &[Rule]) -> Result<Option<Dfa>, TooLarge> {
        let mut rules: Vec<_> = main.iter().filter(|rule| rule.0.is_opener()).cloned().collect();
        if rules.is_empty() || self.grammar.comments.is_empty() {
            return Ok(None);
        }
        rules.extend(comment_rules(self.grammar));
        self.minimal(&rules).map(Some)
    }

    pub fn minimal(&mut self, rules: &[Rule]) -> Result<Dfa, TooLarge> {
        Ok(minimise(&determinise(rules, self.grammar, &mut self.budget)?.0))
    }

    fn end(&mut self, token: TokenId, Pattern { head, tail }: &Pattern) -> Result<End, TooLarge> {
        Ok(match tail {
            Tail::None => End::Here,
            Tail::Context(context) => {
                let split = self.split(token, head, context)?;
                self.contexts.push(split);
                End::Context(ContextId(self.contexts.len() - 1))
            }
            Tail::Until(until) => {
                let with_tag = Regex::Sequence(vec![head.clone(), until.tag.clone()]);
                let tag_end = self.split(token, &with_tag, &until.after)?;
                let tag_start = self.split(token, head, &until.tag)?;
                self.closings.push(Closing {
                    token,
                    tag_end,
                    tag_start,
                    closers: until.closers.clone(),
                });
                End::Closer(UntilId(self.closings.len() - 1))
            }
        })
    }

    fn split(&mut self, token: TokenId, head: &Regex, tail: &Regex) -> Result<Split, TooLarge> {
        let mut alone = |regex: &Regex| self.minimal(&[(Accept::plain(token), regex.clone())]);
        Ok(match (head.fixed_length(), tail.fixed_length()) {
            (_, Some(bytes)) => Split::FromEnd(bytes),
            (Some(bytes), _) => Split::FromStart(bytes),
            _ => Split::Search { head: alone(head)?, tail: alone(tail)? },
        })
    }
}

/// They have the lowest token number, so a comment wins over a token with the same opener.
pub fn comment_rules(grammar: &Grammar) -> impl Iterator<Item = Rule> {
    let accept = Accept { token: TokenId::EOF, end: End::Comment };
    grammar.comments.iter().map(move |comment| (accept, grammar.spell(&comment.open)))
}

/// A token that only lists fixed texts, like `sign = "+" | "-"`, is not a class that a literal
/// can be picked from: using `"+"` beside it is surely a mistake.
fn is_open_class(grammar: &Grammar, token: TokenId) -> bool {
    matches!(grammar[token].definition, Definition::Class(_, Members::Described))
}
