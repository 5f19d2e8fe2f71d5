//! `$lookahead=auto`, held against Earley's recogniser, and on the inputs that trap such parsers.

mod common;

use std::collections::BTreeSet;

use cocors_generator::middle::grammar::Recovery;
use cocors_generator::{Model, Purpose, Warnings};
use cocors_kit::Source;
use cocors_runtime::parser::{Error, ErrorKind};
use cocors_tools::interpret::{self, Scanner};
use common::earley::{END, Earley};
use common::random::{self, LITERALS, samples};
use common::{Scratch, run};
use proptest::prelude::any;

const SOFT_A: &str =
    r#"CHARACTERS l = 'a'..'z'. TOKENS word = l {l}. @soft "a". "b" "c" "d" "," ";""#;

fn model(grammar: &str) -> Option<Model> {
    Model::build(&Source::new("G.atg", grammar), Purpose::Analyse, Warnings::Allowed).0
}

fn errors(model: &Model, recovery: Recovery, text: &str) -> Vec<Error> {
    interpret::parse(model, recovery, text, Scanner::new(model, text), &mut |_| {}).errors
}

#[test]
fn an_empty_statement_does_not_make_the_end_of_a_statement_misplaced() {
    let grammar = r#"$lookahead=auto COMPILER G PRODUCTIONS
        G = { "a" End | ";" }. End = ";" | @new_line | @ahead(EOF). END G."#;
    let (_, said) =
        Model::build(&Source::new("G.atg", grammar), Purpose::Analyse, Warnings::Denied);
    assert!(said.is_empty(), "{said:?}");
}

#[test]
fn what_the_parser_can_read_gets_no_warning() {
    for rest in [
        r#"TOKENS nl = @line_end @not_after(";"). indent = @indent. dedent = @dedent. IGNORE '\n'
        PRODUCTIONS G = "a" nl indent "b" ";" dedent."#,
        r#"PRODUCTIONS G = "a" | "(" G ")" @left (@ahead("-" "(") "-" | "+") G @left "-" G."#,
    ] {
        let grammar = Source::new("G.atg", format!("$lookahead=auto COMPILER G {rest} END G."));
        let (_, said) = Model::build(&grammar, Purpose::Analyse, Warnings::Denied);
        assert!(said.is_empty(), "{said:?}");
    }
}

/// For a text that nests deeply.
fn errors_on_a_large_stack(grammar: &str, text: &str) -> Vec<Error> {
    cocors_kit::on_stack(256 << 20, |_| errors(&model(grammar).unwrap(), Recovery::Auto, text))
}

