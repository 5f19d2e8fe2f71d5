//! Tokens that depend on lines, or on the token before them.

use proptest::collection::vec;
use proptest::sample::select;

use crate::common::Scratch;
use crate::common::random::samples;
use crate::compiled::{generate, grammar, passing, scan};
use crate::naive;

const BLOCKS: &str = r##"TOKENS name = l {l}. "(" ")" "{" "}" ":"
    nl = @line_end @outside("(" ")" | insert rbrace). in = @indent. out = @dedent.
    quote = '"' @push(Text). rbrace = "]" @pop.
    @mode Text text = (l | '\n' | ' ') {l | '\n' | ' '}. insert = "[" @push(main). unquote = '"' @pop.
    PRAGMAS join = '\\' ['\r'] '\n'. doc = '!' {l}.
    COMMENTS FROM "#" TO '\n' COMMENTS FROM "<" TO ">"
    IGNORE '\t' + '\r' + '\n' + '\f' + '\u00a0'"##;

const SEMICOLONS: &str = r#"TOKENS name = l {l}. @soft "of". "if" "(" ")" ":"
    nl = @line_end @after(name | ")"). COMMENTS FROM "<" TO ">" IGNORE '\r' + '\n'"#;

const CONDITIONS: &str = r##"TOKENS name = l {l}. @soft "of". "if" "/" "(" ")" ":"
    regex = '/' l {l} '/' @not_after(name | regex | ")").
    label = (l | greek) {l} @after(":"). call = "(" @after(name) @not_after("of").
    PRAGMAS shebang = "#" {l} @after(EOF). doc = '!'. IGNORE '\n'"##;

