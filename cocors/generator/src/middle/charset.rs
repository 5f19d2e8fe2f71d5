//! Sets of characters.

use std::rc::Rc;

/// The code points from `first` to `last`, both included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CharRange {
    pub first: u32,
    pub last: u32,
}

/// Sorted ranges that neither overlap nor touch. Cheap to clone.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CharSet(Rc<[CharRange]>);

const LAST_CODE_POINT: u32 = char::MAX as u32;

impl CharSet {
    pub fn range(first: u32, last: u32) -> Self {
        [CharRange { first, last }].into_iter().collect()
    }

    pub fn single(code_point: u32) -> Self {
        Self::range(code_point, code_point)
    }

    pub fn any() -> Self {
        Self::range(0, LAST_CODE_POINT)
    }

    pub fn ascii() -> Self {
        Self::range(0, 0x7F)
    }

    pub fn beyond_ascii() -> Self {
        Self::any().minus(&Self::ascii()).scalar_values()
    }

    /// Without the surrogates, which no Rust string holds.
    pub fn scalar_values(&self) -> Self {
        self.minus(&Self::range(0xD800, 0xDFFF))
    }

    pub fn ranges(&self) -> &[CharRange] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, c: impl Into<u32>) -> bool {
        let code_point = c.into();
        let index = self.0.partition_point(|range| range.last < code_point);
        self.0.get(index).is_some_and(|range| range.first <= code_point)
    }

    pub fn chars(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|range| range.first..=range.last).filter_map(char::from_u32)
    }

    pub fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(other.0.iter()).copied().collect()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.minus(&other.complement())
    }

    fn complement(&self) -> Self {
        let starts = std::iter::once(0).chain(self.0.iter().map(|range| range.last + 1));
        let ends = self.0.iter().map(|range| range.first).chain([LAST_CODE_POINT + 1]);
        let gaps = starts.zip(ends).filter(|(start, end)| start < end);
        gaps.map(|(first, end)| CharRange { first, last: end - 1 }).collect()
    }

    /// The member that reads best in an example.
    pub fn sample(&self) -> Option<char> {
        self.plainest_first().next()
    }

    /// The members, in the order of their [`Plainness`].
    pub fn plainest_first(&self) -> impl Iterator<Item = char> {
        let signs = ('!'..='~').filter(char::is_ascii_punctuation);
        let visible = ('a'..='z').chain('0'..='9').chain('A'..='Z').chain(signs);
        let others = self.chars().filter(|c| !c.is_ascii_graphic());
        visible.filter(|&c| self.contains(c)).chain(others)
    }
}

/// How well a character reads in an example, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plainness {
    Small,
    Digit,
    Capital,
    Sign,
    Other,
}

impl Plainness {
    pub fn of(c: char) -> Self {
        match c {
            'a'..='z' => Self::Small,
            '0'..='9' => Self::Digit,
            'A'..='Z' => Self::Capital,
            _ if c.is_ascii_punctuation() => Self::Sign,
            _ => Self::Other,
        }
    }
}

impl FromIterator<CharRange> for CharSet {
    fn from_iter<I: IntoIterator<Item = CharRange>>(ranges: I) -> Self {
        let mut ranges: Vec<_> =
            ranges.into_iter().filter(|range| range.first <= range.last).collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let joins = next.first <= kept.last + 1;
            if joins {
                kept.last = kept.last.max(next.last);
            }
            joins
        });
        Self(ranges.into())
    }
}

impl FromIterator<u32> for CharSet {
    fn from_iter<I: IntoIterator<Item = u32>>(code_points: I) -> Self {
        code_points.into_iter().map(|first| CharRange { first, last: first }).collect()
    }
}

/// In the notation of grammars: `'a'..'z' + '_'`. A long list is cut short.
impl std::fmt::Display for CharSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let show =
            |code| char::from_u32(code).map_or(format!("'\\u{code:04x}'"), |c| format!("{c:?}"));
        const RANGES_SHOWN: usize = 24;
        let ranges =
            self.0.iter().take(RANGES_SHOWN).map(|range| match range.first == range.last {
                true => show(range.first),
                false => format!("{}..{}", show(range.first), show(range.last)),
            });
        let more = self.0.len().saturating_sub(RANGES_SHOWN);
        let more = (more > 0).then(|| format!("{more} more ranges"));
        f.write_str(&ranges.chain(more).collect::<Vec<_>>().join(" + "))
    }
}

/// Which characters `IGNORECASE` treats as the same.
#[derive(Debug, Default)]
pub struct CaseFolding {
    /// Each letter that [`fold`] changes, with what it becomes. Empty where case matters.
    pairs: Vec<(u32, u32)>,
}

impl CaseFolding {
    pub fn ignoring_case() -> Self {
        let capitals = ('A'..'\u{1F000}').filter(|&c| fold(c) != c);
        Self { pairs: capitals.map(|c| (c.into(), fold(c).into())).collect() }
    }

    /// `set` with the other cases of its letters.
    pub fn widen(&self, set: CharSet) -> CharSet {
        if self.pairs.is_empty() {
            return set;
        }
        let highest = set.ranges().last().map_or(0, |range| range.last);
        let pairs = if highest < 0x80 { &self.pairs[..26] } else { &self.pairs };
        let small = pairs.iter().filter(|pair| set.contains(pair.0)).map(|pair| pair.1);
        let set = set.union(&small.collect());
        let capital = pairs.iter().filter(|pair| set.contains(pair.1)).map(|pair| pair.0);
        set.union(&capital.collect())
    }
}

/// The one letter that stands for all cases of `c`. Going by way of the capital joins `ς` and `σ`.
/// The Kelvin sign and its like stay apart from ASCII letters, so that an ASCII set remains one.
pub fn fold(c: char) -> char {
    fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
        chars.next().filter(|_| chars.next().is_none())
    }
    let capital = only(c.to_uppercase()).unwrap_or(c);
    only(capital.to_lowercase()).filter(|small| small.is_ascii() == c.is_ascii()).unwrap_or(c)
}
