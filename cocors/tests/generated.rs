//! Each grammar in `generated/` is compiled with the program beside it, whose assertions must hold.

mod common;

use std::collections::BTreeSet;

use common::{Scratch, fixtures, run};

fn compiles_cleanly_and_runs(name: &str) {
    let read = |extension| {
        std::fs::read_to_string(fixtures("generated").join(name).with_extension(extension)).unwrap()
    };
    let scratch = Scratch::with_grammar(&read("atg"));
    scratch.write(
        "main.rs",
        format!("#![forbid(unsafe_code)]\nmod parser;\nmod scanner;\n{}", read("rs")),
    );
    scratch.cocors(&["G.atg"]).success();
    scratch.compile("clippy-driver", &["--edition", "2021", "--emit", "metadata"]);
    scratch.compile("clippy-driver", &["--edition", "2024", "--emit", "metadata"]);
    scratch.compile("rustc", &["--edition", "2024"]);
    run(&mut scratch.program(), b"").success();
}

#[test]
fn attributes() {
    compiles_cleanly_and_runs("attributes");
}

#[test]
fn arguments() {
    compiles_cleanly_and_runs("arguments");
}

#[test]
fn names_from_globs_and_fields() {
    compiles_cleanly_and_runs("globs");
}

#[test]
fn clashing_names() {
    compiles_cleanly_and_runs("names");
}

#[test]
fn errors_and_recovery() {
    compiles_cleanly_and_runs("errors");
}

#[test]
fn hand_written_scanner() {
    compiles_cleanly_and_runs("hand_written");
}

#[test]
fn limits() {
    compiles_cleanly_and_runs("limits");
}

#[test]
fn scanning() {
    compiles_cleanly_and_runs("scanning");
}

#[test]
fn keywords_from_a_table() {
    compiles_cleanly_and_runs("keywords");
}

#[test]
fn the_grammars_methods_win_over_the_runtimes() {
    compiles_cleanly_and_runs("own_methods");
}

#[test]
fn automatic_recovery() {
    compiles_cleanly_and_runs("repairs");
}

#[test]
fn operators_soft_keywords_entries_and_parameters() {
    compiles_cleanly_and_runs("operators");
}

#[test]
fn any_lookahead_and_line_breaks() {
    compiles_cleanly_and_runs("lookahead");
}

#[test]
fn syntax_trees() {
    compiles_cleanly_and_runs("trees");
}

#[test]
fn views_find_their_parts() {
    compiles_cleanly_and_runs("views");
}

#[test]
fn tokens_get_their_texts_where_code_reads_them() {
    compiles_cleanly_and_runs("lazy_tokens");
}

#[test]
fn tokens_that_code_changes_stay_changed() {
    compiles_cleanly_and_runs("changed_tokens");
}

/// Without the parts that are copied from the runtime.
#[test]
fn the_code_looks_like_this() {
    let folder = fixtures("snapshots");
    let source = cocors::Source::new("List.atg", std::fs::read(folder.join("List.atg")).unwrap());
    let code = cocors::generate(&source, &cocors::Options::default()).code.unwrap();
    for (name, text, first_copy) in
        [("parser", code.parser, "    mod ops {"), ("scanner", code.scanner, "    mod token {")]
    {
        let expected = snapbox::Data::read_from(&folder.join(format!("List.{name}.txt")), None);
        snapbox::assert_data_eq!(text.split_once(first_copy).unwrap().0, expected.raw());
    }
}

/// Generates `grammar`, and gives a folder in which `main` uses it.
fn program(grammar: &str, main: &str) -> Scratch {
    let scratch = Scratch::with_grammar(grammar);
    scratch.write("main.rs", format!("{main}\nmod parser;\nmod scanner;\n"));
    scratch.cocors(&["G.atg"]).success();
    scratch
}

fn complaints(scratch: &Scratch) -> String {
    let mut clippy = std::process::Command::new("clippy-driver");
    run(
        clippy.current_dir(scratch.path()).args([
            "main.rs",
            "--edition",
            "2024",
            "--emit",
            "metadata",
        ]),
        b"",
    )
    .err
}

#[test]
fn actions_keep_their_lints_and_rustc_shows_their_lines() {
    let scratch = program(
        "COMPILER G PRODUCTIONS\nG = 'x' (. let mut n = (1);\n if n > 0 { if n > 1 { panic!(); } } .).\nEND G.",
        "fn main() { _ = parser::Parser::new(\"\").parse(); }",
    );
    let said = complaints(&scratch);
    for words in ["unused_mut", "unused_parens", "collapsible_if", "let mut n = (1); // G.atg:2"] {
        assert!(said.contains(words), "no {words:?} in {said}");
    }
}

