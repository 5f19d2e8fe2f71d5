//! Runs a grammar without compiling it. A test holds it to the answers of generated code.

mod parser;
mod scanner;

pub use self::parser::{Event, Token, parse};
pub use self::scanner::Scanner;
