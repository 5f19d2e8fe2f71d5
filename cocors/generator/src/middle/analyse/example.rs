//! Finds a shortest input that brings the parser to a conflict.
//!
//! Both searches are Dijkstra's: one for the shortest text of each production, and one for the
//! cheapest chain of calls from the start symbol.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cocors_kit::Span;

use super::sets::{Ahead, Sets};
use super::structure::{Surroundings, caller_graph, surround};
use crate::middle::automaton::Automaton;
use crate::middle::grammar::{Grammar, Node, NodeKind, ProductionId, TokenId};

/// A number of tokens. Additions saturate, and the largest value stands for "unknown".
type Length = u32;

const TOKENS_SHOWN: usize = 24;

/// How the token of a conflict relates to the choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Starts,
    /// It comes after the choice, so the example must be one in which it really can.
    Follows,
}

pub struct Example {
    pub text: String,
    /// The symbol after the choice that reads the token.
    pub follower: Option<Span>,
}

struct CallSite<'g> {
    node: &'g Node,
    callee: ProductionId,
    distance: Length,
    after: Ahead,
}

/// A production being parsed, and whether the token in question can follow this use of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Activation {
    production: ProductionId,
    followed: bool,
}

impl Activation {
    fn index(self) -> usize {
        self.production.0 * 2 + usize::from(self.followed)
    }
}

pub struct Examples<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    samples: Vec<Option<String>>,
    shortest: Vec<Length>,
    calls: Vec<Vec<CallSite<'g>>>,
}

impl<'g> Examples<'g> {
    pub fn new(grammar: &'g Grammar, sets: &'g Sets, automaton: Option<&Automaton>) -> Self {
        let samples = automaton.map_or(Vec::new(), |automaton| automaton.samples(grammar));
        let shortest = vec![Length::MAX; grammar.productions.len()];
        let mut examples = Self { grammar, sets, samples, shortest, calls: Vec::new() };
        examples.measure_productions();
        for production in &grammar.productions {
            let mut calls = Vec::new();
            examples.add_calls(&production.body, 0, &mut calls);
            // Both traversals meet the calls in the order of the text, this one backwards.
            let mut sites = calls.iter_mut().rev();
            sets.walk(&production.body, &mut |node, after| {
                if let Some(site) =
                    matches!(node.kind, NodeKind::Call(_)).then(|| sites.next()).flatten()
                {
                    site.after = after.clone();
                }
            });
            examples.calls.push(calls);
        }
        examples
    }

    fn measure_productions(&mut self) {
        let callers = caller_graph(self.grammar);
        let measure = |this: &Self, index: usize| {
            Reverse((this.length(&this.grammar.productions[index].body), index))
        };
        let mut queue: BinaryHeap<_> =
            (0..self.shortest.len()).map(|index| measure(self, index)).collect();
        while let Some(Reverse((length, index))) = queue.pop() {
            if length < self.shortest[index] {
                self.shortest[index] = length;
                let unmeasured =
                    callers.0[index].iter().filter(|&&caller| self.shortest[caller] == Length::MAX);
                queue.extend(unmeasured.map(|&caller| measure(self, caller)));
            }
        }
    }

    fn length(&self, nodes: &[Node]) -> Length {
        let mut total: Length = 0;
        for node in nodes {
            total = total.saturating_add(match &node.kind {
                NodeKind::Token(_) | NodeKind::Weak(_) | NodeKind::Any(_) | NodeKind::Undefined => {
                    1
                }
                NodeKind::Call(call) => self.shortest[call.production.0],
                NodeKind::Choice(branches) => {
                    branches.iter().map(|branch| self.length(&branch.nodes)).min().unwrap_or(0)
                }
                _ => 0,
            });
            if total == Length::MAX {
                break;
            }
        }
        total
    }

    fn add_calls(&self, nodes: &'g [Node], mut distance: Length, calls: &mut Vec<CallSite<'g>>) {
        for node in nodes {
            if let NodeKind::Call(call) = &node.kind {
                calls.push(CallSite {
                    node,
                    callee: call.production,
                    distance,
                    after: Ahead::end(),
                });
            }
            node.branches()
                .iter()
                .for_each(|branch| self.add_calls(&branch.nodes, distance, calls));
            distance = distance.saturating_add(self.length(std::slice::from_ref(node)));
        }
    }

