//! Parses by walking the [`Plan`], with the error recovery of `parser.frame`.

use std::collections::BTreeSet;
use std::io;

use super::scanner::Scanner;
use cocors_generator::Model;
use cocors_generator::back::frames::scanner::{self as frames, Scan};
use cocors_generator::middle::grammar::{Grammar, ProductionId, TokenId};
use cocors_generator::middle::plan::{Arm, Mode, Plan, Recursion, Step, Test};
use cocors_generator::middle::token_set::TokenSet;
use cocors_generator::wording::{Found, UNCLOSED_COMMENT, syntax_message};
use cocors_kit::{Diagnostic, Span};

const ERROR_DISTANCE: usize = 2;
/// The default of generated parsers.
const MAX_DEPTH: usize = 2_000;
/// Bounds the interpreter's own stack, where a cycle has very many productions or brackets.
const MAX_STEP_DEPTH: usize = 100_000;
const MAX_ERRORS: usize = 100;

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: TokenId,
    pub span: Span,
}

impl From<frames::Token<'_>> for Token {
    fn from(token: frames::Token) -> Self {
        Self { kind: TokenId(token.kind.0), span: Span { start: token.pos, end: token.span().end } }
    }
}

/// A line of the parse tree.
pub enum Event {
    Production(ProductionId),
    Token(Token),
    Skipped(Token),
}

#[derive(Default)]
pub struct Outcome {
    pub errors: Vec<Diagnostic>,
    /// The resolvers that would have been run.
    pub resolvers_met: BTreeSet<Span>,
}

/// Takes each event with its depth in the tree.
type Listener<'a> = &'a mut dyn FnMut(usize, Event) -> io::Result<()>;

/// Why the parse ends early.
enum Stop {
    Fatal(Box<Diagnostic>),
    Output(io::Error),
}

type Flow<T = ()> = Result<T, Stop>;

pub fn parse(model: &Model, text: &str, listener: Listener) -> io::Result<Outcome> {
    let grammar = &model.grammar;
    let plan = Plan::new(grammar, &model.sets, Mode::Recognizer);
    let mut parser = Parser {
        grammar,
        sync: &model.sets.sync,
        plan: &plan,
        text,
        scanner: Scanner::new(model, text),
        listener,
        last: TokenId::EOF,
        la: Token { kind: TokenId::EOF, span: Span::default() },
        tokens_read: 0,
        quiet_until: 0,
        depth: Depth::default(),
        outcome: Outcome::default(),
    };
    parser.read();
    let flow = parser.call(grammar.start).and_then(|()| parser.steps(plan.end.as_slice()));
    match flow.and_then(|()| parser.check_comment()) {
        Ok(()) => {}
        Err(Stop::Fatal(error)) => parser.outcome.errors.push(*error),
        Err(Stop::Output(error)) => return Err(error),
    }
    Ok(parser.outcome)
}

#[derive(Clone, Copy, Default)]
struct Depth {
    tree: usize,
    recursion: usize,
    steps: usize,
}

struct Parser<'a, 'l> {
    grammar: &'a Grammar,
    sync: &'a TokenSet,
    plan: &'a Plan<'a>,
    text: &'a str,
    scanner: Scanner<'a>,
    listener: Listener<'l>,
    last: TokenId,
    la: Token,
    tokens_read: usize,
    quiet_until: usize,
    depth: Depth,
    outcome: Outcome,
}

impl Parser<'_, '_> {
    fn read(&mut self) {
        self.last = self.la.kind;
        self.la = self.scanner.scan().into();
        while self.grammar.is_pragma(self.la.kind) {
            self.la = self.scanner.scan().into();
        }
        self.tokens_read += 1;
    }

    fn consume(&mut self, event: fn(Token) -> Event) -> Flow {
        if self.la.kind != TokenId::EOF {
            (self.listener)(self.depth.tree, event(self.la)).map_err(Stop::Output)?;
        }
        self.read();
        Ok(())
    }

    fn skip_to(&mut self, sets: &[&TokenSet]) -> Flow {
        while !sets.iter().any(|set| set.contains(self.la.kind)) {
            self.consume(Event::Skipped)?;
        }
        Ok(())
    }

    fn call(&mut self, production: ProductionId) -> Flow {
        let outer = self.depth;
        (self.listener)(outer.tree, Event::Production(production)).map_err(Stop::Output)?;
        self.depth.tree += 1;
        self.depth.recursion +=
            usize::from(self.plan.recursion[production.0] == Recursion::Counted);
        if self.depth.recursion > MAX_DEPTH || self.depth.steps > MAX_STEP_DEPTH {
            let message =
                format!("the input is nested too deeply: more than {} levels", outer.recursion);
            return Err(Stop::Fatal(Diagnostic::error(self.la.span, message).into()));
        }
        self.steps(&self.plan.bodies[production.0])?;
        self.depth = outer;
        Ok(())
    }

