//! Broken strings and modes that are never closed get one error, in the right place and words,
//! from a generated parser and from the interpreter alike.

mod common;

use cocors_generator::{Model, Purpose, Warnings};
use cocors_kit::Source;
use cocors_tools::trial;
use common::{Scratch, run};

const SETS: &str = r#"CHARACTERS l = 'a'..'z'. plain = ANY - "\"\\\n'". any = ANY - "*/`\\"."#;

const CLASSES: &str = r#"TOKENS id = l {l}. colour = '#' l l l.
    @as("a string") text = '"' {plain | "\\n" | "\\\"" | "\\u" l l} '"'.
    @as("a character") char = "'" (plain | "\\n") "'".
    long = '`' {any | "\\n"} '`'.
    IGNORE '\r' + '\n' PRODUCTIONS G = { id "=" (text | char | colour | long) ";" }."#;

const MODES: &str = r#"TOKENS id = l {l}. quote = '"' @push(Text).
    @mode Text text = plain {plain}. @as("an escape") escape = '\\' l. unquote = '"' @pop.
    PRAGMAS open = "/*" @push(Block). line = "//" @push(Line). data = "%%" @push(Data).
    @mode Block words = any {any} | '*' | '/'. inner = "/*" @push(Block). close = "*/" @pop.
    @mode Line rest = plain {plain}. end = '\n' @pop.
    @mode Data bytes = any {any}.
    IGNORE '\n' PRODUCTIONS G = { id "=" quote {text | escape} unquote ";" }."#;

/// Texts with their errors, each as the text to blame and the message.
type Cases = &'static [(&'static str, &'static [(&'static str, &'static str)])];

const MAIN: &str = r#"mod parser; mod scanner;
fn main() {
    for text in std::env::args().skip(1) {
        let errors = parser::Parser::new(&text).parse_partial().1;
        let errors: Vec<_> = errors.iter().map(|it| (&text[it.span.clone()], &it.message)).collect();
        println!("{errors:?}");
    }
}"#;

fn check(directive: &str, rest: &str, cases: Cases) {
    let source = Source::new("G.atg", format!("{directive} COMPILER G {SETS} {rest} END G."));
    let model = Model::build(&source, Purpose::Analyse, Warnings::Denied);
    let model = model.0.unwrap_or_else(|| panic!("{:?}", model.1));
    let scratch = Scratch::with_grammar(source.text());
    scratch.cocors(&["G.atg"]).success();
    scratch.write("main.rs", MAIN);
    scratch.compile("clippy-driver", &["--edition", "2021"]);
    let printed = run(scratch.program().args(cases.iter().map(|case| case.0)), b"").success();
    assert_eq!(printed.lines().count(), cases.len());
    for (&(text, expected), generated) in cases.iter().zip(printed.lines()) {
        let errors = trial::parse(&model, text, &mut |_| {}).errors;
        let errors: Vec<_> = errors.iter().map(|it| (&text[it.span()], &*it.message)).collect();
        assert_eq!(errors, expected, "{text:?}");
        assert_eq!(generated, format!("{expected:?}"), "{text:?}");
    }
}

#[test]
fn a_broken_token_takes_in_the_rest_of_itself() {
    const CASES: Cases = &[
        ("a = \"x;\nb = \"y\";", &[("\"x;", "this string is never closed")]),
        ("a = \"x\\\r\n;", &[("\"x\\", "this string is never closed")]),
        (r#"a = "x\q = \" \z ;"; b = "";"#, &[(r"\q", r"`\q` cannot stand in this string")]),
        (r#"a = "x\ua"; b = "";"#, &[(r"\ua", r"`\ua` cannot stand in this string")]),
        (r#"a = "it's";"#, &[("'", "`'` cannot stand in this string")]),
        ("a = 'xyz'; b = 'x';", &[("y", "`y` cannot stand in this character")]),
        (r"a = '\q';", &[(r"\q", r"`\q` cannot stand in this character")]),
        ("a = 'x; b = 'x';", &[("'x", "this character is never closed")]),
        ("a = `\\q\n= =`;", &[(r"\q", r"`\q` cannot stand in this long")]),
        ("a = #ab ;", &[("#ab", "`#ab` is not a valid colour")]),
    ];
    check("$recovery=auto", CLASSES, CASES);
}

#[test]
fn without_repairs_only_the_words_change() {
    const CASES: Cases = &[(r#"a = "x\"#, &[(r#""x\"#, "this string is never closed")])];
    check("", CLASSES, CASES);
    for (directive, body, stays) in
        [("", "id", true), ("$recovery=auto", "ANY", true), ("$recovery=auto", "id", false)]
    {
        let rest = CLASSES.replace("{ id", &format!("{{ {body}"));
        let scratch =
            Scratch::with_grammar(&format!("{directive} COMPILER G {SETS} {rest} END G."));
        let tokens = scratch.cocors_reading(&["tokens", "G.atg", "-"], r#""x\q""#);
        assert_eq!(tokens.out.contains(r#"id "q""#), stays, "{}", tokens.out);
        assert!(tokens.err.contains(r"`\q` cannot stand in this string"), "{}", tokens.err);
    }
}

#[test]
fn a_mode_without_its_closer_ends_with_its_line() {
    const OPEN: (&str, &str) = ("\"", "this `\"` is never closed");
    const CASES: Cases = &[
        ("a = \"x;\nb = \"y\";\nc = \"z\";\n", &[OPEN]),
        ("a = \"x;\nb = \"y\";\nc = \"z;\nd = \"\";", &[OPEN, OPEN]),
        (r#"a = "x\ y";"#, &[(r"\", r"`\` is not a valid escape")]),
    ];
    check("$recovery=auto", MODES, CASES);
}

#[test]
fn a_mode_that_a_pragma_opens_must_be_closed() {
    const CASES: Cases = &[
        ("/* /* */ */ a = \"\"; // the last line", &[]),
        ("a = \"\"; %% nothing closes this mode", &[]),
        ("a = \"\"; /* x /* y", &[("/* x /* y", "this `/*` is never closed")]),
        ("a = /* x", &[("/* x", "this `/*` is never closed")]),
    ];
    check("", MODES, CASES);
    check("$recovery=auto", MODES, CASES);
    let scratch = Scratch::with_grammar(&format!("COMPILER G {SETS} {MODES} END G."));
    scratch.cocors_reading(&["tokens", "G.atg", "-"], "/* x").fails(1, "`/*` is never closed");
}

#[test]
fn a_sample_is_plain_and_no_keyword() {
    let cases = [
        ("TOKENS id = l {l}.", "a"),
        (r#"TOKENS id = l {l}. "a" @soft "b"."#, "c"),
        (r#"IGNORECASE TOKENS id = 'a' {'a'}. "A" "aa""#, "aaa"),
        (r#"TOKENS id = '$' l | '_' {l} | l {l} ['?']. "ab""#, "a"),
    ];
    for (tokens, expected) in cases {
        let grammar = format!("COMPILER G {SETS} {tokens} PRODUCTIONS G = id. END G.");
        let model =
            Model::build(&Source::new("G.atg", grammar), Purpose::Analyse, Warnings::Allowed);
        let Model { grammar, automaton, .. } = model.0.unwrap();
        assert_eq!(automaton.samples(&grammar)[1].as_deref(), Some(expected), "{tokens}");
    }
}
