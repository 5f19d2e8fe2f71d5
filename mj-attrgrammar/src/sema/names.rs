//! Declaring names and looking them up.

use super::{Name, Sema};
use crate::diagnostic::{Diagnostic, UNDECLARED, quoted};
use crate::edition::{self, Feature};
use crate::span::Span;
use crate::symtab::{Builtin, Element, Obj, ObjId, ObjKind, Type};
use crate::tokens;

impl<'src> Sema<'src> {
    pub(super) fn declare(&mut self, name: Name<'src>, kind: ObjKind, ty: Type) -> ObjId {
        self.check_not_reserved(name);
        let (obj, earlier) = self.tab.insert(Obj::new(name.text, name.span, kind, ty));
        self.lost_name |= name.text.is_empty() && ty != Type::Error;
        if !matches!(kind, ObjKind::Local(_)) {
            self.explain_earlier_uses(name);
        }
        if let Some(first) = earlier
            && !name.text.is_empty()
        {
            let earlier = &self.tab[first];
            let message = format!("{} is already declared in this scope", quoted(name.text));
            let mut error = Diagnostic::error(name.span, message).related(
                earlier.span,
                format!("first declared here, as a {}", earlier.kind.noun()),
            );
            if kind.is_method() && earlier.kind.is_method() {
                error = error.help("MicroJava has no overloading: give each method its own name");
            }
            self.report(error);
            // A use may mean either variable, so it is not held to the type of one.
            if kind.noun() == "variable"
                && self.tab[first].ty != ty
                && self.tab[first].kind.noun() == "variable"
            {
                self.tab[first].ty = Type::Error;
            }
        }
        obj
    }

    fn explain_earlier_uses(&mut self, name: Name<'src>) {
        for (_, index) in self.awaited.extract_if(.., |&mut (text, _)| text == name.text) {
            let error = &mut self.diagnostics[index];
            error.related.push((name.span.into(), "it is declared only here".into()));
            error.help = Some("a name must be declared before it is used: move it up".into());
        }
    }

    pub(super) fn report_unknown(&mut self, name: Name<'src>, error: Diagnostic) {
        if !self.has_said_enough() {
            self.awaited.push((name.text, self.diagnostics.len()));
            self.report(error);
        }
    }

    pub(super) fn check_not_reserved(&mut self, name: Name<'src>) {
        if let Some(edition) = self.edition
            && edition::reserves(edition, name.text)
        {
            let message = format!("`{}` is a keyword in the {edition} edition", name.text);
            self.report(Diagnostic::error(name.span, message).help("choose another name"));
        }
    }

    /// Looks a name up. If it is unknown, only objects that are `wanted` here are suggested.
    pub(super) fn find(&mut self, name: Name<'src>, wanted: fn(ObjKind) -> bool) -> Option<ObjId> {
        if name.text.is_empty() || self.has_said_enough() {
            return None;
        }
        // The type `set` cannot be meant by a call of `set`, say, that comes before its declaration.
        let is_set = |obj: &Obj<'_>| (obj.kind, obj.ty) == (ObjKind::Type, Type::Set);
        let found = self.tab.find(name.text);
        let found = found.filter(|&obj| wanted(ObjKind::Type) || !is_set(&self.tab[obj]));
        match found {
            Some(obj) if self.tab[obj].span == Span::default() => match name.text {
                "eol" => self.uses(Feature::Eol, name.span),
                "bool" | "true" | "false" => self.uses(Feature::Bool, name.span),
                "set" => {
                    self.has_sets = true;
                    self.uses(Feature::Set, name.span);
                }
                _ => {}
            },
            Some(_) => {}
            None => self.report_undeclared(name, wanted),
        }
        found
    }

    /// Says so once in each method, unless an earlier error may have taken the declaration.
    pub(super) fn report_undeclared(&mut self, name: Name<'src>, wanted: fn(ObjKind) -> bool) {
        let lost_base = self.tab.class.is_some_and(|class| self.tab[class].lost_base);
        if !lost_base && !self.lost_name && self.unknown.insert(name.text) {
            self.report_unknown(name, self.undeclared(name, wanted));
        }
    }

