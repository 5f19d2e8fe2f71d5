//! The candidates that a search starts with: where an edit may be made, and the edits that a
//! misspelt keyword or a broken string invites.

use super::*;

/// Any one token can be edited so far before the error. Misspelt keywords are sought further back.
const REACH_BACK: usize = 12;

impl Search<'_, '_, '_> {
    /// Reads the tokens from `la` to the error, and proposes the edits that each one invites.
    /// Those before `first_editable` are left alone.
    pub fn propose_ahead(&mut self, first_editable: usize) {
        let mut threads = vec![self.start];
        for at in self.stretch.next..=self.error {
            if at >= first_editable {
                self.propose_at(at, &threads);
            }
            if at < self.error
                && !self.machine.advance(&mut threads, &self.stretch.symbols[at..=at])
            {
                return;
            }
        }
    }

    /// The same for the tokens that the parser has taken, given the threads before them.
    pub fn propose_earlier(&mut self, threads: &[Thread], first_editable: usize) {
        let (mut threads, mut states) = (threads.to_vec(), Vec::new());
        for at in 0..=self.error {
            states.push(threads.clone());
            if !self.machine.advance(&mut threads, &self.stretch.symbols[at..=at]) {
                break;
            }
            // An edit that leads to the same threads has changed nothing.
            let lines = self.stretch.fingerprint(at + 1);
            self.is_new(Task::ReadOn, at + 1, &threads, lines);
        }
        // The machine cannot run resolvers, and must have found the same error without them.
        if states.len() == self.error + 1 && self.machine.arrived.is_empty() {
            (first_editable..self.stretch.next)
                .rev()
                .for_each(|at| self.propose_at(at, &states[at]));
        }
    }

    /// The parser cannot take back what it has misread. So it ends that construct by some of its
    /// `way_out`, and starts the `right` one with made-up tokens: after `whiel a`, it may read
    /// `= a ;` and then `while`.
    pub fn propose_bridges(&mut self, way_out: &[Kind], right: &[Symbol]) {
        for (ending, starting) in
            (0..=way_out.len()).flat_map(|a| (0..=right.len()).map(move |b| (a, b)))
        {
            let again = right[right.len() - starting..].iter().map(|symbol| symbol.kind);
            let insert = way_out[..ending].iter().copied().chain(again).collect();
            let edit = Edit::new(self.stretch.next, 0, insert);
            self.propose(edit, &[self.start], Price((ending + starting) as u32));
        }
    }

    fn propose_at(&mut self, at: usize, threads: &[Thread]) {
        let (tables, token) = (self.machine.tables, self.stretch.tokens[at]);
        let is_near = at + REACH_BACK >= self.error;
        for keyword in keywords_like(tables, token) {
            // A name that stands twice near here is seldom a slip.
            let is_known =
                || self.stretch.tokens.iter().filter(|it| it.val == token.val).nth(1).is_some();
            let doubt = if !is_near && is_known() { MARGIN } else { Price::default() };
            self.propose(Edit::new(at, 1, vec![keyword]), threads, Price::SPELLING + doubt);
        }
        if let Some((last, class)) = self.stretch.broken_token(at).filter(|_| at == self.error) {
            let end = self.stretch.tokens[last].span().end;
            self.prices.swallowed = self.stretch.text.get(token.pos..end).unwrap_or_default();
            for insert in [vec![class], Vec::new()] {
                let price = if insert.is_empty() { Price::SWALLOWED } else { Price::default() };
                self.propose(Edit::new(at, last + 1 - at, insert), threads, price);
            }
        }
        // Only with layout:
        let is_near = is_near || self.stretch.looks_like_a_statement(at, tables);
        // A line without its separator can read on into the next, as two strings do that are joined.
        let symbol = self.stretch.symbols[at];
        if at + 1 == self.error {
            for &kind in tables.kinds.iter().filter(|&&kind| is_separator(tables, kind, symbol)) {
                let price = self.prices.of_inserting(kind, symbol) + Price::LONGER;
                self.propose(Edit::new(at, 0, vec![kind]), threads, price);
            }
        }
        if is_near {
            let price = if at < self.error { Price::REACHING_BACK } else { Price::default() };
            let (edit, threads) = (Edit { at, ..Edit::default() }, threads.to_vec());
            self.add(Candidate::new(edit, threads, price));
        }
    }

    /// A further mistake can lie before the token at which the candidate is `stuck`, if it is a
    /// misspelt keyword, or another line without its separator. `earlier` has not yet read on.
    pub fn propose_habits(&mut self, stuck: &Candidate, mut earlier: Candidate) {
        let (tables, last) = (self.machine.tables, stuck.edit.at);
        let (mut read, first) = (earlier.resumes_at(), last.saturating_sub(REACH_BACK));
        for at in read.max(first)..=last {
            let (token, symbol) = (self.stretch.tokens[at], self.stretch.symbols[at]);
            let keywords = (at + 1 >= last).then(|| keywords_like(tables, token));
            let price = stuck.surcharge + Price::SPELLING;
            let mut edits: Vec<_> =
                keywords.into_iter().flatten().map(|it| (1, it, price)).collect();
            let habit = stuck.habit.filter(|&kind| at < last && is_separator(tables, kind, symbol));
            edits.extend(habit.map(|kind| (0, kind, Price::SEPARATOR)));
            for (delete, kind, price) in edits {
                for index in core::mem::replace(&mut read, at)..at {
                    self.read(&mut earlier, self.stretch.symbols[index], index);
                }
                let (edit, first) = (Edit::new(at, delete, vec![kind]), stuck.first.clone());
                let mut next =
                    Candidate { edit, first, price: stuck.price + price, ..earlier.clone() };
                if self.machine.advance(&mut next.threads, &[Symbol::made_up(kind)]) {
                    self.add(next);
                }
            }
        }
    }

    /// Adds a first edit, if its tokens fit after `threads`.
    fn propose(&mut self, edit: Edit, threads: &[Thread], price: Price) {
        let inserted: Vec<_> = edit.insert.iter().map(|&kind| self.stretch.made_up(kind)).collect();
        let mut threads = threads.to_vec();
        if inserted.chunks(1).all(|symbol| self.machine.advance(&mut threads, symbol)) {
            self.add(Candidate::new(edit, threads, price));
        }
    }
}
