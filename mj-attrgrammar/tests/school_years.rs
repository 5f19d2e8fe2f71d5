//! What the courses added in 2024/25 and 2025/26: its meaning on each machine, and its conditions.

mod common;

use common::{options, outcome_on, refused};
use mj_attrgrammar::{Edition, FULL_SET, Vm, compile, compile_with};
use mjvm::{Address, Cause};

fn in_main(body: &str) -> String {
    format!(
        "program P
           interface I {{ int f(int n); int sum(int a[]) {{ return f map a; }} }}
           class A extends I {{ int x, a[]; set s; {{
             int f(int n) {{ return n + 1; }}
             int last() {{ a = a.map(x => x + f(x)); return a[~1]; }}
           }} }}
           class B extends A {{ {{ int f(int n) {{ return 10 * n; }} }} }}
           int g, a[]; set s, t, u;
         {{
           int said(int n) {{ print(n); return n; }}
           int twiceG() {{ return 2 * g; }}
           void two(int m, int n) {{}}
           int below(int n) int all[]; {{ all = new int[n]; return 1 + below map all; }}
           void main() int i, j, b[]; char c, cs[]; bool ok, oks[]; I any; A o, os[]; {{
             a = new int[3]; a[0] = 1; a[1] = 2; a[2] = 3;
             s = new set[4]; t = new set[2]; u = new set[2]; o = new B; os = new A[2];
             {body}
           }}
         }}"
    )
}

/// What a program does, which must be the same on all machines.
#[track_caller]
fn everywhere(source: &str) -> (String, Option<Cause>) {
    let [handout, linz, belgrade] = Vm::ALL.map(|vm| outcome_on(Some(vm), source, None, "7"));
    assert_eq!((&handout, &linz), (&belgrade, &belgrade), "{source}");
    belgrade
}

#[track_caller]
fn prints(cases: &[(&str, &str)]) {
    for &(body, printed) in cases {
        assert_eq!(everywhere(&in_main(body)), (printed.into(), None), "{body}");
    }
}

#[test]
fn find_any() {
    prints(&[
        ("print(a.findAny(1)); print(a.findAny(3)); print(a.findAny(4));", "110"),
        ("ok = a.findAny(said(3)); print(ok); b = new int[0]; print(b.findAny(0));", "310"),
        ("cs = new char[5]; cs[4] = 'x'; print(cs.findAny('x')); print(cs.findAny('y'));", "10"),
        ("oks = new bool[1]; if (oks.findAny(false) && a.findAny(2)) print(1);", "1"),
        ("print(os.findAny(o)); os[1] = o; print(os.findAny(o)); print(os.findAny(null));", "011"),
        ("a.findAny(1); oks = new bool[2]; oks[said(1)] = a.findAny(2); print(oks[1]);", "11"),
    ]);
}

#[test]
fn map_makes_a_new_array() {
    prints(&[
        ("b = a.map(i => said(i) * 2); print(b[2]); print(a[2]); print(i);", "123633"),
        ("a = a.map(g => twiceG() + a[0]); print(a[0]); print(a[2]);", "37"),
        (
            "cs = a.map(i => chr(96 + i)); b = cs.map(c => ord(c)); print(cs[2]); print(b[1]);",
            "c98",
        ),
        ("oks = a.map(i => i > 1 ? true : false); print(oks[0]); print(oks[1]);", "01"),
        ("b = a.map(i => said map a.map(j => i * j)); print(b[2], 3);", "123246369 18"),
        ("os = a.map(i => new A); b = os.map(o => o.f(1)); print(b[2]);", "2"),
        ("o.a = a; print(o.last()); print(o.x); o.a = a.map(i => -i); print(o.a[0]);", "333-1"),
        ("b = new int[0]; b = b.map(i => 1 / i); print(len(b));", "0"),
        ("for (; i < 2; b = a.map(j => i + j)) i++; print(b[0]);", "3"),
    ]);
}

#[test]
fn map_sums_a_method_over_an_array() {
    prints(&[
        ("print(said map a); print(1 + said(said map a) * 2, 3);", "12361236 13"),
        ("any = o; print(any.f map a); any = new A; print(any.sum(a));", "609"),
        ("os[1] = o; print(os[said(1)].f map a); print(below(2));", "1603"),
    ]);
}

