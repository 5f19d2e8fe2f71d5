//! The `if`, `match`, `while` and `loop` for choices, options and loops.
//!
//! A lint is allowed only on the statement whose shape draws it, so that actions keep theirs.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::{Context, Trait};
use super::statements::{level_variable, steps};
use crate::back::emit::number;
use crate::middle::code::TextsRead;
use crate::middle::grammar::Gap;
use crate::middle::plan::ops::{Decision, Site};
use crate::middle::plan::{Arm, Guard, Otherwise, Progress, Step, StepKind};
use crate::middle::token_set::TokenSet;

pub fn choice(cx: &mut Context, step: &Step, arms: &[Arm], otherwise: Otherwise) -> TokenStream {
    let note = cx.take_note(step.note);
    let otherwise = match otherwise {
        Otherwise::Skip => {
            let recheck = recheck(cx, arms, step.next, step.next).map(|recheck| quote!(#recheck;));
            return select(cx, step, Some(quote!(#note #recheck)));
        }
        Otherwise::Impossible => None,
        Otherwise::Error => Some(no_alternative(cx, step)),
    };
    let selection = select(cx, step, otherwise);
    quote!(#note #selection)
}

pub fn repetition(cx: &mut Context, step: &Step, arms: &[Arm], progress: Progress) -> TokenStream {
    let (note, (start, watch)) = (cx.take_note(step.note), watch(cx, progress));
    let is_recorded = cx.predicts() && progress == Progress::Watched;
    let begin =
        is_recorded.then(|| cx.statement(Trait::Predicting, "begin_round", &[cx.site(step.site)]));
    if let [only] = arms
        && only.condition().is_none()
        && step.decision.is_none()
        && begin.is_none()
    {
        let (test, body) = (test(cx, only), body(cx, only));
        return quote!(#start while #test { #body #watch } #note);
    }
    let again = recheck(cx, arms, step.site, step.next).map(|test| quote!(if #test { continue; }));
    let round = select(cx, step, Some(quote!(#again break;)));
    quote!(#start loop { #begin #round #watch } #note)
}

/// What goes before a loop, and at the end of its round, so that it ends when it reads nothing.
pub fn watch(cx: &mut Context, progress: Progress) -> (TokenStream, TokenStream) {
    if progress == Progress::Certain {
        return Default::default();
    }
    let mark = cx.variable("read");
    let start = cx.helper(Trait::Parse, "tokens_read", &[]);
    let stalled = cx.helper(Trait::Parse, "stalled", &[quote!(&mut #mark)]);
    (quote!(let mut #mark = #start;), quote!(if #stalled { break; }))
}

pub fn no_alternative(cx: &Context, step: &Step) -> TokenStream {
    let (site, next) = (cx.site(step.site), cx.site(step.next));
    match cx.repairs() {
        true => cx.statement(Trait::Checks, "no_alternative", &[site, next]),
        false => cx.statement(Trait::Marks, "unexpected", &[site]),
    }
}

/// The check of `la` has counted on the arms' conditions, so it is made again if they all fail.
fn recheck(cx: &Context, arms: &[Arm], site: Site, next: Site) -> Option<TokenStream> {
    let is_needed = cx.repairs() && arms.iter().any(|arm| arm.condition().is_some());
    is_needed.then(|| cx.helper(Trait::Checks, "repaired_for", &[cx.site(site), cx.site(next)]))
}

/// The condition on which an arm is taken.
fn test(cx: &mut Context, arm: &Arm) -> TokenStream {
    let test = match arm.guard {
        None | Some(Guard::Dropped(_)) => return cx.sets.test(&arm.tokens),
        Some(Guard::Ahead([look])) if look.is_about_lines() => {
            let (first, test) =
                (cx.sets.test(&arm.tokens), cx.helper(Trait::Lookahead, "is_on_new_line", &[]));
            return if look.gap == Gap::NewLine {
                quote!(#first && #test)
            } else {
                quote!(#first && !#test)
            };
        }
        Some(Guard::Ahead(_)) => {
            let rest = match cx.repairs() {
                true => cx.helper(Trait::Checks, "ahead_at", &[cx.site(arm.site)]),
                false => cx.helper(Trait::Lookahead, "ahead", &[cx.site(arm.site)]),
            };
            let first = cx.sets.test(&arm.tokens);
            return quote!(#first && #rest);
        }
        Some(Guard::When(condition)) => {
            let (first, code) = (cx.sets.test(&arm.tokens), cx.splices.code(condition.span));
            quote!(#first && (#code))
        }
        Some(Guard::If(condition)) => {
            let code = cx.splices.code(condition.span);
            if condition.form.has_struct { quote!((#code)) } else { quote!(#code) }
        }
    };
    if !cx.grammar.settled_keywords().any(|(keyword, _)| arm.tokens.contains(keyword)) {
        return test;
    }
    let declined = cx.helper(Trait::Lookahead, "declined", &[cx.site(arm.otherwise)]);
    quote!((#test) || #declined)
}

fn body(cx: &mut Context, arm: &Arm) -> TokenStream {
    let too_loose = arm.level.map(|level| {
        let (least, level) = (level_variable(cx), number(level.0));
        quote!(if #least > #level { break; })
    });
    let steps = steps(cx, &arm.steps);
    quote!(#too_loose #steps)
}

/// Runs the first arm that applies. With nothing for `otherwise`, the last arm needs no test.
fn select(cx: &mut Context, step: &Step, otherwise: Option<TokenStream>) -> TokenStream {
    let arms = step.kind.arms();
    let conditions = arms.iter().filter_map(Arm::condition);
    let texts = cx.keep_texts(conditions.fold(TextsRead::default(), |all, it| all | it.texts));
    let (prediction, left) = step
        .decision
        .map(|it| prediction(cx, it, arms))
        .unwrap_or_else(|| (quote!(), vec![None; arms.len()]));
    let test = |cx: &mut Context, index: usize| {
        let (test, left) = (test(cx, &arms[index]), left[index].iter());
        quote!(#test #(&& #left)*)
    };
    let mut bodies: Vec<_> = arms.iter().map(|arm| body(cx, arm)).collect();
    let otherwise = otherwise.or_else(|| bodies.pop()).unwrap_or_default();
    let is_bare = |arm: &Arm| match &arm.steps[..] {
        [only] => matches!(only.kind, StepKind::Choice(..) | StepKind::Action(_)),
        steps => steps.is_empty(),
    };
    let allow = (otherwise.is_empty() && arms.iter().any(is_bare)).then(|| match bodies.len() {
        1 => quote!(#[allow(unknown_lints, clippy::collapsible_if, clippy::needless_ifs)]),
        _ => quote!(#[allow(clippy::collapsible_match)]),
    });
    let statement = match &arms[..bodies.len()] {
        [] => return quote!({ #otherwise }),
        [_] if otherwise.is_empty() => {
            let test = test(cx, 0);
            quote!(if #test { #(#bodies)* })
        }
        // Not for two arms, which may be alike, so that an `else` would draw a lint.
        [_] if arms.len() == 1 => {
            let test = test(cx, 0);
            quote!(if #test { #(#bodies)* } else { #otherwise })
        }
        tested if tested.iter().all(Arm::is_plain) => {
            let selection = match_on_kind(cx, tested, (&left, &bodies), otherwise, allow);
            return quote!(#prediction #selection);
        }
        // A resolver borrows the parser, which the guard of a match on `self.la` cannot.
        tested => {
            let tests = (0..tested.len()).map(|index| test(cx, index));
            quote!(match () { #(() if #tests => { #bodies })* () => { #otherwise } })
        }
    };
    quote!(#prediction #texts #allow #statement)
}

/// The statement that reads ahead, and for each arm the test that it has not been ruled out.
fn prediction(
    cx: &mut Context,
    decision: Decision,
    arms: &[Arm],
) -> (TokenStream, Vec<Option<TokenStream>>) {
    let (ruled_out, path, index) =
        (cx.variable("ruled_out"), cx.runtime_item("Decision"), number(decision.0 as usize));
    let prediction = match cx.repairs() {
        true => cx.helper(Trait::Checks, "predict_at", &[quote!(#path(#index))]),
        false => cx.helper(Trait::Predicting, "predict", &[quote!(#path(#index))]),
    };
    let mut forks = (1..).map(number);
    let mut test = || forks.next().map(|count| quote!(#ruled_out < #count));
    let tests = arms.iter().map(|arm| if arm.contested.is_empty() { None } else { test() });
    (quote!(let #ruled_out = #prediction;), tests.collect())
}

/// Neighbours that do the same, such as taking their token, share an arm of the `match`.
fn match_on_kind(
    cx: &mut Context,
    arms: &[Arm],
    (left, bodies): (&[Option<TokenStream>], &[TokenStream]),
    otherwise: TokenStream,
    mut allow: Option<TokenStream>,
) -> TokenStream {
    let arms: Vec<_> =
        arms.iter().zip(bodies).zip(left).map(|((arm, body), left)| (arm, body, left)).collect();
    let runs = arms
        .chunk_by(|a, b| a.2.is_none() && b.2.is_none() && a.1.to_string() == b.1.to_string())
        .map(|run| {
            let tokens =
                run.iter().fold(TokenSet::default(), |all, (arm, ..)| all.union(&arm.tokens));
            (cx.sets.arm(&tokens, run[0].2.as_ref()), run[0].1)
        });
    let (heads, bodies): (Vec<_>, Vec<_>) = runs.unzip();
    if heads.len() == 1 && otherwise.is_empty() {
        allow = Some(quote!(#[allow(clippy::single_match)]));
    }
    quote!(#allow match self.la.kind { #(#heads => { #bodies })* _ => { #otherwise } })
}
