//! The mistakes that people make, put into random programs of a small language. cocors's own tests
//! hold generated code to the interpreter that is tried here.

use cocors_generator::{Model, Purpose, Warnings};
use cocors_kit::{Diagnostic, Source};
use cocors_tools::trial;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

const GRAMMAR: &str = r#"$recovery=auto
COMPILER Program
CHARACTERS letter = 'a'..'z'. digit = '0'..'9'.
TOKENS name = letter {letter}. number = digit {digit}.
IGNORE '\n'
PRODUCTIONS
  Program = { Statement }.
  Statement = name ( "=" Expr | Arguments ) ";" | "return" Expr ";"
            | "while" Expr "repeat" { Statement } [ "else" { Statement } ] "finish".
  Arguments = "(" [ Expr { "," Expr } ] ")".
  Expr = number | name [ Arguments ] | "[" Expr { "," Expr } "]" @left "+" Expr.
END Program."#;

fn errors(text: &str) -> Vec<Diagnostic> {
    let source = Source::new("G.atg", GRAMMAR);
    let model = Model::build(&source, Purpose::Analyse, Warnings::Denied).0.unwrap();
    trial::parse(&model, text, &mut |_| {}).errors
}

fn mended(text: &str, errors: &[Diagnostic]) -> String {
    let mut text = text.to_owned();
    for fix in errors.iter().rev().map(|error| error.fix.as_ref().unwrap()) {
        text.replace_range(fix.span.range(), &fix.replacement);
    }
    text
}

fn without_blanks(text: &str) -> String {
    text.split_whitespace().collect()
}

/// With a blank between any two tokens, and a line for each statement or element.
fn program() -> impl Strategy<Value = String> {
    let simple = [
        "a = 1 ;",
        "b = f ( a , 2 ) + c ;",
        "g ( ) ;",
        "return a + 1 ;",
        "x = [ 1 ,\n a ,\n 3 ,\n b ] ;",
    ];
    let statement =
        select(simple.to_vec()).prop_map(String::from).prop_recursive(2, 8, 3, |inner| {
            (vec(inner.clone(), 1..4), inner).prop_map(|(body, other)| {
                format!("while a + 1 repeat\n{}\nelse\n{other}\nfinish", body.join("\n"))
            })
        });
    vec(statement, 2..6).prop_map(|statements| statements.join("\n") + "\n")
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..Config::default() })]

    #[test]
    fn each_separator_that_a_line_lacks_is_reported_and_put_back(text in program(), is_lost in vec(any::<bool>(), 8)) {
        let (mut faulty, mut lost) = (String::new(), 0);
        for (line, &is_lost) in text.lines().zip(is_lost.iter().cycle()) {
            let shorter = line.strip_suffix([';', ',']).filter(|_| is_lost);
            lost += usize::from(shorter.is_some());
            faulty += &format!("{}\n", shorter.unwrap_or(line));
        }
        let errors = errors(&faulty);
        prop_assert_eq!(errors.len(), lost, "{}", faulty);
        prop_assert_eq!(without_blanks(&mended(&faulty, &errors)), without_blanks(&text));
    }

    #[test]
    fn a_misspelt_keyword_is_the_only_error(text in program(), which: Index, letter: Index) {
        let keywords = ["return", "while", "repeat", "else", "finish"];
        let found: Vec<_> = keywords.iter().flat_map(|keyword| text.match_indices(keyword)).collect();
        prop_assume!(!found.is_empty());
        let (&(start, keyword), mut faulty) = (which.get(&found), text.clone().into_bytes());
        let first = start + letter.index(keyword.len() - 1);
        faulty.swap(first, first + 1);
        let faulty = String::from_utf8(faulty).unwrap();
        let errors = errors(&faulty);
        prop_assert_eq!(errors.iter().map(|it| it.span().start).collect::<Vec<_>>(), [start], "{}", faulty);
        prop_assert_eq!(mended(&faulty, &errors), text);
    }

    #[test]
    fn several_close_mistakes_are_mended_to_a_valid_text(
        text in program(),
        place: Index,
        mistakes in vec((1..4_usize, select(vec!["", "", ",", "q", ")", "(", "= 7", "finish", "?"])), 2..5),
    ) {
        let mut words: Vec<_> = text.split(' ').collect();
        let mut index = place.index(words.len());
        for (distance, word) in mistakes {
            words[index] = word;
            index = (index + distance).min(words.len() - 1);
        }
        let faulty = words.join(" ");
        let mended = mended(&faulty, &errors(&faulty));
        prop_assert_eq!(errors(&mended).len(), 0, "{} became\n{}", faulty, mended);
    }
}

