//! How a candidate's edit grows: it first deletes tokens one by one, and then inserts others.

use super::*;

impl Search<'_, '_, '_> {
    pub fn insert_separator(&mut self, candidate: &Candidate) {
        let (tables, next) = (self.machine.tables, self.stretch.symbols[candidate.edit.at]);
        for &kind in tables.kinds.iter().filter(|&&kind| is_separator(tables, kind, next)) {
            let price = match candidate.habit == Some(kind) {
                true => Price::HABIT,
                false => {
                    self.prices.of_inserting(kind, next) + candidate.surcharge.min(Price::SEPARATOR)
                }
            };
            self.insert(candidate, kind, price);
        }
    }

    pub fn insert_more(&mut self, candidate: &Candidate) {
        let (tables, edit) = (self.machine.tables, &candidate.edit);
        let Some(next) = self.stretch.symbol_after(edit, candidate.resumes_at()) else { return };
        let is_longer = !edit.insert.is_empty() && self.prices.swallowed.is_empty();
        let extra = if is_longer { Price::LONGER } else { candidate.surcharge };
        for &kind in &tables.kinds[1..number(tables.invalid)] {
            self.insert(candidate, kind, self.prices.of_inserting(kind, next) + extra);
        }
    }

    /// Adds the candidate that has one more token, if that fits.
    fn insert(&mut self, shorter: &Candidate, kind: Kind, mut price: Price) {
        self.machine.step_as(kind, &shorter.threads, &[self.stretch.made_up(kind)]);
        let threads: Vec<_> = self.machine.arrived.iter().map(|path| path.thread).collect();
        if threads.is_empty() {
            return;
        }
        if self.machine.arrived.iter().all(|path| path.is_guessed) {
            price = price + Price::GUESS;
        }
        // Only with ANY:
        // Where anything will do, a name is less surprising than a sign.
        if self.machine.arrived[0].is_any && self.machine.tables.is_literal(kind) {
            price = price + Price::GUESS;
        }
        // Only with ANY:
        if self.takes_anything(&threads) && !self.takes_anything(&shorter.threads) {
            // After an `ANY` anything parses, so that proves little, and nothing for a far-fetched edit.
            if shorter.edit.at != self.error || !shorter.edit.insert.is_empty() {
                return;
            }
            price = price + Price::OPENING_ANY;
        }
        let edit = Edit { insert: [&shorter.edit.insert[..], &[kind]].concat(), ..shorter.edit };
        self.add(Candidate {
            first: shorter.first.clone(),
            // Only with layout:
            lining: shorter.lining.clone(),
            ..Candidate::new(edit, threads, shorter.price + price)
        });
    }

    fn takes_anything(&mut self, threads: &[Thread]) -> bool {
        let invalid = self.machine.tables.invalid;
        self.machine.step_as(invalid, threads, &[Symbol::made_up(invalid)]);
        self.machine.arrived.iter().any(|path| path.is_any)
    }

    pub fn delete_more(&mut self, mut candidate: Candidate) {
        let at = candidate.resumes_at();
        if self.stretch.symbol(at).is_none_or(|symbol| symbol.kind == Kind::Eof) {
            return;
        }
        let before = candidate.edit.at.checked_sub(1).map(|index| self.stretch.tokens[index]);
        candidate.price =
            candidate.price + self.prices.of_deleting(self.stretch.tokens[at], before);
        candidate.price = candidate.price + core::mem::take(&mut candidate.surcharge);
        candidate.edit.delete += 1;
        // A run of text that is no token is one mistake.
        let invalid = self.machine.tables.invalid;
        let mut is_invalid = |at| self.stretch.symbol(at).is_some_and(|it| it.kind == invalid);
        while candidate.resumes_at() < self.error + HORIZON
            && is_invalid(at)
            && is_invalid(candidate.resumes_at())
        {
            candidate.edit.delete += 1;
        }
        self.add(candidate);
    }
}
