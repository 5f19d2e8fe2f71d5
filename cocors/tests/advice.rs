//! Following a diagnostic mends the grammar, and a sound grammar gets none.

mod common;

use cocors_generator::middle::plan::Mode;
use cocors_generator::{Model, Placement, Purpose, Warnings};
use cocors_kit::{Diagnostic, Source};
use common::Scratch;

fn diagnostics(grammar: &str, placement: Placement) -> Vec<Diagnostic> {
    let purpose = Purpose::Generate(Mode::Translator, placement);
    Model::build(&Source::new("G.atg", grammar), purpose, Warnings::Allowed).1
}

fn grammar(tokens: &str, productions: &str) -> String {
    let scanner = format!("CHARACTERS l = 'a'..'z'. TOKENS id = l {{l}}. {tokens}");
    format!("COMPILER G {scanner} PRODUCTIONS {productions} END G.")
}

#[track_caller]
fn assert_sound(grammar: &str) {
    assert_eq!(diagnostics(grammar, Placement::OwnModule), [], "{grammar}");
}

/// The grammar after the fix of its only diagnostic, which must leave none.
#[track_caller]
fn fixed(grammar: &str) -> String {
    let found = diagnostics(grammar, Placement::OwnModule);
    let [Diagnostic { fix: Some(fix), .. }] = &found[..] else { panic!("{grammar}\n{found:#?}") };
    let mut mended = grammar.to_owned();
    mended.replace_range(fix.span.range(), &fix.replacement);
    assert_sound(&mended);
    mended
}

#[track_caller]
fn accepts(grammar: &str, input: &str) -> bool {
    Scratch::with_grammar(grammar).cocors_reading(&["parse", "G.atg", "-"], input).status == Some(0)
}

#[test]
fn the_ahead_that_is_shown_settles_its_conflict_and_keeps_the_language() {
    // The first sentence is one that the conflict loses.
    let cases: [(&str, &[&str], &[&str]); 7] = [
        ("G = id '=' id | id.", &["a", "a = b"], &["a =", "a b"]),
        ("G = (id | '1') '=' | id '('.", &["a (", "a =", "1 ="], &["1 (", "a"]),
        ("G = [id ':'] id.", &["a", "a : b"], &["a :", "a b"]),
        ("G = id {',' id} [','].", &["a, b,", "a", "a,", "a, b, c"], &["a,,", "a, b c"]),
        ("G = {'.' id | '!'} '.' '?'.", &["! . a ! . ?", ". ?"], &[". a", ". ! . ?"]),
        ("G = A '.' '*'. A = B. B = id {'.' id}.", &["a.b.*", "a.*"], &["a.b", "a..*"]),
        ("G = E '<' '>'. E = id @left '<' E.", &["a < b < >", "a < >"], &["a < b", "a < < >"]),
    ];
    for (productions, sentences, others) in cases {
        let before = grammar("", productions);
        let after = fixed(&before);
        assert!(after.contains("@ahead(") && !accepts(&before, sentences[0]), "{after}");
        sentences.iter().for_each(|input| assert!(accepts(&after, input), "{after}: {input}"));
        others.iter().for_each(|input| assert!(!accepts(&after, input), "{after}: {input}"));
    }
}

#[test]
fn no_ahead_is_shown_where_two_tokens_are_too_few() {
    for (tokens, productions) in [
        ("", "G = id '.' id | id '.' '*'."),
        ("@soft 'of'.", "G = '(' id | '(' 'of' id."),
        ("", "G = A '.' id. A = id {'.' id}."),
    ] {
        let found = diagnostics(&grammar(tokens, productions), Placement::OwnModule);
        assert!(matches!(&found[..], [Diagnostic { fix: None, .. }]), "{productions}\n{found:#?}");
    }
}

const TEXT_MODE: &str = "open = '<' @push(Text). @mode Text text = l. close = '>' @pop.";

