//! The frames of `parser.rs`, among stand-ins for what is generated around them.
//!
//! Each file becomes a module of a generated parser's `runtime`, as it stands here. The
//! interpreter behind `cocors parse` runs them in this place. Each knows only those above it:
//!
//! | Frame | Holds |
//! |---|---|
//! | `tables`, `errors`, `lines`, `depth` | data, and no knowledge of a parser |
//! | `machine`, `expected` | what could come next |
//! | `state`, `parse` | the input, and what every parser does with it |
//! | `lookahead` | `@ahead` and `@soft` |
//! | `marks` | Coco/R's recovery |
//! | `search`, `way_out`, `advice`, `repair` | `$recovery=auto` |
//!
//! What productions call is inlined only in optimised builds. In others each use would get stack
//! slots of its own, and an input could nest far less deeply.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;
use std::sync::OnceLock as Once;

pub use super::scanner::{Kind, Scan, Token};
pub use crate::middle::plan::ops::*;
use crate::wording::*;

mod advice;
mod depth;
mod errors;
mod expected;
mod lines;
mod lookahead;
mod machine;
mod marks;
mod parse;
mod repair;
mod search;
mod state;
mod tables;
mod way_out;

pub use self::{advice::*, depth::*, errors::*, expected::*, lines::*, lookahead::*, machine::*};
pub use self::{marks::*, parse::*, repair::*, search::*, state::*, tables::*, way_out::*};

/// In a generated parser, its own scanner, unless a token is left to a hand-written one.
pub type Tokens<'src> = Box<dyn Scan<'src> + 'src>;
/// In a generated parser, an array.
pub type Notes = Vec<u32>;

fn number(kind: Kind) -> usize {
    kind.0
}
