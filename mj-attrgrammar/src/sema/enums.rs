//! Enumerations. Their constants are `int`s, and an enumeration's name is a type that stands for
//! `int`.

use std::collections::HashMap;

use super::{Name, Sema};
use crate::diagnostic::{Diagnostic, quoted};
use crate::operand::{Mode, Operand};
use crate::symtab::{EnumId, ObjId, ObjKind, Type};

/// The values of the enumeration being declared.
#[derive(Debug, Default)]
pub struct Numbering {
    last: Option<i32>,
    taken: HashMap<i32, ObjId>,
}

impl<'src> Sema<'src> {
    pub fn begin_enum(&mut self, name: Name<'src>) -> Numbering {
        let id = self.tab.add_enum(name.text);
        self.declare(name, ObjKind::Enum(id), Type::Int);
        self.tab.enumeration = Some(id);
        Numbering::default()
    }

    pub fn end_enum(&mut self) {
        self.tab.enumeration = None;
    }

    pub fn enumerate(&mut self, all: &mut Numbering, name: Name<'src>, given: Option<Operand>) {
        let value = match (given.map(|x| x.mode), all.last) {
            (Some(Mode::Const(value)), _) => Some(value),
            (Some(_), _) => None,
            (None, Some(i32::MAX)) => {
                let message = format!("{} would be larger than any `int`", quoted(name.text));
                self.report(Diagnostic::error(name.span, message).help("give it a value with `=`"));
                None
            }
            (None, last) => Some(last.map_or(0, |last| last + 1)),
        };
        let obj = self.declare(name, ObjKind::Const(value.unwrap_or(0)), Type::Int);
        // After a faulty value the count goes on from one that no constant can be given.
        all.last = value.or(Some(i32::MIN));
        if let Some(value) = value.filter(|&value| value >= 0)
            && let Some(earlier) = all.taken.insert(value, obj)
        {
            let (mine, earlier) = (quoted(name.text), &self.tab[earlier]);
            let message = format!("{mine} and {} are both {value}", quoted(earlier.name));
            let help = "the constants of an `enum` differ; one without `=` is the last one plus 1";
            let error =
                Diagnostic::error(name.span, message).related(earlier.span, "the other one");
            self.report(error.help(help));
        }
    }

    /// `Enumeration.name`
    pub(super) fn enum_constant(&mut self, id: EnumId, of: Operand, name: Name<'src>) -> Operand {
        let (constants, span) = (&self.tab[id].constants, of.span.to(name.span));
        if let Some(obj) = constants.get(name.text) {
            return self.denote(obj, None, span);
        }
        if !self.lost_name {
            let message = format!("enum {} has no constant {}", self.text(of), quoted(name.text));
            let error = self.with_declaration(Diagnostic::error(name.span, message), of);
            self.report(self.suggest(error, name, constants.objs()));
        }
        Operand::error(span)
    }
}
