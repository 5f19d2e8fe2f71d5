//! Explains unpaired braces, which show only at a later token.

use super::text::Text;
use crate::diagnostic::Diagnostic;
use crate::scanner::Kind;
use crate::span::Span;

/// How many more `{` than `}` there are.
pub fn excess(kinds: impl IntoIterator<Item = Kind>) -> isize {
    let weight = |kind| isize::from(kind == Kind::LBrace) - isize::from(kind == Kind::RBrace);
    kinds.into_iter().map(weight).sum()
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
