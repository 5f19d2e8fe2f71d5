//! Generated scanners, compiled and run.

use cocors::{Options, Source};

use crate::common::{Scratch, run};
use crate::{naive, random};

/// Prints the tokens of each text as `cocors tokens` does, and an empty line after them.
const SHOW: &str = r#"
pub mod scanner;

pub fn show(text: &str) {
    let mut scanner = scanner::Scanner::new(text);
    let tokens = std::iter::repeat_with(|| scanner.scan());
    for token in tokens.take_while(|token| token.kind != scanner::Kind::Eof) {
        let name = Some(token.kind.name()).filter(|name| !name.starts_with('"'));
        println!("{}{:?}", name.map_or(String::new(), |name| format!("{name} ")), token.val);
    }
    println!();
}
"#;

pub fn generate(grammar: &str) -> String {
    let generated = cocors::generate(&Source::new("G.atg", grammar), &Options::default());
    generated.code.unwrap_or_else(|| panic!("{:?}", generated.diagnostics)).scanner
}

/// Runs a `main.rs` with assertions against the scanner for this part of a grammar.
pub fn passing(main: &str, part: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("scanner.rs", generate(&grammar(part)));
    scratch.write("main.rs", main);
    scratch.compile("rustc", &["--edition", "2024"]);
    run(&mut scratch.program(), b"").success();
    scratch
}

/// What the scanner of each grammar prints for each of its texts.
pub fn scan(cases: &[(String, Vec<String>)]) -> Vec<Vec<String>> {
    let (scratch, mut modules, mut calls) = (Scratch::new(), String::new(), String::new());
    for (index, (grammar, texts)) in cases.iter().enumerate() {
        scratch.write(&format!("g{index}/scanner.rs"), generate(grammar));
        scratch.write(&format!("g{index}/mod.rs"), SHOW);
        modules += &format!("mod g{index};\n");
        calls += &format!("{texts:?}.into_iter().for_each(g{index}::show);\n");
    }
    scratch.write("main.rs", format!("{modules} fn main() {{ {calls} }}"));
    scratch.compile("clippy-driver", &["--edition", "2021"]);
    let out = run(&mut scratch.program(), b"").success();
    let mut lines = out.split_inclusive('\n');
    let mut next = || lines.by_ref().take_while(|&line| line != "\n").collect();
    cases.iter().map(|(_, texts)| texts.iter().map(|_| next()).collect()).collect()
}

#[test]
fn random_scanners_follow_the_definitions() {
    let (scanners, mut texts) = (Vec::from_iter(random::scanners().take(50)), random::texts());
    let case = |scanner: &random::Scanner| (scanner.to_string(), texts.by_ref().take(20).collect());
    let cases: Vec<_> = scanners.iter().map(case).collect();
    for ((scanner, (_, texts)), found) in scanners.iter().zip(&cases).zip(scan(&cases)) {
        for (text, found) in texts.iter().zip(found) {
            assert_eq!(found, naive::tokens(scanner, text), "{text:?} and\n{scanner}");
        }
    }
}

/// The scanner's part of a grammar, a text, and its tokens.
const EXAMPLES: &[(&str, &str, &str)] = &[
    (
        r#"TOKENS name = l {l}. raw = ['b'] 'r' @tag({'#'}) '"' @until('"' @tag)."#,
        r###"r br##"a"#"## r"" rb r#"x"###,
        r###"name "r" raw "br##\"a\"#\"##" raw "r\"\"" name "rb" ??? "r#\"x""###,
    ),
    (
        r#"IGNORECASE TOKENS here = "<<" ['-'] @tag(l {l}) @until('\n' @tag ['\r'] '\n')."#,
        "<<End\nends\nEND\r\n<<-a\na\n",
        r#"here "<<End\nends\nEND\r\n" here "<<-a\na\n""#,
    ),
    (
        r#"TOKENS s = "'" @until("'") | "'''" @until("'''") | "`" {l} "`"."#,
        "'' '''a'b''' `c`",
        r#"s "''" s "'''a'b'''" s "`c`""#,
    ),
    (
        r#"TOKENS name = l {l}. @soft "as". asm = "asm" @push(Asm).
           @mode Asm word = l {l}. end = "end" @pop. jump = "as" @pop @push(Rest).
           @mode Rest rest = l {l} @pop.
           PRAGMAS @mode Asm gap = ' ' | '/'.
           COMMENTS FROM "/" TO "/""#,
        "as /x/ asm asm/end /x/ end asm as end x",
        r#""as" asm "asm" gap " " word "asm" gap "/" end "end" name "end" asm "asm" gap " " jump "as" ??? " " rest "end" name "x""#,
    ),
    (
        r#"TOKENS eol = '\n' @push(Start). @mode Start indent = ' ' {' '} @pop. COMMENTS FROM "{" TO "}""#,
        "{a\nb}  {}",
        r#"eol "\n" indent "  ""#,
    ),
    (
        r#"TOKENS n = ('1' {'1'} | '1' {'1'} CONTEXT('.' l)) ['_'] {'!'}. real = '1' '.' {'1'}. "." "a""#,
        "1.a 1_! 1.",
        r#"n "1" "." "a" n "1_!" real "1.""#,
    ),
    (
        r#"IGNORECASE TOKENS name = greek {greek}. "προς" "µ" IGNORE @unicode(Han)"#,
        "ΠΡΟΣ変προς προσ Μ μμ",
        r#""ΠΡΟΣ" "προς" "προσ" "Μ" name "μμ""#,
    ),
];

