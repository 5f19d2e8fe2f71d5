//! The generated parser and cocors's own reader give the same outline, or both reject.

use std::fs;
use std::path::{Path, PathBuf};

/// Whether both accept.
#[track_caller]
fn agree(name: &str, grammar: &[u8]) -> bool {
    let read = cocors::outline(&cocors::Source::new(name, grammar));
    match (cocol_example::outline(&cocol_example::decode(grammar)), read) {
        (Ok(parsed), Ok(read)) => assert_eq!(parsed, read, "{name}"),
        (Err(_), Err(_)) => return false,
        (Ok(_), Err(faults)) => panic!("only cocors rejects {name}: {faults:?}"),
        (Err(errors), Ok(_)) => panic!("only the generated parser rejects {name}: {errors}"),
    }
    true
}

fn grammars_in(folder: &Path) -> Vec<PathBuf> {
    let mut grammars = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let path = entry.path();
        if entry.file_type().unwrap().is_dir() && !path.ends_with("target") {
            grammars.extend(grammars_in(&path));
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("atg")) {
            grammars.push(path);
        }
    }
    grammars
}

/// `COCOL_GRAMMARS` names a folder to try instead of the repository.
#[test]
fn on_every_grammar_in_the_repository() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = std::env::var_os("COCOL_GRAMMARS").map_or(repository, PathBuf::from);
    let agree_on = |path: &&PathBuf| agree(&path.to_string_lossy(), &fs::read(path).unwrap());
    let grammars = grammars_in(&folder);
    let accepted = grammars.iter().filter(agree_on).count();
    println!("both accept {accepted} of {} grammars", grammars.len());
    assert!(accepted > 0);
}

fn agree_on_body(body: &str) -> bool {
    agree(body, format!("COMPILER G PRODUCTIONS G = {body}. END G.").as_bytes())
}

#[test]
fn on_where_host_code_ends() {
    for body in [
        "(. if let Some(..) = f(1., &a[..], (b..), (..c)) {} .) x (..)",
        r####"(. ".)" '"' r"\" r#"".)"# r###""##.)"### @"\" /* /* .) */ */ // .)
         .) x"####,
        "(. fn f<'a>(x: &'a str) -> char { '\\u{41}' } .) 'x'",
        "(. if (a) { f( .) x (. ); } .)",
        "A<out v: Vec<Box<dyn Fn() -> u8>>, a < b, (c > d)> B<. a > b .> C<>",
        "IF(f(\")\", ..) && (1.) > x) WEAK ';' | | SYNC ANY",
        r#""\a\x0041\u00e9\u{1F600}" '\'' 'ab' $ASX"#,
    ] {
        assert!(agree_on_body(body), "{body}");
    }
}

#[test]
fn on_faulty_productions() {
    let host_code = ["(. a (. b .)", "(. \" .)", "A<x", "A<x)>", "A<. x>", "IF(a", "a IF(b)"];
    let others = ["\"a\nb\"", r"'\u12'", r"'\u{110000}'", "(a]", "WEAK", "TOKENS", "/* a", "a = b"];
    for body in [&host_code[..], &others].concat() {
        assert!(!agree_on_body(body), "{body}");
    }
}

#[test]
fn on_where_declarations_end() {
    for start in [
        "mod m { const COMPILER: u8 = 0; } COMPILER G fn f() { TOKENS } IGNORECASE",
        "COMPILER G fn unclosed() { TOKENS a 'b' c = 'c' CONTEXT ('d'). (. e .)",
        "const COMPILER: u8 = Self::COMPILER; COMPILER G static TOKENS: u8 = 0; TOKENS a",
        "COMPILER G IGNORE 'a'..'c' - b COMMENTS FROM '#' TO lf IGNORE ANY",
    ] {
        assert!(agree(start, format!("{start} PRODUCTIONS END G.").as_bytes()), "{start}");
    }
}

const ADDITIONS: &str = r#"$recovery=auto COMPILER G<'a>(log: &'a mut Log) TOKENS
    @fragment f = 'e' { d } . @as ( "a name" ) a = f @push ( M ) @pop . @soft "b" "c" .
    r = "[" @tag ( { '=' } ) @until ( "]" @tag ) . @mode M t = CHR ( 9 ) | CHR ( "a" ) . (. x .)
    CHARACTERS d = @unicode ( Script = Greek ) - CHR(0) .. '\x1f' + CHR . IGNORE CASE IGNORECASE
    PRAGMAS p @mode M @mode N q COMMENTS FROM "<" TO ">" NESTED . IGNORE CHR(10) . IGNORECASE
    TOKENS n = @line_end @outside ( "(" ")" | a t ) @after ( a | "b" ) . i = @indent .
    v = "v" @not_after ( a ) . @mode M u PRODUCTIONS
    @entry @as ( "a sum" ) G < Vec<<T as Add>::Output> > = @when ( a < b ) a
      | @ahead ( a @joined ( "b" | G ) ( t ) ) t @left "+" G | "-" G @right "^" G @none "<" G
      @prefix "-" G @postfix @node ( N ) @same_line x : "!" .
    @inline I = @when ( a ) @node ( N ) x : [ a ] .
    END G ."#;

#[test]
fn on_the_additions_and_the_older_dialect() {
    assert!(agree("additions", ADDITIONS.as_bytes()));
    for (sound, faulty) in [("@pop", "@pops"), ("CHR(10)", "CHR(1114112)"), (r"\x1f", r"\x1")] {
        assert!(!agree(faulty, ADDITIONS.replace(sound, faulty).as_bytes()));
    }
}

/// Damage makes most of these faulty, in far more ways than a list could.
#[test]
fn on_a_grammar_with_any_one_word_left_out() {
    for grammar in [include_str!("../../tree/Tree.atg"), ADDITIONS] {
        let words: Vec<&str> = grammar.split_inclusive([' ', '\n']).collect();
        let without = |index| [&words[..index], &words[index + 1..]].concat().concat();
        let grammars = (0..words.len()).map(without);
        let rejected = grammars.filter(|grammar| !agree(grammar, grammar.as_bytes())).count();
        assert!(rejected > 0 && rejected < words.len());
    }
}
