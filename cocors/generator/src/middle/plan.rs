//! What the parser does for each production: which tokens select a branch, and where it
//! resumes after an error. The emitter writes this plan as Rust, and the interpreter runs it.

use cocors_kit::Span;

use crate::middle::analyse::{Ahead, Sets, call_graph, left_graph};
use crate::middle::code::Action;
use crate::middle::grammar::{
    Branch, Call, Grammar, Node, NodeKind, ProductionId, TokenId, TrailingInput,
};
use crate::middle::token_set::TokenSet;

/// Whether the parser runs the grammar's host code. Without it, the first alternative wins
/// wherever a resolver would decide.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Translator,
    Recognizer,
}

#[derive(Debug)]
pub enum Step<'g> {
    /// Takes a token that needs no test.
    Advance,
    Expect(TokenId),
    /// Like `Expect` after a loop; the message also names the tokens that repeat the loop.
    ExpectAfterLoop {
        token: TokenId,
        repeat: TokenSet,
    },
    ExpectWeak {
        token: TokenId,
        resume: TokenSet,
    },
    ExpectAny(TokenSet),
    Sync(TokenSet),
    Call(&'g Call),
    Action(&'g Action),
    /// `expected` is `None` where one of the arms is sure to apply.
    Choice {
        arms: Vec<Arm<'g>>,
        expected: Option<TokenSet>,
    },
    Option(Arm<'g>),
    Loop(Arm<'g>, Progress),
    /// `{ WEAK separator ... }`
    SeparatedLoop {
        separator: TokenId,
        item: TokenSet,
        exit: TokenSet,
        steps: Vec<Step<'g>>,
        progress: Progress,
    },
}

#[derive(Debug)]
pub struct Arm<'g> {
    pub test: Test,
    pub steps: Vec<Step<'g>>,
}

#[derive(Debug)]
pub enum Test {
    Tokens(TokenSet),
    Resolver(Span),
    /// The tokens decide, since the resolver at this place cannot be run.
    TokensForResolver(TokenSet, Span),
}

impl Test {
    pub fn tokens(&self) -> Option<&TokenSet> {
        match self {
            Self::Tokens(tokens) | Self::TokensForResolver(tokens, _) => Some(tokens),
            Self::Resolver(_) => None,
        }
    }
}

/// Whether each round of a loop is sure to read a token, or must be watched so that it ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Certain,
    Watched,
}

/// Whether a production counts towards the nesting limit. One on each cycle of calls does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    Counted,
    Uncounted,
}

#[derive(Debug)]
pub struct Plan<'g> {
    /// Indexed by production.
    pub bodies: Vec<Vec<Step<'g>>>,
    /// Indexed by production.
    pub recursion: Vec<Recursion>,
    /// Expects the end of the input after the start symbol.
    pub end: Option<Step<'g>>,
}

impl<'g> Plan<'g> {
    pub fn new(grammar: &'g Grammar, sets: &Sets, mode: Mode) -> Self {
        let advancing = vec![false; grammar.productions.len()];
        let mut planner = Planner { grammar, sets, mode, production: grammar.start, advancing };
        for production in left_graph(grammar, sets).components().into_iter().flatten() {
            planner.advancing[production] = planner.advances(&grammar.productions[production].body);
        }
        let end = (grammar.directives.trailing_input == TrailingInput::Refused)
            .then(|| planner.expect(TokenId::EOF, &grammar[grammar.start].body));
        let bodies = grammar.production_ids().map(|production| {
            planner.production = production;
            planner.steps(&grammar[production].body, Ahead::end(), None)
        });
        let entries = call_graph(grammar).cycle_entries(grammar.start.0);
        let recursion = entries
            .into_iter()
            .map(|is_entry| if is_entry { Recursion::Counted } else { Recursion::Uncounted });
        Self { bodies: bodies.collect(), recursion: recursion.collect(), end }
    }
}

struct Planner<'g, 's> {
    grammar: &'g Grammar,
    sets: &'s Sets,
    mode: Mode,
    production: ProductionId,
    /// For each production, the result of [`Planner::advances`].
    advancing: Vec<bool>,
}

