//! Reports a token that does not fit, and edits the tokens ahead until the parser can go on.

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

/// What a repairing parser remembers from one error to the next.
#[derive(Default)]
pub struct Repairs {
    count: usize,
    /// The ops that its searches have run.
    work: usize,
    /// The values of `tokens_read` at which `la` is a token that the last repair has made up.
    pub inserted: Range<usize>,
    /// The last repair's error, until a closer adds to it.
    pub error: Option<Reported>,
    /// Where the last repair was made, and how many have been made there.
    last_pos: usize,
    attempts: usize,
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
    fn offset(self) -> usize {
        if let Self::Check { offset } = self { offset } else { 0 }
    }
}

impl<'src, P: Parse<'src>> Repairing<'src> for P {}

pub trait Repairing<'src>: Reporting<'src> + Lookahead<'src> + Advice<'src> {
    /// Reports the error, and edits the input so that the parser can go on from `site`.
    #[cold]
    #[inline(never)]
    fn repair(&mut self, site: Site, cause: Cause) {
        let offset = cause.offset();
        if self.view().is_stopped || offset == 0 && !self.makes_headway() {
            return;
        }
        let found = self.token_ahead(offset);
        // Made-up tokens go right after the last real one.
        let pos = match offset {
            1.. => self.token_ahead(offset - 1).span().end,
            _ if self.view().t_end == 0 => found.pos,
            _ => self.view().t_end,
        };
        let edit = self.search_edit(site, cause, pos);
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
        let repair = self.repair_of(&edit, deleted_end.map_or(pos..pos, |end| found.pos..end));
        let error = match report {
            Some((mut error, expected)) => {
                error.repair = Some(repair);
                self.explain_edit(&mut error, &expected, found, &edit);
                self.add_error(error)
            }
            None => {
                self.join_last_repair(repair);
                None
            }
        };
        self.insert_tokens(offset, &edit.insert, pos);
        let State { repairs, tokens_read, log, .. } = self.own_state();
        (repairs.error, repairs.count) = (error, repairs.count + 1);
        repairs.inserted = *tokens_read + offset..*tokens_read + offset + edit.insert.len();
        log.recovering_until = repairs.inserted.end + ERROR_DISTANCE;
        log.quiet_until = log.recovering_until;
        // Only with @soft:
        if offset == 0 {
            self.settle(site);
        }
    }

    /// Host code can foil a repair. Then its tokens are dropped, and in the end the one at fault.
    fn makes_headway(&mut self) -> bool {
        const MAX_ATTEMPTS: usize = 3;
        while self.view().repairs.inserted.contains(&self.tokens_read()) {
            self.drop_token();
        }
        let (_, la, State { repairs, .. }) = self.parts();
        repairs.attempts = if repairs.last_pos == la.pos { repairs.attempts + 1 } else { 1 };
        repairs.last_pos = la.pos;
        match la.kind {
            _ if repairs.attempts <= MAX_ATTEMPTS => return true,
            Kind::Eof => self.stop_input(),
            _ => self.drop_token(),
        }
        false
    }

    fn search_edit(&mut self, site: Site, cause: Cause, pos: usize) -> Option<Edit> {
        let (tables, state) = (self.tables(), self.view());
        let left = (BUDGET + state.tokens_read.saturating_mul(BUDGET_PER_TOKEN))
            .saturating_sub(state.repairs.work);
        if left < LEAST_WORK || self.is_deep_in_noise() {
            return None;
        }
        let offset = cause.offset();
        let mut window = self.window(offset + HORIZON);
        // A production may read the end of the input, which must then come again.
        window.extend(window.last().copied().filter(|last| last.kind == Kind::Eof));
        let state = self.own_state();
        let machine = &mut Machine::new(tables, &state.calls);
        machine.declined = matches!(cause, Cause::HostCode(_)).then_some(window[0].pos);
        let (start, (prefix, rest)) = (machine.thread(site), window.split_at(offset));
        let (limit, reaches) = ((left / SHARE).max(LEAST_WORK), BTreeMap::new());
        let edit = Search { machine, start, prefix, rest, pos, limit, reaches }.best_edit();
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
            Cause::Check { offset } => (site, offset, Expected::nothing(self.tables())),
            Cause::HostCode(site) => (site, 0, self.noted()),
        };
        let state = self.own_state();
        if let Some(unclosed) = state.unclosed(found.pos) {
            state.log.close_with(unclosed);
        }
        if state.log.is_closed || state.tokens_read + offset < state.log.recovering_until {
            return None;
        }
        let tokens = self.window(offset + 1);
        let mut machine = Machine::new(self.tables(), &self.view().calls);
        let start = machine.thread(site);
        expected.add_from(&mut machine, start, &tokens[..offset]);
        let mut error = self.mismatch(&mut expected, found);
        // Only with operators:
        if machine.refuses_to_chain(start, &tokens) {
            advise(&mut error, DOES_NOT_CHAIN);
        }
        Some((error, expected))
    }

    /// Repairs of random text open more brackets than they close, and would end the parse at the
    /// nesting limit. So halfway there, the parser stops searching and leaves most of its calls.
    fn is_deep_in_noise(&self) -> bool {
        const MANY_REPAIRS: usize = 50;
        self.view().repairs.count > MANY_REPAIRS && self.view().depth.is_half_used()
    }

    /// Panic mode: skips to a token that this production or a caller can use. Gives the edit, and
    /// where the last skipped token ended.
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
        let (tables, calls) = (self.tables(), &self.view().calls);
        let (ops, most_open) = match kind {
            Kind::Eof => (FINISHING_OPS, calls.len()),
            _ if self.is_deep_in_noise() => (FINISHING_OPS, calls.len() / 4),
            _ => (RESUMING_OPS, calls.len()),
        };
        // Only with @soft:
        let kind = tables.class_of(kind).unwrap_or(kind);
        let mut way = WayOut::new(tables, calls, site);
        let is_usable =
            |stop: &Stop| stop.open <= most_open && tables.set(stop.takes).contains(kind);
        let stop = way.by_ref().take(ops).find(is_usable);
        way.kinds.truncate(stop.as_ref().map_or(usize::MAX, |stop| stop.inserted));
        (stop.is_some() || kind == Kind::Eof).then_some(way.kinds)
    }

    /// Gives where the last of them ended.
    fn delete_tokens(&mut self, offset: usize, count: usize) -> Option<usize> {
        let mut end = None;
        for _ in 0..count {
            let token = self.token_ahead(offset);
            end = Some(token.span().end);
            if offset == 0 {
                self.drop_token();
            } else {
                self.own_state().queue.remove_token(offset - 1);
                // Only with an observer:
                self.observe(Fate::Skipped, token);
            }
        }
        end
    }

    fn insert_tokens(&mut self, offset: usize, kinds: &[Kind], pos: usize) {
        self.leave_fast_path();
        let (_, la, state) = self.parts();
        for token in kinds.iter().rev().map(|&kind| Token { kind, val: "", pos }) {
            match offset {
                0 => state.queue.insert_token(0, core::mem::replace(la, token)),
                _ => state.queue.insert_token(offset - 1, token),
            }
        }
    }
}
