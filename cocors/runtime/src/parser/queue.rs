//! The tokens after `la`: those that have been scanned ahead or made up, and then the scanner's.

use super::*;

/// A scanner as the parser drives it. Only the generated one has a quicker way than `scan`.
pub trait Source<'src>: Sized {
    const HAS_FAST_PATH: bool;

    fn scanner(&mut self) -> &mut (dyn Scan<'src> + '_);

    fn next(&mut self) -> Token<'src> {
        self.scanner().scan()
    }

    /// Where the last token ended.
    fn end(&self) -> usize {
        0
    }

    /// What is wrong with an invalid token that `next` has given.
    fn fault(&self, _: Token<'_>) -> Option<TokenFault> {
        None
    }

    fn restart(&mut self, _: &'src str) {}

    // Only with $recovery=auto:
    /// A scanner that will give the same tokens as this one.
    fn duplicate(&self) -> Option<Self> {
        None
    }

    // Only with layout:
    /// The scanner has given a token with a text, and is to go on from this state.
    fn set_layout(&mut self, _: Layout) {}
}

// Only with a hand-written scanner:
impl<'src> Source<'src> for Box<dyn Scan<'src> + 'src> {
    const HAS_FAST_PATH: bool = false;

    fn scanner(&mut self) -> &mut (dyn Scan<'src> + '_) {
        &mut **self
    }
}

/// Pragmas wait apart from tokens, so that the `n`-th token is found at once.
#[derive(Clone, Copy)]
pub(super) struct Queued<'src> {
    pub pragmas_before: usize,
    pub token: Token<'src>,
}

pub struct Queue<'src> {
    pub source: Tokens<'src>,
    pub(super) tokens: VecDeque<Queued<'src>>,
    // Only with pragmas:
    pragmas: VecDeque<Token<'src>>,
    /// Set once the source is not to be asked any more.
    end: Option<Token<'src>>,
    pub invalid: Kind,
    /// What the scanner has said of invalid tokens, by their positions.
    pub(super) faults: BTreeMap<usize, TokenFault>,
    // Only with layout:
    /// The start and the end of each pragma that has a line break.
    pub continuations: BTreeMap<usize, usize>,
    /// Where a scanner that has been run to its end gave up, and why.
    unclosed: Option<(usize, Option<String>)>,
}

impl<'src> Queue<'src> {
    pub fn new(source: Tokens<'src>, invalid: Kind) -> Self {
        Self {
            source,
            tokens: VecDeque::new(),
            // Only with pragmas:
            pragmas: VecDeque::new(),
            end: None,
            invalid,
            faults: BTreeMap::new(),
            // Only with layout:
            continuations: BTreeMap::new(),
            unclosed: None,
        }
    }

    /// Takes all tokens from `scanner` at once. To keep it instead would change what the borrow
    /// checker allows with every parser, also with those that never use another scanner.
    pub fn fill_from(&mut self, mut scanner: impl Scan<'src>, length: usize) {
        while self.tokens.back().is_none_or(|last| last.token.kind != Kind::Eof) {
            self.append(|queue| scan(&mut scanner, queue.invalid, &mut queue.faults));
        }
        self.unclosed = scanner.unclosed_comment().map(|start| (start, scanner.explanation()));
        self.end = Some(Token { kind: Kind::Eof, val: "", pos: length });
    }

    // Only with $recovery=auto:
    /// A queue that will give the same tokens, unless they are a hand-written scanner's.
    pub fn duplicate(&self) -> Option<Self> {
        let source = self.source.duplicate().filter(|_| self.end.is_none())?;
        let mut copy = Self::new(source, self.invalid);
        copy.tokens.extend(self.tokens.iter().map(|it| Queued { pragmas_before: 0, ..*it }));
        Some(copy)
    }

    pub fn waiting(&self) -> usize {
        self.tokens.len()
    }

