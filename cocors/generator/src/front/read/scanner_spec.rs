//! The declarations of character sets, tokens, pragmas and comments.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{consumed, not, opt, value};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded, terminated};

use super::fault::{Parsed, expect};
use super::host_text::action;
use super::lexical::{
    Depth, alias, at_word, bracketed, equals, full_stop, keyword, literal, name, sign, symbol,
    trivia,
};
use crate::front::syntax::{
    BasicSet, CommentDecl, Context, Delimiter, Nesting, Reservation, Set, SetDecl, SetOp, Symbol,
    TokenDecl, TokenExpr, TokenFactor, TokenTerm,
};

/// `name = Set .`
pub fn set_decl(input: &str) -> Parsed<'_, SetDecl<'_>> {
    (name, delimited(equals, set, full_stop)).map(|(name, set)| SetDecl { name, set }).parse(input)
}

/// `BasicSet { ("+" | "-") BasicSet }`
pub fn set(input: &str) -> Parsed<'_, Set<'_>> {
    let op = alt((value(SetOp::Add, sign("+")), value(SetOp::Remove, sign("-"))));
    let (rest, (first, mut steps)) = (basic_set, many0((op, basic_set))).parse(input)?;
    steps.insert(0, (SetOp::Add, first));
    Ok((rest, steps))
}

fn basic_set(input: &str) -> Parsed<'_, BasicSet<'_>> {
    let range = (literal, preceded(sign(".."), expect("a character in quotes", literal)));
    let basic = alt((
        range.map(|(low, high)| BasicSet::Range(low, high)),
        symbol.map(BasicSet::Symbol),
        value(BasicSet::Any, keyword("ANY")),
    ));
    expect("a string, a character, a set's name or `ANY`", basic)(input)
}

/// A token, or `"@soft" string { string } "."`
pub fn token_decls(input: &str) -> Parsed<'_, Vec<TokenDecl<'_>>> {
    let keyword = literal.map(|literal| TokenDecl {
        alias: None,
        reservation: Reservation::Soft { class: None },
        symbol: Symbol::Literal(literal),
        definition: None,
        action: None,
    });
    let soft =
        delimited(at_word("@soft"), expect("a keyword in quotes", many1(keyword)), full_stop);
    alt((soft, token_decl.map(|decl| vec![decl]))).parse(input)
}

/// `[ Alias ] Symbol [ "=" TokenExpr "." ] [ Action ]`
pub fn token_decl(input: &str) -> Parsed<'_, TokenDecl<'_>> {
    let definition = delimited(sign("="), |input| token_expr(input, Depth::default()), full_stop);
    let head =
        alt(((alias.map(Some), expect("a token", symbol)), symbol.map(|symbol| (None, symbol))));
    let reservation = Reservation::Reserved;
    (head, opt(definition), opt(action))
        .map(|((alias, symbol), definition, action)| TokenDecl {
            alias,
            reservation,
            symbol,
            definition,
            action,
        })
        .parse(input)
}

fn token_expr(input: &str, depth: Depth) -> Parsed<'_, TokenExpr<'_>> {
    let term = |input| token_term(input, depth);
    let (rest, (first, mut terms)) = (term, many0(preceded(sign("|"), term))).parse(input)?;
    terms.insert(0, first);
    Ok((rest, terms))
}

fn token_term(input: &str, depth: Depth) -> Parsed<'_, TokenTerm<'_>> {
    let group = |input| preceded(not(sign("(.")), |i| bracketed(i, depth, token_expr)).parse(input);
    let factor = |input| {
        let bracketed = group.map(|(bracket, expr)| TokenFactor::Bracketed(bracket, expr));
        alt((symbol.map(TokenFactor::Symbol), bracketed)).parse(input)
    };
    let context_expr = expect("`(`", preceded(nom::combinator::peek(sign("(")), group));
    let context =
        (keyword("CONTEXT"), context_expr).map(|(keyword, (_, expr))| Context { keyword, expr });
    let first = expect("a string, a character or a set's name", factor);
    let (rest, (first, mut factors, context)) =
        (first, many0(factor), opt(context)).parse(input)?;
    factors.insert(0, first);
    Ok((rest, TokenTerm { factors, context }))
}

/// `"COMMENTS" "FROM" TokenExpr "TO" TokenExpr [ "NESTED" ]`
pub fn comment_decl(input: &str) -> Parsed<'_, CommentDecl<'_>> {
    let from = (keyword("COMMENTS"), expect("`FROM`", keyword("FROM")));
    let open = terminated(preceded(from, delimiter), expect("`TO`", keyword("TO")));
    let nesting =
        opt(keyword("NESTED")).map(|word| word.map_or(Nesting::Flat, |_| Nesting::Nested));
    (open, delimiter, nesting)
        .map(|(open, close, nesting)| CommentDecl { open, close, nesting })
        .parse(input)
}

fn delimiter(input: &str) -> Parsed<'_, Delimiter<'_>> {
    preceded(trivia, consumed(|input| token_expr(input, Depth::default())))
        .map(|(text, expr)| Delimiter { text, expr })
        .parse(input)
}
