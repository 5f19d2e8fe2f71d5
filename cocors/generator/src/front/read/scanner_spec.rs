//! The declarations of character sets, tokens, pragmas and comments.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while1;
use nom::character::complete::u32 as decimal;
use nom::combinator::{consumed, not, opt, peek, value};
use nom::multi::{many0, many1, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::fault::{Parsed, invalid};
use super::host_text::action;
use super::lexical::{
    BEFORE_A_NAME, Depth, advised, alias, any_at_word, argument, at_word, bracketed, equals,
    expect, full_stop, is_word_char, keyword, literal, name, sign, symbol, trivia,
};
use crate::front::syntax::{
    BasicSet, CommentDecl, Delimiter, Ending, EndingKind, LayoutToken, Literal, Nesting,
    Reservation, Role, Sense, Set, SetDecl, SetOp, Suffix, Switch, Symbol, TokenDecl, TokenExpr,
    TokenFactor, TokenTerm,
};

/// `name = Set .`
pub fn set_decl(input: &str) -> Parsed<'_, SetDecl<'_>> {
    (name, delimited(equals, set, full_stop)).map(|(name, set)| SetDecl { name, set }).parse(input)
}

/// `BasicSet { ("+" | "-") BasicSet }`
fn set(input: &str) -> Parsed<'_, Set<'_>> {
    let op = alt((value(SetOp::Add, sign("+")), value(SetOp::Remove, sign("-"))));
    let (rest, (first, mut steps)) = (basic_set, many0((op, basic_set))).parse(input)?;
    steps.insert(0, (SetOp::Add, first));
    Ok((rest, steps))
}

/// `"IGNORE" Set [ "." ]`
pub fn ignore_decl(input: &str) -> Parsed<'_, Set<'_>> {
    delimited(keyword("IGNORE"), set, opt(sign("."))).parse(input)
}

fn basic_set(input: &str) -> Parsed<'_, BasicSet<'_>> {
    let property = argument(expect("a property such as `Letter`", property));
    let basic = alt((
        preceded(at_word("@unicode"), property).map(BasicSet::Unicode),
        range.map(|(low, high)| BasicSet::Range(low, high)),
        characters.map(BasicSet::Symbol),
        value(BasicSet::Any, keyword("ANY")),
    ));
    expect("a string, a character, a set's name or `ANY`", basic)(input)
}

/// What `@unicode` names, such as `Script=Greek`.
pub fn property(input: &str) -> Parsed<'_, &str> {
    let text = take_while1(|c| is_word_char(c) || " -=".contains(c));
    preceded(trivia, text).map(str::trim_end).parse(input)
}

fn range(input: &str) -> Parsed<'_, (Literal<'_>, Literal<'_>)> {
    let end = || alt((literal, numbered_character));
    (end(), preceded(sign(".."), expect("a character in quotes", end()))).parse(input)
}

/// A set's name, a string or a character.
fn characters(input: &str) -> Parsed<'_, Symbol<'_>> {
    alt((numbered_character.map(Symbol::Literal), symbol)).parse(input)
}

/// `CHR(10)`, from the older dialect. `CHR` is no keyword, as a set may have that name.
pub fn numbered_character(input: &str) -> Parsed<'_, Literal<'_>> {
    let number = delimited((keyword("CHR"), sign("("), trivia), decimal, expect("`)`", sign(")")));
    let (rest, (text, code)) = preceded(trivia, consumed(number)).parse(input)?;
    if code > char::MAX.into() {
        return invalid(text, "there is no such character", "the last is `CHR(1114111)`");
    }
    Ok((rest, Literal { text, code_points: vec![code] }))
}

/// `"@mode" name`
pub fn mode(input: &str) -> Parsed<'_, &str> {
    // In `@mode text = ...` the name is that of the first token.
    preceded(at_word("@mode"), expect("the mode's name", terminated(name, not(sign("=")))))
        .parse(input)
}

/// A token, a fragment, or `"@soft" string { string } "."`
pub fn token_decls(input: &str) -> Parsed<'_, Vec<TokenDecl<'_>>> {
    let keyword = literal.map(|literal| TokenDecl {
        reservation: Reservation::Soft { class: None },
        ..TokenDecl::new(Symbol::Literal(literal))
    });
    let soft =
        delimited(at_word("@soft"), expect("a keyword in quotes", many1(keyword)), full_stop);
    alt((soft, pragma_decls)).parse(input)
}

/// A token or a fragment.
pub fn pragma_decls(input: &str) -> Parsed<'_, Vec<TokenDecl<'_>>> {
    alt((fragment, token_decl)).map(|decl| vec![decl]).parse(input)
}

/// `"@fragment" name "=" TokenExpr "."`
fn fragment(input: &str) -> Parsed<'_, TokenDecl<'_>> {
    let name = preceded(at_word("@fragment"), expect("the fragment's name", name));
    let (rest, (name, expr)) = (name, delimited(equals, definition, full_stop)).parse(input)?;
    let decl = TokenDecl::new(Symbol::Name(name));
    Ok((rest, TokenDecl { role: Role::Fragment, definition: Some(expr), ..decl }))
}

