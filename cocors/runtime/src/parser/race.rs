//! Settles one fork by reading ahead: the machine follows an alternative and its rivals side by
//! side, within the parser's open calls, until only one side is left. This is the ALL(*) method.
//!
//! For `List "=" List | List ";"` and the input `a, b;`, both sides share the call of `List`. When
//! it returns at `;`, only the rivals can go on.

use super::*;

/// A call that has lasted fewer tokens is quicker read again than looked up.
const WORTH_KNOWING: usize = 8;

/// For a call that has been read to its end, the tokens at which it can return. Tokens are numbered
/// from the start of the input, and the key has the first token, the production and the level.
pub type KnownCalls = BTreeMap<(usize, Site, u32), Vec<usize>>;

/// Lets the machine jump over the calls that an earlier race has read. So a decision inside
/// a long stretch does not read that stretch again.
#[derive(Default)]
pub struct Jumps {
    pub known: KnownCalls,
    /// The number of the present step's token.
    pub now: usize,
    /// The callers that have jumped in this step, each with the token at which it goes on.
    pub jumped: Vec<(usize, Thread)>,
    /// Each return from one of the machine's own calls, with its token. Only a race keeps these.
    pub returns: Option<Vec<(u32, usize)>>,
}

impl Jumps {
    /// `None` if the call is not known, and else whether it can return at once.
    pub fn jump(&mut self, start: Site, level: u32, caller: Thread) -> Option<bool> {
        let ends = self.known.get(&(self.now, start, level))?;
        self.jumped.extend(ends.iter().filter(|&&end| end > self.now).map(|&end| (end, caller)));
        Some(ends.contains(&self.now))
    }
}

/// The sides for which a thread runs.
#[derive(Clone, Copy, Default, PartialEq)]
struct Sides {
    alternative: bool,
    rivals: bool,
}

impl Sides {
    fn with(self, other: Self) -> Self {
        Self {
            alternative: self.alternative || other.alternative,
            rivals: self.rivals || other.rivals,
        }
    }
}

/// What a race knows of one of the machine's own calls.
#[derive(Clone, Copy)]
struct CallFacts {
    sides: Option<Sides>,
    first_token: usize,
    last_token: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Open,
    Won,
    Lost,
    /// Neither side can read the present token.
    Stuck,
}

pub struct Race<'a> {
    pub machine: Machine<'a>,
    /// Those before the present token.
    pub threads: Vec<Thread>,
    calls: Vec<CallFacts>,
    /// The threads that have jumped, by the token at which they go on.
    landing: BTreeMap<usize, Vec<Thread>>,
    /// The last such token for the alternative, and for its rivals.
    last_landings: [usize; 2],
    /// Whether a rival has been dropped because the alternative can do all that it can.
    pub has_tied: bool,
}

impl<'a> Race<'a> {
    pub fn new(mut machine: Machine<'a>, alternative: Site, rivals: Site, jumps: Jumps) -> Self {
        let open = machine.stacks.parsers.len() as u32;
        let threads =
            vec![machine.thread(alternative), Thread { site: rivals, stack: Stack::Rival(open) }];
        machine.jumps = Jumps { returns: Some(Vec::new()), ..jumps };
        Self {
            machine,
            threads,
            calls: Vec::new(),
            landing: BTreeMap::new(),
            last_landings: [0; 2],
            has_tied: false,
        }
    }

    /// Reads `input[0]`, and moves on to the next token at which there is something to do.
    pub fn read(&mut self, input: &[Symbol]) -> Standing {
        let now = self.machine.jumps.now;
        self.threads.extend(self.landing.remove(&now).unwrap_or_default());
        let mut rivals = Vec::new();
        // Only with @soft:
        // Each side may take a soft keyword its own way.
        if self.calls.is_empty()
            && self.threads.len() > 1
            && self.machine.tables.class_of(input[0].kind).is_some()
        {
            self.machine.step(&self.threads.split_off(1), input);
            rivals.extend(self.machine.arrived.iter().map(|path| path.thread));
        }
        self.machine.step(&self.threads, input);
        let is_read = !rivals.is_empty() || !self.machine.arrived.is_empty();
        if !is_read && self.landing.is_empty() && self.machine.jumps.jumped.is_empty() {
            return Standing::Stuck;
        }
        self.threads.clear();
        self.threads.append(&mut rivals);
        self.threads.extend(self.machine.arrived.iter().map(|path| path.thread));
        self.drop_beaten_rivals();
        let sides = self.sides_left();
        let next_landing = self.landing.keys().next().filter(|_| self.threads.is_empty());
        self.machine.jumps.now = next_landing.copied().unwrap_or(now + 1);
        match sides {
            Sides { rivals: false, .. } => Standing::Won,
            Sides { alternative: false, .. } => Standing::Lost,
            _ => Standing::Open,
        }
    }