    /// Takes the next token, and drops the pragmas before it.
    pub fn pop_token(&mut self) -> Token<'src> {
        loop {
            let token = self.pop();
            if token.kind <= self.invalid {
                return token;
            }
        }
    }

    /// Adds the next token that `next` gives, and the pragmas before it.
    fn append(&mut self, mut next: impl FnMut(&mut Self) -> Token<'src>) {
        let mut queued = Queued { pragmas_before: 0, token: next(self) };
        // Only with pragmas:
        while queued.token.kind > self.invalid {
            self.pragmas.push_back(queued.token);
            queued = Queued { pragmas_before: queued.pragmas_before + 1, token: next(self) };
        }
        self.tokens.push_back(queued);
    }

    fn scan_source(&mut self) -> Token<'src> {
        let scanner = self.source.scanner();
        let token = self.end.unwrap_or_else(|| scan(scanner, self.invalid, &mut self.faults));
        // Only with layout:
        if token.kind > self.invalid && token.val.contains(['\n', '\r']) {
            self.continuations.insert(token.pos, token.span().end);
        }
        token
    }

    /// Whether the next token can come straight from the scanner.
    #[inline]
    pub fn allows_fast_path(&self) -> bool {
        Tokens::HAS_FAST_PATH && self.end.is_none() && self.tokens.is_empty()
    }

    /// Takes the next token or pragma.
    pub fn pop(&mut self) -> Token<'src> {
        // Only with pragmas:
        if let Some(Queued { pragmas_before: waiting @ 1.., .. }) = self.tokens.front_mut() {
            *waiting -= 1;
            return self.pragmas.pop_front().unwrap_or_default();
        }
        self.tokens.pop_front().map_or_else(|| self.scan_source(), |queued| queued.token)
    }

    /// The token at `index`, or the end of the input if that comes before.
    pub fn get(&mut self, index: usize) -> Token<'src> {
        while index >= self.tokens.len() {
            match self.tokens.back() {
                Some(last) if last.token.kind == Kind::Eof => return last.token,
                _ => self.append(Self::scan_source),
            }
        }
        self.tokens[index].token
    }

    pub fn insert_token(&mut self, index: usize, token: Token<'src>) {
        self.tokens.insert(index, Queued { pragmas_before: 0, token });
    }

    /// Removes a token other than the end of the input. Its pragmas pass to the next.
    pub fn remove_token(&mut self, index: usize) {
        self.get(index + 1);
        let pragmas = self.tokens.remove(index).map_or(0, |removed| removed.pragmas_before);
        self.tokens[index].pragmas_before += pragmas;
    }

    /// From here on, gives only the end of an input of this `length`.
    pub fn cut_off(&mut self, length: usize) {
        self.tokens.clear();
        self.end = Some(Token { kind: Kind::Eof, val: "", pos: length });
    }

    /// What the scanner says is wrong with `token`, if that is an invalid one. A pragma is no
    /// class that could stand in its place.
    pub fn fault(&self, token: Token<'_>) -> Option<TokenFault> {
        if token.kind != self.invalid {
            return None;
        }
        let fault = self.faults.get(&token.pos).cloned().or_else(|| self.source.fault(token))?;
        Some(TokenFault { class: fault.class.filter(|&class| class < self.invalid), ..fault })
    }

    /// Where a comment, a token or a mode starts that the input has ended in, and the scanner's
    /// words for it.
    pub fn unclosed(&mut self) -> Option<(usize, Option<String>)> {
        let scanner = self.source.scanner();
        let from_source = || Some((scanner.unclosed_comment()?, scanner.explanation()));
        let (start, words) = self.unclosed.clone().or_else(from_source)?;
        Some((start, self.faults.get(&start).map(|fault| fault.words.clone()).or(words)))
    }
}

#[inline(never)]
fn scan<'src>(
    scanner: &mut dyn Scan<'src>,
    invalid: Kind,
    faults: &mut BTreeMap<usize, TokenFault>,
) -> Token<'src> {
    let token = scanner.scan();
    if token.kind == invalid {
        let explained = |words| TokenFault { words, span: token.span(), class: None };
        let fault = scanner.explanation().map(explained).or_else(|| scanner.fault_of(token));
        faults.extend(fault.map(|fault| (token.pos, fault)));
    }
    token
}
