//! Generated code and the interpreter behind `cocors tokens` and `cocors parse` must give the
//! same tokens and the same errors, on random grammars and inputs.

use cocors::{Options, Source};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::random::samples;
use crate::common::{Scratch, run};
use crate::random;

const DRIVER: &str = r#"
pub mod parser;
pub mod scanner;

pub fn show(text: &str) {
    let mut tokens = scanner::Scanner::new(text);
    for token in std::iter::repeat_with(|| tokens.scan()).take_while(|token| token.kind != scanner::Kind::Eof) {
        let name = Some(token.kind.name()).filter(|name| !name.starts_with('"'));
        println!("{}{:?}", name.map_or(String::new(), |name| format!("{name} ")), token.val);
    }
    let mut parser = parser::Parser::new(text);
    parser.set_max_errors(100);
    for error in parser.parse().err().into_iter().flatten() {
        println!("<stdin>:{}:{}: error: {}", error.line, error.col, error.message);
    }
}
"#;

/// Compiles the first `count` valid grammars into one program, and tries each on some inputs.
fn agree(
    grammars: impl Strategy<Value = String>,
    count: usize,
    inputs: impl Strategy<Value = String>,
) {
    let scratch = Scratch::new();
    let generate = |text: String| {
        Some((cocors::generate(&Source::new("G.atg", &text), &Options::default()).code?, text))
    };
    let (mut modules, mut arms) = (String::new(), String::new());
    for (index, (code, grammar)) in samples(grammars).filter_map(generate).take(count).enumerate() {
        for (name, text) in [
            ("G.atg", &*grammar),
            ("scanner.rs", &code.scanner),
            ("parser.rs", &code.parser),
            ("mod.rs", DRIVER),
        ] {
            scratch.write(&format!("g{index}/{name}"), text);
        }
        modules += &format!("mod g{index};\n");
        arms += &format!("\"g{index}\" => g{index}::show,\n");
    }
    let choose =
        format!("match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => unreachable!() }}");
    let main =
        format!("let show = {choose}; show(&std::io::read_to_string(std::io::stdin()).unwrap());");
    scratch.write("main.rs", format!("{modules} fn main() {{ {main} }}"));
    scratch.compile("clippy-driver", &["--edition", "2021"]);

    for (index, input) in samples(inputs).take(count * 12).enumerate() {
        let module = format!("g{}", index % count);
        let grammar = format!("{module}/G.atg");
        let interpret = |tool| {
            scratch.cocors_reading(&[tool, &grammar, "-", "--message-format", "short"], &input)
        };
        let tokens = interpret("tokens").out;
        let tokens: String = tokens
            .lines()
            .map(|line| format!("{}\n", line.split_once(' ').unwrap().1.trim()))
            .collect();
        let compiled = run(scratch.program().arg(&module), input.as_bytes()).success();
        assert_eq!(
            compiled,
            tokens + &interpret("parse").err,
            "for {input:?} and\n{}",
            scratch.read(&grammar)
        );
    }
}

#[test]
fn on_tokens() {
    let with_context = (random::token(), prop::option::weighted(0.25, random::token())).prop_map(
        |(head, context)| {
            context.map_or(head.to_string(), |context| format!("{head} CONTEXT({context})"))
        },
    );
    agree(
        vec(with_context, 1..4).prop_map(|tokens| random::scanner_grammar(&tokens)),
        40,
        random::text(),
    );
}
