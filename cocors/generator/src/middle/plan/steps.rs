//! The steps that a plan is made of.

use cocors_kit::Span;
use cocors_runtime::parser::{Label, Rule};

use super::ops::{Decision, Note, Site};
use crate::middle::code::{Action, Actual, Code};
use crate::middle::grammar::{Level, Look, ProductionId, TokenId};
use crate::middle::token_set::TokenSet;

/// Whether the parser runs the grammar's host code, and else what decides for `IF` and `@when`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Translator,
    /// The first alternative wins, unless the grammar has `$lookahead=auto`.
    Recognizer,
    /// Later tokens decide.
    Interpreter,
}

/// Reads a whole text as one production.
#[derive(Debug)]
pub struct Entry<'g> {
    pub production: ProductionId,
    /// The call, and unless more text may follow, the end of the input.
    pub steps: Vec<Step<'g>>,
}

#[derive(Debug)]
pub struct Step<'g> {
    pub kind: StepKind<'g>,
    /// Where the machine stands before this step, and after it.
    pub site: Site,
    pub next: Site,
    /// Set where the step can let a token pass, so that a message can list what it would take.
    pub note: Option<Note>,
    /// Set where some arm has contested tokens.
    pub decision: Option<Decision>,
}

impl<'g> From<StepKind<'g>> for Step<'g> {
    fn from(kind: StepKind<'g>) -> Self {
        Self { kind, site: Site::default(), next: Site::default(), note: None, decision: None }
    }
}

#[derive(Debug)]
pub enum StepKind<'g> {
    /// Takes one of these tokens, which needs no test.
    Take(TokenSet),
    /// Takes the token, which may close a pair.
    Expect(TokenId, Option<Pair>),
    /// Makes the next token its class, if it is one of these soft keywords; with none, in any case.
    Reclassify(TokenId, Option<TokenSet>),
    ExpectAny(TokenSet),
    ExpectWeak {
        token: TokenId,
        resume: TokenSet,
    },
    Sync(TokenSet),
    /// Remembers the opener of a pair: the next token, or else the one that the caller hands over.
    Open(Pair, Option<TokenId>),
    HandOver(Pair),
    Tree(TreeStep),
    Call(Call<'g>),
    Action(&'g Action),
    Choice(Vec<Arm<'g>>, Otherwise),
    /// Repeats while an arm applies.
    Loop(Vec<Arm<'g>>, Progress),
    /// `{ WEAK separator ... }`
    SeparatedLoop {
        separator: TokenId,
        item: TokenSet,
        exit: TokenSet,
        steps: Vec<Step<'g>>,
        progress: Progress,
    },
    /// Reports an operator that follows another of its `@none` level.
    Refuse,
}

/// What a parser does for its syntax tree.
#[derive(Debug, Clone, Copy)]
pub enum TreeStep {
    Mark(MarkId),
    /// Makes a node of all since the mark.
    Close(MarkId, Rule),
    /// The same, where that starts with a left operand.
    CloseOperator(MarkId, Rule),
    LabelNode(MarkId, Label),
    LabelToken(MarkId, Label),
    /// For the call of an `@inline` production.
    LabelParts(MarkId, Label),
}

/// Counts the marks in a production. The first is at its start.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MarkId(pub usize);

/// Counts the pairs of opener and closer in a production.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pair(pub usize);

#[derive(Debug)]
pub struct Call<'g> {
    pub production: ProductionId,
    pub actuals: &'g [Actual],
    /// For a right operand, the loosest level of the operators that it may hold.
    pub operand: Option<Level>,
    /// Whether a test has shown that the next token starts the production.
    pub is_foreseen: bool,
    /// Set where the machine may need to know this call: what the parser pushes for it.
    pub resume: Option<Site>,
}

/// What a choice does if no arm applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Otherwise {
    /// One is sure to, so the last needs no test.
    Impossible,
    Error,
    Skip,
}

#[derive(Debug)]
pub struct Arm<'g> {
    /// Of its alternative in the grammar.
    pub span: Span,
    /// The tokens with which it is taken, as far as its guard agrees.
    pub tokens: TokenSet,
    /// Those of them with which a later arm, or what follows, may be meant. Later tokens decide.
    pub contested: TokenSet,
    pub guard: Option<Guard<'g>>,
    /// For an operator, which ends the loop if the operand may not hold its level.
    pub level: Option<Level>,
    pub steps: Vec<Step<'g>>,
    /// Where the machine stands before the test, and when that has failed.
    pub site: Site,
    pub otherwise: Site,
}

#[derive(Debug, Clone, Copy)]
pub enum Guard<'g> {
    If(Code),
    When(Code),
    Ahead(&'g [Look]),
    /// The `IF` or `@when` at this place cannot be run.
    Dropped(Span),
}

impl Arm<'_> {
    /// Whether its tokens alone decide.
    pub fn is_plain(&self) -> bool {
        matches!(self.guard, None | Some(Guard::Dropped(_)))
    }

    pub fn condition(&self) -> Option<Code> {
        match self.guard {
            Some(Guard::If(code) | Guard::When(code)) => Some(code),
            _ => None,
        }
    }
}

/// Whether each round of a loop is sure to read a token, or must be watched so that it ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Certain,
    Watched,
}

impl<'g> StepKind<'g> {
    pub fn arms(&self) -> &[Arm<'g>] {
        match self {
            Self::Choice(arms, _) | Self::Loop(arms, _) => arms,
            _ => &[],
        }
    }

    pub fn reads_a_token(&self) -> bool {
        use StepKind::{Expect, ExpectAny, ExpectWeak, Take};
        matches!(self, Take(_) | Expect(..) | ExpectAny(_) | ExpectWeak { .. })
    }

    pub fn is_contested(&self) -> bool {
        self.arms().iter().any(|arm| !arm.contested.is_empty())
    }

    /// Whether it is the choice that ends an operator of a `@none` level.
    pub fn is_refusal(&self) -> bool {
        self.arms().iter().flat_map(|arm| &arm.steps).any(|step| matches!(step.kind, Self::Refuse))
    }

    pub fn is_watched_loop(&self) -> bool {
        use Progress::Watched;
        matches!(self, Self::Loop(_, Watched) | Self::SeparatedLoop { progress: Watched, .. })
    }
}

/// Visits the steps and all inside them.
pub fn visit_steps<'s, 'g>(steps: &'s [Step<'g>], visitor: &mut impl FnMut(&'s Step<'g>)) {
    for step in steps {
        visitor(step);
        step.kind.arms().iter().for_each(|arm| visit_steps(&arm.steps, visitor));
        if let StepKind::SeparatedLoop { steps, .. } = &step.kind {
            visit_steps(steps, visitor);
        }
    }
}

pub fn any_step(steps: &[Step], test: &impl Fn(&StepKind) -> bool) -> bool {
    let mut found = false;
    visit_steps(steps, &mut |step| found |= test(&step.kind));
    found
}

/// The actions among the steps and inside them.
pub fn actions_in<'g>(steps: &[Step<'g>]) -> Vec<&'g Action> {
    let mut actions = Vec::new();
    visit_steps(steps, &mut |step| {
        if let StepKind::Action(action) = step.kind {
            actions.push(action);
        }
    });
    actions
}
