//! What a parser keeps besides `t`, `la` and the grammar's own fields.

use super::*;

// Only with $recovery=auto or predictions:
/// The tokens that may follow an open call: not the production's whole FOLLOW set, but the part
/// that fits this very call. It has a bit for each of the first 128 kinds.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Follow(pub [u64; 2]);

/// A token that a later one must close.
#[derive(Clone, Copy)]
pub struct Opener {
    pub kind: Kind,
    pub pos: usize,
}

/// The errors so far. Places in it are values of `tokens_read`.
#[derive(Default)]
pub struct Log {
    pub errors: Vec<Error>,
    pub max_errors: usize,
    /// Up to here, an error would only follow from the last one.
    pub quiet_until: usize,
    /// Up to here, the tokens that actions see may be the wrong ones.
    pub recovering_until: usize,
    /// Whether the last error has been reported.
    pub is_closed: bool,
}

impl Log {
    /// Reports `error`, and no other after it.
    pub fn close_with(&mut self, error: Error) {
        if !core::mem::replace(&mut self.is_closed, true) {
            self.errors.push(error);
        }
    }
}

pub struct State<'src> {
    pub text: &'src str,
    pub queue: Queue<'src>,
    /// On the fast path, `la` is the scanner's last token, and the texts of `t` and `la` may not
    /// have been made. On the slow path both are whole, and tokens come through the queue.
    pub on_slow_path: bool,
    /// Where `t` ends.
    pub t_end: usize,
    pub tokens_read: usize,
    /// For each note, the value of `tokens_read` at which it was last taken.
    pub notes: Notes,
    /// The `Resume` of each open call that the machine may need.
    pub calls: Vec<Site>,
    // Only with $recovery=auto or predictions:
    /// What may follow the innermost of them.
    pub follow: Follow,
    // Only with $recovery=auto:
    pub repairs: Repairs<'src>,
    // Only with predictions:
    pub predictions: Predictions<'src>,
    // Only with $tree:
    pub tree: Builder,
    /// An opener on its way to the production that has its closer.
    pub handed_over: Option<Opener>,
    pub depth: Depth,
    pub lines: Lines,
    pub log: Log,
    /// Whether the input is treated as if it had ended.
    pub is_stopped: bool,
}

impl<'src> State<'src> {
    pub fn new(text: &'src str, source: Tokens<'src>, notes: Notes, invalid: Kind) -> Self {
        Self {
            text,
            queue: Queue::new(source, invalid),
            on_slow_path: true,
            t_end: 0,
            tokens_read: 0,
            notes,
            calls: Vec::new(),
            // Only with $recovery=auto or predictions:
            follow: Follow::default(),
            // Only with $recovery=auto:
            repairs: Repairs::default(),
            // Only with predictions:
            predictions: Predictions::default(),
            // Only with $tree:
            tree: Builder::default(),
            handed_over: None,
            depth: Depth::default(),
            lines: Lines::default(),
            log: Log { max_errors: 1_000, ..Log::default() },
            is_stopped: false,
        }
    }

    /// The next token or pragma on the slow path, which ends when the queue has run empty.
    pub fn next_token(&mut self) -> Token<'src> {
        let token = self.queue.pop();
        self.on_slow_path = !self.queue.allows_fast_path();
        token
    }

    // Only with $tree:
    /// For a token that is taken on the slow path.
    pub fn add_to_tree(&mut self, token: Token<'_>) {
        // Only with $recovery=auto:
        if token.val.is_empty() {
            let made_up = &mut self.repairs.made_up;
            while made_up.front().is_some_and(|&(pos, _)| pos < token.pos) {
                made_up.pop_front();
            }
            let here = made_up.iter().position(|&it| it == (token.pos, token.kind));
            return self
                .tree
                .add_slowly(token, here.and_then(|index| made_up.remove(index)).is_some());
        }
        self.tree.add_slowly(token, false);
    }

    pub fn error(&self, span: Range<usize>, problem: String, kind: ErrorKind) -> Error {
        Error::new(self.lines.locate(self.text, span.start), span, problem, kind)
    }

    /// The error for a comment or a token that starts up to `pos` and is never closed.
    pub fn unclosed(&mut self, pos: usize) -> Option<Error> {
        let (start, problem) = self.queue.unclosed().filter(|&(start, _)| start <= pos)?;
        let kind = ErrorKind::Syntax { expected: Vec::new(), found: self.queue.invalid };
        Some(self.error(start..self.text.len(), problem.unwrap_or(UNCLOSED_COMMENT.into()), kind))
    }
}
