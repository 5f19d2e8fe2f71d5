//! Crosses the blanks and comments between two tokens, and gives the layout tokens that lie there.
//!
//! A `@line_end` or a `@dedent` stands right after the last token, so the scanner stays before the
//! gap and comes here again, until none is due. Thus no other token has to ask whether one is.

use core::ops::Range;

use super::alloc::collections::BTreeMap;
use super::input::{Input, Match};
use super::layout::{Indentation, Layout, LayoutRules, Start, has_line_break};
use super::words::{find, within};
use super::{Kind, Token, TokenFault};

/// What a scanner with a `@line_end` keeps.
#[derive(Debug, Clone, Default)]
pub struct Gaps {
    pub layout: Layout,
    /// The last gap that had to be searched, so that this is done once.
    known: Range<usize>,
    /// Likewise the start of the last line's first token, and that line's indentation.
    line: Option<(usize, Indentation)>,
    /// What is wrong with each indentation that fits no block, by its invalid token's position.
    misfits: BTreeMap<usize, &'static str>,
}

impl Gaps {
    /// For a scanner that goes on elsewhere.
    pub fn forget_place(&mut self) {
        (self.known, self.line) = (0..0, None);
    }

    pub fn fault_of(&self, invalid: Token<'_>) -> Option<TokenFault> {
        let &words = self.misfits.get(&invalid.pos).filter(|_| invalid.val.is_empty())?;
        Some(TokenFault { words: words.into(), span: invalid.span(), class: None })
    }
}

/// The scanner gives access to its parts, and gets `layout_token`.
pub trait Crossing<'src>: Clone {
    fn rules(&self) -> &'src LayoutRules;

    fn parts(&mut self) -> (&mut Input<'src>, &mut Gaps);

    /// Skips blanks and comments. Gives the invalid token for a comment that is never closed.
    fn skip_gap(&mut self) -> Option<Match>;

    /// The token or pragma that starts here.
    fn next_match(&mut self) -> Match;

    /// The token that is due after the one that had its `end`, or `None` with the gap skipped.
    #[inline(always)]
    fn layout_token(&mut self, end: usize) -> Option<Match> {
        let (rules, (input, Gaps { layout, .. })) = (self.rules(), self.parts());
        let bytes = input.text.as_bytes();
        let start_at = |pos: usize| bytes.get(pos).map(|&byte| rules.starts[usize::from(byte)]);
        // Most gaps are line breaks and then spaces.
        let mut line = input.pos;
        if start_at(line) == Some(Start::LineBreak) && start_of_spaces(rules) == Start::Blank {
            if layout.can_end_line(rules) {
                return self.end_line(end);
            }
            while start_at(line) == Some(Start::LineBreak) {
                line += 1;
            }
            let first = find(bytes, line, |word| !within(word, b' ', b' '));
            // A long gap is not to be read again for each block that ends there.
            if start_at(first) == Some(Start::Token) && line - end < 16 {
                input.pos = first;
                return match layout.minds_indentation(false, rules) {
                    true => self.block_token(end, Indentation::of_spaces(first - line)),
                    false => None,
                };
            }
        }
        self.token_in_any_gap(end)
    }

    #[inline(never)]
    fn token_in_any_gap(&mut self, end: usize) -> Option<Match> {
        let (rules, (input, Gaps { known, .. })) = (self.rules(), self.parts());
        let unclosed = if known.start == end && known.end > end {
            input.pos = known.end;
            None
        } else {
            self.skip_gap()
        };
        let (input, Gaps { layout, known, line, .. }) = self.parts();
        let (gap, is_at_end) = (end..input.pos, input.pos == input.text.len());
        *known = if unclosed.is_none() { gap.clone() } else { 0..0 };
        if layout.can_end_line(rules) && (is_at_end || has_line_break(input.text, gap.clone())) {
            // The comment is found again after the line end.
            input.unclosed = input.unclosed.filter(|_| unclosed.is_none());
            return self.end_line(end);
        }
        if unclosed.is_some() || !layout.minds_indentation(is_at_end, rules) {
            return unclosed;
        }
        let line =
            line.filter(|&(first, _)| gap.end <= first).unwrap_or_else(|| self.next_line(gap));
        self.parts().1.line = Some(line);
        self.block_token(end, line.1)
    }

    /// Where the first token after the `gap` starts, and its indentation. Pragmas do not count, so
    /// a copy of the scanner reads past them.
    fn next_line(&mut self, gap: Range<usize>) -> (usize, Indentation) {
        let (rules, (&mut Input { text, .. }, gaps)) = (self.rules(), self.parts());
        let (mut first, mut indentation) = (gap.end, Indentation::in_gap(text, gap));
        if text
            .as_bytes()
            .get(first)
            .is_some_and(|&it| rules.starts[usize::from(it)] == Start::Other)
        {
            let (kept, mut ahead) = (core::mem::take(gaps), self.clone());
            ahead.parts().1.layout.last = kept.layout.last;
            *self.parts().1 = kept;
            while let Some((_, end)) = Some(ahead.next_match()).filter(|it| it.0 > rules.invalid) {
                ahead.parts().0.pos = end;
                ahead.skip_gap();
                first = ahead.parts().0.pos;
                indentation = Indentation::in_gap(text, end..first).or(indentation);
            }
        }
        (first, indentation.filter(|_| first < text.len()).unwrap_or_default())
    }

    #[inline(always)]
    fn end_line(&mut self, end: usize) -> Option<Match> {
        let (rules, (input, gaps)) = (self.rules(), self.parts());
        (input.pos, gaps.layout.last) = (end, rules.line_end);
        Some((rules.line_end, end))
    }

    /// The scanner stands after the gap, and goes back to its start for a dedent.
    #[inline(always)]
    fn block_token(&mut self, end: usize, line: Indentation) -> Option<Match> {
        let (rules, (input, gaps)) = (self.rules(), self.parts());
        let kind: Kind = gaps.layout.enter_line(line, rules)?;
        if kind == rules.blocks?.dedent {
            input.pos = end;
        } else if kind == rules.invalid {
            gaps.misfits.insert(input.pos, gaps.layout.misfit());
        }
        Some((kind, input.pos))
    }
}

#[inline(always)]
fn start_of_spaces(rules: &LayoutRules) -> Start {
    rules.starts[usize::from(b' ')]
}
