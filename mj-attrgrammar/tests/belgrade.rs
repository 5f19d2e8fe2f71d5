//! The language of today's Belgrade course: what it means, and each context condition broken once.

mod common;

use common::{outcome, output, refused};
use mj_attrgrammar::{Edition, compile};
use mjvm::Cause;

fn in_main(body: &str) -> String {
    format!(
        "program P
           const int one = 1, two = 2; const bool yes = true, no = false;
           enum Way {{ UP, DOWN = 4, LEFT }}
           abstract class A {{ int length; {{ abstract int f(); int g() {{ return 2 * f(); }} }} }}
           class B extends A {{ {{ int f() {{ return length; }} }} }}
         {{
           bool said(char c, bool answer) {{ print(c); return answer; }}
           void main() int i, j, is[]; char c; bool b, bs[]; Way w; A a; B sub; {{ {body} }}
         }}"
    )
}

#[test]
fn statements_and_expressions() {
    for (body, printed) in [
        ("print(b); b = yes; print(b, 2); bs = new bool[2]; bs[1] = b; print(bs[1]);", "0 11"),
        ("if (b == no && yes) print(1); if (no || b) print(2);", "1"),
        (
            "if (said('a', no) && said('b', yes) || said('c', yes) || said('d', no)) print(1);",
            "ac1",
        ),
        ("w = Way.LEFT; print(Way.UP); print(w + Way.DOWN * two);", "013"),
        ("for (i = 0; i < 5; i++) { if (i == 1) continue; if (i == 3) break; print(i); }", "02"),
        ("for (;;) { i++; if (i > 2) break; } print(i);", "3"),
        ("for (said('i', b); i < 2; said('s', b)) { print(i); i++; }", "i0s1s"),
        ("for (; i < 9; i = i < 2 ? i + 1 : 9) for (j = 0; j < i; j++) print(j);", "001"),
        ("do print(i); while (no); do { i++; if (i < 3) continue; print(i); } while (i < 2);", "0"),
        ("do do i++; while (i % 2 == 1); while (i < 5); print(i);", "6"),
        ("for (; i < 4; i++) switch (i) { case 2: print(2); case 0: case 9: print(0); }", "020"),
        ("while (i < 3) { i++; switch (i) { case 1: continue; case 2: break; } print(i); }", "23"),
        ("switch (1) { } switch (1) { case 1: switch (2) { case 2: break; } print(1); }", "1"),
        ("switch (1) { case 1: for (;;) break; print(1); return; case 2: print(2); }", "1"),
        ("print(yes ? 1 : 1 / i); print(no ? 'a' : i < 0 ? 'b' : 'c');", "1c"),
        (
            "print(yes ? no ? 1 : 2 : 3); print(-(yes ? 1 : 2)); if (i < 1 ? yes : no) print(3);",
            "2-13",
        ),
        ("a = b ? null : new B(); a.length = 4; print(a.g());", "8"),
        ("is = new int[3]; print(is.length - -two * - -1);", "5"),
        ("i = -2147483647 - 1; print(-i / 2); print(0 + -i / 2);", "1073741824-1073741824"),
    ] {
        assert_eq!(output(&in_main(body)), printed, "{body}");
        compile(&in_main(body), Some(Edition::Extended)).unwrap();
    }
}

#[test]
fn a_bool_keeps_the_number_read_and_any_but_zero_holds() {
    let program = in_main("do { read(b); print(b); } while (b);");
    assert_eq!(outcome(&program, None, "1 -7 0").0, "1-70");
}

#[test]
fn a_method_that_no_object_has_can_be_called_on_null() {
    let program = "program P abstract class A { { abstract int f(int p); } }
                   { void main() A a; { print(1); print(2 + a.f(3)); } }";
    assert_eq!(outcome(program, None, ""), ("1".into(), Some(Cause::NullReference)));
}

