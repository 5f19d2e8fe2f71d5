//! What every parser does, whatever its recovery.

use super::*;

/// After an error, further ones are reported only when this many tokens have been read.
pub const ERROR_DISTANCE: usize = 2;

/// The first value of a field or an `out` that has none in the grammar.
#[inline]
pub fn first_value<T: FirstValue>() -> T {
    T::first_value()
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no `Default`, so this field or `out` attribute needs a first value",
    label = "starts as `Default::default()`",
    note = "write `name: Type = value` in the grammar, or derive `Default` for the type"
)]
pub trait FirstValue {
    fn first_value() -> Self;
}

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

/// One word of the set of tokens that are sure to fit at `site`, if `fits` does after its production.
#[inline(always)]
pub fn sure(tables: &Tables<'_>, site: Site, word: usize, fits: &Fits) -> u64 {
    let Outlook(taken, passed, _) = tables.outlooks[site.0 as usize];
    let of = |words: &[u64]| words.get(word).copied().unwrap_or(0);
    of(tables.set(taken).words) | of(tables.set(passed).words) & of(fits)
}

/// What has become of a token.
#[derive(Clone, Copy)]
pub enum Fate {
    Taken,
    Inserted,
    Skipped,
}

/// Places in the input. As a trait's methods, they give way to any of the same name.
pub trait Places<'src>: Parse<'src> {
    /// The whole input.
    fn source(&self) -> &'src str {
        self.view().1.text
    }

    /// The line and the column of a byte offset, both counted from 1.
    fn line_col(&self, pos: usize) -> (usize, usize) {
        let state = self.view().1;
        state.lines.locate(state.text, pos)
    }

    /// The bytes from `pos` to the end of `t`; none if `t` ends before it.
    #[inline]
    fn span_from(&self, pos: usize) -> Range<usize> {
        pos..self.view().1.t_end.max(pos)
    }
}

impl<'src, P: Parse<'src>> Places<'src> for P {}

