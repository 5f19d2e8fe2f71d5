//! Finds the edit that lets the most input parse, after Diekmann and Tratt's "Don't Panic!".
//!
//! In `f(a b c, d);`, an error at `b`, inserting `,` gets as far as `c`, and so does deleting `b`.
//! Of the edits that cost 2, deleting both gets to the end, and wins.

use core::cmp::Reverse;

use super::*;

/// How many tokens after an error a repair is tried on.
pub const HORIZON: usize = 250;
/// How many tokens an edit may insert, and how many it may delete.
const MAX_COST: usize = 4;
/// An edit after which fewer tokens parse is no repair.
const MIN_PARSED: usize = 3;

/// Text that parses this far after one edit is sound, and no costlier edit may delete it.
const CONVINCING: usize = 4;

/// Deletes tokens at the error, and inserts others in their place.
#[derive(Clone, Default)]
pub struct Edit {
    pub insert: Vec<Kind>,
    pub delete: usize,
}

/// Tokens to insert, and where they lead.
struct Insertion {
    kinds: Vec<Kind>,
    threads: Vec<Thread>,
    /// How many of them a resolver might still turn down.
    guesses: usize,
}

/// The greater the better: how far it parses, and of equal ones the cheapest.
type Merit = (usize, Reverse<Cost>);

/// Each field counts only where those above it are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    mistakes: usize,
    tokens_touched: usize,
    names_made_up: usize,
    deleted: usize,
    open_calls: usize,
}

pub struct Search<'s, 'a, 'src> {
    pub machine: &'s mut Machine<'a>,
    pub start: Thread,
    /// The tokens from `la` up to the one at fault, and those from there on.
    pub prefix: &'s [Token<'src>],
    pub rest: &'s [Token<'src>],
    /// Where inserted tokens go.
    pub pos: usize,
    /// The value of the machine's `work` at which to give up.
    pub limit: usize,
    /// How far threads get from a token of `rest`. Most edits soon lead to the same few.
    pub reaches: BTreeMap<(usize, Vec<Thread>), usize>,
}

impl<'src> Search<'_, '_, 'src> {
    pub fn best_edit(&mut self) -> Option<Edit> {
        let mut threads = vec![self.start];
        self.machine.run(&mut threads, Window::of(self.prefix), 0..self.prefix.len()).ok()?;
        let mut seen = BTreeSet::from([threads.clone()]);
        let mut by_length = vec![vec![Insertion { kinds: Vec::new(), threads, guesses: 0 }]];
        let mut best: Option<(Merit, Edit)> = None;
        let deletable = self.rest.iter().take_while(|token| token.kind != Kind::Eof).count();
        let insertable = self.insertable();
        // Replacing a token is one mistake, so an edit costs the greater of its two parts.
        for cost in 1..=MAX_COST {
            by_length.push(self.extended(&insertable, &by_length[cost - 1], &mut seen));
            for other in 0..=cost {
                let sizes = [(cost, other), (other, cost)];
                for &(length, delete) in
                    sizes[usize::from(other == cost)..].iter().filter(|size| size.1 <= deletable)
                {
                    by_length[length]
                        .iter()
                        .for_each(|insertion| self.weigh(insertion, delete, &mut best));
                }
            }
            if best.as_ref().is_some_and(|(merit, _)| merit.0 == self.rest.len()) {
                break;
            }
        }
        best.map(|(_, edit)| edit)
    }

    /// Of tokens that lead to the same place, the first is kept, so the commonest here go first.
    fn insertable(&self) -> Vec<Kind> {
        let tables = self.machine.tables;
        let mut counts = vec![0; tables.kinds.len()];
        self.rest.iter().for_each(|token| counts[number(token.kind)] += 1);
        let mut kinds = tables.kinds[1..number(tables.invalid)].to_vec();
        kinds.sort_by_key(|&kind| Reverse(counts[number(kind)]));
        kinds
    }

    fn has_budget(&self) -> bool {
        self.machine.work < self.limit
    }

