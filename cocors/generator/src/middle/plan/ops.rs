// The grammar as a program for a small machine with a stack. A recursive descent parser cannot
// try a token and take it back; this machine can. `List = id { "," id }.` is
//
//     0: Token(id, 1, 3)     1: Token(",", 0, 2)     2: Return     3: Fail

/// A point in the grammar: the index of an [`Op`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site(pub u32);

/// The index of a set of tokens. Set 0 is empty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Set(pub u32);

/// The index of an `@ahead`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pattern(pub u32);

/// The index of a place where the parser notes that it has turned a token down.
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
    /// Likewise, but host code has the last word, so it may go either way.
    Resolver(Set, Site, Site),
    Ahead(Pattern, Site, Site),
    /// Tests that this operand may hold an operator of this level.
    Level(u32, Site, Site),
    /// Tests that the last round of a loop has read a token.
    Round(Site, Site),
    /// Goes to a production, with the `Resume` to return to on the stack.
    Call(Site, Site),
    /// Stands for a call on the stack, with the operand's level and the production's name.
    Resume(u32, Option<Alias>, Site),
    Return,
    /// Fails at an operator that does not chain.
    Refuse,
    Fail,
    /// The input is complete, whatever follows.
    Accept,
}

/// One token of an `@ahead`.
#[derive(Debug, Clone, Copy)]
pub struct Look {
    pub tokens: Set,
    pub is_joined: bool,
    /// Where to note that such a token would have been welcome.
    pub note: Option<Note>,
}

/// What a repairing parser knows of a site without running the machine: the tokens that are sure
/// to be read within the production, those that are read there or left to its caller, and the
/// next op that reads, calls or returns on the shortest way to its end.
#[derive(Debug, Clone, Copy, Default)]
pub struct Outlook(pub Set, pub Set, pub Site);
