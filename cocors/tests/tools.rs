//! `cocors tokens`, `parse` and `diagram`, and the traces.

mod common;

use common::Scratch;

const CALLS: &str = r#"COMPILER Calls
CHARACTERS letter = 'a'..'z'.
TOKENS ident = letter {letter}.
IGNORE '\n'
PRODUCTIONS
  Calls (. int n = 0; .) = { Call SYNC ";" }.
  Call = IF(IsCall()) ident "(" ")" | ident [ "<b>&" ] [ "<b>&" ].
END Calls."#;

#[test]
fn tokens_are_listed_with_their_places() {
    let ran = Scratch::with_grammar(CALLS).cocors_reading(&["tokens", "G.atg", "-"], "f(\n é x");
    assert_eq!(
        ran.out,
        "1:1      ident \"f\"\n1:2      \"(\"\n2:2      ??? \"é\"\n2:4      ident \"x\"\n"
    );
    ran.fails(1, "`é` is not a valid token");
}

#[test]
fn parse_shows_the_tree_the_errors_and_the_resolvers_met() {
    let ran = Scratch::with_grammar(CALLS)
        .cocors_reading(&["parse", "G.atg", "-", "--message-format=short"], "f() x;");
    let tree = [
        "Calls",
        "  Call",
        "    ident \"f\"",
        "    \"(\"",
        "    \")\"",
        "  skipped ident \"x\"",
        "  \";\"",
    ];
    assert_eq!(ran.out.lines().collect::<Vec<_>>(), tree);
    ran.fails(1, "G.atg:7:10: note: this resolver cannot be run here");
    ran.fails(1, "<stdin>:1:5: error: expected `;`, found ident `x`");
}

#[test]
fn parse_says_how_to_skip_a_line_end() {
    let scratch = Scratch::with_grammar("COMPILER G PRODUCTIONS G = 'a'. END G.");
    scratch.cocors_reading(&["parse", "G.atg", "-"], "a\n").fails(1, "put `IGNORE");
}

#[test]
fn a_directive_allows_text_after_the_start_symbol() {
    let status = |directive: &str| {
        let scratch =
            Scratch::with_grammar(&format!("{directive} COMPILER G PRODUCTIONS G = 'a'. END G."));
        scratch.cocors_reading(&["parse", "G.atg", "-"], "a b").status
    };
    assert_eq!(["$checkEOF=false", "$checkEOF=true", ""].map(status), [Some(0), Some(1), Some(1)]);
}

#[test]
fn parse_refuses_endless_nesting() {
    let scratch = Scratch::with_grammar("COMPILER G PRODUCTIONS G = \"(\" [G] \")\". END G.");
    scratch.write("deep.txt", "(".repeat(200_000));
    scratch
        .cocors(&["parse", "G.atg", "deep.txt"])
        .fails(1, "nested too deeply: more than 2000 levels");
}

#[test]
fn the_diagram_has_links_sets_and_conflicts_and_escapes_the_grammar() {
    let scratch = Scratch::with_grammar(CALLS);
    scratch.cocors(&["diagram", "G.atg", "-o", "G.html"]).success();
    let page = scratch.read("G.html");
    assert_eq!(page.matches("<svg").count(), 2);
    for part in [
        "id=\"Call\"",
        "xlink:href=\"#Call\"",
        "<dt>FIRST</dt><dd><code>ident</code>",
        "LL(1) conflict",
        "&lt;b&gt;&amp;",
    ] {
        assert!(page.contains(part), "no {part}");
    }
    assert!(!page.contains("<b>") && !page.contains("<script") && !page.contains("src="));
}

#[test]
fn the_traces_and_the_diagram_show_what_cocors_adds() {
    let scratch = Scratch::with_grammar(
        r#"COMPILER G
CHARACTERS letter = 'a'..'z'.
TOKENS @as("a name") name = letter {letter}.
  @soft "let".
PRODUCTIONS
  G<ranges: bool> =
    [ @ahead("let" name) "let" name "=" ]
    Expr [ @when(ranges) ".." Expr ].
  @entry @as("an expression")
  Expr = name
    @left "+" Expr
    @prefix "-" Expr
    @right "^" Expr
    @postfix "!".
END G."#,
    );
    scratch.cocors(&["G.atg", "-trace", "AFGIJPSX"]).success();
    snapbox::assert_data_eq!(
        scratch.read("trace.txt"),
        snapbox::file!["snapshots/traces-of-additions.txt"].raw()
    );
    scratch.cocors(&["diagram", "G.atg", "-o", "G.html"]).success();
    let page = scratch.read("G.html");
    let follow = page.lines().rfind(|line| line.starts_with("<dt>FOLLOW")).unwrap();
    assert!(["EOF", "..", "+", "^", "!"].iter().all(|token| follow.contains(token)), "{follow}");
}

#[test]
fn parse_reads_ahead_in_place_of_a_resolver_and_notes_a_second_reading() {
    let grammar = r#"COMPILER S CHARACTERS l = 'a'..'z'. TOKENS id = l {l}. @soft "let". PRODUCTIONS
        S = IF(isAssignment()) id { "." id } "=" id | id { "." id } "(" ")" | @when(strict) "let" id
          | "if" S [ IF(isElse()) "else" S ]. END S."#;
    let scratch = Scratch::with_grammar(grammar);
    let parse =
        |text| scratch.cocors_reading(&["parse", "G.atg", "-", "--message-format=short"], text);
    for text in ["a.b.c = d", "a.b.c()", "let a", "let = a", "let()", "if if a() else b() else c()"]
    {
        let ran = parse(text);
        assert!(ran.status == Some(0) && !ran.err.contains("two readings"), "{text}: {}", ran.err);
    }
    parse("if if a() else b()")
        .fails(0, "<stdin>:1:11: note: from here on, the text has two readings in `S`");
}

#[cfg(unix)]
#[test]
fn the_diagram_shows_which_decisions_read_ahead() {
    let scratch =
        Scratch::with_grammar("$lookahead=auto COMPILER S PRODUCTIONS S = 'a' 'b' | 'a'. END S.");
    let page = scratch.cocors(&["diagram", "G.atg", "-o", "/dev/stdout"]).success();
    assert!(page.contains("reads ahead") && !page.contains("LL(1) conflict"));
}

#[test]
fn sample_writes_a_text_that_parse_accepts() {
    let scratch = Scratch::with_grammar(&CALLS.replace("IF(IsCall())", r#"@ahead(ident "(")"#));
    let text = scratch.cocors(&["sample", "G.atg", "--seed=3", "--size=40"]).success();
    assert_eq!(text.split_whitespace().count(), 40, "{text}");
    scratch.cocors_reading(&["parse", "G.atg", "-"], text).success();
    scratch.cocors(&["sample", "G.atg", "--size=100001"]).fails(2, "100000");
    let external = Scratch::with_grammar("COMPILER G TOKENS own PRODUCTIONS G = own. END G.");
    external.cocors(&["sample", "G.atg"]).fails(1, "hand-written scanner");
}
