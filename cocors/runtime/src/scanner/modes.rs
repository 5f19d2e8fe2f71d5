//! The stack of modes behind `@push` and `@pop`, and the errors of modes that are never closed.

use core::ops::Range;

use super::alloc::collections::BTreeMap;
use super::alloc::format;
use super::alloc::vec::Vec;
use super::broken::{Extent, Unfinished, as_meant, broken_token, is_at_line_end, never_closed};
use super::input::{Input, Match};
use super::{INVALID, Kind, TokenFault};

/// How many modes can be waiting to be returned to.
pub const MAX_MODES: usize = 10_000;

/// The default `Mode` is `main`.
#[derive(Debug, Clone, Default)]
pub struct Modes<Mode> {
    pub current: Mode,
    /// Each with the token that has left it for another.
    waiting: Vec<(Mode, Kind, Range<usize>)>,
    /// By the positions of their invalid tokens, whose modes are no longer known later.
    pub faults: BTreeMap<usize, TokenFault>,
}

/// What to do in the current mode where no token fits.
#[derive(Clone, Copy)]
pub struct ModeRules<'r> {
    pub unfinished: &'r [Unfinished],
    pub extent: Extent,
    /// Whether the mode has a closer and no way past a line end, like most strings.
    pub is_within_line: bool,
    /// The pragmas whose modes must be closed before the input ends.
    pub openers: &'r [Kind],
}

impl<Mode: Default> Modes<Mode> {
    /// Enters `mode` after the token `found`, which becomes an invalid one if the stack is full.
    #[inline]
    pub fn push(&mut self, mode: Mode, found: Match, input: &mut Input<'_>) -> Match {
        if self.waiting.len() == MAX_MODES {
            let explanation =
                format!("the input is nested too deeply: more than {MAX_MODES} scanner modes");
            return input.give_up(Some(explanation));
        }
        let left = core::mem::replace(&mut self.current, mode);
        self.waiting.push((left, found.0, input.pos..found.1));
        found
    }

    #[inline]
    pub fn pop(&mut self) {
        self.current = self.waiting.pop().map(|(mode, ..)| mode).unwrap_or_default();
    }

    /// What becomes of `found`, which is an invalid token or the end of the input.
    #[cold]
    pub fn unmatched(
        &mut self,
        found: Match,
        rules: ModeRules<'_>,
        input: &mut Input<'_>,
    ) -> Match {
        let (text, start) = (input.text, input.pos);
        if found.0 != INVALID {
            self.check_closed(rules.openers, input);
            return found;
        }
        let found = match (rules.extent, self.waiting.last()) {
            (Extent::AsRead, _) => found,
            // An empty invalid token stands for the lost closer, and the next line is code again.
            (_, Some((.., opener))) if rules.is_within_line && is_at_line_end(&text[start..]) => {
                let (words, span) = (never_closed(&text[opener.clone()]), opener.clone());
                self.faults.insert(start, TokenFault { words, span, class: None });
                self.pop();
                return (INVALID, start);
            }
            _ => as_meant(rules.unfinished, text, start, found),
        };
        let fault = broken_token(rules.unfinished, text, start..found.1);
        self.faults.extend(fault.map(|fault| (start, fault)));
        found
    }

    /// The parser never sees a pragma, and so cannot miss its closer. A line end opens nothing.
    fn check_closed(&self, openers: &[Kind], input: &mut Input<'_>) {
        let open = self.waiting.iter().filter(|(_, kind, _)| openers.contains(kind));
        let mut open = open.map(|(.., span)| (span.start, &input.text[span.clone()]));
        let outermost = open.find(|(_, opener)| !opener.trim().is_empty());
        if let (None, Some((start, opener))) = (input.unclosed, outermost) {
            (input.unclosed, input.explanation) = (Some(start), Some(never_closed(opener)));
        }
    }
}
