//! `cocors lsp`, as an editor sees it.

#[path = "../common/mod.rs"]
mod common;
mod editor;
mod grammar;
mod language;
