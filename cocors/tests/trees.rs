//! The trees that `cocors parse` prints, as text and as JSON.

mod common;

use common::{Scratch, fixtures};
use serde_json::{Value, json};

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

const SUMS: &str = r#"$tree $recovery=auto COMPILER S CHARACTERS l = "aé". TOKENS a = l {l}.
    PRAGMAS p = "%". COMMENTS FROM "/*" TO "*/" IGNORE '\n' + '\t'
    PRODUCTIONS S = sum:E ";". E = @node(Name) a @left @node(Sum) op:"+" right:E. END S."#;

fn as_json(scratch: &Scratch, input: &str) -> Value {
    let ran = scratch.cocors_reading(&["parse", "--json", "G.atg", "-"], input);
    let all: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(ran.status, Some(i32::from(all["errors"] != json!([]))));
    all
}

#[test]
fn json_has_every_leaf_and_the_errors() {
    let all = as_json(&Scratch::with_grammar(SUMS), "\té/*\"\\*/+%a\n");
    let name = |label, span: [usize; 2], text| {
        let token = json!({ "kind": "token", "span": span, "token": "a", "text": text });
        json!({ "kind": "node", "span": span, "label": label, "rule": "Name", "children": [token] })
    };
    let sum = json!([
        name("left", [1, 3], "é"),
        { "kind": "comment", "span": [3, 9], "text": "/*\"\\*/" },
        { "kind": "token", "span": [9, 10], "label": "op", "token": "\"+\"", "text": "+" },
        { "kind": "pragma", "span": [10, 11], "token": "p", "text": "%" },
        name("right", [11, 12], "a"),
    ]);
    let children = json!([
        { "kind": "blanks", "span": [0, 1], "text": "\t" },
        { "kind": "node", "span": [1, 12], "label": "sum", "rule": "Sum", "children": sum },
        { "kind": "inserted", "span": [12, 12], "token": "\";\"", "text": "" },
        { "kind": "blanks", "span": [12, 13], "text": "\n" },
    ]);
    assert_eq!(
        all["tree"],
        json!({ "kind": "node", "span": [1, 12], "rule": "S", "children": children })
    );
    let error = &all["errors"][0];
    assert_eq!(error["repair"], json!({ "span": [12, 12], "text": ";" }));
    assert!(error["message"].as_str().unwrap().contains("`;`") && error["line"].is_u64());
}

#[test]
fn the_leaves_in_json_spell_any_input() {
    fn spelt(part: &Value) -> String {
        match part["children"].as_array() {
            Some(children) => children.iter().map(spelt).collect(),
            None => part["text"].as_str().unwrap().into(),
        }
    }
    let grammar = std::fs::read_to_string(fixtures("generated/trees.atg")).unwrap();
    for recovery in ["", "$recovery=auto\n"] {
        let scratch = Scratch::with_grammar(&format!("{recovery}{grammar}"));
        for input in ["", " ", "let = = ;; if é\u{1}", "{ $x /* open", "let a = 1 + + (; $y }"] {
            assert_eq!(spelt(&as_json(&scratch, input)["tree"]), input);
        }
    }
}

#[test]
fn json_can_be_of_any_depth() {
    let input = format!("a{};", "+a".repeat(50_000));
    let ran = Scratch::with_grammar(SUMS).cocors_reading(&["parse", "--json", "G.atg", "-"], input);
    let out = ran.success();
    assert_eq!(out.matches(r#""rule":"Sum""#).count(), 50_000);
    assert_eq!(out.matches('{').count(), out.matches('}').count());
}

#[test]
fn diagrams_and_traces_show_labels_and_nodes() {
    let scratch = Scratch::with_grammar(SUMS);
    let page = scratch.cocors(&["diagram", "G.atg"]).success();
    assert!(page.contains("sum:E") && page.contains("@node(Sum)") && !page.contains("#sum"));
    scratch.cocors(&["check", "G.atg", "-trace", "G"]).success();
    let trace = scratch.read("trace.txt");
    assert!(trace.contains("@node(Sum)") && trace.contains("right:E, with operators"), "{trace}");
}

#[test]
fn many_inline_productions_can_call_one_another() {
    let all: Vec<_> = (0..30).map(|index| format!("P{index}")).collect();
    let any = all.join(" | ");
    let productions: String =
        all.iter().map(|name| format!("@inline {name} = '{name}' ( {any} | '.' ).\n")).collect();
    let scratch = Scratch::with_grammar(&format!(
        "$tree COMPILER G PRODUCTIONS G = P0. {productions} END G."
    ));
    let tree = scratch.cocors_reading(&["parse", "G.atg", "-"], "P0 P7 .").success();
    assert_eq!(tree, "G\n  \"P0\"\n  \"P7\"\n  \".\"\n");
}

#[test]
fn a_token_that_is_skipped_at_a_line_end_is_no_blank() {
    let grammar = r#"$tree $recovery=auto $lookahead=auto COMPILER G TOKENS a = "a". end = @line_end. IGNORE '\n'
        PRODUCTIONS G = { a end | a "b" "b" "b" end | ":" ":" ":" end }. END G."#;
    let all = as_json(&Scratch::with_grammar(grammar), "a :");
    let leaves = all["tree"]["children"].as_array().unwrap();
    let leaves = leaves.iter().map(|it| format!("{} {}", it["kind"], it["text"]).replace('"', ""));
    assert_eq!(leaves.collect::<Vec<_>>(), ["token a", "token ", "blanks  ", "skipped :"]);
}
