//! Runs a grammar without compiling it. It walks the plan that the emitter would write as Rust,
//! and calls the very runtime that generated code carries.

mod ambiguity;
mod parser;
mod scanner;
mod tables;

use std::collections::BTreeSet;
use std::marker::PhantomData;

use cocors_generator::Model;
use cocors_generator::middle::grammar::Recovery;
use cocors_generator::middle::plan::{Mode, Plan};
use cocors_kit::{Diagnostic, Span};
use cocors_runtime::parser::{Error, Scan, SetLayout, State, Token, TokenFault, Tree};
use cocors_runtime::scanner::layout::Layout;

use self::parser::Parser;
pub use self::scanner::Scanner;
use self::tables::with_tables;

const MAX_ERRORS: usize = 100;

/// Is shown the tree, which lives only as long as the interpreter's tables.
pub type Visitor<'v> = &'v mut dyn FnMut(&Tree);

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
    scanner: impl Scan<'a> + SetLayout + Clone + 'a,
    visitor: Visitor,
) -> Outcome {
    let plan = Plan::new(&model.grammar, &model.sets, &model.shape, Mode::Interpreter, recovery);
    run(model, &plan, text, scanner, visitor)
}

/// Like [`parse`], with a plan that can serve many texts.
pub(crate) fn run<'a>(
    model: &Model,
    plan: &Plan,
    text: &'a str,
    scanner: impl Scan<'a> + SetLayout + Clone + 'a,
    visitor: Visitor,
) -> Outcome {
    with_tables(model, plan, |tables| {
        let scanner = Box::new(Shortened(scanner, PhantomData));
        let mut state = State::new(text, scanner, vec![0; tables.notes.len()], tables.invalid);
        // The command's stack is large, and the interpreter counts its own use of it.
        (state.log.max_errors, state.depth.max_stack) = (MAX_ERRORS, usize::MAX);
        let root = model.shape.rule_of(model.grammar.start).expect("the start symbol has a rule");
        let (tree, outcome) = Parser::new(plan, tables, state).run(root);
        visitor(&tree);
        outcome
    })
}

/// Lends a scanner's tokens for the shorter time that the tables live.
#[derive(Clone)]
struct Shortened<'a, S>(S, PhantomData<&'a str>);

impl<S: SetLayout> SetLayout for Shortened<'_, S> {
    fn set_layout(&mut self, layout: Layout) {
        self.0.set_layout(layout);
    }
}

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
