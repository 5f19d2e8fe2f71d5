//! Each context condition of the three definitions, broken once: one message, at the right text.

mod common;

use common::{errors, output, refused};

/// A program with `body` in its `main`, and a declaration of each kind.
fn in_main(body: &str) -> String {
    format!(
        "program P
           final int max = 3;
           class A {{ int field; {{ int get() {{ return field; }} void set(int v) {{ field = v; }} }} }}
           class B extends A {{ int extra; }}
           class Other {{ int field; }}
           int counter;
         {{
           void proc(int x, char y) {{ }}
           int func() {{ return 1; }}
           void main() int i; char c; int[] is; char[] cs; A a; B b; Other other; A[] as; B[] bs;
           {{ {body} }}
         }}"
    )
}

#[track_caller]
fn statements(cases: &[(&str, &str)]) {
    for (body, words) in cases {
        refused(&in_main(body), None, words);
    }
}

#[track_caller]
fn programs(cases: &[(&str, &str)]) {
    for (program, words) in cases {
        refused(program, None, words);
    }
}

#[test]
fn the_frame_of_these_tests_is_valid() {
    assert_eq!(output(&in_main("a = new B; a.set(max); print(a.get());")), "3");
}

#[test]
fn names_are_declared_before_use() {
    statements(&[
        ("«j» = 1;", "`j` is not declared"),
        ("i = «countre»;", "did you mean `counter`?"),
        ("i = «Max»;", "did you mean `max`?"),
        ("a = new «Othre»;", "did you mean `Other`?"),
        ("«x» = 1;", "not declared"),
        ("«field» = 1;", "not declared"),
        ("«P» = 1;", "names the program"),
        ("a = «this»;", "only in the methods of a class"),
        ("«j» = 1; j = j + 1; print(j);", "not declared"),
    ]);
    programs(&[
        ("program P { void main() { «later»(); } void later() {} }", "before it is used"),
        ("program P class A { «B» b; } class B {} { void main() {} }", "not declared"),
        ("program P «Lost» x; { void main() { x.y[1] = x + 1; } }", "not declared"),
    ]);
}

#[test]
fn names_are_declared_once_in_a_scope() {
    for marked in [
        "program P int x; char «x»; { void main() {} }",
        "program P final int x = 1; class «x» {} { void main() {} }",
        "program P int x; { void «x»() {} void main() {} }",
        "program P { void x() {} void «x»(int a) {} void main() {} }",
        "program P class C { int x, «x»; } { void main() {} }",
        "program P class C { int x; { void «x»() {} } } { void main() {} }",
        "program P { void f(int x, int «x») {} void main() {} }",
        "program P { void f(int x) int «x»; {} void main() {} }",
    ] {
        let error = refused(marked, None, "`x` is already declared");
        let first = marked.find('x').unwrap();
        assert_eq!(error.related[0].0, first..first + 1);
    }
}

#[test]
fn main_is_a_void_method_without_parameters() {
    programs(&[
        ("program P { void Main() {} «}»", "no method `main`"),
        ("program P int main; { «}»", "no method `main`"),
        ("program P class C { { void main() {} } } { «}»", "no method `main`"),
        ("program P { int «main»() { return 0; } }", "must be `void`"),
        ("program P { void «main»(int x) {} }", "must not have parameters"),
        ("program P { int «main»(int x) {} }", "`void` and have no parameters"),
    ]);
}

#[test]
fn constants_and_types() {
    programs(&[
        ("program P final int x = «'a'»; { void main() {} }", "expected `int`, found `char`"),
        ("program P final char x = «1»; { void main() {} }", "expected `char`, found `int`"),
        ("program P final int[] x = «1»; { void main() {} }", "expected `int[]`"),
        ("program P int i; «i» j; { void main() {} }", "`i` is a variable, not a type"),
        ("program P int[] a[«]»; { void main() {} }", "one dimension"),
    ]);
}

#[test]
fn assignment() {
    statements(&[
        ("«max» = 1;", "cannot assign to `max`: it is a constant"),
        ("«null» = a;", "it is a constant"),
        ("«int» = 1;", "it is a type"),
        ("«func» = 1;", "it is a method"),
        ("«a.get» = 1;", "it is a method"),
        ("i = «c»;", "expected `int`, found `char`"),
        ("i = «null»;", "expected `int`, found `null`"),
        ("is = «cs»;", "expected `int[]`, found `char[]`"),
        ("a = «other»;", "expected `A`, found `Other`"),
        ("b = «a»;", "not the other way round"),
        ("as = «bs»;", "expected `A[]`, found `B[]`"),
        ("«max» += 1;", "it is a constant"),
        ("«c» += 1;", "needs `int` operands"),
        ("i *= «c»;", "needs `int` operands"),
        ("«max»++;", "it is a constant"),
        ("«c»--;", "need an `int`, but `c` has type `char`"),
    ]);
}

