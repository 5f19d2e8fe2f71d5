use example_support::testing::Example;

const LUA: Example = Example(env!("CARGO_BIN_EXE_lua-parse"));
const SAMPLE: &str = include_str!("../sample.lua");

#[test]
fn prints_the_tree_with_places() {
    let tree = "\
Local 1:1-1:24
  Variable <const> s 1:7-1:7
  values
    Binary .. 1:19-1:24
      String 'é' 1:19-1:21
      Number 2 1:24-1:24
";
    assert_eq!(LUA.output(&[], "local s <const> = 'é'..2"), tree);
    assert_eq!(LUA.output(&["--check"], SAMPLE), "");
}

#[test]
fn groups_operators_as_lua_does() {
    for (text, grouped) in [
        ("a or b and c < d | e ~ f & g", "(a or (b and (c < (d | (e ~ (f & g))))))"),
        ("a & b << c .. d + e * -f ^ g", "(a & (b << (c .. (d + (e * (- (f ^ g)))))))"),
        ("a - b - c < d == e", "((((a - b) - c) < d) == e)"),
        ("a .. b .. c ^ d ^ e", "(a .. (b .. (c ^ (d ^ e))))"),
        ("a ^ -b ^ c * d", "((a ^ (- (b ^ c))) * d)"),
        ("not a == #b.c:d'e'", "((not a) == (# b.c:d('e')))"),
        ("f(), (f()), (...)", "f(), (f()), (...)"),
    ] {
        assert_eq!(
            LUA.output(&["--lua"], format!("return {text}")),
            format!("return {grouped};\n")
        );
    }
}

#[test]
fn keeps_bytes_that_are_not_utf8() {
    let done = LUA.run(&["--lua", "-"], b"x = '\xE9\xC3\xA9\0\0'").success().stderr_eq("");
    assert_eq!(done.get_output().stdout, b"x = '\xE9\xC3\xA9\0\0';\n");
}

#[test]
fn reads_files_as_people_save_them() {
    let (sample, clean) = (format!("\n{SAMPLE}"), LUA.output(&[], format!("\n{SAMPLE}")));
    for saved in [
        format!("\u{FEFF}{sample}"),
        format!("\u{FEFF}#!/usr/bin/env lua{sample}"),
        sample.replace('\n', "\r\n"),
        sample.replace('\n', "\r"),
        sample.trim_end().into(),
    ] {
        assert_eq!(LUA.output(&[], &saved), clean, "{saved:?}");
    }
    let utf16: Vec<u8> = SAMPLE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    LUA.run(&["-"], &utf16).code(1).stderr_eq("[..] UTF-16[..]\n");
}

#[test]
fn reports_each_mistake_once() {
    let errors =
        LUA.errors(&["--check"], "#!lua\nf(a b)\nx = 'é\\300'\ny = 3x\nif x then\n  f(y)\n");
    let places: Vec<_> = errors.iter().filter_map(|error| error.split(": ").next()).collect();
    assert_eq!(places, ["2:5", "3:7", "4:5", "7:1"], "{errors:#?}");
    assert!(errors[3].contains("the `if` on line 5"), "{errors:#?}");
}

#[test]
fn blames_no_break_for_a_lost_loop() {
    assert_eq!(LUA.errors(&[], "break break").len(), 2);
    let errors = LUA.errors(&[], "whle x do\n  f(x)\n  g(x)\n  break\nend");
    assert!(matches!(&errors[..], [only] if only.starts_with("1:1: error: `whle`")), "{errors:#?}");
}

#[test]
fn takes_long_chains_but_no_deep_nesting() {
    let chain = format!("x = a{}{}", ".b()".repeat(20_000), " + 1".repeat(20_000));
    assert_eq!(LUA.output(&[], &chain).lines().count(), 80_005);
    assert!(LUA.output(&["--lua"], &chain).ends_with(" + 1) + 1);\n"));
    LUA.rejects(format!("x = {}", "{".repeat(100_000)), "1:202", "nested too deeply");
}

#[test]
fn tells_a_wrong_call_from_a_faulty_program() {
    LUA.run(&["--help"], b"").success().stdout_eq("...\nExamples:\n...\n");
    for args in [&[][..], &["."], &["absent"], &["--check", "--lua", "-"]] {
        LUA.run(args, b"").code(2).stdout_eq("");
    }
}