    /// `None` if no input reaches `node`.
    pub fn reaching(
        &self,
        production: ProductionId,
        node: &Node,
        token: TokenId,
        role: Role,
    ) -> Option<Example> {
        let mut around = Surroundings::default();
        surround(&self.grammar[production].body, node, &mut around);
        let followed = role == Role::Follows && self.follower(&around, token).is_none();
        for (caller, site) in self.callers(Activation { production, followed }, token)? {
            surround(&self.grammar[caller].body, site, &mut around);
        }
        let mut tokens = Vec::new();
        around.before.iter().for_each(|nodes| self.add_last_tokens(nodes, &mut tokens));
        let words = tokens.iter().take(TOKENS_SHOWN).map(|&token| self.sample(token));
        let mut words: Vec<_> =
            words.chain((tokens.len() > TOKENS_SHOWN).then(|| "...".into())).collect();
        words.reverse();
        let place = match words.is_empty() {
            true => "at the start of the input".into(),
            false => format!("after `{}`", words.join(" ")),
        };
        let next = match token {
            TokenId::EOF => "the end of the input".into(),
            _ => format!("`{}`", self.sample(token)),
        };
        let follower = self.follower(&around, token).filter(|_| role == Role::Follows);
        Some(Example { text: format!("example: {place}, {next} fits both ways"), follower })
    }

    fn sample(&self, token: TokenId) -> String {
        match self.samples.get(token.0) {
            Some(Some(text)) if !text.contains(char::is_control) => text.clone(),
            _ => self.grammar[token].spelling(),
        }
    }

    /// The calls on the cheapest way from the start symbol to `goal`, innermost first.
    fn callers(&self, goal: Activation, token: TokenId) -> Option<Vec<(ProductionId, &'g Node)>> {
        let starts = self.grammar.entries().flat_map(|production| {
            [false, token == TokenId::EOF].map(|followed| Activation { production, followed })
        });
        let mut queue: BinaryHeap<_> = starts.map(|start| Reverse((0, start, None))).collect();
        // For each activation that is settled, the caller and the index of its call.
        let mut reached_from: Vec<Option<Option<(Activation, usize)>>> =
            vec![None; self.calls.len() * 2];
        while reached_from[goal.index()].is_none() {
            let Reverse((distance, at, from)): Reverse<(Length, _, _)> = queue.pop()?;
            if reached_from[at.index()].is_some() {
                continue;
            }
            reached_from[at.index()] = Some(from);
            for (index, site) in self.calls[at.production.0].iter().enumerate() {
                let is_followed =
                    site.after.tokens.contains(token) || site.after.can_end && at.followed;
                for followed in
                    [false, true].into_iter().filter(|&followed| !followed || is_followed)
                {
                    let next = Activation { production: site.callee, followed };
                    queue.push(Reverse((
                        distance.saturating_add(site.distance),
                        next,
                        Some((at, index)),
                    )));
                }
            }
        }
        let caller = |callee: Activation| reached_from[callee.index()].flatten();
        let chain = std::iter::successors(caller(goal), |&(callee, _)| caller(callee));
        Some(
            chain
                .map(|(at, index)| (at.production, self.calls[at.production.0][index].node))
                .collect(),
        )
    }

    /// Adds a shortest text for `nodes`, from its end, until there is more than can be shown.
    fn add_last_tokens(&self, nodes: &'g [Node], tokens: &mut Vec<TokenId>) {
        let mut pending: Vec<_> = nodes.iter().collect();
        while let (Some(node), true) = (pending.pop(), tokens.len() <= TOKENS_SHOWN) {
            match &node.kind {
                NodeKind::Token(token) | NodeKind::Weak(token) => tokens.push(*token),
                NodeKind::Any(any) => tokens.extend(self.sets.any[any.0].iter().next()),
                NodeKind::Call(call) => match self.shortest[call.production.0] {
                    0 => {}
                    Length::MAX => tokens.resize(TOKENS_SHOWN + 1, self.grammar.invalid),
                    _ => pending.extend(&self.grammar[call.production].body),
                },
                NodeKind::Choice(branches) => {
                    let shortest = branches.iter().min_by_key(|branch| self.length(&branch.nodes));
                    pending.extend(shortest.into_iter().flat_map(|branch| &branch.nodes));
                }
                _ => {}
            }
        }
    }

    fn follower(&self, around: &Surroundings, token: TokenId) -> Option<Span> {
        let last = around.after.iter().position(|nodes| !self.sets.is_deletable(nodes));
        let mut reachable = around.after.iter().take(last.map_or(usize::MAX, |last| last + 1));
        reachable.find_map(|nodes| self.reader_of(token, nodes))
    }

    fn reader_of(&self, token: TokenId, nodes: &[Node]) -> Option<Span> {
        let reads = |node: &&Node| self.sets.first_of(std::slice::from_ref(node)).contains(token);
        let node = self.sets.leading(nodes).iter().find(reads)?;
        node.branches()
            .iter()
            .find_map(|branch| self.reader_of(token, &branch.nodes))
            .or(Some(node.span))
    }
}
