//! A missing or surplus brace puts all that follows at the wrong level, where it can only cause
//! more errors. So the report ends at the first sign of one.

use super::{Slip, Text, ends_construct};
use crate::diagnostic::Diagnostic;
use crate::scanner::Kind;

/// How many more `{` than `}` the parser will see.
pub(super) struct Imbalance(isize);

impl Imbalance {
    pub fn of(text: &Text<'_>) -> Self {
        let count = |kind| text.tokens.iter().filter(|token| token.kind == kind).count() as isize;
        Imbalance(count(Kind::LBrace) - count(Kind::RBrace))
    }

    /// Whether nothing that the parser says after `slip` can be trusted.
    pub fn derails(&mut self, text: &Text<'_>, slip: &Slip<'_>) -> bool {
        if matches!(slip.expected, [Kind::LBrace] | [Kind::Extends, Kind::LBrace]) && self.0 < 0 {
            // The parser reads on as if the brace were there.
            self.0 += 1;
            return false;
        }
        let misplaced_method = text.starts_method(slip.start)
            && text.declared_name(slip.start).is_some_and(|name| slip.at <= name + 1)
            && (!slip.in_body || self.0 != 0 || text.kind(slip.start) == Kind::Void);
        let no_method_header = slip.expected == [Kind::LParen] && !slip.in_body;
        // The `{` of a class whose header is garbled is taken for the one before the methods.
        let end =
            slip.at + text.tokens[slip.at..].iter().take_while(|t| !ends_construct(t)).count();
        let no_class_header = !slip.in_body
            && text.kind(end) == Kind::LBrace
            && !text.has_parenthesis(slip.start..end);
        slip.at == 0
            || misplaced_method
            || no_method_header
            || (no_class_header || self.0 != 0) && !text.lacks_semicolon(slip)
    }

    /// Adds to `diagnostic` that the braces do not pair up, if so, and a guess at where.
    pub fn explain(&self, text: &Text<'_>, mut diagnostic: Diagnostic) -> Diagnostic {
        let is_cut_off = text.tokens.iter().any(|token| token.val.starts_with("/*"));
        if self.0 == 0 || is_cut_off {
            return diagnostic;
        }
        if let Some((open, close)) = first_misaligned_pair(text) {
            let (open, close) = (text.tokens[open].into(), text.tokens[close].into());
            diagnostic = diagnostic
                .related(open, "this `{` ...")
                .related(close, "... is closed by this `}`, which is indented differently");
        }
        let (more, fewer) = if self.0 > 0 { ('{', '}') } else { ('}', '{') };
        diagnostic.help(format!("the program has {} more `{more}` than `{fewer}`", self.0.abs()))
    }
}

/// The first `}` that starts a line at another indentation than the line of its `{`.
fn first_misaligned_pair(text: &Text<'_>) -> Option<(usize, usize)> {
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
                    return Some((partner, index));
                }
                _ => {}
            },
            _ => {}
        }
    }
    None
}
