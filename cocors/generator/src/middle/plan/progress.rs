//! Finds the loops that could go round without reading a token, and so would never end.
//!
//! `{ id "," }` is entered for an `id`, and takes it. `{ [id] }` and `{ IF(..) Item }` give no such
//! promise, so the parser watches them, and leaves them after a round that has read nothing.

use super::steps::Progress;
use crate::middle::analyse::{Sets, left_graph};
use crate::middle::code::Leaving;
use crate::middle::grammar::{Branch, Grammar, Node, NodeKind, Resolver, TokenId};

pub struct Advancing<'s> {
    sets: &'s Sets,
    /// For each production, whether its body advances.
    productions: Vec<bool>,
}

impl<'s> Advancing<'s> {
    pub fn new(grammar: &Grammar, sets: &'s Sets) -> Self {
        let mut this = Self { sets, productions: vec![false; grammar.productions.len()] };
        // A production comes after those that it can start with.
        for production in left_graph(grammar, sets).components().into_iter().flatten() {
            this.productions[production] = this.advances(&grammar.productions[production].body);
        }
        this
    }

    pub fn of_loop(&self, body: &Branch) -> Progress {
        // An `@ahead` that decides on entry has seen the token, so what follows it counts.
        let is_certain = |way: &Branch| match way.resolver() {
            Some((Resolver::Ahead(_), _)) => self.of_round(&way.nodes[1..]) == Progress::Certain,
            _ => self.of_round(&way.nodes) == Progress::Certain,
        };
        match body.ways_in().iter().all(is_certain) {
            true => Progress::Certain,
            false => self.of_round(&body.nodes),
        }
    }

    /// For `{ WEAK separator item }`, which goes round also where the separator is missing.
    pub fn after_separator(&self, separator: TokenId, item: &[Node]) -> Progress {
        if separator == TokenId::EOF { Progress::Watched } else { self.of_round(item) }
    }

    fn of_round(&self, nodes: &[Node]) -> Progress {
        match self.advances(nodes) && !self.sets.is_deletable(nodes) {
            true => Progress::Certain,
            false => Progress::Watched,
        }
    }

    /// Whether `nodes` are sure to read the next token when it is one that they can start with.
    fn advances(&self, nodes: &[Node]) -> bool {
        self.sets.leading(nodes).iter().all(|node| match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token) => *token != TokenId::EOF,
            NodeKind::Call(call) => self.productions[call.production.0],
            NodeKind::Action(action) => action.leaving == Leaving::Never,
            NodeKind::Sync => true,
            NodeKind::Any(_) | NodeKind::Resolver(_) | NodeKind::Undefined => false,
            NodeKind::Choice(_) | NodeKind::Option(_) | NodeKind::Loop(_) => {
                // A deletable branch is also taken for what follows, and so can hide a later one.
                let may_be_empty = |index| {
                    matches!(node.kind, NodeKind::Choice(_)) && index + 1 == node.branches().len()
                };
                node.branches().iter().enumerate().all(|(index, branch)| {
                    self.advances(&branch.nodes)
                        && (may_be_empty(index) || !self.sets.is_deletable(&branch.nodes))
                })
            }
        })
    }
}