#[test]
fn context_conditions_of_statements() {
    for (body, words) in [
        ("if («i») ;", "must be a comparison or a `bool`, but `i` has type `int`"),
        ("while (b && «a») ;", "`x != null`"),
        ("for (; «c» || b; ) ;", "a comparison or a `bool`"),
        ("i = «i» ? 1 : 2;", "a comparison or a `bool`"),
        ("b = «i < 1»;", "a comparison is not a value"),
        ("b = b «&&» b;", "is not a value"),
        ("if ((«i < 1») && b) ;", "parentheses"),
        ("b = «1»;", "`true` or `false`"),
        ("i = «b»;", "`b ? 1 : 0`"),
        ("i = «b» + 1;", "needs `int` operands"),
        ("if («b == 1») ;", "not a number"),
        ("i = b ? 1 : «'a'»;", "must have one type, but are `int` and `char`"),
        ("a = b ? a : «sub»;", "variable of the base class"),
        ("«continue»;", "outside a loop"),
        ("switch (i) { case 1: «continue»; }", "`break` leaves a `switch`"),
        ("switch (i) { case 1: case «01»: }", "`case 1` twice"),
        ("switch («c») { }", "`switch` needs an `int`"),
        ("switch (i) { case 0: case «9999999999»: }", "too large"),
        ("«is.length» = 1;", "keeps its length"),
        ("read(«is.length»);", "cannot read into"),
        ("i = is.«size»;", "`a.length`"),
        ("«Way.UP»++;", "it is a constant"),
        ("i = Way.«Down»;", "did you mean `DOWN`?"),
        ("i = «LEFT»;", "write `Way.LEFT`"),
        ("i = «Way»;", "is a type"),
        ("i = «w».UP;", "only an object has fields"),
        ("a = new «A»();", "abstract, so it has no objects"),
    ] {
        refused(&in_main(body), None, words);
    }
}

#[test]
fn context_conditions_of_declarations() {
    let base = "abstract class A { { abstract void f(); abstract int g(int p); } }";
    for (declarations, words) in [
        ("const bool b = «1»;", "expected `bool`, found `int`"),
        ("const int a = 1, b = «true»;", "expected `int`, found `bool`"),
        ("const int a = 1, «a» = 2;", "already declared"),
        ("enum E { X = 1, Y = 0, «Z» }", "`Z` and `X` are both 1"),
        ("enum E { X, «X» }", "already declared"),
        ("enum E { X = 2147483647, «Y», Z }", "larger than any `int`"),
        ("enum E { X } class C extends «E» {}", "only a class"),
        ("class C { { «abstract» void f(); } }", "only an abstract class"),
        ("class «B» extends A {} class C extends B {}", "`void f()`, and 1 more"),
        ("class «B» extends A { int g; { void f() {} } }", "implement the abstract method `int g("),
        ("class B extends A { { void f() {} int «g»() {} } }", "same parameter types"),
        (
            "abstract class B extends A { { void f() {} int g(int p) {} } }
             abstract class C extends B { { abstract void f(); } } class «D» extends C {}",
            "`void f()`",
        ),
    ] {
        refused(&format!("program P {base} {declarations} {{ void main() {{}} }}"), None, words);
    }
    refused("program P { «abstract» void f(); void main() { f(); } }", None, "need bodies");
}

#[test]
fn no_new_word_is_reserved() {
    let words = "const enum abstract for do switch case continue bool true false length \
                 namespace static interface set map record super foreach singleton default \
                 union add addAll findAny range goto in";
    for word in words.split(' ') {
        for program in [
            "program W int W; { void main() { W = 6; W++; W += 0; print(W); } }",
            "program P int[] W; { void main() { W = new int[1]; W[0] = 7; print(W[0]); } }",
            "program P { void W(int W) { print(W); } void main() { W(7); } }",
            "program P { void W() { print(7); } void main() { if (1 < 2) W(); } }",
            "program P class W { int W; } W a, b; W[] c; W d[]; W e;
             { W f() W x; { return new W; } W[] g(W p) {} void main() { a = f(); print(a.W + 7); } }",
            "program P class C { int x; } C W; { void main() { W = new C; W.x = 7; print(W.x); } }",
            "program P int W; { void main() int x; { W = 7; x = W; W = x; do W = W; while (x < W, W++); print(W); } }",
            "program P class C { { int W(int x) { return x; } } } C c; { void main() { c = new C; print(c.W(7)); } }",
            "program P int W; { void main() { switch (0) { case 0: W = 7; print(W); } } }",
        ] {
            assert_eq!(output(&program.replace('W', word)), "7");
        }
    }
}

