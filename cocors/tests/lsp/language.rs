//! `--grammar`, which serves the language that a grammar describes, and grammars with trees.

use lsp_server::Message;
use serde_json::{Value, json};

use crate::common::Scratch;
use crate::editor::{Editor, capable_client, numbers, texts};

const LANGUAGE: &str = r##"COMPILER L
CHARACTERS letter = 'a'..'z' + 'é'. digit = '0'..'9'. plain = ANY - '"'.
TOKENS name = letter {letter}. number = digit {digit}. string = '"' {plain} '"'. @soft "show".
COMMENTS FROM "/*" TO "*/"
COMMENTS FROM "//" TO '\n'
IGNORE '\r' + '\n'
PRODUCTIONS
  L = { Statement }.
  Statement = "if" Value "then" L [ "else" L ] "end" | ( "show" | "#use" ) Value ";".
  Value = name | number | string | "true".
END L."##;

fn serving(grammar: &str, text: &str) -> (Scratch, Editor) {
    let scratch = Scratch::with_grammar(grammar);
    let mut editor = Editor::start(&scratch, &["--grammar", "G.atg"], capable_client());
    editor.open(text);
    (scratch, editor)
}

#[test]
fn a_languages_errors_come_with_their_repairs() {
    let (_scratch, mut editor) = serving(LANGUAGE, "");
    let text = "if a then\r\n  show 1\r\n  show 2;\r\nend\r\nshow 3;;\r\n";
    let found = editor.open(text);
    assert!(texts(&json!(found), "message")[0].starts_with("missing `;` before `show`"));
    assert_eq!(found.len(), 2);
    for (at, title, old, new) in
        [("show 1^", "Insert `;`", "1", "1;"), ("3;^", "Remove `;`", ";;", ";")]
    {
        let fixes = editor.ask_at("codeAction", at);
        assert_eq!(texts(&fixes, "title"), [title]);
        assert_eq!(editor.edited(&fixes[0]["edit"]), text.replace(old, new));
    }
}

#[test]
fn a_fix_that_loses_text_is_not_preferred() {
    for (marked, is_preferred) in [
        ("show 1;^;", true),
        ("show 1; ^end", true),
        ("if a ^12 show 1; end", false),
        ("if a ^\"+\" show 1; end", false),
    ] {
        let (_scratch, mut editor) = serving(LANGUAGE, &marked.replace('^', ""));
        let fix = &editor.ask_at("codeAction", marked)[0];
        assert_eq!(fix["isPreferred"], is_preferred, "{marked}: {fix}");
    }
}

#[test]
fn a_languages_completion_offers_the_keywords_that_can_come_next() {
    let (_scratch, mut editor) = serving(LANGUAGE, "");
    for (marked, keywords, start) in [
        ("^", "show if #use", 0),
        ("if ^ then end", "true", 3),
        ("if a th^", "then", 5),
        ("if a then show 1; e^", "show if else end #use", 18),
        ("if a then else #u^", "show if end #use", 15),
        ("show 1 if ^t then end", "true", 10),
        ("show 1; ; ; show 2 show 3; if a ^", "then", 32),
        ("/* ^ */", "", 0),
        ("// note ^", "", 0),
        ("show \"^\";", "", 0),
    ] {
        editor.open(&marked.replace('^', ""));
        let items = editor.ask_at("completion", marked);
        assert_eq!(texts(&items, "label").join(" "), keywords, "{marked}");
        let mut starts = items.as_array().unwrap().iter().map(|item| &item["textEdit"]["range"]);
        assert!(starts.all(|range| numbers(range)[1] == start), "{marked}");
    }
}

#[test]
fn a_language_has_colours() {
    let text = "if é /* 😀\r\n  b */ then show show; // c\nshow \"😀\"; show 12; end";
    let (_scratch, mut editor) = serving(LANGUAGE, text);
    let legend = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data = editor.ask_at("semanticTokens/full", "^if")["data"].clone();
    let (mut line, mut column, mut coloured) = (0, 0, Vec::new());
    for entry in serde_json::from_value::<Vec<usize>>(data).unwrap().chunks(5) {
        (line, column) = (line + entry[0], entry[1] + if entry[0] == 0 { column } else { 0 });
        let units: Vec<_> = text.lines().nth(line).unwrap().encode_utf16().collect();
        let part = String::from_utf16(&units[column..column + entry[2]]).unwrap();
        coloured.push(format!("{} {part}", legend[entry[3]].as_str().unwrap()));
    }
    let expected = "keyword if|comment /* 😀|comment b */|keyword then|keyword show|operator ;|\
        comment // c|keyword show|string \"😀\"|operator ;|keyword show|number 12|operator ;|keyword end";
    assert_eq!(coloured.join("|"), expected);
}

