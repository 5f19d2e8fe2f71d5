//! Turns nodes into steps: which tokens select a branch, and where to resume after an error.

use std::collections::HashMap;

use super::ops::Site;
use super::pairs::{self, Ends, token_of};
use super::steps::{Arm, Call, Entry, Guard, Mode, Otherwise, Pair, Progress, Step, StepKind};
use crate::middle::analyse::{Ahead, Sets, left_graph};
use crate::middle::code::Leaving;
use crate::middle::grammar::{
    Branch, Fixity, Grammar, Level, Node, NodeKind, ProductionId, Recovery, Resolver, TokenId,
    TrailingInput,
};
use crate::middle::token_set::TokenSet;

pub struct Planner<'g, 's> {
    grammar: &'g Grammar,
    sets: &'s Sets,
    mode: Mode,
    recovery: Recovery,
    soft_keywords: TokenSet,
    /// For each production, the result of [`Planner::advances`].
    advancing: Vec<bool>,
    /// For each production, whether it closes what its caller has opened.
    closes_for_caller: Vec<bool>,
    production: ProductionId,
    pairs: usize,
}

/// The next token, as far as a test has just shown it.
type Known<'k> = Option<&'k TokenSet>;

fn covers(tokens: &TokenSet, known: Known) -> bool {
    known.is_some_and(|known| known.is_subset(tokens))
}

impl<'g, 's> Planner<'g, 's> {
    pub fn new(grammar: &'g Grammar, sets: &'s Sets, mode: Mode, recovery: Recovery) -> Self {
        let closes = |body| pairs::find(body, grammar).0.iter().any(|ends| ends.opener.is_none());
        let mut planner = Self {
            grammar,
            sets,
            mode,
            recovery,
            soft_keywords: grammar.soft_keywords().map(|(keyword, _)| keyword).collect(),
            advancing: vec![false; grammar.productions.len()],
            closes_for_caller: grammar.productions.iter().map(|it| closes(&it.body)).collect(),
            production: grammar.start,
            pairs: 0,
        };
        for production in left_graph(grammar, sets).components().into_iter().flatten() {
            planner.advancing[production] = planner.advances(&grammar.productions[production].body);
        }
        planner
    }

