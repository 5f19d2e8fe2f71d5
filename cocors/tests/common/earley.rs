//! Earley's recogniser, as the textbook has it, for the random grammars.

use std::collections::BTreeSet;

use super::random::{Ebnf, Symbol};

pub const END: &str = "end of input";

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Token(&'static str),
    Rule(usize),
}

/// A grammar in plain BNF. The first nonterminals are the productions.
pub struct Earley {
    rules: Vec<(usize, Vec<Part>)>,
    nonterminals: usize,
}

/// A rule, the place of its dot, and the set in which it has started.
type Item = (usize, usize, usize);

impl Earley {
    pub fn new(productions: &[Ebnf<Symbol>]) -> Self {
        let mut earley = Self { rules: Vec::new(), nonterminals: productions.len() + 1 };
        earley.rules.push((productions.len(), vec![Part::Rule(0), Part::Token(END)]));
        for (name, body) in productions.iter().enumerate() {
            let part = earley.part(body);
            earley.rules.push((name, vec![part]));
        }
        earley
    }

    fn part(&mut self, expr: &Ebnf<Symbol>) -> Part {
        let name = self.nonterminals;
        self.nonterminals += 1;
        let alternatives = match expr {
            Ebnf::Leaf(Symbol::Literal(text) | Symbol::Weak(text)) => return Part::Token(text),
            Ebnf::Leaf(Symbol::Production(index)) => return Part::Rule(*index),
            // The class `word` has the soft keyword `a` too.
            Ebnf::Leaf(Symbol::Keyword("word")) => {
                vec![vec![Part::Token("w")], vec![Part::Token("a")]]
            }
            Ebnf::Leaf(Symbol::Keyword(_)) => vec![vec![]],
            Ebnf::Sequence(parts) => vec![parts.iter().map(|part| self.part(part)).collect()],
            Ebnf::Choice(parts) => parts.iter().map(|part| vec![self.part(part)]).collect(),
            Ebnf::Option(inner) => vec![vec![], vec![self.part(inner)]],
            Ebnf::Loop(inner) => vec![vec![], vec![Part::Rule(name), self.part(inner)]],
        };
        self.rules.extend(alternatives.into_iter().map(|parts| (name, parts)));
        Part::Rule(name)
    }

    fn after_dot(&self, (rule, dot, _): Item) -> Option<Part> {
        self.rules[rule].1.get(dot).copied()
    }

    fn moved_over(&self, set: &BTreeSet<Item>, part: Part) -> Vec<Item> {
        let waiting = set.iter().filter(|&&item| self.after_dot(item) == Some(part));
        waiting.map(|&(rule, dot, start)| (rule, dot + 1, start)).collect()
    }

    /// Predicts and completes in the last set until nothing is new.
    fn close(&self, sets: &mut [BTreeSet<Item>]) {
        let (now, mut size) = (sets.len() - 1, 0);
        while std::mem::replace(&mut size, sets[now].len()) < size {
            for item in sets[now].clone() {
                let new = match self.after_dot(item) {
                    Some(Part::Token(_)) => continue,
                    Some(Part::Rule(name)) => {
                        let rules =
                            (0..self.rules.len()).filter(|&rule| self.rules[rule].0 == name);
                        rules.map(|rule| (rule, 0, now)).collect()
                    }
                    None => self.moved_over(&sets[item.2], Part::Rule(self.rules[item.0].0)),
                };
                sets[now].extend(new);
            }
        }
    }

    /// Lets `choose` pick each token from those that could come, or any other. Ends after the end of
    /// the input or a wrong token, and gives the text and, if it is wrong, what could have come.
    pub fn read(
        &self,
        mut choose: impl FnMut(&BTreeSet<&'static str>) -> &'static str,
    ) -> (Vec<&'static str>, Option<BTreeSet<&'static str>>) {
        let (mut sets, mut text) = (vec![BTreeSet::from([(0, 0, 0)])], Vec::new());
        loop {
            self.close(&mut sets);
            let last = &sets[sets.len() - 1];
            let tokens = last.iter().filter_map(|&item| match self.after_dot(item)? {
                Part::Token(token) => Some(token),
                Part::Rule(_) => None,
            });
            let expected: BTreeSet<_> = tokens.collect();
            let token = choose(&expected);
            text.push(token);
            match expected.contains(token) {
                true if token == END => return (text, None),
                true => sets.push(self.moved_over(last, Part::Token(token)).into_iter().collect()),
                false => return (text, Some(expected)),
            }
        }
    }
}
