//! Runs the grammar's [`Op`]s on tokens that the parser has not taken, or that are made up.
//!
//! The machine starts where the parser stands, and shares its open calls without changing them.
//! Each step moves a set of threads over one token, as a simulated NFA moves a set of states.

use super::*;

/// One way in which the parser could go on. Only a resolver makes more than one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Thread {
    site: Site,
    /// How many of the parser's calls are still open.
    calls: usize,
    /// The innermost of the machine's own calls on top of them, or 0.
    top: usize,
}

/// A call that the machine has made. Calls form a tree, in which equal stacks are the same node.
#[derive(Clone, Copy, Default)]
struct OwnCall {
    resume: Site,
    parent: usize,
    height: usize,
    first_child: usize,
    next_sibling: usize,
}

/// A thread on its way to the next token, with what it has met.
#[derive(Clone, Copy)]
pub struct Path {
    pub thread: Thread,
    /// How many of its calls have read nothing yet.
    unread: usize,
    /// Whether an `@ahead` has held on the way.
    is_foreseen: bool,
    /// Whether the token has passed for an operator of some level.
    pub is_operator: bool,
    /// Whether an `ANY` has read it.
    pub is_any: bool,
    /// Whether it counts on a decision that may go either way.
    pub is_guessed: bool,
}

/// The tokens that the machine can see, in two pieces. What lies beyond them is unknown.
#[derive(Clone, Copy)]
pub struct Window<'w, 'src> {
    pub head: &'w [Token<'src>],
    pub tail: &'w [Token<'src>],
}

impl<'w, 'src> Window<'w, 'src> {
    pub fn of(tokens: &'w [Token<'src>]) -> Self {
        Self { head: tokens, tail: &[] }
    }

    pub fn get(self, index: usize) -> Option<Token<'src>> {
        self.head.get(index).or_else(|| self.tail.get(index - self.head.len())).copied()
    }
}

/// More threads than this are dropped, so that resolvers cannot multiply them without end.
const MAX_THREADS: usize = 32;
const MAX_FORKS: usize = 256;

pub struct Machine<'a> {
    pub tables: &'a Tables<'a>,
    calls: &'a [Site],
    own_calls: Vec<OwnCall>,
    /// The resolvers and loops that the present token has met.
    met: Vec<Thread>,
    /// The position of a token that resolvers have turned down. Made-up ones then fare no better.
    pub declined: Option<usize>,
    /// Whether the last step has met an operator that does not chain.
    pub has_refused: bool,
    /// The ops that have been run.
    pub work: usize,
}

impl<'a> Machine<'a> {
    pub fn new(tables: &'a Tables<'a>, calls: &'a [Site]) -> Self {
        let (own_calls, met) = (vec![OwnCall::default()], Vec::new());
        Self { tables, calls, own_calls, met, declined: None, has_refused: false, work: 0 }
    }

    /// A thread within the parser's calls.
    pub fn thread(&self, site: Site) -> Thread {
        Thread { site, calls: self.calls.len(), top: 0 }
    }

    pub fn open_calls(&self, thread: Thread) -> usize {
        thread.calls + self.own_calls[thread.top].height
    }

