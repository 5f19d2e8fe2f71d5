//! Finds an `@ahead` that lists tokens which its alternative cannot read, or all that a later
//! alternative can.
//!
//! The list is matched against the alternative as a text is against a regular expression.
//! For `@ahead(id "+") id "=" id`, one token has matched after `id`, and none can after `"="`.

use super::sets::Sets;
use crate::middle::grammar::{Branch, Grammar, Node, NodeKind};
use crate::middle::token_set::TokenSet;

/// Beyond either limit, the list counts as readable.
const MAX_STEPS: usize = 5_000;
const MAX_LISTED: usize = 16;

/// Bit `n` is set if some way through the nodes so far reads the first `n` tokens of the list.
type Matched = u32;

/// Whether `branch`, and then one token of `next`, can start with the `listed` tokens.
pub fn can_read(
    grammar: &Grammar,
    sets: &Sets,
    listed: &[TokenSet],
    branch: &Branch,
    next: &TokenSet,
) -> bool {
    let listed = &listed[..listed.len().min(MAX_LISTED)];
    let mut matcher = Matcher::new(grammar, sets, listed);
    let matched = matcher.past(&branch.nodes, 1);
    matched >= matcher.all || matcher.read(next, matched) != 0
}

/// Whether every way through `branch`, and then one token of `next`, starts with the `listed` tokens.
pub fn must_read(
    grammar: &Grammar,
    sets: &Sets,
    listed: &[TokenSet],
    branch: &Branch,
    next: &TokenSet,
) -> bool {
    if listed.len() > MAX_LISTED {
        return false;
    }
    // A way that has read the whole list is dropped, so that the others are followed to their ends.
    let mut matcher = Matcher::new(grammar, sets, listed);
    matcher.followed = matcher.all - 1;
    let matched = matcher.past(&branch.nodes, 1);
    matched < matcher.all && matcher.read(next, matched) == 0 && !matcher.has_strayed
}

struct Matcher<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    listed: &'g [TokenSet],
    /// The bit for the whole list.
    all: Matched,
    /// The bits that reading a token may set.
    followed: Matched,
    /// Whether some way has read a token that the list does not have there.
    has_strayed: bool,
    steps: usize,
}

impl<'g> Matcher<'g> {
    fn new(grammar: &'g Grammar, sets: &'g Sets, listed: &'g [TokenSet]) -> Self {
        let (all, followed) = (1 << listed.len(), Matched::MAX);
        Self { grammar, sets, listed, all, followed, has_strayed: false, steps: 0 }
    }

    fn read(&mut self, tokens: &TokenSet, matched: Matched) -> Matched {
        let mut after = 0;
        for (n, listed) in self.listed.iter().enumerate().filter(|(n, _)| matched >> n & 1 == 1) {
            after |= Matched::from(listed.overlaps(tokens)) << (n + 1);
            self.has_strayed |= !tokens.is_subset(listed);
        }
        after & self.followed
    }

    fn past(&mut self, nodes: &[Node], mut matched: Matched) -> Matched {
        for node in nodes {
            if matched == 0 || matched >= self.all {
                break;
            }
            self.steps += 1;
            matched = match &node.kind {
                _ if self.steps > MAX_STEPS => self.all,
                NodeKind::Undefined => self.all,
                NodeKind::Token(_) | NodeKind::Weak(_) | NodeKind::Any(_) => {
                    self.read(&self.sets.first_of(std::slice::from_ref(node)), matched)
                }
                NodeKind::Call(call) => self.past(&self.grammar[call.production].body, matched),
                NodeKind::Choice(branches) => {
                    branches.iter().fold(0, |any, branch| any | self.past(&branch.nodes, matched))
                }
                NodeKind::Option(branch) => matched | self.past(&branch.nodes, matched),
                NodeKind::Loop(branch) => loop {
                    let more = matched | self.past(&branch.nodes, matched);
                    if more == matched {
                        break more;
                    }
                    matched = more;
                },
                NodeKind::Sync | NodeKind::Action(_) | NodeKind::Resolver(_) => matched,
            };
        }
        matched
    }
}
