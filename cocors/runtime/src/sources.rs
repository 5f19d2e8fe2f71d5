//! The text of the runtime, for the generator to copy from.

/// A file that becomes a module of generated code.
#[derive(Debug, Clone, Copy)]
pub struct Module {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! modules {
    ($folder:literal: $($name:literal)*) => {
        &[$(Module { name: $name, text: include_str!(concat!($folder, "/", $name, ".rs")) }),*]
    };
}

pub const SCANNER: &[Module] = modules! {
    "scanner": "token" "input" "broken" "comments" "keywords" "modes" "until" "split" "rescan"
    "char_table" "words" "layout" "gaps"
};

/// What every parser has.
pub const PARSER: &[Module] = modules! {
    "parser": "ops" "tables" "wording" "errors" "lines" "depth" "queue" "state" "reading" "calls"
    "stacks" "machine" "expected" "reporting"
};

pub const LOOKAHEAD: &[Module] = modules! { "parser": "lookahead" };

/// `$lookahead=auto`
pub const PREDICTION: &[Module] = modules! { "parser": "race" "predict" };

/// `$tree`
pub const TREE: &[Module] = modules! { "parser": "builder" "tree" "leaves" };

/// Coco/R's recovery.
pub const MARKS: &[Module] = modules! { "parser": "marks" };

/// `$recovery=auto`
pub const REPAIR: &[Module] = modules! {
    "parser": "trail" "stretch" "spelling" "prices" "fingerprints" "search" "proposals" "growing"
    "way_out" "advice" "editing" "remedy" "repair" "checks"
};

/// `$recovery=auto` with a `@line_end`
pub const LAYOUT: &[Module] = modules! { "parser": "lining" "anchor" "shifting" "indenting" };

/// All that a parser can have.
pub fn of_parsers() -> impl Iterator<Item = Module> {
    [PARSER, LOOKAHEAD, PREDICTION, TREE, MARKS, REPAIR, LAYOUT].into_iter().flatten().copied()
}
