//! Tells whether two operators can be written alike, so that no lookahead tells them apart.
//!
//! `("<" | ">") E` and `"<" E` can, whereas `">" E` and `">" ">" E` cannot.

use std::collections::BTreeSet;

use crate::middle::grammar::{Branch, Grammar, Node, NodeKind, ProductionId, TokenId};

/// How many calls deep, and among how many forms, the search goes.
const DEPTH: usize = 2;
const MOST_FORMS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Token(TokenId),
    Production(ProductionId),
}

pub fn are_alike(a: &Branch, b: &Branch, grammar: &Grammar) -> bool {
    grammar.show(&a.nodes) == grammar.show(&b.nodes)
        || !forms(&a.nodes, grammar, DEPTH).is_disjoint(&forms(&b.nodes, grammar, DEPTH))
}

/// Some of the sentential forms that the nodes derive. Operands are left as they are, and a
/// way with a resolver is left out.
fn forms(nodes: &[Node], grammar: &Grammar, depth: usize) -> BTreeSet<Vec<Symbol>> {
    nodes.iter().fold(BTreeSet::from([Vec::new()]), |starts, node| {
        let inner = node.branches().iter().flat_map(|branch| forms(&branch.nodes, grammar, depth));
        let ends: Vec<_> = match &node.kind {
            &(NodeKind::Token(token) | NodeKind::Weak(token)) => vec![vec![Symbol::Token(token)]],
            NodeKind::Call(call) if depth == 0 || grammar[call.production].has_levels() => {
                vec![vec![Symbol::Production(call.production)]]
            }
            NodeKind::Call(call) => {
                forms(&grammar[call.production].body, grammar, depth - 1).into_iter().collect()
            }
            NodeKind::Choice(_) => inner.collect(),
            NodeKind::Any(_) | NodeKind::Resolver(_) | NodeKind::Undefined => Vec::new(),
            _ => [Vec::new()].into_iter().chain(inner).collect(),
        };
        let joined =
            starts.iter().flat_map(|start| ends.iter().map(|end| [&start[..], end].concat()));
        joined.take(MOST_FORMS).collect()
    })
}
