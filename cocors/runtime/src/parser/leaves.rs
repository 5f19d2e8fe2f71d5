//! All of the input as a tree's leaves, and the tree as text. Blanks and comments are not stored:
//! they are what lies between two tokens.

use core::fmt;

use super::*;

/// A piece of the input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Leaf<'src> {
    kind: LeafKind,
    text: &'src str,
    pos: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LeafKind {
    Token(Kind),
    /// A token that error recovery has passed over. Text that was never read, as after a limit, is
    /// one such token of the invalid kind.
    Skipped(Kind),
    /// A token that a repair has made up. Its text is empty.
    Inserted(Kind),
    Pragma(Kind),
    Comment,
    Blanks,
}

impl<'src> Leaf<'src> {
    pub fn kind(&self) -> LeafKind {
        self.kind
    }

    pub fn text(&self) -> &'src str {
        self.text
    }

    pub fn span(&self) -> Range<usize> {
        self.pos..self.pos + self.text.len()
    }
}

/// What [`walk`] comes to.
#[derive(Clone, Copy)]
pub enum Event<'t> {
    Enter(Node<'t>),
    /// A token directly inside the last node that is still open, with its label.
    Token(Leaf<'t>, Option<&'t str>),
    Leave,
}

/// The nodes and the tokens of a tree from left to right, without its pragmas.
pub fn walk<'t>(tree: &'t Tree<'t>) -> impl Iterator<Item = Event<'t>> {
    let mut open = vec![tree.root().parts()];
    let rest = core::iter::from_fn(move || {
        loop {
            match open.last_mut()?.next() {
                None => return open.pop().map(|_| Event::Leave),
                Some(Part::Node(node)) => {
                    open.push(node.parts());
                    return Some(Event::Enter(node));
                }
                Some(Part::Token(index)) => match tree.leaf_at(index) {
                    Leaf { kind: LeafKind::Pragma(_) | LeafKind::Token(Kind::Eof), .. } => {}
                    leaf => {
                        return Some(Event::Token(
                            leaf,
                            tree.name_of(tree.parts.tokens[index as usize].label),
                        ));
                    }
                },
            }
        }
    });
    core::iter::once(Event::Enter(tree.root())).chain(rest)
}

impl<'src> Tree<'src> {
    /// The pieces of the input in their order. Their texts together are exactly the input.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'src>> + '_ {
        let unread = self.parts.unread.map(|pos| {
            let text = self.text.get(pos..).unwrap_or_default();
            Leaf { kind: LeafKind::Skipped(self.tables.invalid), text, pos }
        });
        let tokens = (0..self.parts.tokens.len() as u32).map(|index| self.leaf_at(index));
        let tokens = tokens.filter(|leaf| !matches!(leaf.kind, LeafKind::Token(Kind::Eof)));
        let mut tokens = tokens.chain(unread.filter(|leaf| !leaf.text.is_empty())).peekable();
        let (mut pos, mut comment_end) = (0, 0);
        core::iter::from_fn(move || {
            // An empty token may lie before a pragma that has come first.
            let is_placed = |leaf: &&Leaf<'_>| self.text.is_char_boundary(leaf.pos);
            let next = tokens.peek().map_or(self.text.len(), |leaf| {
                Some(leaf).filter(is_placed).map_or(pos, |it| it.pos)
            });
            let (kind, end) = match pos < next {
                true => self.between_tokens(pos..next, &mut comment_end),
                false => tokens.next().map(|leaf| {
                    (leaf.kind, if leaf.text.is_empty() { pos } else { leaf.span().end.max(pos) })
                })?,
            };
            let leaf = Leaf { kind, text: &self.text[pos..end], pos };
            pos = end;
            Some(leaf)
        })
    }

    fn leaf_at(&self, index: u32) -> Leaf<'src> {
        let Token { kind, val: text, pos } = self.token_at(index);
        let kind = match self.parts.tokens[index as usize].label {
            Label::PASSED_OVER if kind > self.tables.invalid => LeafKind::Pragma(kind),
            Label::PASSED_OVER => LeafKind::Skipped(kind),
            _ if text.is_empty() && self.parts.inserted.binary_search(&index).is_ok() => {
                LeafKind::Inserted(kind)
            }
            _ => LeafKind::Token(kind),
        };
        Leaf { kind, text, pos }
    }

    /// The first leaf of a gap, and where it ends. Where line ends are tokens, a comment can reach
    /// over several gaps.
    fn between_tokens(&self, gap: Range<usize>, comment_end: &mut usize) -> (LeafKind, usize) {
        // Only with comments:
        if !self.tables.comments.is_empty() {
            let bytes = self.text.as_bytes();
            let opening =
                |pos: usize| self.tables.comments.iter().find(|it| it.opens_at(bytes, pos));
            if let Some(comment) = opening(gap.start).filter(|_| gap.start >= *comment_end) {
                *comment_end = comment.end(bytes, gap.start).unwrap_or(bytes.len());
            }
            return match gap.start < *comment_end {
                true => (LeafKind::Comment, gap.end.min(*comment_end)),
                false => (
                    LeafKind::Blanks,
                    gap.clone().find(|&pos| opening(pos).is_some()).unwrap_or(gap.end),
                ),
            };
        }
        (LeafKind::Blanks, gap.end)
    }
}

/// `name "x"`, or just `"while"` for a literal without a name.
pub fn describe_token(spelling: &str, text: &str) -> String {
    if spelling.starts_with(['"', '\'']) {
        format!("{text:?}")
    } else {
        format!("{spelling} {text:?}")
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Deeper lines give their depth as a number.
        const MAX_INDENT: usize = 100;
        let (spelling, mut depth) = (|kind| self.tables.spellings[number(kind)], 0);
        for event in walk(self) {
            let (label, line) = match event {
                Event::Leave => {
                    depth -= 1;
                    continue;
                }
                Event::Enter(node) => {
                    (node.label(), self.tables.rules[rule_number(node.rule())].into())
                }
                Event::Token(Leaf { kind, text, .. }, label) => match kind {
                    LeafKind::Inserted(kind) => (label, format!("inserted {}", spelling(kind))),
                    LeafKind::Skipped(kind) => {
                        (label, format!("skipped {}", describe_token(spelling(kind), text)))
                    }
                    LeafKind::Token(kind) => (label, describe_token(spelling(kind), text)),
                    _ => continue,
                },
            };
            let number = if depth > MAX_INDENT { format!("[{depth}] ") } else { String::new() };
            let (label, colon) = label.map_or(("", ""), |label| (label, ": "));
            writeln!(f, "{:1$}{number}{label}{colon}{line}", "", 2 * depth.min(MAX_INDENT))?;
            depth += usize::from(matches!(event, Event::Enter(_)));
        }
        Ok(())
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
