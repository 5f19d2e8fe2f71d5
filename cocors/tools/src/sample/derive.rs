//! Expands productions at random, and makes a derivation longer.

use std::collections::HashMap;

use cocors_generator::Model;
use cocors_generator::middle::grammar::{
    Branch, Definition, Gap, Node, NodeKind, Resolver, Token, TokenId,
};
use cocors_kit::{Diagnostic, Span};
use fastrand::Rng;

use super::{MAX_SIZE, spell};

/// The most tokens that one change adds. Small changes are seldom refused.
const STEP: usize = 12;

/// A choice, option or loop, and what it was expanded to.
#[derive(Clone)]
pub struct Decision<'g> {
    node: &'g Node,
    pub derivation: Derivation<'g>,
}

#[derive(Clone)]
pub enum Piece<'g> {
    /// A token of the layout has no text.
    Token(TokenId, String),
    Decision(Decision<'g>),
    /// What a resolver asks for after this many more tokens.
    Gap(usize, Gap),
}

#[derive(Clone, Default)]
pub struct Derivation<'g>(pub Vec<Piece<'g>>);

impl<'g> Derivation<'g> {
    /// The number of its tokens that have a text.
    pub fn size(&self) -> usize {
        let sizes = self.0.iter().map(|piece| match piece {
            Piece::Token(_, text) => usize::from(!text.is_empty()),
            Piece::Decision(decision) => decision.derivation.size(),
            Piece::Gap(..) => 0,
        });
        sizes.sum()
    }

    /// Visits each decision after those inside it, with its depth from 1.
    fn visit(&mut self, depth: u32, visitor: &mut impl FnMut(&mut Decision<'g>, u32)) {
        for piece in &mut self.0 {
            if let Piece::Decision(decision) = piece {
                decision.derivation.visit(depth + 1, visitor);
                visitor(decision, depth + 1);
            }
        }
    }
}

pub struct Deriver<'g> {
    model: &'g Model,
    rng: Rng,
    /// For each production, the fewest tokens that it derives, if they can be spelt.
    shortest: Vec<Option<usize>>,
}

