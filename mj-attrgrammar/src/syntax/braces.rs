//! Unpaired braces. They show only at a later token, and the parser repairs nothing before that
//! token. So the brace is mended in a copy of the text, which is then parsed again.

use super::Slip;
use super::text::Text;
use crate::diagnostic::Diagnostic;
use crate::scanner::Kind;
use crate::span::Span;

/// A character to put in place of one byte, so that no offset moves.
#[derive(Clone, Copy)]
pub struct Patch {
    pub offset: usize,
    pub text: &'static str,
}

/// How many more `{` than `}` there are.
pub fn excess(kinds: impl IntoIterator<Item = Kind>) -> isize {
    let weight = |kind| isize::from(kind == Kind::LBrace) - isize::from(kind == Kind::RBrace);
    kinds.into_iter().map(weight).sum()
}

/// The patch for `slip`, if a brace before it is to blame. `excess` is that of the whole text.
pub fn patch(text: &Text<'_>, slip: &Slip, excess: isize) -> Option<Patch> {
    let after = |index: usize, brace| {
        let offset = text.tokens[index].span().end;
        text.source
            .as_bytes()
            .get(offset)?
            .is_ascii_whitespace()
            .then_some(Patch { offset, text: brace })
    };
    let before = slip.start.checked_sub(1)?;
    let name = text.declared_name(slip.start);
    let is_method = name.is_some_and(|name| slip.at <= name + 1) && text.starts_method(slip.start);
    let is_after_methods = matches!(slip.expected[..], [Kind::RBrace | Kind::Eof]);
    if is_method && !is_after_methods {
        // The method before lacks its `}`, or the list of methods its `{`.
        return after(before, if slip.body.is_some() { "}" } else { "{" });
    }
    if excess < 0 && slip.expected == [Kind::While] {
        // A `do` lacks its `{`, so its first statement was taken for all of its body.
        let keyword = (0..slip.at).rev().find(|&index| text.kind(index) == Kind::Do)?;
        if text.kind(keyword + 1) != Kind::LBrace {
            return after(keyword, "{");
        }
    }
    let is_step = text.kind(slip.at) == Kind::Comma && text.kind(slip.start) == Kind::While;
    if excess > 0 && is_step {
        // The block of a `do` lacks its `}`, so its test was taken for a loop of its own.
        return after(before, "}");
    }
    let is_repaired =
        slip.braces_added > 0 && slip.inserted().len() <= 1 && slip.skipped.len() <= 1;
    if excess >= 0 || slip.body.is_some() || is_repaired {
        return None;
    }
    // A method lacks its `{`, so the name that starts its first statement was taken for a type.
    let header_end = name.filter(|&name| text.kind(name + 1) == Kind::LParen);
    let before = header_end
        .and_then(|name| text.closer(name + 1))
        .filter(|&end| end < slip.at)
        .unwrap_or(before);
    match text.kind(before) {
        Kind::Semicolon | Kind::RParen if is_statement(text, before + 1, slip) => {
            after(before, "{")
        }
        // This `}` has ended a method, a class or the program too early.
        Kind::RBrace => Some(Patch { offset: text.tokens[before].pos, text: " " }),
        _ => None,
    }
}

fn is_statement(text: &Text<'_>, start: usize, slip: &Slip) -> bool {
    text.is_name(start)
        && text.declared_name(start).is_none()
        && (start + 1..=start + 2).contains(&slip.at)
}

/// Adds to `diagnostic` that the braces do not pair up, and a guess at where.
pub fn explain(mut diagnostic: Diagnostic, excess: isize, guess: Option<[Span; 2]>) -> Diagnostic {
    if let Some([open, close]) = guess {
        diagnostic = diagnostic
            .related(open, "this `{` ...")
            .related(close, "... is closed by this `}`, which is indented differently");
    }
    let (more, fewer) = if excess > 0 { ('{', '}') } else { ('}', '{') };
    let count = format!("the program has {} more `{more}` than `{fewer}`", excess.abs());
    let advice = diagnostic.help.take().map(|advice| format!("; {advice}"));
    diagnostic.help(count + &advice.unwrap_or_default())
}

/// The first `}` that starts a line at another indentation than the line of its `{`.
pub fn first_misaligned_pair(text: &Text<'_>) -> Option<[Span; 2]> {
    let mut open = Vec::new();
    let (mut line, mut indent) = (0, 0);
    for (index, token) in text.tokens.iter().enumerate() {
        let starts_line = line != text.line(index);
        if starts_line {
            (line, indent) = (text.line(index), token.pos - text.line_start(index));
        }
        match token.kind {
            Kind::LBrace => open.push((index, indent)),
            Kind::RBrace => match open.pop()? {
                (partner, its_indent) if starts_line && its_indent != indent => {
                    return Some([partner, index].map(|index| text.tokens[index].into()));
                }
                _ => {}
            },
            _ => {}
        }
    }
    None
}
