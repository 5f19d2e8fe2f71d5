//! `$recovery=auto`. Each token is checked as soon as it becomes `la`, before any loop or option
//! has been left for it. If it does not fit, the tokens ahead are edited until it does. So the
//! productions only ever see a valid input, and each action runs once.

use super::*;

/// The ops that all searches together may run, and how many each token of the input adds.
const BUDGET: usize = 70_000_000;
const BUDGET_PER_TOKEN: usize = 5;
/// One search gets this share of what is left, but no less than it takes to be of use.
const SHARE: usize = 250;
const LEAST_WORK: usize = 25_000;
/// Ops on the way out that are asked for a token at which to resume.
const RESUMING_OPS: usize = 64;
/// Ops on the way out at the end of the input. Only an absurd grammar needs as many.
const FINISHING_OPS: usize = 10_000_000;

/// So many failures of an `@ahead` are remembered.
const MAX_HARMLESS: usize = 32;

/// How the parser came to need a repair.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// The check of the token that lies this many after `la`.
    Check(usize),
    /// `la` passed its check, but host code led to this site, where it does not fit.
    Stranded(Site),
}

impl Cause {
    /// How many tokens after `la` the one at fault lies.
    fn offset(self) -> usize {
        if let Self::Check(offset) = self { offset } else { 0 }
    }
}

impl<'src, P: Parse<'src>> Repairing<'src> for P {}

