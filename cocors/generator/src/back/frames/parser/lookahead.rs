//! Decisions that take more than the next token: `@ahead` and `@soft`.

use super::*;

impl<'src, P: Parse<'src>> Lookahead<'src> for P {}

pub trait Lookahead<'src>: Parse<'src> {
    /// `la` and the tokens after it: `count` in all, or up to the end of the input.
    fn window(&mut self, count: usize) -> Vec<Token<'src>> {
        self.token_ahead(count - 1);
        let (tables, (_, &mut la, state)) = (self.tables(), self.parts());
        let later = state.ahead.iter().copied().filter(|token| !tables.is_pragma(token.kind));
        core::iter::once(la).chain(later).take(count).collect()
    }

    /// Tests the `@ahead` at `site`, whose first token has been seen to fit.
    #[inline]
    fn ahead(&mut self, site: Site) -> bool {
        self.first_misfit(site).is_none()
    }

    #[inline(never)]
    fn first_misfit(&mut self, site: Site) -> Option<usize> {
        let tables = self.tables();
        let Op::Ahead(pattern, ..) = tables.op(site) else { return None };
        self.divert();
        let mut end = self.parts().1.span().end;
        for (index, &look) in tables.patterns[pattern.0 as usize].iter().enumerate().skip(1) {
            let (token, state) = (self.token_ahead(index), self.own_state());
            if !tables.fits(look, token, end) {
                // The note is for the time when that token is `la`.
                if let Some(note) = look.note {
                    state.notes[note.0 as usize] = (state.tokens_read + index) as u32;
                }
                return Some(index);
            }
            end = token.span().end;
        }
        None
    }

    /// If `la` is a soft keyword that the grammar does not offer at `site`, makes it its class.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn settle(&mut self, site: Site) {
        if self.tables().class_of(self.next_kind()).is_some() {
            self.try_token(site);
        }
    }

    /// Follows a resolver that has turned `la` down, which may make it a name after all.
    #[inline]
    fn declined(&mut self, site: Site) -> bool {
        self.settle(site);
        false
    }

    /// Settles the kind of `la`, and says whether it can be read at `site`.
    #[inline(never)]
    fn try_token(&mut self, site: Site) -> bool {
        let (tables, mut paths) = (self.tables(), Vec::new());
        let window = self.window(tables.lookahead());
        let (_, la, state) = self.parts();
        let mut machine = Machine::new(tables, &state.calls);
        la.kind = machine.step(&[machine.thread(site)], Input(&window, &[]), 0, &mut paths);
        !paths.is_empty()
    }
}
