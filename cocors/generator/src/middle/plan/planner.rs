//! Turns the nodes of a production into steps, as the textbook turns EBNF into statements.

use super::pairs::Pairing;
use super::progress::Advancing;
use super::steps::{Call, Entry, Mode, Otherwise, Pair, Step, StepKind};
use crate::middle::analyse::{Ahead, Sets};
use crate::middle::grammar::{
    Branch, Grammar, Node, NodeKind, ProductionId, Recovery, TokenId, TrailingInput,
};
use crate::middle::token_set::TokenSet;
use crate::middle::tree::Shape;

pub struct Planner<'g, 's> {
    pub grammar: &'g Grammar,
    pub sets: &'s Sets,
    /// Set if the parser builds a tree.
    pub shape: Option<&'s Shape>,
    pub mode: Mode,
    recovery: Recovery,
    advancing: Advancing<'s>,
    pairing: Pairing<'g>,
    /// The one being planned.
    pub production: ProductionId,
    /// How many marks for its tree it has so far, besides the one at its start.
    pub marks: usize,
}

/// The set that a test has just shown the next token to be in. A second test is then needless:
/// in `[ "," id ]`, the comma is simply taken.
pub type Known<'k> = Option<&'k TokenSet>;

pub fn is_known_in(tokens: &TokenSet, known: Known) -> bool {
    known.is_some_and(|known| known.is_subset(tokens))
}

impl<'g, 's> Planner<'g, 's> {
    pub fn new(
        grammar: &'g Grammar,
        sets: &'s Sets,
        shape: Option<&'s Shape>,
        mode: Mode,
        recovery: Recovery,
    ) -> Self {
        let (advancing, pairing) = (Advancing::new(grammar, sets), Pairing::new(grammar, recovery));
        Self {
            grammar,
            sets,
            shape,
            marks: 0,
            mode,
            recovery,
            advancing,
            pairing,
            production: grammar.start,
        }
    }

    pub fn body(&mut self, production: ProductionId) -> Vec<Step<'g>> {
        (self.production, self.marks) = (production, 0);
        self.pairing.begin(production);
        let mut steps = self.steps(&self.grammar[production].body, Ahead::end(), None);
        self.add_own_node(&mut steps);
        steps
    }

    pub fn entry(&self, production: ProductionId) -> Entry<'g> {
        let call =
            Call { production, actuals: &[], operand: None, is_foreseen: false, resume: None };
        let mut steps = vec![StepKind::Call(call).into()];
        if self.grammar.directives.trailing_input == TrailingInput::Refused {
            steps.push(StepKind::Expect(TokenId::EOF, None).into());
        }
        Entry { production, steps }
    }

    /// The steps for a sequence, given what can come `after` it.
    pub fn steps(&mut self, nodes: &'g [Node], after: Ahead, mut known: Known) -> Vec<Step<'g>> {
        // What can come after each node is worked out from the right.
        let mut afters = vec![after];
        for node in nodes.chunks(1).skip(1).rev() {
            afters.push(self.sets.before(node, &afters[afters.len() - 1]));
        }
        let (roles, mut steps) = (self.pairing.roles(nodes), Vec::new());
        for ((node, after), role) in nodes.iter().zip(afters.into_iter().rev()).zip(roles) {
            steps.extend(role.before.into_iter().map(Step::from));
            if let NodeKind::Token(class) | NodeKind::Weak(class) = node.kind {
                steps.extend(self.reclassification(class, known).map(Step::from));
            }
            // After an action too the token is unknown, as it can call `advance`.
            if let Some(step) = self.step(node, &after, known, role.closes) {
                let (mark, label) = self.labelling(node).map(|[mark, label]| (mark, label)).unzip();
                steps.extend(mark.into_iter().chain([step.into()]).chain(label));
                known = None;
            }
        }
        steps
    }

    /// Whether `SYNC` and `WEAK` count. A repairing parser ignores them.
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
        let runs_code = self.mode == Mode::Translator;
        Some(match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token)
                if is_known_in(&self.sets.readings(*token), known) =>
            {
                StepKind::Take(self.sets.readings(*token))
            }
            NodeKind::Weak(token) if self.has_marks() => StepKind::ExpectWeak {
                token: *token,
                resume: self.expected(after).union(&self.sets.sync),
            },
            NodeKind::Token(token) | NodeKind::Weak(token) => StepKind::Expect(*token, closes),
            NodeKind::Any(any) => self.any(self.sets.any[any.0].clone(), known),
            NodeKind::Sync if self.has_marks() => {
                StepKind::Sync(self.expected(after).union(&TokenSet::of(TokenId::EOF)))
            }
            NodeKind::Call(call) => StepKind::Call(Call {
                production: call.production,
                actuals: if runs_code { &call.actuals } else { &[] },
                operand: call.operand,
                is_foreseen: is_known_in(&self.sets.first[call.production.0], known),
                resume: None,
            }),
            NodeKind::Action(action) if runs_code && !action.span.is_empty() => {
                StepKind::Action(action)
            }
            NodeKind::Choice(branches) => self.choice(branches, after, known),
            NodeKind::Option(body) => {
                StepKind::Choice(self.ways_in(body, after, after), Otherwise::Skip)
            }
            NodeKind::Loop(body) => {
                self.repetition(body, after, self.sets.after_branch(node, after))
            }
            NodeKind::Sync | NodeKind::Action(_) | NodeKind::Resolver(_) | NodeKind::Undefined => {
                return None;
            }
        })
    }

    /// Before a class is read, a soft keyword in its place becomes that class.
    fn reclassification(&self, class: TokenId, known: Known) -> Option<StepKind<'g>> {
        let readings = self.sets.readings(class);
        let is_sure = is_known_in(&readings, known);
        let keywords = readings.minus(&TokenSet::of(class));
        let can_come = known.map_or(!keywords.is_empty(), |known| known.overlaps(&keywords));
        can_come.then(|| StepKind::Reclassify(class, (!is_sure).then_some(keywords)))
    }

    fn any(&self, tokens: TokenSet, known: Known) -> StepKind<'g> {
        // As in Coco/R, an ANY with no rivals tests nothing, not even for the end of the input.
        if tokens == self.grammar.any_token() && self.has_marks() {
            return StepKind::Take(tokens.union(&TokenSet::of(TokenId::EOF)));
        }
        match is_known_in(&tokens, known) {
            true => StepKind::Take(tokens),
            false => StepKind::ExpectAny(tokens),
        }
    }

    pub fn expected(&self, ahead: &Ahead) -> TokenSet {
        self.sets.expected(ahead, self.production)
    }

    fn repetition(&mut self, body: &'g Branch, after: &Ahead, after_round: Ahead) -> StepKind<'g> {
        let is_contested =
            |token| self.grammar.has_any_lookahead() && self.expected(after).contains(token);
        // The test of a weak separator also takes it, so no node or label can start before it.
        let is_marked = self.grammar.has_tree()
            && (body.node.is_some()
                || body.nodes.first().is_some_and(|first| first.label.is_some()));
        match &body.nodes[..] {
            [Node { kind: NodeKind::Weak(separator), .. }, rest @ ..]
                if self.has_marks() && !is_contested(*separator) && !is_marked =>
            {
                StepKind::SeparatedLoop {
                    separator: *separator,
                    item: self.sets.starts(rest, &after_round, self.production),
                    exit: self.expected(after),
                    progress: self.advancing.after_separator(*separator, rest),
                    steps: self.steps(rest, after_round, None),
                }
            }
            _ => StepKind::Loop(
                self.ways_in(body, &after_round, after),
                self.advancing.of_loop(body),
            ),
        }
    }
}
