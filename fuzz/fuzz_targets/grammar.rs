//! Any bytes give either code or an error, and every diagnostic lies within the text.
#![no_main]

use cocors::{Options, Severity, Source};

/// Random bytes hardly ever spell a grammar, so they also choose among these.
const SCANNER_PARTS: &str = r#"$recovery=auto;$lookahead=auto;$tree;$no_std;$skipSpaces=false;IGNORECASE;PRAGMAS;TOKENS;@mode M;
    @soft "a" "b".;@as("it");@fragment f = l l.;u = "[" @tag({'='}) "[" @until("]" @tag "]").;
    q = '"' @push(M).;e = '"' @pop.;h = "<" f @push(main).;n = "0" {"0"} CONTEXT(".").;x;
    COMMENTS FROM "[" TO "]";CHARACTERS g = @unicode(Greek) - l."#;
const FACTORS: &str = r#"G;E;w;u;q;e;h;n;"a";"b";"+";"(";")";"end";|;|;[;];{;};(;);ANY;EOF;SYNC;WEAK ",";
    @left;@right;@none;@prefix;@postfix;@ahead(w "+");@ahead("+" @joined (E | "a"));@when(true);@new_line;@same_line;
    @node(N);@node(E);x:;left:;I;IF(self.la.val == "a");(. self.sem_err(self.t.val) .)"#;

fn chosen(parts: &str, choices: Option<&[u8]>) -> String {
    let parts: Vec<_> = parts.split(';').collect();
    let choices = choices.unwrap_or_default().iter();
    choices.map(|&choice| parts[usize::from(choice) % parts.len()].to_owned() + "\n").collect()
}

fn spelt_grammar(bytes: &[u8]) -> String {
    let mut runs = bytes.split(|&byte| byte == u8::MAX);
    let (entry, start) = (chosen(FACTORS, runs.next()), chosen(FACTORS, runs.next()));
    let (scanner, inline) = (chosen(SCANNER_PARTS, runs.next()), chosen(FACTORS, runs.next()));
    format!(
        "COMPILER G CHARACTERS l = 'a'..'z'. TOKENS w = l {{l}}. {scanner}
         PRODUCTIONS G = E I {start}. @entry @as(\"an E\") E = w {entry}.
         @inline I = \"i\" {inline}. END G."
    )
}

fn check(source: &Source) {
    // The recognizer reaches the emitter also where the actions are damaged.
    for options in [Options::default(), Options::default().recognizer()] {
        let generated = cocors::generate(source, &options);
        let has_error =
            generated.diagnostics.iter().any(|found| found.severity() == Severity::Error);
        assert_eq!(generated.code.is_none(), has_error);
        for diagnostic in &generated.diagnostics {
            assert!(source.text().get(diagnostic.span()).is_some());
            assert!(!diagnostic.to_line(source).contains('\n'));
        }
        if !has_error {
            break;
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(&Source::new("G.atg", bytes));
    check(&Source::new("G.atg", spelt_grammar(bytes)));
});
