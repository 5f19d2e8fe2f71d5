//! The three editions of MicroJava, and what their machines disagree on.

use std::fmt;
use std::str::FromStr;

/// An edition of MicroJava, which has its own machine and encoding.
///
/// ```
/// use mjvm::Edition;
/// assert_eq!("classic".parse(), Ok(Edition::Classic));
/// assert_eq!(Edition::Extended.to_string(), "extended");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Edition {
    /// The lab handout's: 54 instructions and absolute jumps.
    Handout,
    /// The Linz course's: adds `inc`, `dup`, `dup2` and `nop`; jumps are relative.
    Classic,
    /// The Belgrade course's: adds `invokevirtual`, `dup_x1` and `dup_x2`, and lacks `nop`.
    Extended,
}

impl Edition {
    /// Every edition, smallest first.
    pub const ALL: [Edition; 3] = [Edition::Handout, Edition::Classic, Edition::Extended];

    /// The name that `--edition` takes.
    pub fn name(self) -> &'static str {
        match self {
            Edition::Handout => "handout",
            Edition::Classic => "classic",
            Edition::Extended => "extended",
        }
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is not an [`Edition`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the editions are handout, classic and extended")]
#[non_exhaustive]
pub struct UnknownEdition;

impl FromStr for Edition {
    type Err = UnknownEdition;

    fn from_str(name: &str) -> Result<Self, UnknownEdition> {
        let named = |edition: &Edition| edition.name().eq_ignore_ascii_case(name);
        Edition::ALL.into_iter().find(named).ok_or(UnknownEdition)
    }
}

/// What is known of the machine that an object file was written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Known(Edition),
    /// The header does not tell these two apart, so the code gets what suits both.
    ClassicOrExtended,
}

impl Dialect {
    pub fn is(self, edition: Edition) -> bool {
        self == Dialect::Known(edition)
    }

    /// What `bread` yields at the end of the input.
    pub fn end_of_input(self) -> i32 {
        if self.is(Edition::Classic) { 0 } else { -1 }
    }
}
