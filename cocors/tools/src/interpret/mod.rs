//! Runs a grammar without compiling it. It walks the plan that the emitter would write as Rust,
//! and calls the very runtime that generated code carries.

mod ambiguity;
mod parser;
mod scanner;
mod tables;
pub mod tree;

use std::collections::BTreeSet;
use std::marker::PhantomData;

use cocors_generator::Model;
use cocors_generator::middle::grammar::{ProductionId, Recovery};
use cocors_generator::middle::plan::{Mode, Plan};
use cocors_kit::{Diagnostic, Span};
use cocors_runtime::parser::{Error, Fate, Scan, State, Token, TokenFault};

use self::parser::Parser;
pub use self::scanner::Scanner;
use self::tables::with_tables;

const MAX_ERRORS: usize = 100;

/// A line of the parse tree.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// An infix or postfix operator follows, so all of its production so far is its left operand.
    Operator,
    Production(ProductionId),
    Token(Fate, Token<'a>),
}

/// Takes each event with its depth in the tree.
pub type Listener<'l> = &'l mut dyn FnMut(usize, Event);

pub struct Outcome {
    pub errors: Vec<Error>,
    /// The resolvers that would have been run.
    pub resolvers_met: BTreeSet<Span>,
    /// The first place of each alternative at which the text has a second reading.
    pub ambiguities: Vec<Ambiguity>,
}

pub struct Ambiguity {
    /// The token in the text.
    pub token: Span,
    /// The alternative in the grammar that has been taken.
    pub alternative: Span,
}

/// Parses the tokens that `scanner` finds in `text`, with any `recovery` whatever the grammar's.
pub fn parse<'a>(
    model: &Model,
    recovery: Recovery,
    text: &'a str,
    scanner: impl Scan<'a> + Clone + 'a,
    listener: Listener,
) -> Outcome {
    let plan = Plan::new(&model.grammar, &model.sets, Mode::Interpreter, recovery);
    with_tables(model, &plan, |tables| {
        let scanner = Box::new(Shortened(scanner, PhantomData));
        let mut state = State::new(text, scanner, vec![0; tables.notes.len()], tables.invalid);
        // The command's stack is large, and the interpreter counts its own use of it.
        (state.log.max_errors, state.depth.max_stack) = (MAX_ERRORS, usize::MAX);
        Parser::new(&plan, tables, state, listener).run()
    })
}

/// Lends a scanner's tokens for the shorter time that the tables live.
#[derive(Clone)]
struct Shortened<'a, S>(S, PhantomData<&'a str>);

impl<'a: 'b, 'b, S: Scan<'a>> Scan<'b> for Shortened<'a, S> {
    fn scan(&mut self) -> Token<'b> {
        self.0.scan()
    }

    fn unclosed_comment(&self) -> Option<usize> {
        self.0.unclosed_comment()
    }

    fn explanation(&self) -> Option<String> {
        self.0.explanation()
    }

    fn fault_of(&self, invalid: Token<'_>) -> Option<TokenFault> {
        self.0.fault_of(invalid)
    }
}

/// The error with its repair as the fix.
pub fn diagnostic(error: &Error) -> Diagnostic {
    let diagnostic = Diagnostic::error(error.span.clone(), &error.message);
    match &error.repair {
        Some(repair) => diagnostic.fix(repair.span.clone(), &repair.text),
        None => diagnostic,
    }
}
