//! Knows the layout at any token, at no cost to a valid input, and lays the input out anew after
//! an edit. Like a [`Trail`], an anchor is left at the start and after each repair, and catches up.

use super::*;

/// After a line has been shifted, errors in so many of its tokens count as the same mistake.
const LONGEST_LINE: usize = 200;

/// A place between two tokens.
pub struct Anchor<'src> {
    /// The value of `tokens_read` at which `la` is the token after it.
    pub number: usize,
    pub lining: Lining,
    /// What the next token with a text starts.
    pub line: Option<Line>,
    queue: Queue<'src>,
    /// Where the line ends that the last repair has shifted.
    shifted_until: usize,
    /// That of the last block whose first line has been repaired. The slip may have moved the line.
    doubtful: Option<Indentation>,
}

impl<'src> Anchor<'src> {
    /// Moves on to the token of this `number`, unless that lies behind. `own` is the parser's queue.
    pub fn advance(
        &mut self,
        number: usize,
        text: &str,
        own: &mut Queue<'src>,
        rules: &LayoutRules,
    ) {
        while self.number < number {
            let token = self.queue.pop_token();
            self.lining.step(token, self.line, text, rules, |_| true);
            if !is_layout(token, text, rules) {
                self.find_line(token.span().end, text, own, rules);
            }
            self.number += 1;
        }
    }

    fn find_line(&mut self, end: usize, text: &str, own: &mut Queue<'src>, rules: &LayoutRules) {
        let next = self.queue.first_with_text(text, rules);
        self.share_pragmas(self.number, own);
        self.line = line_of(next, end, text, own);
    }

    /// Tells the parser's queue of the pragmas up to the token of this `number`, which have not
    /// passed through it.
    pub fn share_pragmas(&mut self, number: usize, own: &mut Queue<'src>) {
        self.queue.get(number.saturating_sub(self.number));
        own.continuations.extend(core::mem::take(&mut self.queue.continuations));
    }
}

impl<'src> Queue<'src> {
    fn first_with_text(&mut self, text: &str, rules: &LayoutRules) -> Token<'src> {
        let index = (0..).find(|&index| !is_layout(self.get(index), text, rules));
        self.get(index.unwrap_or(0))
    }

    /// Replaces the layout tokens from `index` on by those that are due, and has the scanner go on
    /// likewise. The token before has its `end` there, and the next with a text starts this `line`.
    fn lay_out(
        &mut self,
        index: usize,
        mut end: usize,
        anchor: &Anchor<'_>,
        text: &str,
        rules: &LayoutRules,
    ) {
        // The scanner must not be left among the layout tokens of one line.
        let last = self.waiting().max(index + 1) - 1;
        _ = (last..).find(|&index| !is_layout(self.get(index), text, rules));
        let (mut lining, mut first_line, mut pragmas) =
            (anchor.lining.clone(), Some(anchor.line), 0);
        for Queued { pragmas_before, token } in self.tokens.split_off(index.min(self.waiting())) {
            pragmas += pragmas_before;
            if is_layout(token, text, rules) {
                continue;
            }
            let line = first_line.take().unwrap_or_else(|| line_of(token, end, text, self));
            while let Some(kind) = line.and_then(|line| lining.next_due(line, rules)) {
                let mut due =
                    Queued { pragmas_before: 0, token: Token { kind, val: "", pos: end } };
                if kind != rules.line_end && rules.blocks.is_some_and(|it| kind != it.dedent) {
                    (due.token.pos, due.pragmas_before) =
                        (token.pos, core::mem::take(&mut pragmas));
                }
                if kind == rules.invalid {
                    let (words, span) = (lining.layout.misfit().into(), due.token.span());
                    self.faults.insert(token.pos, TokenFault { words, span, class: None });
                }
                self.tokens.push_back(due);
            }
            lining.step(token, line, text, rules, |_| true);
            self.tokens.push_back(Queued { pragmas_before: core::mem::take(&mut pragmas), token });
            end = token.span().end;
        }
        self.source.set_layout(lining.layout);
    }
}

impl<'src, P: Parse<'src>> Anchoring<'src> for P {}

pub trait Anchoring<'src>: Parse<'src> {
    /// Before the first token.
    fn drop_anchor(&mut self) {
        let (rules, la) = (self.tables().layout, self.token_ahead(0));
        let State { text, queue: own, tokens_read, repairs, .. } = self.own_state();
        let (Some(rules), Some(mut queue)) = (rules, own.duplicate()) else { return };
        queue.insert_token(0, la);
        let (number, (lining, line, shifted_until, doubtful)) = (*tokens_read, Default::default());
        let anchor = Anchor { number, lining, line, queue, shifted_until, doubtful };
        repairs.anchor.insert(anchor).find_line(0, text, own, rules);
    }

    /// Whether the error at `found` comes of the last mistake.
    fn is_explained(&self, found: Token<'_>, mend: Option<&Mend<'_>>) -> bool {
        let Some(anchor) = &self.view().repairs.anchor else { return false };
        let shift =
            mend.and_then(|it| it.lines.shift).filter(|_| found.kind == self.tables().invalid);
        found.pos < anchor.shifted_until || shift.is_some_and(|it| Some(it.to) == anchor.doubtful)
    }

    /// Follows an `edit` that has just been made. Without an anchor before it, or with no work
    /// left to spend, layout tokens are from now on like any others.
    fn lay_out_anew(&mut self, edit: &Edit) -> Option<()> {
        let (rules, offset) = (self.tables().layout?, edit.at + edit.insert.len());
        let end = offset.checked_sub(1).map(|last| self.token_ahead(last).span().end);
        let (_, la, state) = self.parts();
        let start = state.tokens_read + edit.at - if edit.at == 0 { edit.delete } else { 0 };
        let mut anchor = state.repairs.anchor.take().filter(|it| it.number <= start)?;
        work_left(state).filter(|_| !state.is_stopped)?;
        let State { text, queue, .. } = state;
        anchor.advance(start, text, queue, rules);
        if anchor.lining.is_in_first_line && edit.shift.is_none() {
            anchor.doubtful = Some(anchor.lining.layout.block.own);
        }
        anchor.lining.edit(edit, anchor.line, rules);
        if let Some(deleted) = (0..edit.delete).map(|_| anchor.queue.pop_token()).last() {
            anchor.find_line(deleted.span().end, text, queue, rules);
        }

        if offset == 0 {
            queue.insert_token(0, *la);
        }
        queue.lay_out(offset.saturating_sub(1), end.unwrap_or(state.t_end), &anchor, text, rules);
        if edit.shift.is_some() {
            let line = (offset..offset + LONGEST_LINE).map(|index| queue.get(index.max(1) - 1));
            let last = line
                .skip_while(|&it| is_layout(it, text, rules))
                .find(|it| it.kind == rules.line_end);
            anchor.shifted_until = last.map_or(0, |line_end| line_end.pos + 1);
        }
        anchor.queue = queue.duplicate()?;
        (1..offset).for_each(|_| _ = anchor.queue.pop_token());
        anchor.number = state.tokens_read + offset;
        state.repairs.work += 2 * queue.waiting();
        state.repairs.anchor = Some(anchor);
        if offset == 0 {
            *la = state.next_token();
            // Only with pragmas:
            self.pass_pragmas();
        }
        Some(())
    }
}
