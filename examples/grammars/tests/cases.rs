//! Small texts for the hard parts of each language.

use grammars_example::Language::{self, JavaScript, Python, Toml};

#[track_caller]
fn accepts(language: Language, texts: &[&str]) {
    let refused: Vec<_> =
        texts.iter().filter_map(|text| Some((text, language.check(text).pop()?))).collect();
    assert!(refused.is_empty(), "{refused:#?}");
}

#[track_caller]
fn refuses(language: Language, texts: &[&str]) {
    let accepted: Vec<_> = texts.iter().filter(|text| language.check(text).is_empty()).collect();
    assert!(accepted.is_empty(), "{accepted:#?}");
}

#[test]
fn python_layout() {
    accepts(
        Python,
        &[
            "",
            "\n\n# only a comment",
            "if a:\n\tb\n\n  # anywhere\n\tif c: d; e;\nelse:\n  f",
            "a = (1,\n  2) + \\\r\n 3\r\n",
            "def f():\n  '''a\nb''' ; return\n\x0c\nclass C: pass\n",
        ],
    );
    refuses(
        Python,
        &["if a:\nb\n", "a\n  b\n", "if a:\n    b\n  c\n", "a +\nb\n", "if a: if b: c\n"],
    );
}

#[test]
fn python_tokens() {
    accepts(
        Python,
        &[
            "0_0, 1_000, 0x_fF, 0o17, 0b1, 1., .5e-3, 09.5, 09j, 1if a else 2, 1..real",
            r#"'' "\"" r'\'' F"{a!r}" """a""b""" '''\''''; Rb'a' b"b""#,
            "größe = 变量",
        ],
    );
    refuses(Python, &["017", "1__0", "1_", "'a\nb'", r#""""a""#, "'a' b'b'", "ur'a'", "a ? b"]);
}

#[test]
fn python_lookahead() {
    accepts(
        Python,
        &[
            "match = case = 1\nmatch(a)\nmatch[a]: int\nmatch -a\nmatch *a, b\nprint(match, case)",
            "match (a):\n  case case: pass\nmatch -a, *b:\n  case [1, *_] | {'a': -1+2j, **c} if d: e",
            "match match:\n  case a.B(c, d=(None | b'')) as e, _: pass",
            "with (a as b, c as d,): pass\nwith (a, b) as c, (d): pass\nwith (a).b, (yield): pass",
        ],
    );
    refuses(Python, &["match a:\n  b\n", "match a: case b: c", "with (a as b) as c: pass"]);
}

#[test]
fn python_statements_and_expressions() {
    accepts(
        Python,
        &[
            "@a.b(c)\nasync def f(a, /, b: int = 1, *c: *T, d, **e,) -> g:\n  async for h, in *i, j: await k",
            "try: a\nexcept* B as c: d\nelse: e\nfinally: f",
            "from ... import (a as b, c,)\nfrom .a.b import *\nimport a.b as c, d",
            "a[b:=1, ::2, *c], *d = e = yield from f",
            "[a async for a in b if c if not d for e.f in g], {**a, b: c}, {a: b for a in c}, {*a, b}",
            "f(a for a in b)(*c, d=lambda e=1, *, f: g if h else i, **j) is not -k ** -l not in m",
        ],
    );
    refuses(
        Python,
        &[
            "try: a",
            "try: a\nexcept B: c\nexcept* D: e",
            "a := 1",
            "if a = 1: b",
            "print 'a'",
            "{a: 1, b}",
            "f(a.b=1)",
            "f(a, b for b in c)",
            "a if b",
            "from a import b,",
            "@a\nb = 1",
        ],
    );
}

#[test]
fn javascript_semicolons() {
    accepts(
        JavaScript,
        &[
            "a\nb",
            "{ a } b",
            "a\n++\nb",
            "a /*\n*/ b",
            "a\n(b)\n[c]\n`d`\n+ e",
            "function f() { return\nvar a }",
            "do a; while (b) c",
            "a: for (;;) { break a\ncontinue\nb }",
            "class A { a\n b = 1\n static\n c\n get\n d() {} }",
        ],
    );
    refuses(
        JavaScript,
        &["a b", "throw\na", "for (a\nb\n) c", "if (a) b else c", "a\n=> b", "a\n++", "a\n(b c)"],
    );
}

#[test]
fn javascript_tokens() {
    accepts(
        JavaScript,
        &[
            "a / b / c; (a) / 2 / b[0] / 2; a++ / 2 / 1; get / 2 / 1; a /= 2 / 1",
            r"a = /[/]\//g; f(/=/); typeof /'/; if (a) /'/.test(b); {} /'/.exec(c)",
            "async function* f() { yield /'/; await /'/ }",
            "`a${ { b: `${c}` }.b }$\\`$`",
            "a?.b?.[c]?.(d); a?.5:1",
            r"1_0n, 0xFn, 017, 019.5, .5e+1, 1..a, '\u{10FFFF}\x41', \u0061b",
            "#!/bin/node\n<!-- a\n--> b\nc --> 0",
        ],
    );
    refuses(JavaScript, &["1.5n", "1_", r"'\u{110000}'", r"'\xg'", "'a\nb'", "`${}`", "`a", "/a"]);
}

#[test]
fn javascript_lookahead() {
    accepts(
        JavaScript,
        &[
            "(a, b); (a, b) => c; ({ a = 1 }, [b, , ...c], ...d) => {}; () => ({})",
            "async (a); async (a) => b; async a => b; async => async; async\nfunction f() {}",
            "for (a in b); for (a.b of c); for (let of of of); for (let in a); for (var a = 1 in b);",
            "for await (const [a] of b); for (a = 0, b; ; ); for (let a, b; c; d);",
            "let\na; let = 1; var yield, await, of, get; yield = await",
            "a = { get, set: 1, async() {}, get get() {}, async *[b]() {}, if: c.if, ...d }",
            "class A extends b.c { static { } static static() {} #a = #a in this; set b(c) { super.b } }",
            "new new A(b).c; new.target; import('a'); import.meta",
            "import a, { default as b, 'c' as as } from 'd'; export * as e from 'f'; export default class {}",
        ],
    );
    refuses(
        JavaScript,
        &[
            "(a + b) => c",
            "()",
            "(a,)",
            "(...a, b) => c",
            "a + b => c",
            "for (a);",
            "var [a ...b] = c",
            "a = { get b(c) {} }",
            "var if",
            "if (a) const b = 1",
            "switch (a) { default: default: }",
            "function () {}",
            "{ a: 1, b: 2 }",
        ],
    );
}

#[test]
fn toml() {
    accepts(
        Toml,
        &[
            "",
            "1.5 = 1.5\ntrue = true\r\n1979-05-27 = 1979-05-27 07:32:00.5+01:00 # a date",
            "[a . 'b'.\"c\"]\n[[d]]\ne = { f = [], g.h = { } }",
            "a = [ # b\n  [1, 0xF_F,],\n  { c = -inf }\n  , [[]]\n]",
            "a = \"\"\"b\"\"\\  \n c\\u00e9\"\"\"\"\"\nd = '''\n'e'''''",
        ],
    );
    refuses(
        Toml,
        &[
            "a =\n1",
            "a = # b\n1",
            "a = 1 b = 2",
            "a = { b = 1, }",
            "a = { b = 1\n}",
            "a = [,]",
            "a = ]",
            "[ [a]]",
            "a = 01",
            "a = 1.",
            "a = 2021-04-31",
            "a = 24:00:00",
            r#"a = "\ud800""#,
            "'''a''' = 1",
            "# \x7f",
            "a = 1\r",
        ],
    );
}
