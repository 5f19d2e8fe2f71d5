//! Classes, inheritance and abstract methods.

use super::{Name, Sema};
use crate::diagnostic::{Diagnostic, quoted};
use crate::scanner::Token;
use crate::symtab::{Class, ClassId, ObjId, ObjKind, Type};

/// Looking a name up visits each base class, so their number is bounded.
const MOST_BASES: usize = 100;

impl<'src> Sema<'src> {
    pub fn begin_class(
        &mut self,
        name: Name<'src>,
        base_name: Option<Name<'src>>,
        is_abstract: bool,
    ) {
        let base = base_name.and_then(|base_name| self.base_class(base_name, name));
        let class = self.tab.add_class(Class {
            name: name.text,
            span: name.span,
            base,
            is_abstract,
            unimplemented: base.map_or(0, |base| self.tab[base].unimplemented),
            lost_base: base.map_or(base_name.is_some(), |base| self.tab[base].lost_base),
            fields: base.map_or(0, |base| self.tab[base].fields),
            ..Class::default()
        });
        self.declare(name, ObjKind::Type, Type::Class(class));
        self.tab.class = Some(class);
    }

    pub fn end_class(&mut self) {
        let Some(class) = self.tab.class.take().filter(|&class| !self.tab[class].is_abstract)
        else {
            return;
        };
        // The count is cleared, so that the subclasses do not get the same error.
        if std::mem::take(&mut self.tab[class].unimplemented) == 0 || self.has_said_enough() {
            return;
        }
        let tab = &self.tab;
        let lacks_body = |&obj: &ObjId| {
            tab[obj].is_abstract && tab.method_named(class, tab[obj].name) == Some(obj)
        };
        let mut missing = tab.members(class).filter(lacks_body);
        let Some(first) = missing.next().filter(|_| !self.lost_name) else {
            return;
        };
        let (name, method) = (quoted(tab[class].name), quoted(&tab.signature(first)));
        let others = match missing.count() {
            0 => String::new(),
            count => format!(", and {count} more"),
        };
        let message = format!("{name} must implement the abstract method {method}{others}");
        let error = Diagnostic::error(tab[class].span, message)
            .related(tab[first].span, "declared here")
            .help("give it a body in this class, or make the class `abstract`");
        self.report(error);
    }

    /// Ends a method that has only its header.
    pub fn end_abstract_method(&mut self, keyword: Token<'src>) {
        self.tab.close_method();
        let Some(method) = self.method.take() else {
            return;
        };
        let error =
            Diagnostic::error(keyword, "only an abstract class can have an abstract method");
        match self.tab.class {
            Some(class) if self.tab[class].is_abstract => {
                self.tab[method.obj].is_abstract = true;
                self.tab[class].unimplemented += 1;
            }
            Some(class) => {
                self.report(error.related(self.tab[class].span, "this class is not `abstract`"));
            }
            None => self.report(error.help("the program's own methods need bodies")),
        }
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
        let base = self.tab[class].base.filter(|_| !self.has_said_enough());
        let Some(overridden) =
            base.and_then(|base| self.tab.method_named(base, self.tab[method].name))
        else {
            return;
        };
        if self.tab[overridden].is_abstract {
            self.tab[class].unimplemented = self.tab[class].unimplemented.saturating_sub(1);
        }
        let (tab, new) = (&self.tab, &self.tab[method]);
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
}
