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
        self.word(number(kind) / 64) >> (number(kind) % 64) & 1 != 0
    }

    #[inline(always)]
    pub fn word(self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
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

// Only with $recovery=auto:
/// A text that is scanned as some token.
#[derive(Debug, Clone, Copy)]
pub enum Sample<'a> {
    /// The token has no other text.
    Literal(&'a str),
    Class(&'a str),
}

pub struct Tables<'a> {
    /// By their numbers. The pragmas come after the invalid token.
    pub kinds: &'a [Kind],
    pub invalid: Kind,
    pub describe: &'a dyn Fn(Kind) -> String,
    pub stored: Stored,
    pub ops: &'a [Op],
    /// The sets one after another, each of as many words as all kinds need.
    pub sets: &'a [u64],
    /// For each note, where the machine stood.
    pub notes: &'a [Site],
    // Only with @as:
    pub aliases: &'a [&'a str],
    // Only with WEAK:
    /// The tokens that some `SYNC` waits for. Recovery never skips them.
    pub sync: TokenSet<'a>,
    // Only with @soft:
    /// Each soft keyword, with its class.
    pub soft_keywords: &'a [(Kind, Kind)],
    // Only with @ahead:
    pub patterns: &'a [&'a [Look]],
    // Only with predictions:
    pub decisions: &'a [Contest],
    // Only with predictions:
    pub forks: &'a [Fork],
    // Only with predictions:
    pub shortcuts: &'a [Shortcut],
    // Only with $tree:
    pub tree: TreeTables<'a>,
    // Only with soft names:
    /// Under `$lookahead=auto`, the soft keywords. The ops read them wherever their class may stand.
    pub unreserved: TokenSet<'a>,
    // Only with $recovery=auto or predictions:
    /// For each site. Empty if the parser neither repairs nor predicts.
    pub rests: &'a [Rest],
    // Only with $recovery=auto:
    /// For each token. Empty if the parser does not repair its input.
    pub samples: &'a [Sample<'a>],
    // Only with layout:
    pub layout: Option<&'a LayoutRules>,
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
        kind > self.invalid
    }

    // Only with @soft:
    #[inline(always)]
    pub fn class_of(&self, keyword: Kind) -> Option<Kind> {
        self.soft_keywords.iter().find(|soft| soft.0 == keyword).map(|soft| soft.1)
    }

    // Only with @ahead:
    #[inline]
    pub fn fits_look(&self, look: Look, symbol: Symbol) -> bool {
        let fits_gap = match look.spacing {
            Spacing::Any => true,
            Spacing::Joined => symbol.gap == Gap::Nothing,
            Spacing::SameLine => symbol.gap != Gap::LineBreak,
            Spacing::NewLine => symbol.gap == Gap::LineBreak,
        };
        fits_gap && self.set(look.tokens).contains(symbol.kind)
    }

    /// How many tokens a decision looks at, at most.
    pub fn longest_look(&self) -> usize {
        // Only with @ahead:
        if let Some(longest) = self.patterns.iter().map(|pattern| pattern.len()).max() {
            return longest;
        }
        1
    }

    // Only with $recovery=auto:
    #[inline(always)]
    pub fn can_repair(&self) -> bool {
        !self.samples.is_empty()
    }

    // Only with $recovery=auto or predictions:
    #[inline(always)]
    pub fn rest_at(&self, site: Site) -> Rest {
        self.rests[site.0 as usize]
    }

    // Only with $recovery=auto:
    pub fn is_literal(&self, kind: Kind) -> bool {
        matches!(self.samples[number(kind)], Sample::Literal(_))
    }

    // Only with $recovery=auto:
    pub fn sample_of(&self, kind: Kind) -> &'a str {
        let (Sample::Literal(text) | Sample::Class(text)) = self.samples[number(kind)];
        text
    }
}
