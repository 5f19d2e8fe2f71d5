//! Calls of static methods, of methods of classes, and of the predeclared ones.

use cocors_kit::counted;
use mjvm::Instruction;

use super::library::Routine;
use super::{Name, Sema};
use crate::code::Item;
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::Limits;
use crate::operand::{ArrayMethod, Mode, Operand, Receiver};
use crate::scanner::{Kind, Token};
use crate::span::Span;
use crate::symtab::{Builtin, ObjId, ObjKind, Type};

/// A call whose arguments are being compiled.
#[derive(Debug)]
pub struct Call {
    callee: Operand,
    arguments: Vec<Operand>,
    /// How many spare locals the enclosing calls hold.
    outer_spares: usize,
    /// How many of them have noted their receiver's local.
    outer_receivers: usize,
}

impl<'src> Sema<'src> {
    /// `next` is the token after the `(`.
    pub fn begin_call(&mut self, mut callee: Operand, next: Token<'src>) -> Call {
        let (outer_spares, outer_receivers) = (self.spares, self.receivers.len());
        match callee.mode {
            Mode::Method(Receiver::Copy) => {
                self.code.put(callee.span, Instruction::Dup);
                // With a full frame, the receiver's copy is instead swapped over each argument.
                if next.kind != Kind::RParen
                    && self.has_room_for_spare()
                    && let Mode::Local(spare) = self.keep(callee).mode
                {
                    callee.mode = Mode::Method(Receiver::Local(spare));
                }
            }
            Mode::Method(Receiver::Local(address)) => self.receivers.push(address),
            Mode::Function | Mode::ArrayMethod(_) | Mode::Error => {}
            _ => {
                let noun = callee.obj.map_or("value", |obj| self.tab[obj].kind.noun());
                let message = format!("{} is a {noun}, not a method", self.text(callee));
                let error = self.with_declaration(Diagnostic::error(callee.span, message), callee);
                callee = self.poison(callee, error);
            }
        }
        Call { callee, arguments: Vec::new(), outer_spares, outer_receivers }
    }

    fn has_room_for_spare(&self) -> bool {
        self.method.is_some_and(|method| method.variables + self.spares < Limits::SIGNED.locals)
    }

    pub fn argument(&mut self, call: &mut Call, x: Operand) {
        if call.callee.mode == Mode::Method(Receiver::Copy) {
            self.code.put(x.span, Item::Swap);
        }
        call.arguments.push(x);
    }

    pub fn end_call(&mut self, call: Call, close: Token<'src>) -> Operand {
        self.spares = call.outer_spares;
        self.receivers.truncate(call.outer_receivers);
        let Call { callee, arguments, .. } = call;
        let span = callee.span.to(close);
        match callee.mode {
            Mode::ArrayMethod(ArrayMethod::FindAny) => {
                return self.find_any(callee.ty, &arguments, span);
            }
            Mode::ArrayMethod(ArrayMethod::Map)
                if arguments.iter().all(|x| x.ty != Type::Error) =>
            {
                let message = "`map` takes a variable and an expression, as in `a.map(x => 2 * x)`";
                self.report(Diagnostic::error(callee.span, message));
            }
            _ => {}
        }
        let Some(method) = callee.obj else {
            return Operand::error(span);
        };
        let result = Operand { mode: Mode::Stack, span, ..callee };
        let routine = match self.tab[method].kind {
            ObjKind::Builtin(Builtin::Add) => Routine::Add,
            ObjKind::Builtin(Builtin::AddAll) => Routine::AddAll,
            _ => {
                self.check_arguments(method, &arguments, result);
                self.call(method, callee.mode, span);
                return result;
            }
        };
        let name = Name { text: self.tab[method].name, span: callee.span };
        self.add_to_set(routine, name, &arguments, result)
    }

    /// Calls `method`, whose arguments are on the stack.
    pub(super) fn call(&mut self, method: ObjId, mode: Mode, span: Span) {
        match (self.tab[method].kind, mode) {
            (ObjKind::Function(entry), _) => self.code.put(span, Item::Call(entry)),
            (ObjKind::Builtin(Builtin::Len), _) => self.code.put(span, Instruction::ArrayLength),
            (_, Mode::Method(receiver)) => {
                if let Receiver::Local(address) = receiver {
                    self.code.load(Operand::new(Mode::Local(address), Type::Error, span));
                }
                self.code.put(span, Instruction::GetField(0));
                let name = self.table_name(method);
                self.code.put(span, Item::Invoke(method, name));
            }
            // `chr` and `ord` change only the type.
            _ => {}
        }
    }

    /// The types are compared only if the count is right: a forgotten argument shifts the others.
    fn check_arguments(&mut self, method: ObjId, arguments: &[Operand], call: Operand) {
        let obj = &self.tab[method];
        let builtin = if let ObjKind::Builtin(builtin) = obj.kind { Some(builtin) } else { None };
        let wanted = if builtin.is_some() { 1 } else { obj.params.len() };
        if arguments.len() != wanted {
            let (name, wanted) = (quoted(obj.name), counted(wanted, "argument"));
            let message = format!("{name} takes {wanted}, but the call has {}", arguments.len());
            let error = Diagnostic::error(call.span, message).related(obj.span, "declared here");
            return self.report(error);
        }
        for (index, &x) in arguments.iter().enumerate() {
            match (builtin, x.ty) {
                (None, _) => {
                    let param = &self.tab[self.tab[method].params[index]];
                    if let Some(error) = self.mismatch(x, param.ty, "an argument") {
                        self.report(error.related(param.span, "the parameter"));
                    }
                }
                (Some(Builtin::Chr), Type::Int)
                | (Some(Builtin::Ord), Type::Char)
                | (Some(Builtin::Len), Type::Array(_))
                | (Some(Builtin::Add | Builtin::AddAll), _) => {}
                (Some(Builtin::Chr), _) => _ = self.wrong_type(x, "`chr` needs an `int`"),
                (Some(Builtin::Ord), _) => _ = self.wrong_type(x, "`ord` needs a `char`"),
                (Some(Builtin::Len), _) => _ = self.wrong_type(x, "`len` needs an array"),
            }
        }
    }

    /// A call that is a statement leaves nothing on the stack.
    pub fn discard(&mut self, result: Operand) {
        if result.ty != Type::Void {
            self.code.put(result.span, Instruction::Pop);
        }
    }
}
