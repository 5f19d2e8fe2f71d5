//! Productions, with their names resolved.
//!
//! Operator levels have been lowered to a loop. `E = id @left "+" E @prefix "-" E.` is here
//! `E = (id | "-" E) { "+" E }`, with a [`Level`] on each operator and on each right operand.

use cocors_kit::Span;

use super::code::{Action, Actual, Code, Formal};
use super::token_set::TokenId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProductionId(pub usize);

/// Counts the `ANY`s of the productions, as each has its own set of tokens.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct AnyId(pub usize);

#[derive(Debug)]
pub struct Production {
    pub name: String,
    /// Of its name.
    pub span: Span,
    /// What `@as` calls it in messages.
    pub alias: Option<String>,
    /// Whether `@entry` stands before it.
    pub is_entry: bool,
    /// The place of its `@inline`.
    pub inline: Option<Span>,
    pub formals: Vec<Formal>,
    pub body: Vec<Node>,
}

impl Production {
    /// Whether it ends in a loop of operators.
    pub fn has_levels(&self) -> bool {
        self.body.last().is_some_and(Node::is_operator_loop)
    }

    /// The body before its loop of operators, and the alternatives of that loop.
    pub fn operands_and_operators(&self) -> (&[Node], &[Branch]) {
        match self.body.split_last() {
            Some((last, operands)) if last.is_operator_loop() => {
                (operands, last.branches()[0].ways_in())
            }
            _ => (&self.body, &[]),
        }
    }

    pub fn has_unchained_level(&self) -> bool {
        let mut found = false;
        visit(&self.body, &mut |node| {
            found |= node
                .branches()
                .iter()
                .any(|it| it.operator.is_some_and(|it| it.fixity == Fixity::None));
        });
        found
    }
}

#[derive(Debug)]
pub struct Node {
    pub span: Span,
    pub kind: NodeKind,
    /// Only on a symbol. One that is written before a bracket has been handed to the symbols inside.
    pub label: Option<Name>,
}

/// A label, or the name in a `@node`.
#[derive(Debug, Clone, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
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
    Resolver(Resolver),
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
    /// For a right operand, the loosest level of the operators that it may hold.
    pub operand: Option<Level>,
}

/// What decides for a branch where the next token does not.
#[derive(Debug)]
pub enum Resolver {
    /// Replaces the test of the next token.
    If(Code),
    /// Adds to that test.
    When(Code),
    Ahead(Vec<Look>),
}

/// One token of an `@ahead`. `@new_line` and `@same_line` are an `@ahead` of any one token.
#[derive(Debug)]
pub struct Look {
    /// Tokens and productions, any first token of which will do. With none, any token will.
    pub symbols: Vec<Node>,
    pub gap: Gap,
}

impl Look {
    pub fn is_about_lines(&self) -> bool {
        matches!(self.gap, Gap::SameLine | Gap::NewLine)
    }
}

/// What may stand between a token and the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Allowed,
    Forbidden,
    SameLine,
    NewLine,
}

impl Gap {
    pub fn word(self) -> &'static str {
        match self {
            Self::Allowed => "",
            Self::Forbidden => "@joined",
            Self::SameLine => "@same_line",
            Self::NewLine => "@new_line",
        }
    }
}

/// An alternative, or the contents of `[ ]` or `{ }`.
#[derive(Debug)]
pub struct Branch {
    pub span: Span,
    pub conflicts: Conflicts,
    pub operator: Option<Operator>,
    /// The kind of node that it makes in a syntax tree.
    pub node: Option<Name>,
    pub nodes: Vec<Node>,
}

/// Whether the comment `/* allow(conflict) */` stands before something.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Conflicts {
    #[default]
    Reported,
    Allowed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: Level,
}

/// How tightly an operator binds. The loosest has level 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    None,
    Prefix,
    Postfix,
}

impl Fixity {
    pub const ALL: [Self; 5] = [Self::Left, Self::Right, Self::None, Self::Prefix, Self::Postfix];

    pub fn word(self) -> &'static str {
        match self {
            Self::Left => "@left",
            Self::Right => "@right",
            Self::None => "@none",
            Self::Prefix => "@prefix",
            Self::Postfix => "@postfix",
        }
    }
}

impl Branch {
    /// Its level, if it is an operator that has a left operand.
    pub fn level_after_operand(&self) -> Option<Level> {
        self.operator.filter(|it| it.fixity != Fixity::Prefix).map(|it| it.level)
    }

    /// The resolver that decides whether this branch is taken, and its place.
    pub fn resolver(&self) -> Option<(&Resolver, Span)> {
        match self.nodes.first()? {
            Node { kind: NodeKind::Resolver(resolver), span, .. } => Some((resolver, *span)),
            _ => None,
        }
    }

    /// The alternatives inside a `[ ]` or `{ }`, if they decide whether it is entered.
    ///
    /// In `{ @ahead("," Item) "," Item | ";" Item }`, a comma without an item ends the loop.
    /// With `IF` in its place, Coco/R enters the loop first, and so does cocors.
    pub fn deciding_alternatives(&self) -> Option<&[Branch]> {
        let [Node { kind: NodeKind::Choice(branches), .. }] = &self.nodes[..] else { return None };
        let decides = |branch: &Branch| {
            branch.operator.is_some()
                || matches!(branch.resolver(), Some((Resolver::When(_) | Resolver::Ahead(_), _)))
        };
        branches.iter().any(decides).then_some(branches)
    }

    /// Those alternatives, or else the whole contents as the only way into a `[ ]` or `{ }`.
    pub fn ways_in(&self) -> &[Branch] {
        self.deciding_alternatives().unwrap_or(std::slice::from_ref(self))
    }
}

impl Node {
    pub fn new(span: Span, kind: NodeKind) -> Self {
        Self { span, kind, label: None }
    }

    pub fn choice(branches: Vec<Branch>) -> Self {
        let spans = || branches.iter().map(|branch| branch.span);
        let start = spans().map(|span| span.start).min().unwrap_or(0);
        let end = spans().map(|span| span.end).max().unwrap_or(0);
        Self::new(Span { start, end }, NodeKind::Choice(branches))
    }

    pub fn branches(&self) -> &[Branch] {
        match &self.kind {
            NodeKind::Choice(branches) => branches,
            NodeKind::Option(branch) | NodeKind::Loop(branch) => std::slice::from_ref(branch),
            _ => &[],
        }
    }

    pub fn is_operator_loop(&self) -> bool {
        let NodeKind::Loop(body) = &self.kind else { return false };
        body.deciding_alternatives().is_some_and(|operators| operators[0].operator.is_some())
    }
}

/// Visits the nodes and all inside them, in the order of the text.
pub fn visit<'g>(nodes: &'g [Node], visitor: &mut impl FnMut(&'g Node)) {
    for node in nodes {
        visitor(node);
        node.branches().iter().for_each(|branch| visit(&branch.nodes, visitor));
    }
}

/// Like [`visit`], with the symbols that each `@ahead` lists.
pub fn visit_with_looks<'g>(nodes: &'g [Node], visitor: &mut impl FnMut(&'g Node)) {
    visit(nodes, &mut |node| {
        visitor(node);
        if let NodeKind::Resolver(Resolver::Ahead(looks)) = &node.kind {
            looks.iter().flat_map(|look| &look.symbols).for_each(&mut *visitor);
        }
    });
}
