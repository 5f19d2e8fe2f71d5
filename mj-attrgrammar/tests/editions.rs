//! What `--edition` refuses, and which machine is chosen without it.

mod common;

use common::{options, outcome, outcome_on, output, refused};
use mj_attrgrammar::Edition::{self, Classic, Extended, Handout};
use mj_attrgrammar::{Vm, compile, compile_with};

fn header(edition: Edition) -> &'static str {
    if edition == Extended { "class P" } else { "program P" }
}

#[test]
fn each_feature_is_held_to_its_editions() {
    let later: &[Edition] = &[Classic, Extended];
    let cases: [(&str, &[Edition]); 28] = [
        ("int«[»] a; { void main() {} }", &[Handout, Classic]),
        ("int a«[»], b[]; { void main() {} }", &[Extended]),
        ("int i; { void main() { i«++»; i--; } }", later),
        ("{ void main() { while (1 < 2) «break»; } }", later),
        ("{ void main() { if (1 < 2 «&&» 2 < 3); } }", later),
        ("{ void main() { if (1 < 2 «||» 2 < 3); } }", later),
        ("// not /* this\n «/*» but /* this */ */ { void main() {} }", later),
        ("class C {} { C «f»() { return null; } void main() {} }", later),
        ("class C { «{» void f() {} } } { void main() {} }", &[Extended]),
        ("class C {} class D «extends» C {} { void main() {} }", &[Extended]),
        ("{ void main() { print(«eol»); } }", &[Extended]),
        ("int i; { void main() { i «+=» 1; } }", later),
        ("«const» int a = 1; { void main() {} }", &[Extended]),
        ("final int a = 1«,» b = 2; { void main() {} }", &[Extended]),
        ("«bool» b; { void main() { if (true) b = false; } }", &[Extended]),
        ("«enum» E { A } { void main() {} }", &[Extended]),
        ("«abstract» class C {} { void main() {} }", &[Extended]),
        ("{ void main() { «for» (;;); } }", &[Extended]),
        ("{ void main() { «do» ; while (1 < 2); } }", &[Extended]),
        ("{ void main() { «switch» (1) {} } }", &[Extended]),
        ("{ void main() { while (1 < 2) «continue»; } }", &[Extended]),
        ("{ void main() { print(1 < 2 «?» 3 : 4); } }", &[Extended]),
        ("class C {} C c; { void main() { c = new C«(»); } }", &[Extended]),
        ("{ void main() { print(-1 * «-»2); } }", &[Extended]),
        ("«set» s; { void main() { add(s, 1); s = s union s; } }", &[Extended]),
        ("«interface» I { int f(); } { void main() {} }", &[Extended]),
        ("{ int f(int n) {} void main() { print(f «map» new int[1]); } }", &[Extended]),
        ("{ void main() { «do» ; while (); } }", &[Extended]),
    ];
    for (rest, editions) in cases {
        for edition in Edition::ALL {
            let marked = format!("{} {rest}", header(edition));
            let source = marked.replace(['«', '»'], "");
            let chosen = compile(&source, None).unwrap().vm();
            assert_eq!(
                chosen == Vm::Belgrade,
                edition == Extended || editions == [Extended],
                "{source}"
            );
            if editions.contains(&edition) {
                assert_eq!(compile(&source, Some(edition)).unwrap().edition(), edition);
            } else {
                refused(&marked, Some(edition), editions[0].name());
            }
        }
    }
}

#[test]
fn what_arrays_can_do_is_held_to_its_edition() {
    let program = |array, body| format!("program P int x; {array}; {{ void main() {{ {body} }} }}");
    refused(&program("int[] a", "a.«findAny»(1);"), Some(Classic), "the extended edition does");
    refused(&program("int[] a", "a = a.«map»(x => x);"), Some(Classic), "the extended edition");
    refused(&program("int a[]", "a[«~»1] = 0;"), Some(Extended), "the classic edition does");
    assert_eq!(compile(&program("int[] a", "a[~1] = 0;"), None).unwrap().vm(), Vm::Linz);
}

#[test]
fn headers() {
    refused("«class» P { void main() {} }", Some(Handout), "the extended edition does");
    refused("«class» P { void main() {} }", Some(Classic), "the extended edition does");
    assert_eq!(compile("program P { void main() {} }", Some(Extended)).unwrap().vm(), Vm::Belgrade);
}

#[test]
fn a_word_is_reserved_only_by_the_editions_that_list_it() {
    let words: [(&str, &[Edition]); 5] = [
        ("program", &[Handout, Classic]),
        ("break", &[Classic, Extended]),
        ("extends", &[Extended]),
        ("this", &[]),
        ("eol", &[]),
    ];
    for (word, reserving) in words {
        for edition in Edition::ALL {
            let main = format!("void main() {{ {word} = 7; print({word}); }}");
            let marked = format!("{} int «{word}»; {{ {main} }}", header(edition));
            let source = marked.replace(['«', '»'], "");
            assert_eq!(output(&source), "7");
            if reserving.contains(&edition) {
                refused(&marked, Some(edition), "is a keyword");
            } else {
                assert_eq!(outcome(&source, Some(edition), "").0, "7");
            }
        }
    }
}

#[test]
fn the_first_machine_that_has_the_instructions_is_chosen() {
    for (rest, edition) in [
        ("int g; { void main() { while (g < 1 && g > -1) { g++; break; } } }", Handout),
        ("class A { int x; } class B extends A {} { void main() {} }", Extended),
        ("{ void main() int i; { i++; } }", Classic),
        ("int[] a; { void main() { a[0] += 2; } }", Classic),
        ("class A { { void f() {} } } { void main() {} }", Extended),
    ] {
        assert_eq!(
            compile(&format!("program P {rest}"), None).unwrap().edition(),
            edition,
            "{rest}"
        );
    }
}

#[test]
fn every_machine_runs_every_edition() {
    for vm in Vm::ALL {
        assert_eq!(outcome_on(Some(vm), include_str!("sample.mj"), None, "").0, "+ -10\n");
        assert_eq!(outcome_on(Some(vm), include_str!("belgrade.mj"), None, "").0, " -9  0 4");
        let source = "program P int[] a; { void main() int i; { a = new int[1]; i--; a[0] += i; print(a[0]); } }";
        assert_eq!(outcome_on(Some(vm), source, Some(Classic), "").0, "-1");
        assert_eq!(compile_with(source, &options(Some(Classic), Some(vm))).unwrap().vm(), vm);
    }
}

/// The bytes are worked out from the instruction tables of the definitions.
#[test]
fn encodings() {
    let code = |edition| {
        let rest = "class C { int x; } { void main() C c; { c = new C; while (c.x < 0); } }";
        let source = format!("{} {rest}", header(edition));
        compile(&source, Some(edition)).unwrap().object().code().to_vec()
    };
    let handout = [48, 0, 1, 31, 0, 1, 7, 2, 13, 0, 0, 15, 45, 0, 18, 39, 0, 7, 49, 47];
    let classic = [51, 0, 1, 32, 0, 1, 7, 2, 13, 0, 0, 15, 48, 0, 6, 42, 255, 248, 52, 50];
    let extended = [51, 0, 1, 32, 0, 8, 7, 2, 13, 0, 1, 15, 48, 0, 6, 42, 255, 248, 52, 50];
    assert_eq!(Edition::ALL.map(code), [handout, classic, extended]);
}
