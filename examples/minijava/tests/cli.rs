use example_support::testing::Example;

const MINIJAVA: Example = Example(env!("CARGO_BIN_EXE_minijava"));
const SAMPLE: &str = include_str!("../sample.txt");

fn listing(program: &str) -> String {
    MINIJAVA.output(&["--code"], program).trim_end().replace('\n', "; ")
}

#[test]
fn runs_a_loop() {
    assert_eq!(MINIJAVA.output(&[], SAMPLE), "1\n3\n6\n10\n");
}

#[test]
fn lists_nested_loops_with_patched_exits() {
    assert_eq!(listing("{}"), "stop");
    assert_eq!(
        listing("{ boolean B; int I; while B { while ((I + 007) == 2) {}; println I; }; B = B; }"),
        "load 0; if0 11; load 1; loadconst 7; add; loadconst 2; equals; if0 9; goto 2; \
         println 1; goto 0; load 0; store 0; stop"
    );
}

#[test]
fn a_reused_cell_keeps_its_number() {
    let program = "{intN;while(N==0){intX;X=42;N=1;};booleanX;printlnX;intY;printlnY;}";
    assert_eq!(MINIJAVA.output(&[], program), "42\n0\n");
}

#[test]
fn traces_configurations_with_the_top_of_the_stack_first() {
    let trace = "    (0)  {}  {0, 0}
=>  (1)  {1}  {0, 0}
=>  (2)  {2, 1}  {0, 0}
=>  (3)  {3}  {0, 0}
=>  (4)  {}  {0, 3}
3
=>  (5)  {}  {0, 3}
";
    assert_eq!(MINIJAVA.output(&["--trace"], "{ int A; int B; B = (1 + 2); println B; }"), trace);
}

#[test]
fn numbers_are_javas_int() {
    assert_eq!(MINIJAVA.output(&[], "{int A; A = (2147483647 + 1); println A;}"), "-2147483648\n");
    MINIJAVA.rejects("{ int A; A = 2147483648; }", "1:14", "too large");
}

#[test]
fn max_steps_ends_an_endless_loop() {
    let errors = MINIJAVA.errors(&["--max-steps", "99"], "{ int A;\n while (A == 0) {}; }");
    assert_eq!(errors, ["2:8: error: step limit reached; `--max-steps` sets it"]);
    assert_eq!(MINIJAVA.output(&["--max-steps", "2"], "{ int A; println A; }"), "0\n");
    assert_eq!(MINIJAVA.errors(&["--max-steps", "1"], "{ int A; println A; }").len(), 1);
}

#[test]
fn a_huge_name_gets_a_short_message() {
    let done = MINIJAVA.run(&["-"], format!("{{ {} = 1; }}", "A".repeat(100_000)).as_bytes());
    let report = String::from_utf8_lossy(&done.get_output().stderr);
    assert!(report.len() < 600 && report.contains("AA` is not declared"), "{report}");
}

#[test]
fn checks_scopes() {
    MINIJAVA.rejects("{ A = 1; }", "1:3", "`A` is not declared");
    MINIJAVA.rejects("{ println A; int A; }", "1:11", "`A` is not declared");
    MINIJAVA.rejects(
        "{ boolean B; while B { boolean C; }; B = C; }",
        "1:42",
        "`C` is not declared",
    );
    assert_eq!(
        MINIJAVA.errors(&[], "{ boolean B;\n while B { int B; }; }"),
        ["2:16: error: `B` is declared twice", "1:11: note: the first declaration is here"]
    );
}

#[test]
fn checks_types() {
    MINIJAVA.rejects("{ boolean B; B = 1; }", "1:18", "must be `boolean`, but this is `int`");
    MINIJAVA.rejects("{ int I; I = (1 == 1); }", "1:14", "must be `int`, but this is `boolean`");
    MINIJAVA.rejects("{ while 1 {}; }", "1:9", "the test of a `while`");
    MINIJAVA.rejects("{ boolean B; int I; I = (B + 1); }", "1:26", "an operand of `+`");
    MINIJAVA.rejects("{ boolean B; B = (1 == B); }", "1:24", "`==`");
    assert_eq!(MINIJAVA.errors(&[], "{ while ((X + 1) == Y) {}; }").len(), 2);
}

#[test]
fn places_syntax_errors() {
    MINIJAVA.rejects("{ int A }", "1:9", "missing `;`");
    MINIJAVA.rejects("{ while (1 == 2) {} }", "1:21", "missing `;`");
    MINIJAVA.rejects("{ int A; A = 1 + 2; }", "1:16", "found `+`");
    MINIJAVA.rejects("{ int A; A = (1); }", "1:16", "expected `+` or `==`");
    MINIJAVA.rejects("{ int a; }", "1:7", "capital letters");
    MINIJAVA.rejects("{};", "1:3", "expected end of input");
    assert_eq!(MINIJAVA.errors(&[], "{ while B { c = 1; }; int; }").len(), 2);
}

#[test]
fn takes_long_programs_and_refuses_endless_nesting() {
    let long = format!("{{ int A; {} println A; }}", "A = (A + 1);".repeat(100_000));
    assert_eq!(MINIJAVA.output(&[], long), "100000\n");
    let sum = |n| format!("{{ int A; A = {}0{}; println A; }}", "(".repeat(n), "+1)".repeat(n));
    assert_eq!(MINIJAVA.output(&[], sum(500)), "500\n");
    for deep in [sum(200_000), "{ while B ".repeat(200_000)] {
        MINIJAVA.finds_too_deep(deep);
    }
    assert_eq!(MINIJAVA.errors(&[], format!("{{{}}}", "A = 1;".repeat(10_000))).len(), 21);
}

#[test]
fn follows_the_conventions() {
    MINIJAVA.follows_the_conventions(SAMPLE);
    MINIJAVA.survives_any_missing_word(&["--code"], SAMPLE);
}
