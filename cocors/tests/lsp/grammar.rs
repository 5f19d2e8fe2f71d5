//! The server for grammars, and the protocol itself.

use lsp_server::Message;
use serde_json::json;

use crate::common::{Scratch, fixtures, grammars_in};
use crate::editor::{Editor, URI, capable_client, numbers, texts};

const GRAMMAR: &str = r#"use Sum; // Sum
COMPILER Calc
CHARACTERS digit = '0'..'9'.
TOKENS
  digit = digit.
  @as("a plus") plus = "+".
PRODUCTIONS
  Calc = Sum<out let n> [ "Sum" ] (. Sum(n); .).
  @entry Sum<out n: i64> = Term { "+" Term }.
  Term = /* Sum */ digit | "(" Sum<out _> ")".
END Calc.
"#;

/// The grammar as it is, and with each kind of syntax error in a declaration of its own.
fn in_every_state(check: impl Fn(Editor)) {
    let unclosed = ["X = 'a' (. open", "X<out = 'a'.", "X = \"a", "/* open", "X = IF (a 'a'."];
    for broken in ["", "X = ( 'a' .", "X = 'a'", "X", ") stray", "@"].into_iter().chain(unclosed) {
        let editor =
            Editor::with(&GRAMMAR.replace("PRODUCTIONS", &format!("PRODUCTIONS {broken}")));
        check(editor);
    }
    for (right, wrong) in [("END Calc.", "END Calc"), ("END Calc.", ""), ("; // Sum", "; /* Sum")] {
        check(Editor::with(&GRAMMAR.replace(right, wrong)));
    }
}

#[test]
fn diagnostics_follow_the_typing() {
    let mut editor = Editor::with(GRAMMAR);
    let range = |start, end| json!({ "start": { "line": 9, "character": start }, "end": { "line": 9, "character": end } });
    let found = editor.change(json!([
        { "range": range(19, 19), "text": "[digit" },
        { "range": range(25, 25), "text": "] " },
    ]));
    let [conflict] = &found[..] else { panic!("{found:?}") };
    let message = conflict["message"].as_str().unwrap();
    assert!(message.starts_with("LL(1) conflict in Term") && message.contains("\nnote: example:"));
    assert_eq!((numbers(&conflict["range"]), &conflict["severity"]), ([9, 19, 9, 26], &json!(2)));
    assert_eq!(numbers(&conflict["relatedInformation"][0]["location"]["range"]), [9, 27, 9, 32]);

    assert_eq!(editor.change(json!([{ "range": range(19, 27), "text": "" }])).len(), 0);
    assert_eq!(editor.change(json!([{ "text": "" }])).len(), 1);
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(editor.diagnostics().len(), 0);
}

#[test]
fn quick_fixes_mend_the_grammar() {
    for (right, wrong, title) in [
        ("@entry", "@^entyr", "Replace `@entyr` with `@entry`"),
        ("= Term {", "= Te^mr {", "Replace `Temr` with `Term`"),
        ("digit.", "dig^ti.", "Replace `digti` with `digit`"),
        ("Term }.", "Term }^", "Insert `.`"),
        ("Term }.", "Term }^;", "Replace `;` with `.`"),
        ("Term =", "Term ^:", "Replace `:` with `=`"),
        ("= Term {", "= ^WEAK Term {", "Replace `WEAK Term` with `Term`"),
        ("'0'..'9'", "^'9'..'0'", "Replace `'9'..'0'` with `'0'..'9'`"),
        ("END Calc", "END ^Other", "Replace `Other` with `Calc`"),
    ] {
        let mut editor = Editor::with(&GRAMMAR.replacen(right, &wrong.replace('^', ""), 1));
        let fixes = editor.ask_at("codeAction", wrong);
        assert_eq!(texts(&fixes, "title"), [title]);
        assert_eq!(editor.edited(&fixes[0]["edit"]), GRAMMAR);
        assert_eq!(editor.ask_at("codeAction", "^use"), json!([]));
    }
}

