//! Grammars in other dialects, with other hosts, and with Rust that is hard to delimit.

use cocors::{Options, Source};

use crate::common::Scratch;
use crate::faults::{each_gets, findings, with_sets};
use crate::naive::interpreted;

#[test]
fn the_older_dialect() {
    let grammar = r#"COMPILER G
        IGNORE CHR(9) .. CHR( 13 ) .
        TOKENS word = letter {letter} [CHR(33)]. wide = "\x0041\x31".
        COMMENTS FROM "--" TO CHR(10) .
        IGNORE CASE
        CHARACTERS letter = CHR(98) .. '\x7a'. CHR = '#'.
        TOKENS hash = CHR (CHR).
        PRODUCTIONS G = { word | wide | hash }. END G."#;
    assert_eq!(findings(grammar), []);
    let tokens = interpreted(&Scratch::with_grammar(grammar), "Be!\ta1 -- x\n##");
    assert_eq!(tokens, "word \"Be!\"\nwide \"a1\"\nhash \"##\"\n");
    each_gets(&[
        ("s = CHR(1114112).", "CHR(1114112)", "no such character"),
        ("IGNORE l NAMES plus = '+'.", "NAMES", "name a literal under TOKENS"),
    ]);
}

#[test]
fn an_older_comment_is_named_wherever_it_stands() {
    let words = [
        "COMPILER G",
        "CHARACTERS",
        "l =",
        "'a'",
        ".",
        "TOKENS t = l",
        "l.",
        "PRODUCTIONS",
        "G =",
        "t",
        ".",
        "END G.",
    ];
    for at in 0..=words.len() {
        let grammar = [&words[..at], &["(* it's old *)"], &words[at..]].concat().join("\n");
        let found = findings(&grammar);
        assert!(
            matches!(&found[..], [(at, line)] if at == "(*" && line.contains("/* ... */")),
            "{grammar}\n{found:?}"
        );
    }
}

#[test]
fn habits_from_regular_expressions() {
    each_gets(&[
        ("TOKENS t = '0'..'9'.", "'0'..'9'", "a range cannot stand in a token"),
        ("TOKENS t = l {'0' .. '9'}.", "'0' .. '9'", "declare a set under CHARACTERS"),
        ("TOKENS t = l+.", "+", "`x { x }`"),
        ("TOKENS t = l (l | '1')* '!'.", "*", "`{ x }`"),
        ("TOKENS t = (l+ '!').", "+", "`x { x }`"),
        ("TOKENS t = l? '!'.", "?", "`[ x ]`"),
        ("TOKENS t = [a-z].", "-", "need a set under CHARACTERS"),
        ("TOKENS t = l+\n u = '1'.", "+", "`x { x }`"),
        ("TOKENS t = l*", "*", "`{ x }`"),
    ]);
    for body in ["'a'+", "('a' 'b')* 'c'", "('a'*)", "'a'?"] {
        let found = findings(format!("COMPILER G PRODUCTIONS G = {body}. END G."));
        assert!(matches!(&found[..], [(_, line)] if line.contains("is written")), "{found:?}");
    }
}

#[test]
fn other_hosts_draw_no_errors() {
    let pascal = "G = Pair<w, h, d>. Pair<var w, h: Integer; d: Real> = 'a' (. w := 1 .).";
    let javascript = "G (. let n = 0; .) = 'a' (. let s = this.t.val; .) 'b' (. if (s === 'no') n = null; .) 'c' (. let f = function (x) { }; .).";
    let python = "G = 'a' (. self.n = 1 .) 'b' (. if self.n: self.done = True .) 'c' (. self.say('good') .).";
    for productions in [pascal, javascript, python] {
        let grammar = format!("COMPILER G PRODUCTIONS {productions} END G.");
        assert_eq!(findings(&grammar), []);
        let found =
            cocors::generate(&Source::new("G.atg", grammar), &Options::default()).diagnostics;
        assert!(matches!(&found[..], [only] if only.message().contains("not Rust")), "{found:?}");
    }
}

#[test]
fn doubt_about_foreign_attributes_is_a_warning() {
    let severity = |call| {
        let found = findings(format!("COMPILER G PRODUCTIONS G = {call}. A<int x> = 'a'. END G."));
        found[0].1.split(':').next().unwrap().to_owned()
    };
    assert_eq!(["A<1, 2>", "A<out x>", "A"].map(severity), ["warning", "warning", "error"]);
}

#[test]
fn rust_that_looks_like_something_else() {
    let grammar = r#"const COMPILER: u8 = 1;
        COMPILER G
          const TOKENS: [char; 2] = ['\u{1_F600}', '"'];
          const IGNORE: [char; 2] = Self::TOKENS;
        PRODUCTIONS
          G<out v: Vec<<u8 as std::ops::Add>::Output>> =
            A<COMPILER<<3, <u8 as Default>::default()>
            (. if let s @"a\"b" = self.t.val { v.push((s.len() + Self::IGNORE.len()) as u8); } .).
          A<x: u8, y: u8> = 'a"b' (. assert_eq!(x + y, 8); .).
        END G."#;
    let scratch = Scratch::with_grammar(grammar);
    scratch.cocors(&["G.atg"]).success();
    let main = r#"fn main() { assert_eq!(parser::Parser::new("a\"b").parse(), Ok(vec![5])); }"#;
    scratch.write("main.rs", format!("mod parser; mod scanner; {main}"));
    scratch.compile("rustc", &["--edition", "2021"]);
    crate::common::run(&mut scratch.program(), b"").success();

    let verbatim = r#"string F(string s) { Use(s, @"\"); return @"\"; }"#;
    assert_eq!(findings(format!("COMPILER G {verbatim} PRODUCTIONS G = 'a'. END G.")), []);
}

#[test]
fn a_guessed_encoding_matters_only_in_literals() {
    let grammar = with_sets(
        "s = '1'. /* 0 */ TOKENS t = 'x2'. PRAGMAS p = '$'. (. f(\"3\", '4'); /* 0 */ .)",
    );
    let grammar = format!("const S: &str = \"5 ü\"; // 0\n{}", grammar.replace('?', "6"));
    let stray = |byte| if matches!(byte, b'0'..=b'6') { byte - b'0' + 0xE0 } else { byte };
    let found = findings(grammar.bytes().map(stray).collect::<Vec<_>>());
    assert!(found.iter().all(|(_, line)| line.starts_with("warning: this byte is not UTF-8")));
    assert_eq!(found.into_iter().map(|(at, _)| at).collect::<String>(), "åáâãäæ");
}