#[test]
fn calls() {
    statements(&[
        ("«i»();", "`i` is a variable, not a method"),
        ("i = «a.field»(1);", "is a field, not a method"),
        ("«proc(1)»;", "takes 2 arguments, but the call has 1"),
        ("«proc(c)»;", "takes 2 arguments"),
        ("«proc(1, c, 2)»;", "but the call has 3"),
        ("«a.set()»;", "takes 1 argument,"),
        ("proc(1, «2»);", "expected `char`, found `int`"),
        ("a.set(«c»);", "expected `int`, found `char`"),
        ("i = «proc(1, c)»;", "has no value"),
        ("i = «func»;", "is a method, not a value"),
        ("i = «a.get» + 1;", "is a method, not a value"),
        ("i = «int»;", "is a type, not a value"),
        ("c = chr(«c»);", "`chr` needs an `int`"),
        ("i = ord(«i»);", "`ord` needs a `char`"),
        ("i = len(«i»);", "`len` needs an array"),
        ("i = len(«null»);", "`len` needs an array"),
        ("i = «len(is, is)»;", "takes 1 argument"),
    ]);
}

#[test]
fn read_print_and_break() {
    statements(&[
        ("read(«max»);", "cannot read into `max`"),
        ("read(«is»);", "`read` needs an `int`, `char` or `bool`"),
        ("print(«a»);", "`print` needs an `int`, a `char` or a `bool`"),
        ("print(«null»);", "`print` needs"),
        ("«break»;", "outside a loop"),
        ("while (i < 0) ; if (i > 0) «break»;", "outside a loop"),
    ]);
}

#[test]
fn returns() {
    programs(&[
        ("program P { void main() { return «1»; } }", "cannot return a value"),
        ("program P { int f() { «return»; } void main() {} }", "must return a value of type `int`"),
        ("program P { int f() { return «'a'»; } void main() {} }", "expected `int`, found `char`"),
    ]);
}

#[test]
fn comparisons() {
    statements(&[
        ("if («i == c»);", "cannot compare `int` with `char`"),
        ("if («i != null»);", "cannot compare `int` with `null`"),
        ("if («a == other»);", "cannot compare"),
        ("if («a == b»);", "variable of the base class"),
        ("if («is > cs»);", "cannot compare"),
        ("if («a < a»);", "only with `==` and `!=`"),
        ("if (i < 1 && «is >= null»);", "only with `==` and `!=`"),
    ]);
}

#[test]
fn arithmetic_and_new() {
    statements(&[
        ("i = -«c»;", "`-` needs an `int`"),
        ("i = «c» + 1;", "needs `int` operands"),
        ("i = 1 - «is»;", "`is` has type `int[]`"),
        ("c = «c» * c + 1;", "needs `int` operands"),
        ("i = 1 % «(a)»;", "needs `int` operands"),
        ("i = new «int»;", "`new` needs a class"),
        ("a = new «a»;", "not a type"),
        ("is = new «i»[3];", "not a type"),
        ("is = new int[«c»];", "length of an array must be an `int`"),
    ]);
}

#[test]
fn designators() {
    statements(&[
        ("«i».field = 1;", "only an object has fields"),
        ("«A».field = 1;", "is a type, not a value"),
        ("a.«feild» = 1;", "did you mean `field`?"),
        ("a.«extra» = 1;", "class `A` has no member `extra`"),
        ("a.«counter» = 1;", "has no member"),
        ("i = is.«len»;", "`len(a)`"),
        ("«i»[0] = 1;", "only an array can be indexed"),
        ("i = «func»[0];", "is a method"),
        ("is[«c»] = 1;", "an index must be an `int`"),
    ]);
}

#[test]
fn inheritance() {
    let derived = |rest: &str| {
        format!("class P class A {{ int x; {{ A f(int p) {{}} }} }} {rest} {{ void main() {{}} }}")
    };
    for (rest, words) in [
        ("class B extends «B» {}", "cannot extend itself"),
        ("class B extends «int» {}", "only a class can be extended"),
        ("class B extends «Z» { { A g(B b) { x = b.x; return b; } } }", "not declared"),
        ("class B extends A { { A «f»() {} } }", "same parameter types"),
        ("class B extends A { { A «f»(char p) {} } }", "same parameter types"),
        ("class B extends A { { int «f»(int p) {} } }", "assignable"),
        ("class B extends A { { void «f»(int p) {} } }", "assignable"),
        ("class B extends A { int f; } class C extends B { { A «f»() {} } }", "overrides"),
    ] {
        refused(&derived(rest), None, words);
    }
}

#[test]
fn literals() {
    statements(&[
        ("i = «2147483648»;", "too large"),
        ("print(i, «99999999999»);", "too large"),
        ("c = «''»;", "empty"),
        ("c = «'ab'»;", "exactly one character"),
        ("c = «'a»;\n", "no closing"),
        (r"c = «'\q'»;", "unknown escape"),
        ("c = «'é'»;", "U+00E9"),
        ("c = «’a’»;", "typographic quote `’` (U+2019); type `'`"),
        ("i = «–»1;", "typographic dash `–` (U+2013); type `-`"),
        ("i =«\u{a0}»1;", "no-break space"),
        ("print(«\"hello\"»);", "no strings"),
    ]);
}

#[test]
fn one_run_finds_every_error_in_source_order() {
    let source = in_main("i = c;\n proc();\n print(a);\n if (a < a) nowhere = 1;");
    let texts: Vec<_> = errors(&source, None).into_iter().map(|e| &source[e.span]).collect();
    assert_eq!(texts, ["c", "proc()", "a", "a < a", "nowhere"]);
}
