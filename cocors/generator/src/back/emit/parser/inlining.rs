//! Decides what is written out at each use, so that the scanner's position can stay in a register
//! from one token to the next. It pays only while the parser stays small.

use proc_macro2::TokenStream;
use quote::quote;

use crate::middle::analyse::call_graph;
use crate::middle::grammar::Grammar;
use crate::middle::graph::Graph;
use crate::middle::plan::{Plan, Recursion, StepKind, visit_steps};

/// Sizes count the places that read a token.
const MAX_INLINED_PRODUCTION: usize = 10;
const MAX_SMALL: usize = 400;
const MAX_MEDIUM: usize = 3_000;
/// So many bytes of an action weigh as much as one such place.
const ACTION_BYTES: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// A token of one byte is read without a call, and small productions are inlined.
    Small,
    /// The runtime's checks are inlined, but reading a token is a call.
    Medium,
    /// Nothing is inlined, so that the time to compile stays linear.
    Huge,
}

pub struct Inlining {
    pub size: Size,
    /// Indexed by production.
    pub productions: Vec<bool>,
}

/// Without optimisation, inlining would only make each level of recursion take more stack.
pub fn always() -> TokenStream {
    quote!(#[cfg_attr(not(debug_assertions), inline(always))])
}

impl Inlining {
    pub fn of(grammar: &Grammar, plan: &Plan) -> Self {
        let is_free = |index: &usize| plan.recursion[*index] == Recursion::Uncounted;
        let calls = call_graph(grammar).0.into_iter();
        let calls =
            Graph(calls.map(|callees| callees.into_iter().filter(is_free).collect()).collect());
        let (mut sizes, mut productions) = (vec![0; calls.0.len()], vec![false; calls.0.len()]);
        // Callees come first, as no cycle is left without the counted ones.
        for index in calls.components().into_iter().flatten() {
            let mut size = 0;
            visit_steps(&plan.bodies[index], &mut |step| {
                size += match &step.kind {
                    StepKind::Call(call) if productions[call.production.0] => {
                        sizes[call.production.0]
                    }
                    StepKind::Action(action) => action.span.range().len() / ACTION_BYTES,
                    StepKind::Choice(..)
                    | StepKind::Loop(..)
                    | StepKind::Open(..)
                    | StepKind::Reclassify(..)
                    | StepKind::Tree(_) => 0,
                    _ => 1,
                }
            });
            (sizes[index], productions[index]) =
                (size, is_free(&index) && size <= MAX_INLINED_PRODUCTION);
        }
        let mut written = 0;
        for body in &plan.bodies {
            visit_steps(body, &mut |step| written += usize::from(step.kind.reads_a_token()));
        }
        let size = match sizes.iter().sum::<usize>() {
            ..=MAX_SMALL => Size::Small,
            _ if written <= MAX_MEDIUM => Size::Medium,
            _ => Size::Huge,
        };
        productions.iter_mut().for_each(|is_inlined| *is_inlined &= size == Size::Small);
        Self { size, productions }
    }
}
