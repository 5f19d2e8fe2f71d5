//! A grammar as it is written. Every `&str` is a slice of the source, and so knows its place.

pub use crate::middle::grammar::{
    Case, Conflicts, Fixity, Gap, LayoutToken, Nesting, Reservation, Sense, Switch,
};

/// The mode of the tokens that stand under no `@mode`.
pub const MAIN_MODE: &str = "main";
/// The name of the end of the input.
pub const END_TOKEN: &str = "EOF";

#[derive(Debug, Default)]
pub struct File<'a> {
    /// `$ASX` and `$name=value`.
    pub directives: Vec<&'a str>,
    /// Host code before `COMPILER`, in pieces where directives interrupt it.
    pub preamble: Vec<&'a str>,
    pub name: &'a str,
    /// Between the brackets of `COMPILER Name<'a>(arena: &'a Arena)`.
    pub lifetimes: Option<&'a str>,
    pub parameters: Option<&'a str>,
    /// Host code after the grammar's name, in pieces likewise.
    pub members: Vec<&'a str>,
    pub case: Case,
    pub sets: Vec<SetDecl<'a>>,
    pub tokens: Vec<TokenDecl<'a>>,
    pub pragmas: Vec<TokenDecl<'a>>,
    /// The name after each `@mode`.
    pub modes: Vec<&'a str>,
    pub comments: Vec<CommentDecl<'a>>,
    pub ignored: Vec<Set<'a>>,
    pub productions: Vec<Production<'a>>,
    pub end_name: &'a str,
}

/// A string or a character constant.
#[derive(Debug, Clone)]
pub struct Literal<'a> {
    pub text: &'a str,
    /// Not `char`s, since grammars written for UTF-16 hosts name surrogates.
    pub code_points: Vec<u32>,
}

impl Literal<'_> {
    /// `None` if it holds half of a surrogate pair.
    pub fn to_text(&self) -> Option<String> {
        self.code_points.iter().copied().map(char::from_u32).collect()
    }
}

#[derive(Debug, Clone)]
pub enum Symbol<'a> {
    Name(&'a str),
    Literal(Literal<'a>),
}

impl<'a> Symbol<'a> {
    pub fn text(&self) -> &'a str {
        match self {
            Self::Name(name) => name,
            Self::Literal(literal) => literal.text,
        }
    }
}

#[derive(Debug)]
pub struct SetDecl<'a> {
    pub name: &'a str,
    pub set: Set<'a>,
}

/// Steps that are applied from left to right, starting with the empty set.
pub type Set<'a> = Vec<(SetOp, BasicSet<'a>)>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SetOp {
    Add,
    Remove,
}

