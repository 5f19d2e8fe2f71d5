//! The fixed parts of generated code, which Coco/R calls frames.
//!
//! `decode.rs` and `wording.rs` are also compiled into cocors, so that it reads files and words
//! its messages just as generated code does. In the `.frame` files, `$name` stands for a name
//! that is changed if the grammar uses it too.

#[cfg(feature = "frames")]
pub mod scanner;

pub const DECODE: &str = cocors_kit::DECODE_SOURCE;
pub const WORDING: &str = include_str!("../../wording.rs");
pub const TOKEN: &str =
    concat!(include_str!("scanner/token.rs"), "\n", include_str!("token.frame"));
pub const WORDS: &str = include_str!("words.frame");
pub const COMMENTS: &str = include_str!("comments.frame");
pub const RESCAN: &str = include_str!("rescan.frame");
pub const CONTEXT: &str = include_str!("context.frame");
pub const ERRORS: &str = include_str!("errors.frame");
pub const PARSER: &str = include_str!("parser.frame");
