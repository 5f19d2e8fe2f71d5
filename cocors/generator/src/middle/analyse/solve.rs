//! Works out the deletable productions, and the FIRST, FOLLOW and SYNC sets.

use super::any;
use super::sets::{Sets, reads_a_token};
use super::structure::{left_graph, mark_productions};
use crate::middle::grammar::{Call, Grammar, NodeKind, ProductionId, TokenId};
use crate::middle::graph::Graph;
use crate::middle::token_set::TokenSet;

impl Sets {
    pub fn of(grammar: &Grammar) -> Self {
        let count = grammar.productions.len();
        let mut sets = Self {
            deletable: mark_productions(grammar, |kind| !reads_a_token(kind)),
            first: vec![TokenSet::default(); count],
            any: vec![grammar.any_token(); grammar.any_count],
            all: grammar.any_token().union(&TokenSet::of(TokenId::EOF)),
            ..Self::default()
        };
        for (keyword, class) in grammar.soft_keywords().filter(|_| grammar.has_any_lookahead()) {
            sets.readings.entry(class).or_insert_with(|| TokenSet::of(class)).insert(keyword);
        }
        // While `first` is still empty, `first_of` gives just the tokens that a body itself starts with.
        let own =
            grammar.productions.iter().map(|production| sets.first_of(&production.body)).collect();
        sets.first = spread(own, &left_graph(grammar, &sets));
        any::narrow(grammar, &mut sets);
        sets.outer_follow = sets.outer_follow_sets(grammar);
        sets.follow = grammar.production_ids().map(|id| sets.follow_set(grammar, id)).collect();
        sets.sync = sets.sync_set(grammar);
        sets
    }

    fn follow_set(&self, grammar: &Grammar, production: ProductionId) -> TokenSet {
        let operators = grammar[production].body.last().filter(|last| last.is_operator_loop());
        let operators = self.first_of(operators.map(std::slice::from_ref).unwrap_or_default());
        operators.union(&self.outer_follow[production.0])
    }

    fn outer_follow_sets(&self, grammar: &Grammar) -> Vec<TokenSet> {
        let mut own = vec![TokenSet::default(); grammar.productions.len()];
        let mut ends = vec![Vec::new(); grammar.productions.len()];
        grammar.entries().for_each(|entry| own[entry.0].insert(TokenId::EOF));
        for (caller, production) in grammar.productions.iter().enumerate() {
            self.walk(&production.body, &mut |node, after| {
                // What follows a right operand is the loop of operators, which levels keep apart.
                if let NodeKind::Call(call @ Call { operand: None, .. }) = &node.kind {
                    own[call.production.0].add(&after.tokens);
                    ends[call.production.0].extend(after.can_end.then_some(caller));
                }
            });
        }
        spread(own, &Graph(ends))
    }

    fn sync_set(&self, grammar: &Grammar) -> TokenSet {
        let mut sync = TokenSet::of(TokenId::EOF);
        for production in grammar.production_ids() {
            self.walk(&grammar[production].body, &mut |node, after| {
                if matches!(node.kind, NodeKind::Sync) {
                    sync.add(&self.expected(after, production));
                }
            });
        }
        sync
    }
}

/// Adds to each set those of all vertices that it leads to. The members of a cycle share one
/// set, so a single pass over the components does what would take many over the productions.
fn spread(mut sets: Vec<TokenSet>, includes: &Graph) -> Vec<TokenSet> {
    for component in includes.components() {
        let mut shared = TokenSet::default();
        for &member in &component {
            shared.add(&sets[member]);
            includes.0[member].iter().for_each(|&included| shared.add(&sets[included]));
        }
        component.iter().for_each(|&member| sets[member] = shared.clone());
    }
    sets
}
