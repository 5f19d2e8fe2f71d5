//! What can be done with a grammar beside generating code from it.
//!
//! The library takes texts and gives values. It reads no file and prints nothing, so that a
//! command and a web page can both use it. Its work recurses as deep as a grammar
//! or a text nests, so the caller provides a large stack. Nothing here is a stable interface.

#![forbid(unsafe_code)]

pub mod diagram;
pub mod editor;
pub mod interpret;
pub mod json;
pub mod sample;
pub mod trace;
pub mod trial;
