//! Decides which calls a parser records, so that the machine can go on in the callers.
//!
//! Mostly a wrong token passes all options and loops, each of which takes a note, until one token
//! is required. The notes then tell what could have come. But `Sign = "-" | .` tests for its FOLLOW
//! set, and so finds the error itself, while only its caller knows what could really follow.

use crate::middle::analyse::Sets;
use crate::middle::grammar::{Grammar, Node, NodeKind};
use crate::middle::graph::Graph;

/// For each production, whether the machine may have to return from it.
pub fn needing_caller(grammar: &Grammar, sets: &Sets) -> Vec<bool> {
    let count = grammar.productions.len();
    // For each production, the callers that can end with it, and so pass its need on to theirs.
    let (mut testing, mut ending_callers) = (Vec::new(), vec![Vec::new(); count]);
    for (index, production) in grammar.productions.iter().enumerate() {
        sets.walk(&production.body, &mut |node, after| match &node.kind {
            _ if !after.can_end => {}
            NodeKind::Call(call) => ending_callers[call.production.0].push(index),
            _ => testing.extend(tests_what_follows(node, sets).then_some(index)),
        });
        testing.extend(production.has_unchained_level().then_some(index));
    }
    Graph(ending_callers).reachable(testing)
}

fn tests_what_follows(node: &Node, sets: &Sets) -> bool {
    match &node.kind {
        NodeKind::Choice(_) => sets.is_deletable(std::slice::from_ref(node)),
        NodeKind::Loop(body) => {
            matches!(body.nodes[..], [Node { kind: NodeKind::Weak(_), .. }, ..])
        }
        NodeKind::Sync => true,
        _ => false,
    }
}