#[test]
fn names_lead_to_their_declarations() {
    in_every_state(|mut editor| {
        for (from, to) in [
            ("\"(\" S^um", [8, 9, 8, 12]),
            ("\"(\" Sum^", [8, 9, 8, 12]),
            ("*/ ^digit", [4, 2, 4, 7]),
            ("= ^digit.", [2, 11, 2, 16]),
            ("{ \"^+\"", [5, 16, 5, 20]),
            ("COMPILER ^Calc", [7, 2, 7, 6]),
        ] {
            assert_eq!(numbers(&editor.ask_at("definition", from)["range"]), to, "{from}");
        }
        assert_eq!(editor.ask_at("definition", "(. S^um"), json!(null));
        let uses = editor.ask_at("references", "^Term =");
        let lines = uses.as_array().unwrap().iter().map(|found| numbers(&found["range"])[0]);
        assert_eq!(lines.collect::<Vec<_>>(), [8, 8, 9]);
    });
}

#[test]
fn a_rename_takes_every_mention_and_nothing_else() {
    in_every_state(|mut editor| {
        for (at, renamed) in [
            ("@entry ^Sum", editor.text.replace("Sum<", "New<")),
            ("^Calc =", editor.text.replace("Calc", "New")),
            ("^digit = '0'", editor.text.replace("S digit", "S New").replace("digit.", "New.")),
        ] {
            let edit = editor.ask_at("rename", at);
            assert_eq!(editor.edited(&edit), renamed);
        }
    });
    let mut editor = Editor::with(&GRAMMAR.replace("Term }.", "Term"));
    let edit = editor.ask_at("rename", "^Term =");
    assert_eq!(editor.edited(&edit), editor.text.replace("Term", "New"));
    assert_eq!(editor.ask_at("prepareRename", "{ \"^+\""), json!(null));
    for (name, reason) in [("plus", "already declared"), ("SYNC", "keyword"), ("a b", "not a name")]
    {
        let mut params = editor.at("^Term =");
        params["newName"] = name.into();
        assert!(editor.refusal("textDocument/rename", params).1.contains(reason));
    }
}

#[test]
fn a_rename_leaves_what_only_looks_like_the_name() {
    // Each `#` is the name and must be renamed; each `%` has its spelling and must stay.
    let check = |name: &str, sections: &str| {
        let grammar = format!("COMPILER G {sections} END G.").replace('%', name);
        let marked = grammar.replace('#', name);
        let mut editor = Editor::with(&marked.replace('^', ""));
        let edit = editor.ask_at("rename", &marked);
        assert_eq!(editor.edited(&edit), grammar.replace('#', "New").replace('^', ""));
    };
    for (name, sections) in [
        ("Script", "CHARACTERS ^# = @unicode(%=Greek). TOKENS t = #. PRODUCTIONS G = t."),
        ("Greek", "CHARACTERS ^# = @unicode /* c */ (Script = %). PRODUCTIONS G = 't'."),
        ("CHR", "CHARACTERS ^# = %(10). TOKENS t = # %(9). PRODUCTIONS G = t."),
        ("la", "TOKENS ^# = 'a'. PRODUCTIONS G = IF /* c */ (self.%.val == \"a\") # | 'b'."),
        ("la", "TOKENS ^# = 'a'. PRODUCTIONS G = @when // c\n (self.%.val == \"a\") # | 'b'."),
        (
            "d",
            "CHARACTERS % = 'd'. TOKENS ^# = %. e = 'e' @after(')' | #) @pop. f = %. PRODUCTIONS G = #.",
        ),
        ("d", "TOKENS ^# = '('. n = @line_end @outside(# ')'). PRODUCTIONS G = # ')' n."),
        ("M", "TOKENS ^# = 'a' @push /* c */ (%). @mode % u = 'u' @pop. PRODUCTIONS G = # u."),
    ] {
        check(name, sections);
        // Without their full stops, all the declarations are broken.
        check(name, &format!("{sections} ").replace(". ", " "));
    }
    check("hand", "TOKENS broken = ( 'a'. ^# PRODUCTIONS G = # ( # .");
}

