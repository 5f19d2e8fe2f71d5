//! Generated code and the interpreter behind `cocors tokens` and `cocors parse` must give the
//! same tokens and the same errors, on random grammars and inputs.

mod common;

use cocors::{Options, Source};
use common::random::{self, samples};
use common::{Scratch, run};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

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
fn on_productions_comments_and_recovery() {
    const SCANNERS: [&str; 3] = [
        r#"CHARACTERS l = 'a'..'z'. TOKENS word = l {l}. COMMENTS FROM "/*" TO "*/" NESTED IGNORE '\n' + '\u00a0'"#,
        r#"IGNORECASE TOKENS word = '\n'. COMMENTS FROM "/*" TO "*/" COMMENTS FROM "rem" TO '\n'"#,
        r#"IGNORECASE CHARACTERS l = 'a'..'z' + 'é'. TOKENS word = l {l}. "dé" PRAGMAS option = '$' {l}."#,
    ];
    let grammars =
        (select(&SCANNERS[..]), random::productions(&["SYNC", "ANY", "word", "word", "EOF"]))
            .prop_map(|(scanner, productions)| random::grammar(scanner, &productions));
    let others =
        ["A", "DÉ", "ab", "?", "\n", "\u{a0}", "$x", "/* /*\n*/ */", "/*", "REM x\n", "rem"];
    let word = prop_oneof![4 => select(&random::LITERALS[..]), 1 => select(others.to_vec())];
    agree(grammars, 18, vec(word, 0..12).prop_map(|words| words.join(" ")));
}

#[test]
fn on_the_additions_with_either_recovery() {
    const RESOLVED: &str =
        r#"( @ahead("a" ("b" | Sum)) "a" | @ahead("," @joined ",") "," | word )"#;
    let productions =
        random::productions(&["Sum", "Sum", "Settled", "Settled", "word", "ANY", RESOLVED]);
    let recovery = select(&["", "$recovery=auto\n", "$recovery=auto\n"][..]);
    let grammars = (recovery, productions).prop_map(|(directive, productions)| {
        directive.to_owned()
            + &random::grammar_with(random::SOFT_WORDS, &productions, random::ADDITIONS)
    });
    agree(grammars, 12, random::text());
}
