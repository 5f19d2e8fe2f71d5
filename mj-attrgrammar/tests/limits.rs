//! The implementation restrictions at their edges, and programs far above the usual size.

mod common;

use common::{errors, options, outcome, output, refused};
use mj_attrgrammar::Edition::{Classic, Extended, Handout};
use mj_attrgrammar::{MAX_ERRORS, Severity, Vm, compile, compile_with};

/// `int v1, v2, ...;` with the last name marked.
fn marked_variables(count: usize) -> String {
    let others: String = (1..count).map(|n| format!("v{n}, ")).collect();
    format!("int {others}«v{count}»;")
}

fn variables(count: usize) -> String {
    marked_variables(count).replace(['«', '»'], "")
}

fn warnings(source: &str) -> Vec<String> {
    compile(source, None).unwrap().warnings().iter().map(|w| w.message.clone()).collect()
}

fn in_main(body: &str) -> String {
    format!("program P {{ void main() int x; {{ {body} }} }}")
}

#[test]
fn local_variables() {
    let program = |locals: String| format!("program P {{ void main() {locals} {{ }} }}");
    assert!(compile(&program(variables(127)), Some(Handout)).unwrap().warnings().is_empty());
    refused(&program(marked_variables(128)), Some(Handout), "the limit is 127");
    assert_eq!(
        warnings(&program(variables(128))),
        ["more than 127 parameters and local variables"]
    );

    let most = format!(
        "program P {{ void main() {} {{ v255 = 4; v255++; print(v255); }} }}",
        variables(255)
    );
    assert_eq!(outcome(&most, Some(Classic), "").0, "5");
    let found = errors(&program(variables(256)), None);
    assert_eq!((found[0].severity, found[1].severity), (Severity::Warning, Severity::Error));
    assert!(found[1].message.contains("the limit is 255"));
}

#[test]
fn the_receiver_and_parameters_count_as_locals() {
    let program = |n| {
        format!(
            "class P class C {{ {{ void f(int p) {} {{}} }} }} {{ void main() {{}} }}",
            variables(n)
        )
    };
    assert!(compile(&program(253), None).is_ok());
    assert!(compile(&program(254), None).is_err());
}

#[test]
fn global_variables() {
    let program = |globals: String, last: usize| {
        format!("program P {globals} {{ void main() {{ v{last} = 3; print(v{last}); }} }}")
    };
    assert_eq!(outcome(&program(variables(32_767), 32_767), Some(Handout), "").0, "3");
    refused(&program(marked_variables(32_768), 1), Some(Handout), "the limit is 32767");
    let most = program(variables(65_536), 65_536);
    assert_eq!(outcome(&most, Some(Classic), "").0, "3");
    assert_eq!(warnings(&most), ["more than 32767 global variables"]);
    assert!(errors(&program(variables(65_537), 1), None)[1].message.contains("the limit is 65536"));
}

#[test]
fn method_tables_share_the_static_data() {
    let program = |globals| {
        format!(
            "class P {} class C {{ {{ void f() {{}} }} }} {{ void main() {{}} }}",
            variables(globals)
        )
    };
    assert_eq!(warnings(&program(32_764)), ["more than 32767 words of globals and method tables"]);
    assert!(compile(&program(65_532), None).is_ok());
    assert!(errors(&program(65_533), None)[1].message.contains("method tables need more"));
}

#[test]
fn fields() {
    let program = |header: &str, fields: String, body: &str| {
        format!("{header} P class C {{ {fields} }} {{ void main() C c; {{ {body} }} }}")
    };
    compile(&program("program", variables(32_767), "c = new C;"), Some(Handout)).unwrap();
    refused(&program("program", marked_variables(32_768), ""), Some(Handout), "the limit is 32767");
    let too_many =
        errors(&program("class", variables(65_536) + " { void m() {} }", ""), Some(Extended));
    assert!(too_many[1].message.contains("members in a class: the limit is 65536"));
    let too_far = errors(&program("program", variables(32_769), "c.v32769 = 1;"), None);
    assert!(too_far[1].message.contains("beyond the 32767 words"));
    compile(&program("class", variables(8_190), "c = new C;"), Some(Extended)).unwrap();
    refused(&program("class", variables(8_191), "c = new «C»;"), Some(Extended), "room for 8190");
}

