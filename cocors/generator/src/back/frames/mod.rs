//! The fixed parts of generated code, which Coco/R calls frames.
//!
//! They are ordinary Rust, and are copied as they stand. They are also compiled here, where rustc
//! and clippy check them and the interpreter runs them; the parser's only with the feature `frames`.

#[cfg(feature = "frames")]
pub mod parser;
pub mod scanner;

/// A module of a generated parser's runtime.
#[derive(Clone, Copy)]
pub struct Frame {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! frames {
    ($($name:literal),*) => {
        &[$(Frame { name: $name, text: include_str!(concat!("parser/", $name, ".rs")) }),*]
    };
}

/// These two are part of the generator too, which so numbers and words things as its parsers do.
pub const SHARED: &[Frame] = &[
    Frame { name: "ops", text: include_str!("../../middle/plan/ops.rs") },
    Frame { name: "wording", text: include_str!("../../wording.rs") },
];
pub const COMMON: &[Frame] =
    frames!("tables", "errors", "lines", "depth", "machine", "expected", "state", "parse");
pub const LOOKAHEAD: &[Frame] = frames!("lookahead");
pub const MARKS: &[Frame] = frames!("marks");
pub const REPAIR: &[Frame] = frames!("search", "way_out", "advice", "repair");

/// The name of each method of the runtime's traits, and a few more.
pub fn method_names() -> impl Iterator<Item = &'static str> {
    let frames = [COMMON, LOOKAHEAD, MARKS, REPAIR].into_iter().flatten();
    let after_fn = frames.flat_map(|frame| frame.text.split("\n    fn ").skip(1));
    after_fn.filter_map(|rest| rest.split(['(', '<']).next())
}
