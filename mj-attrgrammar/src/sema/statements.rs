//! Statements and their conditions.

use mjvm::{Condition as Relop, Instruction, Operator};

use super::Sema;
use crate::code::{Item, Label};
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::Feature;
use crate::operand::{Condition, Mode, Operand};
use crate::scanner::Token;
use crate::span::Span;
use crate::symtab::Type;

impl<'src> Sema<'src> {
    /// Checks that `x` is a variable, an element or a field, so that one can `verb` it.
    pub fn expect_variable(&mut self, x: &mut Operand, verb: &str) {
        if let (Mode::Const(_) | Mode::Type | Mode::Function | Mode::Method(_), Some(obj)) =
            (x.mode, x.obj)
        {
            let noun = self.tab[obj].kind.noun();
            let message = format!("cannot {verb} {}: it is a {noun}", self.text(*x));
            *x = self.poison(*x, self.with_declaration(Diagnostic::error(x.span, message), *x));
        }
    }

    pub fn assign(&mut self, target: Operand, value: Operand) {
        if let Some(error) = self.mismatch(value, target.ty, "an assignment") {
            self.report(
                error.related(target.span, format!("this has type {}", self.shown(target.ty))),
            );
        }
        self.code.store(target);
    }

    pub fn begin_compound(&mut self, target: &mut Operand, op: Token<'src>) {
        self.uses(Feature::CompoundAssignment, op);
        self.expect_variable(target, "assign to");
        self.code.load_keeping_address(*target);
    }

    pub fn end_compound(&mut self, target: Operand, op: Operator, value: Operand) {
        self.arithmetic(target, op, value);
        self.code.store(target);
    }

    /// `target++` or `target--`
    pub fn increment(&mut self, mut target: Operand, op: Operator, token: Token<'src>) {
        self.uses(Feature::Increment, token);
        self.expect_variable(&mut target, "change");
        self.expect_int(target, "`++` and `--` need an `int`");
        self.code.increment(target, op);
    }

    pub fn read(&mut self, mut target: Operand) {
        self.expect_variable(&mut target, "read into");
        match target.ty {
            Type::Int => self.code.put(target.span, Instruction::Read),
            Type::Char => self.code.put(target.span, Instruction::ReadByte),
            _ => _ = self.wrong_type(target, "`read` needs an `int` or `char` variable"),
        }
        self.code.store(target);
    }

    pub fn print(&mut self, x: Operand, width: i32) {
        self.code.put(x.span, Instruction::Const(width));
        match x.ty {
            Type::Int => self.code.put(x.span, Instruction::Print),
            Type::Char => self.code.put(x.span, Instruction::PrintByte),
            _ => _ = self.wrong_type(x, "`print` needs an `int` or a `char`"),
        }
    }

    pub fn return_from_method(&mut self, value: Option<Operand>, keyword: Token<'src>) {
        let Some(method) = self.method.filter(|_| !self.has_said_enough()) else {
            return;
        };
        let method = &self.tab[method.obj];
        let error = match (value, method.ty) {
            (None, Type::Void | Type::Error) => None,
            (None, result) => {
                let (name, result) = (quoted(method.name), self.shown(result));
                Some(Diagnostic::error(
                    keyword,
                    format!("{name} must return a value of type {result}"),
                ))
            }
            (Some(x), Type::Void) => {
                let message =
                    format!("{} is `void`, so it cannot return a value", quoted(method.name));
                (x.ty != Type::Error).then(|| Diagnostic::error(x.span, message))
            }
            (Some(x), result) => self.mismatch(x, result, "a `return`"),
        };
        if let Some(error) = error {
            self.report(error.related(method.span, "the method is declared here"));
        }
        self.code.leave(keyword);
    }

    /// Ends the first branch of an `if`, starts the second, and gives the label for its end.
    pub fn begin_else(&mut self, otherwise: Label, keyword: Token<'src>) -> Label {
        let end = self.code.new_label();
        self.code.put(keyword, Item::Jump(None, end));
        self.code.here(otherwise);
        end
    }

    pub fn begin_loop(&mut self, end: Label) {
        self.loop_ends.push(end);
    }

    pub fn end_loop(&mut self, top: Label, last: Token<'src>) {
        self.code.put(last, Item::Jump(None, top));
        if let Some(end) = self.loop_ends.pop() {
            self.code.here(end);
        }
    }

    pub fn break_loop(&mut self, keyword: Token<'src>) {
        self.uses(Feature::Break, keyword);
        match self.loop_ends.last() {
            Some(&end) => self.code.put(keyword, Item::Jump(None, end)),
            None => self.report(Diagnostic::error(keyword, "`break` outside a `while` loop")),
        }
    }

    pub fn begin_condition(&mut self) -> Condition {
        let (if_true, if_false) = (self.code.new_label(), self.code.new_label());
        Condition { op: Relop::Eq, span: Span::default(), if_true, if_false }
    }

    pub fn compare(&mut self, cond: &mut Condition, x: Operand, op: Relop, y: Operand) {
        (cond.op, cond.span) = (op, x.span.to(y.span));
        if !x.ty.compatible(y.ty) {
            let (left, right) = (self.shown(x.ty), self.shown(y.ty));
            let mut error =
                Diagnostic::error(cond.span, format!("cannot compare {left} with {right}"));
            if self.tab.assignable(x.ty, y.ty) || self.tab.assignable(y.ty, x.ty) {
                error = error.help("assign the object to a variable of the base class first");
            } else if !x.ty.is_reference() && !y.ty.is_reference() {
                error = error.help("`ord(c)` turns a `char` into an `int`");
            }
            self.report(error);
        } else if x.ty.is_reference() && y.ty.is_reference() && !matches!(op, Relop::Eq | Relop::Ne)
        {
            let message = "objects and arrays can be compared only with `==` and `!=`";
            self.report(Diagnostic::error(cond.span, message));
        }
    }

    /// `&&`: if the comparison before it fails, so does its whole term.
    pub fn and(&mut self, cond: &mut Condition, token: Token<'src>) {
        self.uses(Feature::Logic, token);
        self.code.put(cond.span, Item::Jump(Some(cond.op.negated()), cond.if_false));
    }

    /// `||`: if the term before it holds, so does the condition; if not, the next term is tried.
    pub fn or(&mut self, cond: &mut Condition, token: Token<'src>) {
        self.uses(Feature::Logic, token);
        self.code.put(cond.span, Item::Jump(Some(cond.op), cond.if_true));
        self.code.here(cond.if_false);
        cond.if_false = self.code.new_label();
    }

    pub fn end_condition(&mut self, cond: Condition) -> Label {
        self.code.put(cond.span, Item::Jump(Some(cond.op.negated()), cond.if_false));
        self.code.here(cond.if_true);
        cond.if_false
    }
}
