//! Finds the cheapest edits that let the input parse, as Dijkstra's algorithm finds a shortest path.
//!
//! A candidate is the input with some edits. The cheapest one reads on until it is stuck, and is
//! then replaced by all that have one more edit there. With a line break for each `/`, in
//! `a = 1 / b = 2 / c = 3;`, deleting `b = 2` and adding one `;` costs more than adding two, so
//! the first `;` wins. Only that edit is made. The parser finds the next mistake by itself.

use core::cmp::Reverse;

use super::*;

/// Further mistakes are mended up to this many tokens after the error. Beyond, a candidate only
/// reads on, to see which gets furthest: a lost `do` may show only at the last `end` of the file.
pub const HORIZON: usize = 250;
const FURTHEST: usize = 100_000;
/// How many tokens the first edit may insert or delete, and how many a later one.
const LONGEST_FIRST: usize = 4;
const LONGEST_LATER: usize = 2;
/// An edit after which fewer tokens parse is no repair.
const MIN_PARSED: usize = 3;
/// A candidate is dropped where another has been so much cheaper.
pub const MARGIN: Price = Price(150);

#[derive(Clone)]
pub struct Candidate {
    pub price: Price,
    /// Its newest edit, and the threads after that edit's tokens.
    pub edit: Edit,
    pub threads: Vec<Thread>,
    /// Its first edit, if that is another, and the index of the token that needed the second.
    pub first: Option<(Edit, usize)>,
    /// What its newest edit costs for being a further mistake, until that has its first token.
    pub surcharge: Price,
    /// The separator that the edit before has inserted.
    pub habit: Option<Kind>,
    // Only with layout:
    /// That before its newest edit, or after what it has read since.
    pub lining: Option<Lining>,
}

impl Candidate {
    pub fn new(edit: Edit, threads: Vec<Thread>, price: Price) -> Self {
        Self {
            price,
            edit,
            threads,
            first: None,
            surcharge: Price::default(),
            habit: None,
            // Only with layout:
            lining: None,
        }
    }

    /// Stands for its layout.
    fn fingerprint(&self) -> u64 {
        // Only with layout:
        if let Some(lining) = &self.lining {
            return lining.fingerprint();
        }
        0
    }

    /// The index of the first token after its newest edit.
    pub fn resumes_at(&self) -> usize {
        self.edit.at + self.edit.delete
    }
}

/// What there is to do for a candidate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Task {
    ReadOn,
    InsertSeparator,
    InsertMore,
    DeleteMore,
    // Only with layout:
    Shift,
}

/// The first edit of the best candidate.
pub struct Found {
    pub edit: Edit,
    /// The index of the first token that does not fit after it.
    pub reach: usize,
}

/// The ops that a search may run, up to the horizon and beyond it.
#[derive(Clone, Copy)]
pub struct Budget {
    pub near: usize,
    pub far: usize,
}

pub struct Search<'s, 'q, 'src> {
    pub machine: &'s mut Machine<'src>,
    pub stretch: &'s mut Stretch<'q, 'src>,
    pub prices: Prices<'src>,
    /// The parser's own thread, before `la`.
    pub start: Thread,
    /// The index of the token at which the error shows.
    pub error: usize,
    /// That of the next mistake, if it is known. A candidate that gets there has won.
    pub goal: usize,
    // Only with layout:
    /// Whether the user is not told of the edit, so that it needs no text.
    pub is_unseen: bool,
    candidates: Vec<Candidate>,
    /// By price, and then in the order in which they were added.
    tasks: BinaryHeap<Reverse<(Price, usize, Task)>>,
    fingerprints: Fingerprints,
    /// The places and threads for which each task has been done.
    done: BTreeSet<(Task, usize, u64)>,
    /// For each token from the error on, the price at which it was first read and left behind.
    cheapest: Vec<Price>,
    /// How far the best candidate has come.
    best: Option<(usize, Found)>,
    budget: Budget,
}

impl<'s, 'q, 'src> Search<'s, 'q, 'src> {
    pub fn new(
        machine: &'s mut Machine<'src>,
        stretch: &'s mut Stretch<'q, 'src>,
        start: Thread,
        error: usize,
        budget: Budget,
    ) -> Self {
        stretch.symbol(error + HORIZON);
        let prices = Prices::new(machine.tables, &stretch.symbols, error);
        let (candidates, tasks, fingerprints, done, cheapest, best) = Default::default();
        Self {
            machine,
            stretch,
            prices,
            start,
            error,
            goal: usize::MAX,
            // Only with layout:
            is_unseen: false,
            candidates,
            tasks,
            fingerprints,
            done,
            cheapest,
            best,
            budget,
        }
    }

    pub fn add(&mut self, mut candidate: Candidate) {
        // Only with layout:
        if !self.suits_lines(&mut candidate) {
            return;
        }
        let (Candidate { price, edit, first, .. }, index) = (&candidate, self.candidates.len());
        let longest = match first {
            Some(_) => LONGEST_LATER,
            None if edit.at < self.error => 1,
            None if self.prices.swallowed.is_empty() => LONGEST_FIRST,
            None => 2 * LONGEST_FIRST,
        };
        // A task that makes dearer candidates can wait until the cheapest of those would be due.
        let least = if self.prices.swallowed.is_empty() { Price::COMMA } else { Price::default() };
        let is_empty = edit.delete + edit.insert.len() == 0;
        let tasks = [
            (Task::ReadOn, !is_empty, Price::default()),
            (Task::InsertSeparator, is_empty, Price::default()),
            (Task::InsertMore, edit.insert.len() < longest, candidate.surcharge + least),
            (
                Task::DeleteMore,
                edit.insert.is_empty() && edit.delete < longest,
                candidate.surcharge,
            ),
        ];
        // Only with layout:
        let tasks = match edit.shift {
            Some(_) => vec![(Task::ReadOn, true, Price::default())],
            None => [&tasks[..], &[(Task::Shift, is_empty, Price::default())]].concat(),
        };
        for (task, _, wait) in tasks.into_iter().filter(|task| task.1) {
            self.tasks.push(Reverse((*price + wait, index, task)));
        }
        self.candidates.push(candidate);
    }

