//! What a parser keeps besides `t`, `la` and the grammar's own fields.

use super::*;

/// A scanner as the parser drives it. Only the generated one has a quicker way than `scan`.
pub trait Source<'src> {
    /// Whether the parser may take that way.
    const IS_DIRECT: bool;

    fn scanner(&mut self) -> &mut (dyn Scan<'src> + '_);

    fn next(&mut self) -> Token<'src> {
        self.scanner().scan()
    }

    /// Where the last token ended.
    fn end(&self) -> usize {
        0
    }

    fn restart(&mut self, _: &'src str) {}
}

impl<'src> Source<'src> for Box<dyn Scan<'src> + 'src> {
    const IS_DIRECT: bool = false;

    fn scanner(&mut self) -> &mut (dyn Scan<'src> + '_) {
        &mut **self
    }
}

/// A bit for each of the first 128 kinds.
pub type Fits = [u64; 2];

/// A token that a later one must close.
#[derive(Clone, Copy)]
pub struct Opener {
    pub kind: Kind,
    pub pos: usize,
}

/// What a repairing parser remembers from one error to the next.
#[derive(Default)]
pub struct Repairs {
    pub count: usize,
    /// The ops that its searches have run.
    pub work: usize,
    /// The values of `tokens_read` at which `la` is a token that the last repair has made up.
    pub inserted: Range<usize>,
    /// The index of the last repair's error, until a closer adds to its message.
    pub error: Option<usize>,
    /// Where the last repair was made, and how many were made there before it.
    pub last: Option<(usize, usize)>,
    /// Failures of an `@ahead` that have proved to be no mistake.
    pub harmless: Vec<Failure>,
}

/// The site, the two tokens, and what the innermost call lets follow.
pub type Failure = (Site, [Kind; 2], Option<Site>, Fits);

pub struct State<'src> {
    pub text: &'src str,
    pub tokens: Tokens<'src>,
    /// Tokens and pragmas after `la` that have been scanned, or made up by a repair.
    pub ahead: VecDeque<Token<'src>>,
    /// While this is false, `la` is the scanner's last token, and the texts of `t` and `la` may
    /// not have been made. While it is true, both are whole.
    pub diverted: bool,
    /// Where `t` ends.
    pub t_end: usize,
    pub tokens_read: usize,
    /// Whether the scanner has nothing to add to `ahead`.
    pub exhausted: bool,
    invalid: Kind,
    /// What the scanner has said of invalid tokens, by their positions.
    explanations: BTreeMap<usize, String>,
    unclosed: Option<usize>,
    /// For each note, the value of `tokens_read` at which it was last taken.
    pub notes: Notes,
    /// The `Resume` of each open call that the machine may need.
    pub calls: Vec<Site>,
    /// In a repairing parser, the tokens that are sure to fit after the innermost of them.
    pub fits: Fits,
    pub handed_over: Option<Opener>,
    pub depth: Depth,
    pub lines: Lines,
    pub errors: Vec<Error>,
    pub max_errors: usize,
    /// The values of `tokens_read` from which errors are reported again.
    pub quiet_until: usize,
    pub recovering_until: usize,
    /// Whether the last error has been reported.
    pub muted: bool,
    /// Whether the input is treated as if it had ended.
    pub stopped: bool,
    pub repairs: Repairs,
}

impl<'src> State<'src> {
    pub fn new(text: &'src str, tokens: Tokens<'src>, notes: Notes, invalid: Kind) -> Self {
        Self {
            text,
            tokens,
            ahead: VecDeque::new(),
            diverted: true,
            t_end: 0,
            tokens_read: 0,
            exhausted: false,
            invalid,
            explanations: BTreeMap::new(),
            unclosed: None,
            notes,
            calls: Vec::new(),
            fits: Fits::default(),
            handed_over: None,
            depth: Depth::default(),
            lines: Lines::default(),
            errors: Vec::new(),
            max_errors: 1_000,
            quiet_until: 0,
            recovering_until: 0,
            muted: false,
            stopped: false,
            repairs: Repairs::default(),
        }
    }

    /// Takes all tokens from `scanner` at once. To keep it instead would change what the borrow
    /// checker allows with every parser, also with those that never use another scanner.
    pub fn filled_by(mut self, mut scanner: impl Scan<'src>) -> Self {
        while self.ahead.back().is_none_or(|last| last.kind != Kind::Eof) {
            self.ahead.push_back(scan(&mut scanner, self.invalid, &mut self.explanations));
        }
        (self.unclosed, self.exhausted) = (scanner.unclosed_comment(), true);
        self
    }

    /// The token after those in `ahead`.
    pub fn scan(&mut self) -> Token<'src> {
        match self.exhausted {
            true => Token { kind: Kind::Eof, val: "", pos: self.text.len() },
            false => scan(self.tokens.scanner(), self.invalid, &mut self.explanations),
        }
    }

    pub fn next_token(&mut self) -> Token<'src> {
        let queued = self.ahead.pop_front();
        self.diverted = !Tokens::IS_DIRECT || self.exhausted || !self.ahead.is_empty();
        queued.unwrap_or_else(|| self.scan())
    }

    /// What the scanner has said of the invalid token at `pos`.
    pub fn explanation(&self, pos: usize) -> Option<String> {
        self.explanations.get(&pos).cloned()
    }

    /// The error for a comment or a token that starts up to `pos` and is never closed.
    pub fn unclosed(&mut self, pos: usize) -> Option<Error> {
        let start = self
            .unclosed
            .or(self.tokens.scanner().unclosed_comment())
            .filter(|&start| start <= pos)?;
        let message = self.explanation(start).or(self.tokens.scanner().explanation());
        let kind = ErrorKind::Syntax { expected: Vec::new(), found: self.invalid };
        Some(self.error(start..self.text.len(), message.unwrap_or(UNCLOSED_COMMENT.into()), kind))
    }

    pub fn error(&self, span: Range<usize>, message: String, kind: ErrorKind) -> Error {
        let (line, col) = self.lines.locate(self.text, span.start);
        Error { line, col, span, message, kind, repair: None }
    }

    /// Reports `error`, and no other after it.
    pub fn conclude(&mut self, error: Error) {
        if !core::mem::replace(&mut self.muted, true) {
            self.errors.push(error);
        }
    }
}

#[inline(never)]
fn scan<'src>(
    scanner: &mut dyn Scan<'src>,
    invalid: Kind,
    explanations: &mut BTreeMap<usize, String>,
) -> Token<'src> {
    let token = scanner.scan();
    if token.kind == invalid {
        explanations.extend(scanner.explanation().map(|words| (token.pos, words)));
    }
    token
}
