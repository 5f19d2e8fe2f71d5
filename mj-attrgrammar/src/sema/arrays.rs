//! What goes over a whole array: `a.findAny(e)`, `a.map(x => e)` and `f map a`.

use mjvm::{Condition as Relop, Instruction, Operator};

use super::library::Routine;
use super::{Name, Sema};
use crate::code::{Item, Label};
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::Feature;
use crate::operand::{ArrayMethod, Mode, Operand, Receiver};
use crate::scanner::Token;
use crate::span::Span;
use crate::symtab::{Element, ObjId, Type};

/// A loop over an array, which is in a spare local like its index:
///
/// ```text
/// index = 0; top: if (index >= len(array)) goto end; ...; index++; goto top; end:
/// ```
#[derive(Debug)]
struct Walk {
    array: Operand,
    index: Operand,
    top: Label,
    end: Label,
}

/// An `a.map(x => e)` whose `e` is being compiled.
#[derive(Debug)]
pub struct Mapping {
    walk: Walk,
    result: Operand,
    /// The index of the result's `newarray` in the code buffer. Its operand depends on `e`.
    new_array: usize,
    outer_spares: usize,
}

impl<'src> Sema<'src> {
    /// `array.name`, with the array on the stack.
    pub(super) fn array_member(&mut self, array: Operand, name: Name<'src>) -> Operand {
        let span = array.span.to(name.span);
        let (feature, mode, ty) = match name.text {
            "length" => (Feature::Length, Mode::Length, Type::Int),
            "findAny" => (Feature::FindAny, Mode::ArrayMethod(ArrayMethod::FindAny), array.ty),
            "map" => (Feature::Map, Mode::ArrayMethod(ArrayMethod::Map), array.ty),
            _ => {
                let message = format!("an array has no field {}", quoted(name.text));
                let help = "its length is `len(a)` or `a.length`, and an element is `a[i]`";
                let error = Diagnostic::error(name.span, message).help(help);
                return self.poison(Operand::error(span), error);
            }
        };
        self.uses(feature, name.span);
        Operand::new(mode, ty, span)
    }

    /// `a.findAny(e)`, with both on the stack.
    pub(super) fn find_any(&mut self, array: Type, arguments: &[Operand], call: Span) -> Operand {
        let error = match *arguments {
            [wanted] => self.mismatch(wanted, array.element(), "an argument"),
            _ => Some(Diagnostic::error(
                call,
                format!("`findAny` takes 1 argument, but the call has {}", arguments.len()),
            )),
        };
        error.into_iter().for_each(|error| self.report(error));
        let has_bytes = array.element() == Type::Char;
        self.call_routine(if has_bytes { Routine::FindByte } else { Routine::FindWord }, call);
        Operand::new(Mode::Stack, Type::Bool, call)
    }

    /// `callee(name =>`. Makes the new array, and starts the round that fills one of its elements.
    pub fn begin_map(&mut self, mut callee: Operand, name: Name<'src>) -> Mapping {
        if !matches!(callee.mode, Mode::ArrayMethod(ArrayMethod::Map) | Mode::Error) {
            let error = Diagnostic::error(callee.span, "only an array's `map` takes `x => e`");
            callee = self.poison(callee, error);
        }
        let outer_spares = self.spares;
        let array = self.keep(callee);
        self.load_length(array);
        let new_array = self.code.items.len();
        self.code.new_array(array.span, Type::Error);
        let result = self.keep(array);

        let walk = self.begin_walk(array);
        let variable = self.map_variable(name, array.ty.element());
        self.load_element(&walk);
        self.code.store(variable);
        self.code.load(result);
        self.code.load(walk.index);
        Mapping { walk, result, new_array, outer_spares }
    }

