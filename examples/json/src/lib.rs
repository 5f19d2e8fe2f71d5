//! A JSON parser (RFC 8259), generated from `Json.atg`.
//!
//! ```
//! use json_example::{Value, parse};
//!
//! let value = parse(r#"[1.5, "caf\u00e9"]"#).unwrap();
//! assert_eq!(value, Value::Array(vec![Value::Number(1.5), Value::String("café".into())]));
//! assert_eq!(value.to_string(), r#"[1.5,"café"]"#);
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod escapes;
mod number;
mod value;
mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}
mod scanner {
    include!(concat!(env!("OUT_DIR"), "/scanner.rs"));
}

pub use crate::escapes::{BadEscape, unescape};
pub use crate::parser::{Error, Errors};
pub use crate::scanner::decode;
pub use crate::value::Value;

/// Reads one JSON value. Strings without escapes are borrowed from `text`.
///
/// # Errors
///
/// Faults of syntax, half a surrogate pair, a number beyond `f64`, and nesting past 2,000 levels.
pub fn parse(text: &str) -> Result<Value<'_>, Errors> {
    parser::Parser::new(text).parse()
}
