//! Runs the grammar's [`Op`]s on tokens that the parser has not taken, or that are made up.
//!
//! The machine starts where the parser stands. Each step moves a set of threads over one token, as
//! a simulated NFA moves a set of states. There is more than one only after a decision that the
//! machine cannot make, such as a resolver's.

use super::*;

/// A token as the machine sees it.
#[derive(Clone, Copy)]
pub struct Symbol {
    pub kind: Kind,
    pub gap: Gap,
    /// Whether resolvers are known to turn it down.
    pub is_declined: bool,
}

/// What lies between a token and the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Nothing,
    Blanks,
    LineBreak,
}

impl Symbol {
    pub fn made_up(kind: Kind) -> Self {
        Self { kind, gap: Gap::Blanks, is_declined: false }
    }

    /// For a token of `text`, when the one before it has ended at `end`.
    pub fn after(end: usize, token: Token<'_>, text: &str) -> Self {
        let gap = match text.as_bytes().get(end..token.pos).unwrap_or_default() {
            [] => Gap::Nothing,
            between if between.iter().any(|byte| b"\n\r".contains(byte)) => Gap::LineBreak,
            _ => Gap::Blanks,
        };
        Self { gap, ..Self::made_up(token.kind) }
    }
}

/// A thread on its way to the next token, with what it has met.
#[derive(Clone, Copy)]
pub struct Path {
    pub thread: Thread,
    /// Whether an `@ahead` has held on the way.
    is_foreseen: bool,
    /// Whether the token has passed for an operator of some level.
    pub is_operator: bool,
    /// Whether an `ANY` has read it.
    pub is_any: bool,
    /// Whether a soft keyword has been read as its class.
    pub is_name: bool,
    /// Whether it counts on a decision that may go either way.
    pub is_guessed: bool,
}

impl Path {
    fn new(thread: Thread) -> Self {
        Self {
            thread,
            is_foreseen: false,
            is_operator: false,
            is_any: false,
            is_name: false,
            is_guessed: false,
        }
    }

    fn at(self, site: Site) -> Self {
        Self { thread: Thread { site, ..self.thread }, ..self }
    }
}

pub struct Machine<'a> {
    pub tables: &'a Tables<'a>,
    pub stacks: Stacks<'a>,
    /// The paths that have read the last step's token.
    pub arrived: Vec<Path>,
    /// Those that this step has still to follow.
    pending: Vec<Path>,
    /// The forks, loops and callers that this step has met.
    met: BTreeSet<Thread>,
    // Only with predictions:
    pub jumps: Jumps,
    // Only with predictions:
    /// Loops that count as met from the start of a step.
    pub empty_rounds: Vec<Thread>,
    steps: usize,
    /// The calls from this index on have been made in this step.
    first_new_call: usize,
    /// Whether this step has more than one path, so that two may meet.
    has_forked: bool,
    /// Whether this step has met an operator that does not chain.
    pub has_refused: bool,
    /// The ops that have been run.
    pub work: usize,
}

impl<'a> Machine<'a> {
    pub fn new(tables: &'a Tables<'a>, calls: &'a [Site]) -> Self {
        let stacks = Stacks { parsers: calls, own: Vec::new() };
        Self {
            tables,
            stacks,
            arrived: Vec::new(),
            pending: Vec::new(),
            met: BTreeSet::new(),
            // Only with predictions:
            jumps: Jumps::default(),
            // Only with predictions:
            empty_rounds: Vec::new(),
            steps: 0,
            first_new_call: 0,
            has_forked: false,
            has_refused: false,
            work: 0,
        }
    }

    /// A thread within the parser's calls.
    pub fn thread(&self, site: Site) -> Thread {
        Thread { site, stack: Stack::Parser(self.stacks.parsers.len() as u32) }
    }

    /// Moves the threads over the first `count` symbols, or gives the index of one that none reads.
    pub fn run(
        &mut self,
        threads: &mut Vec<Thread>,
        input: &[Symbol],
        count: usize,
    ) -> Result<(), usize> {
        (0..count).find(|&index| !self.advance(threads, &input[index..])).map_or(Ok(()), Err)
    }

    /// Moves the threads over `input[0]`, or leaves them as they are if none can read it. The other
    /// symbols are for an `@ahead` to see, which may go either way if it looks beyond them.
    pub fn advance(&mut self, threads: &mut Vec<Thread>, input: &[Symbol]) -> bool {
        self.step(threads, input);
        if !self.arrived.is_empty() {
            threads.clear();
            threads.extend(self.arrived.iter().map(|path| path.thread));
        }
        !self.arrived.is_empty()
    }

