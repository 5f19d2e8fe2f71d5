//! An `ANY` matches the tokens that nothing else in its production could take at that point.
//!
//! Where an `ANY` is among its own or another's rivals, the result depends on the order of the
//! subtractions. They are made from left to right and inside out, which gives Coco/R's sets.
//!
//! In `"a" | "b" { ANY } "c" | ANY`, the first `ANY` loses `"c"`, which ends its loop, and the
//! second loses `"a"` and `"b"`, which start the alternatives beside it.

use super::sets::Sets;
use crate::middle::grammar::{AnyId, Branch, Grammar, Node, NodeKind};
use crate::middle::token_set::TokenSet;

pub fn narrow(grammar: &Grammar, sets: &mut Sets) {
    if grammar.any_count > 0 {
        let mut narrowing = Narrowing { grammar, sets, all: grammar.any_token() };
        grammar
            .productions
            .iter()
            .for_each(|production| narrowing.sequence(&production.body, None));
    }
}

/// The nodes from some point to the end of their bracket, and what comes after that bracket.
#[derive(Clone, Copy)]
struct Rest<'a> {
    nodes: &'a [Node],
    outer: Option<&'a Rest<'a>>,
}

impl<'a> Rest<'a> {
    fn parts(self) -> impl Iterator<Item = &'a [Node]> {
        std::iter::successors(Some(self), |rest| rest.outer.copied()).map(|rest| rest.nodes)
    }
}

struct Narrowing<'s> {
    grammar: &'s Grammar,
    sets: &'s mut Sets,
    /// What an `ANY` without rivals matches.
    all: TokenSet,
}

impl Narrowing<'_> {
    fn sequence(&mut self, nodes: &[Node], outer: Option<&Rest>) {
        let next_anys = self.next_anys(nodes, outer);
        for (index, node) in nodes.iter().enumerate() {
            let after = Rest { nodes: &nodes[index + 1..], outer };
            let after_branch = match node.kind {
                NodeKind::Loop(_) => Rest { nodes: &nodes[index..], outer },
                _ => after,
            };
            match &node.kind {
                NodeKind::Choice(branches) => self.alternatives(branches, &after),
                NodeKind::Option(branch) | NodeKind::Loop(branch) => {
                    self.sequence(&branch.nodes, Some(&after_branch));
                    self.leading_any(&branch.nodes)
                        .into_iter()
                        .for_each(|any| self.yield_to(any, after));
                }
                _ => {}
            }
            // In `["a"] ANY`, the `"a"` is a rival too. Of a choice, only the first branch counts.
            let rival = match (&node.kind, node.branches()) {
                (NodeKind::Call(call), _) => {
                    Rest { nodes: &self.grammar[call.production].body, outer: None }
                }
                (_, [first, ..]) => Rest { nodes: &first.nodes, outer: Some(&after_branch) },
                _ => continue,
            };
            if let (Some(any), true) =
                (next_anys[index], self.sets.is_deletable(&nodes[index..=index]))
            {
                self.yield_to(any, rival);
            }
        }
    }

    fn alternatives(&mut self, branches: &[Branch], after: &Rest) {
        let mut earlier = TokenSet::default();
        let from = |index: usize| Rest { nodes: &branches[index].nodes, outer: Some(after) };
        for (index, branch) in branches.iter().enumerate() {
            self.sequence(&branch.nodes, Some(after));
            let Some(any) = self.leading_any(&branch.nodes) else {
                earlier.add(&self.first(from(index), &self.all));
                continue;
            };
            self.sets.any[any.0].remove(&earlier);
            for later in index + 1..branches.len() {
                if self.sets.any[any.0].is_empty() {
                    break;
                }
                self.yield_to(any, from(later));
            }
        }
    }

    fn yield_to(&mut self, any: AnyId, rival: Rest) {
        let taken = self.first(rival, &self.sets.any[any.0]);
        self.sets.any[any.0].remove(&taken);
    }

    /// The tokens among `wanted` that `rest` can start with.
    fn first(&self, rest: Rest, wanted: &TokenSet) -> TokenSet {
        let mut missing = wanted.clone();
        for node in rest.parts().flat_map(|nodes| nodes.chunks(1)) {
            missing.remove(&self.sets.first_of(node));
            if missing.is_empty() || !self.sets.is_deletable(node) {
                break;
            }
        }
        wanted.clone().minus(&missing)
    }

    /// For each node, the `ANY` that can read the token after it.
    fn next_anys(&self, nodes: &[Node], outer: Option<&Rest>) -> Vec<Option<AnyId>> {
        let mut anys = vec![None; nodes.len()];
        for (index, node) in nodes.chunks(1).enumerate().skip(1).rev() {
            anys[index - 1] =
                self.leading_any(node).or(anys[index].filter(|_| self.sets.is_deletable(node)));
        }
        let beyond = outer.and_then(|outer| outer.parts().find(|nodes| !nodes.is_empty()));
        if let (Some(last), Some(beyond)) = (anys.last_mut(), beyond) {
            *last = self.leading_any(beyond);
        }
        anys
    }

    fn leading_any(&self, nodes: &[Node]) -> Option<AnyId> {
        for node in nodes {
            let any = match node.kind {
                NodeKind::Any(any) => Some(any),
                _ => node.branches().iter().find_map(|branch| self.leading_any(&branch.nodes)),
            };
            if any.is_some() || !self.sets.is_deletable(std::slice::from_ref(node)) {
                return any;
            }
        }
        None
    }
}