#[test]
fn a_rename_keeps_off_the_names_that_every_grammar_has() {
    let mut editor = Editor::with(
        "COMPILER G CHARACTERS s = 's'. IGNORE CASE
        TOKENS @mode main a = s @push(M). @mode M b = s @pop. PRODUCTIONS G = a b EOF. END G.",
    );
    for fixed in ["^EOF", "@mode ^main"] {
        assert_eq!(editor.ask_at("rename", fixed), json!(null));
    }
    for (at, name) in [("^a = s", "EOF"), ("@mode ^M", "main"), ("^s = 's'", "CASE")] {
        let mut params = editor.at(at);
        params["newName"] = name.into();
        assert!(editor.refusal("textDocument/rename", params).1.contains("already declared"));
    }
}

#[test]
fn a_uri_comes_back_as_it_was_sent() {
    for uri in ["file:///a[1]/G.atg", "file:///a^b|c/G.atg", "file:///é 100%/G.atg", "untitled:1"]
    {
        let mut editor = Editor::start(&Scratch::new(), &[], capable_client());
        editor.uri = uri.into();
        let found = editor.open("COMPILER G PRODUCTIONS G = A. A = 'a'. A = 'b'. END G.");
        assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], uri);
        assert_eq!(editor.ask_at("definition", "= ^A")["uri"], uri);
        let edit = editor.ask_at("rename", "= ^A");
        assert_eq!(editor.edited(&edit), editor.text.replace('A', "New"));
        assert_eq!(editor.change(json!([{ "text": GRAMMAR }])).len(), 0);
    }
}

#[test]
fn only_the_asked_kinds_of_action_are_given() {
    let mut editor = Editor::with(&GRAMMAR.replace("@entry", "@entyr"));
    for (only, count) in [
        (json!(["source.organizeImports"]), 0),
        (json!(["quickfix.other", "quick"]), 0),
        (json!(["refactor", "quickfix"]), 1),
        (json!([""]), 1),
    ] {
        let mut params = editor.at("^@entyr");
        params["context"]["only"] = only;
        assert_eq!(texts(&editor.ask("textDocument/codeAction", params), "title").len(), count);
    }
}

#[test]
fn a_plain_client_gets_only_what_it_understands() {
    let text = GRAMMAR.replace("@entry", "@entyr").replace("PROD", "PRAGMAS p = '$'. PROD");
    let hover = json!({ "hover": { "contentFormat": ["plaintext"] } });
    let client = json!({ "workspace": { "applyEdit": true }, "textDocument": hover });
    let mut editor = Editor::of_client(client, &text);
    assert_eq!(editor.capabilities["renameProvider"], true);
    assert!(editor.hover("^Term =").starts_with("Term\n\nFIRST: digit \"(\"\n"));
    let symbols = editor.ask_at("documentSymbol", "^COMPILER");
    assert_eq!(numbers(&symbols[0]["location"]["range"]), [2, 11, 2, 28]);
    for list in [symbols, editor.ask_at("completion", "= ^Term")] {
        assert!(list.as_array().unwrap().iter().all(|item| item["kind"].as_u64().unwrap() <= 18));
    }

    let command = editor.ask_at("codeAction", "^@entyr")[0].clone();
    assert_eq!(command["command"], editor.capabilities["executeCommandProvider"]["commands"][0]);
    editor.send(json!({ "id": 2, "method": "workspace/executeCommand", "params": command }));
    let edit = editor.next(|message| match message {
        Message::Request(asked) if asked.method == "workspace/applyEdit" => Some(asked.params),
        _ => None,
    });
    assert_eq!(editor.edited(&edit["edit"]), text.replace("@entyr", "@entry"));

    let mut editor = Editor::of_client(json!({}), &text);
    assert_eq!(editor.capabilities["codeActionProvider"], json!(null));
    assert_eq!(editor.ask_at("codeAction", "^@entyr"), json!([]));
}

