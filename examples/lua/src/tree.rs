//! The syntax tree. Its nodes borrow from an arena, and its names and literals are places in the text.

use std::ops::Range;

/// A range of bytes in the text. It is half the size of a `Range<usize>`, and `Copy`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    const NOWHERE: Self = Self { start: 0, end: 0 };

    /// The offset of the first byte.
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset after the last byte.
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// Both offsets.
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// What stands here in `text`.
    pub fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

/// A sequence of statements. Only the last can be a `return`.
pub type Block<'a> = &'a [Statement<'a>];

/// Expressions that were separated by commas.
pub type Exprs<'a> = &'a [&'a Expr<'a>];

/// A statement and its place.
#[derive(Debug, Clone, Copy)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

/// The forms of a statement.
#[derive(Debug, Clone, Copy, Default)]
pub enum StatementKind<'a> {
    /// A lone `;`.
    #[default]
    Empty,
    Call(&'a Expr<'a>),
    Assign {
        targets: Exprs<'a>,
        values: Exprs<'a>,
    },
    Local {
        locals: &'a [Local],
        values: Exprs<'a>,
    },
    LocalFunction {
        name: Span,
        body: &'a Function<'a>,
    },
    /// The target is a `Name`, a `Field` or a `Method`.
    Function {
        target: &'a Expr<'a>,
        body: &'a Function<'a>,
    },
    Do(Block<'a>),
    If {
        branches: &'a [Branch<'a>],
        otherwise: Option<Block<'a>>,
    },
    While {
        condition: &'a Expr<'a>,
        body: Block<'a>,
    },
    Repeat {
        body: Block<'a>,
        condition: &'a Expr<'a>,
    },
    For {
        head: &'a ForHead<'a>,
        body: Block<'a>,
    },
    Return(Exprs<'a>),
    Break,
    Goto(Span),
    Label(Span),
}

impl<'a> StatementKind<'a> {
    /// The call, if the statement is one.
    pub fn call(&self) -> Option<&'a Expr<'a>> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }
}

/// What follows an `if` or an `elseif`.
#[derive(Debug, Clone, Copy)]
pub struct Branch<'a> {
    pub condition: &'a Expr<'a>,
    pub body: Block<'a>,
}

/// What stands between `for` and `do`.
#[derive(Debug, Clone, Copy)]
pub enum ForHead<'a> {
    Numeric { name: Span, from: &'a Expr<'a>, to: &'a Expr<'a>, step: Option<&'a Expr<'a>> },
    Generic { names: &'a [Span], values: Exprs<'a> },
}

/// A variable that is being declared.
#[derive(Debug, Clone, Copy)]
pub struct Local {
    pub name: Span,
    pub attribute: Option<Attribute>,
}

impl Local {
    pub(crate) fn plain(name: Span) -> Self {
        Self { name, attribute: None }
    }
}

/// `<const>` or `<close>`. Either forbids assignments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attribute {
    Const,
    Close,
}

impl Attribute {
    pub(crate) fn named(word: &str) -> Option<Self> {
        [Self::Const, Self::Close].into_iter().find(|attribute| attribute.word() == word)
    }

    /// The word between the angle brackets.
    pub fn word(self) -> &'static str {
        match self {
            Self::Const => "const",
            Self::Close => "close",
        }
    }
}

/// A function from its `(` to its `end`.
#[derive(Debug, Clone, Copy)]
pub struct Function<'a> {
    /// A method's `self` is not among them.
    pub parameters: &'a [Span],
    pub is_vararg: bool,
    pub block: Block<'a>,
    pub span: Span,
}

/// An expression and its place.
#[derive(Debug, Clone, Copy)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

/// The forms of an expression. A name, a number and a string are the text at their span.
#[derive(Debug, Clone, Copy)]
pub enum ExprKind<'a> {
    Nil,
    True,
    False,
    Varargs,
    Number,
    String,
    Name,
    Function(&'a Function<'a>),
    Table(&'a [Field<'a>]),
    /// Kept because it has a meaning: `(f())` is only the first of the results.
    Parenthesised(&'a Expr<'a>),
    Unary(UnaryOp, &'a Expr<'a>),
    Binary(&'a Expr<'a>, BinaryOp, &'a Expr<'a>),
    /// `table.name`
    Field(&'a Expr<'a>, Span),
    /// `table[key]`
    Index(&'a Expr<'a>, &'a Expr<'a>),
    /// `object:name`, which is always called or defined.
    Method(&'a Expr<'a>, Span),
    Call(&'a Expr<'a>, Exprs<'a>),
}

impl<'a> Expr<'a> {
    /// This expression, the one that it starts with, and so on: `a.b + c`, `a.b`, `a`.
    ///
    /// Such a chain can be as long as the text, so walk it with a loop. All other nesting is limited.
    pub fn left_edge(&'a self) -> impl Iterator<Item = &'a Self> {
        std::iter::successors(Some(self), |expr| match expr.kind {
            ExprKind::Binary(left, ..)
            | ExprKind::Field(left, _)
            | ExprKind::Index(left, _)
            | ExprKind::Method(left, _)
            | ExprKind::Call(left, _) => Some(left),
            _ => None,
        })
    }
}

/// An entry of a table constructor.
#[derive(Debug, Clone, Copy)]
pub struct Field<'a> {
    pub key: Key<'a>,
    pub value: &'a Expr<'a>,
}

/// What stands before the value of a [`Field`].
#[derive(Debug, Clone, Copy)]
pub enum Key<'a> {
    /// Nothing, so the value gets the next whole number.
    Next,
    Name(Span),
    Index(&'a Expr<'a>),
}

macro_rules! operators {
    ($(#[$doc:meta])* $type:ident: $($name:ident $symbol:literal)*) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $type {
            $($name),*
        }

        impl $type {
            /// The operator as Lua spells it.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$name => $symbol),*
                }
            }
        }
    };
}

operators! {
    /// An operator before its operand.
    UnaryOp: Not "not" Negate "-" Length "#" BitNot "~"
}

operators! {
    /// An operator between its operands.
    BinaryOp: Or "or" And "and" Less "<" LessOrEqual "<=" Greater ">" GreaterOrEqual ">=" Equal "=="
    Unequal "~=" BitOr "|" BitXor "~" BitAnd "&" ShiftLeft "<<" ShiftRight ">>" Concat ".." Add "+"
    Subtract "-" Multiply "*" Divide "/" FloorDivide "//" Modulo "%" Power "^"
}

// An `out` attribute starts as its type's default, which it keeps only after an error.

impl Default for &Expr<'_> {
    fn default() -> Self {
        &Expr { kind: ExprKind::Nil, span: Span::NOWHERE }
    }
}

impl Default for &Function<'_> {
    fn default() -> Self {
        &Function { parameters: &[], is_vararg: false, block: &[], span: Span::NOWHERE }
    }
}

impl Default for ForHead<'_> {
    fn default() -> Self {
        Self::Generic { names: &[], values: &[] }
    }
}