#[test]
fn a_language_follows_its_grammar() {
    let (scratch, mut editor) = serving("COMPILER L", "loop a then end");
    scratch.write("G.atg", LANGUAGE);
    editor.next(|message| {
        matches!(message, Message::Request(asked) if asked.method.ends_with("refresh"))
            .then_some(())
    });
    assert_eq!(editor.diagnostics().len(), 1);
    scratch.write("G.atg", LANGUAGE.replace("\"if\"", "\"loop\""));
    assert_eq!(editor.diagnostics().len(), 0);

    scratch.write("G.atg", LANGUAGE.replace("\"if\"", "Missing"));
    let warning = editor.notification("window/showMessage")["message"].to_string();
    assert!(warning.contains("stays in use. G.atg:9:15: error: `Missing`"), "{warning}");
    assert_eq!(editor.completions("^loop"), ["show", "loop", "#use"]);
    scratch.cocors(&["lsp", "--grammar", "None.atg"]).fails(2, "`None.atg` does not exist");
}

#[test]
fn errors_are_only_notes_where_a_scanner_is_hand_written() {
    let grammar = "COMPILER L TOKENS indent PRODUCTIONS L = 'a' indent 'b'. END L.";
    let scratch = Scratch::with_grammar(grammar);
    let mut editor = Editor::start(&scratch, &["--grammar", "G.atg"], capable_client());
    let said = editor.notification("window/showMessage")["message"].to_string();
    assert!(said.contains("`indent` needs a hand-written scanner"), "{said}");
    let found = editor.open("a b");
    assert_eq!(found[0]["severity"], 3);
    assert!(found[0]["message"].as_str().unwrap().contains("note: this may be no error: `indent`"));

    let (_scratch, mut editor) = serving(&grammar.replace("'a' indent", "'a'"), "");
    assert_eq!(editor.open("a a")[0]["severity"], 1);
}

const BLOCKS: &str = r#"$tree COMPILER G CHARACTERS l = 'a'..'z'. TOKENS name = l {l}.
COMMENTS FROM "/*" TO "*/" COMMENTS FROM "//" TO '\n' IGNORE '\n' PRODUCTIONS
  G = { Block }.
  Block = "{" List "}" | Block /* c */ : Sum ";".
  List = { Block:Block }.
  Sum = @node(Name) name @left @node(List) "+" Sum.
END G."#;

#[test]
fn a_language_with_a_tree_folds_and_selects() {
    let text = "/* a\n */ // b\n{\n  a;\n  { b + cc\n    + d; }\n  e\n}\n";
    let (_scratch, mut editor) = serving(BLOCKS, text);
    let folds = json!([
        { "startLine": 0, "endLine": 1, "kind": "comment" },
        { "startLine": 2, "endLine": 7 },
        { "startLine": 4, "endLine": 5 },
    ]);
    assert_eq!(editor.ask_at("foldingRange", "^a;"), folds);

    let selections = |editor: &mut Editor, marked: &str| {
        let mut params = editor.at(marked);
        params["positions"] = json!([params["position"]]);
        let answer = editor.ask("textDocument/selectionRange", params);
        let outwards = std::iter::successors(answer.get(0), |inner| inner.get("parent"));
        outwards.map(|it| numbers(&it["range"])).collect::<Vec<_>>()
    };
    let around = [
        [4, 8, 4, 10],
        [4, 4, 4, 10],
        [4, 4, 5, 7],
        [4, 4, 5, 8],
        [4, 2, 5, 10],
        [3, 2, 6, 3],
        [2, 0, 7, 1],
    ];
    for marked in ["+ ^cc", "c^c", "cc^"] {
        assert_eq!(selections(&mut editor, marked), around, "{marked}");
    }
    editor.open(&format!("a{};", "+b".repeat(1_000)));
    let of_a_chain = selections(&mut editor, "^a");
    assert_eq!((of_a_chain.len(), of_a_chain[99]), (100, [0, 0, 0, 2_002]));

    let (_scratch, mut editor) = serving(LANGUAGE, "if a then\nend");
    assert_eq!(editor.ask_at("foldingRange", "^if"), Value::Null);
}

#[test]
fn labels_and_nodes_are_no_productions() {
    let mut editor = Editor::with(BLOCKS);
    let renamed = |editor: &mut Editor, marked| {
        let edit = editor.ask_at("rename", marked);
        editor.edited(&edit)
    };
    let labels = BLOCKS.replace("Block:", "New:").replace("Block /*", "New /*");
    assert_eq!(renamed(&mut editor, "^Block:"), labels);
    let productions = BLOCKS.replace("Block }", "New }").replace("Block =", "New =");
    assert_eq!(renamed(&mut editor, "^Block ="), productions);
    assert_eq!(renamed(&mut editor, "^List ="), BLOCKS.replace("List ", "New "));
    assert_eq!(renamed(&mut editor, "(^List)"), BLOCKS.replace("(List)", "(New)"));
    assert!(
        editor.hover("^Block:").contains("A label") && editor.hover("(^List)").contains("`Rule`")
    );
    assert_eq!(editor.completions("@node(^List"), ["List", "Name"]);
}
