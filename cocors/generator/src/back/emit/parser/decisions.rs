//! The `if`, `match`, `while` and `loop` for choices, options and loops.
//!
//! A lint is allowed only on the statement whose shape draws it, so that actions keep theirs.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::{Context, Trait};
use super::statements::{level_variable, steps};
use crate::back::emit::number;
use crate::middle::code::TextsRead;
use crate::middle::plan::ops::Site;
use crate::middle::plan::{Arm, Guard, Otherwise, Progress, Step, StepKind};
use crate::middle::token_set::TokenSet;

pub fn choice(cx: &mut Context, step: &Step, arms: &[Arm], otherwise: Otherwise) -> TokenStream {
    let note = cx.take_note(step.note);
    let otherwise = match otherwise {
        Otherwise::Skip => {
            let recheck = recheck(cx, arms, step.next, step.next).map(|recheck| quote!(#recheck;));
            return select(cx, arms, Some(quote!(#note #recheck)));
        }
        Otherwise::Impossible => None,
        Otherwise::Error => Some(no_alternative(cx, step)),
    };
    let selection = select(cx, arms, otherwise);
    quote!(#note #selection)
}

pub fn repetition(cx: &mut Context, step: &Step, arms: &[Arm], progress: Progress) -> TokenStream {
    let (note, (start, watch)) = (cx.take_note(step.note), watch(cx, progress));
    if let [only] = arms
        && only.condition().is_none()
    {
        let (test, body) = (test(cx, only), body(cx, only));
        return quote!(#start while #test { #body #watch } #note);
    }
    let again = recheck(cx, arms, step.site, step.next).map(|test| quote!(if #test { continue; }));
    let round = select(cx, arms, Some(quote!(#again break;)));
    quote!(#start loop { #round #watch } #note)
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
    if !cx.grammar.soft_keywords().any(|(keyword, _)| arm.tokens.contains(keyword)) {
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
fn select(cx: &mut Context, arms: &[Arm], otherwise: Option<TokenStream>) -> TokenStream {
    let conditions = arms.iter().filter_map(Arm::condition);
    let texts = cx.keep_texts(conditions.fold(TextsRead::default(), |all, it| all | it.texts));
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
        [only] if otherwise.is_empty() => {
            let test = test(cx, only);
            quote!(if #test { #(#bodies)* })
        }
        // Not for two arms, which may be alike, so that an `else` would draw a lint.
        [only] if arms.len() == 1 => {
            let test = test(cx, only);
            quote!(if #test { #(#bodies)* } else { #otherwise })
        }
        tested if tested.iter().all(Arm::is_plain) => {
            return match_on_kind(cx, tested, &bodies, otherwise, allow);
        }
        // A resolver borrows the parser, which the guard of a match on `self.la` cannot.
        tested => {
            let tests = tested.iter().map(|arm| test(cx, arm));
            quote!(match () { #(() if #tests => { #bodies })* () => { #otherwise } })
        }
    };
    quote!(#texts #allow #statement)
}

/// Neighbours that do the same, such as taking their token, share an arm of the `match`.
fn match_on_kind(
    cx: &mut Context,
    arms: &[Arm],
    bodies: &[TokenStream],
    otherwise: TokenStream,
    mut allow: Option<TokenStream>,
) -> TokenStream {
    let arms: Vec<_> = arms.iter().zip(bodies).collect();
    let runs = arms.chunk_by(|a, b| a.1.to_string() == b.1.to_string()).map(|run| {
        let tokens = run.iter().fold(TokenSet::default(), |all, (arm, _)| all.union(&arm.tokens));
        (cx.sets.arm(&tokens), run[0].1)
    });
    let (heads, bodies): (Vec<_>, Vec<_>) = runs.unzip();
    if heads.len() == 1 && otherwise.is_empty() {
        allow = Some(quote!(#[allow(clippy::single_match)]));
    }
    quote!(#allow match self.la.kind { #(#heads => { #bodies })* _ => { #otherwise } })
}
