//! Which of `@line_end`, `@indent` and `@dedent` are due between two tokens.
//!
//! A [`Layout`] is told of each token, and asked at each line break. It reads no text, so a search
//! for a repair can try a copy of it on tokens that are made up.

use core::ops::Range;

use super::alloc::borrow::Cow;
use super::alloc::vec::Vec;
use super::{Kind, number};

/// What a grammar says of its lines.
#[derive(Debug, Clone)]
pub struct LayoutRules {
    pub line_end: Kind,
    pub blocks: Option<BlockTokens>,
    /// Stands for an indentation that fits no block. Only pragmas come after it.
    pub invalid: Kind,
    /// For each kind: 1 if it opens a bracket of `@outside`, and -1 if it closes one.
    pub nesting: Cow<'static, [i32]>,
    /// For each kind, whether a `@line_end` can follow it.
    pub ends_line: Cow<'static, [bool]>,
    /// What each byte can be the first of.
    pub starts: [Start; 256],
}

#[derive(Debug, Clone, Copy)]
pub struct BlockTokens {
    pub indent: Kind,
    pub dedent: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Token,
    Blank,
    LineBreak,
    /// Perhaps a comment, a pragma, or a blank of several bytes.
    Other,
}

/// The width of a line's first blanks, measured in two ways. Where these disagree about two lines,
/// their order depends on the width of a tab.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Indentation {
    /// With a tab stop at every eighth.
    pub columns: usize,
    pub characters: usize,
}

impl Indentation {
    #[inline]
    pub fn of_spaces(count: usize) -> Self {
        Self { columns: count, characters: count }
    }

    /// That of the last line to start in a `gap` between tokens, if one does.
    pub fn in_gap(text: &str, gap: Range<usize>) -> Option<Self> {
        let blanks = &text.as_bytes()[Self::place_in_gap(text, gap)?];
        Some(blanks.iter().fold(Self::default(), |Self { columns, characters }, byte| match byte {
            b'\t' => Self { columns: columns / 8 * 8 + 8, characters: characters + 1 },
            b' ' => Self { columns: columns + 1, characters: characters + 1 },
            _ => Self::default(),
        }))
    }

    /// Where its blanks stand. A form feed among them starts the count anew.
    pub fn place_in_gap(text: &str, gap: Range<usize>) -> Option<Range<usize>> {
        let bytes = text.as_bytes().get(..gap.end)?;
        let first = if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 };
        let start = match bytes.get(gap.start..)?.iter().rposition(|it| matches!(it, b'\n' | b'\r'))
        {
            Some(offset) => gap.start + offset + 1,
            None if gap.start <= first => first,
            None => return None,
        };
        let blanks =
            bytes.get(start..)?.iter().take_while(|it| matches!(it, b' ' | b'\t' | b'\x0C'));
        Some(start..start + blanks.count())
    }

    #[inline]
    pub fn is_deeper_than(self, other: Self) -> bool {
        self.columns > other.columns && self.characters > other.characters
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Block {
    pub own: Indentation,
    /// That of its last line. After an error it may differ, and then serves as well as its own.
    pub latest: Indentation,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Layout {
    /// The last token, or `Eof` before the first.
    pub last: Kind,
    /// How many brackets are open.
    pub depth: i32,
    pub block: Block,
    /// The blocks around that one, outermost first.
    pub outer: Vec<Block>,
}

impl Layout {
    /// Takes note of a token of the text. A pragma is none.
    #[inline(always)]
    pub fn pass(&mut self, kind: Kind, rules: &LayoutRules) {
        self.last = kind;
        self.depth = self.depth.wrapping_add(rules.nesting[number(kind)]).max(0);
    }

    /// Whether a line break here would give a `@line_end`.
    #[inline(always)]
    pub fn can_end_line(&self, rules: &LayoutRules) -> bool {
        rules.ends_line[number(self.last)] && self.depth == 0
    }

    /// Whether the next token's indentation counts. That of the end of the input is nothing.
    #[inline(always)]
    pub fn minds_indentation(&self, is_at_end: bool, rules: &LayoutRules) -> bool {
        rules.blocks.is_some_and(|BlockTokens { dedent, .. }| {
            let last = self.last;
            self.depth == 0
                && (last == rules.line_end || last == dedent || last == Kind::Eof || is_at_end)
        })
    }

    /// The next token that is due before a line of this indentation. With blocks at 0, 4 and 8, a
    /// line at 12 gives an indent, one at 0 two dedents, and one at 2 a dedent and an invalid token.
    #[inline(always)]
    pub fn enter_line(&mut self, line: Indentation, rules: &LayoutRules) -> Option<Kind> {
        let (BlockTokens { indent, dedent }, block) = (rules.blocks?, self.block);
        if line == block.own || line == block.latest {
            self.block.latest = line;
            return None;
        }
        let holds_line = |outer: &&Block| line.columns <= outer.own.max(outer.latest).columns;
        if let Some(&outer) = self.outer.last().filter(holds_line) {
            self.outer.pop();
            (self.block, self.last) = (outer, dedent);
        } else if line.is_deeper_than(block.latest) {
            self.outer.push(block);
            (self.block, self.last) = (Block { own: line, latest: line }, indent);
        } else {
            self.block.latest = line;
            return Some(rules.invalid);
        }
        Some(self.last)
    }

    /// What is wrong with the line for which `enter_line` has just given an invalid token.
    pub fn misfit(&self) -> &'static str {
        let Block { own, latest } = self.block;
        match latest.columns.cmp(&own.columns) == latest.characters.cmp(&own.characters) {
            true => "this line's indentation matches no open block",
            false => {
                "this line's indentation mixes tabs and spaces in another way than its block's"
            }
        }
    }
}

pub fn has_line_break(text: &str, gap: Range<usize>) -> bool {
    text.as_bytes().get(gap).is_some_and(|gap| gap.iter().any(|it| matches!(it, b'\n' | b'\r')))
}