    /// Of two ways to read a text, the earlier alternative wins. So a rival is dropped where the
    /// alternative has come to the same site, be it with some more calls that can end at once. That
    /// settles the `else` of `if a then if b then x else ...` before its statement is read.
    fn drop_beaten_rivals(&mut self) {
        let (tables, Stacks { parsers, own }) = (self.machine.tables, &mut self.machine.stacks);
        let mut drop_from = |threads: &mut Vec<Thread>| {
            let is_outermost = |it: &Thread| matches!(it.stack, Stack::Parser(_));
            for winner in threads.iter().copied().filter(is_outermost).collect::<Vec<_>>() {
                let Stack::Parser(open) = winner.stack else { continue };
                let is_rival =
                    |it: &Thread| it.site == winner.site && matches!(it.stack, Stack::Rival(_));
                if threads.iter().any(is_rival) {
                    let ending = parsers[..open as usize]
                        .iter()
                        .rev()
                        .take_while(|&&it| can_end(tables, it));
                    let (beaten, before) = (open - ending.count() as u32..=open, threads.len());
                    threads.retain(|it| !matches!(it.stack, Stack::Rival(open) if is_rival(it) && beaten.contains(&open)));
                    self.has_tied |= threads.len() < before;
                }
            }
        };
        drop_from(&mut self.threads);
        for call in own[self.calls.len()..].iter_mut().filter(|call| !call.other_callers.is_empty())
        {
            let mut callers = call.callers().collect();
            drop_from(&mut callers);
            (call.caller, call.other_callers) = (callers.remove(0), callers);
        }
    }

    fn sides_left(&mut self) -> Sides {
        let (now, known) = (self.machine.jumps.now, self.calls.len());
        let new = CallFacts { sides: None, first_token: now, last_token: now };
        self.calls.resize(self.machine.stacks.own.len(), new);
        (known..self.calls.len()).for_each(|index| _ = self.sides_of(Stack::Own(index as u32)));
        for (end, thread) in core::mem::take(&mut self.machine.jumps.jumped) {
            let Sides { alternative, rivals } = self.runs_until(thread.stack, end);
            for (last, is_its) in self.last_landings.iter_mut().zip([alternative, rivals]) {
                *last = if is_its { end.max(*last) } else { *last };
            }
            self.landing.entry(end).or_default().push(thread);
            self.machine.work += 1;
        }
        let [alternative, rivals] = self.last_landings.map(|last| last > now);
        let mut sides = Sides { alternative, rivals };
        for index in 0..self.threads.len() {
            sides = sides.with(self.runs_until(self.threads[index].stack, now));
        }
        sides
    }

    fn runs_until(&mut self, stack: Stack, token: usize) -> Sides {
        if let Stack::Own(index) = stack {
            let call = &mut self.calls[index as usize];
            call.last_token = call.last_token.max(token);
        }
        self.sides_of(stack)
    }

    fn sides_of(&mut self, stack: Stack) -> Sides {
        let index = match stack {
            Stack::Parser(_) => return Sides { alternative: true, rivals: false },
            Stack::Rival(_) => return Sides { alternative: false, rivals: true },
            Stack::Own(index) => index as usize,
        };
        if let Some(known) = self.calls[index].sides {
            return known;
        }
        let mut sides = self.sides_of(self.machine.stacks.own[index].caller.stack);
        for other in 0..self.machine.stacks.own[index].other_callers.len() {
            sides = sides
                .with(self.sides_of(self.machine.stacks.own[index].other_callers[other].stack));
        }
        *self.calls[index].sides.insert(sides)
    }

    /// What is known now, with the long calls that this race has read to their end.
    pub fn finish(mut self) -> KnownCalls {
        let Jumps { mut known, now, returns, .. } = core::mem::take(&mut self.machine.jumps);
        if self.calls.first().is_none_or(|first| now - first.first_token < WORTH_KNOWING) {
            return known;
        }
        let own = &self.machine.stacks.own[..self.calls.len()];
        let own_index = |thread: Thread| {
            if let Stack::Own(index) = thread.stack { Some(index as usize) } else { None }
        };
        let mut is_open = vec![false; own.len()];
        let running = self.threads.iter().chain(self.landing.values().flatten());
        let mut pending: Vec<_> = running.copied().filter_map(own_index).collect();
        while let Some(index) = pending.pop() {
            if !core::mem::replace(&mut is_open[index], true) {
                pending.extend(own[index].callers().filter_map(own_index));
            }
        }
        let mut ends = BTreeMap::new();
        for (index, call) in own.iter().enumerate().rev() {
            let CallFacts { first_token, last_token, .. } = self.calls[index];
            for caller in call.callers().filter_map(own_index) {
                self.calls[caller].last_token = self.calls[caller].last_token.max(last_token);
            }
            if !is_open[index] && last_token - first_token >= WORTH_KNOWING {
                let key = (first_token, call.start, self.machine.level_at(call.caller.site));
                ends.insert(index as u32, (key, Vec::new()));
            }
        }
        for (index, token) in returns.unwrap_or_default() {
            ends.entry(index).and_modify(|(_, tokens)| tokens.push(token));
        }
        known.extend(ends.into_values());
        known
    }
}

/// Whether the rest of a production is sure to be able to end without reading a token.
fn can_end(tables: &Tables<'_>, mut site: Site) -> bool {
    loop {
        site = match tables.op(site) {
            Op::Token(.., next)
            | Op::Test(.., next)
            | Op::Fork(.., next)
            | Op::Resume(.., next) => next,
            op => return op == Op::Return,
        };
    }
}
