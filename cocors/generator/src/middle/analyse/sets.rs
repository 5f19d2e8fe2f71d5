//! The token sets of a grammar, and what they say of any run of nodes.

use std::collections::HashMap;

use crate::middle::grammar::{Grammar, Look, Node, NodeKind, ProductionId, TokenId};
use crate::middle::token_set::TokenSet;

/// The vectors are indexed by production, and `any` by `AnyId`.
#[derive(Debug, Default)]
pub struct Sets {
    pub deletable: Vec<bool>,
    pub first: Vec<TokenSet>,
    pub follow: Vec<TokenSet>,
    /// FOLLOW without the operators that the production's own levels put after it. Those are
    /// told apart by their levels, and must not count as conflicts.
    pub(super) outer_follow: Vec<TokenSet>,
    pub any: Vec<TokenSet>,
    /// The tokens that some `SYNC` waits for. Recovery never skips them.
    pub sync: TokenSet,
    /// Under `$lookahead=auto`, each class with the soft keywords that it stands for too.
    pub(super) readings: HashMap<TokenId, TokenSet>,
    /// Every token that a parser can meet.
    pub(super) all: TokenSet,
}

/// What can come next at some point of a production.
#[derive(Debug, Clone)]
pub struct Ahead {
    /// The tokens that the rest of the production can start with.
    pub tokens: TokenSet,
    /// Whether the production can end here, so that its FOLLOW set counts too.
    pub can_end: bool,
}

impl Ahead {
    pub fn end() -> Self {
        Self { tokens: TokenSet::default(), can_end: true }
    }
}

impl Sets {
    pub fn is_deletable(&self, nodes: &[Node]) -> bool {
        nodes.iter().all(|node| match &node.kind {
            NodeKind::Call(call) => self.deletable[call.production.0],
            NodeKind::Choice(branches) => {
                branches.iter().any(|branch| self.is_deletable(&branch.nodes))
            }
            kind => !reads_a_token(kind),
        })
    }

    /// The nodes that can read the first token: those up to the first that is not deletable.
    pub fn leading<'n>(&self, nodes: &'n [Node]) -> &'n [Node] {
        let deletable = nodes.chunks(1).take_while(|node| self.is_deletable(node)).count();
        &nodes[..nodes.len().min(deletable + 1)]
    }

    pub fn first_of(&self, nodes: &[Node]) -> TokenSet {
        let mut first = TokenSet::default();
        for node in self.leading(nodes) {
            match &node.kind {
                NodeKind::Token(token) | NodeKind::Weak(token) => match self.readings.get(token) {
                    Some(readings) => first.add(readings),
                    None => first.insert(*token),
                },
                NodeKind::Any(any) => first.add(&self.any[any.0]),
                NodeKind::Call(call) => first.add(&self.first[call.production.0]),
                _ => node
                    .branches()
                    .iter()
                    .for_each(|branch| first.add(&self.first_of(&branch.nodes))),
            }
        }
        first
    }

    /// The tokens that can be read as `token`.
    pub fn readings(&self, token: TokenId) -> TokenSet {
        self.readings.get(&token).cloned().unwrap_or_else(|| TokenSet::of(token))
    }

    /// The tokens that fit one part of an `@ahead`.
    pub fn look(&self, look: &Look) -> TokenSet {
        if look.symbols.is_empty() {
            return self.all.clone();
        }
        let firsts = look.symbols.chunks(1).map(|symbol| self.first_of(symbol));
        firsts.fold(TokenSet::default(), |all, first| all.union(&first))
    }

    /// What can come next before `nodes`, given what can come `after` them.
    pub fn before(&self, nodes: &[Node], after: &Ahead) -> Ahead {
        let tokens = self.first_of(nodes);
        match self.is_deletable(nodes) {
            true => Ahead { tokens: tokens.union(&after.tokens), can_end: after.can_end },
            false => Ahead { tokens, can_end: false },
        }
    }

    /// What can come after a branch of `node`. After a loop's body, the loop comes again.
    pub fn after_branch(&self, node: &Node, after: &Ahead) -> Ahead {
        match node.kind {
            NodeKind::Loop(_) => self.before(std::slice::from_ref(node), after),
            _ => after.clone(),
        }
    }

    /// Every token that is legal at a point of a production.
    pub fn expected(&self, ahead: &Ahead, production: ProductionId) -> TokenSet {
        match ahead.can_end {
            true => ahead.tokens.clone().union(&self.outer_follow[production.0]),
            false => ahead.tokens.clone(),
        }
    }

    /// Every token that is legal before `nodes`, with those that come `after` if they can be empty.
    pub fn starts(&self, nodes: &[Node], after: &Ahead, production: ProductionId) -> TokenSet {
        self.expected(&self.before(nodes, after), production)
    }

    /// Visits every node of a production, from right to left, with what can come after it.
    pub fn walk<'n>(&self, body: &'n [Node], visitor: &mut impl FnMut(&'n Node, &Ahead)) {
        self.walk_nodes(body, Ahead::end(), visitor);
    }

    fn walk_nodes<'n>(
        &self,
        nodes: &'n [Node],
        mut after: Ahead,
        visitor: &mut impl FnMut(&'n Node, &Ahead),
    ) {
        for node in nodes.iter().rev() {
            visitor(node, &after);
            for branch in node.branches().iter().rev() {
                self.walk_nodes(&branch.nodes, self.after_branch(node, &after), visitor);
            }
            after = self.before(std::slice::from_ref(node), &after);
        }
    }
}

/// Adds the tokens that can be the same word: a soft keyword's class, and a class's soft keywords.
pub(super) fn with_soft_twins(tokens: &TokenSet, grammar: &Grammar) -> TokenSet {
    let pairs = grammar.soft_keywords().flat_map(|(word, class)| [(word, class), (class, word)]);
    let twins = pairs.filter(|&(token, _)| tokens.contains(token)).map(|(_, twin)| twin);
    twins.collect::<TokenSet>().union(tokens)
}

pub(super) fn reads_a_token(kind: &NodeKind) -> bool {
    matches!(kind, NodeKind::Token(_) | NodeKind::Weak(_) | NodeKind::Any(_) | NodeKind::Undefined)
}
