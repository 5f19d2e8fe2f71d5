//! How a parser takes its tokens: `la` becomes `t`, and the scanner gives the next `la`.

use super::*;

/// The parser gives access to its parts, and gets the rest.
pub trait Parse<'src>: Sized {
    /// `t`, `la` and the state.
    fn parts(&mut self) -> (&mut Token<'src>, &mut Token<'src>, &mut State<'src>);

    fn view(&self) -> &State<'src>;

    fn tables(&self) -> &'src Tables<'src>;

    // Only with pragmas:
    /// Runs the action of the pragma in `la`.
    fn run_pragma(&mut self) {}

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
        self.leave_fast_path();
        let (tables, (t, la, state)) = (self.tables(), self.parts());
        if let Some(error) = state.unclosed(usize::MAX) {
            state.log.close_with(error);
        }
        // The parser's user may still ask for `t`. After an error it must then be looked for.
        if tables.stored == Stored::NextOnly && la.kind == Kind::Eof {
            *t = *la;
        } else if tables.stored == Stored::NextOnly && t.span().end != state.t_end {
            state.queue.source.restart(state.text);
            while t.span().end < state.t_end {
                *t = state.queue.source.scanner().scan();
            }
        }
        core::mem::take(&mut state.log.errors)
    }

    /// Makes `la` the last token, and reads the next. A small parser has this inlined.
    #[inline(never)]
    fn take_token(&mut self) -> &mut Self {
        self.take_token_here();
        self
    }

    /// Stores no more of the two tokens than some code may ask for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_token_here(&mut self) {
        let (tables, (t, la, state)) = (self.tables(), self.parts());
        if state.on_slow_path {
            return self.take_slowly();
        }
        state.tokens_read += 1;
        state.t_end = state.queue.source.end();
        // Only with $tree:
        state.tree.add_taken(la.kind, la.pos..state.t_end);
        // Copied as a whole, the token would be loaded in wider pieces than it has just been
        // stored in, which stalls the processor.
        match tables.stored {
            Stored::NextOnly => {}
            Stored::Places => (t.kind, t.pos) = (la.kind, la.pos),
            Stored::Whole => (t.kind, t.pos, t.val) = (la.kind, la.pos, la.val),
        }
        let next = state.queue.source.next();
        (la.kind, la.pos) = (next.kind, next.pos);
        if tables.stored == Stored::Whole {
            la.val = next.val;
        }
        // Only with pragmas:
        if tables.is_pragma(next.kind) {
            self.leave_fast_path();
            self.pass_pragmas();
        }
    }

    #[cold]
    #[inline(never)]
    fn take_slowly(&mut self) {
        self.leave_fast_path();
        let (t, &mut token, state) = self.parts();
        (*t, state.t_end) = (token, token.span().end);
        // Only with $tree:
        state.add_to_tree(token);
        self.read_next();
    }

    /// Passes over `la`, and leaves `t` as it is.
    fn drop_token(&mut self) {
        self.leave_fast_path();
        let token = *self.parts().1;
        // Only with $tree:
        self.own_state().tree.pass_over(token);
        self.read_next();
    }

    fn read_next(&mut self) {
        let (_, la, state) = self.parts();
        state.tokens_read += 1;
        *la = state.next_token();
        // Only with pragmas:
        self.pass_pragmas();
    }

    // Only with pragmas:
    #[inline]
    fn pass_pragmas(&mut self) {
        while self.tables().is_pragma(self.next_kind()) {
            let pragma = *self.parts().1;
            // Only with $tree:
            self.own_state().tree.pass_over(pragma);
            self.run_pragma();
            let (_, la, state) = self.parts();
            *la = state.next_token();
        }
    }

    /// Gives `t` its text, before code that may read it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep_text(&mut self) {
        let (tables, (t, _, state)) = (self.tables(), self.parts());
        if tables.stored == Stored::Places && !state.on_slow_path {
            t.val = state.text.get(t.pos..state.t_end).unwrap_or_default();
        }
    }

    /// The same for `la`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep_next_text(&mut self) {
        let (tables, (_, la, state)) = (self.tables(), self.parts());
        if tables.stored != Stored::Whole && !state.on_slow_path {
            la.val = state.text.get(la.pos..state.queue.source.end()).unwrap_or_default();
        }
    }

    /// Makes both tokens whole, so that the scanner is free to go ahead.
    #[inline]
    fn leave_fast_path(&mut self) {
        self.keep_text();
        self.keep_next_text();
        self.own_state().on_slow_path = true;
    }

    /// The `n`-th token after `la`, not counting pragmas.
    fn token_ahead(&mut self, n: usize) -> Token<'src> {
        self.leave_fast_path();
        let (_, &mut la, state) = self.parts();
        if n == 0 || la.kind == Kind::Eof { la } else { state.queue.get(n - 1) }
    }

    #[inline]
    fn tokens_read(&self) -> usize {
        self.view().tokens_read
    }

    /// Whether a loop's round has read nothing since `tokens_read`, and so would repeat forever.
    #[inline]
    fn stalled(&mut self, tokens_read: &mut usize) -> bool {
        let (t, la, state) = self.parts();
        core::mem::replace(tokens_read, state.tokens_read) == state.tokens_read
            || t.kind == Kind::Eof && la.kind == Kind::Eof
    }

    /// From here on the input seems to have ended, so every production returns.
    fn stop_input(&mut self) {
        self.leave_fast_path();
        let (_, la, state) = self.parts();
        (state.is_stopped, state.log.is_closed, state.depth.max_levels) = (true, true, 0);
        // Only with $tree:
        state.tree.unread.get_or_insert(la.pos);
        state.queue.cut_off(state.text.len());
        *la = state.queue.pop();
    }
}

/// Places in the input. As a trait's methods, they give way to any of the same name.
pub trait Places<'src>: Parse<'src> {
    /// The whole input.
    fn source(&self) -> &'src str {
        self.view().text
    }

    /// The line and the column of a byte offset, both counted from 1.
    fn line_col(&self, pos: usize) -> (usize, usize) {
        self.view().lines.locate(self.view().text, pos)
    }

    /// The bytes from `pos` to the end of `t`; none if `t` ends before it.
    #[inline]
    fn span_from(&self, pos: usize) -> Range<usize> {
        pos..self.view().t_end.max(pos)
    }
}

impl<'src, P: Parse<'src>> Places<'src> for P {}
