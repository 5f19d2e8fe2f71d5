//! Lets a repair reach back to tokens that the parser has taken, at no cost to a valid input.
//!
//! In `retrun a;` the error shows only at `a`. The parser keeps no record of what it has read.
//! Instead it leaves a copy of its state and its scanner at the start of the input, and after each
//! repair. At the next error the machine reads on from there, and so the past is known again.

use super::*;

/// How far a repair can reach back, in tokens.
const LONGEST_REACH: usize = 2_000;
/// While the machine catches up, it forgets the calls that have ended when it has made this many.
const MOST_CALLS: usize = 8_192;

/// The parser as it once was.
pub struct Trail<'src> {
    site: Site,
    calls: Vec<Site>,
    tokens_read: usize,
    t_end: usize,
    /// Starts with what was `la`.
    queue: Queue<'src>,
}

/// The last tokens that the parser has taken.
pub struct Past<'src> {
    /// The threads before the first of them.
    pub threads: Vec<Thread>,
    /// Where the token before that has ended.
    pub start: usize,
    pub tokens: Vec<Token<'src>>,
}

impl<'src> Trail<'src> {
    pub fn new(site: Site, la: Token<'src>, state: &State<'src>) -> Option<Self> {
        let (&State { tokens_read, t_end, .. }, mut queue) = (state, state.queue.duplicate()?);
        queue.insert_token(0, la);
        Some(Self { site, calls: state.calls.clone(), tokens_read, t_end, queue })
    }

    /// Reads up to where the parser is now. `None` if actions have led it on another way.
    pub fn catch_up(
        mut self,
        state: &State<'src>,
        machine: &mut Machine<'_>,
    ) -> Option<Past<'src>> {
        let behind = state.tokens_read - self.tokens_read;
        let mut threads = vec![machine.stacks.thread_within(&self.calls, self.site)];
        let mut most_calls = MOST_CALLS;
        for _ in LONGEST_REACH..behind {
            let token = self.queue.pop_token();
            let symbol = Symbol::after(self.t_end, token, state.text);
            self.t_end = token.span().end;
            machine.advance(&mut threads, &[symbol]).then_some(())?;
            if machine.stacks.own.len() > most_calls {
                let stacks: Vec<_> =
                    threads.iter().map(|it| machine.stacks.unwound(it.stack)).collect();
                machine.stacks.own.clear();
                for (thread, calls) in threads.iter_mut().zip(&stacks) {
                    *thread = machine.stacks.thread_within(calls, thread.site);
                }
                most_calls = MOST_CALLS + 2 * machine.stacks.own.len();
            }
        }
        let tokens = (0..behind.min(LONGEST_REACH)).map(|_| self.queue.pop_token()).collect();
        Some(Past { threads, start: self.t_end, tokens })
    }
}
