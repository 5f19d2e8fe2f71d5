//! What surrounds the call of a production: the first values of its results, the count of
//! levels, and the list of open calls, which the machine cannot read from Rust's own stack.

use super::*;

// Only with first values:
/// The first value of a field or an `out` that has none in the grammar.
#[inline]
pub fn first_value<T: FirstValue>() -> T {
    T::first_value()
}

// Only with first values:
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no `Default`, so this field or `out` attribute needs a first value",
    label = "starts as `Default::default()`",
    note = "write `name: Type = value` in the grammar, or derive `Default` for the type"
)]
pub trait FirstValue {
    fn first_value() -> Self;
}

// Only with first values:
#[diagnostic::do_not_recommend]
impl<T: Default> FirstValue for T {
    #[inline]
    fn first_value() -> Self {
        Self::default()
    }
}

/// Runs a production's body, so that a `return` in it does not skip the results.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn leavable(body: impl FnOnce()) {
    body();
}

// Only with $recovery=auto or predictions:
/// One word of the set of tokens that are sure to fit at `site`. As in the textbook, they are
/// FIRST of the rest of the production, and what may `follow` it if that rest can be empty.
#[inline(always)]
pub fn sure_to_fit(tables: &Tables<'_>, site: Site, follow: &Follow, word: usize) -> u64 {
    let Rest { first, passes, .. } = tables.rest_at(site);
    let follow = TokenSet { words: &follow.0 };
    tables.set(first).word(word) | tables.set(passes).word(word) & follow.word(word)
}

/// What `pop_call` must restore.
pub struct Caller {
    // Only with $recovery=auto or predictions:
    follow: Follow,
}

impl<'src, P: Parse<'src>> Calls<'src> for P {}

pub trait Calls<'src>: Parse<'src> {
    /// Calls a production, after which the parser will `resume` at this site.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call_at<T>(&mut self, resume: Site, production: fn(&mut Self) -> T) -> T {
        let caller = self.push_call(resume);
        let result = production(self);
        self.pop_call(caller);
        result
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_call(&mut self, resume: Site) -> Caller {
        let (tables, state) = (self.tables(), self.own_state());
        let caller = Caller {
            // Only with $recovery=auto or predictions:
            follow: Follow([state.follow.0[0], state.follow.0[1]]),
        };
        state.calls.push(resume);
        // Only with $recovery=auto or predictions:
        if !tables.rests.is_empty() {
            let low = sure_to_fit(tables, resume, &caller.follow, 0);
            self.set_follow(Follow([low, sure_to_fit(tables, resume, &caller.follow, 1)]));
        }
        caller
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop_call(&mut self, caller: Caller) {
        self.own_state().calls.pop();
        // Only with $recovery=auto or predictions:
        self.set_follow(caller.follow);
    }

    // Only with $recovery=auto or predictions:
    /// Stores only the words that the grammar's kinds need.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_follow(&mut self, new: Follow) {
        let (tables, follow) = (self.tables(), &mut self.own_state().follow);
        follow.0[0] = new.0[0];
        if tables.kinds.len() > 64 {
            follow.0[1] = new.0[1];
        }
    }

    /// Counts a level of recursion. If that is one too many, stops the parser.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter_level(&mut self) -> Option<Outer> {
        let outer = self.own_state().depth.enter();
        if outer.is_none() {
            self.too_deep();
        }
        outer
    }

    #[inline]
    fn leave_level(&mut self, outer: Outer) {
        self.own_state().depth.leave(outer);
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&mut self) {
        let levels = self.view().depth.levels;
        self.give_up(format!("the input is nested too deeply: more than {levels} levels"));
    }

    /// Reports a limit at `la`, and stops the parser.
    fn give_up(&mut self, problem: String) {
        let (la, state) = (self.token_ahead(0), self.own_state());
        if !state.is_stopped {
            state.log.errors.push(state.error(la.span(), problem, ErrorKind::Limit));
        }
        self.stop_input();
    }

    /// `la`, if it is the opener that it should be.
    #[inline]
    fn opener(&mut self, kind: Kind) -> Option<Opener> {
        let la = self.parts().1;
        (la.kind == kind).then_some(Opener { kind, pos: la.pos })
    }

    /// Passes an opener to the production that is about to be called.
    #[inline]
    fn hand_over(&mut self, opener: Option<Opener>) {
        self.own_state().handed_over = opener;
    }

    #[inline]
    fn callers_opener(&mut self) -> Option<Opener> {
        self.own_state().handed_over.take()
    }
}
