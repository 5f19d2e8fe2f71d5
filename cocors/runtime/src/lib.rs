//! The fixed part of generated code, which Coco/R calls its frames.
//!
//! The generator copies from these [`sources`] what a grammar needs, so a generated parser depends
//! on no crate. The interpreter behind `cocors parse` links this library, and so runs the same code.
//!
//! Three rules let a file be copied in part:
//!
//! - It names only its siblings, `core`, `alloc` and the stand-ins in its folder's `mod.rs`.
//! - A comment such as `// Only with @ahead or @soft:` stands before an item, field, statement or
//!   match arm that other grammars do without.
//! - A function or a constant that nothing names is left out too. An action may have its name by
//!   chance, so one that cannot compile without some feature still needs the comment.
//!
//! Nothing here is a stable interface.

#![forbid(unsafe_code)]

pub mod parser;
pub mod scanner;
pub mod sources;
