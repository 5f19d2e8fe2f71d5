//! The words of Cocol/R. The parsers of names, signs and literals skip what lies before them.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while_m_n, take_while1};
use nom::character::complete::{anychar, char, one_of, satisfy, space0, space1};
use nom::combinator::{map_opt, opt, recognize, verify};
use nom::multi::fold_many0;
use nom::sequence::{delimited, preceded};
use nom::{Err, Offset, Parser};

use super::fault::{Fault, Parsed, Problem, invalid};
use crate::front::syntax::{Bracket, Literal, Symbol};
use crate::limits;

pub const KEYWORDS: [&str; 17] = [
    "ANY",
    "CHARACTERS",
    "COMMENTS",
    "COMPILER",
    "CONTEXT",
    "END",
    "FROM",
    "IF",
    "IGNORE",
    "IGNORECASE",
    "NESTED",
    "PRAGMAS",
    "PRODUCTIONS",
    "SYNC",
    "TO",
    "TOKENS",
    "WEAK",
];

/// The text between two points of one input.
pub fn between<'a>(from: &'a str, to: &'a str) -> &'a str {
    &from[..from.offset(to)]
}

pub fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn blanks(input: &str) -> &str {
    input.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c'])
}

pub fn comment(input: &str) -> Parsed<'_, &str> {
    alt((recognize((tag("//"), take_till(|c| c == '\n'))), block_comment)).parse(input)
}

fn block_comment(input: &str) -> Parsed<'_, &str> {
    let (_, opener) = tag("/*")(input)?;
    let (mut at, mut depth) = (opener.len(), 1_usize);
    while depth > 0 {
        match &input.as_bytes()[at..] {
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [_, ..] => at += 1,
            [] => {
                let help = "comments nest, so each `/*` needs its own `*/`";
                return invalid(opener, "this comment is never closed", help);
            }
        }
    }
    Ok((&input[at..], &input[..at]))
}

/// `$ASX` or `$name=value`.
pub fn directive(input: &str) -> Parsed<'_, &str> {
    recognize((char('$'), take_while1(is_word_char), opt((char('='), setting)))).parse(input)
}

/// Also takes `$name = value`, which gets a warning, so that its rest does not count as host code.
pub fn loose_directive(input: &str) -> Parsed<'_, &str> {
    recognize((directive, opt((space1, char('='), space0, setting)))).parse(input)
}

fn setting(input: &str) -> Parsed<'_, &str> {
    take_while(|c| is_word_char(c) || "-.:".contains(c))(input)
}

/// Skips blanks, and returns the comments and directives among them.
pub fn trivia(input: &str) -> Parsed<'_, Vec<&str>> {
    let input = blanks(input);
    if !input.starts_with(['/', '$']) {
        return Ok((input, Vec::new()));
    }
    let remark = |input| alt((comment, directive)).parse(blanks(input));
    let push = |mut remarks: Vec<_>, remark| {
        remarks.push(remark);
        remarks
    };
    let (rest, remarks) = fold_many0(remark, Vec::new, push).parse(input)?;
    Ok((blanks(rest), remarks))
}

pub fn skip_trivia(input: &str) -> &str {
    trivia(input).map_or(input, |(rest, _)| rest)
}

/// Like nom's `cut`, with the words for what is missing.
pub fn expect<'a, T>(
    what: &'static str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(Err::Error(_)) => {
            Err(Err::Failure(Fault { at: skip_trivia(input), problem: Problem::Expected(what) }))
        }
        other => other,
    }
}

/// Gives `help` to whatever `parser` expects in vain.
pub fn advised<'a, T>(
    help: &'static str,
    mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl FnMut(&'a str) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(Err::Failure(Fault { at, problem: Problem::Expected(what) })) => {
            Err(Err::Failure(Fault { at, problem: Problem::Advised { what, help } }))
        }
        other => other,
    }
}

/// A name or a keyword.
pub fn word(input: &str) -> Parsed<'_, &str> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    preceded(trivia, recognize((first, take_while(is_word_char)))).parse(input)
}

pub fn name(input: &str) -> Parsed<'_, &str> {
    verify(word, |word: &str| !KEYWORDS.contains(&word)).parse(input)
}

/// Whether `text` is a name, and nothing else.
pub fn is_name(text: &str) -> bool {
    name(text).is_ok_and(|(_, name)| name == text)
}

pub fn keyword<'a>(keyword: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| verify(word, |word: &str| word == keyword).parse(input)
}

/// A word that starts with `@`, known or not.
pub fn any_at_word(input: &str) -> Parsed<'_, &str> {
    preceded(trivia, recognize((char('@'), take_while1(is_word_char)))).parse(input)
}

pub fn at_word<'a>(wanted: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| verify(any_at_word, |word: &str| word == wanted).parse(input)
}

pub fn equals(input: &str) -> Parsed<'_, &str> {
    expect("`=`", sign("="))(input)
}

pub const FULL_STOP: &str = "`.`";

