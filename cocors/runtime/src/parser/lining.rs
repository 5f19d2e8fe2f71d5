//! The layout tokens of an input that is being edited.
//!
//! An edit changes which of them are due: after a lost `)` the scanner has given none, and an
//! inserted one brings them all back. So a repair trusts only the tokens that have a text, and
//! works the others out again. The scanner's own then merely mark the places for them.

use super::*;

/// How a token starts a line. The end of the input starts one too, with no indentation.
#[derive(Clone, Copy)]
pub struct Line {
    pub indentation: Indentation,
    pub is_end: bool,
}

/// An edit that takes a line to have another indentation.
#[derive(Clone, Copy, PartialEq)]
pub struct Shift {
    pub to: Indentation,
    pub scope: Scope,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Line,
    /// Also the lines after it, until one has the indentation of their block.
    Lines,
    /// Also the rest of the block.
    Block,
}

/// A scanner's [`Layout`], with what an edit adds to it.
#[derive(Clone, Default)]
pub struct Lining {
    pub layout: Layout,
    /// Whether the next line break is still to come. A token that is made up goes before it if so.
    pub is_before_gap: bool,
    pub is_in_first_line: bool,
    shift: Option<Shift>,
}

impl Lining {
    /// The next layout token before one that starts this `line`.
    pub fn next_due(&mut self, line: Line, rules: &LayoutRules) -> Option<Kind> {
        if (self.is_before_gap || line.is_end) && self.layout.can_end_line(rules) {
            (self.layout.last, self.is_before_gap, self.is_in_first_line) =
                (rules.line_end, false, false);
            return Some(rules.line_end);
        }
        let indentation = self.shift.map_or(line.indentation, |shift| shift.to);
        let minds = self.layout.minds_indentation(line.is_end, rules);
        let kind = minds.then(|| self.layout.enter_line(indentation, rules))??;
        self.is_in_first_line = rules.blocks.is_some_and(|blocks| blocks.indent == kind);
        Some(kind)
    }

    /// Gives `read` what stands in the place of a scanned `token`: for a layout token one that is
    /// due, and for another all that are, and then `None` for itself. Stops where `read` refuses.
    pub fn step(
        &mut self,
        token: Token<'_>,
        line: Option<Line>,
        text: &str,
        rules: &LayoutRules,
        mut read: impl FnMut(Option<Kind>) -> bool,
    ) -> bool {
        let is_mark = is_layout(token, text, rules);
        while let Some(line) = line {
            let mut after = self.clone();
            let due = after.next_due(line, rules);
            if due.is_some() && !read(due) {
                return false;
            }
            *self = after;
            if due.is_none() || is_mark {
                break;
            }
        }
        if !is_mark && read(None) {
            self.leave_gap(line);
            self.layout.pass(token.kind, rules);
            return true;
        }
        is_mark
    }

    fn leave_gap(&mut self, line: Option<Line>) {
        let (block, indentation) = (&mut self.layout.block, line.map(|line| line.indentation));
        match (self.shift.take().map(|shift| shift.scope), indentation) {
            (Some(Scope::Lines), Some(latest)) => block.latest = latest,
            (Some(Scope::Block), Some(own)) => *block = Block { own, latest: own },
            _ => {}
        }
        self.is_before_gap = true;
    }

    /// Makes an edit before a token that starts this `line`. Says whether some text would give the
    /// tokens that it inserts, which is not so for an indent, or for a line end within brackets.
    pub fn edit(&mut self, edit: &Edit, line: Option<Line>, rules: &LayoutRules) -> bool {
        self.shift = edit.shift.or(self.shift);
        if edit.delete > 0 {
            self.leave_gap(line);
        }
        let (layout, mut can_be_written) = (&mut self.layout, true);
        for &kind in &edit.insert {
            match rules.blocks {
                Some(BlockTokens { indent, .. }) if kind == indent => {
                    layout.enter_line(further(layout.block.latest, 1), rules);
                    can_be_written = false;
                }
                Some(BlockTokens { dedent, .. }) if kind == dedent => {
                    layout.block = layout.outer.pop().unwrap_or_default();
                    can_be_written = false;
                }
                _ => can_be_written &= kind != rules.line_end || layout.can_end_line(rules),
            }
            layout.pass(kind, rules);
        }
        can_be_written
    }

    /// The same for two that will give the same tokens after the same tokens.
    pub fn fingerprint(&self) -> u64 {
        let Layout { depth, block, outer, .. } = &self.layout;
        let widths = outer.iter().chain([block]).flat_map(|it| [it.own.columns, it.latest.columns]);
        let shift = self.shift.map(|shift| [shift.to.columns, shift.scope as usize]);
        let parts = widths.chain(shift.into_iter().flatten());
        parts.fold(*depth as u64, |hash, part| mix(hash, Site(part as u32)))
    }
}

/// The invalid token for an indentation counts too. That for a mode's lost closer ends a line.
pub fn is_layout(token: Token<'_>, text: &str, rules: &LayoutRules) -> bool {
    let Token { kind, val, pos } = token;
    let starts_line = || text.get(pos..).is_some_and(|rest| !rest.starts_with(['\n', '\r']));
    kind == rules.line_end
        || rules.blocks.is_some_and(|BlockTokens { indent, dedent }| {
            kind == indent
                || kind == dedent
                || kind == rules.invalid && val.is_empty() && starts_line()
        })
}

pub fn further(Indentation { columns, characters }: Indentation, spaces: usize) -> Indentation {
    Indentation { columns: columns + spaces, characters: characters + spaces }
}

/// The line that `token` starts, if the token before it has its `end` on another.
pub fn line_of(token: Token<'_>, mut end: usize, text: &str, queue: &Queue<'_>) -> Option<Line> {
    if token.kind == Kind::Eof {
        return Some(Line { indentation: Indentation::default(), is_end: true });
    }
    let mut found = None;
    for (&start, &after) in queue.continuations.range(end.min(token.pos)..token.pos) {
        (found, end) = (Indentation::in_gap(text, end..start).or(found), after);
    }
    let indentation = Indentation::in_gap(text, end..token.pos).or(found)?;
    Some(Line { indentation, is_end: false })
}
