//! All that the runtime knows of one grammar.

use super::*;

/// A set of tokens, one bit for each.
#[derive(Clone, Copy)]
pub struct TokenSet<'a> {
    pub words: &'a [u64],
}

impl TokenSet<'_> {
    #[inline(always)]
    pub fn contains(self, kind: Kind) -> bool {
        let number = number(kind);
        self.words.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 != 0)
    }
}

/// How much of each token is stored as it is read. Texts are otherwise made for the code that
/// reads them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stored {
    /// The kind and place of `la`, since nothing asks for `t`.
    NextOnly,
    /// Those of both.
    Places,
    Whole,
}

pub struct Tables<'a> {
    /// By their numbers. The pragmas come after the invalid token.
    pub kinds: &'a [Kind],
    pub invalid: Kind,
    pub describe: &'a dyn Fn(Kind) -> String,
    pub stored: Stored,
    /// The tokens that some `SYNC` waits for. Recovery never skips them.
    pub sync: TokenSet<'a>,
    /// Each soft keyword, with its class.
    pub soft_keywords: &'a [(Kind, Kind)],
    pub ops: &'a [Op],
    /// The sets one after another, each of as many words as all kinds need.
    pub sets: &'a [u64],
    pub patterns: &'a [&'a [Look]],
    pub notes: &'a [Site],
    pub aliases: &'a [&'a str],
    /// For each site. This and `samples` are empty unless the parser repairs its input.
    pub outlooks: &'a [Outlook],
    /// For each token, a text that is scanned as that token, and whether that is the only one.
    pub samples: &'a [(&'a str, bool)],
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn op(&self, site: Site) -> Op {
        self.ops[site.0 as usize]
    }

    #[inline(always)]
    pub fn set(&self, set: Set) -> TokenSet<'a> {
        let words = self.kinds.len().div_ceil(64);
        TokenSet { words: &self.sets[set.0 as usize * words..][..words] }
    }

    #[inline(always)]
    pub fn is_pragma(&self, kind: Kind) -> bool {
        self.kinds.len() > number(self.invalid) + 1 && kind > self.invalid
    }

    #[inline(always)]
    pub fn class_of(&self, keyword: Kind) -> Option<Kind> {
        self.soft_keywords.iter().find(|soft| soft.0 == keyword).map(|soft| soft.1)
    }

    /// Whether `token` fits a part of an `@ahead`, when the token before it ended at `end`.
    #[inline]
    pub fn fits(&self, look: Look, token: Token<'_>, end: usize) -> bool {
        self.set(look.tokens).contains(token.kind) && (!look.is_joined || token.pos == end)
    }

    /// How many tokens the longest `@ahead` looks at.
    pub fn lookahead(&self) -> usize {
        self.patterns.iter().map(|pattern| pattern.len()).max().unwrap_or(1)
    }

    pub fn is_literal(&self, kind: Kind) -> bool {
        self.samples[number(kind)].1
    }

    pub fn repairs(&self) -> bool {
        !self.outlooks.is_empty()
    }
}
