//! Decides which tokens select each alternative: its FIRST set, and what follows if it can be
//! empty. Where two alternatives share a token, the earlier gets it.

use super::ops::Site;
use super::planner::{Known, Planner, is_known_in};
use super::steps::{Arm, Guard, Mode, Otherwise, Step, StepKind};
use crate::middle::analyse::Ahead;
use crate::middle::grammar::{Branch, Fixity, Level, Resolver};
use crate::middle::token_set::TokenSet;

impl<'g> Planner<'g, '_> {
    pub fn choice(&mut self, branches: &'g [Branch], after: &Ahead, known: Known) -> StepKind<'g> {
        let starts = |branch: &Branch| self.sets.starts(&branch.nodes, after, self.production);
        let arms = self.arms(branches, branches.iter().map(starts).collect(), after);
        let taken = arms.iter().fold(TokenSet::default(), |all, arm| all.union(&arm.tokens));
        let takes_every_token = taken.len() > self.grammar.invalid.0;
        let is_complete = is_known_in(&taken, known) || takes_every_token;
        let is_sure = is_complete && arms.iter().all(Arm::is_plain);
        StepKind::Choice(arms, if is_sure { Otherwise::Impossible } else { Otherwise::Error })
    }

    /// The arms that enter an option or a loop.
    pub fn ways_in(&mut self, body: &'g Branch, after: &Ahead) -> Vec<Arm<'g>> {
        let branches = body.ways_in();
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
            let mut arm = self.test(branch, starts, &mut taken);
            // An `IF` does not ask for the token, and so can still hold.
            let is_shadowed = arm.tokens.is_empty() && !matches!(arm.guard, Some(Guard::If(_)));
            if is_shadowed && branches.len() > 1 {
                continue;
            }
            let known = arm.condition().is_none().then_some(&arm.tokens);
            arm.steps = self.steps(&branch.nodes, after.clone(), known);
            if let Some(operator) = branch.operator.filter(|it| it.fixity != Fixity::Prefix) {
                arm.level = Some(operator.level);
                if operator.fixity == Fixity::None {
                    arm.steps.push(self.refusal(branches, operator.level));
                }
            }
            arms.push(arm);
        }
        self.with_soft_keywords_first(arms)
    }

    /// An arm without its steps. Unless it has a guard, its tokens are `taken` from then on.
    fn test(&self, branch: &'g Branch, starts: TokenSet, taken: &mut TokenSet) -> Arm<'g> {
        let mut tokens = starts.minus(taken);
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
        let arm = Arm { tokens, guard, level: None, steps: Vec::new(), site, otherwise: site };
        if arm.is_plain() {
            taken.add(&arm.tokens);
        }
        arm
    }

    /// A soft keyword that `@when` turns down becomes a name, for which any arm may be meant, even
    /// an earlier one. So in `name "=" Expr | @when(..) "for" ...`, the second arm is tested first.
    fn with_soft_keywords_first(&self, arms: Vec<Arm<'g>>) -> Vec<Arm<'g>> {
        let is_soft = |arm: &Arm| arm.tokens.iter().all(|token| self.grammar.is_soft(token));
        let mut earlier = TokenSet::default();
        let (first, rest): (Vec<_>, Vec<_>) = arms.into_iter().partition(|arm| {
            let has_when = matches!(arm.guard, Some(Guard::When(_)));
            let moves = has_when && is_soft(arm) && !arm.tokens.overlaps(&earlier);
            if !moves {
                earlier.add(&arm.tokens);
            }
            moves
        });
        first.into_iter().chain(rest).collect()
    }

    /// What follows an operator of a `@none` level, so that `a < b < c` is an error. It refuses
    /// the operators of that level, and lets pass those of others that merely start alike.
    fn refusal(&self, operators: &'g [Branch], level: Level) -> Step<'g> {
        let is_refused = |branch: &Branch| branch.operator.is_some_and(|it| it.level == level);
        let mut refused = TokenSet::default();
        for branch in operators.iter().filter(|branch| is_refused(branch)) {
            refused.add(&self.sets.first_of(&branch.nodes));
        }
        let (mut arms, mut taken) = (Vec::new(), TokenSet::default());
        for branch in operators {
            let tokens = self.sets.first_of(&branch.nodes).intersection(&refused);
            let mut arm = self.test(branch, tokens, &mut taken);
            arm.steps.extend(is_refused(branch).then(|| StepKind::Refuse.into()));
            arms.extend((!arm.tokens.is_empty()).then_some(arm));
        }
        StepKind::Choice(arms, Otherwise::Skip).into()
    }
}
