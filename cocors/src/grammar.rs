//! A grammar with its names resolved: what the analyses and the emitter work on.

use std::ops::Index;

use crate::charset::{CaseFolding, CharSet, fold};
use crate::frames::wording::{END_OF_INPUT, quoted};
use crate::host::{Action, Actual, Formal, HostCode};
use crate::source::Span;
pub use crate::syntax::{Case, Conflicts, Nesting};
use crate::token_set::TokenSet;

/// A token's number, as in Coco/R: the end of input, declared tokens, literals in order of
/// first use, the invalid token, pragmas.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenId(pub usize);

impl TokenId {
    pub const EOF: Self = Self(0);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProductionId(pub usize);

/// Counts the `ANY`s of the productions, as each has its own set of tokens.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct AnyId(pub usize);

#[derive(Debug)]
pub struct Grammar {
    pub code: HostCode,
    pub directives: Directives,
    pub case: Case,
    pub folding: CaseFolding,
    pub tokens: Vec<Token>,
    pub invalid: TokenId,
    /// In the order in which the scanner tries them.
    pub comments: Vec<Comment>,
    pub ignored: CharSet,
    pub productions: Vec<Production>,
    pub start: ProductionId,
    pub any_count: usize,
}

#[derive(Debug, Default)]
pub struct Directives {
    /// The letters of those like `$ASX`.
    pub trace_switches: String,
    pub trailing_input: TrailingInput,
}

/// Whether text may follow the start symbol, as `$checkEOF=false` allows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TrailingInput {
    #[default]
    Refused,
    Allowed,
}

#[derive(Debug)]
pub struct Token {
    pub name: Option<String>,
    pub span: Span,
    pub definition: Definition,
    /// Only a pragma has one.
    pub action: Option<Action>,
}

#[derive(Debug)]
pub enum Definition {
    End,
    Invalid,
    /// Left to a hand-written scanner.
    External,
    Literal(String),
    Class(Vec<Pattern>, Members),
}

/// Whether a class is written with character sets or loops, or only lists fixed texts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Members {
    Described,
    Listed,
}

/// One way to spell a token of a class.
#[derive(Debug, Clone)]
pub struct Pattern {
    pub head: Regex,
    /// What must follow, without being part of the token.
    pub context: Option<Regex>,
}

#[derive(Debug, Clone)]
pub enum Regex {
    Set(CharSet),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Option(Box<Regex>),
    Loop(Box<Regex>),
}

impl Regex {
    pub fn matches_empty(&self) -> bool {
        match self {
            Self::Set(_) => false,
            Self::Sequence(parts) => parts.iter().all(Self::matches_empty),
            Self::Choice(parts) => parts.iter().any(Self::matches_empty),
            Self::Option(_) | Self::Loop(_) => true,
        }
    }

    /// The length of every match in bytes, if that is always the same.
    pub fn fixed_length(&self) -> Option<usize> {
        match self {
            Self::Set(set) => {
                let length = |code| char::from_u32(code).map(char::len_utf8);
                let shortest = length(set.ranges().first()?.first)?;
                (length(set.ranges().last()?.last)? == shortest).then_some(shortest)
            }
            Self::Sequence(parts) => parts.iter().map(Self::fixed_length).sum(),
            Self::Choice(parts) => {
                parts.iter().map(Self::fixed_length).reduce(|a, b| a.filter(|_| a == b))?
            }
            Self::Option(_) | Self::Loop(_) => None,
        }
    }

    /// The number of character sets in it.
    pub fn size(&self) -> usize {
        match self {
            Self::Set(_) => 1,
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().map(Self::size).sum(),
            Self::Option(inner) | Self::Loop(inner) => inner.size(),
        }
    }
}

#[derive(Debug)]
pub struct Comment {
    pub span: Span,
    pub open: String,
    pub close: String,
    pub nesting: Nesting,
}

#[derive(Debug)]
pub struct Production {
    pub name: String,
    /// Of its name.
    pub span: Span,
    pub formals: Vec<Formal>,
    pub body: Vec<Node>,
}

#[derive(Debug)]
pub struct Node {
    pub span: Span,
    pub kind: NodeKind,
}

/// Parentheses around a single alternative leave no node.
#[derive(Debug)]
pub enum NodeKind {
    Token(TokenId),
    Weak(TokenId),
    Any(AnyId),
    Sync,
    Call(Call),
    Action(Action),
    Resolver(Span),
    Choice(Vec<Branch>),
    Option(Branch),
    Loop(Branch),
    /// A name that was reported as undefined. It lets the other checks go on.
    Undefined,
}

