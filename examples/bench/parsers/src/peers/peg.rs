//! rust-peg.

use std::borrow::Cow;

use json_example::{Value, unescape};

peg::parser! {
    pub grammar json() for str {
        pub rule document() -> Value<'input> = _ value:value() { value }

        rule value() -> Value<'input> = value:(
              text:string() { Value::String(text) }
            / number()
            / "{" _ members:(member() ** ("," _)) "}" { Value::Object(members) }
            / "[" _ elements:(value() ** ("," _)) "]" { Value::Array(elements) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }
        ) _ { value }

        rule member() -> (Cow<'input, str>, Value<'input>) = name:string() _ ":" _ value:value() { (name, value) }

        rule string() -> Cow<'input, str>
            = "\"" text:$(([^ '"' | '\\' | '\0'..='\x1f'] / "\\" [_])*) "\"" {? unescape(text).or(Err("escape")) }

        rule number() -> Value<'input>
            = text:$("-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?)
              {? text.parse().map(Value::Number).or(Err("number")) }

        rule _ = quiet!{[' ' | '\t' | '\r' | '\n']*}
    }
}
