//! The fixed parts of generated code, which Coco/R calls frames.
//!
//! `decode.rs` and `wording.rs` are also compiled into cocors, so that it reads files and words
//! its messages just as generated code does. In the `.frame` files, `$name` stands for a name
//! that is changed if the grammar uses it too.

#[cfg(feature = "frames")]
pub mod scanner;

pub const WORDING: &str = include_str!("../../wording.rs");
pub const ERRORS: &str = include_str!("errors.frame");
pub const PARSER: &str = include_str!("parser.frame");
