//! Finds the `@ahead` that would settle a conflict, where two tokens are enough.
//!
//! In `name "=" Expr | name "(" ")"`, the second token is `"="` one way and `"("` the other.

use std::collections::HashSet;

use super::sets::{Sets, with_soft_twins};
use super::structure::{Surroundings, surround};
use crate::middle::grammar::{Grammar, Node, NodeKind, ProductionId, TokenId, visit};
use crate::middle::token_set::TokenSet;

/// The advice is not worth more nodes than this.
const MAX_STEPS: usize = 200_000;
/// Nor is it of use with a longer list.
const MAX_LISTED: usize = 8;

pub struct Rivals<'g> {
    pub production: ProductionId,
    /// The choice, option or loop.
    pub node: &'g Node,
    pub winner: &'g [Node],
    /// Empty for the way past an option or a loop.
    pub loser: &'g [Node],
    pub tokens: &'g TokenSet,
}

pub fn settling_ahead(grammar: &Grammar, sets: &Sets, rivals: &Rivals) -> Option<String> {
    let &Rivals { production, node, winner, loser, tokens } = rivals;
    let mut around = Surroundings::default();
    surround(&grammar[production].body, node, &mut around);
    let (first, after) = (sets.first_of(winner), around.after);
    let again =
        if matches!(node.kind, NodeKind::Loop(_)) { std::slice::from_ref(node) } else { &[] };
    let seconds = |start: &[&[Node]], firsts| {
        let mut search = Search {
            grammar,
            sets,
            firsts,
            found: TokenSet::default(),
            left: HashSet::new(),
            steps: 0,
        };
        search.within(production, &[start, &after].concat());
        (search.steps < MAX_STEPS).then_some(search.found)
    };
    let second = seconds(&[winner, again], &first).filter(|_| !sets.is_deletable(winner))?;
    if with_soft_twins(&second, grammar).overlaps(&seconds(&[loser], tokens)?) {
        return None;
    }
    Some(format!("@ahead({} {})", show(grammar, sets, &first)?, show(grammar, sets, &second)?))
}

fn show(grammar: &Grammar, sets: &Sets, tokens: &TokenSet) -> Option<String> {
    if let Some(token) = tokens.only() {
        return Some(grammar[token].spelling());
    }
    if let Some(production) = sets.first.iter().position(|first| first == tokens) {
        return Some(grammar.productions[production].name.clone());
    }
    let names: Vec<_> = tokens.iter().map(|token| grammar[token].spelling()).collect();
    let can_be_written =
        (1..=MAX_LISTED).contains(&names.len()) && !tokens.contains(grammar.invalid);
    can_be_written.then(|| format!("({})", names.join(" | ")))
}

/// Collects the tokens that can come second, after one of `firsts`.
struct Search<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    firsts: &'g TokenSet,
    found: TokenSet,
    /// The productions whose callers have been searched.
    left: HashSet<ProductionId>,
    steps: usize,
}

impl<'g> Search<'g> {
    /// `parts` are the rest of a production, after which its callers go on.
    fn within(&mut self, production: ProductionId, parts: &[&'g [Node]]) {
        let mut then = self.sets.outer_follow[production.0].clone();
        let leading = parts.iter().position(|nodes| !self.sets.is_deletable(nodes));
        for (index, nodes) in parts.iter().enumerate().rev() {
            if leading.is_none_or(|last| index <= last) {
                self.sequence(nodes, &then);
            }
            then = self.before(nodes, &then);
        }
        if leading.is_some() || !self.left.insert(production) {
            return;
        }
        // After a right operand comes only the loop of operators, which levels keep apart.
        for caller in self.grammar.production_ids() {
            let body = &self.grammar[caller].body;
            visit(body, &mut |node| {
                self.steps += 1;
                if self.steps < MAX_STEPS
                    && matches!(&node.kind, NodeKind::Call(call) if call.production == production && call.operand.is_none())
                {
                    let mut around = Surroundings::default();
                    surround(body, node, &mut around);
                    self.within(caller, &around.after);
                }
            });
        }
    }

    fn before(&self, nodes: &[Node], then: &TokenSet) -> TokenSet {
        let first = self.sets.first_of(nodes);
        if self.sets.is_deletable(nodes) { first.union(then) } else { first }
    }

    fn sequence(&mut self, nodes: &'g [Node], then: &TokenSet) {
        for (index, node) in self.sets.leading(nodes).iter().enumerate() {
            self.steps += nodes.len();
            if self.steps >= MAX_STEPS
                || !self.sets.first_of(&nodes[index..=index]).overlaps(self.firsts)
            {
                continue;
            }
            let next = index + usize::from(!matches!(node.kind, NodeKind::Loop(_)));
            let then = self.before(&nodes[next..], then);
            match &node.kind {
                NodeKind::Token(TokenId::EOF) => self.found.insert(TokenId::EOF),
                NodeKind::Token(_) | NodeKind::Weak(_) | NodeKind::Any(_) => self.found.add(&then),
                NodeKind::Call(call) => self.sequence(&self.grammar[call.production].body, &then),
                _ => node.branches().iter().for_each(|branch| self.sequence(&branch.nodes, &then)),
            }
        }
    }
}
