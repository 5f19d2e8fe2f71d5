use example_support::testing::Example;

const MINILA: Example = Example(env!("CARGO_BIN_EXE_minila"));
const SAMPLE: &str = include_str!("../sample.txt");

fn listing(program: &str) -> String {
    MINILA.output(&["--code"], program).trim_end().replace('\n', " ")
}

#[test]
fn prints_the_assigned_variables_by_name() {
    assert_eq!(MINILA.output(&[], SAMPLE), "n = 1\nsteps = 111\n");
    let program = "odd := 1; if 0 then never := 2; else iffy := 3; fi Z9 := 4;";
    assert_eq!(MINILA.output(&[], program), "Z9 = 4\niffy = 3\nodd = 1\n");
    assert_eq!(MINILA.output(&[], ""), "");
}

#[test]
fn operators_have_their_precedence_and_javas_arithmetic() {
    for (expr, value) in [
        ("2 + 3 * 4", 14),
        ("(2 + 3) * 4", 20),
        ("9 - 4 - 3", 2),
        ("40 / 4 % 3 * 5", 5),
        ("-2 + 3", 1),
        ("2 - - -3", -1),
        ("-7 / 2", -3),
        ("-7 % 2", -1),
        ("3 > 2 > 1", 0),
        ("2 = 2 < 2", 1),
        ("1 + 1 != 2", 0),
        ("2 && 3 = 3", 1),
        ("5 || 0 && 0", 1),
        ("2147483647 + 1", i32::MIN),
        ("(-2147483647 - 1) / -1", i32::MIN),
    ] {
        assert_eq!(MINILA.output(&[], format!("x := {expr};")), format!("x = {value}\n"), "{expr}");
    }
}

#[test]
fn lists_relative_jumps() {
    assert_eq!(listing(""), "quit");
    assert_eq!(listing("while a do od"), "load(a) cjmp(2) jmp(2) jmp(-3) quit");
    assert_eq!(listing("if a then else fi"), "load(a) cjmp(2) jmp(2) jmp(1) quit");
    assert_eq!(
        listing("if a != 1 then b := -2; else b := 3 / 4 % 5; fi"),
        "load(a) push(1) neq cjmp(2) jmp(5) push(2) mone store(b) jmp(7) \
         push(3) push(4) quo push(5) rem store(b) quit"
    );
}

#[test]
fn places_run_time_errors() {
    MINILA.rejects("x := 1;\ny := x + z;", "2:10", "`z` is undefined");
    MINILA.rejects("x := x;", "1:6", "`x` is undefined");
    MINILA.rejects("x := 1 / (2 - 2);", "1:8", "division by zero");
    MINILA.rejects("x := 0 && 1 % 0;", "1:13", "division by zero");
}

#[test]
fn max_steps_ends_an_endless_loop() {
    let errors = MINILA.errors(&["--max-steps", "99"], "x := 1;\nwhile x do od");
    assert!(errors[0].starts_with("2:") && errors[0].contains("step limit"), "{errors:?}");
    assert_eq!(MINILA.output(&["--max-steps", "3"], "x := 1;"), "x = 1\n");
    assert_eq!(MINILA.errors(&["--max-steps", "0"], "").len(), 1);
}

#[test]
fn places_syntax_errors() {
    MINILA.rejects("x = 1;", "1:3", "expected `:=`");
    MINILA.rejects("x := 1\ny := 2;", "2:1", "`;`");
    MINILA.rejects("x := 1 <= 2;", "1:9", "found `=`");
    MINILA.rejects("if 1 then fi", "1:11", "`else`");
    MINILA.rejects("while 0 do x := 1;", "1:19", "`od`");
    MINILA.rejects("x := 2147483648;", "1:6", "too large");
    MINILA.rejects("x := 2 – 1;", "1:8", "typographic dash");
}

#[test]
fn each_mistake_gets_one_error() {
    let program = "x := ;\ny := 1;\nwhile y y := (y - 1); od\nz := 2;\nz := (z * 3;\n";
    let errors = MINILA.errors(&[], program);
    let places: Vec<_> = errors.iter().filter_map(|error| error.split(": ").next()).collect();
    assert_eq!(places, ["1:6", "3:9", "5:12"]);
    assert!(errors[0].contains("an expression"), "{errors:?}");
}

#[test]
fn takes_long_programs_and_refuses_endless_nesting() {
    assert_eq!(MINILA.output(&[], format!("x := 0{};", "+1".repeat(100_000))), "x = 100000\n");
    let statements = format!("x := 0; {}", "x := x + 1;".repeat(100_000));
    assert_eq!(MINILA.output(&[], statements), "x = 100000\n");
    let nested = format!("x := {}1{};", "(".repeat(500), ")".repeat(500));
    assert_eq!(MINILA.output(&[], nested), "x = 1\n");
    for (start, repeated) in [("x := ", "("), ("x := ", "-"), ("", "if 1 then ")] {
        MINILA.finds_too_deep(start.to_owned() + &repeated.repeat(200_000));
    }
}

#[test]
fn follows_the_conventions() {
    MINILA.follows_the_conventions(SAMPLE);
    MINILA.survives_any_missing_word(&["--code"], SAMPLE);
}
