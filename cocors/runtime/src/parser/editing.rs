//! Changes the tokens that the parser has not yet taken.

use super::*;

/// Ops on the way out that are asked for a token at which to resume.
const RESUMING_OPS: usize = 64;
/// Ops on the way out at the end of the input. Only an absurd grammar needs as many.
const FINISHING_OPS: usize = 10_000_000;

/// Repairs of random text open more brackets than they close, and would end the parse at the
/// nesting limit. So halfway there, the parser stops searching and leaves most of its calls.
pub fn is_deep_in_noise(state: &State<'_>) -> bool {
    const MANY_REPAIRS: usize = 50;
    state.repairs.count > MANY_REPAIRS && state.depth.is_half_used()
}

impl<'src, P: Parse<'src>> Editing<'src> for P {}

/// An `offset` counts tokens from `la`, and so does the `at` of an edit here.
pub trait Editing<'src>: Parse<'src> {
    /// Panic mode: skips to a token that this production or a caller can use. Gives the edit, and
    /// where the last skipped token ended.
    fn skip_to_a_caller(&mut self, site: Site) -> (Edit, Option<usize>) {
        let (mut delete, mut end, mut useless) = (0, None, Vec::new());
        loop {
            let kind = self.next_kind();
            if !useless.contains(&kind) {
                match self.way_to_use(kind, site) {
                    Some(insert) => return (Edit::new(0, delete, insert), end),
                    None => useless.push(kind),
                }
            }
            (delete, end) = (delete + 1, Some(self.token_ahead(0).span().end));
            self.drop_token();
        }
    }

    /// The tokens that lead from `site` to where `kind` can be read. The end of the input always can.
    fn way_to_use(&self, kind: Kind, site: Site) -> Option<Vec<Kind>> {
        let (tables, calls) = (self.tables(), &self.view().calls);
        let (ops, most_open) = match kind {
            Kind::Eof => (FINISHING_OPS, calls.len()),
            _ if is_deep_in_noise(self.view()) => (FINISHING_OPS, calls.len() / 4),
            _ => (RESUMING_OPS, calls.len()),
        };
        // Only with @soft:
        let kind = tables.class_of(kind).unwrap_or(kind);
        let mut way = WayOut::new(tables, calls, site);
        let is_usable =
            |stop: &Stop| stop.open <= most_open && tables.set(stop.takes).contains(kind);
        let stop = way.by_ref().take(ops).find(is_usable);
        way.kinds.truncate(stop.as_ref().map_or(usize::MAX, |stop| stop.inserted));
        (stop.is_some() || kind == Kind::Eof).then_some(way.kinds)
    }

    fn delete_tokens(&mut self, offset: usize, count: usize) {
        for _ in 0..count {
            if offset == 0 {
                self.drop_token();
                continue;
            }
            let token = self.token_ahead(offset);
            self.own_state().queue.remove_token(offset - 1);
            // Only with $tree:
            self.own_state().tree.skip_ahead(token);
        }
    }

    /// Where made-up tokens go: right after the last real one.
    fn end_before(&mut self, offset: usize) -> usize {
        match offset {
            1.. => self.token_ahead(offset - 1).span().end,
            _ if self.view().t_end == 0 => self.token_ahead(0).pos,
            _ => self.view().t_end,
        }
    }

    fn insert_tokens(&mut self, offset: usize, kinds: &[Kind], pos: usize) {
        self.leave_fast_path();
        let (_, la, state) = self.parts();
        for token in kinds.iter().rev().map(|&kind| Token { kind, val: "", pos }) {
            match offset {
                0 => state.queue.insert_token(0, core::mem::replace(la, token)),
                _ => state.queue.insert_token(offset - 1, token),
            }
        }
        let first = state.tokens_read + offset;
        // Only with $tree:
        state.repairs.made_up.extend(kinds.iter().map(|&kind| (pos, kind)));
        state.repairs.inserted = first..first + kinds.len();
    }
}
