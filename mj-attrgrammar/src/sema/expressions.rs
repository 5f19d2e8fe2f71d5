//! Designators, operators and `new`.

use mjvm::{Instruction, Operator};

use super::{Name, Sema};
use crate::code::Item;
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::Feature;
use crate::literal;
use crate::operand::{Mode, Operand, Receiver};
use crate::scanner::Token;
use crate::span::Span;
use crate::symtab::{ObjId, ObjKind, Type};

impl<'src> Sema<'src> {
    /// A literal that a repair has made up has no text, and no type that could be wrong.
    pub fn int_literal(&mut self, token: Token<'src>) -> Operand {
        if token.val.is_empty() {
            return Operand::error(token);
        }
        match literal::number(token) {
            Ok(value) => Operand::new(Mode::Const(value), Type::Int, token),
            Err(error) => self.poison(Operand::error(token), error),
        }
    }

    pub fn bool_literal(&mut self, token: Token<'src>) -> Operand {
        self.uses(Feature::Bool, token);
        Operand::new(Mode::Const((token.val == "true").into()), Type::Bool, token)
    }

    pub fn char_literal(&mut self, token: Token<'src>) -> Operand {
        if token.val.is_empty() {
            return Operand::error(token);
        }
        match literal::character(token) {
            Ok(value) => Operand::new(Mode::Const(value.into()), Type::Char, token),
            Err(error) => self.poison(Operand::error(token), error),
        }
    }

    /// The name that starts a designator. In a class, a member's name stands for `this.name`.
    pub fn operand(&mut self, name: Name<'src>) -> Operand {
        let Some(obj) = self.find(name, |kind| kind != ObjKind::Type) else {
            return Operand::error(name.span);
        };
        if let ObjKind::Field(_) | ObjKind::Method(_) = self.tab[obj].kind {
            self.code.load(Operand::new(Mode::Local(0), Type::Error, name.span));
        }
        self.denote(obj, Some(0), name.span)
    }

    /// `receiver` is the local variable that holds a member's object, if one does.
    pub(super) fn denote(&self, obj: ObjId, receiver: Option<usize>, span: Span) -> Operand {
        let mode = match self.tab[obj].kind {
            ObjKind::Const(value) => Mode::Const(value),
            ObjKind::Type | ObjKind::Enum(_) => Mode::Type,
            ObjKind::Global(address) => Mode::Global(address),
            ObjKind::Local(address) => Mode::Local(address),
            ObjKind::Field(number) => Mode::Field(number),
            ObjKind::Function(_) | ObjKind::Builtin(_) => Mode::Function,
            ObjKind::Method(_) => Mode::Method(receiver.map_or(Receiver::Copy, Receiver::Local)),
        };
        Operand { mode, ty: self.tab[obj].ty, span, obj: Some(obj) }
    }

    /// Puts the value of `x` on the expression stack, if it has one.
    pub fn load(&mut self, x: &mut Operand) {
        let error = |what: &str| Diagnostic::error(x.span, format!("{} {what}", self.text(*x)));
        let error = match x.mode {
            Mode::Error => return,
            Mode::Type => error("is a type, not a value"),
            Mode::Function | Mode::Method(_) | Mode::ArrayMethod(_) => {
                error("is a method, not a value").help("to call it, add `(`, the arguments and `)`")
            }
            Mode::Stack if x.ty == Type::Void => error("has no value, since the method is `void`"),
            _ => {
                self.code.load(*x);
                x.mode = Mode::Stack;
                return;
            }
        };
        *x = self.poison(*x, self.with_declaration(error, *x));
    }