/// `[ Alias ] Symbol [ "=" ( TokenExpr | Layout ) { Suffix } "." ] [ Action ]`
fn token_decl(input: &str) -> Parsed<'_, TokenDecl<'_>> {
    let aliased = (alias.map(Some), advised(BEFORE_A_NAME, expect("a token", symbol)));
    let head = alt((aliased, symbol.map(|symbol| (None, symbol))));
    let meaning = alt((layout.map(|it| (None, Some(it))), definition.map(|it| (Some(it), None))));
    let body = delimited(sign("="), (meaning, many0((peek(any_at_word), suffix))), full_stop);
    let (rest, ((alias, symbol), body, action)) = (head, opt(body), opt(action)).parse(input)?;
    let ((definition, layout), suffixes) = body.unwrap_or_default();
    Ok((rest, TokenDecl { alias, definition, layout, suffixes, action, ..TokenDecl::new(symbol) }))
}

/// `"@line_end" | "@indent" | "@dedent"`
fn layout(input: &str) -> Parsed<'_, (LayoutToken, &str)> {
    let all = [LayoutToken::LineEnd, LayoutToken::Indent, LayoutToken::Dedent];
    alt(all.map(|layout| at_word(layout.word()).map(move |word| (layout, word)))).parse(input)
}

/// `"@push" "(" name ")" | "@pop" | ("@after" | "@not_after") "(" Symbol { "|" Symbol } ")"
/// | "@outside" "(" Symbol Symbol { "|" Symbol Symbol } ")"`
fn suffix(input: &str) -> Parsed<'_, Suffix<'_>> {
    let push = preceded(at_word("@push"), argument(expect("a mode's name", name)));
    let switch = alt((push.map(Switch::Push), value(Switch::Pop, at_word("@pop"))));
    let sense = alt((
        value(Sense::After, at_word("@after")),
        value(Sense::NotAfter, at_word("@not_after")),
    ));
    let tokens = argument(separated_list1(sign("|"), expect("a token", symbol)));
    let tokens = advised(r#"list tokens with `|` between them: `@after(name | ")")`"#, tokens);
    let pair = (expect("an opening bracket", symbol), expect("its closing bracket", symbol));
    let pairs = argument(separated_list1(sign("|"), pair.map(<[_; 2]>::from)));
    let pairs =
        advised(r#"list pairs with `|` between them: `@outside("(" ")" | "[" "]")`"#, pairs);
    alt((
        switch.map(Suffix::Switch),
        (sense, tokens).map(|(sense, tokens)| Suffix::Condition(sense, tokens)),
        preceded(at_word("@outside"), pairs).map(Suffix::Outside),
    ))
    .parse(input)
}

fn definition(input: &str) -> Parsed<'_, TokenExpr<'_>> {
    token_expr(input, Depth::default())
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
        let tag = at_word("@tag").map(TokenFactor::Tag);
        if let Ok((_, (text, _))) = preceded(trivia, consumed(range)).parse(input) {
            let help =
                "declare a set under CHARACTERS, like `digit = '0'..'9'.`, and use its name here";
            return invalid(text, "a range cannot stand in a token", help);
        }
        alt((characters.map(TokenFactor::Symbol), bracketed, tag)).parse(input)
    };
    let ending_word = alt((
        keyword("CONTEXT").map(|word| (EndingKind::Context, word)),
        at_word("@until").map(|word| (EndingKind::Until, word)),
    ));
    let ending = (ending_word, expect("`(`", preceded(peek(sign("(")), group)))
        .map(|((kind, keyword), (_, expr))| Ending { kind, keyword, expr });
    let first = expect("a string, a character or a set's name", factor);
    let (rest, (first, mut factors, ending)) = (first, many0(factor), opt(ending)).parse(input)?;
    factors.insert(0, first);
    Ok((rest, TokenTerm { factors, ending }))
}

/// `"COMMENTS" "FROM" TokenExpr "TO" TokenExpr [ "NESTED" ] [ "." ]`
pub fn comment_decl(input: &str) -> Parsed<'_, CommentDecl<'_>> {
    let from = (keyword("COMMENTS"), expect("`FROM`", keyword("FROM")));
    let open = terminated(preceded(from, delimiter), expect("`TO`", keyword("TO")));
    let nesting =
        opt(keyword("NESTED")).map(|word| word.map_or(Nesting::Flat, |_| Nesting::Nested));
    terminated((open, delimiter, nesting), opt(sign(".")))
        .map(|(open, close, nesting)| CommentDecl { open, close, nesting })
        .parse(input)
}

fn delimiter(input: &str) -> Parsed<'_, Delimiter<'_>> {
    preceded(trivia, consumed(definition)).map(|(text, expr)| Delimiter { text, expr }).parse(input)
}
