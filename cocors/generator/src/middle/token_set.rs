//! Sets of tokens.

/// A token's number, as in Coco/R: the end of input, declared tokens, literals in order of
/// first use, the invalid token, pragmas.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenId(pub usize);

impl TokenId {
    pub const EOF: Self = Self(0);
}

/// One bit for each token. The last word is never 0, so that equal sets compare equal.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct TokenSet(Vec<u64>);

impl TokenSet {
    pub fn of(token: TokenId) -> Self {
        [token].into_iter().collect()
    }

    pub fn words(&self) -> &[u64] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0.get(token.0 / 64).is_some_and(|word| word >> (token.0 % 64) & 1 == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> {
        self.0.iter().enumerate().filter(|(_, word)| **word != 0).flat_map(|(index, word)| {
            (0..64)
                .filter(move |bit| word >> bit & 1 == 1)
                .map(move |bit| TokenId(index * 64 + bit))
        })
    }

    pub fn insert(&mut self, token: TokenId) {
        self.widen(token.0 / 64 + 1);
        self.0[token.0 / 64] |= 1 << (token.0 % 64);
    }

    pub fn add(&mut self, other: &Self) {
        self.widen(other.0.len());
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub fn remove(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
        self.trim();
    }

    pub fn union(mut self, other: &Self) -> Self {
        self.add(other);
        self
    }

    pub fn minus(mut self, other: &Self) -> Self {
        self.remove(other);
        self
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect());
        common.trim();
        common
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    /// Its member, if it has just one.
    pub fn only(&self) -> Option<TokenId> {
        self.iter().next().filter(|_| self.len() == 1)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    fn widen(&mut self, words: usize) {
        if self.0.len() < words {
            self.0.resize(words, 0);
        }
    }

    fn trim(&mut self) {
        while self.0.pop_if(|word| *word == 0).is_some() {}
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TokenId>>(tokens: I) -> Self {
        let mut set = Self::default();
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }
}