/// Texts, and the names of their tokens.
const EXAMPLES: &[(&str, &[(&str, &str)])] = &[
    (
        BLOCKS,
        &[
            ("", ""),
            (" \n\n  # c", ""),
            ("a\n  b\n    c\nd", "name nl in name nl in name nl out out name nl"),
            ("a\r\n b\r\n\r\n   \r\n c\rd\r", "name nl in name nl name nl out name nl"),
            ("a\n b # c\n# c\n     # c\n c", "name nl in name nl name nl out"),
            ("a (\nb\n   ) c\nd", r#"name "(" name ")" name nl name nl"#),
            (") (\n)", r#"")" "(" ")" nl"#),
            ("a \\\n  b\n", "name join name nl"),
            (
                "a\n b\n     !x\n!y\n c\n !z\nd",
                "name nl in name nl doc doc name nl out doc name nl",
            ),
            ("a <\n> b <> c", "name nl name name nl"),
            ("\u{feff} a\nb", "in name nl out name nl"),
            ("a\n  \x0c b\n\x0c\n c", "name nl in name nl name nl out"),
            ("a\n    b\n  c\n  d\n    e", "name nl in name nl ??? name nl name nl name nl out"),
            ("a\n\tb\n        c", "name nl in name nl ??? name nl out"),
            ("\"a\n [\nb\n]\"\n c", "quote text insert name rbrace unquote nl in name nl out"),
        ],
    ),
    (SEMICOLONS, &[("a :\n b\n\nif\nof <\n> ()", r#"name ":" name nl "if" "of" nl "(" ")" nl"#)]),
    (
        CONDITIONS,
        &[
            ("/a/ /b/ c", r#"regex "/" name "/" name"#),
            ("of /a/ if /a/", r#""of" "/" name "/" "if" regex"#),
            ("a ! /b/", r#"name doc "/" name "/""#),
            ("#a #", "shebang shebang"),
            ("a #", "name ???"),
            (": a b : λ λ : if", r#"":" label name ":" label ??? ":" "if""#),
            ("a( of( (", r#"name call "of" "(" "(""#),
        ],
    ),
];

#[test]
fn both_scanners_give_the_tokens_of_the_examples() {
    let texts = |rows: &[(&str, _)]| rows.iter().map(|row| row.0.to_owned()).collect();
    let cases: Vec<_> = EXAMPLES.iter().map(|(part, rows)| (grammar(part), texts(rows))).collect();
    for ((part, rows), found) in EXAMPLES.iter().zip(scan(&cases)) {
        let scratch = Scratch::with_grammar(&grammar(part));
        for ((text, expected), found) in rows.iter().zip(found) {
            let names: Vec<_> = found.lines().filter_map(|line| line.split(' ').next()).collect();
            assert_eq!(names.join(" "), *expected, "{text:?}");
            assert_eq!(naive::interpreted(&scratch, text), found, "{text:?}");
        }
    }
}

#[test]
fn both_scanners_agree_on_random_texts() {
    let pieces = [
        "a", "of", "if", ":", "(", ")", ")", "/", "\n", "\n", "\n ", "\n  ", "\n    ", "\n\t",
        "\r\n", " ", "\x0c", "\u{a0}", "#", "<", ">", "<>", "!", "\\\n", "\"", "[", "]", "λ",
    ];
    let mut texts = samples(vec(select(pieces.to_vec()), 0..40)).map(|pieces| pieces.concat());
    let case = |part| (grammar(part), texts.by_ref().take(80).collect());
    let cases = [BLOCKS, SEMICOLONS, CONDITIONS].map(case);
    for ((grammar, texts), found) in cases.iter().zip(scan(&cases)) {
        let scratch = Scratch::with_grammar(grammar);
        for (text, found) in texts.iter().zip(found) {
            assert_eq!(naive::interpreted(&scratch, text), found, "{text:?}");
        }
    }
}

const PLACES: &str = r##"
mod scanner;
use scanner::{Kind, Scan, Scanner};

fn rest(mut scanner: Scanner<'_>) -> Vec<(Kind, usize)> {
    let tokens = std::iter::repeat_with(|| scanner.scan());
    tokens.take_while(|token| token.kind != Kind::Eof).map(|token| (token.kind, token.pos)).collect()
}

fn main() {
    use Kind::{In, Name, Nl, Out};
    let mut scanner = Scanner::new("a # c\n  b \n\nc");
    let all = [(Name, 0), (Nl, 1), (In, 8), (Name, 8), (Nl, 9), (Out, 9), (Name, 12), (Nl, 13)];
    for index in 0..all.len() {
        assert_eq!(rest(scanner.clone()), all[index..]);
        scanner.scan();
    }

    let mut scanner = Scanner::new("a # c\nb # c\n  c");
    scanner.scan();
    scanner.scan();
    scanner.seek(7);
    assert_eq!(rest(scanner), [(In, 14), (Name, 14), (Nl, 15), (Out, 15)]);

    for (text, words) in [("a\n  b\n c", "no open block"), ("a\n    b\n\tc", "tabs and spaces")] {
        let mut scanner = Scanner::new(text);
        let invalid = std::iter::repeat_with(|| scanner.scan()).find(|it| it.kind == Kind::Invalid);
        assert!(scanner.fault_of(invalid.unwrap()).unwrap().words.contains(words));
    }

    // Each of these would take very long if a gap were read again for each token in it.
    let deep: String = (0..2_000).map(|depth| " ".repeat(depth) + "a\n").collect();
    for filler in ["\n", "#\n", "!\n"] {
        let tokens = rest(Scanner::new(&format!("{deep}{}a", filler.repeat(1 << 16))));
        assert_eq!(tokens.iter().filter(|token| token.0 == Out).count(), 1_999);
    }
}
"##;

#[test]
fn places_copies_seeking_and_faults() {
    let scratch = passing(PLACES, BLOCKS);
    scratch.write("main.rs", "#![no_std]\npub mod scanner;\n");
    scratch.compile("clippy-driver", &["--edition=2024", "--crate-type=lib", "--emit=metadata"]);
}

#[test]
fn only_a_line_end_brings_the_code_for_layout() {
    let has_layout = |part| generate(&grammar(part)).contains("mod layout {");
    assert_eq!([BLOCKS, CONDITIONS].map(has_layout), [true, false]);
}