#[test]
fn a_feature_of_an_earlier_year_gets_one_message_that_names_it() {
    let program = |declarations: &str, body: &str| {
        format!("program P\n{declarations}\nint a[], i;\n{{ void main() {{\n{body}\n}} }}")
    };
    for (declarations, body, name) in [
        ("«namespace» N { int x; { void f() {} } }", "N::x = 1; N::f();", "`namespace`"),
        ("", "i = N«:»:x;", "`namespace`"),
        ("class C { «static» int n; static { n = 1; } { C() {} } }", "C.n = 2;", "`static`"),
        ("class C { { «static» void f() {} } }", "C.f();", "`static`"),
        ("class C «implements» I {}", "", "`implements`"),
        ("«record» R { int x; } R r;", "r = new R; r.x = 1;", "`record`"),
        ("class C { int x; { «C»(int y) { x = y; } } } C c;", "c = new C(1);", "constructors"),
        ("class C { int x; «C»() { x = 1; } }", "", "constructors"),
        ("class C {} C c;", "c = «new» C(1, 2);", "constructors"),
        ("class C {} class D extends C { { void f() { «super».f(); super(); } } }", "", "`super`"),
        ("", "«foreach» (i : a) { print(i); break; }", "`foreach`"),
        ("", "a.«foreach»(i => print(i););", "`foreach`"),
        ("", "«for» (int x : a) print(x);", "`foreach`"),
        ("", "«[»i, , a[0]] = a; [i, *a] = a;", "`[a, b] = array`"),
        ("", "i = i «?»? 1 ?? 2;", "`??`"),
        ("", "a «=» {1, 2};", "array initialisers"),
        ("", "a = new int[2«]» {1, 2};", "array initialisers"),
        ("int m«[»][];", "m = new int[2][2]; m[0][1] = 1;", "two-dimensional arrays"),
        ("", "a = «new» int[2][2];", "two-dimensional arrays"),
        ("", "switch (i) { case 1: break; «default»: i++; }", "`default`"),
        (
            "",
            "i = «switch» (i) { case 1: yield 2; default: yield 3; };",
            "`switch` as an expression",
        ),
        ("", "a = «range»(i + 1); print(a);", "`range(n)`"),
        ("", "print(«a»);", "`print` of an array"),
        ("", "a = «[»for i * 2 in a if i > 0];", "`[for e in a if c]`"),
        ("", "for (i = 0«,» a[0] = 1; i < 3; i++) print(i);", "lists in a `for`"),
        ("", "for (i = len(a); i < 3; i++«,» a[0]--) { print(i); }", "lists in a `for`"),
        ("", "if (i < 1) «goto» end; end: print(i);", "`goto`"),
        ("", "«top»: i++; if (i < 3) goto top;", "`goto`"),
        ("", "«top»: while (i < 3) goto top;", "`goto`"),
        ("", "i = i «*»* 2; i = 2 ** i;", "`**`"),
        ("«singleton» S { int x; } (1);", "S.x = 2;", "`singleton`"),
        ("", "«outer»: while (i < 1) { break outer; }", "labelled loops"),
    ] {
        let error = refused(&program(declarations, body), None, name);
        assert!(error.message.starts_with("mjc does not have"), "{error:?}");
    }
    // Where such a word is a name, a mistake beside it is an ordinary one.
    refused(&program("class set {} set s, «s»;", ""), None, "already declared");
    refused(&program("", "for (i = 0«,» i < 3; i++) print(i);"), None, "expected `;`");
    refused(&program("int range;", "i = «range»(3);"), None, "not a method");
    refused(&program("int super;", "«super».x = 1;"), None, "only an object");
}
