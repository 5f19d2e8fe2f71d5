//! Generated code and the interpreter behind `cocors tokens` and `cocors parse` must give the
//! same tokens, trees and errors, on random grammars and inputs.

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
    let errors = PARSE;
    for error in errors {
        println!("<stdin>:{}:{}: error: {}", error.line, error.col, error.message);
    }
}
"#;

const WITHOUT_TREE: &str = "parser.parse_partial().1";
const WITH_TREE: &str = r#"{
    let (tree, errors) = parser.syntax_tree();
    assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), text);
    assert!(tree.leaves().all(|leaf| leaf.kind() != parser::LeafKind::Blanks || leaf.text().trim().is_empty()));
    for node in tree.root().descendants() {
        let outer = node.parent().map_or(0..text.len(), |parent| parent.span());
        assert!(node.text().is_empty() || outer.start <= node.span().start && node.span().end <= outer.end);
    }
    print!("{tree}");
    errors
}"#;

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
        let driver = DRIVER
            .replace("PARSE", if grammar.contains("$tree") { WITH_TREE } else { WITHOUT_TREE });
        for (name, text) in [
            ("G.atg", &*grammar),
            ("scanner.rs", &code.scanner),
            ("parser.rs", &code.parser),
            ("mod.rs", &driver),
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
        let parsed = interpret("parse");
        let tree = if scratch.read(&grammar).contains("$tree") { &*parsed.out } else { "" };
        let errors = parsed.err.lines().filter(|line| !line.contains(": note: "));
        assert_eq!(
            compiled,
            tokens + tree + &errors.map(|line| format!("{line}\n")).collect::<String>(),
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

#[test]
fn on_trees_with_every_recovery_and_lookahead() {
    const MARKED: &[&str] = &[
        "Sum",
        "x:Sum",
        "y:word",
        "Settled",
        "Parts",
        "z:Parts",
        "Either",
        "SYNC",
        "ANY",
        r#"( @node(N) "c" [ word ] )"#,
    ];
    let more = format!(
        r#"{} @inline Parts = word [ "," Parts ].  Either = Sum | @node(N) "d" x:Sum."#,
        random::ADDITIONS.replace(r#"@left "+""#, r#"@left @node(Plus) op:"+""#)
    );
    let scanner =
        format!(r#"{} PRAGMAS option = '$' l. COMMENTS FROM "/*" TO "*/""#, random::SOFT_WORDS);
    let heads = [
        "$tree",
        "$tree $recovery=auto",
        "$tree $lookahead=auto",
        "$tree $recovery=auto $lookahead=auto",
    ];
    let grammars = (select(heads.to_vec()), random::productions(MARKED)).prop_map(
        move |(head, productions)| {
            format!("{head}\n{}", random::grammar_with(&scanner, &productions, &more))
        },
    );
    let extra = select(vec!["", " $x", " /* é */", " /*"]);
    let inputs =
        (random::text(), extra, random::text()).prop_map(|(a, extra, b)| format!("{a}{extra} {b}"));
    agree(grammars, 10, inputs);
}

#[test]
fn on_lines_and_blocks_with_their_repairs() {
    const GRAMMAR: &str = r##"COMPILER G CHARACTERS l = 'a'..'z'.
        TOKENS word = l {l}. nl = @line_end @outside("(" ")"). in = @indent. out = @dedent.
        PRAGMAS join = "\\\n". COMMENTS FROM "#" TO '\n' IGNORE '\t' + '\n'
        PRODUCTIONS G = { S }. S = E ( nl | ":" nl in S { S } out ).
        E = word | "(" [ E { "," E } ] ")". END G."##;
    let directives =
        ["", "$recovery=auto", "$recovery=auto $tree", "$recovery=auto $lookahead=auto $tree"];
    let grammars = select(directives.to_vec()).prop_map(|it| format!("{it} {GRAMMAR}"));
    let indentation = select(vec!["", "", " ", "  ", "  ", "    ", "\t"]);
    let content =
        select(vec!["a", "a", "a:", "a:", "(a,", "b)", "(a, b)", "", "# c", "\\", "a b", "?"]);
    let lines = vec((indentation, content).prop_map(|(a, b)| format!("{a}{b}")), 0..10);
    agree(grammars, 5, lines.prop_map(|lines| lines.join("\n")));
}