pub trait Repairing<'src>: Lookahead<'src> + Advice<'src> {
    /// Takes `la`, and stands at `next`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_to(&mut self, next: Site) {
        self.take_token();
        self.check_next(next);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_at(&mut self, kind: Kind, site: Site) {
        if self.next_kind() != kind {
            self.repair(site, Cause::Stranded(site));
        }
        if let (true, Op::Token(_, next, _)) = (self.next_kind() == kind, self.tables().op(site)) {
            self.take_to(next);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_closer_at(&mut self, kind: Kind, opener: Option<Opener>, site: Site) {
        let State { tokens_read, repairs, .. } = self.own_state();
        if *tokens_read < repairs.inserted.end {
            self.blame_opener(kind, opener);
        }
        self.expect_at(kind, site);
    }

    /// Names the opener if `closer` is made up, and was wanted at the place of the error.
    #[cold]
    fn blame_opener(&mut self, closer: Kind, opener: Option<Opener>) {
        let (tables, State { tokens_read, repairs, errors, text, .. }) =
            (self.tables(), self.own_state());
        // An opener that a repair has made up is not in the text.
        let opener = opener.filter(|opener| {
            let literal = tables.samples[number(opener.kind)].0;
            text.get(opener.pos..opener.pos + literal.len())
                .is_some_and(|it| it.eq_ignore_ascii_case(literal))
        });
        let was_wanted = |&error: &usize| matches!(&errors[error].kind, ErrorKind::Syntax { expected, found } if *found == Kind::Eof || expected.contains(&closer));
        let error =
            repairs.error.filter(was_wanted).filter(|_| repairs.inserted.contains(tokens_read));
        if let (Some(error), Some(opener)) = (error, opener) {
            repairs.error = None;
            self.name_opener(error, opener);
        }
    }

    #[inline]
    fn expect_any_at(&mut self, kinds: TokenSet<'_>, site: Site) {
        if !kinds.contains(self.next_kind()) {
            self.repair(site, Cause::Stranded(site));
        }
        if let (true, Op::Token(_, next, _) | Op::Any(_, next)) =
            (kinds.contains(self.next_kind()), self.tables().op(site))
        {
            self.take_to(next);
        }
    }

    /// No alternative has taken `la` at `site`, so the parser goes on from `next` without one.
    fn stranded(&mut self, site: Site, next: Site) {
        self.repair(next, Cause::Stranded(site));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_sure(&mut self, site: Site) -> bool {
        let (tables, kind) = (self.tables(), number(self.next_kind()));
        sure(tables, site, kind / 64, &self.own_state().fits) >> (kind % 64) & 1 != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_next(&mut self, site: Site) {
        if !self.is_sure(site) {
            self.check_callers(site);
        }
    }

    /// For the kinds beyond those that `Fits` has room for. Each call that this passes is
    /// about to return, so the cost per token is constant.
    #[cold]
    #[inline(never)]
    fn check_callers(&mut self, site: Site) {
        let (tables, kind) = (self.tables(), self.next_kind());
        let mut passed = tables.outlooks[site.0 as usize].1;
        for resume in self.view().1.calls.iter().rev() {
            if !tables.set(passed).contains(kind) {
                break;
            }
            let outlook = tables.outlooks[resume.0 as usize];
            if tables.set(outlook.0).contains(kind) {
                return;
            }
            passed = outlook.1;
        }
        if !self.own_state().stopped && !self.try_token(site) {
            self.repair(site, Cause::Check(0));
        }
    }

    /// Checks `la` anew at `next`, where a resolver has sent it. If it does not fit there, repairs
    /// the input for going on from `site`, and says so.
    #[inline]
    fn repaired_for(&mut self, site: Site, next: Site) -> bool {
        if self.is_sure(next) || self.own_state().stopped || self.try_token(next) {
            return false;
        }
        self.repair(site, Cause::Stranded(site));
        true
    }

    /// Like `ahead`. If it fails for a mistake among its tokens, mends that before deciding.
    #[inline]
    fn ahead_at(&mut self, site: Site) -> bool {
        self.first_misfit(site).is_none_or(|misfit| self.holds_once_mended(site, misfit))
    }

    #[inline(never)]
    fn holds_once_mended(&mut self, site: Site, misfit: usize) -> bool {
        let (tables, kinds) = (self.tables(), [self.next_kind(), self.token_ahead(1).kind]);
        // Most failures are no mistake, and the same few come again and again.
        let State { calls, fits, repairs, .. } = self.own_state();
        let case = (site, kinds, calls.last().copied(), *fits);
        if misfit == 1 && repairs.harmless.contains(&case) {
            return false;
        }
        let window = self.window(misfit + tables.lookahead());
        let mut machine = Machine::new(tables, &self.view().1.calls);
        let tested = 0..window.len().min(misfit + 1);
        match machine.run(&mut vec![machine.thread(site)], Input(&window, &[]), tested) {
            Err(offset @ 1..) => {
                self.repair(site, Cause::Check(offset));
                self.ahead(site)
            }
            result => {
                let harmless = &mut self.own_state().repairs.harmless;
                harmless.extend(
                    (result.is_ok() && misfit == 1 && harmless.len() < MAX_HARMLESS)
                        .then_some(case),
                );
                false
            }
        }
    }

    /// Reports the error, and edits the input so that the parser can go on from `site`.
    #[cold]
    #[inline(never)]
    fn repair(&mut self, site: Site, cause: Cause) {
        let offset = cause.offset();
        if self.own_state().stopped || offset == 0 && !self.makes_headway() {
            return;
        }
        let found = self.token_ahead(offset);
        // Made-up tokens go right after the last real one.
        let pos = match offset {
            1.. => self.token_ahead(offset - 1).span().end,
            _ if self.own_state().t_end == 0 => found.pos,
            _ => self.own_state().t_end,
        };
        let edit = self.search(site, cause, pos);
        if offset > 0 && edit.is_none() {
            return;
        }
        let report = self.describe_error(site, cause, found);
        let (edit, deleted_end) = match edit {
            Some(edit) => {
                let end = self.delete_tokens(offset, edit.delete);
                (edit, end)
            }
            None => self.skip_to_a_caller(site),
        };
        let span = deleted_end.map_or(pos..pos, |end| found.pos..end);
        let repair = self.repair_of(&edit, span);
        let error = match report {
            Some((error, expected)) => self.add_error(self.with_advice(
                Error { repair: Some(repair), ..error },
                &expected,
                found,
                &edit,
            )),
            None => {
                self.join_last_repair(repair);
                None
            }
        };
        self.insert_tokens(offset, &edit.insert, pos);
        let State { repairs, tokens_read, quiet_until, recovering_until, .. } = self.own_state();
        (repairs.error, repairs.count) = (error, repairs.count + 1);
        repairs.inserted = *tokens_read + offset..*tokens_read + offset + edit.insert.len();
        *recovering_until = repairs.inserted.end + ERROR_DISTANCE;
        *quiet_until = *recovering_until;
        if offset == 0 {
            self.settle(site);
        }
    }

    /// Host code can foil a repair. Then its tokens are dropped, and in the end the one at fault.
    fn makes_headway(&mut self) -> bool {
        const MAX_ATTEMPTS: usize = 3;
        while self.view().1.repairs.inserted.contains(&self.tokens_read()) {
            self.delete_tokens(0, 1);
        }
        let (_, la, state) = self.parts();
        let attempts =
            state.repairs.last.filter(|last| last.0 == la.pos).map_or(0, |last| last.1 + 1);
        state.repairs.last = Some((la.pos, attempts));
        match la.kind {
            _ if attempts < MAX_ATTEMPTS => return true,
            Kind::Eof => self.stop_input(),
            _ => drop(self.delete_tokens(0, 1)),
        }
        false
    }

    fn search(&mut self, site: Site, cause: Cause, pos: usize) -> Option<Edit> {
        let (tables, state) = (self.tables(), self.own_state());
        let left = (BUDGET + state.tokens_read.saturating_mul(BUDGET_PER_TOKEN))
            .saturating_sub(state.repairs.work);
        if left < LEAST_WORK || self.is_buried() {
            return None;
        }
        let offset = cause.offset();
        let mut window = self.window(offset + HORIZON);
        // A production may read the end of the input, which must then come again.
        window.extend(window.last().copied().filter(|last| last.kind == Kind::Eof));
        let state = self.own_state();
        let mut machine = Machine::new(tables, &state.calls);
        machine.declined = matches!(cause, Cause::Stranded(_)).then_some(window[0].pos);
        let (start, (prefix, rest)) = (machine.thread(site), window.split_at(offset));
        let limit = (left / SHARE).max(LEAST_WORK);
        let edit = Search {
            machine: &mut machine,
            start,
            prefix,
            rest,
            pos,
            limit,
            reaches: BTreeMap::new(),
        }
        .best_edit();
        state.repairs.work += machine.work + window.len();
        edit
    }

    /// The error, unless it only follows from the last one.
    fn describe_error(
        &mut self,
        site: Site,
        cause: Cause,
        found: Token<'src>,
    ) -> Option<(Error, Expected<'src>)> {
        let (site, offset, mut expected) = match cause {
            Cause::Check(offset) => (site, offset, Expected::nothing(self.tables())),
            Cause::Stranded(site) => (site, 0, self.noted()),
        };
        let state = self.own_state();
        if let Some(unclosed) = state.unclosed(found.pos) {
            state.conclude(unclosed);
        }
        if state.muted || state.tokens_read + offset < state.recovering_until {
            return None;
        }
        let tokens = self.window(offset + 1);
        let mut machine = Machine::new(self.tables(), &self.view().1.calls);
        let start = machine.thread(site);
        expected.add_from(&mut machine, start, &tokens[..offset]);
        let mut error = self.mismatch(&mut expected, found);
        error.message += chain_advice(&mut machine, start, &tokens);
        Some((error, expected))
    }

    /// Noise opens more than it closes. Left so, it would end the parse at the nesting limit.
    fn is_buried(&self) -> bool {
        const MANY_REPAIRS: usize = 50;
        let state = self.view().1;
        state.repairs.count > MANY_REPAIRS && state.depth.is_great()
    }

    /// Skips to a token that this production or a caller can use, and gives the way there.
    fn skip_to_a_caller(&mut self, site: Site) -> (Edit, Option<usize>) {
        let (mut delete, mut end, mut useless) = (0, None, Vec::new());
        loop {
            let kind = self.next_kind();
            if !useless.contains(&kind) {
                match self.way_to_use(kind, site) {
                    Some(insert) => return (Edit { insert, delete }, end),
                    None => useless.push(kind),
                }
            }
            (delete, end) = (delete + 1, self.delete_tokens(0, 1));
        }
    }

    /// The tokens that lead from `site` to where `kind` can be read. The end of the input always can.
    fn way_to_use(&self, kind: Kind, site: Site) -> Option<Vec<Kind>> {
        let (tables, calls) = (self.tables(), &self.view().1.calls);
        let (ops, most_open) = match kind {
            Kind::Eof => (FINISHING_OPS, calls.len()),
            _ if self.is_buried() => (FINISHING_OPS, calls.len() / 4),
            _ => (RESUMING_OPS, calls.len()),
        };
        let (mut way, class) =
            (WayOut::new(tables, calls, site), tables.class_of(kind).unwrap_or(kind));
        let stop = way
            .by_ref()
            .take(ops)
            .find(|stop| stop.open <= most_open && tables.set(stop.takes).contains(class));
        way.kinds.truncate(stop.as_ref().map_or(usize::MAX, |stop| stop.inserted));
        (stop.is_some() || kind == Kind::Eof).then_some(way.kinds)
    }

    /// The index in the queue of the token that lies `offset` after `la`.
    fn queue_index(&self, offset: usize) -> usize {
        let (tables, ahead) = (self.tables(), &self.view().1.ahead);
        (0..ahead.len())
            .filter(|&index| !tables.is_pragma(ahead[index].kind))
            .nth(offset - 1)
            .unwrap_or(ahead.len())
    }

    /// Gives where the last of them ended.
    fn delete_tokens(&mut self, offset: usize, count: usize) -> Option<usize> {
        let mut end = None;
        for _ in 0..count {
            let token = self.token_ahead(offset);
            end = Some(token.span().end);
            if offset == 0 {
                self.drop_token(Fate::Skipped);
            } else {
                let index = self.queue_index(offset);
                self.own_state().ahead.remove(index);
                self.observe(Fate::Skipped, token);
            }
        }
        end
    }

    fn insert_tokens(&mut self, offset: usize, kinds: &[Kind], pos: usize) {
        self.divert();
        let index = if offset == 0 { 0 } else { self.queue_index(offset) };
        let (_, la, state) = self.parts();
        for &kind in kinds.iter().rev() {
            let token = Token { kind, val: "", pos };
            state
                .ahead
                .insert(index, if offset == 0 { core::mem::replace(la, token) } else { token });
        }
    }
}
