//! Decisions that take more than the next token: `@ahead` and `@soft`.

use super::*;

impl<'src, P: Parse<'src>> Lookahead<'src> for P {}

pub trait Lookahead<'src>: Parse<'src> {
    /// `la` and the tokens after it: `count` in all, or up to the end of the input.
    fn symbols(&mut self, count: usize) -> Vec<Symbol> {
        let (mut symbols, mut end) = (Vec::<Symbol>::new(), self.view().t_end);
        while symbols.len() < count && symbols.last().is_none_or(|last| last.kind != Kind::Eof) {
            let token = self.token_ahead(symbols.len());
            symbols.push(Symbol::after(end, token, self.view().text));
            end = token.span().end;
        }
        symbols
    }

    /// `@new_line`
    #[inline]
    fn is_on_new_line(&mut self) -> bool {
        let (_, &mut la, state) = self.parts();
        Symbol::after(state.t_end, la, state.text).gap == Gap::LineBreak
    }

    // Only with @ahead:
    /// Tests the `@ahead` at `site`, whose first token has been seen to fit.
    #[inline]
    fn ahead(&mut self, site: Site) -> bool {
        self.first_misfit(site).is_none()
    }

    // Only with @ahead:
    /// How many tokens after `la` the first one lies that this `@ahead` does not list.
    #[inline(never)]
    fn first_misfit(&mut self, site: Site) -> Option<usize> {
        let tables = self.tables();
        let Op::Ahead(pattern, ..) = tables.op(site) else { return None };
        let mut end = self.token_ahead(0).span().end;
        for (index, &look) in tables.patterns[pattern.0 as usize].iter().enumerate().skip(1) {
            let (token, state) = (self.token_ahead(index), self.own_state());
            if !tables.fits_look(look, Symbol::after(end, token, state.text)) {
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

    // Only with @soft:
    /// If `la` is a soft keyword that the grammar does not offer at `site`, makes it its class.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn settle(&mut self, site: Site) {
        if self.tables().class_of(self.next_kind()).is_some() {
            self.try_token(site);
        }
    }

    // Only with @soft:
    /// Follows a resolver that has turned `la` down, which may make it a name after all.
    #[inline]
    fn declined(&mut self, site: Site) -> bool {
        self.settle(site);
        false
    }

    // Only with @soft:
    /// Like `settle`, and says whether that has changed `la`.
    fn settles_to_class(&mut self, site: Site) -> bool {
        let before = self.next_kind();
        self.settle(site);
        self.next_kind() != before
    }

    /// Settles the kind of `la`, and says whether it can be read at `site`.
    #[inline(never)]
    fn try_token(&mut self, site: Site) -> bool {
        let (tables, input) = (self.tables(), self.symbols(self.tables().longest_look()));
        let (_, la, state) = self.parts();
        let mut machine = Machine::new(tables, &state.calls);
        la.kind = machine.step(&[machine.thread(site)], &input);
        !machine.arrived.is_empty()
    }
}