    pub fn best_edit(mut self) -> Option<Found> {
        self.budget.near += self.machine.work;
        while let Some(Reverse((price, index, task))) = self.tasks.pop() {
            if self.machine.work > self.budget.near {
                break;
            }
            let candidate = self.candidates[index].clone();
            let at = candidate.resumes_at();
            let rival = self.cheapest.get(at.saturating_sub(self.error));
            if rival.is_some_and(|&rival| price > rival + MARGIN) {
                continue;
            }
            match task {
                Task::InsertMore
                    if self.is_new(task, at, &candidate.threads, candidate.fingerprint()) =>
                {
                    self.insert_more(&candidate)
                }
                Task::InsertMore => {}
                Task::InsertSeparator => self.insert_separator(&candidate),
                Task::DeleteMore => self.delete_more(candidate),
                // Only with layout:
                Task::Shift => _ = self.shift_line(&candidate),
                Task::ReadOn if self.read_on(candidate) => break,
                Task::ReadOn => {}
            }
        }
        self.best.map(|(_, found)| found)
    }

    /// `lines` is the fingerprint of the layout.
    pub fn is_new(&mut self, task: Task, at: usize, threads: &[Thread], lines: u64) -> bool {
        self.machine.work += 5;
        self.done.insert((task, at, self.fingerprints.of(self.machine, threads) ^ lines))
    }

    /// Reads until the candidate is stuck or joins a cheaper one. Says whether it has won.
    fn read_on(&mut self, mut candidate: Candidate) -> bool {
        // Only with layout:
        if let Some(lining) = self.lining_after(&candidate) {
            candidate.lining = Some(lining);
        }
        let resumed = candidate.clone();
        let edit = &resumed.edit;
        let (from, horizon) = (edit.at + edit.delete, self.error + HORIZON);
        let mut at = from;
        let is_stuck = loop {
            let symbol = self.stretch.symbol_after(edit, at);
            let Some(symbol) = symbol.filter(|_| at < horizon + FURTHEST && self.budget.far > 0)
            else {
                break false;
            };
            let work = self.machine.work;
            if !self.read(&mut candidate, symbol, at) {
                break true;
            }
            at += 1;
            if at > horizon || at < self.error {
                self.budget.near += self.machine.work - work;
                self.budget.far = self.budget.far.saturating_sub(self.machine.work - work);
            }
            if at == from + 1 && candidate.first.is_none() && !self.parser_agrees(edit) {
                return false;
            }
            if (at < from + 8 || at % 8 == 0)
                && !self.is_new(Task::ReadOn, at, &candidate.threads, candidate.fingerprint())
            {
                return false;
            }
        };
        // An edit that does not get past the error has not mended it.
        if is_stuck && (at == from || at <= self.error) {
            return false;
        }
        let (tables, next) = (self.machine.tables, self.stretch.symbols[edit.at]);
        let habit = edit
            .insert
            .first()
            .copied()
            .filter(|&kind| edit.insert.len() == 1 && is_separator(tables, kind, next));
        let (first, reach) = candidate.first.unwrap_or((candidate.edit, at));
        let is_sound = !is_stuck || at >= from.max(self.error) + MIN_PARSED;
        if is_sound && self.best.as_ref().is_none_or(|best| at > best.0) {
            self.best = Some((at, Found { edit: first.clone(), reach }));
            let left_behind = (at.min(horizon) - self.error).saturating_sub(MIN_PARSED);
            self.cheapest.resize(self.cheapest.len().max(left_behind), candidate.price);
        }
        if is_stuck && at < horizon {
            // Only a likely edit may need any other, lest two guesses prop each other up.
            let may_go_on = is_sound || first.at == self.error || habit.is_some();
            let (edit, first) = (Edit { at, ..Edit::default() }, Some((first, reach)));
            let surcharge = Price::of_another_mistake(at - from);
            let stuck = Candidate { edit, first, surcharge, habit, ..candidate };
            self.propose_habits(&stuck, resumed);
            if may_go_on {
                self.add(stuck);
            }
        }
        !is_stuck || is_sound && at >= self.goal
    }

    pub fn read(&mut self, candidate: &mut Candidate, symbol: Symbol, at: usize) -> bool {
        // Only with layout:
        if let Some(lining) = &mut candidate.lining {
            return self.read_lined(&mut candidate.threads, lining, symbol, at);
        }
        self.machine.advance(&mut candidate.threads, &[symbol])
    }

    /// In the search an `@ahead` goes either way, as the tokens that it would see may yet change.
    /// This tests that the way which the parser will take gets past the edit.
    fn parser_agrees(&mut self, edit: &Edit) -> bool {
        let (next, looks) = (self.stretch.next, self.machine.tables.longest_look());
        if looks == 1 || edit.at < next {
            return true;
        }
        let input =
            self.stretch.edited(next..edit.at + edit.delete + looks, edit, self.machine.tables);
        let count = edit.at - next + edit.insert.len() + 1;
        self.machine.run(&mut vec![self.start], &input, count.min(input.len())).is_ok()
    }
}