#[test]
fn a_program_too_large_for_belgrade_gets_another_machine() {
    let source = format!(
        "class P class C {{ {} {{ int f() {{ return v9000 + 1; }} }} }}
         {{ void main() C c; {{ c = new C; print(c.f()); }} }}",
        variables(9_000)
    );
    assert!(warnings(&source)[0].contains("too large for the Belgrade machine"));
    assert_eq!(output(&source), "1");
    assert!(compile_with(&source, &options(None, Some(Vm::Belgrade))).is_err());
}

#[test]
fn an_instruction_that_cannot_be_replaced_is_named() {
    let source =
        format!("program P {} {{ void main() {{ switch (1) {{ case 1: }} }} }}", variables(32_767));
    let rejected = compile_with(&source, &options(None, Some(Vm::Handout))).unwrap_err();
    assert!(rejected.to_string().contains("the handout machine has no `dup`"), "{rejected}");
}

#[test]
fn code_size() {
    // `enter`, `exit` and `return` take 5 bytes, `x++` 3, and `x = 1` 2.
    let code = |extra: &str| in_main(&("x++;".repeat(2_727) + "x = 1; x = 1;" + extra));
    assert_eq!(compile(&code("x = 1;"), Some(Classic)).unwrap().object().code().len(), 8_192);
    assert!(errors(&code("x++;"), Some(Classic))[0].message.contains("takes 8193 bytes"));
    let extended = code("x++;").replacen("program", "class", 1);
    assert!(errors(&extended, Some(Extended))[0].message.contains("allows 8192"));
    assert!(compile(&code("x++;"), None).is_ok());
}

#[test]
fn jumps_have_16_bits() {
    let filler = "x = 1000;".repeat(6_000);
    refused(&in_main(&format!("if («x < 1») {{ {filler} }}")), None, "too large");

    // Relative jumps still work where absolute ones have run out.
    let late_jump = in_main(&format!("{filler} if (x > 1) print(x);"));
    assert_eq!(compile(&late_jump, None).unwrap().edition(), Classic);
    assert_eq!(output(&late_jump), "1000");
    assert!(errors(&late_jump, Some(Handout))[0].message.contains("too large"));
}

#[test]
fn depth_of_inheritance() {
    let chain: String =
        (1..=100).map(|n| format!("class C{n} extends C{} {{}}\n", n - 1)).collect();
    let marked =
        format!("class P class C0 {{}} {chain} class D extends «C100» {{}} {{ void main() {{}} }}");
    refused(&marked, None, "the limit is 100 base classes");

    let deepest = "class D extends C99 { { void m() { a = 1; g = 2; print(this.a + g); } } }";
    let main = "{ void main() D d; { d = new D; d.m(); } }";
    assert_eq!(
        output(&format!("class P int g; class C0 {{ int a; }} {chain} {deepest} {main}")),
        "3"
    );
}

#[test]
fn deep_nesting_compiles() {
    let parentheses = format!("print({}7{});", "(".repeat(14_900), ")".repeat(14_900));
    assert_eq!(output(&in_main(&parentheses)), "7");
    let sum = format!("print({}1{});", "(1 + ".repeat(500), ")".repeat(500));
    assert_eq!(output(&in_main(&sum)), "501");
    let arms: String = (0..1_000).map(|n| format!("if (x == {n}) print({n}); else ")).collect();
    assert_eq!(output(&in_main(&format!("x = 999; {arms};"))), "999");
}

#[test]
fn endless_nesting_gets_one_error() {
    for opening in ["x = (", "{", "if (x < 1) ", "x = -("] {
        let (start, repeated) = opening.split_at(if opening.starts_with('x') { 4 } else { 0 });
        let found = errors(&in_main(&(start.to_owned() + &repeated.repeat(200_000))), None);
        assert_eq!(found.len(), 1, "{found:?}");
        assert!(found[0].message.contains("nest"), "{found:?}");
    }
}

#[test]
fn errors_are_capped() {
    for mistake in ["x = 'a';\n", "x = 1 + ;\n"] {
        let found = errors(&in_main(&mistake.repeat(5_000)), None);
        assert_eq!(found.len(), MAX_ERRORS + 1);
        assert!(found[MAX_ERRORS].message.starts_with("too many errors"));
    }
}
