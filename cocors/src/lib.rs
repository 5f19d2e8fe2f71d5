//! A compiler generator in the style of Coco/R: it turns an attributed grammar (`.atg`) into a
//! scanner and a recursive descent parser that need only `std`.
//!
//! Most crates call [`build`] from their `build.rs`. [`generate`] and [`check`] work on text in
//! memory. Turn off the default `cli` feature to leave out the command and its dependencies.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod build_script;
mod diagnostic;
mod generate;

pub use cocors_kit::Severity;

pub use crate::build_script::{build, build_with};
pub use crate::diagnostic::{Diagnostic, Source};
pub use crate::generate::{Code, Generated, Options, check, generate, outline};
