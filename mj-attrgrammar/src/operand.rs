//! The attributes that the grammar passes around while it compiles expressions.

use crate::span::Span;
use crate::symtab::{ObjId, Type};

/// Where a value is, what type it has, and which text denotes it.
/// The default stands for something that has been reported already.
#[derive(Clone, Copy, Debug, Default)]
pub struct Operand {
    pub mode: Mode,
    pub ty: Type,
    pub span: Span,
    /// The declaration, if the text ends in a name or calls one.
    pub obj: Option<ObjId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Error,
    Const(i32),
    Local(usize),
    Global(usize),
    /// The object is on the expression stack.
    Field(usize),
    /// The array and the index are on the expression stack.
    Element,
    /// `a.length`. The array is on the expression stack.
    Length,
    /// The value is on the expression stack.
    Stack,
    /// A static or predeclared method.
    Function,
    /// A method of a class. The receiver is on the expression stack.
    Method(Receiver),
    /// `a.findAny` or `a.map`. The array is on the expression stack, and the type is the array's.
    ArrayMethod(ArrayMethod),
    Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayMethod {
    FindAny,
    Map,
}

/// Where a call finds its receiver a second time, to fetch the method table after the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    /// No argument may change that local variable, so it is loaded again.
    Local(usize),
    /// Anything else is evaluated once, and a copy is kept.
    Copy,
}

impl Operand {
    pub fn new(mode: Mode, ty: Type, span: impl Into<Span>) -> Self {
        Operand { mode, ty, span: span.into(), obj: None }
    }

    pub fn error(span: impl Into<Span>) -> Self {
        Operand::new(Mode::Error, Type::Error, span)
    }

    /// The same operand, denoted by the text from `first` to `last`.
    pub fn between(self, first: impl Into<Span>, last: impl Into<Span>) -> Self {
        Operand { span: first.into().to(last), ..self }
    }
}
