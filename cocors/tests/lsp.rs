//! `cocors lsp`, as an editor sees it.

mod common;

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use common::{Scratch, cocors_in, fixtures, grammars_in};
use lsp_server::{Message, Notification};
use serde_json::{Value, json};

const URI: &str = "file:///some%20folder/G.atg";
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

fn capable_client() -> Value {
    let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
    json!({
        "workspace": { "semanticTokens": { "refreshSupport": true } },
        "textDocument": {
            "codeAction": { "codeActionLiteralSupport": literals, "isPreferredSupport": true },
            "documentSymbol": {
                "hierarchicalDocumentSymbolSupport": true, "symbolKind": { "valueSet": [] },
            },
            "rename": { "prepareSupport": true },
        },
    })
}

struct Editor {
    uri: String,
    server: Child,
    replies: BufReader<ChildStdout>,
    capabilities: Value,
    text: String,
    version: i32,
}

impl Editor {
    fn start(scratch: &Scratch, args: &[&str], client: Value) -> Self {
        let mut command = cocors_in(scratch.path());
        command.env_remove("CARGO_TARGET_DIR");
        command.arg("lsp").args(args).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let (capabilities, text, version) = Default::default();
        let mut editor = Self { uri: URI.into(), server, replies, capabilities, text, version };
        assert_eq!(editor.refusal("shutdown", json!(null)).0, -32002);
        let answer = editor.ask("initialize", json!({ "capabilities": client }));
        editor.capabilities = answer["capabilities"].clone();
        editor.tell("initialized", json!({}));
        editor
    }

    fn with(text: &str) -> Self {
        Self::of_client(capable_client(), text)
    }

    fn of_client(client: Value, text: &str) -> Self {
        let mut editor = Self::start(&Scratch::new(), &["--stdio"], client);
        editor.open(text);
        editor
    }

    fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Passes over other messages, and over errors without an id.
    fn next<T>(&mut self, mut pick: impl FnMut(Message) -> Option<T>) -> T {
        loop {
            let message = Message::read(&mut self.replies).transpose().expect("the server ended");
            if let Some(picked) = message.ok().and_then(&mut pick) {
                return picked;
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, (i32, String)> {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        self.next(|message| match message {
            Message::Response(response) if response.id == 1.into() => {
                Some(response.response_result.map_err(|error| (error.code, error.message)))
            }
            _ => None,
        })
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.request(method, params).unwrap()
    }

    fn refusal(&mut self, method: &str, params: Value) -> (i32, String) {
        self.request(method, params).unwrap_err()
    }

    fn notification(&mut self, wanted: &str) -> Value {
        self.next(|message| match message {
            Message::Notification(Notification { method, params }) if method == wanted => {
                Some(params)
            }
            _ => None,
        })
    }

    fn diagnostics(&mut self) -> Vec<Value> {
        let published = self.notification("textDocument/publishDiagnostics");
        assert_eq!(published["uri"], self.uri);
        published["diagnostics"].as_array().unwrap().clone()
    }

    fn open(&mut self, text: &str) -> Vec<Value> {
        self.text = text.into();
        let file = json!({ "uri": self.uri, "languageId": "atg", "version": 0, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": file }));
        self.diagnostics()
    }

    fn change(&mut self, changes: Value) -> Vec<Value> {
        self.version += 1;
        let file = json!({ "uri": self.uri, "version": self.version });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": file, "contentChanges": changes }),
        );
        self.diagnostics()
    }

    /// The parameters for the place that `^` marks in a piece of the text.
    fn at(&self, marked: &str) -> Value {
        let offset = self.text.find(&marked.replace('^', "")).unwrap() + marked.find('^').unwrap();
        let lines: Vec<_> = self.text[..offset].split('\n').collect();
        let column = lines.last().unwrap().encode_utf16().count();
        let position = json!({ "line": lines.len() - 1, "character": column });
        json!({
            "textDocument": { "uri": self.uri }, "position": position, "newName": "New",
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
        })
    }

    fn ask_at(&mut self, method: &str, marked: &str) -> Value {
        self.ask(&format!("textDocument/{method}"), self.at(marked))
    }

    fn completions(&mut self, marked: &str) -> Vec<String> {
        texts(&self.ask_at("completion", marked), "label")
    }

    fn hover(&mut self, marked: &str) -> String {
        self.ask_at("hover", marked)["contents"]["value"].as_str().unwrap().into()
    }

    /// The text after an edit whose parts are in the order of the text.
    fn edited(&self, edit: &Value) -> String {
        let mut lines: Vec<String> = self.text.split('\n').map(String::from).collect();
        for part in edit["changes"][&self.uri].as_array().unwrap().iter().rev() {
            let [line, start, _, end] = numbers(&part["range"]);
            lines[line].replace_range(start..end, part["newText"].as_str().unwrap());
        }
        lines.join("\n")
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.wait();
    }
}

fn numbers(range: &Value) -> [usize; 4] {
    [("start", "line"), ("start", "character"), ("end", "line"), ("end", "character")]
        .map(|(end, key)| range[end][key].as_u64().unwrap() as usize)
}

fn texts(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap().into()).collect()
}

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
