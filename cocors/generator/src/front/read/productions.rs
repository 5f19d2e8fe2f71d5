//! Productions.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{consumed, map_opt, not, opt, value};
use nom::multi::{many0, many1, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::fault::{Fault, Parsed, invalid};
use super::host_text::{action, attributes, resolver, when};
use super::lexical::{
    Depth, advised, alias, any_at_word, argument, at_word, between, bracketed, equals, expect,
    full_stop, keyword, name, sign, skip_trivia, symbol, trivia,
};
use crate::front::syntax::{
    Conflicts, Expression, Factor, FactorKind, Fixity, Gap, Look, Mark, OperatorLevel, Production,
    Term,
};

const AFTER_A_LABEL: &str = "a symbol or a bracket after the label";

/// `{ Mark } name [ Attributes ] [ Action ] "=" Expression { Level } "."`
pub fn production(input: &str) -> Parsed<'_, Production<'_>> {
    let (input, marks) = many0(mark).parse(input)?;
    let (input, name) =
        if marks.is_empty() { name(input) } else { expect("a production", name)(input) }?;
    let body = delimited(equals, (alternatives, many0(level)), full_stop);
    let (rest, (formals, locals, (body, levels))) =
        (opt(attributes), opt(action), body).parse(input)?;
    Ok((rest, Production { marks, name, formals, locals, body, levels }))
}

pub fn mark(input: &str) -> Parsed<'_, Mark<'_>> {
    alt((
        alias.map(Mark::As),
        value(Mark::Entry, at_word("@entry")),
        at_word("@inline").map(Mark::Inline),
    ))
    .parse(input)
}

fn level(input: &str) -> Parsed<'_, OperatorLevel<'_>> {
    let fixity =
        map_opt(any_at_word, |word| Fixity::ALL.into_iter().find(|fixity| fixity.word() == word));
    (fixity, alternatives)
        .map(|(fixity, operators)| OperatorLevel { fixity, operators })
        .parse(input)
}

fn alternatives(input: &str) -> Parsed<'_, Expression<'_>> {
    expression(input, Depth::default())
}

/// `"@ahead" "(" Look { [ "@joined" ] Look } ")" | "@new_line" | "@same_line"`
fn ahead(input: &str) -> Parsed<'_, Vec<Look<'_>>> {
    const LOOK: &str = "a token, a production or a choice of them in parentheses";
    const FORM: &str = r#"list the next tokens with blanks between them, and put a choice in parentheses: `@ahead(name ("=" | "+"))`; there are no other signs, and no ANY"#;
    let symbols = |input| {
        let choice = separated_list1(sign("|"), expect("a token or a production", symbol));
        let choice = delimited(sign("("), choice, expect("`|` or `)`", sign(")")));
        alt((symbol.map(|symbol| vec![symbol]), choice)).parse(input)
    };
    let free = |input| symbols.map(|symbols| Look { gap: Gap::Allowed, symbols }).parse(input);
    let joined = preceded(at_word("@joined"), expect(LOOK, symbols))
        .map(|symbols| Look { gap: Gap::Forbidden, symbols });
    let looks = preceded(nom::combinator::peek(expect(LOOK, free)), many1(alt((joined, free))));
    let line = |gap: Gap| at_word(gap.word()).map(move |_| vec![Look { gap, symbols: Vec::new() }]);
    let listed = preceded(at_word("@ahead"), advised(FORM, argument(looks)));
    alt((listed, line(Gap::NewLine), line(Gap::SameLine))).parse(input)
}

fn expression(input: &str, depth: Depth) -> Parsed<'_, Expression<'_>> {
    separated_list1(sign("|"), |input| term(input, depth)).parse(input)
}

fn term(input: &str, depth: Depth) -> Parsed<'_, Term<'_>> {
    let resolver = |input| {
        let (ahead, when) = (ahead.map(FactorKind::Ahead), when.map(FactorKind::When));
        placed(input, alt((resolver.map(FactorKind::Resolver), when, ahead)))
    };
    let node = |input| {
        let name = preceded(at_word("@node"), argument(expect("a name for the node", name)));
        placed(input, name.map(FactorKind::Node))
    };
    let plain = |input| placed(input, |input| factor(input, depth));
    let labelled = |input| {
        let label = (trivia, terminated(name, (sign(":"), not(one_of(":=")))));
        let (rest, ((remarks, label), factor)) =
            (label, expect(AFTER_A_LABEL, plain)).parse(input)?;
        let conflicts = factor.conflicts.max(conflicts(&remarks));
        Ok((rest, Factor { label: Some(label), conflicts, ..factor }))
    };
    let (rest, (marks, mut factors)) =
        (many0(alt((resolver, node))), many0(alt((labelled, plain)))).parse(input)?;
    let (nodes, resolvers): (Vec<_>, Vec<_>) =
        marks.iter().partition(|mark| matches!(mark.kind, FactorKind::Node(_)));
    if let Some(second) = nodes.get(1) {
        return invalid(
            second.text,
            "an alternative makes only one node",
            "keep one `@node`, or put the inner one in parentheses",
        );
    }
    if let Some(second) = resolvers.get(1) {
        let help = "keep one; a condition in Rust can test the tokens too, with `self.peek(1)`";
        return invalid(
            second.text,
            "`IF`, `@when`, `@ahead`, `@new_line` and `@same_line` do not combine",
            help,
        );
    }
    factors.splice(..0, marks);
    let start = if factors.is_empty() { input } else { skip_trivia(input) };
    Ok((rest, Term { text: between(start, rest), factors }))
}

/// Adds to a factor its text, and what the comments before it say.
fn placed<'a>(
    input: &'a str,
    kind: impl Parser<&'a str, Output = FactorKind<'a>, Error = Fault<'a>>,
) -> Parsed<'a, Factor<'a>> {
    let (rest, (remarks, (text, kind))) = (trivia, consumed(kind)).parse(input)?;
    Ok((rest, Factor { text, conflicts: conflicts(&remarks), label: None, kind }))
}

fn conflicts(remarks: &[&str]) -> Conflicts {
    let allows =
        |remark: &&str| remark.trim_start_matches(['/', '*', ' ']).starts_with("allow(conflict)");
    if remarks.iter().any(allows) { Conflicts::Allowed } else { Conflicts::Reported }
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