/// The parser gives access to its parts, and gets the rest.
pub trait Parse<'src>: Sized {
    /// `t`, `la` and the state.
    fn parts(&mut self) -> (&mut Token<'src>, &mut Token<'src>, &mut State<'src>);

    /// `t` and the state.
    fn view(&self) -> (&Token<'src>, &State<'src>);

    fn tables(&self) -> &'src Tables<'src>;

    /// Runs the action of the pragma in `la`.
    fn run_pragma(&mut self) {}

    /// Lets an interpreter draw the tree. It sees only tokens that are diverted, as all of its are.
    fn observe(&mut self, _: Fate, _: Token<'src>) {}

    #[inline(always)]
    fn next_kind(&mut self) -> Kind {
        self.parts().1.kind
    }

    #[inline(always)]
    fn own_state(&mut self) -> &mut State<'src> {
        self.parts().2
    }

    #[inline]
    fn begin_input(&mut self) {
        self.own_state().depth.begin();
        self.take_token();
    }

    fn finish_input(&mut self) -> Vec<Error> {
        self.divert();
        let (tables, (t, la, state)) = (self.tables(), self.parts());
        if let Some(error) = state.unclosed(usize::MAX) {
            state.conclude(error);
        }
        // The parser's user may still ask for `t`. After an error it must then be looked for.
        if tables.stored == Stored::NextOnly && la.kind == Kind::Eof {
            *t = *la;
        } else if tables.stored == Stored::NextOnly && t.span().end != state.t_end {
            state.tokens.restart(state.text);
            while t.span().end < state.t_end {
                *t = state.tokens.scanner().scan();
            }
        }
        core::mem::take(&mut state.errors)
    }

    /// Makes `la` the last token, and reads the next. A small parser has this inlined.
    #[inline(never)]
    fn take_token(&mut self) {
        self.take_token_here();
    }

    /// Stores no more of the two tokens than some code may ask for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_token_here(&mut self) {
        let (tables, (t, la, state)) = (self.tables(), self.parts());
        if state.diverted {
            return self.take_diverted();
        }
        state.tokens_read += 1;
        state.t_end = state.tokens.end();
        // Copied as a whole, the token would be loaded in wider pieces than it has just been
        // stored in, which stalls the processor.
        match tables.stored {
            Stored::NextOnly => {}
            Stored::Places => (t.kind, t.pos) = (la.kind, la.pos),
            Stored::Whole => (t.kind, t.pos, t.val) = (la.kind, la.pos, la.val),
        }
        let next = state.tokens.next();
        (la.kind, la.pos) = (next.kind, next.pos);
        if tables.stored == Stored::Whole {
            la.val = next.val;
        }
        if tables.is_pragma(next.kind) {
            self.divert();
            self.pass_pragmas();
        }
    }

    fn take_whole_token(&mut self) {
        self.divert();
        self.take_diverted();
    }

    #[cold]
    #[inline(never)]
    fn take_diverted(&mut self) {
        let (t, &mut token, state) = self.parts();
        (*t, state.t_end) = (token, token.span().end);
        let is_made_up = state.repairs.inserted.contains(&state.tokens_read);
        self.drop_token(if is_made_up { Fate::Inserted } else { Fate::Taken });
    }

    /// Reads the next token, and leaves `t` as it is. The parser must be diverted.
    fn drop_token(&mut self, fate: Fate) {
        let token = *self.parts().1;
        self.observe(fate, token);
        let (_, la, state) = self.parts();
        state.tokens_read += 1;
        *la = state.next_token();
        self.pass_pragmas();
    }

    #[inline]
    fn pass_pragmas(&mut self) {
        while self.tables().is_pragma(self.next_kind()) {
            self.run_pragma();
            let (_, la, state) = self.parts();
            *la = state.next_token();
        }
    }

    /// Gives `t` its text, before code that may read it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn make_t(&mut self) {
        let (tables, (t, _, state)) = (self.tables(), self.parts());
        if tables.stored == Stored::Places && !state.diverted {
            t.val = state.text.get(t.pos..state.t_end).unwrap_or_default();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn make_la(&mut self) {
        let (tables, (_, la, state)) = (self.tables(), self.parts());
        if tables.stored != Stored::Whole && !state.diverted {
            la.val = state.text.get(la.pos..state.tokens.end()).unwrap_or_default();
        }
    }

    /// Makes both tokens whole, so that the scanner is free to go ahead.
    #[inline]
    fn divert(&mut self) {
        self.make_t();
        self.make_la();
        self.own_state().diverted = true;
    }

    /// The `n`-th token after `la`, not counting pragmas.
    fn token_ahead(&mut self, n: usize) -> Token<'src> {
        self.divert();
        let (tables, (_, &mut mut token, state)) = (self.tables(), self.parts());
        // Without pragmas, a token's place in the queue is known and need not be counted up to.
        let has_pragmas = tables.kinds.last() != Some(&tables.invalid);
        let mut index = if has_pragmas { 0 } else { n.saturating_sub(1).min(state.ahead.len()) };
        let mut passed = index;
        while passed < n && token.kind != Kind::Eof {
            if index == state.ahead.len() {
                let next = state.scan();
                state.ahead.push_back(next);
            }
            token = state.ahead[index];
            index += 1;
            passed += usize::from(!tables.is_pragma(token.kind));
        }
        token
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
        self.divert();
        let (_, la, state) = self.parts();
        let message =
            format!("the input is nested too deeply: more than {} levels", state.depth.levels);
        if !state.stopped {
            state.errors.push(state.error(la.span(), message, ErrorKind::Limit));
        }
        self.stop_input();
    }

    #[inline]
    fn tokens_read(&self) -> usize {
        self.view().1.tokens_read
    }

    /// Whether a loop's round has read nothing since `tokens_read`, and so would repeat forever.
    #[inline]
    fn stalled(&mut self, tokens_read: &mut usize) -> bool {
        let (t, la, state) = self.parts();
        core::mem::replace(tokens_read, state.tokens_read) == state.tokens_read
            || t.kind == Kind::Eof && la.kind == Kind::Eof
    }

    /// Notes that `la` has been here, where other tokens might have been taken.
    #[inline]
    fn take_note(&mut self, note: Note) {
        let state = self.own_state();
        state.notes[note.0 as usize] = state.tokens_read as u32;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_call(&mut self, resume: Site) -> Fits {
        let (tables, State { calls, fits, .. }) = (self.tables(), self.own_state());
        let outer = [fits[0], fits[1]];
        calls.push(resume);
        if tables.repairs() {
            self.set_fits([sure(tables, resume, 0, &outer), sure(tables, resume, 1, &outer)]);
        }
        outer
    }

    /// Takes what `push_call` gave.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop_call(&mut self, outer: Fits) {
        self.own_state().calls.pop();
        if self.tables().repairs() {
            self.set_fits(outer);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_fits(&mut self, new: Fits) {
        let (tables, fits) = (self.tables(), &mut self.own_state().fits);
        fits[0] = new[0];
        if tables.kinds.len() > 64 {
            fits[1] = new[1];
        }
    }

    /// `la`, if it is the opener that it should be.
    #[inline]
    fn opener(&mut self, kind: Kind) -> Option<Opener> {
        let la = self.parts().1;
        (la.kind == kind).then_some(Opener { kind, pos: la.pos })
    }

    #[inline]
    fn hand_over(&mut self, opener: Option<Opener>) {
        self.own_state().handed_over = opener;
    }

    #[inline]
    fn handed_over(&mut self) -> Option<Opener> {
        self.own_state().handed_over.take()
    }

    /// Adds the opener to the message of an error at which its closer was missing.
    #[cold]
    fn name_opener(&mut self, error: usize, opener: Opener) {
        let invalid = self.tables().invalid;
        let (name, state) = ((self.tables().describe)(opener.kind), self.own_state());
        let (line, _) = state.lines.locate(state.text, opener.pos);
        let Error { message, kind, .. } = &mut state.errors[error];
        // What is no token at all is no sign that the closer has been forgotten.
        if !matches!(*kind, ErrorKind::Syntax { found, .. } if found == invalid) {
            *message += &format!("; the {name} on line {line} is still open");
        }
    }

    /// What the places that `la` has passed would have taken.
    fn noted(&self) -> Expected<'src> {
        let (tables, state) = (self.tables(), self.view().1);
        let (mut expected, mut machine) = (Expected::nothing(tables), Machine::new(tables, &[]));
        for (&site, &taken_at) in tables.notes.iter().zip(state.notes.iter()) {
            if taken_at == state.tokens_read as u32 {
                expected.add_from(&mut machine, Machine::lone_thread(site), &[]);
            }
        }
        expected
    }

    /// The error for `found`, in the scanner's words if it has any.
    fn mismatch(&self, expected: &mut Expected<'_>, found: Token<'src>) -> Error {
        let state = self.view().1;
        expected.remove(found.kind);
        let explanation =
            state.explanation(found.pos).filter(|_| found.kind == self.tables().invalid);
        let message = explanation.unwrap_or_else(|| expected.message(found));
        state.error(
            found.span(),
            message,
            ErrorKind::Syntax { expected: expected.kinds(), found: found.kind },
        )
    }

    /// Reports a syntax error at `la`, unless another error lies within the last two tokens.
    /// Gives its index.
    fn syntax_error(&mut self, error: impl FnOnce(&Self, Token<'src>) -> Error) -> Option<usize> {
        self.divert();
        let (_, &mut la, state) = self.parts();
        let is_due = state.tokens_read >= state.quiet_until && !state.muted;
        state.quiet_until = state.tokens_read + ERROR_DISTANCE;
        state.recovering_until = state.quiet_until;
        if let Some(unclosed) = state.unclosed(la.pos) {
            state.conclude(unclosed);
            self.stop_input();
            return None;
        }
        is_due.then(|| error(self, la)).and_then(|error| self.add_error(error))
    }

    fn own_syntax_error(&mut self, message: String) {
        self.syntax_error(|parser, la| {
            let kind = ErrorKind::Syntax { expected: Vec::new(), found: la.kind };
            parser.view().1.error(la.span(), message, kind)
        });
    }

    /// Reports an error at `t`, unless another lies within the last two tokens.
    fn error_at_t(&mut self, message: String) {
        self.make_t();
        let (&mut t, _, state) = self.parts();
        let distance = state.tokens_read + ERROR_DISTANCE;
        let is_due = state.tokens_read >= state.quiet_until;
        state.quiet_until = distance.max(state.quiet_until);
        if is_due {
            self.semantic_error(t.span(), message);
        }
    }

    fn semantic_error(&mut self, span: Range<usize>, message: String) {
        let error = self.own_state().error(span, message, ErrorKind::Semantic);
        self.add_error(error);
    }

    fn is_recovering(&self) -> bool {
        let state = self.view().1;
        state.stopped || state.tokens_read < state.recovering_until
    }

    /// Gives the error's index, unless there are too many. A repairing parser then reads on.
    fn add_error(&mut self, error: Error) -> Option<usize> {
        let (repairs, state) = (self.tables().repairs(), self.own_state());
        if state.errors.len() < state.max_errors && !state.muted {
            state.errors.push(error);
            return Some(state.errors.len() - 1);
        }
        let rest = if repairs { "are not shown" } else { "is not checked" };
        let message = format!("too many errors; the rest {rest}");
        state.conclude(state.error(error.span, message, ErrorKind::Limit));
        if !repairs {
            self.stop_input();
        }
        None
    }

    /// From here on the input seems to have ended, so every production returns.
    fn stop_input(&mut self) {
        self.divert();
        let (_, la, state) = self.parts();
        (state.stopped, state.muted, state.exhausted, state.depth.max_levels) =
            (true, true, true, 0);
        state.ahead.clear();
        *la = state.scan();
    }
}