#[derive(Debug, Clone)]
pub enum BasicSet<'a> {
    Symbol(Symbol<'a>),
    Range(Literal<'a>, Literal<'a>),
    /// `@unicode(property)`
    Unicode(&'a str),
    Any,
}

#[derive(Debug)]
pub struct TokenDecl<'a> {
    pub role: Role,
    /// The `@mode` that it stands under.
    pub mode: Option<&'a str>,
    /// `@as("...")`
    pub alias: Option<Literal<'a>>,
    pub reservation: Reservation,
    pub symbol: Symbol<'a>,
    pub definition: Option<TokenExpr<'a>>,
    /// What stands in place of a definition, with its word.
    pub layout: Option<(LayoutToken, &'a str)>,
    /// Each with its word.
    pub suffixes: Vec<(&'a str, Suffix<'a>)>,
    pub action: Option<&'a str>,
}

/// What can follow a token's definition.
#[derive(Debug, Clone)]
pub enum Suffix<'a> {
    Switch(Switch<&'a str>),
    /// `@after(a | b)` or `@not_after(a | b)`
    Condition(Sense, Vec<Symbol<'a>>),
    /// `@outside("(" ")" | "[" "]")`
    Outside(Vec<[Symbol<'a>; 2]>),
}

impl<'a> TokenDecl<'a> {
    /// A declaration that is just the symbol.
    pub fn new(symbol: Symbol<'a>) -> Self {
        Self {
            role: Role::Token,
            mode: None,
            alias: None,
            reservation: Reservation::Reserved,
            symbol,
            definition: None,
            layout: None,
            suffixes: Vec::new(),
            action: None,
        }
    }

    pub fn has_condition(&self) -> bool {
        self.suffixes.iter().any(|(_, suffix)| matches!(suffix, Suffix::Condition(..)))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Token,
    /// `@fragment`: a part for later definitions.
    Fragment,
}

/// Alternatives.
pub type TokenExpr<'a> = Vec<TokenTerm<'a>>;

#[derive(Debug, Clone)]
pub struct TokenTerm<'a> {
    pub factors: Vec<TokenFactor<'a>>,
    pub ending: Option<Ending<'a>>,
}

/// `CONTEXT(...)` or `@until(...)`.
#[derive(Debug, Clone)]
pub struct Ending<'a> {
    pub kind: EndingKind,
    pub keyword: &'a str,
    pub expr: TokenExpr<'a>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EndingKind {
    Context,
    Until,
}

#[derive(Debug, Clone)]
pub enum TokenFactor<'a> {
    Symbol(Symbol<'a>),
    Bracketed(Bracket, TokenExpr<'a>),
    /// The word `@tag`. In an opener, its parentheses are the next factor.
    Tag(&'a str),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Group,
    Option,
    Loop,
}

impl Bracket {
    pub fn signs(self) -> (&'static str, &'static str) {
        match self {
            Self::Group => ("(", ")"),
            Self::Option => ("[", "]"),
            Self::Loop => ("{", "}"),
        }
    }
}

#[derive(Debug)]
pub struct CommentDecl<'a> {
    pub open: Delimiter<'a>,
    pub close: Delimiter<'a>,
    pub nesting: Nesting,
}

#[derive(Debug)]
pub struct Delimiter<'a> {
    pub text: &'a str,
    pub expr: TokenExpr<'a>,
}

#[derive(Debug)]
pub struct Production<'a> {
    pub marks: Vec<Mark<'a>>,
    pub name: &'a str,
    pub formals: Option<&'a str>,
    pub locals: Option<&'a str>,
    pub body: Expression<'a>,
    /// Loosest first.
    pub levels: Vec<OperatorLevel<'a>>,
}

/// What can stand before a production.
#[derive(Debug, Clone)]
pub enum Mark<'a> {
    As(Literal<'a>),
    Entry,
    Inline(&'a str),
}

#[derive(Debug)]
pub struct OperatorLevel<'a> {
    pub fixity: Fixity,
    pub operators: Expression<'a>,
}

/// Alternatives.
pub type Expression<'a> = Vec<Term<'a>>;

#[derive(Debug)]
pub struct Term<'a> {
    pub text: &'a str,
    pub factors: Vec<Factor<'a>>,
}

#[derive(Debug)]
pub struct Factor<'a> {
    pub text: &'a str,
    pub conflicts: Conflicts,
    /// The name before its `:`, which is no part of its text.
    pub label: Option<&'a str>,
    pub kind: FactorKind<'a>,
}

#[derive(Debug)]
pub enum FactorKind<'a> {
    Symbol(Symbol<'a>, Option<&'a str>),
    Weak(Symbol<'a>),
    Bracketed(Bracket, Expression<'a>),
    Any,
    Sync,
    Action(&'a str),
    /// `IF`. It and the next two stand only first in a term.
    Resolver(&'a str),
    When(&'a str),
    Ahead(Vec<Look<'a>>),
    /// `@node(Name)`, which stands before the term's symbols too.
    Node(&'a str),
}

/// One token of an `@ahead`, which any of the symbols can stand for.
#[derive(Debug)]
pub struct Look<'a> {
    pub gap: Gap,
    pub symbols: Vec<Symbol<'a>>,
}
