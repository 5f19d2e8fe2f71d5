//! Syntax errors: one message for each mistake, and the parser goes on to the next.

mod common;

use common::{errors, refused};
use mj_attrgrammar::Lines;

#[test]
fn a_mistake_in_a_statement_gets_one_message() {
    for (body, words) in [
        ("x = 1«»\n x = 2;", "expected `;`, found `x`"),
        ("while (x < 1) {\n break«»\n x = 2;\n }", "expected `;`, found `x`"),
        ("while (x < 1) {\n continue«»\n x = 2;\n }", "expected `;`, found `x`"),
        ("x = «;»", "an expression"),
        ("x «:»= 1;", "`x = y;`"),
        ("«567» and then some words;", "expected a statement"),
        ("x «==» 1;", "expected an assignment"),
        ("x = x«++»;", "are statements"),
        ("if (x «=» 1) { x = 2; }\n else { x = 3; }", "`==` compares"),
        ("if («x») x = 1;", "such as `x != 0`"),
        ("if ((«x < 1») && x > 0) x = 1;", "not a value"),
        ("while «x» < 1 {\n break;\n }", "`(`"),
        ("while (x «x») {\n if (x > 1) break;\n }", "found `x`"),
        ("if (x < 1) x = 1; x = 2; «else» x = 3;", "has no `if`"),
        ("«int y» = 1;\n y = y + 1;", "local variables go between"),
        ("if (x < 1) { x = 1; }; «else» x = 3;", "ends the `if`"),
        ("x = 1«.»5;", "only type of number"),
        ("x = (1 + 2«;»", "expected `)` or an operator, found `;` missing `)`"),
        ("for «x» = 0; x < 9; x++) {\n continue;\n }", "`(`"),
        ("for («int x» = 0; x < 9; x++) {\n break;\n }", "local variables go between"),
        ("do {\n x++;\n } while (x < 9)«»\n x = 1;", "add `;` here"),
        ("switch (x) {\n case «'a'»: break;\n }", "labelled with a number"),
        ("switch (x) {\n «x» = 1;\n case 1: break;\n }", "expected `case` or `}`"),
        ("x = x > 0 ? 1«;»", "expected `:`"),
        ("print(x, «x»);", "width"),
        ("print(«')»;", "no closing `'`"),
        ("x = «';»\n x = 1;", "no closing `'`"),
        ("print(«'a); print('»b');", "exactly one character"),
        ("«/*» never /* closed */", "never closed"),
    ] {
        let source =
            format!("program P class C {{}} {{\n void main() int x; C c; {{\n {body}\n }}\n}}");
        refused(&source, None, words);
    }
}

#[test]
fn a_damaged_declaration_explains_the_name_that_it_has_lost() {
    refused("program P { void main «int» () {\n }\n}", None, "expected `(`");
    let source = "program P { void main() int «,» b; {\n a = 1;\n b = a;\n }\n}";
    refused(source, None, "a name");
}

