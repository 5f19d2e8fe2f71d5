//! What the actions of `MicroJava.atg` call: each method checks the context conditions of one
//! construct and emits its code. After an error they go on with [`Type::Error`], which raises no
//! further message.

mod arrays;
mod calls;
mod classes;
mod conditions;
mod control;
mod declarations;
mod enums;
mod expressions;
mod library;
mod names;
mod sets;
mod statements;
mod tables;

use std::collections::HashSet;

pub use conditions::Condition;
pub use control::Switch;
pub use enums::Numbering;
use mjvm::Edition;
pub use tables::Target;

use crate::MAX_ERRORS;
use crate::code::{Code, Label};
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::{Feature, Limits};
use crate::operand::{Mode, Operand};
use crate::scanner::Token;
use crate::span::Span;
use crate::symtab::{ClassId, ObjId, Tab, Type};

/// An identifier. After a syntax error it may be missing, and then its text is empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Name<'src> {
    pub text: &'src str,
    pub span: Span,
}

impl<'src> From<Token<'src>> for Name<'src> {
    fn from(token: Token<'src>) -> Self {
        Name { text: token.val, span: token.into() }
    }
}

#[derive(Debug, Default)]
pub struct Sema<'src> {
    source: &'src str,
    /// The edition that the program is held to, if any.
    edition: Option<Edition>,
    pub tab: Tab<'src>,
    pub code: Code,
    pub diagnostics: Vec<Diagnostic>,
    pub program_name: Name<'src>,
    /// Where the program starts, once `main` has been seen.
    pub start: Option<Label>,
    /// How many global variables there are.
    pub globals: usize,
    pub tables: tables::Tables<'src>,
    /// Whether the program has a spelling that only Belgrade has.
    pub needs_belgrade: bool,
    /// Whether the program has named the type `set` so far.
    has_sets: bool,
    /// The blocks of all methods, in source order.
    pub bodies: Vec<Body>,
    method: Option<Method>,
    /// How many spare locals are in use. They follow the declared ones in the frame.
    spares: usize,
    /// The locals from which the calls in progress will load their receivers again.
    receivers: Vec<usize>,
    /// The methods of the library that the program calls, and where each will start.
    routines: Vec<(library::Routine, Label)>,
    /// The enclosing loops and `switch`es.
    exits: Vec<control::Exits>,
    /// Names already reported in this method as unknown, or as no type.
    unknown: HashSet<&'src str>,
    /// Each name that was not found, with the index of its diagnostic: it may yet be declared.
    awaited: Vec<(&'src str, usize)>,
    /// A syntax error took a declaration's name, which any unknown name may have been.
    lost_name: bool,
    /// Features already refused: the first use of each stands for all.
    refused: Vec<Feature>,
}

/// The block of a method.
#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub method: ObjId,
    pub class: Option<ClassId>,
    pub span: Span,
}

/// The method being compiled.
#[derive(Clone, Copy, Debug)]
struct Method {
    obj: ObjId,
    entry: Label,
    /// The index of its `enter` in the code buffer.
    enter: usize,
    /// Its variables so far: the receiver, the parameters, the others.
    variables: usize,
    /// The most spare locals that it has used at once.
    spares: usize,
    /// The words that the caller passes; known once the parameter list has ended.
    passed: Option<usize>,
}

impl<'src> Sema<'src> {
    pub fn new(source: &'src str, edition: Option<Edition>) -> Self {
        Sema { source, edition, ..Sema::default() }
    }