pub fn grammar(scanner: &str) -> String {
    let sets = "CHARACTERS l = 'a'..'z'. greek = @unicode(Script=Greek). TOKENS";
    format!("COMPILER G {} PRODUCTIONS G = {{ ANY }}. END G.", scanner.replacen("TOKENS", sets, 1))
}

#[test]
fn the_additions_work_with_each_other() {
    let cases =
        EXAMPLES.iter().map(|(scanner, text, _)| (grammar(scanner), vec![text.to_string()]));
    for ((scanner, text, expected), found) in EXAMPLES.iter().zip(scan(&Vec::from_iter(cases))) {
        assert_eq!(found[0].trim_end().replace('\n', " "), *expected);
        assert_eq!(naive::interpreted(&Scratch::with_grammar(&grammar(scanner)), text), found[0]);
    }
}

/// It needs every part of the scanner's runtime.
const EVERYTHING: &str = r#"TOKENS name = greek {greek}. open = "{" @push(Inner).
    long = "[" {' '} @tag({'='}) "[" @until("]" @tag "]" | "never"). far = "a" {"a"} "b". "a"
    @mode Inner again = "{" @push(Inner). close = "}" @pop.
    COMMENTS FROM "--" TO '\n'"#;

const EDGES: &str = r#"
mod scanner;
use scanner::{Kind, Scan, Scanner};

fn last(text: &str) -> (usize, Option<usize>, String) {
    let mut scanner = Scanner::new(text);
    let tokens = std::iter::repeat_with(|| scanner.scan()).take_while(|token| token.kind != Kind::Eof);
    let token = tokens.last().unwrap();
    assert_eq!(token.span().end, text.len());
    (token.pos, scanner.unclosed_comment(), scanner.explanation().unwrap_or_default())
}

fn main() {
    assert_eq!(last("a [==[ ]] a"), (2, Some(2), "this `[==[` is never closed".into()));
    assert_eq!(last(&"{".repeat(10_000)), (9_999, None, String::new()));
    let too_deep = "the input is nested too deeply: more than 10000 scanner modes";
    assert_eq!(last(&"{".repeat(20_000)), (10_000, Some(10_000), too_deep.into()));

    // Each of these would take hours in quadratic time.
    let signs = "=".repeat(1 << 19);
    assert_eq!(last(&format!("[{signs}[{}", format!("]{}", &signs[1..]).repeat(4))).1, Some(0));
    assert_eq!(last(&"[[]]".repeat(1 << 17)).0, (1 << 19) - 4);
    assert_eq!(last(&"a".repeat(1 << 19)).0, (1 << 19) - 1);

    let text = format!("αβ {} [[", "a".repeat(200));
    let mut scanner = Scanner::new(&text);
    for (offset, next) in [(1, "β"), (0, "αβ"), (usize::MAX, ""), (5, "a"), (205, "[["), (4, "a")] {
        scanner.seek(offset);
        assert_eq!(scanner.unclosed_comment(), None);
        assert_eq!(scanner.scan().val, next);
    }
}
"#;

#[test]
fn limits_explanations_and_seeking() {
    passing(EDGES, EVERYTHING);
}

#[test]
fn a_scanner_needs_only_core_and_alloc() {
    let scratch = Scratch::new();
    scratch.write("scanner.rs", generate(&grammar(EVERYTHING)));
    scratch.write("main.rs", "#![no_std]\npub mod scanner;\n");
    for edition in ["2021", "2024"] {
        scratch.compile(
            "clippy-driver",
            &["--edition", edition, "--crate-type=lib", "--emit=metadata"],
        );
    }
}

#[test]
fn a_scanner_has_only_the_modules_that_it_needs() {
    let (plain, everything) =
        (generate(&grammar("TOKENS name = l {l}.")), generate(&grammar(EVERYTHING)));
    for name in ["char_table", "comments", "modes", "rescan", "split", "until"] {
        let module = format!("mod {name} {{");
        assert!(everything.contains(&module) && !plain.contains(&module), "{name}");
    }
}

#[test]
fn a_literal_stays_text_in_the_documentation() {
    let scratch = Scratch::new();
    let literals =
        r#"TOKENS "``<script>" "`<script>```" t = "x``<script>" {l} | "y``<script>" {l}."#;
    scratch.write("scanner.rs", generate(&grammar(literals)));
    let mut rustdoc = std::process::Command::new("rustdoc");
    let options = ["--edition=2021", "--document-private-items", "-D", "warnings"];
    run(rustdoc.current_dir(scratch.path()).arg("scanner.rs").args(options), b"").success();
    assert!(scratch.read("doc/scanner/generated/enum.Kind.html").contains("``&lt;script&gt;"));
}
