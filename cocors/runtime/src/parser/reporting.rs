//! Makes errors, and decides which of them are worth reporting.

use super::*;

/// After an error, further ones are reported only when this many tokens have been read.
pub const ERROR_DISTANCE: usize = 2;

/// The place of a reported error in the log, so that more can be added to it.
#[derive(Clone, Copy)]
pub struct Reported(pub usize);

impl<'src, P: Parse<'src>> Reporting<'src> for P {}

pub trait Reporting<'src>: Parse<'src> {
    /// Notes that `la` has been here, where other tokens might have been taken.
    #[inline]
    fn take_note(&mut self, note: Note) {
        let state = self.own_state();
        state.notes[note.0 as usize] = state.tokens_read as u32;
    }

    /// What the places that `la` has passed would have taken.
    fn noted(&self) -> Expected<'src> {
        let (tables, state) = (self.tables(), self.view());
        let (mut expected, mut machine) = (Expected::nothing(tables), Machine::new(tables, &[]));
        for (&site, &taken_at) in tables.notes.iter().zip(state.notes.iter()) {
            if taken_at == state.tokens_read as u32 {
                let start = machine.thread(site);
                expected.add_from(&mut machine, &[start]);
            }
        }
        // Only with predictions:
        if let Some((_, missed)) =
            state.predictions.missed.as_ref().filter(|it| it.0 == state.tokens_read)
        {
            expected.add_all(missed);
        }
        expected
    }

    /// The error for `found`, in the scanner's words if it has any.
    fn mismatch(&self, expected: &mut Expected<'_>, found: Token<'src>) -> Error {
        let state = self.view();
        expected.remove(found.kind);
        let kind = ErrorKind::Syntax { expected: expected.kinds(), found: found.kind };
        if let Some(TokenFault { words, span, class }) = state.queue.fault(found) {
            let mut error = state.error(span, words, kind);
            if let Some(advice) = class.and(found.val.chars().find_map(look_alike)) {
                advise(&mut error, &advice);
            }
            return error;
        }
        let (names, found_name) = (expected.names(), expected.name_found(found));
        let wanted = (!names.is_empty()).then(|| listed(&names, "or"));
        let problem = match &wanted {
            Some(wanted) => format!("expected {wanted}, found {found_name}"),
            None => format!("found {found_name}, which cannot stand here"),
        };
        let mut error = state.error(found.span(), problem, kind);
        error.wanted = wanted;
        error
    }

    /// Adds the opener to an error at which its closer was missing.
    #[cold]
    fn name_opener(&mut self, error: Reported, opener: Opener) {
        let (tables, state) = (self.tables(), self.own_state());
        let (line, _) = state.lines.locate(state.text, opener.pos);
        let (name, error) = ((tables.describe)(opener.kind), &mut state.log.errors[error.0]);
        // What is no token at all is no sign that the closer has been forgotten.
        if !matches!(error.kind, ErrorKind::Syntax { found, .. } if found == tables.invalid) {
            advise(error, &format!("the {name} on line {line} is still open"));
        }
    }

    /// Reports a syntax error at `la`, unless another error lies within the last two tokens.
    fn syntax_error(&mut self, make: impl FnOnce(&Self, Token<'src>) -> Error) -> Option<Reported> {
        let (la, state) = (self.token_ahead(0), self.own_state());
        let is_due = state.tokens_read >= state.log.quiet_until && !state.log.is_closed;
        state.log.quiet_until = state.tokens_read + ERROR_DISTANCE;
        state.log.recovering_until = state.log.quiet_until;
        if let Some(unclosed) = state.unclosed(la.pos) {
            state.log.close_with(unclosed);
            self.stop_input();
            return None;
        }
        is_due.then(|| make(self, la)).and_then(|error| self.add_error(error))
    }

    /// `syn_err` in an action.
    fn own_syntax_error(&mut self, problem: String) {
        self.syntax_error(|parser, la| {
            let kind = ErrorKind::Syntax { expected: Vec::new(), found: la.kind };
            parser.view().error(la.span(), problem, kind)
        });
    }

    /// Reports an error at `t`, unless another lies within the last two tokens.
    fn error_at_t(&mut self, problem: String) {
        self.keep_text();
        let (&mut t, _, State { tokens_read, log, .. }) = self.parts();
        let is_due = *tokens_read >= log.quiet_until;
        log.quiet_until = log.quiet_until.max(*tokens_read + ERROR_DISTANCE);
        if is_due {
            self.semantic_error(t.span(), problem);
        }
    }

    fn semantic_error(&mut self, span: Range<usize>, problem: String) {
        let error = self.view().error(span, problem, ErrorKind::Semantic);
        self.add_error(error);
    }

    fn is_recovering(&self) -> bool {
        self.view().is_stopped || self.view().tokens_read < self.view().log.recovering_until
    }

    /// Logs the error, unless there are too many. Only a repairing parser then reads on.
    fn add_error(&mut self, error: Error) -> Option<Reported> {
        let (tables, state) = (self.tables(), self.own_state());
        if state.log.errors.len() < state.log.max_errors && !state.log.is_closed {
            state.log.errors.push(error);
            return Some(Reported(state.log.errors.len() - 1));
        }
        let mut last = state.error(error.span, "too many errors".into(), ErrorKind::Limit);
        // Only with $recovery=auto:
        if tables.can_repair() {
            advise(&mut last, "the rest are not shown");
            state.log.close_with(last);
            return None;
        }
        advise(&mut last, "the rest is not checked");
        state.log.close_with(last);
        self.stop_input();
        None
    }
}
