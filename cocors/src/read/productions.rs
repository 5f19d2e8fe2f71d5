//! Productions.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{consumed, opt};
use nom::multi::{many0, separated_list1};
use nom::sequence::{delimited, preceded};

use super::fault::{Fault, Parsed, expect};
use super::host_text::{action, attributes, resolver};
use super::lexical::{Depth, between, bracketed, keyword, name, sign, skip_trivia, symbol, trivia};
use super::{equals, full_stop};
use crate::syntax::{Conflicts, Expression, Factor, FactorKind, Production, Term};

/// `name [ Attributes ] [ Action ] "=" Expression "."`
pub fn production(input: &str) -> Parsed<'_, Production<'_>> {
    let body = delimited(equals, |input| expression(input, Depth::default()), full_stop);
    (name, opt(attributes), opt(action), body)
        .map(|(name, formals, locals, body)| Production { name, formals, locals, body })
        .parse(input)
}

fn expression(input: &str, depth: Depth) -> Parsed<'_, Expression<'_>> {
    separated_list1(sign("|"), |input| term(input, depth)).parse(input)
}

fn term(input: &str, depth: Depth) -> Parsed<'_, Term<'_>> {
    let resolver = |input| placed(input, resolver.map(FactorKind::Resolver));
    let factor = |input| placed(input, |input| factor(input, depth));
    let (rest, (resolver, mut factors)) = (opt(resolver), many0(factor)).parse(input)?;
    factors.splice(..0, resolver);
    let start = if factors.is_empty() { input } else { skip_trivia(input) };
    Ok((rest, Term { text: between(start, rest), factors }))
}

/// Adds to a factor its text, and what the comments before it say.
fn placed<'a>(
    input: &'a str,
    kind: impl Parser<&'a str, Output = FactorKind<'a>, Error = Fault<'a>>,
) -> Parsed<'a, Factor<'a>> {
    let (rest, (remarks, (text, kind))) = (trivia, consumed(kind)).parse(input)?;
    let allows =
        |remark: &&str| remark.trim_start_matches(['/', '*', ' ']).starts_with("allow(conflict)");
    let conflicts =
        if remarks.iter().any(allows) { Conflicts::Allowed } else { Conflicts::Reported };
    Ok((rest, Factor { text, conflicts, kind }))
}

fn factor(input: &str, depth: Depth) -> Parsed<'_, FactorKind<'_>> {
    let bracketed = |input| bracketed(input, depth, expression);
    alt((
        (symbol, opt(attributes)).map(|(symbol, actuals)| FactorKind::Symbol(symbol, actuals)),
        action.map(FactorKind::Action),
        bracketed.map(|(bracket, inner)| FactorKind::Bracketed(bracket, inner)),
        preceded(keyword("WEAK"), expect("a token", symbol)).map(FactorKind::Weak),
        keyword("ANY").map(|_| FactorKind::Any),
        keyword("SYNC").map(|_| FactorKind::Sync),
    ))
    .parse(input)
}