    /// `x.name`
    pub fn member(&mut self, mut x: Operand, name: Name<'src>) -> Operand {
        if name.text.is_empty() {
            return Operand::error(x.span);
        }
        if let Some(ObjKind::Enum(id)) = x.obj.map(|obj| self.tab[obj].kind) {
            return self.enum_constant(id, x, name);
        }
        let receiver = if let Mode::Local(address) = x.mode { Some(address) } else { None };
        self.load(&mut x);
        let whole = Operand::error(x.span.to(name.span));
        let class = match x.ty {
            Type::Class(class) if !self.has_said_enough() => class,
            Type::Class(_) => return whole,
            Type::Array(_) => return self.array_member(x, name),
            _ => {
                self.wrong_type(x, "only an object has fields");
                return whole;
            }
        };
        if let Some(member) = self.tab.members_named(class, name.text).next() {
            return self.denote(member, receiver, whole.span);
        }
        if self.lost_name || self.tab[class].lost_base {
            return whole;
        }
        let message = format!("class {} has no member {}", self.shown(x.ty), quoted(name.text));
        let error = Diagnostic::error(name.span, message)
            .related(self.tab[class].span, "the class is declared here");
        self.report_unknown(name, self.suggest(error, name, self.tab.members(class)));
        whole
    }

    /// The `~` of `a[~e]`, with the array on the stack. Puts its length on top.
    pub fn begin_from_end(&mut self, tilde: Token<'src>) {
        self.uses(Feature::FromEnd, tilde);
        self.code.put(tilde, Instruction::Dup);
        self.code.put(tilde, Instruction::ArrayLength);
    }

    /// Turns the length and `distance` into an index.
    pub fn end_from_end(&mut self, distance: Operand) {
        self.code.put(distance.span, Instruction::Arithmetic(Operator::Sub));
    }

    /// `array[index]`, both on the stack.
    pub fn element(&mut self, array: Operand, index: Operand, close: Token<'src>) -> Operand {
        let span = array.span.to(close);
        let element = match array.ty {
            Type::Array(element) => Operand::new(Mode::Element, element.into(), span),
            _ => self.wrong_type(array, "only an array can be indexed").between(span, span),
        };
        self.expect_int(index, "an index must be an `int`");
        element
    }

    /// `Type::Int` if that is the type of `x`; otherwise `rule` is broken.
    pub(super) fn expect_int(&mut self, x: Operand, rule: &str) -> Type {
        if x.ty == Type::Int { x.ty } else { self.wrong_type(x, rule).ty }
    }

    pub fn negate(&mut self, minus: Token<'src>, x: Operand) -> Operand {
        let ty = self.expect_int(x, "`-` needs an `int`");
        self.code.negate(minus);
        Operand::new(Mode::Stack, ty, x.span.to(minus))
    }

    pub fn arithmetic(&mut self, x: Operand, op: Operator, y: Operand) -> Operand {
        let span = x.span.to(y.span);
        self.code.put(span, Instruction::Arithmetic(op));
        if (x.ty, y.ty) == (Type::Int, Type::Int) {
            return Operand::new(Mode::Stack, Type::Int, span);
        }
        let culprit = if x.ty.same(Type::Int) { y } else { x };
        self.expect_int(culprit, "arithmetic needs `int` operands");
        Operand::error(span)
    }

    pub fn new_object(&mut self, name: Name<'src>) -> Operand {
        match self.named_type(name) {
            ty @ Type::Class(class) => {
                if self.tab[class].is_abstract {
                    let message = format!("{} is abstract, so it has no objects", self.shown(ty));
                    let error = Diagnostic::error(name.span, message)
                        .related(self.tab[class].span, "declared here");
                    self.report(error.help("make an object of a class that extends it"));
                }
                self.code.put(name.span, Item::New(class));
                Operand::new(Mode::Stack, ty, name.span)
            }
            Type::Error => Operand::error(name.span),
            other => {
                let message = format!("`new` needs a class, and {} is not one", self.shown(other));
                let made = if other == Type::Set { "a set" } else { "an array" };
                let help = format!("{made} is made with `new {}[length]`", name.text);
                self.poison(
                    Operand::error(name.span),
                    Diagnostic::error(name.span, message).help(help),
                )
            }
        }
    }

    pub fn new_array(&mut self, name: Name<'src>, length: Operand) -> Operand {
        let element = self.named_type(name);
        if element == Type::Set {
            return self.new_set(name, length);
        }
        self.expect_int(length, "the length of an array must be an `int`");
        self.code.new_array(name.span.to(length.span), element);
        Operand::new(Mode::Stack, self.array_of(element, name.span), name.span)
    }
}
