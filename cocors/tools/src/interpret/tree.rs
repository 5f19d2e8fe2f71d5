//! Prints the events of a parse as an indented tree.
//!
//! Only at an operator does it turn out that all before it was an operand, one level deeper. So
//! the lines of a production with operators are held back until it ends.

use std::io::{self, Write};

use cocors_generator::middle::grammar::Grammar;
use cocors_runtime::parser::{Fate, Token};

use super::Event;

/// Deeper lines give their depth as a number.
const MAX_INDENT: usize = 100;

enum Held {
    /// With the number of operators that it has had, if it is a production.
    Line {
        depth: usize,
        text: String,
        operators: usize,
    },
    Operator,
}

pub struct Tree<'a, W> {
    grammar: &'a Grammar,
    out: W,
    held: Vec<Held>,
    /// The depth of each open production that has levels, and its index in `held`.
    open: Vec<(usize, usize)>,
}

/// `ident "x"`, or just `"while"` for a literal without a name.
pub fn describe(token: Token, grammar: &Grammar) -> String {
    let text = token.val;
    match &grammar.tokens[token.kind.0].name {
        Some(name) => format!("{name} {text:?}"),
        None if token.kind.0 == grammar.invalid.0 => format!("??? {text:?}"),
        None => format!("{text:?}"),
    }
}

impl<'a, W: Write> Tree<'a, W> {
    pub fn new(grammar: &'a Grammar, out: W) -> Self {
        Self { grammar, out, held: Vec::new(), open: Vec::new() }
    }

    pub fn add(&mut self, depth: usize, event: Event) -> io::Result<()> {
        while self.open.pop_if(|open| open.0 >= depth).is_some() {}
        if self.open.is_empty() {
            self.write_held()?;
        }
        let grammar = self.grammar;
        let text = match event {
            Event::Operator => {
                let production = self.open.last().map(|open| &mut self.held[open.1]);
                if let Some(Held::Line { operators, .. }) = production {
                    *operators += 1;
                    self.held.push(Held::Operator);
                }
                return Ok(());
            }
            Event::Production(id) => {
                self.open.extend(grammar[id].has_levels().then_some((depth, self.held.len())));
                grammar[id].name.clone()
            }
            Event::Token(Fate::Taken, token) => describe(token, grammar),
            Event::Token(Fate::Skipped, token) => format!("skipped {}", describe(token, grammar)),
            Event::Token(Fate::Inserted, token) => {
                format!("inserted {}", grammar.tokens[token.kind.0].spelling())
            }
        };
        self.held.push(Held::Line { depth, text, operators: 0 });
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_held()?;
        self.out.flush()
    }

    /// A production with `n` operators stands `n` more times inside itself, and each ends one.
    fn write_held(&mut self) -> io::Result<()> {
        let mut extra = 0;
        for held in self.held.drain(..) {
            let Held::Line { depth, text, operators } = held else {
                extra -= 1;
                continue;
            };
            for depth in depth + extra..=depth + extra + operators {
                let number = if depth > MAX_INDENT { format!("[{depth}] ") } else { String::new() };
                writeln!(self.out, "{:1$}{number}{text}", "", 2 * depth.min(MAX_INDENT))?;
            }
            extra += operators;
        }
        Ok(())
    }
}
