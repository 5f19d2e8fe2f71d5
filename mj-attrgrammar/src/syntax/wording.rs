//! The parser's errors, with advice for the habits that Java leaves behind.

use super::Slip;
use super::text::Text;
use crate::diagnostic::{Diagnostic, quoted};
use crate::parser::ErrorKind;
use crate::scanner::{Kind, Token};
use crate::tokens;

pub(super) fn describe(text: &Text<'_>, slip: &Slip) -> Diagnostic {
    let token = text.tokens[slip.at];
    if slip.error.kind == ErrorKind::Limit {
        return Diagnostic::error(slip.error.span.clone(), &slip.error.message);
    }
    if slip.is_misspelling(text) {
        let help = slip.error.advice.clone();
        return Diagnostic { help, ..Diagnostic::error(token, &slip.error.problem) };
    }
    if let Some(lexical) = tokens::fault(token) {
        return lexical;
    }
    // A character constant without its closing `'` swallows what should follow it.
    let previous = text.tokens[..slip.at].last().filter(|token| token.kind == Kind::CharConst);
    if let Some(lexical) = previous.copied().and_then(tokens::fault) {
        return lexical;
    }
    let is_in_for = text.kind(slip.start) == Kind::For && text.kind(slip.start + 1) == Kind::LParen;
    let start = slip.start + if is_in_for { 2 } else { 0 };
    if slip.body.is_some() && text.starts_declaration(start) {
        let is_constant = matches!(text.kind(start), Kind::Final | Kind::Const);
        let name = text.declared_name(start + usize::from(is_constant)).unwrap_or(start);
        let span = text.tokens[start].pos..text.tokens[name].span().end;
        return Diagnostic::error(span, "expected a statement, found a declaration").help(
            if is_constant {
                CONSTANTS
            } else {
                "local variables go between the method's `)` and its `{`"
            },
        );
    }
    let previous_end = slip.at.checked_sub(1).map_or(0, |index| text.tokens[index].span().end);
    let across_comment = text.source[previous_end..token.pos].contains("*/");
    if slip.lacks_semicolon(text) && !across_comment {
        let message = format!("expected `;`, found {}", found(token));
        return Diagnostic::error(previous_end..previous_end, message).help("add `;` here");
    }
    let span = if token.kind == Kind::Eof && !across_comment {
        previous_end..previous_end
    } else {
        token.span()
    };
    let message = match slip.error.wanted.clone() {
        Some(wanted) => {
            format!("expected {}, found {}", plainer_list(slip).unwrap_or(wanted), found(token))
        }
        None => slip.error.problem.clone(),
    };
    let repair = slip.error.advice.as_deref();
    let help = advice(text, slip).or(repair).map(Into::into);
    Diagnostic { help, ..Diagnostic::error(span, message) }
}

fn found(token: Token<'_>) -> String {
    if token.kind == Kind::Eof { "the end of the file".into() } else { quoted(token.val) }
}

const CONSTANTS: &str = "constants go before the `{` that opens the program's methods";

/// A plainer list of what was expected, where there is one.
/// After an operand a dozen operators could follow, which is no advice. So they are not listed.
fn plainer_list(slip: &Slip) -> Option<String> {
    let has = |kind: &Kind| slip.expected.contains(kind);
    let ends = [Kind::Comma, Kind::RParen, Kind::RBracket, Kind::Colon, Kind::Semicolon];
    let ends: Vec<_> = ends.into_iter().filter(has).map(Kind::description).collect();
    match () {
        () if has(&Kind::Eof) => Some("the end of the file".into()),
        () if has(&Kind::Star) => Some(format!("{} or an operator", ends.join(", "))),
        () if has(&Kind::PlusPlus) => Some("an assignment, a call, `++` or `--`".into()),
        () => None,
    }
}

