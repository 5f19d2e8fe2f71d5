//! The statements for the steps of a [`Plan`](crate::middle::plan::Plan).
//!
//! A lint is allowed only on the statement whose shape draws it, so that actions keep theirs.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::calls::call;
use super::context::{Context, Trait};
use crate::back::emit::number;
use crate::middle::code::Sight;
use crate::middle::plan::ops::Site;
use crate::middle::plan::{Arm, Guard, Otherwise, Pair, Progress, Step, StepKind};
use crate::middle::token_set::TokenSet;

pub fn steps(cx: &mut Context, steps: &[Step]) -> TokenStream {
    steps.iter().map(|it| step(cx, it)).collect()
}

/// The loosest level of operators that the current operand may hold.
pub fn level_variable(cx: &Context) -> Ident {
    cx.unused_word("min_level".into())
}

fn opener_variable(cx: &Context, pair: Pair) -> TokenStream {
    let name = cx.unused_word(format!("opener_{}", pair.0 + 1));
    quote!(#name)
}

pub fn step(cx: &mut Context, step: &Step) -> TokenStream {
    let note = cx.take_note(step.note);
    match &step.kind {
        StepKind::Call(it) => {
            // After a `return`, `la` has been checked for another place than this.
            let is_needed = cx.repairs() && cx.can_leave[it.production.0];
            let check = is_needed
                .then(|| cx.statement(Trait::Repairing, "check_next", &[cx.site(step.next)]));
            note.into_iter().chain([call(cx, it)]).chain(check).collect()
        }
        StepKind::Action(action) => {
            [cx.make(action.sight), cx.splices.action(action)].into_iter().collect()
        }
        StepKind::Open(pair, token) => {
            let opener = match token {
                Some(token) => cx.helper(Trait::Parse, "opener", &[cx.sets.kind(*token)]),
                None => cx.helper(Trait::Parse, "handed_over", &[]),
            };
            let name = opener_variable(cx, *pair);
            quote!(let #name = #opener;)
        }
        StepKind::HandOver(pair) => {
            cx.statement(Trait::Parse, "hand_over", &[opener_variable(cx, *pair)])
        }
        StepKind::Choice(arms, Otherwise::Skip) => {
            let recheck = recheck(cx, arms, step.next, step.next).map(|recheck| quote!(#recheck;));
            choice(cx, arms, Some(quote!(#note #recheck)))
        }
        StepKind::Choice(arms, Otherwise::Impossible) => {
            note.into_iter().chain([choice(cx, arms, None)]).collect()
        }
        StepKind::Choice(arms, Otherwise::Error) => {
            let error = unexpected(cx, step);
            note.into_iter().chain([choice(cx, arms, Some(error))]).collect()
        }
        StepKind::Refuse => unexpected(cx, step),
        StepKind::Loop(arms, progress) => {
            [repetition(cx, step, arms, *progress)].into_iter().chain(note).collect()
        }
        StepKind::SeparatedLoop { separator, item, exit, steps: round, progress } => {
            let arguments = [
                cx.sets.kind(*separator),
                cx.sets.constant(item),
                cx.sets.constant(exit),
                cx.site(step.site),
            ];
            let test = cx.helper(Trait::Marks, "weak_separator", &arguments);
            let settle = settle(cx, round.first().map_or(step.site, |first| first.site));
            let (body, (start, watch)) = (steps(cx, round), watch(cx, *progress));
            quote!(#start while #test { #settle #body #watch } #note)
        }
        _ if cx.repairs() => read_and_check(cx, step),
        _ => [read(cx, step), settle(cx, step.next)].into_iter().collect(),
    }
}

/// A step that reads a token, with Coco/R's recovery.
fn read(cx: &mut Context, step: &Step) -> TokenStream {
    let site = cx.site(step.site);
    let (name, arguments) = match &step.kind {
        StepKind::Expect(token, None) => ("expect", vec![cx.sets.kind(*token)]),
        StepKind::Expect(token, Some(pair)) => {
            ("expect_closer", vec![cx.sets.kind(*token), opener_variable(cx, *pair)])
        }
        StepKind::ExpectAny(tokens) => ("expect_any", vec![cx.sets.constant(tokens), site]),
        StepKind::ExpectWeak { token, resume } => {
            ("expect_weak", vec![cx.sets.kind(*token), cx.sets.constant(resume)])
        }
        StepKind::Sync(tokens) => ("sync", vec![cx.sets.constant(tokens), site]),
        _ => return cx.statement(Trait::Parse, "take_token", &[]),
    };
    cx.statement(Trait::Marks, name, &arguments)
}

/// The same under `$recovery=auto`.
fn read_and_check(cx: &mut Context, step: &Step) -> TokenStream {
    let site = cx.site(step.site);
    let (name, arguments) = match &step.kind {
        StepKind::Expect(token, None) => ("expect_at", vec![cx.sets.kind(*token), site]),
        StepKind::Expect(token, Some(pair)) => {
            ("expect_closer_at", vec![cx.sets.kind(*token), opener_variable(cx, *pair), site])
        }
        StepKind::ExpectAny(tokens) => ("expect_any_at", vec![cx.sets.constant(tokens), site]),
        _ => ("take_to", vec![cx.site(step.next)]),
    };
    cx.statement(Trait::Repairing, name, &arguments)
}

/// Tells a soft keyword in `la` from its class.
pub fn settle(cx: &Context, site: Site) -> TokenStream {
    let statement = || cx.statement(Trait::Lookahead, "settle", &[cx.site(site)]);
    cx.has_soft_keywords.then(statement).unwrap_or_default()
}

fn unexpected(cx: &Context, step: &Step) -> TokenStream {
    match cx.repairs() {
        true => {
            cx.statement(Trait::Repairing, "stranded", &[cx.site(step.site), cx.site(step.next)])
        }
        false => cx.statement(Trait::Marks, "unexpected", &[cx.site(step.site)]),
    }
}

/// The check of `la` has counted on the arms' conditions, so it is made again if they all fail.
fn recheck(cx: &Context, arms: &[Arm], site: Site, next: Site) -> Option<TokenStream> {
    let is_needed = cx.repairs() && arms.iter().any(|arm| arm.condition().is_some());
    is_needed.then(|| cx.helper(Trait::Repairing, "repaired_for", &[cx.site(site), cx.site(next)]))
}

fn test(cx: &mut Context, arm: &Arm) -> TokenStream {
    let condition = match arm.guard {
        None | Some(Guard::Dropped(_)) => return cx.sets.test(&arm.tokens),
        Some(Guard::Ahead(_)) => {
            let (owner, name) = if cx.repairs() {
                (Trait::Repairing, "ahead_at")
            } else {
                (Trait::Lookahead, "ahead")
            };
            let (first, rest) =
                (cx.sets.test(&arm.tokens), cx.helper(owner, name, &[cx.site(arm.site)]));
            return quote!(#first && #rest);
        }
        Some(Guard::If(code) | Guard::When(code)) => code,
    };
    let code = cx.splices.code(condition.span);
    let test = match arm.guard {
        Some(Guard::When(_)) => {
            let first = cx.sets.test(&arm.tokens);
            quote!(#first && (#code))
        }
        _ if condition.form.has_struct => quote!((#code)),
        _ => quote!(#code),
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
    too_loose.into_iter().chain([steps(cx, &arm.steps)]).collect()
}

/// With nothing for `otherwise`, the last arm needs no test.
fn choice(cx: &mut Context, arms: &[Arm], otherwise: Option<TokenStream>) -> TokenStream {
    let sight =
        arms.iter().filter_map(Arm::condition).fold(Sight::default(), |sight, it| sight | it.sight);
    let mut bodies: Vec<_> = arms.iter().map(|arm| body(cx, arm)).collect();
    let (make, otherwise) =
        (cx.make(sight), otherwise.or_else(|| bodies.pop()).unwrap_or_default());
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
        // With two arms that are alike, an `else` would draw a lint.
        [only] if arms.len() == 1 => {
            let test = test(cx, only);
            quote!(if #test { #(#bodies)* } else { #otherwise })
        }
        tested if tested.iter().all(Arm::is_plain) => {
            // Neighbours that do the same, such as taking their token, share an arm.
            let arms: Vec<_> = tested.iter().zip(&bodies).collect();
            let runs = arms.chunk_by(|a, b| a.1.to_string() == b.1.to_string()).map(|run| {
                let tokens =
                    run.iter().fold(TokenSet::default(), |all, (arm, _)| all.union(&arm.tokens));
                (cx.sets.arm(&tokens), run[0].1)
            });
            let (heads, bodies): (Vec<_>, Vec<_>) = runs.unzip();
            if let ([_], true) = (&heads[..], otherwise.is_empty()) {
                return quote!(#[allow(clippy::single_match)] match self.la.kind { #(#heads => { #bodies })* _ => {} });
            }
            quote!(match self.la.kind { #(#heads => { #bodies })* _ => { #otherwise } })
        }
        // A resolver borrows the parser, which the guard of a match on `self.la` cannot.
        tested => {
            let tests = tested.iter().map(|arm| test(cx, arm));
            quote!(match () { #(() if #tests => { #bodies })* () => { #otherwise } })
        }
    };
    quote!(#make #allow #statement)
}

fn repetition(cx: &mut Context, step: &Step, arms: &[Arm], progress: Progress) -> TokenStream {
    let (start, watch) = watch(cx, progress);
    match arms {
        [only] if only.condition().is_none() => {
            let (test, body) = (test(cx, only), body(cx, only));
            quote!(#start while #test { #body #watch })
        }
        _ => {
            let again =
                recheck(cx, arms, step.site, step.next).map(|test| quote!(if #test { continue; }));
            let round = choice(cx, arms, Some(quote!(#again break;)));
            quote!(#start loop { #round #watch })
        }
    }
}

/// What goes before a loop, and at the end of its round, so that it ends when it reads nothing.
fn watch(cx: &mut Context, progress: Progress) -> (TokenStream, TokenStream) {
    if progress == Progress::Certain {
        return Default::default();
    }
    let mark = cx.variable("read");
    let start = cx.helper(Trait::Parse, "tokens_read", &[]);
    let stalled = cx.helper(Trait::Parse, "stalled", &[quote!(&mut #mark)]);
    (quote!(let mut #mark = #start;), quote!(if #stalled { break; }))
}