    /// Reads one token, and gives the kind that it counts as.
    pub fn step(&mut self, from: &[Thread], input: &[Symbol]) -> Kind {
        self.step_as(input[0].kind, from, input);
        // Only with @soft:
        if let Some(class) = self.tables.class_of(input[0].kind) {
            return self.step_as_class(class, from, input);
        }
        input[0].kind
    }

    // Only with @soft:
    /// A soft keyword is its class where that fits better: where only that makes an `@ahead` hold,
    /// or where the keyword is not offered, or only by an `ANY`.
    fn step_as_class(&mut self, class: Kind, from: &[Thread], input: &[Symbol]) -> Kind {
        let fit = |paths: &[Path]| paths.iter().map(|it| (it.is_foreseen, !it.is_any)).max();
        let mut as_keyword = core::mem::take(&mut self.arrived);
        self.step_as(class, from, input);
        if fit(&self.arrived) > fit(&as_keyword) {
            return class;
        }
        // Where the keyword may yet be turned down, both readings go on.
        if as_keyword.iter().all(|path| path.is_guessed) {
            as_keyword.append(&mut self.arrived);
        }
        self.arrived = as_keyword;
        input[0].kind
    }

    pub fn step_as(&mut self, kind: Kind, from: &[Thread], input: &[Symbol]) {
        self.arrived.clear();
        self.met.clear();
        // Only with predictions:
        self.met.extend(&self.empty_rounds);
        (self.steps, self.first_new_call) = (self.steps + 1, self.stacks.own.len());
        (self.has_forked, self.has_refused) = (from.len() > 1, false);
        self.pending.extend(from.iter().rev().map(|&thread| Path::new(thread)));
        while let Some(path) = self.pending.pop() {
            let arrived = self.follow(path, Symbol { kind, ..input[0] }, &input[1..]);
            self.arrived.extend(arrived);
        }
        // Only with forks:
        if self.arrived.len() > 1 {
            self.arrived.sort_by_key(|path| (path.thread, path.is_name, path.is_guessed));
            self.arrived.dedup_by_key(|path| path.thread);
        }
        // Only with predictions:
        if !self.jumps.jumped.is_empty() {
            return;
        }
        if self.arrived.is_empty() {
            self.stacks.own.truncate(self.first_new_call);
        }
    }

    /// Runs one path until it reads the symbol, fails, or joins another.
    fn follow(&mut self, mut path: Path, symbol: Symbol, later: &[Symbol]) -> Option<Path> {
        let (tables, kind) = (self.tables, symbol.kind);
        loop {
            self.work += 1;
            path = match tables.op(path.thread.site) {
                Op::Token(token, next, _) if token as usize == number(kind) => {
                    return Some(path.at(next));
                }
                Op::Any(set, next) if tables.set(set).contains(kind) => {
                    let is_any = tables.set(set).contains(tables.invalid);
                    // Only with soft names:
                    if !is_any && tables.unreserved.contains(kind) {
                        path.is_name = true;
                    }
                    return Some(Path { is_any, ..path.at(next) });
                }
                Op::Accept => return Some(path),
                Op::Any(..) | Op::Fail => return None,
                Op::Test(set, then, _) if tables.set(set).contains(kind) => path.at(then),
                Op::Token(.., next) | Op::Test(.., next) | Op::Resume(.., next) => path.at(next),
                Op::Call(start, resume) => self.enter_call(start, path.at(resume))?,
                Op::Return => self.leave_call(path)?,
                // Only with resolvers:
                Op::Resolver(set, then, otherwise) => {
                    if !symbol.is_declined && tables.set(set).contains(kind) {
                        self.fork(Path { is_guessed: true, ..path }, then)?;
                    }
                    path.at(otherwise)
                }
                // Only with predictions:
                Op::Fork(set, then, otherwise) => {
                    if tables.set(set).contains(kind) {
                        let mut later = path;
                        // Only with @soft:
                        // A soft keyword may be ruled out here, and then be a name.
                        if tables.class_of(kind).is_some() {
                            later.is_guessed = true;
                        }
                        self.fork(later, then)?;
                    }
                    path.at(otherwise)
                }
                // Only with @ahead:
                Op::Ahead(pattern, then, otherwise) => {
                    match foresee(tables, pattern, symbol, later) {
                        Some(true) => Path { is_foreseen: true, ..path.at(then) },
                        Some(false) => path.at(otherwise),
                        None => self
                            .fork(Path { is_guessed: true, ..path }, then)
                            .map(|()| path.at(otherwise))?,
                    }
                }
                // Only with operators:
                Op::Level(level, then, otherwise) => {
                    let caller = self.stacks.caller_of(path.thread.stack);
                    let is_operator = caller.is_none_or(|it| self.level_at(it.site) <= level);
                    Path { is_operator, ..path.at(if is_operator { then } else { otherwise }) }
                }
                // Only with operators:
                Op::Refuse => {
                    self.has_refused = true;
                    return None;
                }
                // Only with watched loops:
                Op::Round(again, exit) => {
                    path.at(if self.met.insert(path.thread) { again } else { exit })
                }
            };
        }
    }

