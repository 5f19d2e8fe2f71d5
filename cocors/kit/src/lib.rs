//! What any compiler's command needs: source text, diagnostics, and files that are never left
//! half written. The feature `render` adds messages with source excerpts.
//!
//! The crates that `cocors new` starts depend on this one, so its documented items are stable.
//!
//! ```
//! use cocors_kit::{Diagnostic, Source, closest};
//!
//! let source = Source::new("sum.txt", "total = 1\nprint totl\n");
//! let meant = closest("totl", ["total"].into_iter()).unwrap();
//! let error = Diagnostic::error(16..20, "`totl` is unknown").help(format!("write `{meant}`"));
//! assert_eq!(error.to_line(&source), "sum.txt:2:7: error: `totl` is unknown; write `total`");
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod decode;
mod diagnostic;
pub mod files;
mod guesses;
#[cfg(feature = "render")]
pub mod render;
mod source;
mod span;
mod stack;
mod wording;

pub use decode::decode;
pub use diagnostic::{Diagnostic, Fix, Label, Report, Severity};
pub use source::Source;
pub use span::{LineIndex, Span};
pub use stack::{on_large_stack, on_stack};
pub use wording::{closest, counted, printable};

/// The Rust text of [`decode()`], for generated scanners, which depend on no crate.
pub const DECODE_SOURCE: &str = include_str!("decode.rs");