#[test]
fn indexes_from_the_end() {
    prints(&[
        ("print(a[~1]); print(a[~1 + 2]); print(a[~a[~2]]);", "312"),
        ("a[~said(1)] *= 2; a[~2]--; read(a[~3]); print(said map a);", "171614"),
        ("os[~1] = o; os[~1].x = 4; cs = new char[6]; cs[~1] = 'z'; print(cs[o.x + 1]);", "z"),
    ]);
}

#[test]
fn sets() {
    let filled = |body| format!("add(t, 5); add(t, 2); add(u, 7); add(u, 5); {body}");
    prints(&[
        ("print(s); add(s, 0); print(s); add(s, -3); add(s, 0); print(s);", "00 -3"),
        ("add(s, 2); addAll(s, a); addAll(s, a); print(s, 2);", " 2  1  3"),
        (&filled("add(t, 5); add(s, 9); s = t union u; print(s);"), "5 2 7"),
        (&filled("add(s, 7); s = s union t; print(s);"), "7 5 2"),
        (&filled("add(s, 7); add(s, 2); s = t union s; print(s);"), "5 2 7"),
        (&filled("t = t union t; print(t);"), "5 2"),
        (&filled("os[1] = o; o.s = s; os[said(1)].s = u union t; print(s);"), "17 5 2"),
        ("t = s; add(t, 1); print(s); if (s == t && s != u && s != null) print(2);", "12"),
    ]);
}

#[test]
fn a_do_with_a_step_or_without_a_condition() {
    prints(&[
        ("do print(i); while (i < 2, i++); print(i);", "0122"),
        ("do { if (i == 1) continue; if (i == 3) break; print(i); } while (i < 9, i += 1);", "02"),
        ("do { i++; if (i < 3) continue; break; } while (); print(i);", "3"),
        ("do i++; while (i == 1 || i == 2, said(i));", "12"),
    ]);
}

#[test]
fn run_time_errors() {
    for (body, cause) in [
        ("addAll(t, a);", Cause::Trap(FULL_SET)),
        ("s = new set[0]; add(s, 0);", Cause::Trap(FULL_SET)),
        ("addAll(s, a); t = s union u;", Cause::Trap(FULL_SET)),
        ("s = new set[-1];", Cause::NegativeArraySize(-1)),
        ("s = null; s = t union u;", Cause::NullReference),
        ("s = null; addAll(s, new int[0]);", Cause::NullReference),
        ("print(o.s);", Cause::NullReference),
        ("ok = b.findAny(1);", Cause::NullReference),
        ("b = b.map(i => i);", Cause::NullReference),
        ("i = a[~0];", Cause::IndexOutOfBounds { index: 3, length: 3 }),
    ] {
        assert_eq!(everywhere(&in_main(body)).1, Some(cause), "{body}");
    }
}

#[test]
fn context_conditions() {
    for (body, words) in [
        ("ok = a.findAny(«'a'»);", "expected `int`, found `char`"),
        ("ok = «a.findAny(1, 2)»;", "takes 1 argument"),
        ("i = «a.findAny(1)»;", "expected `int`, found `bool`"),
        ("ok = «a.findAny»;", "is a method"),
        ("«a.map» = 1;", "it is a method"),
        ("b = «a.map»(1);", "as in `a.map(x => 2 * x)`"),
        ("b = «said»(i => i);", "only an array's `map`"),
        ("b = a.map(«c» => 1);", "the elements have type `int`"),
        ("b = a.map(«said» => 1);", "it is a method"),
        ("b = a.map(«nothing» => 1);", "not declared"),
        ("b = «a.map(i => 'a')»;", "expected `int[]`, found `char[]`"),
        ("b = a.map(i => «a»);", "only one dimension"),
        ("os = a.map(i => «null»);", "needs a type of element"),
        ("i = o.sum(os.map(«o» => 1));", "use another variable"),
        ("if (i «=>» 1) ;", "`>=` compares"),
        ("b = a.map(i -«>» i);", "there is no `->`"),
        ("i = «~»1;", "only at the start of an index"),
        ("print(s «union» t);", "only in an assignment"),
        ("i = «two» map a;", "`int f(int)`"),
        ("i = «ord» map a;", "`int f(int)`"),
        ("i = «j» map a;", "`int f(int)`"),
        ("i = said map «cs»;", "an array of `int`"),
        ("i = a[~«c»];", "an index must be an `int`"),
        ("i = «j»[~1];", "only an array"),
        ("add(s, «c»);", "expected `int`"),
        ("addAll(s, «t»);", "expected `int[]`, found `set`"),
        ("«add(a, 1)»;", "takes a `set` and an `int`"),
        ("«addAll(s)»;", "takes a `set` and an array"),
        ("i = «add(s, 1)»;", "has no value"),
        ("s = t union «a»;", "three sets"),
        ("«a» = t union u;", "three sets"),
        ("s = new «set»;", "a set is made with"),
        ("s = new set[«c»];", "the size of a set"),
        ("i = «s»[0];", "only an array"),
        ("a = «s»;", "expected `int[]`, found `set`"),
        ("any = new «I»();", "has no objects"),
    ] {
        refused(&in_main(body), None, words);
    }
    let lacking = "program P interface I { int f(); } class «C» extends I {} { void main() {} }";
    refused(lacking, None, "must implement the abstract method `int f()`");
}

