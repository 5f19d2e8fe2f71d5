//! nom, choosing by the first byte rather than by trying each alternative.

use std::borrow::Cow;

use json_example::{Value, unescape};
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_while1};
use nom::character::complete::{char, digit0, digit1, multispace0, one_of};
use nom::combinator::{all_consuming, opt, recognize};
use nom::multi::{many0_count, separated_list0};
use nom::sequence::{delimited, preceded, separated_pair, terminated};
use nom::{IResult, Parser};

type Parsed<'a, T> = IResult<&'a str, T, ()>;

pub fn parse(text: &str) -> Option<Value<'_>> {
    all_consuming(terminated(value, multispace0)).parse(text).ok().map(|(_, value)| value)
}

fn sign<'a>(sign: char) -> impl Parser<&'a str, Output = char, Error = ()> {
    preceded(multispace0, char(sign))
}

fn value(input: &str) -> Parsed<'_, Value<'_>> {
    let (input, _) = multispace0(input)?;
    match input.as_bytes().first() {
        Some(b'"') => string.map(Value::String).parse(input),
        Some(b'[') => delimited(char('['), separated_list0(sign(','), value), sign(']'))
            .map(Value::Array)
            .parse(input),
        Some(b'{') => {
            let member = separated_pair(preceded(multispace0, string), sign(':'), value);
            delimited(char('{'), separated_list0(sign(','), member), sign('}'))
                .map(Value::Object)
                .parse(input)
        }
        Some(b't') => tag("true").map(|_| Value::Bool(true)).parse(input),
        Some(b'f') => tag("false").map(|_| Value::Bool(false)).parse(input),
        Some(b'n') => tag("null").map(|_| Value::Null).parse(input),
        _ => {
            let whole = alt((tag("0"), recognize((one_of("123456789"), digit0))));
            let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
            let number =
                recognize((opt(char('-')), whole, opt((char('.'), digit1)), opt(exponent)));
            number.map_res(str::parse).map(Value::Number).parse(input)
        }
    }
}

fn string(input: &str) -> Parsed<'_, Cow<'_, str>> {
    let part = alt((
        take_while1(|c| c != '"' && c != '\\' && c >= ' '),
        preceded(char('\\'), take(1_usize)),
    ));
    delimited(char('"'), recognize(many0_count(part)), char('"')).map_res(unescape).parse(input)
}