#[test]
fn an_out_without_a_default_is_told_to_give_a_first_value() {
    let scratch = program(
        "pub struct Node;\nCOMPILER G PRODUCTIONS\nG<out node: Node> = 'x'. END G.",
        "fn main() {}",
    );
    let said = complaints(&scratch);
    assert!(said.contains("Node` has no `Default`") && said.contains("// G.atg:3"), "{said}");
}

#[test]
fn a_parser_needs_no_std() {
    for recovery in ["", "$recovery=auto"] {
        let grammar = std::fs::read_to_string(fixtures("generated").join("repairs.atg")).unwrap();
        let scratch = program(
            &grammar
                .replace("$recovery=auto", &format!("$no_std {recovery}\nuse alloc::vec::Vec;")),
            "#![no_std]\nextern crate alloc;\npub fn is_valid(text: &str) -> bool { parser::Parser::new(text).parse().is_ok() }",
        );
        scratch
            .compile("rustc", &["--edition", "2021", "--crate-type", "lib", "--emit", "metadata"]);
    }
}

const NESTED: &str = r#"
    fn parses(levels: usize) -> bool {
        parser::Parser::new(&("(".repeat(levels) + &")".repeat(levels))).parse().is_ok()
    }"#;

#[test]
fn a_large_array_in_an_action_does_not_overflow_the_stack() {
    let grammar = "COMPILER G PRODUCTIONS G = (. let a = [0_u8; 750_000]; std::hint::black_box(&a); .) '(' [G] ')'. END G.";
    let main = "fn main() {
        let work = || assert!(parses(1) && !parses(100));
        std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
    }";
    let scratch = program(grammar, &format!("{main}{NESTED}"));
    for level in ["opt-level=0", "opt-level=2"] {
        scratch.compile("rustc", &["--edition", "2024", "-C", level]);
        run(&mut scratch.program(), b"").success();
    }
}

#[cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu"))]
#[test]
fn the_depth_guard_works_under_address_sanitizer() {
    let main = "fn main() { assert!(parses(500) && !parses(100_000)); }";
    let scratch =
        program("COMPILER G PRODUCTIONS G = '(' [G] ')'. END G.", &format!("{main}{NESTED}"));
    let mut rustc = std::process::Command::new("rustc");
    // Sanitizers are unstable, and a stable toolchain allows them only so.
    rustc.current_dir(scratch.path()).env("RUSTC_BOOTSTRAP", "1");
    run(rustc.args(["main.rs", "--edition", "2024", "-O", "-Zsanitizer=address"]), b"").success();
    let options = "detect_stack_use_after_return=1:detect_leaks=0";
    run(scratch.program().env("ASAN_OPTIONS", options), b"").success();
}

#[test]
fn actions_keep_their_text_and_are_marked_with_their_line() {
    let scratch = Scratch::with_grammar(
        "COMPILER G\nPRODUCTIONS\n  G = \"x\" (. let  odd =  1; /* kept */ .).\nEND G.",
    );
    scratch.cocors(&["G.atg"]).success();
    assert!(scratch.read("parser.rs").contains("        let  odd =  1; /* kept */ // G.atg:3\n"));
}

#[cfg(unix)]
#[test]
fn names_and_headers_cannot_break_out_of_comments() {
    let (scratch, name) = (Scratch::new(), "G\ncompile_error!();\u{202E}\r*\".atg");
    scratch.write(
        name,
        "COMPILER G PRODUCTIONS G = \"*/\\n\\\"\\u202e`\" (. self.sem_err(\"x\"); .). END G.",
    );
    scratch.write("Copyright.frame", "*/ compile_error!();\r/ x \u{202E}\n! y\n");
    scratch.write("main.rs", "mod parser; mod scanner; fn main() { assert!(parser::Parser::new(\"\").parse().is_err()); }");
    scratch.cocors(&[name]).success();
    scratch.compile("rustc", &["--edition", "2021"]);
    run(&mut scratch.program(), b"").success();
}

#[test]
fn a_shadowed_production_draws_no_warning() {
    let scratch = program(
        "COMPILER G PRODUCTIONS G = 'x' | Hidden. Hidden = 'x' [Hidden]. END G.",
        "fn main() { _ = parser::Parser::new(\"\").parse(); }",
    );
    assert_eq!(complaints(&scratch), "");
}