/// Saves the text as the grammar of the crate in `a [b]`, and has the editor say so.
fn save(scratch: &Scratch, editor: &mut Editor, text: &str) {
    let folder = scratch.path().to_string_lossy().replace('\\', "/");
    editor.uri = format!("file:///{}/a%20[b]/G.atg", folder.trim_start_matches('/'));
    scratch.write("a [b]/G.atg", text);
    scratch.cocors(&["a [b]/G.atg", "-o", "a [b]/src"]).success();
    assert_eq!(editor.open(text).len(), 0);
    editor.tell("textDocument/didSave", json!({ "textDocument": { "uri": editor.uri } }));
}

#[test]
fn saving_a_grammar_shows_what_rustc_says_about_it() {
    let scratch = Scratch::new();
    let manifest = "[package]\nname = \"saved\"\nedition = \"2024\"\n[workspace]\n";
    scratch.write("a [b]/Cargo.toml", manifest);
    let main = "mod parser; mod scanner; fn main() { _ = parser::Parser::new(\"\").parse(); }";
    scratch.write("a [b]/src/main.rs", format!("{main} fn idle() {{}}"));
    let grammar = "COMPILER G PRODUCTIONS\r\nG<out n: i64> = \"é\" (. n = \"one\"; .).\r\nEND G.";
    let mut editor = Editor::start(&scratch, &["--check-on-save"], capable_client());
    assert_eq!(editor.capabilities["textDocumentSync"]["save"], true);

    save(&scratch, &mut editor, grammar);
    let found = editor.diagnostics();
    let [error] = &found[..] else { panic!("{found:?}") };
    assert!(error["message"].as_str().unwrap().starts_with("mismatched types [E0308]\nexpected"));
    assert_eq!((numbers(&error["range"]), &error["source"]), ([1, 27, 1, 32], &json!("rustc")));
    let moved = editor.change(json!([{ "text": format!("\n{grammar}") }]));
    assert_eq!(numbers(&moved[0]["range"]), [2, 27, 2, 32]);
    assert_eq!(editor.change(json!([{ "text": grammar.replace("one", "two") }])).len(), 0);

    save(&scratch, &mut editor, &grammar.replace("\"é\" (. n = \"one\"", "'e' (. let spare = 1"));
    assert_eq!(editor.diagnostics()[0]["severity"], 2);
    let fixes = editor.ask_at("codeAction", "^spare");
    assert_eq!(editor.edited(&fixes[0]["edit"]), editor.text.replace("spare", "_spare"));

    scratch.write("a [b]/Cargo.toml", "[package]\n");
    save(&scratch, &mut editor, grammar);
    let warning = editor.notification("window/showMessage")["message"].to_string();
    assert!(warning.contains("`cargo check` has failed: failed to parse manifest"), "{warning}");
    assert_eq!(Editor::with("").capabilities["textDocumentSync"]["save"], false);
}

