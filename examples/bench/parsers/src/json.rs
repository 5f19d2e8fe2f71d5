//! The recogniser generated from `Json.atg`.

mod parser {
    include!(concat!(env!("OUT_DIR"), "/json/parser.rs"));
}
mod scanner {
    include!(concat!(env!("OUT_DIR"), "/json/scanner.rs"));
}

pub fn recognise(text: &str) -> bool {
    parser::Parser::new(text).parse().is_ok()
}
