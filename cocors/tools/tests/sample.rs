//! Random texts are valid, and still show each thing that makes it hard to be.

use std::collections::BTreeSet;

use cocors_generator::{Model, Purpose, Warnings};
use cocors_kit::Source;
use cocors_tools::sample::sample;
use cocors_tools::trial::{self, Tokens};

fn model(tokens: &str, productions: &str) -> Model {
    let text = format!(
        r#"COMPILER G CHARACTERS letter = 'a'..'z'. digit = '0'..'9'. few = "ab".
           TOKENS {tokens} IGNORE '\n' PRODUCTIONS {productions} END G."#
    );
    let (model, said) =
        Model::build(&Source::new("G.atg", text), Purpose::Analyse, Warnings::Allowed);
    model.unwrap_or_else(|| panic!("{said:?}"))
}

/// Ten texts of about 100 tokens, which the parser must accept, one after the other.
#[track_caller]
fn texts(tokens: &str, productions: &str) -> String {
    let model = model(tokens, productions);
    let text = |seed| {
        let text = sample(&model, seed, 100).unwrap().text;
        let errors = trial::parse(&model, &text, &mut |_| {}).errors;
        assert!(errors.is_empty(), "{text}\n{errors:?}");
        let size = Tokens::new(&model, &text).filter(|it| !it.span.range().is_empty()).count();
        assert!((95..=100).contains(&size), "{size} tokens: {text}");
        text
    };
    (0..10).map(text).collect()
}

const NAME: &str = "name = letter {letter}.";

#[test]
fn the_seed_decides_the_text_and_tokens_vary() {
    let model = model(NAME, "G = { name }.");
    let text = |seed| sample(&model, seed, 100).unwrap().text;
    assert_eq!(text(1), text(1));
    assert_ne!(text(1), text(2));
    assert!(text(1).split_whitespace().collect::<BTreeSet<_>>().len() > 50);
    assert!(text(1).lines().all(|line| line.len() < 120));
}

#[test]
fn the_size_gives_way_to_the_language() {
    let model = model("", r#"G = "a" "b" ["c"]."#);
    assert_eq!(sample(&model, 0, 0).unwrap().text, "a b\n");
    assert_eq!(sample(&model, 0, 1000).unwrap().text, "a b c\n");
}

#[test]
fn recursion_alone_reaches_the_size() {
    assert!(texts("", r#"G = "(" G G ")" | "x"."#).contains("( ("));
}

#[test]
fn names_are_no_keywords() {
    let texts = texts("name = few {few}.", r#"G = { "=" name | "a" | "b" | "ab" }."#);
    assert!(texts.contains("= ba") && !texts.contains("= a "));
}

#[test]
fn conflicts_and_resolvers_are_obeyed() {
    assert!(!texts(NAME, r#"G = { name "=" | name "!" }."#).contains('!'));
    assert!(texts(NAME, r#"G = { @ahead(name "=") name "=" | name "!" }."#).contains('!'));
    assert!(texts(NAME, r#"G = { E ";" }. E = name @none "<" E @left "+" E."#).contains('<'));
    let shift = r#"G = { @ahead(">" @joined ">") ">" ">" name | ">" ";" }."#;
    assert!(texts(NAME, shift).contains(">>"));
}

#[test]
fn modes_closers_and_contexts_are_spelt() {
    let modes = r#"open = "<" @push(Text).
        @mode Text text = letter {letter}. insert = "$" @push(main). close = ">" @pop."#;
    let modes = format!(r#"done = "!" @pop. {modes}"#);
    assert!(texts(&modes, "G = { open { text | insert G done } close }.").contains("$ <"));
    assert!(
        texts(r#"long = "[" @tag({'='}) "[" @until("]" @tag "]")."#, "G = {long}.")
            .contains("]==]")
    );
    let range = r#"low = digit CONTEXT(".."). high = letter."#;
    assert!(texts(range, r#"G = { low ".." high }."#).contains("1.."));
}

#[test]
fn lines_and_indentation_are_real() {
    let layout = format!("{NAME} nl = @line_end. in = @indent. out = @dedent.");
    let blocks = r#"G = S { S }. S = name ( nl | ":" nl in G out )."#;
    assert!(texts(&layout, blocks).contains(":\n        "));
    let ends = format!(r#"{NAME} nl = @line_end @after(name)."#);
    assert!(texts(&ends, r#"G = { name { "+" name } nl }."#).lines().count() > 20);
    let breaks = r#"G = { "-" [ @same_line name ] ( ";" | @new_line ) }."#;
    assert!(texts(NAME, breaks).contains("-\n-"));
    let slashes = format!(r#"{NAME} regex = '/' letter '/' @not_after(name)."#);
    assert!(texts(&slashes, r#"G = { name | "/" | regex }."#).contains("/a/"));
}

#[test]
fn it_says_what_it_cannot_do() {
    let failure = |tokens, productions| {
        sample(&model(tokens, productions), 0, 10).err().expect("there is no text").message
    };
    assert!(failure("own", "G = own.").contains("hand-written scanner"));
    assert!(failure("", r#"G = { "a" } "a"."#).contains("no valid text"));
    let doubling: String = (0..70).map(|n| format!("P{n} = P{0} P{0}. ", n + 1)).collect();
    assert!(failure("", &format!(r#"G = P0. {doubling} P70 = "a"."#)).contains("more than"));

    let remark = |tokens, productions| {
        sample(&model(tokens, productions), 0, 10).unwrap().remarks.remove(0).message
    };
    assert!(remark("own", r#"G = { own | "a" }."#).contains("hand-written scanner"));
    assert!(remark("", r#"G = { @when(self.on) "a" }."#).contains("resolver"));
}
