//! Classes, inheritance and method tables.

use std::collections::HashSet;

use mjvm::{Instruction, MethodName};

use super::{Name, Sema};
use crate::code::Item;
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::Limits;
use crate::operand::{Mode, Operand};
use crate::span::Span;
use crate::symtab::{Class, ClassId, ObjId, ObjKind, Type};

/// Looking a name up visits each base class, so their number is bounded.
const MOST_BASES: usize = 100;

/// What a call does to the expression stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    params: usize,
    has_result: bool,
}

impl<'src> Sema<'src> {
    pub fn begin_class(&mut self, name: Name<'src>, base_name: Option<Name<'src>>) {
        let base = base_name.and_then(|base_name| self.base_class(base_name, name));
        let class = self.tab.add_class(Class {
            name: name.text,
            span: name.span,
            base,
            lost_base: base.map_or(base_name.is_some(), |base| self.tab[base].lost_base),
            fields: base.map_or(0, |base| self.tab[base].fields),
            ..Class::default()
        });
        self.declare(name, ObjKind::Type, Type::Class(class));
        self.tab.class = Some(class);
    }

    pub fn end_class(&mut self) {
        self.tab.class = None;
    }

    fn base_class(&mut self, base: Name<'src>, class: Name<'src>) -> Option<ClassId> {
        let message = if base.text == class.text {
            format!("class {} cannot extend itself", quoted(class.text))
        } else {
            match self.named_type(base) {
                Type::Class(id) if self.tab.lineage(Some(id)).count() <= MOST_BASES => {
                    return Some(id);
                }
                Type::Class(_) => {
                    format!("inheritance is too deep: the limit is {MOST_BASES} base classes")
                }
                Type::Error => return None,
                other => {
                    format!("only a class can be extended, and {} is not one", self.shown(other))
                }
            }
        };
        self.report(Diagnostic::error(base.span, message));
        None
    }

    pub(super) fn check_member_count(&mut self, class: ClassId, member: Name<'src>) {
        let count = self.tab[class].fields + self.tab[class].methods.len();
        self.check_limit(count, |l| l.members, "members in a class", member.span);
    }

    /// A method table finds methods by name, so one that shares its name with an inherited method
    /// overrides it, even where a field in between hides that method.
    pub(super) fn check_override(&mut self, class: ClassId, method: ObjId) {
        let (tab, new) = (&self.tab, &self.tab[method]);
        let Some(base) = tab[class].base.filter(|_| !self.has_said_enough()) else {
            return;
        };
        let mut inherited = tab.members_named(base, new.name);
        let Some(overridden) = inherited.find(|&obj| matches!(tab[obj].kind, ObjKind::Method(_)))
        else {
            return;
        };
        drop(inherited);
        let old = &tab[overridden];
        let same_params = new.params.len() == old.params.len()
            && new.params.iter().zip(&old.params).all(|(&a, &b)| tab[a].ty.same(tab[b].ty));
        let rule = if !same_params {
            "have the same parameter types"
        } else if !tab.assignable(new.ty, old.ty) {
            "have a result that is assignable to that method's"
        } else {
            return;
        };
        let (mine, theirs) = (quoted(&tab.signature(method)), quoted(&tab.signature(overridden)));
        let error =
            Diagnostic::error(new.span, format!("{mine} overrides {theirs}, so it must {rule}"));
        self.report(error.related(old.span, "the overridden method"));
    }

    /// Emits the start-up code that writes each class's method table after the global variables.
    pub(super) fn fill_method_tables(&mut self, main: Span) {
        let globals = self.data_size;
        let most = Limits::of(self.edition).globals;
        for class in self.tab.classes() {
            let words = self.method_table(class);
            if words.is_empty() {
                continue;
            }
            let at = self.tab[class].span;
            if self.data_size + words.len() > most {
                if globals <= most {
                    let message = format!(
                        "the global variables and method tables need more than {most} words of static data"
                    );
                    self.report(Diagnostic::error(at, message));
                }
                return;
            }
            self.tab[class].table = Some(self.data_size);
            for word in words {
                self.code.put(at, word);
                self.code.store(Operand::new(Mode::Global(self.data_size), Type::Int, at));
                self.data_size += 1;
            }
        }
        let signed = Limits::SIGNED.globals;
        if globals <= signed && self.data_size > signed {
            self.check_limit(signed + 1, |l| l.globals, "words of globals and method tables", main);
        }
    }

    /// The instructions that push each word of a class's method table; none if it has no methods.
    fn method_table(&mut self, class: ClassId) -> Vec<Item> {
        let mut listed = HashSet::new();
        let all = self.tab.lineage(Some(class)).flat_map(|class| &self.tab[class].methods);
        let methods: Vec<_> = all.copied().filter(|&m| listed.insert(self.tab[m].name)).collect();
        let mut words = Vec::new();
        for method in methods {
            let ObjKind::Method(entry) = self.tab[method].kind else {
                continue;
            };
            let name = self.table_name(method);
            let name = name.words().iter().chain(&[MethodName::END]);
            words.extend(name.map(|&word| Item::from(Instruction::Const(word))));
            words.push(Item::Address(entry));
        }
        if !words.is_empty() {
            words.push(Instruction::Const(MethodName::END_OF_TABLE).into());
        }
        words
    }

    /// The name by which `invokevirtual` finds a method. The instruction has no signature, so to
    /// keep the code verifiable, unrelated methods `f` of other shapes become `f$2`, `f$3`, ...
    pub(super) fn table_name(&mut self, method: ObjId) -> MethodName {
        let method = &self.tab[method];
        let shape = Shape { params: method.params.len(), has_result: method.ty != Type::Void };
        let shapes = self.shapes.entry(method.name).or_default();
        let index = shapes.iter().position(|&other| other == shape).unwrap_or_else(|| {
            shapes.push(shape);
            shapes.len() - 1
        });
        match index {
            0 => method.name.into(),
            _ => format!("{}${}", method.name, index + 1).as_str().into(),
        }
    }
}
