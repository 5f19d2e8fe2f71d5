//! pest, and the walk that turns its pairs into values.

use std::borrow::Cow;

use json_example::{Value, unescape};
use pest::Parser;
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
document = _{ SOI ~ value ~ EOI }
value    = _{ string | number | object | array | yes | no | null }
object   =  { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
member   =  { string ~ ":" ~ value }
array    =  { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
string   = @{ "\"" ~ (!("\"" | "\\" | '\x00'..'\x1f') ~ ANY | "\\" ~ ANY)* ~ "\"" }
number   = @{ "-"? ~ ("0" | '1'..'9' ~ ASCII_DIGIT*) ~ ("." ~ ASCII_DIGIT+)? ~ (^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+)? }
yes      =  { "true" }
no       =  { "false" }
null     =  { "null" }
WHITESPACE = _{ " " | "\t" | "\r" | "\n" }
"#]
struct Json;

pub fn parse(text: &str) -> Option<Value<'_>> {
    value(Json::parse(Rule::document, text).ok()?.next()?)
}

fn value(pair: Pair<'_, Rule>) -> Option<Value<'_>> {
    Some(match pair.as_rule() {
        Rule::string => Value::String(string(&pair)?),
        Rule::number => Value::Number(pair.as_str().parse().ok()?),
        Rule::array => Value::Array(pair.into_inner().map(value).collect::<Option<_>>()?),
        Rule::object => {
            let members = pair.into_inner().map(Pair::into_inner);
            Value::Object(
                members
                    .map(|mut parts| Some((string(&parts.next()?)?, value(parts.next()?)?)))
                    .collect::<Option<_>>()?,
            )
        }
        Rule::yes => Value::Bool(true),
        Rule::no => Value::Bool(false),
        _ => Value::Null,
    })
}

fn string<'a>(pair: &Pair<'a, Rule>) -> Option<Cow<'a, str>> {
    let text = pair.as_str();
    unescape(&text[1..text.len() - 1]).ok()
}