#[test]
fn the_outline_lists_each_declaration() {
    let mut editor = Editor::with(
        "COMPILER G CHARACTERS a = 'a'. TOKENS hand @fragment f = a. t = f @push(M). @soft \"s\".
        @mode M u = @tag(a) @until(@tag) @pop. PRAGMAS p = a. (. x = 1; .) IGNORE a
        PRODUCTIONS G = @when(x == 1) t | ( END G.",
    );
    let symbols = editor.ask_at("documentSymbol", "^COMPILER");
    assert_eq!(texts(&symbols, "name"), ["a", "hand", "f", "t", "\"s\"", "M", "u", "p", "G"]);
    let kinds = "character set,token,fragment,token,token,mode,token,pragma,production";
    assert_eq!(texts(&symbols, "detail").join(","), kinds);
    assert_eq!(numbers(&symbols[7]["range"]), [1, 55, 1, 74]);
    assert_eq!(numbers(&editor.ask_at("definition", "@push(^M")["range"]), [1, 14, 1, 15]);
    assert_eq!(editor.completions("@push(^"), ["M", "main"]);
}

#[test]
fn the_outline_goes_on_after_any_number_of_unclosed_parts() {
    for unclosed in ["(. open", "(.open", "Q<x.", "IF (a 'a'.", "/* open"] {
        let production = |n| format!("P{n} = (. a(); .) 'a' {unclosed}\n  Tail.\n");
        let productions: String = (0..200).map(production).collect();
        let mut editor = Editor::with(&format!("COMPILER G PRODUCTIONS\n{productions}END G."));
        let file = json!({ "textDocument": { "uri": URI } });
        let outline = editor.ask("textDocument/documentSymbol", file);
        let names: Vec<_> = (0..200).map(|n| format!("P{n}")).collect();
        assert_eq!(texts(&outline, "name"), names, "{unclosed}");
        assert_eq!(numbers(&outline[199]["range"]), [399, 0, 400, 7], "{unclosed}");
    }
}

#[test]
fn hover_shows_which_decisions_read_ahead() {
    let mut editor = Editor::of_client(
        json!({}),
        "$lookahead=auto COMPILER S PRODUCTIONS S = 'a' 'b' | 'a'. END S.",
    );
    assert!(
        editor.hover("^S =").ends_with("Reads ahead, since \"a\" can start several alternatives.")
    );
}

#[test]
fn hover_names_a_decision_once_with_all_tokens_at_which_it_reads_ahead() {
    let mut editor = Editor::of_client(
        json!({}),
        "$lookahead=auto COMPILER S PRODUCTIONS S = 'a' | 'b' | ('a' | 'b') 'c' | 'a' 'd'. END S.",
    );
    let hover = editor.hover("^S =");
    let reasons: Vec<_> = hover.split("Reads ahead, since ").skip(1).collect();
    assert_eq!(reasons, [r#""a" and "b" can start several alternatives."#]);
}

#[test]
fn hover_shows_attributes_and_sets() {
    in_every_state(|mut editor| {
        let expected = "```atg\n@entry Sum<out n: i64>\n```\n\n\
                        FIRST: `digit \"(\"`\n\nFOLLOW: `EOF \"Sum\" \")\"`";
        let shown = editor.hover("\"(\" S^um");
        assert!(shown.starts_with(expected), "{shown} in {}", editor.text);
        assert_eq!(editor.hover("*/ ^digit"), "```atg\ndigit = digit.\n```");
        assert!(editor.hover("@e^ntry").contains("whole text"));
    });
    assert!(Editor::with(&format!("$no_std {GRAMMAR}")).hover("$no^_std").contains("`core`"));
}

#[test]
fn completion_offers_what_fits_the_section() {
    in_every_state(|mut editor| {
        let offered = editor.completions("= Te^rm {").join(" ");
        assert!(offered.starts_with("digit plus ") && offered.contains("Calc Sum Term ANY IF"));
        assert!(editor.completions("digit = di^").join(" ").starts_with("digit IGNORECASE"));
        for in_text in ["(. Su^", "/* Su^", "[ \"Su^", "<out le^", "use Su^"] {
            assert_eq!(editor.completions(in_text), [""; 0], "{in_text}");
        }
        let words = editor.ask_at("completion", "@en^try");
        assert!(texts(&words, "label").iter().all(|word| word.starts_with('@')));
        assert_eq!(numbers(&words[0]["textEdit"]["range"]), [8, 2, 8, 5]);
    });
}

#[test]
fn completion_offers_only_tokens_as_neighbours() {
    let mut editor = Editor::with(
        "COMPILER G CHARACTERS s = 's'. TOKENS a = s. b = 'b' @after(a). PRODUCTIONS G = a b. END G.",
    );
    assert_eq!(editor.completions("@after(^a"), ["a", "b"]);
}

#[test]
fn completion_knows_each_word_that_the_reader_does() {
    let mut editor = Editor::with("");
    let found = editor.open("COMPILER G TOKENS @ PRODUCTIONS G = @. END G.");
    assert!(!found.is_empty());
    let offered = [editor.completions("TOKENS @^"), editor.completions("= @^")].concat();
    let found = editor.open("COMPILER G PRODUCTIONS G = @qqqqqqqq. END G.");
    let (_, help) = found[0]["message"].as_str().unwrap().split_once(" are ").unwrap();
    let known: Vec<_> = help.split([' ', ',']).filter(|word| word.starts_with('@')).collect();
    assert!(known.len() > 10);
    for word in known.into_iter().filter(|&word| word != "@unicode") {
        assert!(offered.contains(&word.to_owned()), "{word}");
    }
}

#[test]
fn columns_are_in_the_agreed_units() {
    for (offered, agreed, column) in [
        (json!(null), "utf-16", 11),
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8", 14),
        (json!(["utf-32"]), "utf-32", 10),
    ] {
        let client = json!({ "general": { "positionEncodings": offered } });
        let mut editor = Editor::start(&Scratch::new(), &[], client);
        assert_eq!(editor.capabilities["positionEncoding"], agreed);
        let found = editor.open("\u{FEFF}COMPILER G\r\nPRODUCTIONS\r\r\nG = \"é😀\"  Nope. END G.");
        assert_eq!(numbers(&found[0]["range"]), [3, column, 3, column + 4]);
        assert_eq!(editor.change(json!([{ "range": found[0]["range"], "text": "'x'" }])).len(), 0);
    }
}

#[test]
fn no_message_ends_the_server_but_exit() {
    let mut editor = Editor::with(GRAMMAR);
    for body in
        ["{ not json", "", "[1]", r#"{"id":[]}"#, r#"{"id":9,"result":1}"#, &"[".repeat(999)]
    {
        editor.send(body);
    }
    editor.write(b"Content-Length: 2\r\n\r\n\xff\xfeContent-Length: 99999999999999\r\n\r\n");
    editor.write("Content-Length: many\r\n\r\n{}no header\n\r\n{}");
    editor.tell("textDocument/didChange", json!(7));
    editor.tell("$/unknown", json!({}));
    assert_eq!(editor.refusal("textDocument/unknown", json!({})).0, -32601);
    assert_eq!(editor.refusal("textDocument/hover", json!({ "position": -1 })).0, -32602);
    let mut params = editor.at("^Calc =");
    params["position"] = json!({ "line": u32::MAX, "character": u32::MAX });
    assert_eq!(editor.ask("textDocument/hover", params.clone()), json!(null));
    params["textDocument"]["uri"] = "file:///closed.atg".into();
    assert_eq!(editor.refusal("textDocument/hover", params).0, -32602);

    assert!(editor.hover("^Term =").contains("FIRST"));
    editor.ask("shutdown", json!(null));
    editor.tell("exit", json!(null));
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn every_stage_of_typing_gets_answers() {
    let mut editor = Editor::with("");
    let faulty =
        grammars_in(&fixtures("faulty")).into_iter().map(|path| std::fs::read(path).unwrap());
    let faulty = faulty.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let whole = GRAMMAR.replace("Term", "Größe");
    let typed = whole.char_indices().map(|(at, _)| whole[..at].to_owned());
    for text in typed.chain(faulty) {
        editor.open(&text);
        let at_end = editor.at(&format!("{}^", text.split('^').next().unwrap()));
        for method in ["hover", "completion", "references", "documentSymbol", "codeAction"] {
            editor.ask(&format!("textDocument/{method}"), at_end.clone());
        }
    }
}