    /// Refuses `feature` if the program is held to an edition that lacks it.
    pub fn uses(&mut self, feature: Feature, at: impl Into<Span>) {
        self.needs_belgrade |= feature.is_only_in_belgrade();
        let refusal = self.edition.and_then(|edition| feature.refusal(edition, at.into()));
        if let Some(refusal) = refusal
            && !self.refused.contains(&feature)
        {
            self.refused.push(feature);
            self.report(refusal);
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if !self.has_said_enough() {
            self.diagnostics.push(diagnostic);
        }
    }

    fn has_said_enough(&self) -> bool {
        self.diagnostics.len() > MAX_ERRORS
    }

    /// Reports a mistake in `x`, and gives what stands for `x` from now on.
    fn poison(&mut self, x: Operand, diagnostic: Diagnostic) -> Operand {
        self.report(diagnostic);
        Operand::error(x.span)
    }

    /// Adds the declaration of `x` to a diagnostic about it.
    fn with_declaration(&self, diagnostic: Diagnostic, x: Operand) -> Diagnostic {
        let Some(obj) = x.obj.map(|obj| &self.tab[obj]) else {
            return diagnostic;
        };
        diagnostic.related(obj.span, format!("{} is declared here", quoted(obj.name)))
    }

    /// Reports that `x` breaks `rule` by having the type that it has.
    fn wrong_type(&mut self, x: Operand, rule: &str) -> Operand {
        if x.ty == Type::Error {
            return Operand::error(x.span);
        }
        let message = format!("{rule}, but {}", self.typed(x));
        self.poison(x, self.with_declaration(Diagnostic::error(x.span, message), x))
    }

    /// The error for a value that cannot be assigned to the type `expected`, if it cannot.
    fn mismatch(&self, value: Operand, expected: Type, context: &str) -> Option<Diagnostic> {
        if self.tab.assignable(value.ty, expected) {
            return None;
        }
        let (wanted, found) = (self.shown(expected), self.shown(value.ty));
        let message = format!("mismatched types in {context}: expected {wanted}, found {found}");
        let help = match (value.ty, expected) {
            (Type::Char, Type::Int) => Some("`ord(c)` turns a `char` into an `int`"),
            (Type::Int, Type::Char) => Some("`chr(i)` turns an `int` into a `char`"),
            (Type::Int, Type::Bool) => Some("a `bool` is `true` or `false`"),
            (Type::Bool, Type::Int) => Some("`b ? 1 : 0` turns a `bool` into an `int`"),
            (Type::Class(_), Type::Class(_)) if self.tab.assignable(expected, value.ty) => {
                Some("an object can stand for its base class, but not the other way round")
            }
            _ => None,
        };
        Some(Diagnostic { help: help.map(Into::into), ..Diagnostic::error(value.span, message) })
    }

    /// Checks an implementation restriction as the `count`-th of `what` is declared.
    fn check_limit(&mut self, count: usize, limit: fn(Limits) -> usize, what: &str, at: Span) {
        let (most, most_signed) = (limit(Limits::of(self.edition)), limit(Limits::SIGNED));
        if count == most + 1 {
            self.report(Diagnostic::error(at, format!("too many {what}: the limit is {most}")));
        } else if count == most_signed + 1 {
            let message = format!("more than {most_signed} {what}");
            let help = match self.edition {
                Some(Edition::Classic) => "today's Linz compilers refuse so many",
                _ => "the courses' own VMs read so high an address as negative",
            };
            self.report(Diagnostic::warning(at, message).help(help));
        }
    }

    /// Pops `x` into a spare local, and gives that local. The caller frees it by resetting `spares`.
    fn keep(&mut self, x: Operand) -> Operand {
        let Some(method) = &mut self.method else {
            return Operand::error(x.span);
        };
        let address = method.variables + self.spares;
        self.spares += 1;
        if self.spares > method.spares {
            method.spares = self.spares;
            let what = "local variables, with those that this expression needs";
            self.check_limit(address + 1, |l| l.locals, what, x.span);
        }
        let local = Operand::new(Mode::Local(address), x.ty, x.span);
        self.code.store(local);
        local
    }

    /// The text of `x`, for a message.
    fn text(&self, x: Operand) -> String {
        let text = &self.source[x.span.start..x.span.end];
        match text.find(['\r', '\n']) {
            Some(line_end) => quoted(&format!("{} ...", &text[..line_end])),
            None => quoted(text),
        }
    }

    fn shown(&self, ty: Type) -> String {
        quoted(&self.tab.type_name(ty))
    }

    /// "`a[i]` has type `char`"
    fn typed(&self, x: Operand) -> String {
        match x.ty {
            Type::Null => "this is `null`".into(),
            ty => format!("{} has type {}", self.text(x), self.shown(ty)),
        }
    }
}