#[test]
fn a_mistake_in_a_declaration_gets_one_message() {
    let rest = "{ void main() { a = b; } }";
    for (start, words) in [
        ("«»", "expected `program` or `class`"),
        ("«Program» P int a, b;", "misspelt `program`"),
        ("«module» P int a, b;", "starts with a header"),
        ("program P int a «b»;", "missing `,`"),
        ("program P int a«»\n int b;", "add `;` here"),
        ("program P int a,«,», b;", "a name"),
        ("program P int a «=» 1, b;", "starts as 0"),
        ("program P int a[«9»], b[];", "gets its length"),
        ("program P final int b = «-»1;\n int a;", "cannot be negative"),
        ("program P int a, b, «read»;", "is a keyword"),
        ("program P int a, b; class C {\n «class» D {} }", "do not nest"),
        ("program P int a, b; class C { { «C»() {} } }", "not have constructors"),
        ("program P int a, b; enum E { X, Y, «}»", "a name"),
        ("program P int a, b; abstract class C { {\n abstract void f() «{» }\n } }", "has no body"),
        ("program P int a, b; abstract class C { {\n void f()«;»\n } }", "is `abstract`"),
        ("program P int a, «;»", "a name"),
        ("program P class «{» int x; }\n int a, b;", "a name"),
        ("program P int int «a»;\n int b;", "expected `,`, `;` or `[`"),
        ("program P «12»;\n int a, b;", "expected a declaration"),
        ("program P class C { int x;\n «void» f() { x = 1; }\n } int a, b;", "of their own"),
        ("program P class C { int x;\n int f«(») { return x; }\n } int a, b;", "of their own"),
    ] {
        let marked = if start == "«»" { start.into() } else { format!("{start}\n{rest}") };
        refused(&marked, None, words);
    }
    refused("program P { void f(int a «int» b) {}\n void main() { f(1, 2); } }", None, "`,`");
    refused("program P { void f() {} } «void» main() {} }", None, "the end of the file");
    refused("program P { int a«;»\n void main() { a = 1; } }", None, "only methods stand here");
}

#[test]
fn a_misspelt_keyword_is_named_in_the_first_line() {
    for (methods, keyword) in [
        ("void main() { «pirnt»(1); }", "`print`"),
        ("void main() int x; { «whiel» (x < 1) { x++; } }", "`while`"),
        ("void main() int x; { if (x < 1) x = 1; «esle» x = 2; }", "`else`"),
        ("int f() int x; { «retrun» x; }\n void main() {}", "`return`"),
        ("«viod» main() {}", "`void`"),
        ("void main() bool b; { b = «ture»; }", "`true`"),
    ] {
        let error = refused(&format!("program P {{ {methods} }}"), None, keyword);
        assert!(error.message.contains(keyword), "{}", error.message);
    }
}

#[test]
fn an_unclosed_block_is_pointed_out() {
    let marked = "program P {
  void f() {
    while (1 < 2) {
      print(1);
  }
  «void» main() { f(); }
}";
    let error = refused(marked, None, "1 more `{` than `}`");
    assert_eq!(Lines::new(marked).line(error.related[0].0.start), 3);
}

#[test]
fn the_report_goes_on_after_any_unpaired_brace() {
    let mut noisy = Vec::new();
    for sample in
        [include_str!("sample.mj"), include_str!("belgrade.mj"), include_str!("collections.mj")]
    {
        let last_print = sample.rfind("print(").unwrap();
        let faulty = format!("{}nowhere++; {}", &sample[..last_print], &sample[last_print..]);
        for (at, brace) in faulty[..last_print].match_indices(['{', '}']) {
            for edit in [String::new(), brace.repeat(2)] {
                let source = format!("{}{edit}{}", &faulty[..at], &faulty[at + 1..]);
                let said: Vec<_> = errors(&source, None).into_iter().map(|e| e.message).collect();
                let is_complete = said.contains(&"`nowhere` is not declared".into());
                if said.len() != 2 || !is_complete {
                    noisy.push(format!(
                        "{edit:?} in line {}: {said:?}",
                        faulty[..=at].lines().count()
                    ));
                }
            }
        }
    }
    assert!(noisy.is_empty(), "{noisy:#?}");
}

#[test]
fn separate_mistakes_are_all_found() {
    let source = "program P
        int a
        char c;
        final int k = ;
        class C { int x y; }
    {
        void f(int p q) { a = 1; }
        void main() {
            a = (1;
            c = 5;
            if (a <) a = 1;
            missing = 1;
            a = 1
            print(a); a = 2 *;
        }
    }";
    let lines = Lines::new(source);
    let found: Vec<_> = errors(source, None).iter().map(|e| lines.line(e.span.start)).collect();
    assert_eq!(found, [2, 4, 5, 7, 9, 10, 11, 12, 13, 14]);
}
