//! Reports a token that does not fit, and edits the input so that the parser can go on.

use super::*;

/// What a repairing parser remembers from one error to the next.
#[derive(Default)]
pub struct Repairs<'src> {
    pub count: usize,
    /// The ops that its searches have run.
    pub work: usize,
    pub trail: Option<Trail<'src>>,
    // Only with layout:
    pub anchor: Option<Anchor<'src>>,
    /// The values of `tokens_read` at which `la` is a token that the last repair has made up.
    pub inserted: Range<usize>,
    // Only with $tree:
    /// The place and kind of each made-up token that has not been taken yet.
    pub made_up: VecDeque<(usize, Kind)>,
    /// The last repair's error, until a closer adds to it.
    pub error: Option<Reported>,
    /// Where the last repair was made, and how many have been made there.
    last_place: (usize, bool),
    attempts: usize,
    /// The text before this offset is right but for a mistake that has been reported. The parser
    /// had misread it by then, so it may need further repairs, which are none of the user's concern.
    pub sound_until: usize,
    // Only with @ahead:
    /// Failures that have proved to be no mistake.
    pub harmless: Vec<FailedAhead>,
}

/// How the parser came to need a repair.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The token that lies so many after `la` has failed its check.
    Check { offset: usize },
    /// `la` passed its check, but a resolver or an action led to this site, where it does not fit.
    HostCode(Site),
}

impl Cause {
    /// How many tokens after `la` the one at fault lies.
    pub fn offset(self) -> usize {
        if let Self::Check { offset } = self { offset } else { 0 }
    }
}

impl<'src, P: Parse<'src>> Repairing<'src> for P {}

