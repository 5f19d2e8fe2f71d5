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
    "char_table" "words"
};

pub const PARSER: &[Module] = modules! {
    "parser": "ops" "tables" "wording" "errors" "lines" "depth" "queue" "state" "reading" "calls"
    "machine" "expected" "reporting" "lookahead" "marks" "search" "way_out" "advice" "repair"
    "checks"
};
