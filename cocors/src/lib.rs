//! A compiler generator in the style of Coco/R: it turns an attributed grammar (`.atg`) into a
//! scanner and a recursive descent parser that need only `std`.
//!
//! Most crates call [`build`] from their `build.rs`. [`generate`] and [`check`] work on text in
//! memory. Turn off the default `cli` feature to leave out the command and its dependencies.
//!
//! Each pass is a module that knows only the passes before it:
//!
//! ```text
//! read → syntax → resolve (with host) → grammar ─┬─ analyse → plan ─┬─ emit
//!                                                └─ automaton ──────┘
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Parts of the grammar model serve only the command's tools.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod analyse;
mod automaton;
mod build_script;
mod charset;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod emit;
mod files;
mod frames;
mod generate;
mod grammar;
mod graph;
mod host;
mod limits;
mod outline;
mod plan;
mod read;
mod resolve;
mod source;
mod syntax;
mod token_set;

pub use crate::build_script::{build, build_with};
pub use crate::diagnostic::{Diagnostic, Severity};
pub use crate::generate::{Code, Generated, Options, check, generate, outline};
pub use crate::source::Source;
