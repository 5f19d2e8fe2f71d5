//! Words the reader's faults.

use cocors_kit::{Diagnostic, Source, closest};

use super::fault::{Fault, Problem};
use super::lexical::{self, BEFORE_A_NAME};
use crate::wording::{listed, look_alike, quoted};

impl Fault<'_> {
    pub fn to_diagnostic(&self, source: &Source) -> Diagnostic {
        match self.problem {
            Problem::Expected(what) => unexpected(what, None, self.at, source),
            Problem::Advised { what, help } => unexpected(what, Some(help), self.at, source),
            Problem::Invalid { message, help } => {
                Diagnostic::error(source.span_of(self.at), message).help(help)
            }
            Problem::TooDeep => {
                let limit = crate::limits::NESTING;
                let message = format!("brackets are nested more than {limit} deep");
                Diagnostic::error(source.span_of(self.at), message)
                    .help("give the inner part a production of its own")
            }
        }
    }
}

pub const OLD_COMMENT: &str = "`(* ... *)` is not a comment in cocors: write `/* ... */`";

fn unexpected(what: &str, help: Option<&str>, rest: &str, source: &Source) -> Diagnostic {
    let Some(first) = rest.chars().next() else {
        let text = source.text().trim_end();
        let end = source.span_of(&text[text.len()..]);
        return Diagnostic::error(end, format!("expected {what}, found the end of the file"));
    };
    // In a production, the comment's `(` has been taken for a bracket.
    let at = source.span_of(rest).start;
    let opens_comment = |&start: &usize| source.text().as_bytes()[start..].starts_with(b"(*");
    if let Some(start) = (at.saturating_sub(1)..=at).find(opens_comment) {
        return Diagnostic::error(start..start + 2, OLD_COMMENT);
    }
    if let Ok((_, word)) = lexical::any_at_word(rest) {
        return misplaced(word, what, source);
    }
    let found = (lexical::word(rest).map(|(_, word)| word))
        .or_else(|_| lexical::literal(rest).map(|(_, literal)| literal.text))
        .unwrap_or(&rest[..first.len_utf8()]);
    let message = format!("expected {what}, found {}", quoted(found));
    let span = source.span_of(found);
    let error = Diagnostic::error(span, message);
    let error = match (what, found) {
        (lexical::FULL_STOP, ";") => error.fix(span, "."),
        ("`=`", ":") if !rest[1..].starts_with([':', '=']) => error.fix(span, "="),
        _ => error,
    };
    match look_alike(first).or_else(|| help.or(advice(found)).map(String::from)) {
        Some(help) => error.help(help),
        None => error,
    }
}

/// Each word that starts with `@`, and where it belongs.
const AT_WORDS: &[(&str, &str)] = &[
    ("@after", AFTER_DEFINITION),
    ("@ahead", FIRST_IN_ALTERNATIVE),
    ("@as", BEFORE_A_NAME),
    ("@dedent", WHOLE_DEFINITION),
    ("@entry", "it stands before the declaration of a production"),
    ("@fragment", "it stands under TOKENS, as in `@fragment digits = digit {digit}.`"),
    ("@indent", WHOLE_DEFINITION),
    ("@inline", "it stands before the declaration of a production"),
    ("@joined", "it stands between two tokens of an `@ahead`"),
    ("@left", AFTER_OPERANDS),
    ("@line_end", WHOLE_DEFINITION),
    ("@mode", "it stands under TOKENS or PRAGMAS, before the tokens of that mode"),
    ("@new_line", "it stands first in an alternative or a bracket, as in `( @new_line Item )`"),
    ("@node", FIRST_IN_ALTERNATIVE),
    ("@none", AFTER_OPERANDS),
    ("@not_after", AFTER_DEFINITION),
    ("@outside", r#"it follows `@line_end`, as in `newline = @line_end @outside("(" ")").`"#),
    ("@pop", LAST_IN_TOKEN),
    ("@postfix", AFTER_OPERANDS),
    ("@prefix", AFTER_OPERANDS),
    ("@push", LAST_IN_TOKEN),
    ("@right", AFTER_OPERANDS),
    ("@same_line", "it stands first in an alternative or a bracket, as in `( @same_line Item )`"),
    ("@soft", r#"it stands under TOKENS, as in `@soft "type" "match".`"#),
    ("@tag", "it stands in the opener and the closer of a token with `@until`"),
    ("@unicode", "it stands under CHARACTERS, as in `letter = @unicode(Letter).`"),
    ("@until", r#"it ends an alternative of a token, after the opener: `"<%" @until("%>")`"#),
    ("@when", FIRST_IN_ALTERNATIVE),
];
const FIRST_IN_ALTERNATIVE: &str = "it stands first in an alternative, a `[ ]` or a `{ }`";
const LAST_IN_TOKEN: &str = r#"it stands last in a token's definition, after a name and `=` and before the `.`, as in `open = "{" @push(Text).`"#;
const AFTER_DEFINITION: &str =
    r#"it follows a token's whole definition, as in `sign = "-" @not_after(number | ")").`"#;
const WHOLE_DEFINITION: &str = "it is the whole definition of a token under TOKENS, as in `newline = @line_end.`; productions use that token's name";
const AFTER_OPERANDS: &str = "operator levels follow a production's operands, outside all brackets";

fn misplaced(word: &str, expected: &str, source: &Source) -> Diagnostic {
    let span = source.span_of(word);
    if let Some((_, place)) = AT_WORDS.iter().find(|(known, _)| *known == word) {
        return Diagnostic::error(span, format!("expected {expected}, found `{word}`"))
            .help(*place);
    }
    let error = Diagnostic::error(span, format!("unknown word `{word}`"));
    let known: Vec<_> = AT_WORDS.iter().map(|(known, _)| *known).collect();
    match closest(word, known.iter().copied()) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")).fix(span, meant),
        None => error.help(format!("the words with `@` are {}", listed(&known, "and"))),
    }
}

/// For habits from other notations, and for keywords out of place.
fn advice(found: &str) -> Option<&'static str> {
    Some(match found {
        "*" => "`x*` is written `{ x }`",
        "+" => {
            "`x+` is written `x { x }`; character sets are joined with `+` only under CHARACTERS"
        }
        "?" => "`x?` is written `[ x ]`",
        "-" | "^" => {
            "ranges and exceptions need a set under CHARACTERS, such as `letter = 'a'..'z' - 'e'.`"
        }
        "NAMES" => r#"name a literal under TOKENS instead, as in `plus = "+".`"#,
        ";" => "a declaration ends with `.`, and a token is written in quotes",
        ":" => "a declaration is written `Name = ... .`",
        "IF" => "a resolver must come first in its alternative",
        "ANY" => "in a token, use a character set that is declared as `other = ANY.`",
        "IGNORECASE" | "CHARACTERS" | "TOKENS" | "PRAGMAS" | "COMMENTS" | "IGNORE" => {
            "each declaration ends with `.`, and the scanner's sections come before PRODUCTIONS"
        }
        _ => return None,
    })
}
