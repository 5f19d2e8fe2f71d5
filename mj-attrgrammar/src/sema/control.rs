//! The jumps of `if`, the loops and `switch`.

use std::collections::HashMap;

use mjvm::{Condition as Relop, Instruction};

use super::Sema;
use crate::code::{Item, Label};
use crate::diagnostic::Diagnostic;
use crate::edition::Feature;
use crate::operand::{Mode, Operand};
use crate::scanner::Token;
use crate::span::Span;

/// Where `break` and `continue` go from inside a loop or a `switch`.
#[derive(Clone, Copy, Debug)]
pub struct Exits {
    end: Label,
    /// None in a `switch` that is in no loop.
    next_round: Option<Label>,
}

/// A `switch` whose cases are being compiled. Its value goes from test to test on the stack, and
/// is gone before any statement runs:
///
/// ```text
/// test1: dup; const 1; jne test2; pop; body1: ...; jmp body2
/// test2: dup; const 2; jne test3; pop; body2: ...; jmp end
/// test3: pop; end:
/// ```
#[derive(Debug, Default)]
pub struct Switch {
    /// Where the latest test goes if it fails.
    next_test: Option<Label>,
    cases: HashMap<i32, Span>,
}

impl<'src> Sema<'src> {
    /// Ends the first of two branches, starts the second, and gives the label for its end.
    pub fn begin_else(&mut self, otherwise: Label, token: Token<'src>) -> Label {
        let end = self.code.new_label();
        self.code.put(token, Item::Jump(None, end));
        self.code.here(otherwise);
        end
    }

    /// Starts the body of a loop. `continue` goes to `next_round`, and `break` to `end`.
    pub fn begin_loop(&mut self, next_round: Label, end: Label) {
        self.exits.push(Exits { end, next_round: Some(next_round) });
    }

    /// Starts the body of a `do`. Gives its label, and the one for the test.
    pub fn begin_do(&mut self, keyword: Token<'src>) -> (Label, Label) {
        self.uses(Feature::Do, keyword);
        let (test, end) = (self.code.new_label(), self.code.new_label());
        self.begin_loop(test, end);
        (self.code.label_here(), test)
    }

    pub fn end_loop(&mut self, top: Label, last: Token<'src>) {
        self.code.put(last, Item::Jump(None, top));
        self.close_exits();
    }

    fn close_exits(&mut self) {
        if let Some(exits) = self.exits.pop() {
            self.code.here(exits.end);
        }
    }

    pub fn break_out(&mut self, keyword: Token<'src>) {
        self.uses(Feature::Break, keyword);
        match self.exits.last() {
            Some(exits) => self.code.put(keyword, Item::Jump(None, exits.end)),
            None => self.report(Diagnostic::error(keyword, "`break` outside a loop or `switch`")),
        }
    }

    pub fn continue_loop(&mut self, keyword: Token<'src>) {
        self.uses(Feature::Continue, keyword);
        let error = || Diagnostic::error(keyword, "`continue` outside a loop");
        match self.exits.last().map(|exits| exits.next_round) {
            Some(Some(next_round)) => self.code.put(keyword, Item::Jump(None, next_round)),
            Some(None) => self.report(error().help("`break` leaves a `switch`")),
            None => self.report(error()),
        }
    }

    pub fn begin_switch(&mut self, value: Operand) -> Switch {
        self.expect_int(value, "`switch` needs an `int`");
        let next_round = self.exits.last().and_then(|outer| outer.next_round);
        self.exits.push(Exits { end: self.code.new_label(), next_round });
        Switch::default()
    }

    pub fn case(&mut self, switch: &mut Switch, number: Token<'src>) {
        let Mode::Const(value) = self.int_literal(number).mode else {
            return;
        };
        if let Some(earlier) = switch.cases.insert(value, number.into()) {
            let error =
                Diagnostic::error(number, format!("this `switch` has `case {value}` twice"));
            self.report(error.related(earlier, "the first, which is the one that would be taken"));
        }
        // The case before this one falls through, past the test.
        let body = switch.next_test.map(|test| self.begin_else(test, number));
        let next_test = *switch.next_test.insert(self.code.new_label());
        self.code.put(number, Instruction::Dup);
        self.code.put(number, Instruction::Const(value));
        self.code.put(number, Item::Jump(Some(Relop::Ne), next_test));
        self.code.put(number, Instruction::Pop);
        body.into_iter().for_each(|body| self.code.here(body));
    }

    pub fn end_switch(&mut self, switch: Switch, close: Token<'src>) {
        let end = switch.next_test.map(|no_match| self.begin_else(no_match, close));
        self.code.put(close, Instruction::Pop);
        end.into_iter().for_each(|end| self.code.here(end));
        self.close_exits();
    }
}