    // Only with @as:
    /// The names of the productions that start with the path's token, innermost first.
    pub fn aliases(&self, path: Path) -> impl Iterator<Item = Alias> + '_ {
        let parent = |call: &OwnCall| Some(self.own_calls[call.parent]);
        let calls = core::iter::successors(Some(self.own_calls[path.thread.top]), parent);
        calls.take(path.unread).filter_map(|call| match self.tables.op(call.resume) {
            Op::Resume(_, alias, _) => alias,
            _ => None,
        })
    }

    /// Whether the last of `tokens` is an operator that does not chain.
    pub fn refuses_to_chain(&mut self, start: Thread, tokens: &[Token<'_>]) -> bool {
        _ = self.run(&mut vec![start], Window::of(tokens), 0..tokens.len());
        self.has_refused
    }

    /// Moves the threads over the tokens in `range`. The error is the first that none can read.
    pub fn run(
        &mut self,
        threads: &mut Vec<Thread>,
        window: Window<'_, '_>,
        range: Range<usize>,
    ) -> Result<(), usize> {
        let mut paths = Vec::new();
        for index in range {
            self.step(threads, window, index, &mut paths);
            if paths.is_empty() {
                return Err(index);
            }
            threads.clear();
            threads.extend(paths.iter().map(|path| path.thread));
        }
        Ok(())
    }

    /// Reads one token, and gives the kind that it counts as.
    pub fn step(
        &mut self,
        from: &[Thread],
        window: Window<'_, '_>,
        index: usize,
        paths: &mut Vec<Path>,
    ) -> Kind {
        let kind = window.get(index).unwrap_or_default().kind;
        self.step_as(kind, from, window, index, paths);
        // Only with @soft:
        // A soft keyword is its class where only that fits, or only that makes an `@ahead` hold.
        if let Some(class) = self.tables.class_of(kind) {
            let mut as_class = Vec::new();
            self.step_as(class, from, window, index, &mut as_class);
            let fit = |paths: &[Path]| paths.iter().map(|path| path.is_foreseen).max();
            if fit(&as_class) > fit(paths) {
                *paths = as_class;
                return class;
            }
        }
        kind
    }

    pub fn step_as(
        &mut self,
        kind: Kind,
        from: &[Thread],
        window: Window<'_, '_>,
        index: usize,
        paths: &mut Vec<Path>,
    ) {
        paths.clear();
        self.met.clear();
        self.has_refused = false;
        let mut forks = Vec::new();
        for &thread in from {
            let (is_foreseen, is_operator, is_any, is_guessed) = (false, false, false, false);
            let mut next =
                Some(Path { thread, unread: 0, is_foreseen, is_operator, is_any, is_guessed });
            while let Some(path) = next {
                let arrived = self.follow(path, kind, window, index, &mut forks);
                let is_new = |path: &Path| paths.iter().all(|known| known.thread != path.thread);
                paths.extend(arrived.filter(|path| paths.len() < MAX_THREADS && is_new(path)));
                next = forks.pop();
            }
        }
    }

    /// Runs one path until it reads the token or fails.
    fn follow(
        &mut self,
        mut path: Path,
        kind: Kind,
        window: Window<'_, '_>,
        index: usize,
        forks: &mut Vec<Path>,
    ) -> Option<Path> {
        let tables = self.tables;
        loop {
            self.work += 1;
            let here = path.thread;
            let at = move |site| Path { thread: Thread { site, ..here }, ..path };
            // Where a decision may go either way, its first branch is left for later.
            let mut fork = |this: &mut Self, then| {
                if this.met.len() < MAX_FORKS && this.meets_first(here) {
                    forks.push(Path { is_guessed: true, ..at(then) });
                }
            };
            path.thread.site = match tables.op(path.thread.site) {
                Op::Token(token, next, _) if token as usize == number(kind) => {
                    return Some(at(next));
                }
                Op::Any(set, next) if tables.set(set).contains(kind) => {
                    let is_any = tables.set(set).contains(tables.invalid);
                    return Some(Path { is_any, ..at(next) });
                }
                Op::Accept => return Some(path),
                Op::Any(..) | Op::Fail => return None,
                Op::Test(set, then, _) if tables.set(set).contains(kind) => then,
                Op::Token(_, _, next) | Op::Test(_, _, next) | Op::Resume(_, _, next) => next,
                Op::Call(start, resume) => {
                    path.thread.top = self.push(path.thread.top, resume);
                    path.unread += 1;
                    start
                }
                Op::Return => {
                    path.thread = self.caller(path.thread)?;
                    path.unread = path.unread.saturating_sub(1);
                    path.thread.site
                }
                // Only with resolvers:
                Op::Resolver(set, then, otherwise) => {
                    let token = window.get(index).unwrap_or_default();
                    let is_declined =
                        self.declined.is_some_and(|pos| token.val.is_empty() || token.pos == pos);
                    if !is_declined && tables.set(set).contains(kind) {
                        fork(self, then);
                    }
                    otherwise
                }
                // Only with @ahead:
                Op::Ahead(pattern, then, otherwise) => {
                    let holds = self.foresee(pattern, kind, window, index);
                    if holds.is_none() {
                        fork(self, then);
                    }
                    path.is_foreseen |= holds == Some(true);
                    if holds == Some(true) { then } else { otherwise }
                }
                // Only with operators:
                Op::Level(level, then, otherwise) => {
                    let call = self.caller(path.thread).map(|caller| tables.op(caller.site));
                    path.is_operator =
                        !matches!(call, Some(Op::Resume(least, ..)) if least > level);
                    if path.is_operator { then } else { otherwise }
                }
                // Only with operators:
                Op::Refuse => {
                    self.has_refused = true;
                    return None;
                }
                // Only with watched loops:
                Op::Round(again, exit) => match self.meets_first(path.thread) {
                    true => again,
                    false => exit,
                },
            };
        }
    }

    fn meets_first(&mut self, thread: Thread) -> bool {
        let is_first = !self.met.contains(&thread);
        self.met.extend(is_first.then_some(thread));
        is_first
    }

    // Only with @ahead:
    /// Whether an `@ahead` holds. `None` if that depends on tokens that are unknown.
    fn foresee(
        &self,
        pattern: Pattern,
        kind: Kind,
        window: Window<'_, '_>,
        index: usize,
    ) -> Option<bool> {
        let mut end = 0;
        for (offset, &look) in self.tables.patterns[pattern.0 as usize].iter().enumerate() {
            let token = window.get(index + offset)?;
            let token = if offset == 0 { Token { kind, ..token } } else { token };
            if !self.tables.fits_look(look, token, end) {
                return Some(false);
            }
            end = token.span().end;
        }
        Some(true)
    }

    fn push(&mut self, parent: usize, resume: Site) -> usize {
        let OwnCall { first_child, height, .. } = self.own_calls[parent];
        let mut child = first_child;
        while child != 0 && self.own_calls[child].resume != resume {
            child = self.own_calls[child].next_sibling;
        }
        if child == 0 {
            child = self.own_calls.len();
            let (height, next_sibling) = (height + 1, first_child);
            self.own_calls.push(OwnCall { resume, parent, height, first_child: 0, next_sibling });
            self.own_calls[parent].first_child = child;
        }
        child
    }

    /// The thread as it is after a return.
    fn caller(&self, thread: Thread) -> Option<Thread> {
        if thread.top != 0 {
            let OwnCall { resume, parent, .. } = self.own_calls[thread.top];
            return Some(Thread { site: resume, top: parent, ..thread });
        }
        let calls = thread.calls.checked_sub(1)?;
        Some(Thread { site: self.calls[calls], calls, top: 0 })
    }
}
