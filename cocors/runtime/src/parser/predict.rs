//! `$lookahead=auto`: chooses among alternatives that start alike. The second token mostly settles
//! that from a table. Where it does not, the alternative and its rivals run a [`Race`].

use super::*;

/// The ops that all races together may run, and how many each token up to the furthest adds.
const BUDGET: usize = 50_000_000;
const BUDGET_PER_TOKEN: usize = 2_000;
/// Bounds the memory of one race.
const MOST_CALLS: usize = 5_000_000;

/// What a parser keeps from one decision to the next.
#[derive(Default)]
pub struct Predictions<'src> {
    pub known: KnownCalls,
    work: usize,
    /// The number of the furthest token that a race has read.
    furthest: usize,
    /// The loops whose present round has read nothing, as of this value of `tokens_read`.
    empty_rounds: (usize, Vec<Thread>),
    /// The number of a token at which a race was stuck, and what either side would have taken.
    pub missed: Option<(usize, Expected<'src>)>,
    // Only with the interpreter:
    /// The last fork at which both sides came to the same place.
    pub tie: Option<Site>,
}

pub struct Prediction {
    /// How many of the decision's forks are not to be taken, from the first on.
    pub ruled_out: usize,
    /// How many tokens after `la` one lies that no way can read.
    pub error: Option<usize>,
}

impl<'src, P: Parse<'src>> Predicting<'src> for P {}

pub trait Predicting<'src>: Parse<'src> {
    /// How many of the alternatives that may need lookahead are ruled out. In a faulty input, the one
    /// that gets furthest is left, so that the error is found at the first token that none can read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn predict(&mut self, decision: Decision) -> usize {
        if self.is_contested(decision) { self.prediction(decision).ruled_out } else { 0 }
    }

    #[inline(always)]
    fn is_contested(&mut self, decision: Decision) -> bool {
        let tables = self.tables();
        tables.set(tables.decisions[decision.0 as usize].contested).contains(self.next_kind())
    }

    #[inline(never)]
    fn prediction(&mut self, decision: Decision) -> Prediction {
        let (tables, kind) = (self.tables(), self.next_kind());
        let mut ruled_out = 0;
        for (index, fork) in
            tables.forks[tables.decisions[decision.0 as usize].forks.clone()].iter().enumerate()
        {
            let Op::Fork(contested, _, rivals) = tables.op(fork.site) else { continue };
            if !tables.set(contested).contains(kind) {
                continue;
            }
            match self.by_second_token(fork).map_or_else(|| self.race(fork), Ok) {
                Ok(true) => break,
                Ok(false) => ruled_out = index + 1,
                Err(offset) => return Prediction { ruled_out, error: Some(offset) },
            }
            // Only with @soft:
            // A keyword that is ruled out may be a name, for which other forks count.
            if Lookahead::settles_to_class(self, rivals) {
                let later = self.prediction(decision);
                return Prediction { ruled_out: later.ruled_out.max(ruled_out), ..later };
            }
        }
        Prediction { ruled_out, error: None }
    }

    /// Whether the fork is taken, if one side is sure to read the second token and the other cannot.
    #[inline]
    fn by_second_token(&mut self, fork: &Fork) -> Option<bool> {
        let (tables, first) = (self.tables(), self.next_kind());
        let mut shortcuts = tables.shortcuts[fork.shortcuts.clone()].iter();
        let shortcut = shortcuts.find(|shortcut| tables.set(shortcut.first).contains(first))?;
        let second = self.token_ahead(1).kind;
        let follows = TokenSet { words: &self.view().follow.0 }.contains(second);
        let is_sure = |side: Seconds| {
            tables.set(side.read).contains(second)
                || follows && tables.set(side.passed).contains(second)
        };
        [(shortcut.alternative, true), (shortcut.rivals, false)]
            .into_iter()
            .find(|side| is_sure(side.0))
            .map(|side| side.1)
    }

    /// Whether the fork is taken, or the offset of the token at which both sides are stuck.
    #[cold]
    #[inline(never)]
    fn race(&mut self, fork: &Fork) -> Result<bool, usize> {
        let (tables, la) = (self.tables(), self.token_ahead(0));
        let Op::Fork(_, _, rivals) = tables.op(fork.site) else { return Ok(true) };
        let State { text, queue, t_end, tokens_read, calls, predictions, .. } = self.own_state();
        let (start, mut input) = (*tokens_read, Vec::new());
        if start > predictions.furthest {
            predictions.known.clear();
        }
        let jumps = Jumps {
            known: core::mem::take(&mut predictions.known),
            now: start,
            ..Jumps::default()
        };
        let mut race = Race::new(Machine::new(tables, calls), fork.alternative, rivals, jumps);
        // Only with watched loops:
        if predictions.empty_rounds.0 == start {
            race.machine.empty_rounds.clone_from(&predictions.empty_rounds.1);
        }
        let (standing, offset) = loop {
            let offset = race.machine.jumps.now - start;
            predictions.furthest = predictions.furthest.max(start + offset);
            let budget =
                BUDGET.saturating_add(predictions.furthest.saturating_mul(BUDGET_PER_TOKEN));
            if predictions.work + race.machine.work > budget
                || race.machine.stacks.own.len() > MOST_CALLS
            {
                break (Standing::Open, offset);
            }
            let mut token =
                |at: usize| if at == 0 || la.kind == Kind::Eof { la } else { queue.get(at - 1) };
            input.clear();
            for at in offset..offset + tables.longest_look() {
                let end = at.checked_sub(1).map_or(*t_end, |before| token(before).span().end);
                input.push(Symbol::after(end, token(at), text));
            }
            // A production may read the end of the input, so that comes again, but not for ever.
            let is_over = offset > 2 && token(offset - 3).kind == Kind::Eof;
            match race.read(&input) {
                Standing::Open if is_over => break (Standing::Won, offset),
                Standing::Open => race.machine.empty_rounds.clear(),
                standing => break (standing, offset),
            }
        };
        // The first race to be stuck at a token has the most ways to it.
        if standing == Standing::Stuck
            && predictions.missed.as_ref().is_none_or(|it| it.0 != start + offset)
        {
            let (mut expected, jumps) =
                (Expected::nothing(tables), core::mem::take(&mut race.machine.jumps));
            expected.add_from(&mut race.machine, &race.threads);
            (predictions.missed, race.machine.jumps) = (Some((start + offset, expected)), jumps);
        }
        // Only with the interpreter:
        if race.has_tied {
            predictions.tie = Some(fork.site);
        }
        predictions.work += race.machine.work;
        predictions.known = race.finish();
        match standing {
            Standing::Stuck => Err(offset),
            Standing::Open => {
                Calls::give_up(
                    self,
                    "it takes too much work to tell which alternative starts here".into(),
                );
                Ok(false)
            }
            _ => Ok(standing == Standing::Won),
        }
    }

    /// Starts a round of a loop that may read nothing. The parser leaves the loop after such
    /// a round, so a race must not count on another.
    fn begin_round(&mut self, site: Site) {
        let State { tokens_read, calls, predictions, .. } = self.own_state();
        let (since, rounds) = &mut predictions.empty_rounds;
        if core::mem::replace(since, *tokens_read) != *tokens_read {
            rounds.clear();
        }
        let open = calls.len() as u32;
        rounds
            .extend([Stack::Parser(open), Stack::Rival(open)].map(|stack| Thread { site, stack }));
    }
}
