//! The syntax tree. It is only as deep as the brackets nest, which the parser limits.

use std::fmt;
use std::ops::Range;

use crate::scanner::Token;

pub enum Statement<'src> {
    Declare(Type, Name<'src>),
    Assign(Name<'src>, Expr<'src>),
    Println(Name<'src>),
    While(Expr<'src>, Vec<Statement<'src>>),
}

#[derive(Default)]
pub struct Expr<'src> {
    pub kind: ExprKind<'src>,
    pub span: Range<usize>,
}

pub enum ExprKind<'src> {
    Numeral(&'src str),
    Variable(Name<'src>),
    Binary(Operator, Box<[Expr<'src>; 2]>),
}

/// Stands in where the parser has reported a missing expression.
impl Default for ExprKind<'_> {
    fn default() -> Self {
        Self::Numeral("0")
    }
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Equals,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Boolean,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Int => "int",
            Self::Boolean => "boolean",
        })
    }
}

#[derive(Clone, Copy)]
pub struct Name<'src> {
    pub text: &'src str,
    pos: usize,
}

impl Name<'_> {
    pub fn span(self) -> Range<usize> {
        self.pos..self.pos + self.text.len()
    }
}

impl<'src> From<Token<'src>> for Name<'src> {
    fn from(token: Token<'src>) -> Self {
        Self { text: token.val, pos: token.pos }
    }
}