#[test]
fn each_other_fix_leaves_no_diagnostic() {
    let plain = grammar("", "G = id.");
    for (faulty, mended) in [
        (format!("$recovery {plain}"), "$recovery=auto COMPILER"),
        (format!("$recovery = auto {plain}"), "$recovery=auto COMPILER"),
        (format!("$checkEOF=ture {plain}"), "$checkEOF=true COMPILER"),
        (format!("$nostd {plain}"), "$no_std COMPILER"),
        (plain.replace("COMPILER G", "COMPILER G(name: &str)"), "(name: &'src str)"),
        (grammar("", "G = id @lfet '+' G."), "@left"),
        (grammar("", "G = id |@left '+' G."), "id @left"),
        (grammar("", "G = id @left '+' G |@left '*' G."), "G @left '*'"),
        (grammar("", "G = id @left G'+' G."), "@left '+' G"),
        (grammar("", "G<on: bool> = id [IF(on) '!']."), "[@when(on) '!']"),
        (grammar(TEXT_MODE, "G = open {text} '>'."), "{text} close."),
    ] {
        assert!(fixed(&faulty).contains(mended), "{faulty}");
    }
}

#[test]
fn the_levels_that_left_recursion_shows_are_sound() {
    for (recursive, levels) in [
        ("G '+' id | G '-' id | id", r#"id @left "+" G | "-" G"#),
        ("G '+' G | G '*' G | '-' G | id", r#"id @left "+" G @left "*" G @prefix "-" G"#),
        ("G G | G '!' | id", r#"id @left G @postfix "!""#),
    ] {
        let found = diagnostics(&grammar("", &format!("G = {recursive}.")), Placement::OwnModule);
        let production = format!("G = {levels}.");
        assert!(found[0].help.as_ref().unwrap().contains(&production), "{found:#?}");
        assert_sound(&grammar("", &production));
    }
}

#[test]
fn what_only_resembles_a_misuse_gets_no_diagnostic() {
    for (tokens, productions) in [
        ("", "G = A '=' id. A = @ahead(id '=' id) id | id '('."),
        ("", "G = @ahead(id ',' id ',' id '!') id {',' id} '!' | id."),
        ("@soft 'of'.", "G = @ahead('(' 'of') '(' id | '('."),
        (TEXT_MODE, "G = (open | '(') (text close | id)."),
        (TEXT_MODE, "G = {A}. A = id | open B close. B = [text B]."),
    ] {
        assert_sound(&grammar(tokens, productions));
    }
    let members = "G<'a>(f: fn(&str) -> &str) kept: Vec<&'a str>; #[cfg(any())] f: u8;";
    assert_sound(&format!("$CNF COMPILER {members} PRODUCTIONS G = 'x'. END G."));
}

#[test]
fn inner_attributes_are_refused_only_in_an_included_file() {
    let text =
        format!("//! A parser.\n#![allow(dead_code)]\nuse std::fmt;\n{}", grammar("", "G = id."));
    assert_sound(&text);
    let found = diagnostics(&text, Placement::Included);
    let shown: Vec<_> = found.iter().map(|it| (&text[it.span()], it.message())).collect();
    let message = "Rust allows no `//!` or `#![...]` in an included file";
    assert_eq!(shown, [("//! A parser.", message), ("#![allow(dead_code)]", message)]);
}

#[test]
fn an_outline_shows_where_a_mode_ends() {
    let source =
        cocors::Source::new("G.atg", grammar("@mode X a = '1'. TOKENS b = '2'.", "G = b."));
    assert!(
        cocors::outline(&source).unwrap().contains("@mode X\na = '1' .\n@mode main\nb = '2' .\n")
    );
}

#[track_caller]
fn assert_warns(grammar: &str, words: &str) {
    let found = diagnostics(grammar, Placement::OwnModule);
    assert!(matches!(&found[..], [only] if only.message.contains(words)), "{grammar}\n{found:#?}");
}

#[test]
fn a_cast_is_a_prefix_operator() {
    let cast = "@ahead('(' 'int') '(' 'int' ')' G";
    let on_a_level = grammar("", &format!("G = id | '(' G ')' @none '<' G @prefix {cast}."));
    assert_sound(&on_a_level);
    assert!(accepts(&on_a_level, "(int) a < (b)") && !accepts(&on_a_level, "(int) a < b < c"));
    assert_warns(&grammar("", &format!("G = id | {cast} | '(' G ')' @left '+' G.")), "on no level");
    assert_sound(&grammar("", "G = id | 'if' '(' G ')' G | '(' id ')' '=>' G @left '+' G."));
}

#[test]
fn an_ahead_may_take_some_of_a_later_alternative_but_not_all() {
    for hiding in [
        "G = @ahead(id '(') id '(' ')' | id '(' id ')'.",
        "G = @ahead(id) id '!' | Call. Call = id ['('].",
        "G = (@ahead(id '(') id '(' ')' | id) '('.",
        "G = @ahead(id '(') id '(' ')' | @ahead(id '(' id) id ['(' id ')'].",
        "G = id @left @ahead('<' id) '<' G | '<' id '>' G.",
    ] {
        assert_warns(&grammar("", hiding), "never chosen");
    }
    for sound in [
        "G = @ahead(id '(') id '(' ')' | id ['(' id ')'].",
        "G = @ahead(id '(' ')') id '(' ')' | id '(' id ')'.",
        "G = @ahead(id @joined '(') id '(' ')' | id '(' id ')'.",
        "G = @ahead(id id) id id '!' | id {id}.",
    ] {
        assert_sound(&grammar("", sound));
    }
}

#[test]
fn soft_keywords_and_entries_know_of_modes() {
    let mode =
        "open = '<' @push(Tag). @mode Tag @soft 'if'. word = l {l}. kw = 'if'. close = '>' @pop.";
    let soft = grammar(mode, "G = open word close | '!' open kw close | 'if' | '?' id.");
    assert_sound(&soft);
    assert!(accepts(&soft, "<if>") && accepts(&soft, "!<if>") && !accepts(&soft, "? if"));
    let without = mode.replace("kw = 'if'.", "");
    assert_warns(&grammar(&without, "G = open word close | 'if'."), "applies to that of `main`");
    assert_warns(
        &grammar(mode, "G = open Tag close. @entry Tag = word | kw."),
        "needs the mode `Tag`",
    );
    assert_sound(&grammar(mode, "G = Tag. @entry Tag = open (word | kw) close."));
}

#[test]
fn an_opener_that_takes_the_start_of_a_closer_is_pointed_out() {
    let with = |opener: &str, comment: &str| {
        let pragmas = format!(
            "CHARACTERS other = ANY - '*/'. slashless = ANY - '/'. PRAGMAS doc = {opener} @until('*/'). {comment}"
        );
        grammar(&pragmas, "G = id.")
    };
    for comment in ["COMMENTS FROM '/*' TO '*/'", "plain = '/*' @until('*/')."] {
        assert_warns(&with("'/**'", comment), "`/**/` opens the token `doc`");
        assert_warns(&with("'/**' slashless", comment), "`/***/` opens the token `doc`");
        assert_sound(&with("'/**' other", comment));
        assert!(accepts(&with("'/**' other", comment), "/**/ /***/ a /** b */"));
    }
}

#[test]
fn an_ahead_finds_its_place_beside_nodes_and_labels() {
    for productions in [
        "G = @node(Set) a:id '=' b:id | @node(Get) id.",
        "G = a:id '=' b:id | id.",
        "G = a:( id '=' id | id ).",
        "G = a:( id | '1' ) '=' | id '('.",
        "G = [ @node(Key) a:id ':' ] id.",
        "G = a:[ id ':' ] id.",
        "G = id a:{ ',' id } [','].",
        "G = { @node(Dot) '.' a:id | '!' } '.' '?'.",
        "G = E '<' '>'. E = id @left @node(Less) op:'<' E.",
    ] {
        assert!(fixed(&format!("$tree {}", grammar("", productions))).contains("@ahead("));
    }
}

#[test]
fn a_name_that_hides_the_tree_gets_a_warning() {
    let own = "mod syntax {} enum Rule {} struct Node;
        COMPILER G fn syntax_tree(&self) {} PRODUCTIONS G = 'a'. END G.";
    assert_sound(own);
    let found = diagnostics(&format!("$tree {own}"), Placement::OwnModule);
    let hidden: Vec<_> = found.iter().map(|it| it.message.split('`').nth(1).unwrap()).collect();
    assert_eq!(hidden, ["syntax", "Rule", "syntax_tree"]);
}
