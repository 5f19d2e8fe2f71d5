use example_support::testing::Example;

const CHECK: Example = Example(env!("CARGO_BIN_EXE_syntax-check"));

#[test]
fn the_extension_names_the_language() {
    CHECK.run(&["Cargo.toml", "tests/verdicts.py"], b"").success().stderr_eq("");
    CHECK.run(&["build.rs", "Cargo.toml"], b"").code(2).stderr_eq("[..]give --language\n");
    CHECK.run(&["absent.py"], b"").code(2);
}

#[test]
fn each_mistake_is_one_error() {
    let errors = CHECK.errors(&["--language=javascript"], "f(a b);\ng();\nvar = 1;\n");
    assert!(
        matches!(&errors[..], [a, b] if a.starts_with("1:") && b.starts_with("3:")),
        "{errors:?}"
    );
}

#[test]
fn a_missing_bracket_is_not_called_an_operator() {
    let errors = CHECK.errors(&["--language=python"], "a = f)\n");
    assert!(errors[0].ends_with("missing `(` before `)`"), "{errors:?}");
}

#[test]
fn only_toml_insists_on_utf8_and_line_feeds() {
    for text in [&b"a = '\xE9'\n"[..], b"a = 1\rb = 2\r"] {
        CHECK.run(&["--language=python", "-"], text).success();
        CHECK.run(&["--language=toml", "-"], text).code(1);
    }
}
