//! What cocors says about the scanner's part of a grammar.

use cocors::Source;
use cocors_generator::{Model, Purpose, Warnings};

/// Each diagnostic as the text that it points to, and then its line without the place.
pub fn findings(grammar: impl AsRef<[u8]>) -> Vec<(String, String)> {
    let source = Source::new("G.atg", grammar);
    let shown = |found: &cocors::Diagnostic| {
        let line = found.to_line(&source);
        (source.text()[found.span()].into(), line.split_once(' ').unwrap().1.into())
    };
    cocors::check(&source).iter().map(shown).collect()
}

pub fn with_sets(scanner: &str) -> String {
    format!("COMPILER G CHARACTERS l = 'a'..'z'. {scanner} PRODUCTIONS G = {{ ANY }} \"?\". END G.")
}

/// Each scanner gets one diagnostic, which points to the given text and holds the given words.
#[track_caller]
pub fn each_gets(cases: &[(&str, &str, &str)]) {
    for (scanner, place, words) in cases {
        let found = findings(with_sets(scanner));
        let fits = matches!(&found[..], [(at, line)] if at == place && line.contains(words));
        assert!(fits, "{scanner}\n{found:#?}");
    }
}

#[test]
fn properties() {
    each_gets(&[
        ("s = @unicode(XID_Strat).", "XID_Strat", "did you mean `XID_Start`?"),
        ("s = @unicode(Script=Grek1).", "Grek1", "unknown Unicode property `Script=Grek1`"),
        ("s = @unicode(\"L\").", "\"L\"", "expected a property"),
        ("s = @unicod(L).", "@unicod", "did you mean `@unicode`?"),
        ("TOKENS t = @unicode(L).", "@unicode", "it stands under CHARACTERS"),
    ]);
    assert_eq!(findings(with_sets("s = @unicode(Zl) + @unicode( Lowercase Letter ).")), []);
}

#[test]
fn fragments() {
    each_gets(&[
        ("TOKENS t = f. @fragment f = l.", "f", "only the tokens and fragments after it"),
        ("TOKENS @fragment f = l [f]. t = f.", "f", "only the tokens and fragments after it"),
        ("TOKENS @fragment f = x. t = f f. u = f.", "x", "undefined character set `x`"),
        ("TOKENS @fragment word = l. t = wrod.", "wrod", "did you mean `word`?"),
        ("TOKENS @fragment l = 'a'.", "l", "declared twice"),
        ("TOKENS @fragment f = l @pop.", "@pop", "stands last in a token's definition"),
        ("TOKENS t = l. u = t l.", "t", "`@fragment`"),
    ]);
    let used = findings("COMPILER G TOKENS @fragment f = 'a'. PRODUCTIONS G = f. END G.");
    assert!(used[0].1.contains("`f` is a fragment"));
}

#[test]
fn fragments_cannot_explode() {
    for uses in [1, 2] {
        let fragment = |n| format!("@fragment f{} = {}.", n + 1, format!("f{n} ").repeat(uses));
        let chain: String = (0..1000).map(fragment).collect();
        let found = findings(with_sets(&format!("TOKENS @fragment f0 = l. {chain} t = f1000.")));
        assert!(matches!(&found[..], [(_, line)] if line.contains("too large")), "{found:?}");
    }
}

#[test]
fn openers_and_closers() {
    each_gets(&[
        ("TOKENS t = '<' @tag(l) '>'.", "@tag", "`@tag` cannot stand here"),
        ("TOKENS t = '<' @tag(l) @tag(l) @until(@tag).", "@tag", "an opener has one"),
        ("TOKENS t = '<' @tag @until(@tag).", "@tag", "has no parentheses"),
        ("TOKENS t = '<' @tag(l) @until('>').", "@tag", "does not repeat this tag"),
        ("TOKENS t = '<' @until(@tag '>').", "@until", "that the opener lacks"),
        ("TOKENS t = '<' @tag({l}) @until(@tag).", "@until", "the closer can be empty"),
        ("TOKENS t = '<' @until('>' {l}).", "@until", "a closer must be a fixed text"),
        ("TOKENS t = '<' @until(l l).", "@until", "one of at most 32"),
        ("TOKENS t = ('<' @until('>')) [l].", "@until", "can only stand where a token ends"),
        ("TOKENS t = '<' @until('>') l.", "l", "expected `.`"),
        ("TOKENS t = ['<'] @until('>').", "t", "can be empty"),
        ("TOKENS t = @until('>').", "@until", "after the opener"),
        ("TOKENS t = '<' @until('>'). u = '<' @until('!').", "u", "cannot be told apart"),
    ]);
}

#[test]
fn modes() {
    each_gets(&[
        (
            "TOKENS a = 'a' @push(Text) @push(Txet). @mode Text b = 'b'.",
            "Txet",
            "did you mean `Text`?",
        ),
        ("TOKENS a = 'a' @push(Text).", "Text", "write `@mode Text`"),
        (
            "TOKENS @mode Text b = 'b' @push(Text).",
            "Text",
            "warning: the mode `Text` is never entered",
        ),
        ("TOKENS a = 'a' @push(Text). @mode Text", "Text", "has no tokens"),
        ("TOKENS a = 'a' @push(Text). @mode Text 'b'", "'b'", "needs a name"),
        ("TOKENS a = 'a' @push(Text). @mode Text b = 'a'. c = 'a'.", "c", "cannot be told apart"),
        ("TOKENS @mode b = 'b'.", "b", "expected the mode's name"),
    ]);
}

#[test]
fn a_misspelt_name_comes_with_its_fix() {
    let scanner = "s = @unicode(Leter). TOKENS a = 'a' @push(Text) @push(text). @mode Text b = s.";
    let source = cocors_kit::Source::new("G.atg", with_sets(scanner));
    let (_, found) = Model::build(&source, Purpose::Analyse, Warnings::Allowed);
    let fixes = found.iter().filter_map(|diagnostic| diagnostic.fix.as_ref());
    let edits: Vec<_> = fixes.map(|fix| (source.slice(fix.span), &*fix.replacement)).collect();
    assert_eq!(edits, [("Leter", "Letter"), ("text", "Text")]);
}

#[test]
fn hidden_tokens() {
    each_gets(&[
        ("TOKENS gap = ' ' {' '}.", "gap", "starts with an ignored character"),
        ("PRAGMAS tab = '\\t' l. IGNORE '\\t'", "tab", "starts with an ignored character"),
        ("PRAGMAS doc = \"///\" {l}. COMMENTS FROM \"//\" TO '\\n'", "doc", "opener of a comment"),
        (
            "TOKENS t = \"--\" @until('!'). COMMENTS FROM \"--\" TO '\\n'",
            "t",
            "opener of a comment",
        ),
        ("TOKENS t = '<' @until('>'). u = \"<=\".", "u", "opener of an `@until`"),
        (
            "TOKENS t = l {l}. \"remark\" COMMENTS FROM \"rem\" TO '\\n'",
            "\"remark\"",
            "opener of a comment",
        ),
    ]);
    for visible in [
        "$skipSpaces=false TOKENS gap = ' ' {' '}.",
        "TOKENS t = (' ' | l) l. u = '/' ['/']. COMMENTS FROM \"//\" TO '\\n'",
        "TOKENS t = \"--[\" @until(']'). COMMENTS FROM \"--\" TO '\\n'",
    ] {
        assert_eq!(findings(with_sets(visible)), []);
    }
}
