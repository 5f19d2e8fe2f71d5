//! Sets. Each operation is a call of a method in `library.mj`.

use super::library::Routine;
use super::{Name, Sema};
use crate::diagnostic::{Diagnostic, quoted};
use crate::operand::{Mode, Operand};
use crate::symtab::{Element, ObjKind, Type};

impl<'src> Sema<'src> {
    /// `new set[most]`
    pub(super) fn new_set(&mut self, name: Name<'src>, most: Operand) -> Operand {
        self.expect_int(most, "the size of a set must be an `int`");
        self.call_routine(Routine::NewSet, name.span.to(most.span));
        Operand::new(Mode::Stack, Type::Set, name.span)
    }

    /// `add(s, e)` or `addAll(s, a)`, whichever `routine` does.
    pub(super) fn add_to_set(
        &mut self,
        routine: Routine,
        name: Name<'src>,
        arguments: &[Operand],
        call: Operand,
    ) -> Operand {
        let (second, shown) = match routine {
            Routine::Add => (Type::Int, "an `int`"),
            _ => (Type::Array(Element::Int), "an array of `int`"),
        };
        let usage = format!("the predeclared {} takes a `set` and {shown}", quoted(name.text));
        match *arguments {
            [set, added] if set.ty == Type::Set => {
                if let Some(error) = self.mismatch(added, second, "an argument") {
                    self.report(error);
                }
                self.call_routine(routine, call.span);
                return call;
            }
            [first, ..] if first.ty == Type::Error => {}
            // The program may mean a method of its own, which it declares too late or not at all.
            _ if self.has_sets => self.report_unknown(name, Diagnostic::error(call.span, usage)),
            _ => self.report_undeclared(name, ObjKind::is_method),
        }
        Operand::error(call.span)
    }

    /// `target = left union right`. The two wait in spare locals while the target is loaded.
    pub fn union(&mut self, target: Operand, left: Operand, right: Operand) {
        if let Some(culprit) = [target, left, right].into_iter().find(|x| x.ty != Type::Set) {
            self.wrong_type(culprit, "`s = t union u` needs three sets");
        }
        let outer_spares = self.spares;
        let [right, left] = [right, left].map(|set| self.keep(set));
        [target, left, right].into_iter().for_each(|set| self.code.load(set));
        self.call_routine(Routine::Union, target.span.to(right.span));
        self.spares = outer_spares;
    }
}
