//! A Lua 5.4 parser, generated from `Lua.atg`.
//!
//! ```
//! use lua_example::tree::StatementKind;
//! use lua_example::{Bump, parse, unparse};
//!
//! let (text, arena) = ("return -x^2 + 1", Bump::new());
//! let chunk = parse(text, &arena).unwrap();
//! let StatementKind::Return([sum]) = chunk[0].kind else { panic!() };
//! assert_eq!(sum.span.of(text), "-x^2 + 1");
//! assert_eq!(unparse(chunk, text).trim(), "return ((- (x ^ 2)) + 1);");
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod escapes;
mod fault;
mod file;
mod outline;
mod pending;
mod scopes;
#[allow(missing_docs, reason = "the fields and variants have the names of Lua's manual")]
pub mod tree;
mod unparse;
mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}
mod scanner {
    include!(concat!(env!("OUT_DIR"), "/scanner.rs"));
}

pub use bumpalo::Bump;

pub use crate::file::{Encoding, decode};
pub use crate::outline::outline;
pub use crate::parser::{Error, Errors};
pub use crate::unparse::unparse;

/// Reads a chunk into a tree in `arena`. For a file, [`decode`] gives the text.
///
/// # Errors
///
/// Faults of syntax, and breaches of Lua's other rules, except those for the labels of `goto`.
///
/// # Panics
///
/// If the text has 4 GiB or more, which a [`tree::Span`] cannot address.
pub fn parse<'a>(text: &str, arena: &'a Bump) -> Result<tree::Block<'a>, Errors> {
    assert!(u32::try_from(text.len()).is_ok(), "the text must be shorter than 4 GiB");
    parser::Parser::new(text, arena, scopes::Scopes::new(text)).parse()
}
