//! What compiled programs do, in the corners that `well_typed` does not reach.

mod common;

use common::{outcome, output};
use mjvm::Cause;

#[test]
fn characters_and_escapes() {
    let prints = r"print('\n'); print('\r'); print('\t'); print('\\'); print('\''); print(eol);
                   print('''); print('\'); print('/'); print('x', 3); print(-12, 5);";
    let source = format!("program P {{ void main() {{ {prints} }} }} // no line end");
    assert_eq!(output(&source), "\n\r\t\\'\n'\\/  x  -12");
}

#[test]
fn reading_into_each_kind_of_variable() {
    let source = "program P class C { int f; } int g; { void main() int i; char[] s; C c; {
        c = new C; s = new char[1];
        read(i); read(g); read(c.f); read(s[0]);
        print(i + g + c.f); print(s[0]); } }";
    assert_eq!(outcome(source, None, "1 -20 300 z"), ("281z".into(), None));
}

#[test]
fn inner_names_hide_outer_ones() {
    let source = "program P int x; char len; {
        int ord(char c) { return 5; }
        void main() char x; int P; { x = 'a'; len = x; P = ord(len); print(x); print(P); } }";
    assert_eq!(output(source), "a5");
}

#[test]
fn this_can_be_redeclared_without_losing_the_receiver() {
    let source = "class P class C { int x; { int get() { return x; }
                                             int f(int this) { x = this; return get(); } } }
        { void main() C c; { c = new C; print(c.f(4)); } }";
    assert_eq!(output(source), "4");
}

#[test]
fn an_override_may_narrow_its_result() {
    let source = "class P
        class A { { A copy() { return new A; } char name() { return 'A'; } } }
        class B extends A { { B copy() { return new B; } char name() { return 'B'; } } }
        { void main() A a; B b; { b = new B; b = b.copy(); a = b; a = a.copy(); print(a.name()); } }";
    assert_eq!(output(source), "B");
}

#[test]
fn a_base_without_methods_shares_its_layout() {
    let source = "class P class A { int x; } class B extends A { { int get() { return x; } } }
        { void main() A a; B b; { b = new B; a = b; a.x = 9; print(b.get()); } }";
    assert_eq!(output(source), "9");
}

#[test]
fn unrelated_methods_may_share_a_name() {
    let source = "class P class A { { void f() { print(1); } } }
        class B { { int f(int x) { return x; } } } class C extends B { { int f(int x) { return -x; } } }
        { void main() A a; B b; { a = new A; a.f(); b = new B; print(b.f(2)); b = new C; print(b.f(3)); } }";
    assert_eq!(output(source), "12-3");
}

#[test]
fn a_receiver_is_evaluated_once_however_full_the_frame() {
    for locals in [1, 126, 127] {
        let names: Vec<_> = (0..locals).map(|n| format!("v{n}")).collect();
        let source = format!(
            "class P class C {{ int n; {{ int f(int a, int b) {{ return n + a * b; }} int g(int a) {{ return n - a; }} }} }}
             C c; {{ int replace() {{ c = new C; c.n = 1; return 3; }}
             void main() int {}; {{ c = new C; c.n = 100; print(c.g(c.f(replace(), 2))); }} }}",
            names.join(", ")
        );
        assert_eq!(output(&source), "-6");
        let listing = mj_attrgrammar::compile(&source, None).unwrap().listing();
        assert!(!listing.contains("dup_x"));
        for vm in mj_attrgrammar::Vm::ALL {
            assert_eq!(common::outcome_on(Some(vm), &source, None, "").0, "-6");
        }
    }
}

#[test]
fn objects_without_fields_differ() {
    let source = "program P class E {} { void main() { if (new E != new E) print('y'); } }";
    assert_eq!(output(source), "y");
}

#[test]
fn main_may_call_itself_and_need_not_be_last() {
    let source = "class P class A { { void f() { print('f'); } } } int n; A a;
        { void main() { a = new A; a.f(); n++; if (n < 3) main(); } void after() { main(); } }";
    assert_eq!(output(source), "fff");
}

#[test]
fn run_time_errors() {
    let cause = |body: &str| {
        let source = format!(
            "class P class C {{ int x; {{ void m() {{}} }} }} {{ int f() {{}} void main() C c; {{ {body} }} }}"
        );
        outcome(&source, None, "").1
    };
    assert_eq!(cause("f();"), Some(Cause::MissingReturn));
    assert_eq!(cause("c.x = 1;"), Some(Cause::NullReference));
    assert_eq!(cause("c.m();"), Some(Cause::NullReference));
    assert_eq!(cause("print(len(new int[-1]));"), Some(Cause::NegativeArraySize(-1)));
    assert_eq!(cause("print(len(new int[2147483647]));"), Some(Cause::HeapOverflow));
}
