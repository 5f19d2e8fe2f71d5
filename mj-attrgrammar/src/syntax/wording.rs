//! Syntax errors in MicroJava's own terms, with advice for the habits that Java leaves behind.

use super::{Slip, Text};
use crate::diagnostic::{Diagnostic, quoted};
use crate::scanner::Kind;
use crate::tokens;

pub(super) fn describe(text: &Text<'_>, slip: &Slip<'_>) -> Diagnostic {
    let token = text.tokens[slip.at];
    if let Some(lexical) = tokens::fault(token) {
        return lexical;
    }
    // A character constant without its closing `'` swallows what should follow it.
    let previous = text.tokens[..slip.at].last().filter(|token| token.kind == Kind::CharConst);
    if let Some(lexical) = previous.copied().and_then(tokens::fault) {
        return lexical;
    }
    if slip.in_body && text.starts_declaration(slip.start) {
        let is_constant = text.kind(slip.start) == Kind::Final;
        let name = text.declared_name(slip.start + usize::from(is_constant)).unwrap_or(slip.start);
        let span = text.tokens[slip.start].pos..text.tokens[name].span().end;
        return Diagnostic::error(span, "expected a statement, found a declaration").help(
            if is_constant {
                CONSTANTS
            } else {
                "local variables go between the method's `)` and its `{`"
            },
        );
    }
    let found = match token.kind {
        Kind::Eof => "the end of the file".into(),
        _ => quoted(token.val),
    };
    let message = format!("expected {}, found {found}", expectation(slip));
    let previous_end = slip.at.checked_sub(1).map_or(0, |index| text.tokens[index].span().end);
    let across_comment = text.source[previous_end..token.pos].contains("*/");
    if text.lacks_semicolon(slip) && !across_comment {
        return Diagnostic::error(previous_end..previous_end, message).help("add `;` here");
    }
    let span = if token.kind == Kind::Eof && !across_comment {
        previous_end..previous_end
    } else {
        token.span()
    };
    Diagnostic { help: advice(text, slip).map(Into::into), ..Diagnostic::error(span, message) }
}

const CONSTANTS: &str = "constants go before the `{` that opens the program's methods";

/// Names a set of tokens by the construct that they start, where there is one.
fn expectation(slip: &Slip<'_>) -> String {
    let has = |kind| slip.expected.contains(&kind);
    let construct = match () {
        () if slip.at == 0 => "`program` or `class`",
        () if has(Kind::While) => "a statement",
        () if has(Kind::Final) => "a declaration or `{`",
        () if has(Kind::Void) => "a method or `}`",
        () if has(Kind::New) => "an expression",
        () if has(Kind::CharConst) => "a number or a character constant",
        () if has(Kind::EqEq) => "`==`, `!=`, `<`, `<=`, `>` or `>=`",
        () if has(Kind::PlusPlus) => "an assignment, a call, `++` or `--`",
        () if has(Kind::Ident) && has(Kind::RBrace) => "a field, `{` or `}`",
        () if has(Kind::Ident) && has(Kind::LBrace) => "a variable declaration or `{`",
        () if has(Kind::Ident) => "a name",
        () if has(Kind::Number) => "a number",
        () if has(Kind::Eof) => "the end of the file",
        () => {
            // An operator could follow almost anywhere, so it is no advice.
            let required = slip.expected.last();
            let is_advice = |kind: &&Kind| {
                matches!(kind, Kind::Comma | Kind::RParen) || Some(*kind) == required
            };
            let names = slip.expected.iter().filter(is_advice).map(|kind| kind.description());
            return names.collect::<Vec<_>>().join(" or ");
        }
    };
    construct.into()
}

fn advice(text: &Text<'_>, slip: &Slip<'_>) -> Option<&'static str> {
    let has = |kind| slip.expected.contains(&kind);
    let (first, found) = (text.tokens[slip.start].val, text.kind(slip.at));
    let before = |n| slip.at.checked_sub(n).map_or(Kind::Eof, |index| text.kind(index));
    Some(match found {
        _ if slip.at == 0 => "a program starts with a header such as `program Name`",
        _ if matches!(first, "public" | "private" | "protected" | "static") => {
            "MicroJava has no modifiers"
        }
        _ if !slip.in_body
            && text.starts_method(slip.start)
            && (found == Kind::Void || before(1) == Kind::Ident && found == Kind::LParen) =>
        {
            "methods stand in a `{ }` of their own, after the declarations of a program or class"
        }
        Kind::Final => CONSTANTS,
        Kind::Colon if has(Kind::Eq) => "an assignment is written `x = y;`",
        Kind::Class if has(Kind::RBrace) && !slip.in_body => {
            "classes go before the `{` that opens the program's methods, and do not nest"
        }
        Kind::LParen if has(Kind::Ident) && slip.at == slip.start + 1 && !slip.in_body => {
            "a method starts with its result type or `void`; there are no constructors"
        }
        Kind::Else if before(1) == Kind::Semicolon && before(2) == Kind::RBrace => {
            "the `;` after the `}` ends the `if`: remove it"
        }
        Kind::Else => "this `else` has no `if`; several statements before it need `{ }`",
        Kind::Eq if matches!(first, "if" | "while") => "`==` compares, and `=` assigns",
        Kind::Eq | Kind::Semicolon | Kind::Comma if has(Kind::LParen) && !slip.in_body => {
            "only methods stand here; variables are declared before the `{` that opens them"
        }
        Kind::Eq if !slip.in_body && text.starts_declaration(slip.start) => {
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
        Kind::Number if has(Kind::RBracket) && !slip.in_body => {
            "an array gets its length when it is made, as in `a = new int[10];`"
        }
        Kind::Dot | Kind::LBracket if before(1) == Kind::RParen => {
            "assign the result to a variable first"
        }
        Kind::If | Kind::While | Kind::Read | Kind::Print | Kind::Return | Kind::New
            if has(Kind::Ident) && !slip.in_body && slip.at > slip.start =>
        {
            "this is a keyword: choose another name"
        }
        _ if has(Kind::Number) && slip.expected.len() == 1 => {
            "`print` takes one value, and then a width that is written as a number"
        }
        _ => return None,
    })
}
