//! Finds where a stretch of host code ends, be it Rust, Java, C#, C++ or Python.
//! That takes only the host's strings, characters, comments and brackets.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, multispace0, none_of, one_of, space0};
use nom::combinator::{consumed, not, opt, peek, recognize, value, verify};
use nom::multi::{many0_count, many1_count};
use nom::sequence::{delimited, preceded};

use super::fault::{Parsed, invalid};
use super::lexical::{
    at_word, between, comment, expect, is_word_char, keyword, loose_directive, sign,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Blank,
    Comment,
    Quoted,
    Word,
    Sign(char),
}

/// The next lexical item of host code, with its text. `before` is the code that leads up to it.
fn piece<'a>(before: &str, input: &'a str) -> Parsed<'a, (&'a str, Piece)> {
    let quoted = |input: &'a str| match input.as_bytes().first() {
        Some(b'"') => alt((text_block, string)).parse(input),
        Some(b'\'') => alt((text_block, character, |it| single_quoted(before, it))).parse(input),
        Some(b'@') => verbatim_string(input),
        _ => raw_string(input),
    };
    consumed(alt((
        value(Piece::Blank, take_while1(char::is_whitespace)),
        value(Piece::Quoted, quoted),
        value(Piece::Word, alt((binding, take_while1(is_word_char)))),
        value(Piece::Comment, comment),
        anychar.map(Piece::Sign),
    )))
    .parse(input)
}

/// The pieces of code that the reader has already accepted.
pub fn pieces(code: &str) -> impl Iterator<Item = (&str, Piece)> {
    let mut rest = code;
    std::iter::from_fn(move || {
        let (after, piece) = piece(between(code, rest), rest).ok()?;
        rest = after;
        Some(piece)
    })
}

fn unclosed_string<'a, T>(opener: &'a str) -> Parsed<'a, T> {
    invalid(opener, "this string is never closed", "add the closing quote")
}

fn string(input: &str) -> Parsed<'_, &str> {
    let part = alt((recognize((char('\\'), anychar)), recognize(none_of("\"\\"))));
    let (rest, (opener, _)) = (tag("\""), many0_count(part)).parse(input)?;
    let closed: Parsed<&str> = tag("\"")(rest);
    closed.or_else(|_| unclosed_string(opener))
}

/// Rust's `r#"..."#`.
fn raw_string(input: &str) -> Parsed<'_, &str> {
    let prefix = (opt(one_of("bc")), char('r'));
    let (rest, hashes) = delimited(prefix, take_while(|c| c == '#'), char('"')).parse(input)?;
    let closer = format!("\"{hashes}");
    let closed: Parsed<&str> = recognize((take_until(&*closer), tag(&*closer))).parse(rest);
    closed.or_else(|_| unclosed_string(between(input, rest)))
}

/// The `name @` of Rust's pattern `name @"..."`, whose string is not one of C#.
fn binding(input: &str) -> Parsed<'_, &str> {
    const BEFORE_A_VALUE: [&str; 7] = ["and", "case", "in", "is", "not", "or", "return"];
    let name = verify(take_while1(is_word_char), |word: &str| !BEFORE_A_VALUE.contains(&word));
    recognize((name, space0, char('@'), peek(char('"')))).parse(input)
}

/// C#'s `@"..."`, in which a quote is doubled and a backslash escapes nothing.
fn verbatim_string(input: &str) -> Parsed<'_, &str> {
    let part = delimited(char('"'), take_until("\""), char('"'));
    recognize((char('@'), many1_count(part))).parse(input)
}

/// Fails on a lifetime, whose quote then counts as a mere sign.
fn character(input: &str) -> Parsed<'_, &str> {
    let digits = take_while(|c: char| c.is_ascii_hexdigit() || "{_}".contains(c));
    let escaped = recognize((char('\\'), anychar, digits));
    delimited(char('\''), alt((escaped, recognize(none_of("'\n")))), char('\'')).parse(input)
}

/// A quote that may not open a string at all is not taken to open one that reaches over this.
const ACTION_END: &str = " .)";

/// `"""..."""` of Python, Java and C#, and Python's `'''...'''`.
fn text_block(input: &str) -> Parsed<'_, &str> {
    let inside = |quotes| verify(take_until(quotes), |text: &str| !text.contains(ACTION_END));
    let block = |quotes| recognize((tag(quotes), inside(quotes), tag(quotes)));
    // In Pascal, `''''` is a quote.
    alt((block("\"\"\""), preceded(not(tag("''''")), block("'''")))).parse(input)
}