fn advice(text: &Text<'_>, slip: &Slip) -> Option<&'static str> {
    let has = |kind| slip.expected.contains(&kind);
    let in_body = slip.body.is_some();
    let (first, found) = (text.tokens[slip.start].val, text.kind(slip.at));
    let before = |n| slip.at.checked_sub(n).map_or(Kind::Eof, |index| text.kind(index));
    Some(match found {
        _ if slip.at == 0 => "a program starts with a header such as `program Name`",
        _ if matches!(first, "public" | "private" | "protected" | "static") => {
            "MicroJava has no modifiers"
        }
        _ if !in_body
            && text.starts_method(slip.start)
            && (found == Kind::Void || before(1) == Kind::Ident && found == Kind::LParen) =>
        {
            "methods stand in a `{ }` of their own, after the declarations of a program or class"
        }
        _ if before(1) == Kind::Case => "a case is labelled with a number, as in `case 1:`",
        Kind::LBrace if first == "abstract" && has(Kind::Semicolon) => {
            "an abstract method has no body"
        }
        Kind::Semicolon if !in_body && before(1) == Kind::RParen => {
            "a method has a body in `{ }`, unless it is `abstract`"
        }
        Kind::Final => CONSTANTS,
        Kind::EqGt if has(Kind::GtEq) => "`>=` compares; `=>` stands only in `b = a.map(x => e);`",
        Kind::Gt if before(1) == Kind::Minus => "there is no `->`: write `p.x`, or `a.map(x => e)`",
        Kind::Tilde => "`~` stands only at the start of an index: `a[~1]` is the last element",
        Kind::Union if has(Kind::Star) => "`union` stands only in an assignment, `s = t union u;`",
        Kind::Colon if has(Kind::Eq) => "an assignment is written `x = y;`",
        Kind::Class if has(Kind::RBrace) && !in_body => {
            "classes go before the `{` that opens the program's methods, and do not nest"
        }
        Kind::LParen if has(Kind::Ident) && slip.at == slip.start + 1 && !in_body => {
            "a method starts with its result type or `void`; there are no constructors"
        }
        Kind::Else if before(1) == Kind::Semicolon && before(2) == Kind::RBrace => {
            "the `;` after the `}` ends the `if`: remove it"
        }
        Kind::Else => "this `else` has no `if`; several statements before it need `{ }`",
        Kind::Eq if matches!(first, "if" | "while") => "`==` compares, and `=` assigns",
        Kind::Eq | Kind::Semicolon | Kind::Comma if has(Kind::LParen) && !in_body => {
            "only methods stand here; variables are declared before the `{` that opens them"
        }
        Kind::Eq if !in_body && text.starts_declaration(slip.start) => {
            "a variable starts as 0 or `null`; assign to it in a method"
        }
        Kind::EqEq | Kind::BangEq | Kind::Lt | Kind::LtEq | Kind::Gt | Kind::GtEq
            if has(Kind::RParen) =>
        {
            "a comparison is not a value, so it cannot be chained or stand in its own parentheses"
        }
        Kind::Minus if has(Kind::CharConst) => {
            "a constant cannot be negative: negate it where it is used"
        }
        Kind::Dot if before(1) == Kind::Number => "the only type of number is `int`",
        Kind::PlusPlus | Kind::MinusMinus => "`x++;` and `x--;` are statements, with no value",
        Kind::LBracket if before(1) == Kind::RBracket => "arrays have only one dimension",
        Kind::Number if has(Kind::RBracket) && !in_body => {
            "an array gets its length when it is made, as in `a = new int[10];`"
        }
        Kind::Dot | Kind::LBracket if before(1) == Kind::RParen => {
            "assign the result to a variable first"
        }
        Kind::If | Kind::While | Kind::Read | Kind::Print | Kind::Return | Kind::New
            if has(Kind::Ident) && !in_body && slip.at > slip.start =>
        {
            "this is a keyword: choose another name"
        }
        _ if has(Kind::Number) && slip.expected.len() == 1 => {
            "`print` takes one value, and then a width that is written as a number"
        }
        _ => return None,
    })
}