pub trait Repairing<'src>:
    Reporting<'src> + Lookahead<'src> + Advice<'src> + Editing<'src>
{
    /// Reports the error, and edits the input so that the parser can go on from `site`.
    #[cold]
    #[inline(never)]
    fn repair(&mut self, site: Site, cause: Cause) {
        self.make_one_edit(site, cause);
        // Only with layout:
        // Where an edit has only taken a layout token away, the next token may not fit either.
        while self.tables().layout.is_some() && !self.view().is_stopped && !self.try_token(site) {
            self.make_one_edit(site, Cause::Check { offset: 0 });
        }
    }

    fn make_one_edit(&mut self, site: Site, cause: Cause) {
        let offset = cause.offset();
        let can_wait = offset == 1 && self.is_past_a_keyword(site);
        if can_wait || self.view().is_stopped || !self.makes_headway(offset) {
            return;
        }
        let found = self.token_ahead(offset);
        let is_silent =
            found.pos < self.view().repairs.sound_until && cause == Cause::Check { offset };
        let (tables, (_, &mut la, state)) = (self.tables(), self.parts());
        let (mend, expected, edit) = match find_remedy(tables, state, la, site, cause, is_silent) {
            Some(Remedy { mend, expected, edit }) => (Some(mend), expected, edit),
            None => (None, None, None),
        };
        // Panic mode can start only at `la`. If it fits, the parser goes on towards the error.
        if edit.is_none() && offset > 0 && self.try_token(site) {
            return;
        }
        let is_habit =
            mend.as_ref().is_some_and(|it| it.is_separator || it.keyword(tables).is_some());
        let is_due = !is_silent && self.is_new_mistake(found, offset, is_habit);
        // Only with layout:
        let is_due = is_due && !Anchoring::is_explained(self, found, mend.as_ref());
        let report = is_due.then(|| self.describe_error(site, cause, found));
        let (edit, pos, skipped) = match edit {
            Some(edit) => {
                let pos = self.end_before(edit.at);
                self.delete_tokens(edit.at, edit.delete);
                (edit, pos, None)
            }
            None => {
                let (start, pos) = (self.token_ahead(0).pos, self.end_before(0));
                let (edit, end) = self.skip_to_a_caller(site);
                (edit, pos, end.map(|end| start..end))
            }
        };
        let mend = mend.unwrap_or_else(|| Mend {
            token: found,
            span: skipped.unwrap_or(pos..pos),
            deleted: edit.delete,
            insert: edit.insert.clone(),
            broken: None,
            is_separator: false,
            // Only with layout:
            lines: LineMend::of_panic(&edit, tables),
        });
        let error = report.and_then(|report| self.report_mend(report, found, &mend, expected));
        if !is_due && !is_silent {
            self.join_last_repair(self.repair_of(&mend));
        }
        self.insert_tokens(edit.at, &edit.insert, pos);
        // A closer that is made up for a misspelt keyword has not been forgotten.
        let error = error.filter(|_| mend.keyword(tables).is_none());
        // Only with layout:
        Anchoring::lay_out_anew(self, &edit);
        let State { repairs, log, .. } = self.own_state();
        (repairs.error, repairs.count) = (error, repairs.count + 1);
        log.recovering_until = repairs.inserted.end + ERROR_DISTANCE;
        log.quiet_until = log.recovering_until;
        // Only with predictions:
        self.own_state().predictions.known.clear();
        // Only with @soft:
        if edit.at == 0 {
            self.settle(site);
        }
        self.leave_trail(site);
    }

    /// Whether `la` fits as a name, but looks like a keyword that would have taken another way
    /// before `site`. With `edn x`, an `@ahead(name ":")` sees the error at `x` when the parser
    /// has decided against `end`. If it goes on to `x`, a repair can reach back from there.
    fn is_past_a_keyword(&mut self, site: Site) -> bool {
        let (tables, la, state) = (self.tables(), self.token_ahead(0), self.view());
        let mut machine = Machine::new(tables, &state.calls);
        let start = machine.thread(site);
        let mut fits = |kind| machine.advance(&mut vec![start], &[Symbol::made_up(kind)]);
        let is_past = keywords_like(tables, la).map(&mut fits).reduce(|a, b| a || b) == Some(false);
        is_past && state.repairs.trail.is_some() && self.try_token(site)
    }

    fn leave_trail(&mut self, site: Site) {
        let (la, state) = (self.token_ahead(0), self.own_state());
        // The copy takes time too, and the scanner may remember a fault for each repair.
        state.repairs.work += state.calls.len() + state.queue.waiting() + state.repairs.count;
        state.repairs.trail = work_left(state).and_then(|_| Trail::new(site, la, state));
    }

    /// Host code can foil a repair. Then its tokens are dropped, and in the end the one at fault.
    fn makes_headway(&mut self, offset: usize) -> bool {
        const MAX_ATTEMPTS: usize = 3;
        while offset == 0 && self.view().repairs.inserted.contains(&self.tokens_read()) {
            self.drop_token();
        }
        let (found, State { repairs, .. }) = (self.token_ahead(offset), self.own_state());
        // Attempts from afar do not count against the one when the token has become `la`.
        let place = (found.pos, offset == 0);
        repairs.attempts = if repairs.last_place == place { repairs.attempts + 1 } else { 1 };
        repairs.last_place = place;
        match found.kind {
            _ if repairs.attempts <= MAX_ATTEMPTS => return true,
            _ if offset > 0 => {}
            Kind::Eof => self.stop_input(),
            _ => self.drop_token(),
        }
        false
    }

    /// An error right after a repair mostly follows from it. Not so a separator that is missing
    /// at the end of a line, or a misspelt keyword.
    fn is_new_mistake(&mut self, found: Token<'src>, offset: usize, is_habit: bool) -> bool {
        let state = self.own_state();
        if let Some(unclosed) = state.unclosed(found.pos) {
            state.log.close_with(unclosed);
        }
        let quiet_until = match is_habit && state.repairs.count > 0 {
            true => state.repairs.inserted.end + 1,
            false => state.log.recovering_until,
        };
        !state.log.is_closed && state.tokens_read + offset >= quiet_until
    }

    fn describe_error(
        &mut self,
        site: Site,
        cause: Cause,
        found: Token<'src>,
    ) -> (Error, Expected<'src>) {
        let (site, mut expected) = match cause {
            Cause::Check { .. } => (site, Expected::nothing(self.tables())),
            Cause::HostCode(site) => (site, self.noted()),
        };
        let input = self.symbols(cause.offset() + 1);
        let mut machine = Machine::new(self.tables(), &self.view().calls);
        let start = machine.thread(site);
        // Whether tokens are joined is left open, as the right one might have been.
        let gap = input
            .last()
            .map(|last| last.gap)
            .filter(|&gap| gap == Gap::LineBreak)
            .unwrap_or(Gap::Nothing);
        expected.add_after(&mut machine, start, &input[..cause.offset().min(input.len())], gap);
        let mut error = self.mismatch(&mut expected, found);
        // Only with operators or @ahead:
        if let Some(advice) = machine.advice_on(start, &input) {
            advise(&mut error, advice);
        }
        (error, expected)
    }

    /// `earlier` is what could have come at a mend that lies before `la`.
    fn report_mend(
        &mut self,
        (mut error, mut expected): (Error, Expected<'src>),
        found: Token<'src>,
        mend: &Mend<'src>,
        mut earlier: Option<Expected<'src>>,
    ) -> Option<Reported> {
        if earlier.is_some() {
            // What actions have said of the misread text is void.
            let is_void =
                |it: &mut Error| it.kind == ErrorKind::Semantic && it.span.end > mend.span.start;
            while self.own_state().log.errors.pop_if(is_void).is_some() {}
        }
        let is_chained = error.advice.as_deref() == Some(DOES_NOT_CHAIN);
        // Swapping an operator that does not chain would change what the text means.
        let has_fix = !is_chained || mend.deleted == 0;
        // Only with layout:
        let has_fix = has_fix && !mend.lines.has_no_text;
        if let Some(keyword) = mend.keyword(self.tables()) {
            error =
                self.misspelling(mend.token, keyword, earlier.as_mut().unwrap_or(&mut expected));
        } else if let Some(broken) = mend.broken {
            error = self.mismatch(&mut expected, broken);
        } else {
            self.explain_edit(&mut error, &expected, found, mend);
        }
        error.repair = has_fix.then(|| self.repair_of(mend));
        self.add_error(error)
    }
}
