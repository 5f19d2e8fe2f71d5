//! The host code in a grammar: actions, attributes, resolvers and declarations.
//!
//! Rust is parsed with syn. Of Java, C# and C++ only the number and the direction of
//! attributes are worked out. Either way the code stays in the source, and spans point to it.

mod detect;
mod foreign;
mod rust;

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::syntax::File;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Rust,
    Foreign,
}

/// The declarations before and after `COMPILER Name`.
#[derive(Debug, Default)]
pub struct HostCode {
    pub preamble: Vec<Span>,
    /// The names that the preamble declares or imports.
    pub module_names: Vec<Span>,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
}

#[derive(Debug)]
pub struct Field {
    /// Attributes and visibility.
    pub lead: Span,
    pub name: Span,
    pub ty: Span,
    pub initial: Option<Span>,
}

/// A function, or any other item of an `impl`.
#[derive(Debug)]
pub struct Method {
    pub name: Option<Span>,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Action {
    pub span: Span,
    /// Where the last statement ends, if it lacks its semicolon.
    pub missing_semicolon: Option<usize>,
    /// Whether it has a `return`, which leaves the production.
    pub can_leave: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
}

#[derive(Debug, Clone, Copy)]
pub struct Formal {
    pub span: Span,
    pub direction: Direction,
    pub name: Span,
    pub ty: Span,
    /// An `out`'s first value, or a foreign parameter's default.
    pub initial: Option<Span>,
}

#[derive(Debug, Clone, Copy)]
pub enum Actual {
    In(Span),
    Out(Span),
    OutLet(Span),
}

impl Actual {
    pub fn span(self) -> Span {
        let (Self::In(span) | Self::Out(span) | Self::OutLet(span)) = self;
        span
    }

    pub fn direction(self) -> Direction {
        match self {
            Self::In(_) => Direction::In,
            Self::Out(_) | Self::OutLet(_) => Direction::Out,
        }
    }
}

/// Parses each piece of host code for the resolver, and keeps what is wrong with the Rust.
pub struct Host<'a> {
    source: &'a Source,
    pub language: Language,
    /// Whether these matter depends on whether the code is going to be compiled.
    pub faults: Vec<Diagnostic>,
}

impl<'a> Host<'a> {
    pub fn of(file: &File<'a>, source: &'a Source) -> Self {
        let (language, faults) = match detect::foreign_code(file, source) {
            Some(evidence) => (Language::Foreign, vec![evidence]),
            None => (Language::Rust, Vec::new()),
        };
        Self { source, language, faults }
    }

    fn parse_rust<T>(&mut self, code: &str, parse: rust::Parse<T>) -> Option<T> {
        if self.language == Language::Foreign {
            return None;
        }
        let fragment = rust::Fragment::new(self.source, code);
        parse(&fragment).map_err(|fault| self.faults.push(*fault)).ok()
    }

    pub fn declarations(&mut self, file: &File) -> HostCode {
        let mut code = HostCode::default();
        for text in &file.preamble {
            code.preamble.push(self.source.span_of(text.trim()));
            code.module_names.extend(self.parse_rust(text, rust::preamble).unwrap_or_default());
        }
        for text in &file.members {
            let (fields, methods) = self.parse_rust(text, rust::members).unwrap_or_default();
            code.fields.extend(fields);
            code.methods.extend(methods);
        }
        code
    }

    pub fn action(&mut self, code: &str) -> Action {
        self.parse_rust(code.trim(), rust::action).unwrap_or_default()
    }

    pub fn resolver(&mut self, code: &str) -> Span {
        self.parse_rust(code, rust::condition).unwrap_or(self.source.span_of(code))
    }

    /// `None` where they cannot be read.
    pub fn formals(&mut self, code: &str) -> Option<Vec<Formal>> {
        match self.language {
            Language::Rust => self.parse_rust(code, rust::formals),
            Language::Foreign => foreign::formals(code, self.source),
        }
    }

    /// `None` where they cannot be read.
    pub fn actuals(&mut self, code: &str) -> Option<Vec<Actual>> {
        match self.language {
            Language::Rust => self.parse_rust(code, rust::actuals),
            Language::Foreign => foreign::actuals(code, self.source),
        }
    }
}
