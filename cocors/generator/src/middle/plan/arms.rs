//! Decides which tokens select each alternative: its FIRST set, and what follows if it can be
//! empty. Where two alternatives share a token, the earlier gets it, or with any lookahead the token
//! is contested, and both have it.

use super::ops::Site;
use super::planner::{Known, Planner, is_known_in};
use super::steps::{Arm, Guard, Mode, Otherwise, Step, StepKind};
use crate::middle::analyse::Ahead;
use crate::middle::grammar::{Branch, Conflicts, Fixity, Level, Resolver};
use crate::middle::token_set::TokenSet;

impl<'g> Planner<'g, '_> {
    pub fn choice(&mut self, branches: &'g [Branch], after: &Ahead, known: Known) -> StepKind<'g> {
        let starts = |branch: &Branch| self.sets.starts(&branch.nodes, after, self.production);
        let arms =
            self.arms(branches, branches.iter().map(starts).collect(), after, TokenSet::default());
        let taken = arms.iter().fold(TokenSet::default(), |all, arm| all.union(&arm.tokens));
        let takes_every_token = taken.len() > self.grammar.invalid.0;
        let is_complete = is_known_in(&taken, known) || takes_every_token;
        let is_sure = is_complete && arms.iter().all(Arm::is_plain);
        StepKind::Choice(arms, if is_sure { Otherwise::Impossible } else { Otherwise::Error })
    }

    /// The arms that enter an option or a loop, given what comes `after` its body and `beyond` it.
    pub fn ways_in(&mut self, body: &'g Branch, after: &Ahead, beyond: &Ahead) -> Vec<Arm<'g>> {
        let branches = body.ways_in();
        let starts = branches.iter().map(|branch| self.sets.before(&branch.nodes, after).tokens);
        let is_meant = body.conflicts == Conflicts::Allowed;
        let beyond = if is_meant { TokenSet::default() } else { self.expected(beyond) };
        let mut arms = self.arms(branches, starts.collect(), after, beyond);
        // The bracket's own `@node` holds whichever of its alternatives is taken.
        if body.deciding_alternatives().is_some() {
            arms.iter_mut().for_each(|arm| self.add_node_of(body, &mut arm.steps));
        }
        arms
    }

    /// Each arm gets only the tokens that no earlier one takes. An arm left with none is dropped.
    fn arms(
        &mut self,
        branches: &'g [Branch],
        starts: Vec<TokenSet>,
        after: &Ahead,
        beyond: TokenSet,
    ) -> Vec<Arm<'g>> {
        let rivals = self.rivals(branches, &starts, beyond);
        let (mut arms, mut taken) = (Vec::new(), TokenSet::default());
        for ((branch, starts), rivals) in branches.iter().zip(starts).zip(rivals) {
            let mut arm = self.test(branch, starts, &rivals, &mut taken);
            // An `IF` does not ask for the token, and so can still hold.
            let is_shadowed = arm.tokens.is_empty() && !matches!(arm.guard, Some(Guard::If(_)));
            if is_shadowed && branches.len() > 1 {
                continue;
            }
            let known = arm.condition().is_none().then_some(&arm.tokens);
            arm.steps = self.steps(&branch.nodes, after.clone(), known);
            self.add_node_of(branch, &mut arm.steps);
            arm.level = branch.level_after_operand();
            arms.push(arm);
        }
        let mut arms = self.with_soft_keywords_first(arms);
        let operators = branches.iter().filter_map(|branch| branch.operator);
        let unchained: Vec<_> =
            operators.filter(|it| it.fixity == Fixity::None).map(|it| it.level).collect();
        for index in 0..arms.len() {
            let level = arms[index].level.filter(|level| unchained.contains(level));
            let refusal = level.map(|level| refusal(&arms, level));
            arms[index].steps.extend(refusal);
        }
        arms
    }

    /// For each branch that may read ahead, the tokens with which something later can start.
    fn rivals(
        &self,
        branches: &[Branch],
        starts: &[TokenSet],
        mut later: TokenSet,
    ) -> Vec<TokenSet> {
        // A soft keyword that a resolver turns down is a name, for which any branch may be meant.
        let is_offered =
            |class| later.contains(class) || starts.iter().any(|it| it.contains(class));
        let names = self.grammar.settled_keywords().filter(|&(_, class)| is_offered(class));
        let (mut rivals, names) = (Vec::new(), names.map(|(keyword, _)| keyword).collect());
        for (branch, starts) in branches.iter().zip(starts).rev() {
            let is_open = branch.conflicts == Conflicts::Reported;
            let reads_ahead = match (branch.resolver(), self.mode) {
                (Some((Resolver::Ahead(_), _)), _) | (Some(_), Mode::Translator) => false,
                (Some(_), Mode::Interpreter) => true,
                (Some(_), Mode::Recognizer) => self.grammar.has_any_lookahead(),
                (None, _) => self.grammar.has_any_lookahead() && is_open,
            };
            rivals.push(if reads_ahead {
                later.clone().union(&names)
            } else {
                TokenSet::default()
            });
            later.add(&if is_open { starts.clone() } else { TokenSet::default() });
        }
        rivals.into_iter().rev().collect()
    }

    /// An arm without its steps. The tokens that it is sure to get are `taken` from then on.
    fn test(
        &self,
        branch: &'g Branch,
        starts: TokenSet,
        rivals: &TokenSet,
        taken: &mut TokenSet,
    ) -> Arm<'g> {
        let mut tokens = starts.minus(taken);
        let guard = branch.resolver().map(|(resolver, span)| match resolver {
            Resolver::Ahead(looks) => {
                tokens = tokens.intersection(&self.sets.look(&looks[0]));
                Guard::Ahead(looks)
            }
            _ if self.mode != Mode::Translator => Guard::Dropped(span),
            Resolver::If(code) => Guard::If(*code),
            Resolver::When(code) => Guard::When(*code),
        });
        // An `@ahead` of one token only narrows the test, unless it settles a soft keyword.
        let is_mere_test = |guard: &Guard| {
            matches!(guard, Guard::Ahead([only]) if !only.is_about_lines())
                && self.grammar.settled_keywords().next().is_none()
        };
        let (guard, contested) =
            (guard.filter(|it| !is_mere_test(it)), tokens.intersection(rivals));
        let site = Site::default();
        let arm = Arm {
            span: branch.span,
            tokens,
            contested,
            guard,
            level: None,
            steps: Vec::new(),
            site,
            otherwise: site,
        };
        if arm.is_plain() {
            taken.add(&arm.tokens.clone().minus(&arm.contested));
        }
        arm
    }

    /// A soft keyword that `@when` turns down becomes a name, for which any arm may be meant, even
    /// an earlier one. So in `name "=" Expr | @when(..) "for" ...`, the second arm is tested first.
    fn with_soft_keywords_first(&self, arms: Vec<Arm<'g>>) -> Vec<Arm<'g>> {
        let settled: TokenSet =
            self.grammar.settled_keywords().map(|(keyword, _)| keyword).collect();
        let is_soft = |arm: &Arm| arm.tokens.is_subset(&settled);
        let mut earlier = TokenSet::default();
        let (first, rest): (Vec<_>, Vec<_>) = arms.into_iter().partition(|arm| {
            let is_dropped =
                matches!(arm.guard, Some(Guard::Dropped(_))) && self.mode == Mode::Interpreter;
            let has_when = is_dropped || matches!(arm.guard, Some(Guard::When(_)));
            let moves = has_when && is_soft(arm) && !arm.tokens.overlaps(&earlier);
            if !moves {
                earlier.add(&arm.tokens);
            }
            moves
        });
        first.into_iter().chain(rest).collect()
    }
}

/// What follows an operator of a `@none` level, so that `a < b < c` is an error. It tells which
/// of the loop's `operators` comes next just as the loop would, and refuses those of this level.
fn refusal<'g>(operators: &[Arm<'g>], level: Level) -> Step<'g> {
    let is_refused = |arm: &Arm| arm.level == Some(level);
    let refused = operators.iter().filter(|arm| is_refused(arm));
    let refused = refused.fold(TokenSet::default(), |all, arm| all.union(&arm.tokens));
    // A prediction counts the arms with contested tokens, so it takes all of those to share one.
    let reads_ahead = operators.iter().any(|arm| arm.contested.overlaps(&refused));
    let arms = operators.iter().map(|arm| {
        let contested = if reads_ahead { arm.contested.clone() } else { TokenSet::default() };
        let steps = is_refused(arm).then(|| StepKind::Refuse.into()).into_iter().collect();
        let tokens = arm.tokens.intersection(&refused).union(&contested);
        Arm { tokens, contested, level: None, steps, ..*arm }
    });
    StepKind::Choice(arms.filter(|arm| !arm.tokens.is_empty()).collect(), Otherwise::Skip).into()
}
