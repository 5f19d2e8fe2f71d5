//! What a generated `parser.rs` has in its module `runtime`. Each file knows only those above it:
//!
//! | Files | Hold |
//! |---|---|
//! | `ops`, `tables` | all that the runtime knows of a grammar |
//! | `wording`, `errors`, `lines` | errors and their places |
//! | `depth`, `queue`, `state` | what a parser keeps |
//! | `reading`, `calls` | how it takes a token, and calls a production |
//! | `stacks`, `machine`, `expected`, `reporting` | what could have come next, and the error that says so |
//! | `lookahead` | `@ahead` and `@soft` |
//! | `race`, `predict` | `$lookahead=auto` |
//! | `builder`, `tree`, `leaves` | `$tree` |
//! | `marks` | Coco/R's recovery |
//! | `trail`, `stretch`, `spelling`, `prices`, `fingerprints` | `$recovery=auto`: what a search needs |
//! | `search`, `proposals`, `growing` | finding an edit |
//! | `way_out`, `advice`, `editing`, `remedy`, `repair`, `checks` | making it, and telling the user |
//! | `lining`, `anchor`, `shifting`, `indenting` | what those of `$recovery=auto` call where there is a `@line_end` |
//!
//! Actions reach `t` and `la` as fields of the generated `Parser`. So the code that changes them is
//! in traits: the parser implements [`Parse`], and gets the others for nothing.
//!
//! What productions call is inlined only in optimised builds. In others each use would get stack
//! slots of its own, and an input could nest far less deeply.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};
use std::ops::Range;
use std::sync::OnceLock as Once;

pub use super::scanner::comments::Comment;
use super::scanner::layout::{Block, BlockTokens, Indentation, Layout, LayoutRules};
pub use super::scanner::{Kind, Scan, Token, TokenFault};

mod advice;
mod anchor;
mod builder;
mod calls;
mod checks;
mod depth;
mod editing;
mod errors;
mod expected;
mod fingerprints;
mod growing;
mod indenting;
mod leaves;
mod lines;
mod lining;
mod lookahead;
mod machine;
mod marks;
pub mod ops;
mod predict;
mod prices;
mod proposals;
mod queue;
mod race;
mod reading;
mod remedy;
mod repair;
mod reporting;
mod search;
mod shifting;
mod spelling;
mod stacks;
mod state;
mod stretch;
mod tables;
mod trail;
mod tree;
mod way_out;
pub mod wording;

use self::wording::*;
pub use self::{advice::*, calls::*, checks::*, depth::*, errors::*, expected::*, lines::*};
pub use self::{anchor::*, indenting::*, lining::*, shifting::*};
pub use self::{
    builder::*, editing::*, fingerprints::*, leaves::*, predict::*, prices::*, race::*, remedy::*,
    reporting::*, search::*, spelling::*, stacks::*, state::*, stretch::*, tables::*, trail::*,
    tree::*, way_out::*,
};
pub use self::{lookahead::*, machine::*, marks::*, ops::*, queue::*, reading::*, repair::*};

/// Stands in for a generated parser's own scanner.
pub type Tokens<'src> = Box<dyn CloneScan<'src> + 'src>;
/// Stands in for an array with one element for each [`Note`].
pub type Notes = Vec<u32>;

/// A scanner whose layout a repair can change, if it has one.
pub trait SetLayout {
    fn set_layout(&mut self, _: Layout) {}
}

/// Any such scanner that can be cloned, as a generated one can.
pub trait CloneScan<'src>: Scan<'src> + SetLayout {
    fn boxed(&self) -> Tokens<'src>;
}

impl<'src, S: Scan<'src> + SetLayout + Clone + 'src> CloneScan<'src> for S {
    fn boxed(&self) -> Tokens<'src> {
        Box::new(self.clone())
    }
}

impl<'src> Source<'src> for Tokens<'src> {
    const HAS_FAST_PATH: bool = false;

    fn scanner(&mut self) -> &mut (dyn Scan<'src> + '_) {
        &mut **self
    }

    fn duplicate(&self) -> Option<Self> {
        Some(self.boxed())
    }

    fn set_layout(&mut self, layout: Layout) {
        (**self).set_layout(layout);
    }
}

/// Stands in for the generated enum: the number of a kind of node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rule(pub u16);

fn rule_number(rule: Rule) -> usize {
    rule.0.into()
}

fn number(kind: Kind) -> usize {
    kind.0
}
