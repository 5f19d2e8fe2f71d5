//! The stacks of the machine's threads. They stand on the parser's open calls, and share their
//! nodes, so that a thread is cheap to copy.
//!
//! Threads that call one production at one token share that call, as Earley's items do. So in
//! `List "=" List | List`, the first list is read once, and then returns to both of its callers.

use super::*;

/// One way in which the parser could go on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Thread {
    pub site: Site,
    pub stack: Stack,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stack {
    /// So many of the parser's own calls, from the outermost on.
    Parser(u32),
    // Only with predictions:
    /// The same for the rivals in a race.
    Rival(u32),
    /// The index of a call that the machine has made.
    Own(u32),
}

pub struct OwnCall {
    /// Where it returns to: a `Resume`, on the caller's stack.
    pub caller: Thread,
    // Only with forks:
    pub other_callers: Vec<Thread>,
    /// The production's first site.
    pub start: Site,
    /// The number of the last step in which it has returned, or 0.
    pub returned_in: usize,
}

impl OwnCall {
    pub fn new(start: Site, caller: Thread) -> Self {
        Self {
            caller,
            // Only with forks:
            other_callers: Vec::new(),
            start,
            returned_in: 0,
        }
    }

    #[allow(clippy::let_and_return, reason = "the second line is left out for some grammars")]
    pub fn callers(&self) -> impl Iterator<Item = Thread> + '_ {
        let callers = core::iter::once(self.caller);
        // Only with forks:
        let callers = callers.chain(self.other_callers.iter().copied());
        callers
    }
}

pub struct Stacks<'a> {
    pub parsers: &'a [Site],
    pub own: Vec<OwnCall>,
}

impl Stacks<'_> {
    /// The thread as it is after a return; of several, the first.
    pub fn caller_of(&self, stack: Stack) -> Option<Thread> {
        match stack {
            Stack::Own(index) => Some(self.own[index as usize].caller),
            // Only with predictions:
            Stack::Rival(open) => {
                let site = self.caller_of(Stack::Parser(open))?.site;
                Some(Thread { site, stack: Stack::Rival(open - 1) })
            }
            Stack::Parser(open) => {
                let below = open.checked_sub(1)?;
                Some(Thread { site: self.parsers[below as usize], stack: Stack::Parser(below) })
            }
        }
    }

    pub fn push_own(&mut self, start: Site, caller: Thread) -> Stack {
        self.own.push(OwnCall::new(start, caller));
        Stack::Own(self.own.len() as u32 - 1)
    }

    /// A thread at `site` within other `calls` than the parser's.
    pub fn thread_within(&mut self, calls: &[Site], site: Site) -> Thread {
        let call = |stack, &site| self.push_own(Site::default(), Thread { site, stack });
        Thread { site, stack: calls.iter().fold(Stack::Parser(0), call) }
    }

    /// The `Resume` of each call on a stack, from the outermost on.
    pub fn unwound(&self, stack: Stack) -> Vec<Site> {
        let callers = core::iter::successors(self.caller_of(stack), |it| self.caller_of(it.stack));
        let mut calls: Vec<_> = callers.map(|caller| caller.site).collect();
        calls.reverse();
        calls
    }
}