    /// What `name` stands for here, if it is declared.
    pub fn meaning(&self, name: &str) -> Option<ObjKind> {
        self.tab.find(name).map(|obj| self.tab[obj].kind)
    }

    pub fn is_type(&self, name: &str) -> bool {
        self.meaning(name).is_some_and(ObjKind::is_type)
    }

    fn undeclared(&self, name: Name<'src>, wanted: fn(ObjKind) -> bool) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("{} {UNDECLARED}", quoted(name.text)));
        let help = match name.text {
            text if text == self.program_name.text => {
                let message =
                    format!("{} names the program, and cannot be used in it", quoted(text));
                return Diagnostic::error(name.span, message);
            }
            "this" => "`this` exists only in the methods of a class",
            "boolean" => "the type is called `bool`",
            "String" | "string" => "MicroJava has no strings: use an array of `char`",
            "long" | "short" | "byte" | "float" | "double" => "the only type of number is `int`",
            "println" | "printf" | "System" => {
                r"write `print(x);`, and `print('\n');` to end a line"
            }
            text => {
                if let Some(home) = self.tab.enums.iter().find(|e| e.constants.get(text).is_some())
                {
                    return error
                        .help(format!("write {}", quoted(&format!("{}.{text}", home.name))));
                }
                let candidates = self.tab.visible().filter(|&obj| match self.tab[obj].kind {
                    ObjKind::Builtin(Builtin::Add | Builtin::AddAll) if !self.has_sets => false,
                    kind => wanted(kind),
                });
                let Some(keyword) = tokens::keyword_like(text) else {
                    return self.suggest(error, name, candidates);
                };
                let message = format!("{}; did you mean `{keyword}`?", error.message);
                let declared = candidates.filter(|&obj| self.tab[obj].name != keyword);
                let error = self.suggest(error, name, declared);
                return if error.help.is_some() { error } else { Diagnostic { message, ..error } };
            }
        };
        error.help(help)
    }

    /// Adds "did you mean" to `error` if one of `candidates` is spelt much like `name`.
    pub(super) fn suggest(
        &self,
        error: Diagnostic,
        name: Name<'src>,
        candidates: impl Iterator<Item = ObjId>,
    ) -> Diagnostic {
        // These bounds keep the search quick in a generated program of any size.
        const MOST_CANDIDATES: usize = 70_000;
        const MOST_SEARCHES: usize = 20;
        if self.diagnostics.len() > MOST_SEARCHES {
            return error;
        }
        let names = candidates.take(MOST_CANDIDATES).map(|obj| self.tab[obj].name);
        match cocors_kit::closest(name.text, names) {
            Some(other) => error.help(format!("did you mean `{other}`?")),
            None => error,
        }
    }

    pub fn named_type(&mut self, name: Name<'src>) -> Type {
        let Some(obj) = self.find(name, ObjKind::is_type) else {
            return Type::Error;
        };
        let obj = &self.tab[obj];
        if obj.kind.is_type() {
            return obj.ty;
        }
        if !self.unknown.insert(name.text) {
            return Type::Error;
        }
        let message = format!("{} is a {}, not a type", quoted(name.text), obj.kind.noun());
        self.report(Diagnostic::error(name.span, message).related(obj.span, "declared here"));
        Type::Error
    }

    pub fn array_of(&mut self, element: Type, at: impl Into<Span>) -> Type {
        match element {
            Type::Int => Type::Array(Element::Int),
            Type::Char => Type::Array(Element::Char),
            Type::Bool => Type::Array(Element::Bool),
            Type::Set => Type::Array(Element::Set),
            Type::Class(class) => Type::Array(Element::Class(class)),
            Type::Array(_) => {
                let help = "put the inner array in a class, and make an array of that class";
                self.report(Diagnostic::error(at, "arrays have only one dimension").help(help));
                Type::Error
            }
            Type::Error | Type::Void | Type::Null => Type::Error,
        }
    }
}
