//! What productions call under `$recovery=auto`. Each token is checked as soon as it becomes `la`,
//! before any loop or option has been left for it. If it does not fit, the tokens ahead are
//! repaired. So the productions only ever see a valid input, and each action runs once.

use super::*;

// Only with @ahead:
/// All that it depends on whether the failure of an `@ahead` at its second token is a mistake.
#[derive(PartialEq)]
pub struct FailedAhead {
    site: Site,
    kinds: [Kind; 2],
    innermost_call: Option<Site>,
    follow: Follow,
}

impl<'src, P: Parse<'src>> Checks<'src> for P {}

pub trait Checks<'src>: Calls<'src> + Repairing<'src> {
    /// Checks the first token of the input.
    fn check_first(&mut self, start: Site) {
        // Only with layout:
        Anchoring::drop_anchor(self);
        self.leave_trail(start);
        self.check_next(start);
    }

    /// Takes `la`, and stands at `next`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_to(&mut self, next: Site) -> &mut Self {
        self.take_token();
        self.check_next(next);
        self
    }

    /// Takes `la`, which is of this kind unless host code has led the parser astray.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_at(&mut self, kind: Kind, site: Site) -> &mut Self {
        if self.next_kind() != kind {
            self.repair(site, Cause::HostCode(site));
        }
        if let (true, Op::Token(_, next, _) | Op::Any(_, next)) =
            (self.next_kind() == kind, self.tables().op(site))
        {
            self.take_to(next);
        }
        self
    }

    /// Likewise, and gives the token for a message to point back to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_opener_at(&mut self, kind: Kind, site: Site) -> Option<Opener> {
        let opener = self.opener(kind);
        self.expect_at(kind, site);
        opener
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_closer_at(&mut self, kind: Kind, opener: Option<Opener>, site: Site) -> &mut Self {
        let State { tokens_read, repairs, .. } = self.own_state();
        if *tokens_read < repairs.inserted.end {
            self.blame_opener(kind, opener);
        }
        self.expect_at(kind, site)
    }

    /// Names the opener if `closer` is made up, and was wanted at the place of the error.
    #[cold]
    fn blame_opener(&mut self, closer: Kind, opener: Option<Opener>) {
        let (tables, State { tokens_read, repairs, log, text, .. }) =
            (self.tables(), self.own_state());
        let (Some(error), Some(opener)) = (repairs.error, opener) else { return };
        // An opener that a repair has made up is not in the text.
        let literal = tables.sample_of(opener.kind);
        let written = text.get(opener.pos..opener.pos + literal.len());
        let is_real = written.is_some_and(|written| written.eq_ignore_ascii_case(literal));
        let ErrorKind::Syntax { expected, found } = &log.errors[error.0].kind else { return };
        let was_wanted = *found == Kind::Eof || expected.contains(&closer);
        if is_real && was_wanted && repairs.inserted.contains(tokens_read) {
            repairs.error = None;
            self.name_opener(error, opener);
        }
    }

    #[inline]
    fn expect_any_at(&mut self, kinds: TokenSet<'_>, site: Site) -> &mut Self {
        if !kinds.contains(self.next_kind()) {
            self.repair(site, Cause::HostCode(site));
        }
        if let (true, Op::Token(_, next, _) | Op::Any(_, next)) =
            (kinds.contains(self.next_kind()), self.tables().op(site))
        {
            self.take_to(next);
        }
        self
    }

    /// No alternative has taken `la` at `site`, so the parser goes on from `next` without one.
    fn no_alternative(&mut self, site: Site, next: Site) {
        self.repair(next, Cause::HostCode(site));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_sure(&mut self, site: Site) -> bool {
        let (tables, kind) = (self.tables(), number(self.next_kind()));
        sure_to_fit(tables, site, &self.own_state().follow, kind / 64) >> (kind % 64) & 1 != 0
    }

    /// For valid input this is a bit test or two.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_next(&mut self, site: Site) {
        if !self.is_sure(site) {
            self.check_slowly(site);
        }
    }

    /// Asks the open calls, as `Follow` has no room for every kind, and then the machine. Each
    /// call that lets the token pass is about to return, so the cost per token is constant.
    #[cold]
    #[inline(never)]
    fn check_slowly(&mut self, site: Site) {
        let (tables, kind) = (self.tables(), self.next_kind());
        let callers = self.view().calls.iter().rev().copied();
        for rest in core::iter::once(site).chain(callers).map(|site| tables.rest_at(site)) {
            if tables.set(rest.first).contains(kind) {
                return;
            }
            if !tables.set(rest.passes).contains(kind) {
                break;
            }
        }
        if !self.view().is_stopped && !self.try_token(site) {
            let offset = self.error_offset(site, tables.longest_look() - 1).unwrap_or(0);
            self.repair(site, Cause::Check { offset });
        }
    }

    /// The first token that no way from `site` can read, up to `furthest` after `la`. An `@ahead`
    /// does not see the later ones, so that it cannot blame an earlier token for their mistake.
    fn error_offset(&mut self, site: Site, furthest: usize) -> Option<usize> {
        let input = self.symbols(furthest + self.tables().longest_look());
        let mut machine = Machine::new(self.tables(), &self.view().calls);
        let (start, count) = (machine.thread(site), input.len().min(furthest + 1));
        let first = machine.run(&mut vec![start], &input, count).err()?;
        // An operator that does not chain is no good start for another that begins like it.
        let mut later = if machine.has_refused { 0..0 } else { first..count };
        later
            .find(|&last| machine.run(&mut vec![start], &input[..=last], last + 1).is_err())
            .or(Some(first))
    }

    /// Checks `la` anew at `next`, where a resolver has sent it. If it does not fit there, repairs
    /// the input for going on from `site`, and says so.
    #[inline]
    fn repaired_for(&mut self, site: Site, next: Site) -> bool {
        if self.is_sure(next) || self.view().is_stopped || self.try_token(next) {
            return false;
        }
        self.repair(site, Cause::HostCode(site));
        true
    }

    // Only with @ahead:
    /// Like `ahead`. If it fails for a mistake among its tokens, mends that before deciding.
    #[inline]
    fn ahead_at(&mut self, site: Site) -> bool {
        self.first_misfit(site).is_none_or(|misfit| self.holds_once_mended(site, misfit))
    }

    // Only with @ahead:
    #[inline(never)]
    fn holds_once_mended(&mut self, site: Site, misfit: usize) -> bool {
        const MOST_REMEMBERED: usize = 32;
        let kinds = [self.next_kind(), self.token_ahead(1).kind];
        // Most failures are no mistake, and the same few come again and again.
        let State { calls, follow, repairs, .. } = self.view();
        let case =
            FailedAhead { site, kinds, innermost_call: calls.last().copied(), follow: *follow };
        if misfit == 1 && repairs.harmless.contains(&case) {
            return false;
        }
        match self.error_offset(site, misfit) {
            Some(0) => {}
            Some(offset) => {
                self.repair(site, Cause::Check { offset });
                // The repair may have changed `la` too.
                let input = self.symbols(self.tables().longest_look());
                let Op::Ahead(pattern, ..) = self.tables().op(site) else { return false };
                return foresee(self.tables(), pattern, input[0], &input[1..]) == Some(true);
            }
            None => {
                let harmless = &mut self.own_state().repairs.harmless;
                harmless.extend((misfit == 1 && harmless.len() < MOST_REMEMBERED).then_some(case));
            }
        }
        false
    }

    // Only with predictions:
    /// Like `predict`. If no way can read some token ahead, mends that before deciding.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn predict_at(&mut self, decision: Decision) -> usize {
        if Predicting::is_contested(self, decision) { self.predict_mended(decision) } else { 0 }
    }

    // Only with predictions:
    #[inline(never)]
    fn predict_mended(&mut self, decision: Decision) -> usize {
        loop {
            let Prediction { ruled_out, error } = Predicting::prediction(self, decision);
            let Some(furthest) = error else { return ruled_out };
            let (site, repairs) =
                (self.tables().decisions[decision.0 as usize].site, self.view().repairs.count);
            // An earlier alternative with a resolver may yet read it.
            if let Some(offset @ 1..) = self.error_offset(site, furthest) {
                self.repair(site, Cause::Check { offset });
            }
            if self.view().repairs.count == repairs {
                return ruled_out;
            }
        }
    }
}