/// `'6" nail'` of Python, JavaScript and Pascal. It must not be taken for what lies between two
/// lifetimes, as in `&'a str, &'b str`, or between two apostrophes in a comment of those languages.
fn single_quoted<'a>(before: &str, input: &'a str) -> Parsed<'a, &'a str> {
    const PREFIXES: [&str; 9] = ["", "b", "br", "f", "fr", "r", "rb", "rf", "u"];
    let part = alt((recognize((char('\\'), anychar)), recognize(none_of("'\\\n"))));
    let inside = recognize(many0_count(preceded(not(tag(ACTION_END)), part)));
    let closer = (char('\''), not(take_while1(is_word_char)));
    let is_string = |inside: &str| {
        let prefix = before.rsplit(|c| !is_word_char(c)).next().unwrap_or_default();
        let after = input[1 + inside.len()..].strip_prefix('\'').unwrap_or_default();
        PREFIXES.contains(&prefix) && !is_lifetime(before, inside) && !cuts_a_string(inside, after)
    };
    delimited(char('\''), verify(inside, is_string), closer).parse(input)
}

/// Whether the `'` between these two texts lies in a string on this line, after what may be a
/// lifetime. The second one of `m!('a "dogs' ")` does, wherever a macro lets the first stand.
fn cuts_a_string(before: &str, after: &str) -> bool {
    const LONGEST_LINE: usize = 400;
    let is_on_line = |&(at, c): &(usize, char)| c != '\n' && !after[at..].starts_with(ACTION_END);
    let line = after.char_indices().take(LONGEST_LINE).take_while(is_on_line);
    // No Rust string starts right after a number, as in `6"`.
    let opens = |(code, _): (&str, _)| !code.ends_with(char::is_numeric);
    starts_with_name(before)
        && before.matches('"').count() % 2 == 1
        && before.split_once('"').is_some_and(opens)
        && line.filter(|&(_, c)| c == '"').count() % 2 == 1
}

fn starts_with_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether a `'` between these two texts stands where Rust has a lifetime or a label.
fn is_lifetime(before: &str, after: &str) -> bool {
    let ends = |endings: &[&str]| endings.iter().any(|end| before.trim_end().ends_with(end));
    let next = after.trim_start_matches(is_word_char).trim_start();
    let is_label = next.strip_prefix(':').is_some_and(|rest| {
        ["loop", "while", "for", "{", "/*", "// "]
            .iter()
            .any(|it| rest.trim_start().starts_with(it))
    });
    let is_listed = ends(&[",", "+", ":", "dyn", "impl", "where"])
        && (next.starts_with(['>', ',', '+', ';', ':', '=', ')', ']', '{', '}', '/'])
            || next.starts_with("where "));
    starts_with_name(after)
        && (ends(&["&", "<", "break", "continue", "*/"]) || is_label || is_listed)
}

fn bracket_step(piece: Piece) -> isize {
    match piece {
        Piece::Sign('(' | '[' | '{') => 1,
        Piece::Sign(')' | ']' | '}') => -1,
        _ => 0,
    }
}

/// `(. ... .)`; returns the code between them.
pub fn action(input: &str) -> Parsed<'_, &str> {
    let (start, opener) = sign("(.")(input)?;
    let (mut rest, mut open_parentheses) = (start, 0_usize);
    loop {
        let code = between(start, rest);
        // Inside parentheses, only `..)` and `1.)` can be Rust.
        let is_code = open_parentheses > 0 && code.ends_with(|c: char| c == '.' || c.is_numeric());
        if let (Some(after), false) = (rest.strip_prefix(".)"), is_code) {
            return Ok((after, code));
        }
        let next_action =
            rest.strip_prefix("(.").is_some_and(|s| s.starts_with(char::is_whitespace));
        if rest.is_empty() || next_action {
            let help = "end it with `.)`, which does not count inside a string or a comment";
            return invalid(opener, "this action is never closed", help);
        }
        let (after, (_, piece)) = piece(code, rest)?;
        match piece {
            Piece::Sign('(') => open_parentheses += 1,
            Piece::Sign(')') => open_parentheses = open_parentheses.saturating_sub(1),
            _ => {}
        }
        rest = after;
    }
}

/// `IF ( ... )`; returns the condition.
pub fn resolver(input: &str) -> Parsed<'_, &str> {
    preceded(keyword("IF"), expect("`(`", parenthesised)).parse(input)
}

/// `@when ( ... )`; returns the condition.
pub fn when(input: &str) -> Parsed<'_, &str> {
    preceded(at_word("@when"), expect("`(`", parenthesised)).parse(input)
}

/// `<'a>(name: Type)` after the grammar's name; returns the code inside each pair of brackets.
pub fn parameters(input: &str) -> Parsed<'_, (Option<&str>, Option<&str>)> {
    // Only blanks are skipped, since a comment here may document the first field.
    let opens = |sign| peek((multispace0, char(sign), not(one_of("*."))));
    (opt(preceded(opens('<'), attributes)), opt(preceded(opens('('), parenthesised))).parse(input)
}