impl<'g> Deriver<'g> {
    pub fn new(model: &'g Model, rng: Rng) -> Result<Self, Box<Diagnostic>> {
        let productions = &model.grammar.productions;
        let mut this = Self { model, rng, shortest: vec![None; productions.len()] };
        // Productions mostly call later ones, so going backwards takes few rounds.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, production) in productions.iter().enumerate().rev() {
                let length = this.shortest(&production.body);
                has_changed |= std::mem::replace(&mut this.shortest[index], length) != length;
            }
        }
        let start = model.grammar.start;
        let (span, message) = match (this.shortest[start.0], this.external_token()) {
            (Some(..=MAX_SIZE), _) => return Ok(this),
            (Some(_), _) => {
                (productions[start.0].span, format!("every text has more than {MAX_SIZE} tokens"))
            }
            (None, Some(token)) => (
                token.span,
                "no text can be written: tokens without a definition need a hand-written scanner"
                    .into(),
            ),
            (None, None) => (productions[start.0].span, "every text needs an invalid token".into()),
        };
        Err(Diagnostic::error(span, message).into())
    }

    pub fn external_token(&self) -> Option<&'g Token> {
        let mut tokens = self.model.grammar.tokens.iter();
        tokens.find(|token| matches!(token.definition, Definition::External))
    }

    /// Derives the start symbol, with up to `spare` tokens more than it needs.
    pub fn start(&mut self, mut spare: usize) -> Derivation<'g> {
        let (grammar, mut derivation) = (&self.model.grammar, Derivation::default());
        self.expand(&grammar[grammar.start].body, &mut spare, &mut derivation);
        derivation
    }

    /// Changes about that many decisions, so as to add at least one token and at most `room`.
    ///
    /// All decisions at one place in the grammar share one chance, or else expressions would
    /// crowd out everything else. Deep ones get less, which keeps the nesting readable.
    pub fn grow(
        &mut self,
        old: &Derivation<'g>,
        changes: usize,
        room: usize,
    ) -> Option<Derivation<'g>> {
        let (mut new, mut uses) = (old.clone(), HashMap::<Span, f64>::new());
        new.visit(0, &mut |decision, _| *uses.entry(decision.node.span).or_default() += 1.0);
        let weight = |node: &Node, depth: u32| 1.0 / (uses[&node.span] * f64::from(depth));
        let (mut total, mut left) = (0.0, room);
        new.visit(0, &mut |decision, depth| total += weight(decision.node, depth));
        new.visit(0, &mut |decision, depth| {
            let share = changes as f64 * weight(decision.node, depth) / total;
            for _ in 0..(share + self.rng.f64()) as usize {
                left -= self.change(decision, left);
            }
        });
        (left < room).then_some(new)
    }

    /// Gives a loop one more round, or decides anew. It returns the number of tokens gained.
    fn change(&mut self, decision: &mut Decision<'g>, room: usize) -> usize {
        let is_loop = matches!(decision.node.kind, NodeKind::Loop(_));
        let lost = if is_loop { 0 } else { decision.derivation.size() };
        let Some((branch, length)) = self.pick(decision.node.branches(), lost + room) else {
            return 0;
        };
        let (mut spare, mut new) = (STEP.min(lost + room - length), Derivation::default());
        self.expand(&branch.nodes, &mut spare, &mut new);
        let Some(gain) = new.size().checked_sub(lost) else { return 0 };
        if !is_loop {
            decision.derivation.0.clear();
        }
        decision.derivation.0.append(&mut new.0);
        gain
    }

    /// Takes from `spare` each token beyond the fewest that `nodes` derive.
    fn expand(&mut self, nodes: &'g [Node], spare: &mut usize, out: &mut Derivation<'g>) {
        for node in nodes {
            match &node.kind {
                NodeKind::Token(token) | NodeKind::Weak(token) => out.0.push(self.token(*token)),
                NodeKind::Any(any) => {
                    let tokens: Vec<_> =
                        self.spellable(self.model.sets.any[any.0].iter()).collect();
                    out.0.extend(
                        spell::one_of(&tokens, &mut self.rng).map(|&token| self.token(token)),
                    );
                }
                NodeKind::Call(call) => {
                    self.expand(&self.model.grammar[call.production].body, spare, out);
                }
                NodeKind::Choice(_) | NodeKind::Option(_) | NodeKind::Loop(_) => {
                    let derivation = self.decide(node, spare);
                    out.0.push(Piece::Decision(Decision { node, derivation }));
                }
                NodeKind::Resolver(Resolver::Ahead(looks)) => {
                    let gaps = looks.iter().enumerate().filter(|(_, it)| it.gap != Gap::Allowed);
                    out.0.extend(gaps.map(|(after, look)| Piece::Gap(after, look.gap)));
                }
                _ => {}
            }
        }
    }

    fn decide(&mut self, node: &'g Node, spare: &mut usize) -> Derivation<'g> {
        let (least, mut derivation) = (self.shortest_of(node).unwrap_or(0), Derivation::default());
        // Mostly the shortest way is taken, or a chain of prefix operators would use up all.
        let limit = if self.rng.u8(..4) == 0 { least + *spare } else { least };
        if let Some((branch, length)) = self.pick(node.branches(), limit) {
            *spare -= length - least;
            self.expand(&branch.nodes, spare, &mut derivation);
        }
        derivation
    }

    /// One of the branches that `limit` tokens are enough for, and the fewest that it needs.
    fn pick(&mut self, branches: &'g [Branch], limit: usize) -> Option<(&'g Branch, usize)> {
        let lengths = branches.iter().filter_map(|it| Some((it, self.shortest(&it.nodes)?)));
        let fitting: Vec<_> = lengths.filter(|&(_, length)| length <= limit).collect();
        spell::one_of(&fitting, &mut self.rng).copied()
    }

    fn token(&mut self, token: TokenId) -> Piece<'g> {
        Piece::Token(token, spell::token(self.model, token, &mut self.rng))
    }

    fn spellable(&self, tokens: impl Iterator<Item = TokenId>) -> impl Iterator<Item = TokenId> {
        tokens.filter(|&token| {
            let definition = &self.model.grammar[token].definition;
            !matches!(definition, Definition::External | Definition::Invalid)
        })
    }

    fn shortest(&self, nodes: &[Node]) -> Option<usize> {
        nodes.iter().try_fold(0, |sum, node| Some(self.shortest_of(node)?.saturating_add(sum)))
    }

    /// Tokens without a text count here, so that every recursion has a price.
    fn shortest_of(&self, node: &Node) -> Option<usize> {
        match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token) => {
                self.spellable(std::iter::once(*token)).next().map(|_| 1)
            }
            NodeKind::Any(any) => {
                self.spellable(self.model.sets.any[any.0].iter()).next().map(|_| 1)
            }
            NodeKind::Call(call) => self.shortest[call.production.0],
            NodeKind::Choice(branches) => {
                branches.iter().filter_map(|branch| self.shortest(&branch.nodes)).min()
            }
            _ => Some(0),
        }
    }
}