    fn map_variable(&mut self, name: Name<'src>, element: Type) -> Operand {
        let mut variable = self.operand(name);
        self.expect_variable(&mut variable, "put the elements into");
        if !self.tab.assignable(element, variable.ty) {
            let rule = format!("the elements have type {}", self.shown(element));
            return self.wrong_type(variable, &rule);
        }
        if matches!(variable.mode, Mode::Local(address) if self.receivers.contains(&address)) {
            let name = quoted(name.text);
            let message = format!("`map` cannot change {name} in a call of a method of {name}");
            self.report(Diagnostic::error(variable.span, message).help("use another variable"));
        }
        variable
    }

    pub fn end_map(&mut self, mapping: Mapping, value: Operand, close: Token<'src>) -> Operand {
        let span = mapping.result.span.to(close);
        self.code.set_element_type(mapping.new_array, value.ty);
        self.code.store(Operand::new(Mode::Element, value.ty, span));
        self.end_walk(&mapping.walk);
        self.code.load(mapping.result);
        self.spares = mapping.outer_spares;
        let ty = match value.ty {
            Type::Null => self.wrong_type(value, "the new array needs a type of element").ty,
            element => self.array_of(element, value.span),
        };
        Operand::new(Mode::Stack, ty, span)
    }

    /// `callee map array`. The sum so far stays on the stack.
    pub fn sum_over(&mut self, callee: Operand, keyword: Token<'src>, array: Operand) -> Operand {
        self.uses(Feature::MapSum, keyword);
        let span = callee.span.to(array.span);
        if array.ty != Type::Array(Element::Int) {
            self.wrong_type(array, "`f map a` needs an array of `int`");
        }
        let fits = |&method: &ObjId| {
            let is_int = |obj: ObjId| self.tab[obj].ty.same(Type::Int);
            is_int(method) && matches!(self.tab[method].params[..], [param] if is_int(param))
        };
        let Some(method) = callee.obj.filter(fits) else {
            if callee.mode != Mode::Error {
                let text = self.text(callee);
                let message =
                    format!("`f map a` needs a method `int f(int)`, and {text} is not one");
                self.report(self.with_declaration(Diagnostic::error(callee.span, message), callee));
            }
            return Operand::error(span);
        };

        let outer_spares = self.spares;
        let array = self.keep(array);
        let object = matches!(callee.mode, Mode::Method(_)).then(|| self.keep(callee));
        self.code.put(span, Instruction::Const(0));
        let walk = self.begin_walk(array);
        object.into_iter().for_each(|object| self.code.load(object));
        self.load_element(&walk);
        let mode = match object.map(|object| object.mode) {
            Some(Mode::Local(address)) => Mode::Method(Receiver::Local(address)),
            _ => callee.mode,
        };
        self.call(method, mode, span);
        self.code.put(span, Instruction::Arithmetic(Operator::Add));
        self.end_walk(&walk);
        self.spares = outer_spares;
        Operand::new(Mode::Stack, Type::Int, span)
    }

    fn begin_walk(&mut self, array: Operand) -> Walk {
        self.code.put(array.span, Instruction::Const(0));
        let index = self.keep(Operand::new(Mode::Stack, Type::Int, array.span));
        let (top, end) = (self.code.label_here(), self.code.new_label());
        self.code.load(index);
        self.load_length(array);
        self.code.put(array.span, Item::Jump(Some(Relop::Ge), end));
        Walk { array, index, top, end }
    }

    fn load_length(&mut self, array: Operand) {
        self.code.load(array);
        self.code.put(array.span, Instruction::ArrayLength);
    }

    fn load_element(&mut self, walk: &Walk) {
        self.code.load(walk.array);
        self.code.load(walk.index);
        self.code.load(Operand::new(Mode::Element, walk.array.ty.element(), walk.array.span));
    }

    fn end_walk(&mut self, walk: &Walk) {
        self.code.increment(walk.index, Operator::Add);
        self.code.put(walk.array.span, Item::Jump(None, walk.top));
        self.code.here(walk.end);
    }
}