pub fn parenthesised(input: &str) -> Parsed<'_, &str> {
    let (start, opener) = sign("(")(input)?;
    let (mut rest, mut depth) = (start, 0_usize);
    while !rest.is_empty() {
        let (after, (_, piece)) = piece(between(start, rest), rest)?;
        match piece {
            Piece::Sign(')') if depth == 0 => return Ok((after, between(start, rest))),
            Piece::Sign(')') => depth -= 1,
            Piece::Sign('(') => depth += 1,
            _ => {}
        }
        rest = after;
    }
    invalid(opener, "this `(` is never closed", "end the Rust in it with `)`")
}

/// `< ... >` or `<. ... .>`; returns the code between them.
pub fn attributes(input: &str) -> Parsed<'_, &str> {
    let (start, opener) = alt((sign("<."), sign("<"))).parse(input)?;
    let (mut rest, mut brackets, mut angles) = (start, 0, 0_usize);
    while !rest.is_empty() && brackets >= 0 {
        let code = between(start, rest);
        let (after, (_, piece)) = piece(code, rest)?;
        brackets += bracket_step(piece);
        match (opener, piece) {
            ("<.", Piece::Sign('.')) if brackets == 0 && after.starts_with('>') => {
                return Ok((&after[1..], code));
            }
            ("<", Piece::Sign('<')) if brackets == 0 && opens_generics(code, after) => angles += 1,
            ("<", Piece::Sign('>')) if brackets == 0 && !code.ends_with(['-', '=']) => {
                match angles.checked_sub(1) {
                    Some(fewer) => angles = fewer,
                    None => return Ok((after, code)),
                }
            }
            _ => {}
        }
        rest = after;
    }
    let help = "attributes that compare with `<` or `>` are written `<. ... .>`";
    invalid(opener, "these attributes are never closed", help)
}

/// Tells the `<` of `Vec<T>` and `Vec<<T as Add>::Output>` from those of `a < b`, `a <= b` and `a<<b`.
pub fn opens_generics(before: &str, after: &str) -> bool {
    match (before.ends_with('<'), after.strip_prefix('<')) {
        (_, Some(inner)) => starts_qualified_path(inner),
        (true, None) => starts_qualified_path(after),
        _ => !(before.ends_with(' ') && after.starts_with(' ') || after.starts_with('=')),
    }
}

/// Whether `::` follows the `>` that matches a `<` just before `code`.
fn starts_qualified_path(code: &str) -> bool {
    const LONGEST_TYPE: usize = 400;
    let mut open = 1;
    let closer = code.bytes().take(LONGEST_TYPE).position(|byte| {
        open += i32::from(byte == b'<') - i32::from(byte == b'>');
        open == 0
    });
    closer.is_some_and(|at| code[at + 1..].starts_with("::"))
}

/// The host code before or after `COMPILER Name`.
#[derive(Default)]
pub struct Declarations<'a> {
    pub code: Vec<&'a str>,
    pub directives: Vec<&'a str>,
}

/// Reads up to one of the `ends`. Comments after the last code belong to the grammar.
pub fn declarations<'a>(input: &'a str, ends: &[&str]) -> Parsed<'a, Declarations<'a>> {
    // An end inside brackets may be a Rust name. It counts only if no better one follows.
    let mut first_nested_end = None;
    let mut found = Declarations::default();
    let (mut start, mut code_end, mut rest, mut depth) = (input, input, input, 0);
    loop {
        if let (Ok((after, text)), 0) = (loose_directive(rest), depth) {
            found.code.push(between(start, code_end));
            found.directives.push(text);
            (start, code_end, rest) = (after, after, after);
            continue;
        }
        let (after, (text, piece)) = match (piece(between(input, rest), rest), first_nested_end) {
            (Ok(next), _) => next,
            (Err(_), Some(end)) => return declarations_before(input, end),
            (Err(_), None) if rest.is_empty() => break,
            (Err(fault), None) => return Err(fault),
        };
        if piece == Piece::Word && ends.contains(&text) && !is_name(between(input, rest)) {
            if depth == 0 {
                break;
            }
            first_nested_end.get_or_insert(rest);
        }
        depth += bracket_step(piece);
        if !matches!(piece, Piece::Blank | Piece::Comment) {
            code_end = after;
        }
        rest = after;
    }
    found.code.push(between(start, code_end));
    found.code.retain(|code| !code.is_empty());
    Ok((rest, found))
}

/// Whether the word after this code is a Rust name, as in `const TOKENS` or `Self::TOKENS`.
fn is_name(before: &str) -> bool {
    const BEFORE_A_NAME: [&str; 9] =
        ["as", "const", "enum", "fn", "mod", "static", "struct", "type", "use"];
    let before = before.trim_end_matches([' ', '\t']);
    let last_word = before.rsplit(|c| !is_word_char(c)).next().unwrap_or_default();
    BEFORE_A_NAME.contains(&last_word) || before.ends_with("::") || before.ends_with(['=', '&'])
}

fn declarations_before<'a>(input: &'a str, end: &'a str) -> Parsed<'a, Declarations<'a>> {
    declarations(between(input, end), &[]).map(|(_, found)| (end, found))
}