#[derive(Debug)]
pub struct Call {
    pub production: ProductionId,
    pub actuals: Vec<Actual>,
}

/// An alternative, or the contents of `[ ]` or `{ }`.
#[derive(Debug)]
pub struct Branch {
    pub span: Span,
    pub conflicts: Conflicts,
    pub nodes: Vec<Node>,
}

impl Branch {
    /// The resolver that decides whether this branch is taken.
    pub fn resolver(&self) -> Option<&Node> {
        self.nodes.first().filter(|node| matches!(node.kind, NodeKind::Resolver(_)))
    }
}

impl Node {
    pub fn branches(&self) -> &[Branch] {
        match &self.kind {
            NodeKind::Choice(branches) => branches,
            NodeKind::Option(branch) | NodeKind::Loop(branch) => std::slice::from_ref(branch),
            _ => &[],
        }
    }
}

/// Visits the nodes and all inside them, in the order of the text.
pub fn visit<'g>(nodes: &'g [Node], visitor: &mut impl FnMut(&'g Node)) {
    for node in nodes {
        visitor(node);
        node.branches().iter().for_each(|branch| visit(&branch.nodes, visitor));
    }
}

impl Grammar {
    pub fn token_ids(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.tokens.len()).map(TokenId)
    }

    pub fn production_ids(&self) -> impl DoubleEndedIterator<Item = ProductionId> + use<> {
        (0..self.productions.len()).map(ProductionId)
    }

    pub fn is_pragma(&self, token: TokenId) -> bool {
        token > self.invalid
    }

    /// What an `ANY` with no rivals matches.
    pub fn any_token(&self) -> TokenSet {
        (1..=self.invalid.0).map(TokenId).collect()
    }

    pub fn needs_hand_written_scanner(&self) -> bool {
        self.tokens.iter().any(|token| matches!(token.definition, Definition::External))
    }

    /// A literal's text as a pattern.
    pub fn spell(&self, text: &str) -> Regex {
        let letter = |c: char| Regex::Set(self.folding.widen(CharSet::single(c.into())));
        Regex::Sequence(text.chars().map(letter).collect())
    }

    /// Whether the scanner takes two texts for the same.
    pub fn same_text(&self, a: &str, b: &str) -> bool {
        a == b || self.case == Case::Ignored && a.chars().map(fold).eq(b.chars().map(fold))
    }

    /// The nodes in EBNF, without host code.
    pub fn show(&self, nodes: &[Node]) -> String {
        let shown = nodes.iter().filter_map(|node| {
            let inside = || {
                let branches = node.branches().iter().map(|branch| self.show(&branch.nodes));
                branches.collect::<Vec<_>>().join(" | ")
            };
            Some(match &node.kind {
                NodeKind::Token(token) => self[*token].spelling(),
                NodeKind::Weak(token) => format!("WEAK {}", self[*token].spelling()),
                NodeKind::Any(_) => "ANY".into(),
                NodeKind::Sync => "SYNC".into(),
                NodeKind::Call(call) => self[call.production].name.clone(),
                NodeKind::Resolver(_) => "IF(..)".into(),
                NodeKind::Choice(_) if nodes.len() == 1 => inside(),
                NodeKind::Choice(_) => format!("( {} )", inside()),
                NodeKind::Option(_) => format!("[ {} ]", inside()),
                NodeKind::Loop(_) => format!("{{ {} }}", inside()),
                NodeKind::Action(_) | NodeKind::Undefined => return None,
            })
        });
        shown.collect::<Vec<_>>().join(" ")
    }
}

impl Token {
    /// As a grammar writes it: `ident`, `"while"`.
    pub fn spelling(&self) -> String {
        match (&self.name, &self.definition) {
            (Some(name), _) => name.clone(),
            (None, Definition::Literal(text)) => format!("{text:?}"),
            (None, _) => "???".into(),
        }
    }

    /// As a message to a parser's user names it: ident, `while`, end of input.
    pub fn description(&self) -> String {
        match &self.definition {
            Definition::End => END_OF_INPUT.into(),
            Definition::Invalid => "an invalid token".into(),
            Definition::Literal(text)
                if self.name.is_none() || !text.contains(char::is_control) =>
            {
                quoted(text)
            }
            _ => self.spelling(),
        }
    }
}

impl Index<TokenId> for Grammar {
    type Output = Token;

    fn index(&self, token: TokenId) -> &Token {
        &self.tokens[token.0]
    }
}

impl Index<ProductionId> for Grammar {
    type Output = Production;

    fn index(&self, production: ProductionId) -> &Production {
        &self.productions[production.0]
    }
}
