//! The grammar as a program for a small machine with a stack. A recursive descent parser cannot
//! try a token and take it back; this machine can. `List = id { "," id }.` is
//!
//! ```text
//! 0: Token(id, 1, 3)     1: Token(",", 0, 2)     2: Return     3: Fail
//! ```

/// A point in the grammar, like the dot of an LR item: the index of an [`Op`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site(pub u32);

/// The index of a set of tokens. Set 0 is empty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Set(pub u32);

/// The index of a place where the parser notes that it has let a token pass, such as the end of a
/// loop. If that token proves wrong, the message lists what the loop would have taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Note(pub u32);

/// The index of a production's name from `@as`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Alias(pub u32);

/// Of two sites, the machine goes to the first if the test holds, and else to the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Op {
    /// Reads the token of this number.
    Token(u32, Site, Site),
    /// Reads a token of the set, or fails.
    Any(Set, Site),
    /// Tests the next token.
    Test(Set, Site, Site),
    // Only with resolvers:
    /// Likewise, but host code has the last word, so it may go either way.
    Resolver(Set, Site, Site),
    // Only with predictions:
    /// Likewise, but later tokens have the last word.
    Fork(Set, Site, Site),
    // Only with @ahead:
    /// Tests the next few tokens.
    Ahead(Pattern, Site, Site),
    // Only with operators:
    /// Tests that this operand may hold an operator of this level.
    Level(u32, Site, Site),
    // Only with watched loops:
    /// Tests that the last round of a loop has read a token.
    Round(Site, Site),
    /// Goes to a production, with the `Resume` to return to on the stack.
    Call(Site, Site),
    /// Stands for a call on the stack, with the operand's level and the production's name.
    Resume(u32, Option<Alias>, Site),
    Return,
    // Only with operators:
    /// Fails at an operator that does not chain.
    Refuse,
    Fail,
    /// The input is complete, whatever follows.
    Accept,
}

// Only with @ahead:
/// The index of an `@ahead`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pattern(pub u32);

// Only with @ahead:
/// What must lie between a token and the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Any,
    Joined,
    SameLine,
    NewLine,
}

// Only with @ahead:
/// One token of an `@ahead`.
#[derive(Debug, Clone, Copy)]
pub struct Look {
    pub tokens: Set,
    pub spacing: Spacing,
    /// Where to note that such a token would have been welcome.
    pub note: Option<Note>,
}

// Only with $recovery=auto or predictions:
/// What is known of the rest of a production, from some site on, without running the machine.
/// After the `id` of `List = id { "," id }.`, `first` has `","`, and `passes` every other token.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rest {
    /// The tokens that it is sure to read.
    pub first: Set,
    /// Those that it does not refuse: it reads them, or ends and leaves them to its caller.
    pub passes: Set,
    /// The next op that reads, calls or returns on the shortest way to its end.
    pub way_out: Site,
}

// Only with $recovery=auto or predictions:
/// Keeps the rows of a generated table short.
pub const fn rest(first: u32, passes: u32, way_out: u32) -> Rest {
    Rest { first: Set(first), passes: Set(passes), way_out: Site(way_out) }
}

// Only with predictions:
/// The index of a [`Contest`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decision(pub u32);

// Only with predictions:
/// A choice, an option or a loop that the next token does not always settle.
#[derive(Debug, Clone)]
pub struct Contest {
    pub site: Site,
    /// The tokens that do not.
    pub contested: Set,
    pub forks: core::ops::Range<usize>,
}

// Only with predictions:
/// An alternative that has rivals: the later ones, and the way past an option or a loop.
#[derive(Debug, Clone)]
pub struct Fork {
    /// Of its `Op::Fork`.
    pub site: Site,
    /// Where it starts. For an operator that is after the test of its level, since the question is
    /// which operator comes, and not which operand takes it.
    pub alternative: Site,
    pub shortcuts: core::ops::Range<usize>,
}

// Only with predictions:
/// After one of the `first` tokens, the second tokens that only one side of a fork can read.
#[derive(Debug, Clone, Copy)]
pub struct Shortcut {
    pub first: Set,
    pub alternative: Seconds,
    pub rivals: Seconds,
}

// Only with predictions:
#[derive(Debug, Clone, Copy)]
pub struct Seconds {
    /// Those that the production is sure to read, and those that it passes to its caller.
    pub read: Set,
    pub passed: Set,
}
