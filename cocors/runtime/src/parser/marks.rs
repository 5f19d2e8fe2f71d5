//! Coco/R's recovery: the parser goes on as if nothing had happened, and gets back in step at
//! the grammar's `SYNC` and `WEAK`.

use super::*;

impl<'src, P: Parse<'src>> Marks<'src> for P {}

pub trait Marks<'src>: Calls<'src> + Reporting<'src> {
    /// Takes `la` if it is of this kind, and else reports it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_token(&mut self, kind: Kind) -> &mut Self {
        self.expect_closer(kind, None)
    }

    /// Likewise, and gives the token for a message to point back to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_opener(&mut self, kind: Kind) -> Option<Opener> {
        let opener = self.opener(kind);
        self.expect_token(kind);
        opener
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_closer(&mut self, kind: Kind, opener: Option<Opener>) -> &mut Self {
        if self.next_kind() == kind {
            self.take_token();
        } else if let (Some(error), Some(opener)) = (self.missing_token(kind), opener) {
            self.name_opener(error, opener);
        }
        self
    }

    #[inline]
    fn expect_any(&mut self, kinds: TokenSet<'_>, site: Site) -> &mut Self {
        if kinds.contains(self.next_kind()) {
            return self.take_token();
        }
        self.unexpected(site);
        self
    }

    /// `WEAK kind`: if it is missing, skips to a token at which the parser can `resume`.
    #[inline]
    fn expect_weak(&mut self, kind: Kind, resume: TokenSet<'_>) -> &mut Self {
        if self.next_kind() == kind {
            return self.take_token();
        }
        self.missing_token(kind);
        while !resume.contains(self.next_kind()) {
            self.skip_token();
        }
        self
    }

    // Only with WEAK:
    /// `{ WEAK separator ... }`: whether another item follows, with or without its separator.
    #[inline]
    fn weak_separator(
        &mut self,
        separator: Kind,
        item: TokenSet<'_>,
        exit: TokenSet<'_>,
        site: Site,
    ) -> bool {
        if self.next_kind() == separator {
            self.take_token();
            return true;
        }
        if exit.contains(self.next_kind()) {
            return false;
        }
        if let Some(error) = self.unexpected(site) {
            self.list_last(error, separator);
        }
        while ![item, exit, self.tables().sync].iter().any(|set| set.contains(self.next_kind())) {
            self.skip_token();
        }
        item.contains(self.next_kind())
    }

    /// `SYNC`: skips to one of the `safe` tokens, which include the end of the input.
    #[inline]
    fn sync_to(&mut self, safe: TokenSet<'_>, site: Site) -> &mut Self {
        while !safe.contains(self.next_kind()) {
            self.unexpected(site);
            self.skip_token();
        }
        self
    }

    /// As in Coco/R, a skipped token becomes `t`.
    #[cold]
    fn skip_token(&mut self) {
        let (la, (t, _, state)) = (self.token_ahead(0), self.parts());
        (*t, state.t_end) = (la, la.span().end);
        self.drop_token();
    }

    #[cold]
    #[inline(never)]
    fn missing_token(&mut self, kind: Kind) -> Option<Reported> {
        let error = self.syntax_error(|parser, found| {
            let mut expected = parser.noted();
            expected.add(kind);
            parser.mismatch(&mut expected, found)
        });
        error.inspect(|&error| self.list_last(error, kind))
    }

    /// The token that the parser has insisted on goes last among those expected.
    fn list_last(&mut self, error: Reported, kind: Kind) {
        if let ErrorKind::Syntax { expected, .. } = &mut self.own_state().log.errors[error.0].kind {
            expected.sort_by_key(|&other| other == kind);
        }
    }

    /// Reports that `la` does not fit at `site`.
    #[cold]
    #[inline(never)]
    fn unexpected(&mut self, site: Site) -> Option<Reported> {
        self.syntax_error(|parser, found| {
            let mut machine = Machine::new(parser.tables(), &parser.view().calls);
            let (mut expected, start) = (parser.noted(), machine.thread(site));
            expected.add_from(&mut machine, &[start]);
            let mut error = parser.mismatch(&mut expected, found);
            // Only with operators or @ahead:
            if let Some(advice) = machine
                .advice_on(start, &[Symbol::after(parser.view().t_end, found, parser.view().text)])
            {
                advise(&mut error, advice);
            }
            error
        })
    }
}
