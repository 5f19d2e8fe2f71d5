//! What is known of the host code in a grammar. The code stays in the source; spans point to it.

use std::ops::BitOr;

use cocors_kit::Span;

/// The declarations before and after `COMPILER Name`.
#[derive(Debug, Default)]
pub struct HostCode {
    pub preamble: Vec<Span>,
    /// Each `//!` and `#![...]` in the preamble.
    pub inner_attributes: Vec<Span>,
    /// The names that the preamble declares or imports.
    pub module_names: Vec<Span>,
    /// The names of the functions in the preamble's own `impl Parser`.
    pub outside_methods: Vec<Span>,
    /// The lifetimes in `COMPILER Name<'a>(...)`, each with its bounds.
    pub lifetimes: Vec<Lifetime>,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
    pub tokens: TokenAccess,
}

#[derive(Debug)]
pub struct Lifetime {
    pub name: Span,
    pub declaration: Span,
}

#[derive(Debug)]
pub struct Field {
    /// Attributes and visibility.
    pub lead: Span,
    /// The `#[cfg]`s among them, which its first value needs too.
    pub conditions: Vec<Span>,
    pub name: Span,
    pub ty: Span,
    pub initial: Initial,
}

/// Where a field's first value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Initial {
    Default,
    Given(Span),
    /// An argument of `Parser::new`.
    Parameter,
}

/// A function, or any other item of an `impl`.
#[derive(Debug)]
pub struct Method {
    pub name: Option<Span>,
    pub span: Span,
}

/// What host code anywhere in the grammar may do to `t` and `la`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum TokenAccess {
    /// No code looks at a token.
    #[default]
    None,
    /// Each piece of code says which texts it reads, so that no others need to be made.
    Known,
    /// Some code changes a token, or hands the parser to code that cannot be seen from here.
    Unknown,
}

/// Whose text a piece of code may read. A token's kind and position are always there.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct TextsRead {
    pub t: bool,
    pub la: bool,
}

impl BitOr for TextsRead {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { t: self.t || other.t, la: self.la || other.la }
    }
}

/// An expression.
#[derive(Debug, Clone, Copy, Default)]
pub struct Code {
    pub span: Span,
    pub texts: TextsRead,
    pub form: Form,
}

/// What the emitter must know to put an expression among others.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Form {
    /// It calls something that may change the parser.
    pub uses_parser: bool,
    /// It is a lone variable or a closure, which would not mean the same in a `let`.
    pub must_stay: bool,
    /// It has a struct literal, which after `if` would be taken for the block.
    pub has_struct: bool,
    /// It is known to look at no token.
    pub ignores_tokens: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Action {
    pub span: Span,
    pub texts: TextsRead,
    /// Where the last statement ends, if it lacks its semicolon.
    pub missing_semicolon: Option<usize>,
    pub leaving: Leaving,
    /// Whether it may declare a variable that outlasts it.
    pub declares: bool,
}

/// Whether an action can leave its production.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leaving {
    #[default]
    Never,
    /// It has a macro that may hide a `return`.
    Perhaps,
    ByReturn,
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
    pub initial: Option<Code>,
}

#[derive(Debug, Clone, Copy)]
pub enum Actual {
    In(Code),
    Out(Code),
    OutLet(Span),
}

impl Actual {
    pub fn code(self) -> Code {
        match self {
            Self::In(code) | Self::Out(code) => code,
            Self::OutLet(name) => name.into(),
        }
    }

    pub fn direction(self) -> Direction {
        match self {
            Self::In(_) => Direction::In,
            Self::Out(_) | Self::OutLet(_) => Direction::Out,
        }
    }
}

impl From<Span> for Code {
    fn from(span: Span) -> Self {
        Self { span, ..Self::default() }
    }
}