    pub fn body(&mut self, production: ProductionId) -> Vec<Step<'g>> {
        (self.production, self.pairs) = (production, 0);
        self.steps(&self.grammar[production].body, Ahead::end(), None)
    }

    pub fn entry(&self, production: ProductionId) -> Entry<'g> {
        let level = Level::default();
        let call = Call { production, actuals: &[], level, is_foreseen: false, resume: None };
        let mut steps = vec![StepKind::Call(call).into()];
        if self.grammar.directives.trailing_input == TrailingInput::Refused {
            steps.push(StepKind::Expect(TokenId::EOF, None).into());
        }
        Entry { production, steps }
    }

    fn steps(&mut self, nodes: &'g [Node], after: Ahead, mut known: Known) -> Vec<Step<'g>> {
        let mut afters = vec![after];
        for node in nodes.chunks(1).skip(1).rev() {
            afters.push(self.sets.before(node, &afters[afters.len() - 1]));
        }
        let (mut extras, closers) = self.pairs(nodes);
        let mut steps = Vec::new();
        for (index, (node, after)) in nodes.iter().zip(afters.into_iter().rev()).enumerate() {
            steps.extend(extras.remove(&index).into_iter().flatten());
            // After an action too the token is unknown, as it can call `advance`.
            if let Some(step) = self.step(node, &after, known, closers.get(&index).copied()) {
                steps.push(step.into());
                known = None;
            }
        }
        steps
    }

    /// By the index of a node, the steps that go before it, and the pair that it closes.
    fn pairs(&mut self, nodes: &[Node]) -> (HashMap<usize, Vec<Step<'g>>>, HashMap<usize, Pair>) {
        let (mut extras, mut closers) = (HashMap::<_, Vec<_>>::new(), HashMap::new());
        let is_body = std::ptr::eq(nodes, &*self.grammar[self.production].body);
        let (found, call) = pairs::find(nodes, self.grammar);
        let call = call.filter(|(_, _, callee)| self.closes_for_caller[callee.0]);
        let handed = call.map(|(opener, closer, _)| Ends { opener: Some(opener), closer });
        for Ends { opener, closer } in found.into_iter().chain(handed) {
            let is_tested = !matches!(nodes[closer].kind, NodeKind::Weak(_)) || !self.has_marks();
            if !is_tested || opener.is_none() && !is_body {
                continue;
            }
            let pair = Pair(self.pairs);
            self.pairs += 1;
            let open = StepKind::Open(pair, opener.and_then(|opener| token_of(&nodes[opener])));
            extras.entry(opener.unwrap_or(0)).or_default().push(open.into());
            match nodes[closer].kind {
                NodeKind::Call(_) => {
                    extras.entry(closer).or_default().push(StepKind::HandOver(pair).into())
                }
                _ => drop(closers.insert(closer, pair)),
            }
        }
        (extras, closers)
    }

    fn has_marks(&self) -> bool {
        self.recovery == Recovery::Marks
    }

    fn step(
        &mut self,
        node: &'g Node,
        after: &Ahead,
        known: Known,
        closes: Option<Pair>,
    ) -> Option<StepKind<'g>> {
        Some(match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token)
                if covers(&TokenSet::of(*token), known) =>
            {
                StepKind::Take(TokenSet::of(*token))
            }
            NodeKind::Weak(token) if self.has_marks() => StepKind::ExpectWeak {
                token: *token,
                resume: self.expected(after).union(&self.sets.sync),
            },
            NodeKind::Token(token) | NodeKind::Weak(token) => StepKind::Expect(*token, closes),
            NodeKind::Any(any) => match self.sets.any[any.0].clone() {
                // As in Coco/R, an ANY with no rivals tests nothing, not even for the end of the input.
                tokens if tokens.len() == self.grammar.invalid.0 && self.has_marks() => {
                    StepKind::Take(tokens.union(&TokenSet::of(TokenId::EOF)))
                }
                tokens if covers(&tokens, known) => StepKind::Take(tokens),
                tokens => StepKind::ExpectAny(tokens),
            },
            NodeKind::Sync if self.has_marks() => {
                StepKind::Sync(self.expected(after).union(&TokenSet::of(TokenId::EOF)))
            }
            NodeKind::Call(call) => StepKind::Call(Call {
                production: call.production,
                actuals: if self.mode == Mode::Translator { &call.actuals } else { &[] },
                level: call.operand.unwrap_or_default(),
                is_foreseen: covers(&self.sets.first[call.production.0], known),
                resume: None,
            }),
            NodeKind::Action(action)
                if self.mode == Mode::Translator && !action.span.is_empty() =>
            {
                StepKind::Action(action)
            }
            NodeKind::Choice(branches) => {
                let starts =
                    |branch: &Branch| self.sets.starts(&branch.nodes, after, self.production);
                let arms = self.arms(branches, branches.iter().map(starts).collect(), after);
                let mut taken = TokenSet::default();
                arms.iter().for_each(|arm| taken.add(&arm.tokens));
                let is_complete = covers(&taken, known) || taken.len() > self.grammar.invalid.0;
                let is_sure = is_complete && arms.iter().all(Arm::is_plain);
                StepKind::Choice(
                    arms,
                    if is_sure { Otherwise::Impossible } else { Otherwise::Error },
                )
            }
            NodeKind::Option(branch) => {
                StepKind::Choice(self.ways_in(branch, after), Otherwise::Skip)
            }
            NodeKind::Loop(branch) => {
                self.repetition(branch, after, self.sets.after_branch(node, after))
            }
            NodeKind::Sync | NodeKind::Action(_) | NodeKind::Resolver(_) | NodeKind::Undefined => {
                return None;
            }
        })
    }

    fn expected(&self, ahead: &Ahead) -> TokenSet {
        self.sets.expected(ahead, self.production)
    }

    /// The arms that enter an option or a loop.
    fn ways_in(&mut self, body: &'g Branch, after: &Ahead) -> Vec<Arm<'g>> {
        let branches = body.deciding_alternatives().unwrap_or(std::slice::from_ref(body));
        let starts = branches.iter().map(|branch| self.sets.before(&branch.nodes, after).tokens);
        self.arms(branches, starts.collect(), after)
    }

    /// Each arm gets only the tokens that no earlier one takes. An arm left with none is dropped.
    fn arms(
        &mut self,
        branches: &'g [Branch],
        starts: Vec<TokenSet>,
        after: &Ahead,
    ) -> Vec<Arm<'g>> {
        let (mut arms, mut taken) = (Vec::new(), TokenSet::default());
        for (branch, starts) in branches.iter().zip(starts) {
            let mut arm = self.test(branch, starts.minus(&taken));
            if arm.tokens.is_empty()
                && !matches!(arm.guard, Some(Guard::If(_)))
                && branches.len() > 1
            {
                continue;
            }
            if arm.is_plain() {
                taken.add(&arm.tokens);
            }
            let known = arm.condition().is_none().then_some(&arm.tokens);
            arm.steps = self.steps(&branch.nodes, after.clone(), known);
            if let Some(operator) = branch.operator.filter(|it| it.fixity != Fixity::Prefix) {
                arm.level = Some(operator.level);
                arm.steps.extend(
                    (operator.fixity == Fixity::None)
                        .then(|| self.refusal(branches, operator.level)),
                );
            }
            arms.push(arm);
        }
        // A soft keyword that `@when` turns down becomes a name, for which any arm may be meant.
        let goes_first = |arm: &Arm| {
            matches!(arm.guard, Some(Guard::When(_))) && arm.tokens.is_subset(&self.soft_keywords)
        };
        let mut earlier = TokenSet::default();
        let (first, rest): (Vec<_>, Vec<_>) = arms.into_iter().partition(|arm| {
            let moves = goes_first(arm) && !arm.tokens.overlaps(&earlier);
            if !moves {
                earlier.add(&arm.tokens);
            }
            moves
        });
        first.into_iter().chain(rest).collect()
    }

    /// An arm without its steps.
    fn test(&self, branch: &'g Branch, mut tokens: TokenSet) -> Arm<'g> {
        let guard = branch.resolver().map(|(resolver, span)| match resolver {
            Resolver::Ahead(looks) => {
                tokens = tokens.intersection(&self.sets.look(&looks[0]));
                Guard::Ahead(looks)
            }
            _ if self.mode == Mode::Recognizer => Guard::Dropped(span),
            Resolver::If(code) => Guard::If(*code),
            Resolver::When(code) => Guard::When(*code),
        });
        let site = Site::default();
        Arm { tokens, guard, level: None, steps: Vec::new(), site, otherwise: site }
    }

    /// Refuses the operators of a level, and lets pass those of others that merely start alike.
    fn refusal(&self, operators: &'g [Branch], level: Level) -> Step<'g> {
        let is_refused = |branch: &Branch| branch.operator.is_some_and(|it| it.level == level);
        let mut refused = TokenSet::default();
        for branch in operators.iter().filter(|branch| is_refused(branch)) {
            refused.add(&self.sets.first_of(&branch.nodes));
        }
        let (mut arms, mut taken) = (Vec::new(), TokenSet::default());
        for branch in operators {
            let tokens = self.sets.first_of(&branch.nodes).intersection(&refused);
            let mut arm = self.test(branch, tokens.minus(&taken));
            if arm.is_plain() {
                taken.add(&arm.tokens);
            }
            arm.steps.extend(is_refused(branch).then(|| StepKind::Refuse.into()));
            arms.extend((!arm.tokens.is_empty()).then_some(arm));
        }
        StepKind::Choice(arms, Otherwise::Skip).into()
    }

    fn repetition(
        &mut self,
        branch: &'g Branch,
        after: &Ahead,
        after_round: Ahead,
    ) -> StepKind<'g> {
        let progress = |nodes| match self.advances(nodes) && !self.sets.is_deletable(nodes) {
            true => Progress::Certain,
            false => Progress::Watched,
        };
        match &branch.nodes[..] {
            [Node { kind: NodeKind::Weak(separator), .. }, rest @ ..] if self.has_marks() => {
                StepKind::SeparatedLoop {
                    separator: *separator,
                    item: self.sets.starts(rest, &after_round, self.production),
                    exit: self.expected(after),
                    progress: if *separator == TokenId::EOF {
                        Progress::Watched
                    } else {
                        progress(rest)
                    },
                    steps: self.steps(rest, after_round, None),
                }
            }
            nodes => {
                // An `@ahead` that decides on entry cannot strand the parser inside the round.
                let ways = branch.deciding_alternatives().unwrap_or(std::slice::from_ref(branch));
                let is_certain = |way: &'g Branch| match way.resolver() {
                    Some((Resolver::Ahead(_), _)) => progress(&way.nodes[1..]) == Progress::Certain,
                    _ => progress(&way.nodes) == Progress::Certain,
                };
                let progress =
                    if ways.iter().all(is_certain) { Progress::Certain } else { progress(nodes) };
                StepKind::Loop(self.ways_in(branch, &after_round), progress)
            }
        }
    }

    /// Whether `nodes` are sure to read the next token when it is one that they can start with.
    fn advances(&self, nodes: &[Node]) -> bool {
        self.sets.leading(nodes).iter().all(|node| match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token) => *token != TokenId::EOF,
            NodeKind::Call(call) => self.advancing[call.production.0],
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
