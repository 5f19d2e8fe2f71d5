//! The tokens around an error, in one list: some that the parser has taken, `la`, and as many
//! after it as are asked for.

use super::*;

/// Deletes tokens, and inserts others in their place.
#[derive(Clone, Default, PartialEq)]
pub struct Edit {
    /// An index into the stretch.
    pub at: usize,
    pub delete: usize,
    pub insert: Vec<Kind>,
    // Only with layout:
    pub shift: Option<Shift>,
}

impl Edit {
    pub fn new(at: usize, delete: usize, insert: Vec<Kind>) -> Self {
        Self { at, delete, insert, ..Self::default() }
    }
}

pub struct Stretch<'q, 'src> {
    pub text: &'src str,
    pub queue: &'q mut Queue<'src>,
    pub tokens: Vec<Token<'src>>,
    /// The same, for the machine.
    pub symbols: Vec<Symbol>,
    /// Where the token before the first has ended.
    start: usize,
    /// The index of `la`.
    pub next: usize,
    // Only with layout:
    pub linings: Linings,
}

impl<'q, 'src> Stretch<'q, 'src> {
    pub fn new(
        text: &'src str,
        past: &Past<'src>,
        la: Token<'src>,
        queue: &'q mut Queue<'src>,
    ) -> Self {
        let (tokens, symbols, next) = (Vec::new(), Vec::new(), past.tokens.len());
        let mut stretch = Self {
            text,
            queue,
            tokens,
            symbols,
            start: past.start,
            next,
            // Only with layout:
            linings: Linings::default(),
        };
        past.tokens.iter().chain([&la]).for_each(|&token| stretch.add_token(token));
        stretch
    }

    fn add_token(&mut self, token: Token<'src>) {
        self.symbols.push(Symbol::after(self.end_before(self.tokens.len()), token, self.text));
        self.tokens.push(token);
    }

    /// `None` past the end of the input. That comes twice, since a production may read it too.
    pub fn symbol(&mut self, index: usize) -> Option<Symbol> {
        while index >= self.tokens.len() {
            let token = match self.tokens[..] {
                [.., before, last] if before.kind == Kind::Eof && last.kind == Kind::Eof => {
                    return None;
                }
                [.., last] if last.kind == Kind::Eof => last,
                _ => self.queue.get(self.tokens.len() - self.next - 1),
            };
            self.add_token(token);
        }
        Some(self.symbols[index])
    }

    /// Stands for the layout before the token at `index`.
    pub fn fingerprint(&self, index: usize) -> u64 {
        // Only with layout:
        if let Some(lining) = self.lining(index) {
            return lining.fingerprint();
        }
        0
    }

    /// Where made-up tokens go before the one at `index`: right after the last real one.
    pub fn end_before(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(self.start, |last| self.tokens[last].span().end)
    }

    /// The symbols in `range` as they are after the edit, which must lie within it.
    pub fn edited(&mut self, range: Range<usize>, edit: &Edit, tables: &Tables<'_>) -> Vec<Symbol> {
        // Only with layout:
        if let Some(symbols) = tables.layout.and_then(|it| self.laid_out(range.clone(), edit, it)) {
            return symbols;
        }
        let (rest, mut symbols) =
            (edit.at + edit.delete, self.symbols[range.start..edit.at].to_vec());
        symbols.extend(edit.insert.iter().map(|&kind| self.made_up(kind)));
        symbols.extend((rest..range.end).map_while(|index| self.symbol_after(edit, index)));
        symbols
    }

    /// Where resolvers have turned `la` down, they would treat a token in its place no better.
    pub fn made_up(&self, kind: Kind) -> Symbol {
        Symbol { is_declined: self.symbols[self.next].is_declined, ..Symbol::made_up(kind) }
    }

    /// The token right after an edit takes over the gaps of those that are deleted.
    pub fn symbol_after(&mut self, edit: &Edit, index: usize) -> Option<Symbol> {
        let mut symbol = self.symbol(index)?;
        if index == edit.at + edit.delete && edit.delete > 0 {
            let gaps = self.symbols[edit.at..=index].iter().map(|symbol| symbol.gap);
            symbol.gap = gaps.fold(Gap::Blanks, Gap::max);
        }
        Some(symbol)
    }

    /// The first token that the scanner could not finish, from `index` to the end of its line.
    /// With one quote missing, `f("a, "b")` has a string, a name, and the broken string `")`.
    pub fn broken_token(&mut self, index: usize) -> Option<(usize, Kind)> {
        const FURTHEST: usize = 200;
        for at in index..index + FURTHEST {
            self.symbol(at).filter(|symbol| at == index || symbol.gap != Gap::LineBreak)?;
            let (token, fault) = (self.tokens[at], self.queue.fault(self.tokens[at]));
            // Any other fault than an open end cannot have spoilt the tokens before it.
            let reaches_here = |fault: &TokenFault| at == index || fault.span.start == token.pos;
            if let Some(class) = fault.filter(reaches_here).and_then(|fault| fault.class) {
                return Some((at, class));
            }
        }
        None
    }
}
