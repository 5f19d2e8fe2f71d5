//! Looks up the tokens in `@after`, `@not_after` and `@outside`, and checks that the layout tokens
//! belong together. It runs after the productions, whose strings are numbered first.

use cocors_kit::Diagnostic;

use super::context::Context;
use super::tokens::{Entry, Tokens};
use crate::front::syntax::{File, LayoutToken, MAIN_MODE, Suffix, Symbol, TokenDecl};
use crate::middle::charset::CharSet;
use crate::middle::grammar::{Brackets, Condition, TokenId};

/// Gives each token its conditions, and returns the brackets of `@outside`.
pub fn resolve(file: &File, tokens: &mut Tokens, cx: &mut Context) -> Vec<Brackets> {
    let mut pairs: Vec<Brackets> = Vec::new();
    for decl in file.tokens.iter().chain(&file.pragmas) {
        let layout = decl.layout.map(|(layout, _)| layout);
        for (word, suffix) in &decl.suffixes {
            match (suffix, layout) {
                (Suffix::Switch(_), None) => {}
                (Suffix::Condition(sense, symbols), None | Some(LayoutToken::LineEnd)) => {
                    let listed = symbols.iter().filter_map(|it| token(it, tokens, cx)).collect();
                    let span = cx.source.span_of(decl.symbol.text());
                    tokens.add_condition(span, Condition { sense: *sense, listed });
                }
                (Suffix::Outside(written), Some(LayoutToken::LineEnd)) => {
                    for pair in written {
                        pairs.extend(brackets(pair, &pairs, tokens, cx));
                    }
                }
                (Suffix::Outside(_), _) => {
                    let help = r#"write `newline = @line_end @outside("(" ")").`"#;
                    cx.error(word, "only a `@line_end` can have `@outside`", help);
                }
                (_, Some(layout)) => {
                    let message = format!("a token with `{}` cannot have `{word}`", layout.word());
                    cx.error(
                        word,
                        message,
                        "it has no text, and the lines alone say where it stands",
                    );
                }
            }
        }
    }
    pairs
}

fn brackets(
    written: &[Symbol; 2],
    earlier: &[Brackets],
    tokens: &mut Tokens,
    cx: &mut Context,
) -> Option<Brackets> {
    let [opener, closer] = written.each_ref().map(|symbol| token(symbol, tokens, cx));
    let (opener, closer) = (opener?, closer?);
    let culprit = match () {
        () if earlier.iter().any(|pair| pair.closer == opener) => &written[0],
        () if closer == opener || earlier.iter().any(|pair| pair.opener == closer) => &written[1],
        () => {
            let mut both = [opener, closer].into_iter().zip(written);
            let Some((_, empty)) = both.find(|&(token, _)| tokens.is_empty(token)) else {
                return Some(Brackets { opener, closer });
            };
            let message = format!("`{}` has no text, and so cannot be a bracket", empty.text());
            cx.error(empty.text(), message, r#"list pairs such as `"(" ")" | "[" "]"`"#);
            return None;
        }
    };
    let message = format!("`{}` both opens and closes a bracket", culprit.text());
    cx.error(culprit.text(), message, "the scanner counts brackets, so it must tell the two apart");
    None
}

fn token(symbol: &Symbol, tokens: &mut Tokens, cx: &mut Context) -> Option<TokenId> {
    let text = symbol.text();
    let entry = match symbol {
        Symbol::Literal(literal) => tokens.literal(literal, cx)?,
        Symbol::Name(name) => tokens.named(name).or_else(|| {
            let help = "list names that are declared under TOKENS, or strings";
            cx.unknown(name, tokens.names(), format!("there is no token `{name}`"), help);
            None
        })?,
    };
    let span = cx.source.span_of(text);
    if tokens.span(entry) == span {
        let warning = Diagnostic::warning(span, format!("no production has the token {text}"));
        cx.report.add(warning.help("listing it here makes it a token; use it, or remove it"));
    }
    let Entry::Token(token) = entry else {
        let message = format!("the pragma `{text}` cannot be listed here");
        cx.error(text, message, "pragmas are passed over, and only the tokens around them count");
        return None;
    };
    Some(token)
}

/// Reports layout tokens that stand in the wrong place, come twice, or lack what they need.
pub fn check_layout(file: &File, ignored: &CharSet, cx: &mut Context) {
    let in_other_mode = |decl: &&TokenDecl| decl.mode.is_some_and(|mode| mode != MAIN_MODE);
    for (_, word) in file.tokens.iter().filter(in_other_mode).filter_map(|decl| decl.layout) {
        let help = "other modes skip nothing, so declare it before the first `@mode`";
        cx.error(word, format!("`{word}` belongs to the mode `main`"), help);
    }
    for (_, word) in file.pragmas.iter().filter_map(|decl| decl.layout) {
        cx.error(word, format!("a pragma cannot be a `{word}`"), "declare it under TOKENS");
    }
    let mut first_of = |wanted: LayoutToken| {
        let all = file.tokens.iter().chain(&file.pragmas).filter_map(|decl| decl.layout);
        let mut words = all.filter(|&(layout, _)| layout == wanted).map(|(_, word)| word);
        let first = words.next()?;
        for word in words {
            let (span, message) =
                (cx.source.span_of(first), format!("a second token is a `{word}`"));
            cx.declared_twice(word, span, message, "a grammar has only one; use that here too");
        }
        Some(first)
    };
    let [line_end, indent, dedent] =
        [LayoutToken::LineEnd, LayoutToken::Indent, LayoutToken::Dedent].map(&mut first_of);
    if let Some(word) = indent.or(dedent) {
        let needed = [
            (line_end, "newline = @line_end."),
            (indent, "indent = @indent."),
            (dedent, "dedent = @dedent."),
        ];
        for (_, declaration) in needed.iter().filter(|(found, _)| found.is_none()) {
            let message = "blocks need all three of `@line_end`, `@indent` and `@dedent`";
            cx.error(word, message, format!("add `{declaration}` under TOKENS"));
        }
    }
    if let Some(word) = indent.filter(|_| !ignored.contains(' ') && !ignored.contains('\t')) {
        let message = "`@indent` measures the blanks that start a line, but they are not ignored";
        cx.error(word, message, "remove `$skipSpaces=false`");
    }
    if let Some(word) = line_end.filter(|_| !ignored.contains('\n')) {
        let message =
            "`@line_end` looks for line breaks among the blanks, but they are not ignored";
        cx.error(word, message, r"add `IGNORE '\r' + '\n'` before PRODUCTIONS");
    }
}
