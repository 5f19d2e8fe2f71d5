//! Runs the grammar's [`Op`]s on tokens that the parser has not taken, or that are made up.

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

/// A call that the machine has made. Threads share these, and equal stacks are the same frame.
#[derive(Clone, Copy, Default)]
struct Frame {
    resume: Site,
    below: usize,
    height: usize,
    first_above: usize,
    next_beside: usize,
}

/// A thread on its way to the next token.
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

/// Two runs of tokens as one. What lies beyond them is unknown.
#[derive(Clone, Copy)]
pub struct Input<'i, 'src>(pub &'i [Token<'src>], pub &'i [Token<'src>]);

impl<'src> Input<'_, 'src> {
    pub fn get(self, index: usize) -> Option<Token<'src>> {
        self.0.get(index).or_else(|| self.1.get(index - self.0.len())).copied()
    }
}

/// More threads than this are dropped, so that resolvers cannot multiply them without end.
const MAX_THREADS: usize = 32;
const MAX_FORKS: usize = 256;

pub struct Machine<'a> {
    pub tables: &'a Tables<'a>,
    calls: &'a [Site],
    frames: Vec<Frame>,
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
        let (frames, met) = (vec![Frame::default()], Vec::new());
        Self { tables, calls, frames, met, declined: None, has_refused: false, work: 0 }
    }

    /// A thread within the parser's calls.
    pub fn thread(&self, site: Site) -> Thread {
        Thread { site, calls: self.calls.len(), top: 0 }
    }

    /// A thread that ends with its production.
    pub fn lone_thread(site: Site) -> Thread {
        Thread { site, calls: 0, top: 0 }
    }

    pub fn height(&self, thread: Thread) -> usize {
        thread.calls + self.frames[thread.top].height
    }

    /// The names of the productions that start with the path's token, innermost first.
    pub fn aliases(&self, path: Path) -> impl Iterator<Item = Alias> + '_ {
        let frames = core::iter::successors(Some(self.frames[path.thread.top]), |frame| {
            Some(self.frames[frame.below])
        });
        frames.take(path.unread).filter_map(|frame| match self.tables.op(frame.resume) {
            Op::Resume(_, alias, _) => alias,
            _ => None,
        })
    }

    /// Moves the threads over the tokens in `range`. The error is the first that none can read.
    pub fn run(
        &mut self,
        threads: &mut Vec<Thread>,
        input: Input<'_, '_>,
        range: Range<usize>,
    ) -> Result<(), usize> {
        let mut paths = Vec::new();
        for index in range {
            self.step(threads, input, index, &mut paths);
            if paths.is_empty() {
                return Err(index);
            }
            threads.clear();
            threads.extend(paths.iter().map(|path| path.thread));
        }
        Ok(())
    }

    /// Reads one token, and gives the kind that it counts as. A soft keyword is its class where
    /// only that fits, or where only that makes an `@ahead` hold.
    pub fn step(
        &mut self,
        from: &[Thread],
        input: Input<'_, '_>,
        index: usize,
        paths: &mut Vec<Path>,
    ) -> Kind {
        let kind = input.get(index).unwrap_or_default().kind;
        self.step_as(kind, from, input, index, paths);
        let Some(class) = self.tables.class_of(kind) else { return kind };
        let mut as_class = Vec::new();
        self.step_as(class, from, input, index, &mut as_class);
        let fit = |paths: &[Path]| paths.iter().map(|path| path.is_foreseen).max();
        if fit(&as_class) <= fit(paths) {
            return kind;
        }
        *paths = as_class;
        class
    }

    pub fn step_as(
        &mut self,
        kind: Kind,
        from: &[Thread],
        input: Input<'_, '_>,
        index: usize,
        paths: &mut Vec<Path>,
    ) {
        paths.clear();
        self.met.clear();
        self.has_refused = false;
        let mut forks = Vec::new();
        for &thread in from {
            let mut next = Some(Path {
                thread,
                unread: 0,
                is_foreseen: false,
                is_operator: false,
                is_any: false,
                is_guessed: false,
            });
            while let Some(path) = next {
                let arrived = self.follow(path, kind, input, index, &mut forks);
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
        input: Input<'_, '_>,
        index: usize,
        forks: &mut Vec<Path>,
    ) -> Option<Path> {
        let tables = self.tables;
        loop {
            self.work += 1;
            let at = move |site| Path { thread: Thread { site, ..path.thread }, ..path };
            let (holds, then, otherwise) = match tables.op(path.thread.site) {
                Op::Token(token, next, _) if token as usize == number(kind) => {
                    return Some(at(next));
                }
                Op::Any(set, next) if tables.set(set).contains(kind) => {
                    return Some(Path {
                        is_any: tables.set(set).contains(tables.invalid),
                        ..at(next)
                    });
                }
                Op::Accept => return Some(path),
                Op::Token(_, _, next) | Op::Resume(_, _, next) => {
                    path.thread.site = next;
                    continue;
                }
                Op::Call(start, resume) => {
                    path.thread = Thread {
                        site: start,
                        top: self.push(path.thread.top, resume),
                        ..path.thread
                    };
                    path.unread += 1;
                    continue;
                }
                Op::Return => {
                    path.thread = self.caller(path.thread)?;
                    path.unread = path.unread.saturating_sub(1);
                    continue;
                }
                op @ (Op::Any(..) | Op::Fail | Op::Refuse) => {
                    self.has_refused |= op == Op::Refuse;
                    return None;
                }
                Op::Test(set, then, otherwise) => {
                    (Some(tables.set(set).contains(kind)), then, otherwise)
                }
                Op::Resolver(set, then, otherwise) => {
                    let token = input.get(index).unwrap_or_default();
                    let is_declined =
                        self.declined.is_some_and(|pos| token.val.is_empty() || token.pos == pos);
                    (
                        (is_declined || !tables.set(set).contains(kind)).then_some(false),
                        then,
                        otherwise,
                    )
                }
                Op::Ahead(pattern, then, otherwise) => {
                    let holds = self.foresee(pattern, kind, input, index);
                    path.is_foreseen |= holds == Some(true);
                    (holds, then, otherwise)
                }
                Op::Level(level, then, otherwise) => {
                    let call = self.caller(path.thread).map(|caller| tables.op(caller.site));
                    path.is_operator =
                        !matches!(call, Some(Op::Resume(least, ..)) if least > level);
                    (Some(path.is_operator), then, otherwise)
                }
                Op::Round(then, otherwise) => {
                    (Some(self.meets_first(path.thread)), then, otherwise)
                }
            };
            // Where it may go either way, the first branch is left for later.
            if holds.is_none() && self.met.len() < MAX_FORKS && self.meets_first(path.thread) {
                forks.push(Path { is_guessed: true, ..at(then) });
            }
            path.thread.site = if holds == Some(true) { then } else { otherwise };
        }
    }

    fn meets_first(&mut self, thread: Thread) -> bool {
        let is_first = !self.met.contains(&thread);
        self.met.extend(is_first.then_some(thread));
        is_first
    }

    /// Whether an `@ahead` holds. `None` if that depends on tokens that are unknown.
    fn foresee(
        &self,
        pattern: Pattern,
        kind: Kind,
        input: Input<'_, '_>,
        index: usize,
    ) -> Option<bool> {
        let mut end = 0;
        for (offset, &look) in self.tables.patterns[pattern.0 as usize].iter().enumerate() {
            let token = input.get(index + offset)?;
            if !self.tables.fits(
                look,
                if offset == 0 { Token { kind, ..token } } else { token },
                end,
            ) {
                return Some(false);
            }
            end = token.span().end;
        }
        Some(true)
    }

    fn push(&mut self, below: usize, resume: Site) -> usize {
        let Frame { first_above, height, .. } = self.frames[below];
        let mut known = first_above;
        while known != 0 && self.frames[known].resume != resume {
            known = self.frames[known].next_beside;
        }
        if known == 0 {
            known = self.frames.len();
            self.frames.push(Frame {
                resume,
                below,
                height: height + 1,
                first_above: 0,
                next_beside: first_above,
            });
            self.frames[below].first_above = known;
        }
        known
    }

    /// The thread as it is after a return.
    fn caller(&self, thread: Thread) -> Option<Thread> {
        if thread.top != 0 {
            let Frame { resume, below, .. } = self.frames[thread.top];
            return Some(Thread { site: resume, top: below, ..thread });
        }
        let calls = thread.calls.checked_sub(1)?;
        Some(Thread { site: self.calls[calls], calls, top: 0 })
    }
}
