//! Parsers for Python, JavaScript and TOML, generated from grammars that have no Rust.
//!
//! ```
//! use grammars_example::Language;
//!
//! assert!(Language::Python.check("if a:\n    b()\n").is_empty());
//! assert_eq!(Language::Toml.check("a = 1\nb 2\n")[0].line, 2);
//! ```
//!
//! Each grammar has `$tree`, so its parser also gives a syntax tree:
//!
//! ```
//! use grammars_example::python::parser::{Parser, syntax};
//!
//! let (tree, _) = Parser::new("def f(a): return g(a)\n").syntax_tree();
//! let function = tree.root().descendants().find_map(syntax::Function::cast).unwrap();
//! assert_eq!(function.name().unwrap().val, "f");
//! ```

#![forbid(unsafe_code)]

use std::ops::Range;
use std::path::Path;

/// A syntax error. Each generated parser has an error type of its own, and this stands for all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub span: Range<usize>,
    pub line: usize,
    pub message: String,
}

macro_rules! generated {
    ($language:ident) => {
        pub mod $language {
            pub mod parser {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($language), "/parser.rs"));
            }
            pub mod scanner {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($language), "/scanner.rs"));
            }

            pub(crate) fn check(text: &str) -> Vec<crate::Fault> {
                let ((), errors) = parser::Parser::new(text).parse_partial();
                let fault = |parser::Error { span, line, message, .. }| crate::Fault {
                    span,
                    line,
                    message,
                };
                errors.into_iter().map(fault).collect()
            }
        }
    };
}

generated!(python);
generated!(javascript);
generated!(toml);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum), value(rename_all = "lower"))]
pub enum Language {
    Python,
    JavaScript,
    Toml,
}

impl Language {
    /// The language that the file's extension names.
    pub fn of(file: &Path) -> Option<Self> {
        match file.extension()?.to_ascii_lowercase().to_str()? {
            "py" | "pyi" | "pyw" => Some(Self::Python),
            "js" | "mjs" | "cjs" => Some(Self::JavaScript),
            "toml" => Some(Self::Toml),
            _ => None,
        }
    }

    /// The syntax errors of `text`.
    pub fn check(self, text: &str) -> Vec<Fault> {
        match self {
            Self::Python => python::check(text),
            Self::JavaScript => javascript::check(text),
            Self::Toml => toml::check(text),
        }
    }
}