    /// The prefix and the inserted tokens.
    fn head(&self, inserted: &[Kind]) -> Vec<Token<'src>> {
        let made_up = inserted.iter().map(|&kind| Token { kind, val: "", pos: self.pos });
        self.prefix.iter().copied().chain(made_up).collect()
    }

    /// All insertions that are one token longer and lead somewhere new.
    fn extended(
        &mut self,
        insertable: &[Kind],
        shorter: &[Insertion],
        seen: &mut BTreeSet<Vec<Thread>>,
    ) -> Vec<Insertion> {
        let (mut longer, mut paths) = (Vec::new(), Vec::new());
        for Insertion { kinds, threads, guesses } in shorter {
            for &kind in insertable {
                if !self.has_budget() {
                    return longer;
                }
                let token = [Token { kind, val: "", pos: self.pos }];
                self.machine.step_as(kind, threads, Window::of(&token), 0, &mut paths);
                let threads: Vec<_> = paths.iter().map(|path| path.thread).collect();
                if !threads.is_empty() && seen.insert(threads.clone()) {
                    let guesses = guesses + usize::from(paths.iter().all(|path| path.is_guessed));
                    longer.push(Insertion {
                        kinds: [&kinds[..], &[kind]].concat(),
                        threads,
                        guesses,
                    });
                }
            }
        }
        longer
    }

    fn weigh(&mut self, insertion: &Insertion, delete: usize, best: &mut Option<(Merit, Edit)>) {
        let is_sound = |(merit, edit): &(Merit, Edit)| {
            merit.0 >= edit.delete + CONVINCING && delete > edit.delete.max(1)
        };
        if !self.has_budget() || best.as_ref().is_some_and(is_sound) {
            return;
        }
        let Insertion { kinds, threads, guesses } = insertion;
        let (length, height) = (kinds.len(), self.machine.open_calls(threads[0]));
        // Rather a forgotten comma than a name too many, but rather a comma too many than a made-up name.
        let is_class = |kind: &&Kind| !self.machine.tables.is_literal(**kind);
        let invented = kinds.iter().filter(is_class).count();
        let plainness = Reverse(Cost {
            mistakes: length.max(delete) + guesses,
            tokens_touched: length + delete,
            names_made_up: invented,
            deleted: delete,
            open_calls: height,
        });
        let needed = (delete + MIN_PARSED).min(self.rest.len());
        let is_better =
            |reach| reach >= needed && best.as_ref().is_none_or(|best| (reach, plainness) > best.0);
        let mut reach = self.reach(threads.clone(), delete);
        // Only with @ahead:
        // Those threads went either way at an `@ahead`, whose later tokens are known only now.
        if is_better(reach) {
            let (head, mut threads) = (self.head(kinds), vec![self.start]);
            let window = Window { head: &head, tail: &self.rest[delete..] };
            let Ok(()) = self.machine.run(&mut threads, window, 0..head.len()) else { return };
            reach = self.reach(threads, delete);
        }
        // After an `ANY` anything parses, so that proves little, and nothing for a long insertion.
        if is_better(reach) && self.takes_anything(threads) {
            reach = if length == 1 { needed } else { 0 };
        }
        if is_better(reach) {
            *best = Some(((reach, plainness), Edit { insert: kinds.clone(), delete }));
        }
    }

    fn takes_anything(&mut self, threads: &[Thread]) -> bool {
        let (kind, mut paths) = (self.machine.tables.invalid, Vec::new());
        self.machine.step_as(kind, threads, Window::of(&[]), 0, &mut paths);
        paths.iter().any(|path| path.is_any)
    }

    /// The index of the first token of `rest` that the threads cannot read, starting at `index`.
    fn reach(&mut self, mut threads: Vec<Thread>, mut index: usize) -> usize {
        let mut passed = Vec::new();
        let reach = loop {
            let end = (2 * index).max(2 * MAX_COST).min(self.rest.len());
            if let Err(reach) = self.machine.run(&mut threads, Window::of(self.rest), index..end) {
                break reach;
            }
            index = end;
            let state = (index, threads.clone());
            match self.reaches.get(&state) {
                Some(&reach) => break reach,
                None if index == self.rest.len() => break index,
                None => passed.push(state),
            }
        };
        self.reaches.extend(passed.into_iter().map(|state| (state, reach)));
        reach
    }
}
