//! A reader of Cocol/R grammars, generated from the Cocol/R grammar `Cocol.atg`.

#![warn(missing_docs)]

mod host;
mod literal;
mod outline;
mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}
mod scanner {
    include!(concat!(env!("OUT_DIR"), "/scanner.rs"));
}

pub use crate::parser::Errors;
pub use crate::scanner::decode;

/// A grammar without its comments and host code, with one declaration on each line.
///
/// ```
/// let outline = cocol_example::outline("COMPILER G PRODUCTIONS G={'x' (. n += 1; .)}. END G.");
/// assert!(outline.unwrap().contains("\nG = { 'x' } .\n"));
/// ```
///
/// # Errors
///
/// The grammar's syntax errors.
pub fn outline(text: &str) -> Result<String, Errors> {
    let mut outline = outline::Outline::new(text);
    parser::Parser::new(text, &mut outline).parse()?;
    Ok(outline.finish())
}
