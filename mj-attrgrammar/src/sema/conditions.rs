//! Comparisons, `&&`, `||` and `?:`.
//!
//! An expression and a condition start alike, so each expression is read as a [`Condition`]. What
//! stands around it then asks either for its value or for a jump.

use mjvm::{Condition as Relop, Instruction};

use super::Sema;
use crate::code::{Item, Label};
use crate::diagnostic::Diagnostic;
use crate::edition::Feature;
use crate::operand::{Mode, Operand};
use crate::scanner::Token;
use crate::span::Span;
use crate::symtab::Type;

/// A condition whose last part is on the stack, but has no jump yet: which jump it needs depends
/// on whether `&&`, `||` or the end comes next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Condition {
    /// The last part: a lone value, or a whole comparison.
    last: Operand,
    /// The operator, if the last part is a comparison.
    relop: Option<Relop>,
    /// The first `&&` or `||`.
    logic: Option<Span>,
    /// Where the earlier parts jump to, if any does.
    if_true: Option<Label>,
    if_false: Option<Label>,
}

impl Condition {
    /// Makes `x`, which is on the stack, the last part.
    pub fn set(&mut self, x: Operand) {
        (self.last, self.relop) = (x, None);
    }
}

impl<'src> Sema<'src> {
    /// Compares the last part of `cond` with `y`.
    pub fn compare(&mut self, cond: &mut Condition, op: Relop, y: Operand) {
        let x = cond.last;
        let span = x.span.to(y.span);
        let ty = if x.ty == Type::Error || y.ty == Type::Error { Type::Error } else { Type::Bool };
        (cond.last, cond.relop) = (Operand::new(Mode::Stack, ty, span), Some(op));
        if !x.ty.compatible(y.ty) {
            let message = format!("cannot compare {} with {}", self.shown(x.ty), self.shown(y.ty));
            let help = self.how_to_match(x.ty, y.ty).map(Into::into);
            self.report(Diagnostic { help, ..Diagnostic::error(span, message) });
        } else if x.ty.is_reference() && y.ty.is_reference() && !matches!(op, Relop::Eq | Relop::Ne)
        {
            let message = "objects and arrays can be compared only with `==` and `!=`";
            self.report(Diagnostic::error(span, message));
        }
    }

    fn how_to_match(&self, x: Type, y: Type) -> Option<&'static str> {
        match (x, y) {
            (Type::Int, Type::Char) | (Type::Char, Type::Int) => {
                Some("`ord(c)` turns a `char` into an `int`")
            }
            (Type::Int, Type::Bool) | (Type::Bool, Type::Int) => {
                Some("a `bool` is `true` or `false`, not a number")
            }
            _ if self.tab.assignable(x, y) || self.tab.assignable(y, x) => {
                Some("assign the object to a variable of the base class first")
            }
            _ => None,
        }
    }

    /// The operator that tests the last part of `cond`. A lone `bool` is compared with 0.
    fn test(&mut self, cond: &Condition) -> Relop {
        let x = cond.last;
        cond.relop.unwrap_or_else(|| {
            if !x.ty.same(Type::Bool) {
                let example = if x.ty.is_reference() { "x != null" } else { "x != 0" };
                let message =
                    format!("a condition must be a comparison or a `bool`, but {}", self.typed(x));
                let help = format!("write a comparison, such as `{example}`");
                self.report(
                    self.with_declaration(Diagnostic::error(x.span, message), x).help(help),
                );
            }
            self.code.put(x.span, Instruction::Const(0));
            Relop::Ne
        })
    }

    /// `&&`: if the part before it fails, so does its whole term.
    pub fn and(&mut self, cond: &mut Condition, token: Token<'src>) {
        self.uses(Feature::Logic, token);
        cond.logic.get_or_insert(token.into());
        self.jump_if_false(cond);
    }

    /// `||`: if the term before it holds, so does the condition; if not, the next term is tried.
    pub fn or(&mut self, cond: &mut Condition, token: Token<'src>) {
        self.uses(Feature::Logic, token);
        cond.logic.get_or_insert(token.into());
        let op = self.test(cond);
        let if_true = *cond.if_true.get_or_insert_with(|| self.code.new_label());
        self.code.put(cond.last.span, Item::Jump(Some(op), if_true));
        if let Some(next_term) = cond.if_false.take() {
            self.code.here(next_term);
        }
    }

    fn jump_if_false(&mut self, cond: &mut Condition) -> Label {
        let op = self.test(cond);
        let if_false = *cond.if_false.get_or_insert_with(|| self.code.new_label());
        self.code.put(cond.last.span, Item::Jump(Some(op.negated()), if_false));
        if_false
    }

    /// The code falls through where `cond` holds, and jumps to the label where it does not.
    pub fn branch(&mut self, mut cond: Condition) -> Label {
        let otherwise = self.jump_if_false(&mut cond);
        if let Some(if_true) = cond.if_true {
            self.code.here(if_true);
        }
        otherwise
    }

    /// The value of what was read as a condition, which must be no more than an expression.
    pub fn value(&mut self, cond: Condition) -> Operand {
        let (at, what) = match (cond.logic, cond.relop) {
            (None, None) => return cond.last,
            _ if cond.last.ty == Type::Error => return Operand::error(cond.last.span),
            (Some(operator), _) => (operator, "a condition with `&&` or `||`"),
            (None, Some(_)) => (cond.last.span, "a comparison"),
        };
        let message = format!("{what} is not a value");
        let help = "it cannot stand in parentheses of its own; `x < y ? true : false` is a value";
        self.poison(cond.last, Diagnostic::error(at, message).help(help))
    }

    /// The `?` of `cond ? yes : no`. Gives the label of `no`.
    pub fn begin_choice(&mut self, cond: Condition, token: Token<'src>) -> Label {
        self.uses(Feature::Choice, token);
        self.branch(cond)
    }

    /// Turns `cond` into the value of `cond ? yes : no`.
    pub fn end_choice(&mut self, cond: &mut Condition, yes: Operand, no: Operand, end: Label) {
        self.code.here(end);
        let ty = if !yes.ty.compatible(no.ty) {
            let (first, second) = (self.shown(yes.ty), self.shown(no.ty));
            let message =
                format!("the results of `?:` must have one type, but are {first} and {second}");
            let help = self.how_to_match(yes.ty, no.ty).map(Into::into);
            let error = Diagnostic { help, ..Diagnostic::error(no.span, message) };
            self.report(error.related(yes.span, format!("this has type {first}")));
            Type::Error
        } else if yes.ty == Type::Null || no.ty == Type::Error {
            no.ty
        } else {
            yes.ty
        };
        let last = Operand::new(Mode::Stack, ty, cond.last.span.to(no.span));
        *cond = Condition { last, ..Condition::default() };
    }
}