    fn steps(&mut self, steps: &[Step]) -> Flow {
        self.depth.steps += 1;
        steps.iter().try_for_each(|step| self.step(step))?;
        self.depth.steps -= 1;
        Ok(())
    }

    fn step(&mut self, step: &Step) -> Flow {
        let next = self.la.kind;
        match step {
            Step::Advance => self.consume(Event::Token),
            Step::Expect(token)
            | Step::ExpectAfterLoop { token, .. }
            | Step::ExpectWeak { token, .. }
                if *token == next =>
            {
                self.consume(Event::Token)
            }
            Step::Expect(token) => self.error([*token]),
            Step::ExpectAfterLoop { token, repeat } => self.missing(*token, repeat),
            Step::ExpectWeak { token, resume } => {
                self.error([*token]).and_then(|()| self.skip_to(&[resume]))
            }
            Step::ExpectAny(tokens) if tokens.contains(next) => self.consume(Event::Token),
            Step::ExpectAny(tokens) => self.error(tokens.iter()),
            Step::Sync(safe) => {
                while !safe.contains(self.la.kind) {
                    self.error(
                        safe.iter().filter(|&token| token != TokenId::EOF || safe.len() == 1),
                    )?;
                    self.consume(Event::Skipped)?;
                }
                Ok(())
            }
            Step::Call(call) => self.call(call.production),
            Step::Action(_) => Ok(()),
            Step::Choice { arms, expected } => match arms.iter().find(|arm| self.selects(arm)) {
                Some(arm) => self.steps(&arm.steps),
                None => self.error(expected.iter().flat_map(TokenSet::iter)),
            },
            Step::Option(arm) if self.selects(arm) => self.steps(&arm.steps),
            Step::Option(_) => Ok(()),
            Step::Loop(arm, _) => self.repeat(&arm.steps, |parser| Ok(parser.selects(arm))),
            Step::SeparatedLoop { separator, item, exit, steps, .. } => {
                self.repeat(steps, |parser| parser.weak_separator(*separator, item, exit))
            }
        }
    }

    fn selects(&mut self, arm: &Arm) -> bool {
        let selected = arm.test.tokens().is_some_and(|tokens| tokens.contains(self.la.kind));
        if let (Test::TokensForResolver(_, resolver), true) = (&arm.test, selected) {
            self.outcome.resolvers_met.insert(*resolver);
        }
        selected
    }

    /// Ends after a round that has read nothing, or has read the end of the input.
    fn repeat(&mut self, steps: &[Step], goes_on: impl Fn(&mut Self) -> Flow<bool>) -> Flow {
        let mut before = self.tokens_read;
        while goes_on(self)? {
            self.steps(steps)?;
            if std::mem::replace(&mut before, self.tokens_read) == self.tokens_read
                || self.last == TokenId::EOF
            {
                break;
            }
        }
        Ok(())
    }

    fn weak_separator(
        &mut self,
        separator: TokenId,
        item: &TokenSet,
        exit: &TokenSet,
    ) -> Flow<bool> {
        if self.la.kind == separator {
            return self.consume(Event::Token).map(|()| true);
        }
        if exit.contains(self.la.kind) {
            return Ok(false);
        }
        self.missing(separator, exit)?;
        self.skip_to(&[item, exit, self.sync])?;
        Ok(item.contains(self.la.kind))
    }

    fn missing(&mut self, token: TokenId, others: &TokenSet) -> Flow {
        self.error(others.iter().filter(|&other| other != token).chain([token]))
    }

    fn check_comment(&self) -> Flow {
        let error =
            |start| Diagnostic::error(Span { start, end: self.text.len() }, UNCLOSED_COMMENT);
        self.scanner
            .unclosed_comment()
            .map_or(Ok(()), |start| Err(Stop::Fatal(error(start).into())))
    }

    fn error(&mut self, expected: impl IntoIterator<Item = TokenId>) -> Flow {
        self.check_comment()?;
        if std::mem::replace(&mut self.quiet_until, self.tokens_read + ERROR_DISTANCE)
            > self.tokens_read
        {
            return Ok(());
        }
        if self.outcome.errors.len() == MAX_ERRORS {
            return Err(Stop::Fatal(
                Diagnostic::error(self.la.span, "too many errors; the rest is not checked").into(),
            ));
        }
        let (name, text) =
            (self.grammar[self.la.kind].description(), &self.text[self.la.span.range()]);
        let found = match self.la.kind {
            kind if kind == self.grammar.invalid => Found::Invalid(text),
            kind if kind == TokenId::EOF || name.starts_with('`') => Found::Fixed(&name),
            _ => Found::Class { name: &name, text },
        };
        let valid = expected.into_iter().filter(|&token| token != self.grammar.invalid);
        let names: Vec<_> = valid.map(|token| self.grammar[token].description()).collect();
        self.outcome.errors.push(Diagnostic::error(self.la.span, syntax_message(&names, &found)));
        Ok(())
    }
}
