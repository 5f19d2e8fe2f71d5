//! The host code in a grammar: actions, attributes, resolvers and declarations.
//!
//! Rust is parsed with syn. Of Java, C# and C++ only the number and the direction of
//! attributes are worked out. Either way the code stays in the source, and spans point to it.

mod detect;
mod foreign;
mod fragment;
mod parameters;
mod rust;
mod usage;

use cocors_kit::{Diagnostic, Source};

use self::fragment::{Checked, Fragment};
use self::usage::Scope;
use crate::front::syntax::File;
use crate::middle::code::{Action, Actual, Code, Formal, HostCode, TokenAccess};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Rust,
    Foreign,
}

/// Parses each piece of host code for the resolver, and keeps what is wrong with the Rust.
pub struct Host<'a> {
    source: &'a Source,
    pub language: Language,
    /// Whether these matter depends on whether the code is going to be compiled.
    pub faults: Vec<Diagnostic>,
    scope: Scope,
}

impl<'a> Host<'a> {
    pub fn of(file: &File<'a>, source: &'a Source) -> Self {
        let (language, faults) = match detect::foreign_code(file, source) {
            Some(evidence) => (Language::Foreign, vec![evidence]),
            None => (Language::Rust, Vec::new()),
        };
        Self { source, language, faults, scope: Scope::default() }
    }

    fn parse_rust<T>(
        &mut self,
        code: &str,
        parse: impl FnOnce(&Fragment, &mut Scope) -> Checked<T>,
    ) -> Option<T> {
        if self.language == Language::Foreign {
            return None;
        }
        let fragment = Fragment::new(self.source, code);
        parse(&fragment, &mut self.scope).map_err(|fault| self.faults.push(*fault)).ok()
    }

    pub fn declarations(&mut self, file: &File) -> HostCode {
        let mut code = HostCode::default();
        for text in &file.preamble {
            code.preamble.push(self.source.span_of(text.trim()));
            self.parse_rust(text, |fragment, _| rust::preamble(fragment, &mut code));
        }
        if let Some(text) = file.lifetimes {
            code.lifetimes =
                self.parse_rust(text, |fragment, _| rust::lifetimes(fragment)).unwrap_or_default();
        }
        if let Some(text) = file.parameters {
            code.fields =
                self.parse_rust(text, |fragment, _| rust::parameters(fragment)).unwrap_or_default();
        }
        for text in &file.members {
            self.parse_rust(text, |fragment, scope| rust::members(fragment, scope, &mut code));
        }
        // After a fault, some of the declarations are missing.
        if self.faults.is_empty() {
            self.faults = parameters::check(&code, self.source);
        }
        self.scope.close(code.fields.iter().map(|field| self.source.slice(field.name)));
        code
    }

    /// What all the code that has been parsed so far does to the tokens.
    pub fn token_access(&self) -> TokenAccess {
        self.scope.access
    }

    pub fn action(&mut self, code: &str) -> Action {
        self.parse_rust(code.trim(), rust::action).unwrap_or_default()
    }

    pub fn resolver(&mut self, code: &str) -> Code {
        self.parse_rust(code, rust::condition).unwrap_or(self.source.span_of(code).into())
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