/// A text, and if it is wrong, where and what could have come there.
struct Case {
    text: String,
    error: Option<(usize, BTreeSet<&'static str>)>,
}

/// Random grammars that are not LL(1), with their cases.
fn grammars() -> impl Iterator<Item = (String, Model, Vec<Case>)> {
    let mut dice = samples(any::<u16>()).map(usize::from);
    samples(random::productions(&["word", "SYNC"])).filter_map(move |productions| {
        let plain = random::grammar(SOFT_A, &productions);
        let grammar = format!("$lookahead=auto\n{plain}");
        let findings = cocors::check(&cocors::Source::new("G.atg", &plain));
        let has_conflict =
            findings.iter().any(|it| it.message().starts_with("LL(1) conflict in P0"));
        let (model, earley) =
            (model(&grammar).filter(|_| has_conflict)?, Earley::new(&productions));
        let case = |_| {
            let mut length = 0;
            let (tokens, expected) = earley.read(|expected| {
                length += 1;
                match dice.next().unwrap() {
                    roll if length > 20 || roll % 5 == 0 && expected.contains(END) => END,
                    roll if roll % 14 == 1 => LITERALS[roll / 14 % LITERALS.len()],
                    roll => expected.iter().nth(roll / 70 % expected.len()).unwrap(),
                }
            });
            let text = tokens.join(" ").replace(END, "");
            Case { text, error: expected.map(|expected| (2 * (tokens.len() - 1), expected)) }
        };
        let cases = (0..12).map(case).collect();
        Some((grammar, model, cases))
    })
}

#[test]
fn the_verdict_and_the_first_error_are_earleys() {
    let (mut valid, mut faulty) = (0, 0);
    for (grammar, model, cases) in grammars().take(150) {
        for (Case { text, error }, recovery) in
            cases.iter().flat_map(|it| [(it, Recovery::Marks), (it, Recovery::Auto)])
        {
            let first = errors(&model, recovery, text).into_iter().next();
            let context = format!("for {text:?} with {recovery:?} in\n{grammar}");
            assert_eq!(
                first.as_ref().map(|it| it.span.start),
                error.as_ref().map(|it| it.0),
                "{context}"
            );
            let Some((Error { kind: ErrorKind::Syntax { expected, .. }, .. }, (_, right))) =
                first.zip(error.clone())
            else {
                valid += 1;
                continue;
            };
            let spell = |kind: &cocors_runtime::parser::Kind| match &*model.grammar.tokens[kind.0]
                .spelling()
            {
                "EOF" => END.to_owned(),
                "word" => "w".into(),
                literal => literal.trim_matches('"').into(),
            };
            // Where any word could come, the soft keyword is listed only if it could as a keyword.
            let is_certain = |token: &String| token != "a" || !right.contains("w");
            let listed: BTreeSet<_> = expected.iter().map(spell).filter(is_certain).collect();
            assert_eq!(
                listed,
                right.iter().map(|it| it.to_string()).filter(is_certain).collect(),
                "{context}"
            );
            faulty += 1;
        }
    }
    assert!(valid > 1_000 && faulty > 300, "{valid} valid, {faulty} faulty");
}

#[test]
fn generated_parsers_agree_with_earley_too() {
    let (scratch, mut main, mut checks) = (Scratch::new(), String::new(), String::new());
    for (index, (grammar, _, cases)) in grammars().take(12).enumerate() {
        let recovery = if index % 4 == 0 { "$recovery=auto\n" } else { "" };
        let source = cocors::Source::new("G.atg", format!("{recovery}{grammar}"));
        let code = cocors::generate(&source, &cocors::Options::default()).code.unwrap();
        scratch.write(&format!("g{index}/parser.rs"), code.parser);
        scratch.write(&format!("g{index}/scanner.rs"), code.scanner);
        main += &format!("mod g{index} {{ pub mod parser; pub mod scanner; }}\n");
        for Case { text, error } in cases {
            let found = format!(
                "g{index}::parser::Parser::new({text:?}).parse().err().map(|all| all[0].span.start)"
            );
            checks += &format!(
                "assert_eq!({found}, {:?}, \"{{}}\", {grammar:?});\n",
                error.map(|it| it.0)
            );
        }
    }
    scratch.write("main.rs", format!("{main} fn main() {{ {checks} }}"));
    scratch.compile("clippy-driver", &["--edition", "2021"]);
    run(&mut scratch.program(), b"").success();
}

#[test]
fn an_operator_that_does_not_chain_may_start_like_something_else() {
    let with_levels = r#"S = E ";" | "<" E ">" "a" ";". E = "a" @left "<" "-" E @left "|" E @none "<" E | ">" E @left ">" ">" E."#;
    let plain = r#"S = E ";" | "<" E ">" "a" ";". E = C { ("<" "-" | "|") C }. C = H [("<" | ">") H]. H = "a" { ">" ">" "a" }."#;
    let [with_levels, plain] = [with_levels, plain].map(|productions| {
        let grammar = format!("$lookahead=auto COMPILER S PRODUCTIONS {productions} END S.");
        Model::build(&Source::new("G.atg", grammar), Purpose::Analyse, Warnings::Denied).0.unwrap()
    });
    let (mut texts, mut valid) = (vec!["a".to_owned(), "<a".to_owned()], 0);
    for _ in 0..4 {
        let longer = |text: &String| ["<a", ">a", "<-a", ">>a", "|a"].map(|it| text.clone() + it);
        texts = texts.iter().flat_map(longer).collect();
        for text in texts.iter().map(|text| text.clone() + ";") {
            let is_valid = errors(&plain, Recovery::Marks, &text).is_empty();
            valid += usize::from(is_valid);
            for recovery in [Recovery::Marks, Recovery::Auto] {
                assert_eq!(errors(&with_levels, recovery, &text).is_empty(), is_valid, "{text}");
            }
        }
    }
    assert!(valid > 500, "{valid}");
    for recovery in [Recovery::Marks, Recovery::Auto] {
        for text in ["a<a<a;", "a>a>a;", "a|a<a>a;", "<a>a>a>a;"] {
            let found = errors(&with_levels, recovery, text);
            assert!(found[0].message.contains("do not chain"), "{text}: {found:?}");
            assert!(recovery == Recovery::Marks || found.len() == 1, "{text}: {found:?}");
        }
    }
}

const TRAPS: &str = r#"$lookahead=auto
COMPILER G
CHARACTERS l = 'a'..'z'.
TOKENS id = l {l}.
PRODUCTIONS
  G = { S }.
  S = List "=" List ";" | id ":" | List ";" | "if" E S ["else" S].
  List = E { "," E } [","].
  E = "(" [ id { "," id } ] ")" "=>" E | "(" E ")" | "[" [List] "]" "<-" E | "[" [List] "]"
    | "{" S "}" "!" | "{" S "}" | id.
END G."#;

/// Each of these would pass the limit of work if its time were quadratic.
#[test]
fn nested_brackets_and_chains_stay_within_the_limit_of_work() {
    let chain = "if a b; else ".repeat(600) + "c;";
    for text in [
        format!("{}{}{};", "[".repeat(900), "a, ".repeat(8_000), "]".repeat(900)),
        format!("{}a{};", "{".repeat(600), ";}".repeat(600)),
        format!("if a {chain}"),
        format!("{{ if a {chain} }};"),
        "a, b = c; ".repeat(2_000),
    ] {
        assert_eq!(errors_on_a_large_stack(TRAPS, &text), [], "{:.40}", text);
    }
}

#[test]
fn past_the_limit_of_work_there_is_an_error() {
    let grammar =
        r#"$lookahead=auto COMPILER G PRODUCTIONS G = T "x" | T "y". T = "a" [T [T]]. END G."#;
    assert_eq!(errors_on_a_large_stack(grammar, &("a".repeat(40) + "y")), []);
    let found = errors_on_a_large_stack(grammar, &("a".repeat(1_900) + "y"));
    assert!(
        matches!(&found[..], [Error { kind: ErrorKind::Limit, message, .. }] if message.contains("too much work"))
    );
}

#[test]
fn a_mistake_far_ahead_is_mended_before_the_decision() {
    let model = model(TRAPS).unwrap();
    let found = errors(&model, Recovery::Auto, "(a, b c) => d = e; l: [a, b] <- ;");
    let said: Vec<_> = found.iter().map(|error| (error.col, error.advice.as_deref())).collect();
    assert_eq!(said, [(7, Some("missing `,` before `c`")), (33, Some("missing id before `;`"))]);
}
