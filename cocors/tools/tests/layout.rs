//! Mistakes in a language whose lines and indentation count. Each is one error, the statements after
//! it are still read, and its fix gives a valid text.

use cocors_generator::{Model, Purpose, Warnings};
use cocors_kit::{Diagnostic, Source};
use cocors_runtime::parser::LeafKind;
use cocors_tools::editor::language::Document;
use cocors_tools::trial;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

const GRAMMAR: &str = r##"$recovery=auto
COMPILER Program
CHARACTERS letter = 'a'..'z'. digit = '0'..'9'. plain = ANY - '"' - '\n'.
TOKENS name = letter {letter}. number = digit {digit}.
  newline = @line_end @outside("(" ")" | "[" "]"). indent = @indent. dedent = @dedent.
  quote = '"' @push(Text). @mode Text text = plain {plain}. unquote = '"' @pop.
PRAGMAS join = "\\\n".
COMMENTS FROM "#" TO '\n'
IGNORE '\t' + '\n'
PRODUCTIONS
  Program = { Statement }.
  Statement = Expr [ "=" Expr ] newline | "while" Expr Block [ "else" Block ].
  Block = ":" newline indent Statement { Statement } dedent.
  List = Expr { "," Expr }.
  Expr = number | name | "[" List "]" | quote [text] unquote
    @left "+" Expr @postfix "(" [ List ] ")".
END Program."##;

const REST: &str = "while a:\n    b = 1 + \\\n  2 # two\n    c(1,\n2)\nlast = 3\n";

fn model() -> Model {
    Model::build(&Source::new("G.atg", GRAMMAR), Purpose::Analyse, Warnings::Denied).0.unwrap()
}

/// The errors, and the texts of the tokens that the parser has taken.
fn parse(model: &Model, text: &str) -> (Vec<Diagnostic>, Vec<String>) {
    let mut taken = Vec::new();
    let verdict = trial::parse(model, text, &mut |tree| {
        assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), text);
        let tokens = tree.leaves().filter(|leaf| matches!(leaf.kind(), LeafKind::Token(_)));
        taken.extend(tokens.map(|leaf| leaf.text().to_owned()).filter(|text| !text.is_empty()));
    });
    (verdict.errors, taken)
}

#[test]
fn each_line_that_ends_without_its_comma_is_one_error() {
    for list in [r#"{ name "," }"#, r#"[ name { "," name } [","] ]"#] {
        let grammar = format!(
            r#"$recovery=auto $lookahead=auto COMPILER G CHARACTERS letter = 'a'..'z'.
            TOKENS name = letter {{letter}}. eol = @line_end @after(name | "}}"). IGNORE '\n'
            PRODUCTIONS G = {{ name [ "{{" {list} "}}" ] eol }}. END G."#
        );
        let built =
            Model::build(&Source::new("G.atg", grammar), Purpose::Analyse, Warnings::Denied);
        let errors = parse(&built.0.unwrap(), "x {\n a\n b\n c\n d,\n}\n").0;
        let fixes: Vec<_> = errors.iter().map(|it| &it.fix.as_ref().unwrap().replacement).collect();
        assert_eq!(fixes, [","; 3], "{errors:?}");
    }
}

#[test]
fn a_mistake_is_one_error_with_a_fix() {
    let model = model();
    let rest = parse(&model, REST).1;
    for (faulty, words, mended) in [
        ("a = f(1, 2\n", "the `(` on line 1 is still open", "a = f(1, 2)\n"),
        ("while a:\n  b = [1,\n 2\n", "missing `]`", "while a:\n  b = [1,\n 2]\n"),
        ("a = 1,\n  2]\n", "missing `[` before", "a = [ 1,\n  2]\n"),
        ("a = \"b\n", "is never closed", "a = \"b\"\n"),
        (") a = 1\n", "remove `)`", "a = 1\n"),
        ("while a\n  b\n", "missing `:` before end of line", "while a:\n  b\n"),
        ("while a:\nb\n", "should be indented by 4 spaces", "while a:\n    b\n"),
        ("while a:\nb\n  c\n", "should be indented by 2 spaces", "while a:\n  b\n  c\n"),
        ("a\n  b\n", "this line should not be indented", "a\nb\n"),
        ("  a\n", "this line should not be indented", "a\n"),
        ("a\n  while b:\n    c\n  d\n", "the lines after it", "a\nwhile b:\n  c\nd\n"),
        ("while a:\n    b\n   c\n", "matches no open block", "while a:\n    b\n    c\n"),
        ("while a:\n    b\n\tc\n", "mixes tabs and spaces", "while a:\n    b\n    c\n"),
        ("while a:\n\tb\n        c\n", "indented by 1 tab", "while a:\n\tb\n\tc\n"),
        ("while a:\n b\n else:\n c\n", "should not be indented", "while a:\n b\nelse:\n c\n"),
    ] {
        let mut text = format!("{faulty}{REST}");
        let (errors, taken) = parse(&model, &text);
        assert!(errors.len() == 1 && errors[0].message.contains(words), "{faulty:?}: {errors:?}");
        assert!(taken.ends_with(&rest), "{faulty:?}: {taken:?}");
        let fix = errors[0].fix.as_ref().unwrap();
        text.replace_range(fix.span.range(), &fix.replacement);
        assert_eq!(text, format!("{mended}{REST}"));
    }
}

#[test]
fn each_of_several_mistakes_is_found() {
    let text =
        ["a = f(1\n", "a\n  b\n", "while a:\nb\n", "a = [1\n"].map(|it| it.to_owned() + REST);
    assert_eq!(parse(&model(), &text.concat()).0.len(), 4);
}

#[test]
fn a_slip_that_also_moves_its_line_is_one_error() {
    for faulty in ["while a:\n   = 1\n  b\n  c\n", "while a:\n  b\n   ) c = 1\n  d\n"] {
        assert_eq!(parse(&model(), &format!("{faulty}{REST}")).0.len(), 1, "{faulty:?}");
    }
}

#[test]
fn an_editor_offers_the_keywords_that_fit_the_indentation() {
    let model = model();
    for (text, offers_else) in [("while a:\n  b\ne", true), ("while a:\n  b\n  e", false)] {
        let offers = Document::new(&model, text).completions(&model, text.len()).offers;
        assert!(offers.iter().any(|offer| offer.text == "while"), "{text:?}");
        assert_eq!(offers.iter().any(|offer| offer.text == "else"), offers_else, "{text:?}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() })]

    #[test]
    fn noise_is_read_to_its_end_and_nothing_is_lost(pieces in vec(select(vec![
        "a", "1", "while ", "else", ":", "=", ",", "(", ")", "[", "]", "\"", "?", "#", "\\\n",
        "\n", "\n", "\n ", "\n  ", "\n    ", "\n\t",
    ]), 0..40)) {
        let taken = parse(&model(), &format!("{}\n{REST}", pieces.concat())).1;
        prop_assert_eq!(taken.last().map(String::as_str), Some("3"));
    }
}
