//! The program, its constants, variables and methods.

use mjvm::{Edition, Instruction};

use super::{Body, Method, Name, Sema};
use crate::code::MISSING_RETURN;
use crate::diagnostic::{Diagnostic, NO_MAIN};
use crate::edition::Feature;
use crate::operand::{Mode, Operand};
use crate::scanner::Token;
use crate::symtab::{ObjId, ObjKind, Type};

impl<'src> Sema<'src> {
    pub fn begin_program(&mut self, name: Name<'src>) {
        self.check_not_reserved(name);
        self.program_name = name;
    }

    pub fn check_main(&mut self, last: Token<'src>) {
        if self.start.is_some() {
            return;
        }
        let mut error =
            Diagnostic::error(last, NO_MAIN).help("a program starts at `void main() { ... }`");
        let is_near = |&obj: &ObjId| self.tab[obj].name.eq_ignore_ascii_case("main");
        if let Some(near) = self.tab.program.objs().find(is_near).map(|obj| &self.tab[obj]) {
            error = error
                .related(near.span, format!("this is the {} `{}`", near.kind.noun(), near.name));
        }
        self.report(error);
    }

    pub fn declare_const(&mut self, name: Name<'src>, ty: Type, value: Operand) {
        if let Some(error) = self.mismatch(value, ty, "a constant") {
            let help = "a constant is an `int` such as `1`, a `char` such as `'a'`, or a `bool`";
            self.report(error.help(help));
        }
        let value = if let Mode::Const(value) = value.mode { value } else { 0 };
        self.declare(name, ObjKind::Const(value), ty);
    }

    /// Declares a parameter, a local variable, a field or a global variable, by where it stands.
    pub fn declare_var(&mut self, name: Name<'src>, ty: Type) {
        if let Some(method) = self.method {
            let variables = method.variables + 1;
            self.method = Some(Method { variables, ..method });
            let var = self.declare(name, ObjKind::Local(method.variables), ty);
            let obj = &mut self.tab[method.obj];
            if method.passed.is_none() { &mut obj.params } else { &mut obj.locals }.push(var);
            self.check_limit(variables, |l| l.locals, "parameters and local variables", name.span);
        } else if let Some(class) = self.tab.class {
            self.declare(name, ObjKind::Field(self.tab[class].fields), ty);
            self.tab[class].fields += 1;
            self.check_member_count(class, name);
        } else {
            self.declare(name, ObjKind::Global(self.globals), ty);
            self.globals += 1;
            self.check_limit(self.globals, |l| l.globals, "global variables", name.span);
        }
    }

    pub fn begin_method(&mut self, name: Name<'src>, result: Type) {
        if result.is_reference() {
            self.uses(Feature::ReferenceResult, name.span);
            if self.edition == Some(Edition::Classic) {
                let message = "today's Linz compilers allow only `int` and `char` results";
                let help = "pass the object or array as a parameter, or use a global variable";
                self.report(Diagnostic::warning(name.span, message).help(help));
            }
        }
        let entry = self.code.new_label();
        let class = self.tab.class;
        let kind = if class.is_some() { ObjKind::Method(entry) } else { ObjKind::Function(entry) };
        let obj = self.declare(name, kind, result);
        if let Some(class) = class {
            self.tab[class].methods.push(obj);
            self.check_member_count(class, name);
        }
        self.tab.open_method();
        self.unknown.clear();
        let variables = usize::from(class.is_some());
        self.method = Some(Method { obj, entry, enter: 0, variables, spares: 0, passed: None });
    }

    pub fn end_parameters(&mut self) {
        let Some(method) = &mut self.method else {
            return;
        };
        method.passed = Some(method.variables);
        let id = method.obj;
        let obj = &self.tab[id];
        if let Some(class) = self.tab.class {
            self.check_override(class, id);
        } else if obj.name == "main" {
            let (at, fault) = (obj.span, (obj.ty.same(Type::Void), obj.params.is_empty()));
            let rule = match fault {
                (true, true) => None,
                (false, true) => Some("`main` must be `void`"),
                (true, false) => Some("`main` must not have parameters"),
                (false, false) => Some("`main` must be `void` and have no parameters"),
            };
            if let Some(rule) = rule {
                self.report(Diagnostic::error(at, rule).help("declare it as `void main()`"));
            }
            if self.start.is_none() {
                self.start = Some(self.code.label_here());
                self.fill_method_tables(at);
            }
        }
    }

    pub fn begin_body(&mut self, open: Token<'src>) {
        let Some(method) = self.method else { return };
        self.bodies.push(Body { method: method.obj, class: self.tab.class, span: open.into() });
        self.code.here(method.entry);
        let enter = self.code.enter(self.tab[method.obj].span, method.passed.unwrap_or(0));
        self.method = Some(Method { enter, ..method });
    }

    pub fn end_method(&mut self, close: Token<'src>) {
        let Some(method) = self.method.take() else {
            return;
        };
        self.code.set_frame_size(method.enter, method.variables + method.spares);
        if self.tab[method.obj].ty == Type::Void {
            self.code.leave(close);
        } else {
            self.code.put(close, Instruction::Trap(MISSING_RETURN));
        }
        if let Some(body) = self.bodies.last_mut() {
            body.span = body.span.to(close);
        }
        self.tab.close_method();
    }
}
