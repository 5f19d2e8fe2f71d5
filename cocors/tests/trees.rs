//! The trees that `cocors parse` prints for operators and for a repaired input.

mod common;

use common::Scratch;

#[test]
fn operands_are_nested_and_repairs_are_shown() {
    let grammar = r#"$recovery=auto COMPILER S CHARACTERS l = "a". TOKENS a = l {l}. PRODUCTIONS S = E ";".
        E = a @left "+" E @prefix "-" E @postfix "!". END S."#;
    let ran =
        Scratch::with_grammar(grammar).cocors_reading(&["parse", "G.atg", "-"], "-a + + a! + a");
    let tree = r#"S
  E
    E
      E
        "-"
        E
          a "a"
      "+"
      skipped "+"
      E
        E
          a "a"
        "!"
    "+"
    E
      a "a"
  inserted ";"
"#;
    assert_eq!((&*ran.out, ran.status), (tree, Some(1)));
}
