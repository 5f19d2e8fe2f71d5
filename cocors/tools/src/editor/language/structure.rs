//! What a text's syntax tree tells an editor: what can be folded, and how a selection grows.

use std::collections::BTreeMap;

use cocors_kit::{LineIndex, Span};
use cocors_runtime::parser::{LeafKind, Tree};

/// An editor gets the selections as objects inside one another, and may refuse a greater depth.
const MAX_SELECTIONS: usize = 100;

/// Lines count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fold {
    pub first_line: usize,
    pub last_line: usize,
    pub kind: FoldKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FoldKind {
    Node,
    Comment,
}

pub struct Structure {
    /// The nodes, each before those inside it, and then the leaves but for blanks.
    spans: Vec<Span>,
    folds: Vec<Fold>,
}

impl Structure {
    pub(super) fn of(tree: &Tree, text: &str) -> Self {
        let (lines, mut spans, mut folds) = (LineIndex::new(text), Vec::new(), BTreeMap::new());
        // A line can start only one fold, so the outermost gets it.
        let mut add_fold = |span: Span, kind| {
            let end = span.start + text[span.range()].trim_end().len();
            let (first_line, last_line) = (lines.line(span.start), lines.line(end));
            if first_line < last_line {
                folds.entry(first_line).or_insert(Fold { first_line, last_line, kind });
            }
        };
        for node in tree.root().descendants() {
            spans.push(node.span().into());
            // A mere list, such as a block's statements, would take the line of its first item.
            if node.tokens().any(|token| !token.val.is_empty()) {
                add_fold(node.span().into(), FoldKind::Node);
            }
        }
        for leaf in tree.leaves().filter(|leaf| leaf.kind() != LeafKind::Blanks) {
            spans.push(leaf.span().into());
            if leaf.kind() == LeafKind::Comment {
                add_fold(leaf.span().into(), FoldKind::Comment);
            }
        }
        Self { spans, folds: folds.into_values().collect() }
    }

    /// In the order of their first lines.
    pub fn folds(&self) -> &[Fold] {
        &self.folds
    }

    /// The token at a cursor, or else the one that ends there, and the ever larger nodes around it.
    pub fn selections(&self, offset: usize) -> Vec<Span> {
        let touched = self.spans.iter().filter(|it| (it.start..=it.end).contains(&offset));
        let mut around: Vec<Span> = Vec::new();
        for &span in touched.rev().filter(|it| it.start < it.end) {
            let holds = |inner: &Span| span.start <= inner.start && inner.end <= span.end;
            if around.last().is_none_or(|inner| holds(inner) && span != *inner) {
                around.push(span);
            }
        }
        if around.len() > MAX_SELECTIONS {
            around.drain(MAX_SELECTIONS - 1..around.len() - 1);
        }
        around
    }
}