pub fn full_stop(input: &str) -> Parsed<'_, &str> {
    expect(FULL_STOP, sign("."))(input)
}

/// `( ... )` after an `@word`.
pub fn argument<'a, T>(
    inner: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl Parser<&'a str, Output = T, Error = Fault<'a>> {
    delimited(expect("`(`", sign("(")), inner, expect("`)`", sign(")")))
}

pub const BEFORE_A_NAME: &str =
    r#"`@as` stands once, before the name that is declared: `@as("a name") ident = ... .`"#;

/// `@as("...")`
pub fn alias(input: &str) -> Parsed<'_, Literal<'_>> {
    preceded(at_word("@as"), argument(expect("a name in quotes", literal))).parse(input)
}

pub fn sign<'a>(sign: &'static str) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| preceded(trivia, tag(sign)).parse(input)
}

pub fn symbol(input: &str) -> Parsed<'_, Symbol<'_>> {
    alt((name.map(Symbol::Name), literal.map(Symbol::Literal))).parse(input)
}

pub fn literal(input: &str) -> Parsed<'_, Literal<'_>> {
    let (start, _) = trivia(input)?;
    let (mut rest, quote) = one_of("\"'")(start)?;
    let mut code_points = Vec::new();
    loop {
        let (after, code_point) = match anychar::<_, Fault>(rest) {
            Ok((after, c)) if c == quote => {
                return Ok((after, Literal { text: between(start, after), code_points }));
            }
            Ok((_, '\\')) => escape(rest)?,
            Ok((after, c)) if c != '\n' => (after, c.into()),
            _ => {
                let help = r"close it on the same line; a backslash is written `\\`";
                return invalid(between(start, rest), "this string is never closed", help);
            }
        };
        push_joining_surrogates(&mut code_points, code_point);
        rest = after;
    }
}

/// The text of a literal, even of a faulty one. That ends with its line at the latest.
pub fn any_literal(input: &str) -> Parsed<'_, &str> {
    let (start, _) = trivia(input)?;
    let (inside, quote) = one_of("\"'")(start)?;
    let mut is_escaped = false;
    let rest = inside.trim_start_matches(|c| {
        let goes_on = c != '\n' && (is_escaped || c != quote);
        is_escaped = !is_escaped && c == '\\';
        goes_on
    });
    let rest = rest.strip_prefix(quote).unwrap_or(rest);
    Ok((rest, between(start, rest)))
}

fn push_joining_surrogates(code_points: &mut Vec<u32>, next: u32) {
    match (code_points.last_mut(), next) {
        (Some(high @ 0xD800..0xDC00), 0xDC00..0xE000) => {
            *high = 0x10000 + ((*high - 0xD800) << 10) + (next - 0xDC00);
        }
        _ => code_points.push(next),
    }
}

fn escape(input: &str) -> Parsed<'_, u32> {
    let hex = |least, most| {
        map_opt(take_while_m_n(least, most, |c: char| c.is_ascii_hexdigit()), |digits| {
            u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into())
        })
    };
    let named = map_opt(anychar, |c| match c {
        '\\' | '\'' | '"' => Some(c.into()),
        '0' => Some(0),
        _ => "abtnvfr".find(c).map(|index| 7 + index as u32),
    });
    let braced = delimited(tag("u{"), hex(1, 6), char('}'));
    let numbered = alt((preceded(one_of("ux"), hex(4, 4)), preceded(char('x'), hex(2, 2))));
    let escaped: Parsed<u32> = preceded(char('\\'), alt((braced, numbered, named))).parse(input);
    escaped.or_else(|_| {
        let shown: usize = input.chars().take(2).map(char::len_utf8).sum();
        let help = r#"the escapes are \\ \' \" \0 \a \b \t \n \v \f \r \xe9 \u00e9 and \u{1F600}"#;
        invalid(&input[..shown], "unknown escape sequence", help)
    })
}

/// How many brackets are open.
#[derive(Clone, Copy, Default)]
pub struct Depth(usize);

/// `( )`, `[ ]` or `{ }` around what `inner` reads.
pub fn bracketed<'a, T>(
    input: &'a str,
    depth: Depth,
    inner: fn(&'a str, Depth) -> Parsed<'a, T>,
) -> Parsed<'a, (Bracket, T)> {
    let (rest, opener) = preceded(trivia, recognize(one_of("([{"))).parse(input)?;
    if depth.0 == limits::NESTING {
        return Err(Err::Failure(Fault { at: opener, problem: Problem::TooDeep }));
    }
    let (bracket, closer) = match opener {
        "(" => (Bracket::Group, "`)`"),
        "[" => (Bracket::Option, "`]`"),
        _ => (Bracket::Loop, "`}`"),
    };
    let (rest, content) = inner(rest, Depth(depth.0 + 1))?;
    let (rest, _) = expect(closer, sign(bracket.signs().1))(rest)?;
    Ok((rest, (bracket, content)))
}
