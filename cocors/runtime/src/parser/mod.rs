//! What a generated `parser.rs` has in its module `runtime`. Each file knows only those above it:
//!
//! | Files | Hold |
//! |---|---|
//! | `ops`, `tables` | all that the runtime knows of a grammar |
//! | `wording`, `errors`, `lines` | errors and their places |
//! | `depth`, `queue`, `state` | what a parser keeps |
//! | `reading`, `calls` | how it takes a token, and calls a production |
//! | `machine`, `expected`, `reporting` | what could have come next, and the error that says so |
//! | `lookahead` | `@ahead` and `@soft` |
//! | `marks` | Coco/R's recovery |
//! | `search`, `way_out`, `advice`, `repair`, `checks` | `$recovery=auto` |
//!
//! Actions reach `t` and `la` as fields of the generated `Parser`. So the code that changes them is
//! in traits: the parser implements [`Parse`], and gets the others for nothing.
//!
//! What productions call is inlined only in optimised builds. In others each use would get stack
//! slots of its own, and an input could nest far less deeply.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;
use std::sync::OnceLock as Once;

pub use super::scanner::{Kind, Scan, Token, TokenFault};

mod advice;
mod calls;
mod checks;
mod depth;
mod errors;
mod expected;
mod lines;
mod lookahead;
mod machine;
mod marks;
pub mod ops;
mod queue;
mod reading;
mod repair;
mod reporting;
mod search;
mod state;
mod tables;
mod way_out;
pub mod wording;

use self::wording::*;
pub use self::{advice::*, calls::*, checks::*, depth::*, errors::*, expected::*, lines::*};
pub use self::{lookahead::*, machine::*, marks::*, ops::*, queue::*, reading::*, repair::*};
pub use self::{reporting::*, search::*, state::*, tables::*, way_out::*};

/// Stands in for a generated parser's own scanner.
pub type Tokens<'src> = Box<dyn Scan<'src> + 'src>;
/// Stands in for an array with one element for each [`Note`].
pub type Notes = Vec<u32>;

fn number(kind: Kind) -> usize {
    kind.0
}