#[test]
fn the_words_of_sets_do_not_cloud_a_use_before_the_declaration() {
    for name in ["add", "addAll", "set"] {
        let main = format!("void main() {{ print(«{name}»(1, 2)); }}");
        let program = format!("program P {{ {main} int {name}(int a, int b) {{}} }}");
        for edition in [None, Some(Edition::Handout)] {
            refused(&program, edition, "is not declared a name must be declared before");
        }
        assert_eq!(refused(&format!("program P {{ {main} }}"), None, "not declared").help, None);
    }
    refused(
        "program P set s; { void main() { «add(1)»; } void add(int a) {} }",
        None,
        "move it up",
    );
}

#[test]
fn spare_locals_count_towards_the_frame() {
    let program = |locals: usize| {
        let names: Vec<_> = (0..locals).map(|index| format!("v{index}")).collect();
        let body = "a = new int[1]; a = a.map(v0 => 7); print(a[0]);";
        format!("program P int a[]; {{ void main() int {}; {{ {body} }} }}", names.join(", "))
    };
    assert_eq!(compile(&program(124), None).unwrap().warnings(), []);
    assert_eq!(compile(&program(125), None).unwrap().warnings().len(), 1);
    assert_eq!(everywhere(&program(252)).0, "7");
    assert!(compile(&program(253), None).unwrap_err().to_string().contains("the limit is 255"));
}

#[test]
fn only_the_methods_that_are_needed_are_added() {
    let source = "program P set s; { void main() { addAll(s, null); addAll(s, null); } }";
    let compiled = compile(source, None).unwrap();
    assert_eq!(compiled.listing().matches(": enter").count(), 3);
    assert_eq!(compiled.locate(Address(compiled.object().code().len() as u32 - 1)), None);
}

#[test]
fn the_sample_runs_on_every_machine() {
    assert_eq!(everywhere(include_str!("collections.mj")), ("1 2 3 4 9 10 140".into(), None));
}

#[test]
fn classic_warns_of_what_linz_refuses_today() {
    let names = |count| (0..count).map(|index| format!("v{index}")).collect::<Vec<_>>().join(",");
    for (declarations, method) in [
        (String::new(), "int[] f() { return null; }".to_owned()),
        ("class C {}".into(), "C f() { return null; }".into()),
        (String::new(), format!("void f() int {}; {{}}", names(128))),
        (format!("int {};", names(32_768)), String::new()),
        (format!("class C {{ int {}; }}", names(32_768)), String::new()),
    ] {
        let source = format!("program P {declarations} {{ {method} void main() {{}} }}");
        let says_linz = |edition| {
            let compiled = compile(&source, edition).unwrap();
            format!("{:?}", compiled.warnings()).matches("today's Linz compilers").count()
        };
        assert_eq!([Some(Edition::Classic), None].map(says_linz), [1, 0], "{source:.80}");
    }
}

/// The bytes are worked out from the instruction table of the definition.
#[test]
fn linz_encodings() {
    let code = |body| {
        let source = format!("program P int g; int[] a; {{ void main() {{ {body} }} }}");
        let compiled = compile_with(&source, &options(None, Some(Vm::Linz))).unwrap();
        let code = compiled.object().code();
        code[3..code.len() - 2].to_vec()
    };
    // getstatic 0; const_m1; add; putstatic 0
    assert_eq!(code("g--;"), [11, 0, 0, 21, 23, 12, 0, 0]);
    // getstatic 1; dup; arraylength; const_1; sub; dup2; aload; const_m1; add; astore
    assert_eq!(code("a[~1]--;"), [11, 0, 1, 40, 38, 16, 24, 41, 34, 21, 23, 35]);
}