impl<'g> Planner<'g, '_> {
    /// `known` holds the next token, if a test has just shown that.
    fn steps(
        &self,
        nodes: &'g [Node],
        mut after: Ahead,
        known: Option<&TokenSet>,
    ) -> Vec<Step<'g>> {
        // Not even an action may come first, as it can call `advance`.
        let first = nodes.iter().position(|node| self.does_something(node));
        let mut steps = Vec::new();
        for (index, node) in nodes.iter().enumerate().rev() {
            if self.does_something(node) {
                steps.extend(self.step(
                    node,
                    &nodes[..index],
                    &after,
                    known.filter(|_| first == Some(index)),
                ));
            }
            after = self.sets.before(std::slice::from_ref(node), &after);
        }
        steps.reverse();
        steps
    }

    fn does_something(&self, node: &Node) -> bool {
        match node.kind {
            NodeKind::Action(action) => self.mode == Mode::Translator && !action.span.is_empty(),
            NodeKind::Resolver(_) | NodeKind::Undefined => false,
            _ => true,
        }
    }

    fn step(
        &self,
        node: &'g Node,
        before: &[Node],
        after: &Ahead,
        known: Option<&TokenSet>,
    ) -> Option<Step<'g>> {
        let covers =
            |tokens: &TokenSet| known.is_some_and(|known| known.clone().minus(tokens).is_empty());
        Some(match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token) if covers(&TokenSet::of(*token)) => {
                Step::Advance
            }
            NodeKind::Token(token) => self.expect(*token, before),
            NodeKind::Weak(token) => Step::ExpectWeak {
                token: *token,
                resume: self.expected(after).union(&self.sets.sync),
            },
            NodeKind::Any(any) => match &self.sets.any[any.0] {
                // As in Coco/R, an ANY with no rivals tests nothing, not even for the end of the input.
                tokens if covers(tokens) || tokens.len() == self.grammar.invalid.0 => Step::Advance,
                tokens => Step::ExpectAny(tokens.clone()),
            },
            NodeKind::Sync => Step::Sync(self.expected(after).union(&TokenSet::of(TokenId::EOF))),
            NodeKind::Call(call) => Step::Call(call),
            NodeKind::Action(action) => Step::Action(action),
            NodeKind::Choice(branches) => self.choice(branches, after, covers),
            NodeKind::Option(branch) => {
                Step::Option(self.arm(branch, self.sets.before(&branch.nodes, after).tokens, after))
            }
            NodeKind::Loop(branch) => {
                self.repetition(branch, after, self.sets.after_branch(node, after))
            }
            NodeKind::Resolver(_) | NodeKind::Undefined => return None,
        })
    }

    fn expected(&self, ahead: &Ahead) -> TokenSet {
        self.sets.expected(ahead, self.production)
    }

    fn expect(&self, token: TokenId, before: &[Node]) -> Step<'g> {
        match before
            .iter()
            .rfind(|node| !matches!(node.kind, NodeKind::Action(_)))
            .map(|node| &node.kind)
        {
            Some(NodeKind::Loop(branch)) if branch.resolver().is_none() => {
                Step::ExpectAfterLoop { token, repeat: self.sets.first_of(&branch.nodes) }
            }
            _ => Step::Expect(token),
        }
    }

    fn arm(&self, branch: &'g Branch, tokens: TokenSet, after: &Ahead) -> Arm<'g> {
        let test = match (branch.resolver(), self.mode) {
            (Some((crate::middle::grammar::Resolver::If(condition), _)), Mode::Translator) => {
                Test::Resolver(condition.span)
            }
            (Some((_, span)), _) => Test::TokensForResolver(tokens, span),
            (None, _) => Test::Tokens(tokens),
        };
        Arm { steps: self.steps(&branch.nodes, after.clone(), test.tokens()), test }
    }

    /// Each arm gets only the tokens that no earlier one takes. An arm left with none is dropped.
    fn choice(
        &self,
        branches: &'g [Branch],
        after: &Ahead,
        covers: impl Fn(&TokenSet) -> bool,
    ) -> Step<'g> {
        let (mut arms, mut taken, mut expected) =
            (Vec::new(), TokenSet::default(), TokenSet::default());
        for branch in branches {
            let starts = self.sets.starts(&branch.nodes, after, self.production);
            expected.add(&starts);
            let arm = self.arm(branch, starts.minus(&taken), after);
            match arm.test.tokens() {
                Some(tokens) if tokens.is_empty() => continue,
                Some(tokens) => taken.add(tokens),
                None => {}
            }
            arms.push(arm);
        }
        let exhaustive = covers(&taken) && arms.iter().all(|arm| arm.test.tokens().is_some());
        Step::Choice { arms, expected: (!exhaustive).then_some(expected) }
    }

    fn repetition(&self, branch: &'g Branch, after: &Ahead, after_round: Ahead) -> Step<'g> {
        let progress = |nodes| match self.advances(nodes) && !self.sets.is_deletable(nodes) {
            true => Progress::Certain,
            false => Progress::Watched,
        };
        match &branch.nodes[..] {
            [Node { kind: NodeKind::Weak(separator), .. }, rest @ ..] => Step::SeparatedLoop {
                separator: *separator,
                item: self.sets.starts(rest, &after_round, self.production),
                exit: self.expected(after),
                progress: if *separator == TokenId::EOF {
                    Progress::Watched
                } else {
                    progress(rest)
                },
                steps: self.steps(rest, after_round, None),
            },
            nodes => Step::Loop(
                self.arm(branch, self.sets.before(nodes, &after_round).tokens, &after_round),
                progress(nodes),
            ),
        }
    }

    /// Whether `nodes` are sure to read the next token when it is one that they can start with.
    fn advances(&self, nodes: &[Node]) -> bool {
        self.sets.leading(nodes).iter().all(|node| match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token) => *token != TokenId::EOF,
            NodeKind::Call(call) => self.advancing[call.production.0],
            NodeKind::Action(action) => !action.can_leave,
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