    /// Leaves the branch `then` for later, unless another path has been here.
    fn fork(&mut self, path: Path, then: Site) -> Option<()> {
        self.has_forked = true;
        self.met.insert(path.thread).then(|| self.pending.push(path.at(then)))
    }

    /// `caller` stands at the call's `Resume`.
    fn enter_call(&mut self, start: Site, caller: Path) -> Option<Path> {
        // Only with predictions:
        if let Some(is_empty) =
            self.jumps.jump(start, self.level_at(caller.thread.site), caller.thread)
        {
            return is_empty.then_some(caller);
        }
        // Only with forks:
        if let Some(index) = self.shared_call(start, caller.thread.site) {
            let call = &mut self.stacks.own[index];
            // Comparing eight callers takes about as long as an op.
            self.work += call.other_callers.len() / 8;
            if call.callers().all(|known| known != caller.thread) {
                call.other_callers.push(caller.thread);
            }
            // A production that can be empty has returned already.
            return (call.returned_in != 0).then_some(caller);
        }
        let stack = self.stacks.push_own(start, caller.thread);
        Some(Path { thread: Thread { site: start, stack }, ..caller })
    }

    /// The same call, if another path has made it in this step.
    fn shared_call(&mut self, start: Site, resume: Site) -> Option<usize> {
        let is_same = |call: &OwnCall| {
            call.start == start && self.level_at(call.caller.site) == self.level_at(resume)
        };
        let mut new = self.first_new_call..self.stacks.own.len();
        self.has_forked.then(|| new.find(|&index| is_same(&self.stacks.own[index])))?
    }

    fn leave_call(&mut self, path: Path) -> Option<Path> {
        let caller = self.stacks.caller_of(path.thread.stack)?;
        // Only with forks:
        if let Stack::Own(index) = path.thread.stack {
            let call = &mut self.stacks.own[index as usize];
            if core::mem::replace(&mut call.returned_in, self.steps) == self.steps {
                return None;
            }
            // Only with predictions:
            if let Some(returns) = &mut self.jumps.returns {
                returns.push((index, self.jumps.now));
            }
            self.has_forked |= !call.other_callers.is_empty();
            self.pending.extend(call.other_callers.iter().map(|&thread| Path { thread, ..path }));
        } else if self.has_forked && !self.met.insert(caller) {
            return None;
        }
        Some(Path { thread: caller, ..path })
    }

    /// The loosest level of operators that the call with this `Resume` may read.
    pub fn level_at(&self, resume: Site) -> u32 {
        if let Op::Resume(level, ..) = self.tables.op(resume) { level } else { 0 }
    }

    // Only with @as:
    /// The names of the productions that start with the token of a path, innermost first.
    pub fn aliases(&self, path: Path) -> impl Iterator<Item = Alias> + '_ {
        let if_new = |stack| match stack {
            Stack::Own(index) if index as usize >= self.first_new_call => {
                self.stacks.caller_of(stack)
            }
            _ => None,
        };
        let callers = core::iter::successors(if_new(path.thread.stack), move |it| if_new(it.stack));
        callers.filter_map(|caller| match self.tables.op(caller.site) {
            Op::Resume(_, alias, _) => alias,
            _ => None,
        })
    }

    /// Advice on the last of the symbols, which does not fit, where its kind is not to blame.
    pub fn advice_on(&mut self, start: Thread, input: &[Symbol]) -> Option<&'static str> {
        _ = self.run(&mut vec![start], input, input.len());
        if self.has_refused {
            return Some(DOES_NOT_CHAIN);
        }
        // Only with @ahead:
        if let Some((&last, before)) = input.split_last().filter(|_| self.arrived.is_empty()) {
            let (gap, advice) = match last.gap {
                Gap::LineBreak => (Gap::Blanks, "no line break may stand before it"),
                _ => (Gap::LineBreak, "it could start a new line"),
            };
            let moved = [before, &[Symbol { gap, ..last }]].concat();
            return self.run(&mut vec![start], &moved, moved.len()).is_ok().then_some(advice);
        }
        None
    }
}

// Only with @ahead:
/// Whether an `@ahead` holds. `None` if that depends on tokens that are unknown.
pub fn foresee(
    tables: &Tables<'_>,
    pattern: Pattern,
    first: Symbol,
    later: &[Symbol],
) -> Option<bool> {
    let looks = tables.patterns[pattern.0 as usize];
    let mut pairs = looks.iter().zip(core::iter::once(&first).chain(later));
    let fits = pairs.all(|(&look, &symbol)| tables.fits_look(look, symbol));
    (!fits || looks.len() <= 1 + later.len()).then_some(fits)
}