#[test]
fn peeking_does_not_count_from_the_start_each_time() {
    let grammar = "COMPILER G PRAGMAS note = '#'. PRODUCTIONS
        G<out n: usize> = (. while self.peek(n).kind != Kind::Eof { n += 1; } .) { 'x' }. END G.";
    // Counting would take 10^11 steps, and so outlast any run of the tests.
    let main = "fn main() {
        assert_eq!(parser::Parser::new(&\"x#\".repeat(400_000)).parse(), Ok(400_000));
    }";
    let scratch = program(grammar, main);
    scratch.compile("rustc", &["--edition", "2024"]);
    run(&mut scratch.program(), b"").success();
}

/// Each addition alone, with either recovery, must bring all that it needs of the runtime, and a
/// grammar without it must do without the word that marks its code.
#[test]
fn a_parser_gets_the_parts_of_the_runtime_that_it_uses() {
    let additions = [
        ("", "G = word.", ""),
        ("", "G = @ahead(word word) word word | word.", "fn foresee"),
        ("", "G = @when(self.error_count() == 0) word ',' | word.", "Op::Resolver"),
        ("", "G = word @none '<' G @left '+' G.", "Op::Level"),
        ("", "G = Name. @as(\"a name\") Name = word.", "fn aliases"),
        ("$lookahead=auto", "G = word word | word.", "fn race"),
        ("$lookahead=auto @soft \"if\".", "G = \"if\" | word.", "unreserved"),
        ("", "G = word [ @same_line word ].", "fn is_on_new_line"),
        ("$tree", "G = word.", "fn close_node"),
        ("", "G = { [word] }.", "Op::Round"),
        ("", "G = '(' [G] ')'.", "fn too_deep"),
        ("", "G<out n: u8> = word.", "trait FirstValue"),
        ("@soft \"if\".", "G = \"if\" | word.", "fn class_of"),
        ("made", "G = made | word.", "for Box<dyn Scan"),
        ("PRAGMAS note = '#'.", "G = word.", "fn pass_pragmas"),
    ];
    // An action may happen to have any word of the runtime, which keeps the function of that name.
    let runtime: String = cocors_runtime::sources::of_parsers().map(|it| it.text).collect();
    let words: BTreeSet<_> = runtime.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let words = Vec::from_iter(words).join(" ").replace("first_value", "");
    let all_words = format!("pub const WORDS: &str = {words:?};");
    let heads = ["", &all_words, &format!("$recovery=auto {all_words}")];
    let (scratch, mut main) = (Scratch::new(), String::new());
    for (index, head) in heads.into_iter().enumerate() {
        let mut plain = None;
        for (number, (tokens, productions, word)) in additions.into_iter().enumerate() {
            let grammar = format!(
                "{head} COMPILER G CHARACTERS l = 'a'..'z'. TOKENS word = l {{l}}. {tokens}
                 PRODUCTIONS {productions} END G."
            );
            let source = cocors::Source::new("G.atg", &grammar);
            let code = cocors::generate(&source, &cocors::Options::default()).code.expect(&grammar);
            let module = format!("g{index}_{number}");
            scratch.write(&format!("{module}/parser.rs"), &code.parser);
            scratch.write(&format!("{module}/scanner.rs"), &code.scanner);
            main += &format!("pub mod {module} {{ pub mod parser; pub mod scanner; }}\n");
            match &plain {
                _ if head.contains("WORDS") => {}
                None => plain = Some(code.parser),
                Some(plain) => {
                    assert!(code.parser.contains(word) && !plain.contains(word), "{word}")
                }
            }
        }
    }
    scratch.write("main.rs", main);
    scratch.compile("rustc", &["--edition", "2024", "--crate-type", "lib", "--emit", "metadata"]);
}

#[test]
fn a_huge_parser_calls_through_pointers() {
    let production = |n: usize| {
        let keywords = "'a' 'b' ".repeat(20);
        format!(
            "P{n}<log: &mut Vec<usize>, f: fn(usize) -> usize> = {keywords} (. log.push(f({n})); .)
               [ P{}<log, |n| n + 1> ].\n",
            (n + 1) % 100
        )
    };
    let productions: String = (0..100).map(production).collect();
    let grammar = format!(
        "$recovery=auto COMPILER G PRODUCTIONS
         G<out log: Vec<usize>> = P0<&mut log, |n| n>. {productions} END G."
    );
    let main = "fn main() {
        assert_eq!(parser::Parser::new(&\"ab\".repeat(60)).parse(), Ok(vec![0, 2, 3]));
    }";
    let scratch = program(&grammar, main);
    assert!(scratch.read("parser.rs").contains("(Self::parse_p1)(self, "));
    scratch.compile("rustc", &["--edition", "2024"]);
    run(&mut scratch.program(), b"").success();
}
