//! Each contestant's usual way from a text to a tree.

use std::cell::RefCell;

use grammars_example::{javascript, python};
use oxc_allocator::Allocator;
use oxc_span::SourceType;

/// A tree of any type, which is only kept and dropped.
pub trait Kept {}
impl<T> Kept for T {}

/// `None` stands for a syntax error.
type Tree<'text> = Option<Box<dyn Kept + 'text>>;

pub struct Builder {
    pub name: &'static str,
    pub build: fn(&str) -> Tree<'_>,
}

pub const PYTHON: [Builder; 3] = [
    Builder { name: "cocors", build: cocors_python },
    Builder { name: "ruff", build: |text| keep(ruff_python_parser::parse_module(text).ok()?) },
    Builder { name: "tree-sitter", build: |text| sit(tree_sitter_python::LANGUAGE.into(), text) },
];

pub const JAVASCRIPT: [Builder; 3] = [
    Builder { name: "cocors", build: cocors_javascript },
    Builder { name: "oxc", build: oxc },
    Builder {
        name: "tree-sitter",
        build: |text| sit(tree_sitter_javascript::LANGUAGE.into(), text),
    },
];

fn keep<'text>(tree: impl Kept + 'text) -> Tree<'text> {
    Some(Box::new(tree))
}

fn cocors_python(text: &str) -> Tree<'_> {
    let (tree, errors) = python::parser::Parser::new(text).syntax_tree();
    keep(errors.is_empty().then_some(tree)?)
}

fn cocors_javascript(text: &str) -> Tree<'_> {
    let (tree, errors) = javascript::parser::Parser::new(text).syntax_tree();
    keep(errors.is_empty().then_some(tree)?)
}

/// The tree lives in the arena.
fn oxc(text: &str) -> Tree<'_> {
    let arena = Allocator::default();
    let parser = oxc_parser::Parser::new(&arena, text, SourceType::unambiguous());
    let is_valid = parser.parse().diagnostics.is_empty();
    keep(is_valid.then_some(arena)?)
}

fn sit(language: tree_sitter::Language, text: &str) -> Tree<'_> {
    thread_local!(static PARSER: RefCell<tree_sitter::Parser> = RefCell::default());
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.set_language(&language).expect("the versions agree");
        parser.parse(text, None)
    })?;
    let is_valid = !tree.root_node().has_error();
    keep(is_valid.then_some(tree)?)
}
