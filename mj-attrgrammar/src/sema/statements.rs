//! Assignments, input and output, and `return`.

use mjvm::{Instruction, Operator};

use super::Sema;
use super::library::Routine;
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::{self, Course, Feature};
use crate::operand::{Mode, Operand};
use crate::scanner::Token;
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
        } else if let Mode::ArrayMethod(_) = x.mode {
            let message = format!("cannot {verb} {}: it is a method", self.text(*x));
            *x = self.poison(*x, Diagnostic::error(x.span, message));
        } else if x.mode == Mode::Length {
            let message = format!("cannot {verb} {}: an array keeps its length", self.text(*x));
            *x = self.poison(*x, Diagnostic::error(x.span, message).help("make a new array"));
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
            Type::Int | Type::Bool => self.code.put(target.span, Instruction::Read),
            Type::Char => self.code.put(target.span, Instruction::ReadByte),
            _ => _ = self.wrong_type(target, "`read` needs an `int`, `char` or `bool` variable"),
        }
        self.code.store(target);
    }

    pub fn print(&mut self, x: Operand, width: Option<Operand>) {
        self.code.load(width.unwrap_or(Operand::new(Mode::Const(0), Type::Int, x.span)));
        match x.ty {
            Type::Int | Type::Bool => self.code.put(x.span, Instruction::Print),
            Type::Char => self.code.put(x.span, Instruction::PrintByte),
            Type::Set => self.call_routine(Routine::PrintSet, x.span),
            Type::Array(_) => {
                let message = edition::not_in_mjc("`print` of an array", Course::Belgrade);
                self.report(
                    Diagnostic::error(x.span, message).help("print each element in a loop"),
                );
            }
            _ => _ = self.wrong_type(x, "`print` needs an `int`, a `char` or a `bool`"),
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
}
