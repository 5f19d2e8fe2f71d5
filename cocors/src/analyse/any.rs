//! An `ANY` matches the tokens that nothing else in its production could take at that point.

use super::sets::{Ahead, Sets};
use crate::grammar::{AnyId, Grammar, Node, NodeKind};
use crate::token_set::TokenSet;

/// Yields first to what is written later and then to what is written earlier, so that of two
/// rival `ANY`s the later keeps its tokens, as in Coco/R.
pub fn narrow(grammar: &Grammar, sets: &mut Sets) {
    if grammar.any_count == 0 {
        return;
    }
    for production in &grammar.productions {
        let mut narrowing = Narrowing { sets, narrowed: Vec::new() };
        sets.walk(&production.body, &mut |node, after| narrowing.yield_to_later(node, after));
        narrowing.narrowed.into_iter().for_each(|(any, taken)| sets.any[any.0].remove(&taken));

        let mut narrowing = Narrowing { sets, narrowed: Vec::new() };
        narrowing.yield_to_earlier(&production.body, &Ahead::end(), None);
        narrowing.narrowed.into_iter().for_each(|(any, taken)| sets.any[any.0].remove(&taken));
    }
}

struct Narrowing<'s> {
    sets: &'s Sets,
    /// Each `ANY` with tokens that it loses.
    narrowed: Vec<(AnyId, TokenSet)>,
}

impl Narrowing<'_> {
    fn take(&mut self, any: Option<AnyId>, tokens: &TokenSet) {
        self.narrowed.extend(any.map(|any| (any, tokens.clone())));
    }

    fn yield_to_later(&mut self, node: &Node, after: &Ahead) {
        let mut later = match node.kind {
            NodeKind::Choice(_) => TokenSet::default(),
            _ => after.tokens.clone(),
        };
        for branch in node.branches().iter().rev() {
            self.take(self.leading_any(&branch.nodes), &later);
            later.add(&self.sets.before(&branch.nodes, after).tokens);
        }
    }

    /// `next_any` is the `ANY` that can read the first token after `nodes`.
    fn yield_to_earlier(&mut self, nodes: &[Node], after: &Ahead, mut next_any: Option<AnyId>) {
        let mut after = after.clone();
        for node in nodes.iter().rev() {
            let alone = std::slice::from_ref(node);
            let (own_any, deletable) = (self.leading_any(alone), self.sets.is_deletable(alone));
            if deletable {
                self.take(next_any, &self.first_when_not_skipped(node));
            }
            let any_after_branch =
                own_any.filter(|_| matches!(node.kind, NodeKind::Loop(_))).or(next_any);
            let mut earlier = TokenSet::default();
            for branch in node.branches() {
                match self.leading_any(&branch.nodes) {
                    Some(any) => self.take(Some(any), &earlier),
                    None => earlier.add(&self.sets.before(&branch.nodes, &after).tokens),
                }
                let after_branch = self.sets.after_branch(node, &after);
                self.yield_to_earlier(&branch.nodes, &after_branch, any_after_branch);
            }
            next_any = own_any.or(next_any.filter(|_| deletable));
            after = self.sets.before(alone, &after);
        }
    }

    /// Of a deletable choice, Coco/R counts the first alternative alone.
    fn first_when_not_skipped(&self, node: &Node) -> TokenSet {
        match node.branches().first() {
            Some(branch) if !self.sets.is_deletable(&branch.nodes) => {
                self.sets.first_of(&branch.nodes)
            }
            _ => self.sets.first_of(std::slice::from_ref(node)),
        }
    }

    fn leading_any(&self, nodes: &[Node]) -> Option<AnyId> {
        self.sets.leading(nodes).iter().find_map(|node| match node.kind {
            NodeKind::Any(any) => Some(any),
            _ => node.branches().iter().find_map(|branch| self.leading_any(&branch.nodes)),
        })
    }
}