#[test]
fn a_repair_reaches_back_far_into_a_text_too() {
    let text = "a = 1;\n".repeat(6_000) + "while a repeat a = 1; esle b = 2; finish c = = 3;";
    let said: Vec<_> = errors(&text).into_iter().map(|error| error.message).collect();
    assert!(
        said.len() == 2 && said[0].starts_with("`esle` seems to be a misspelt `else`"),
        "{said:?}"
    );
}

#[test]
fn of_two_repairs_the_one_wins_that_fits_the_end_of_a_long_list() {
    for end in ["c);", "c));"] {
        let text = format!("x = f(a b, {}{end}\ny = 1;", "1, ".repeat(5_000));
        let found = errors(&text);
        assert!(found.len() == 1 && errors(&mended(&text, &found)).is_empty(), "{found:?}");
    }
}

#[test]
fn a_string_that_lacks_its_quote_keeps_its_text() {
    let grammar =
        GRAMMAR.replace("TOKENS", r#"plain = ANY - '"' - '\n'. TOKENS text = '"' {plain} '"'."#);
    let source = Source::new("G.atg", grammar.replace("= number |", "= number | text |"));
    let model = Model::build(&source, Purpose::Analyse, Warnings::Denied).0.unwrap();
    let errors = |text| trial::parse(&model, text, &mut |_| {}).errors;
    let text = "f(\"two words);\ng(\"x\");";
    assert_eq!(mended(text, &errors(text)), "f(\"two words\");\ng(\"x\");");
    assert_eq!(errors("f(\"a, \"b c d\");\ng(\"x\");").len(), 1);
}

/// The text with all repairs made, and how many those were.
fn repaired_with(grammar: &str, text: &str) -> (String, usize) {
    let source = Source::new("G.atg", grammar);
    let model = Model::build(&source, Purpose::Analyse, Warnings::Denied).0.unwrap();
    let errors = trial::parse(&model, text, &mut |_| {}).errors;
    (mended(text, &errors), errors.len())
}

#[test]
fn a_slip_is_one_of_letters_and_not_of_bytes() {
    let grammar = GRAMMAR.replace("'a'..'z'", "'a'..'z' + 'А'..'я'").replace("return", "вернуть");
    for slip in ["вренуть", "ВЕРНУТЬ", "вернут", "вернууть", "вирнуть"]
    {
        assert_eq!(repaired_with(&grammar, &format!("{slip} a;")), ("вернуть a;".into(), 1));
    }
}

#[test]
fn a_misspelt_keyword_is_found_where_an_ahead_has_seen_the_error_first() {
    let grammar = GRAMMAR.replace("Statement = ", r#"Statement = @ahead(name ":") name ":" | "#);
    let text = "while a repeat b = 1; else c = 2; finish d = 3;";
    for (keyword, slip) in [("else", "esle"), ("finish", "finsih"), ("while", "whiel")] {
        assert_eq!(repaired_with(&grammar, &text.replace(keyword, slip)), (text.into(), 1));
    }
}

#[test]
fn misspelt_keywords_close_together_are_each_mended_and_blame_no_opener() {
    let text = "while a repeat return b; else return c; finish return d;";
    let slips = [("while", "whiel"), ("repeat", "repaet"), ("else", "esle"), ("finish", "finsih")];
    for choice in 1..1_usize << slips.len() {
        let made = slips.iter().enumerate().filter(|(bit, _)| choice >> bit & 1 == 1);
        let faulty = made.fold(text.to_owned(), |text, (_, it)| text.replace(it.0, it.1));
        let found = errors(&faulty);
        assert_eq!(mended(&faulty, &found), text, "{faulty}");
        assert!(found.iter().all(|it| !it.message.contains("still open")), "{found:?}");
    }
}
