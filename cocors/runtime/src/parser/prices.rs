//! What each edit costs: the less, the likelier it is that a person has made that mistake.
//!
//! A forgotten or doubled sign is cheap. Deleting a name costs more than two insertions, so that a
//! repair keeps the user's text where it can.

use super::*;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Price(pub u32);

impl core::ops::Add for Price {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Price {
    /// Making a name the keyword that it looks like.
    pub const SPELLING: Self = Self(10);
    /// Inserting or deleting what a broken string has swallowed or let out.
    pub const SWALLOWED: Self = Self(8);
    /// Inserting what usually ends a line, at the end of one.
    pub const SEPARATOR: Self = Self(17);
    /// Inserting a `,` or `;` elsewhere. No other insertion is cheaper.
    pub const COMMA: Self = Self(25);
    const SIGN: Self = Self(28);
    /// On top, for an edit before the token at which the error shows.
    pub const REACHING_BACK: Self = Self(45);
    /// On top, for an insertion that a resolver might turn down.
    pub const GUESS: Self = Self(25);
    /// On top, for opening a stretch of `ANY`.
    pub const OPENING_ANY: Self = Self(400);
    /// Giving a line another indentation, and the lines after it too.
    pub const SHIFT: Self = Self(26);
    pub const LONG_SHIFT: Self = Self(36);
    const DOUBLED: Self = Self(15);
    const NEW_CLASS: Self = Self(40);
    const NEW_KEYWORD: Self = Self(48);
    const LOST_SIGN: Self = Self(39);
    const LOST_KEYWORD: Self = Self(55);
    const LOST_TEXT: Self = Self(120);

    /// On top, for each token of an insertion after its first.
    pub const LONGER: Self = Self(15);
    /// For a separator that the last mistake has lacked too, as people leave it out line after line.
    pub const HABIT: Self = Self(8);

    /// On top, for a second mistake `distance` tokens after the last. One slip can take two edits
    /// that lie close together.
    pub fn of_another_mistake(distance: usize) -> Self {
        if distance < ERROR_DISTANCE { Self(45) } else { Self(110) }
    }
}

/// Whether inserting `kind` before `next` gives a line the separator that it lacks.
pub fn is_separator(tables: &Tables<'_>, kind: Kind, next: Symbol) -> bool {
    let mut ends_line = next.gap == Gap::LineBreak || next.kind == Kind::Eof;
    // Only with layout:
    // A `@line_end` stands before its line break.
    if let Some(rules) = tables.layout {
        ends_line |= next.kind == rules.line_end;
    }
    ends_line && tables.is_literal(kind) && matches!(tables.sample_of(kind), ";" | ",")
}

/// Knows the habits of the text around an error.
pub struct Prices<'a> {
    tables: &'a Tables<'a>,
    /// For each kind, how common it is there, and how common at the end of a line. The nearer a
    /// token is to the error, the more it counts.
    weights: Vec<usize>,
    at_line_ends: Vec<usize>,
    /// The text of a broken token.
    pub swallowed: &'a str,
}

impl<'a> Prices<'a> {
    pub fn new(tables: &'a Tables<'a>, symbols: &[Symbol], error: usize) -> Self {
        let (mut weights, mut at_line_ends) =
            (vec![1; tables.kinds.len()], vec![1; tables.kinds.len()]);
        for (index, pair) in symbols.windows(2).enumerate() {
            let weight = 256 / (4 + index.abs_diff(error));
            weights[number(pair[0].kind)] += weight;
            at_line_ends[number(pair[0].kind)] +=
                weight * usize::from(pair[1].gap == Gap::LineBreak);
        }
        Self { tables, weights, at_line_ends, swallowed: "" }
    }

    fn is_word(&self, kind: Kind) -> bool {
        self.tables.sample_of(kind).ends_with(char::is_alphanumeric)
    }

    /// Of tokens that cost the same otherwise, the rarer in this text costs up to 10 more.
    pub fn of_inserting(&self, kind: Kind, next: Symbol) -> Price {
        let (is_literal, sample) = (self.tables.is_literal(kind), self.tables.sample_of(kind));
        let at_line_ends =
            if next.gap == Gap::LineBreak { self.at_line_ends[number(kind)] } else { 0 };
        let rarity = 10_u32.saturating_sub((self.weights[number(kind)] + 8 * at_line_ends).ilog2());
        Price(rarity)
            + match () {
                () if is_literal && self.swallowed.contains(sample) => Price::SWALLOWED,
                () if is_separator(self.tables, kind, next) => Price::SEPARATOR,
                () if !is_literal => Price::NEW_CLASS,
                () if self.is_word(kind) => Price::NEW_KEYWORD,
                () if matches!(sample, ";" | ",") => Price::COMMA,
                () => Price::SIGN,
            }
    }

    pub fn of_deleting(&self, token: Token<'_>, before: Option<Token<'_>>) -> Price {
        match () {
            () if token.kind == self.tables.invalid => Price::DOUBLED,
            () if !self.tables.is_literal(token.kind) => Price::LOST_TEXT,
            () if before.is_some_and(|before| before.kind == token.kind) => Price::DOUBLED,
            () if self.is_word(token.kind) => Price::LOST_KEYWORD,
            () => Price::LOST_SIGN,
        }
    }
}
