//! Builds the syntax tree as two lists: the tokens in their order, and the nodes as they end.
//!
//! The parser marks where a node starts, and closes it when it has read its last part. All that has
//! come since the mark is then inside. So `a + b` can close a second node at the mark of `a`.

use super::*;

/// Says which part of its parent a token or a node is. It is an index into the names of labels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(pub u16);

impl Label {
    pub const NONE: Self = Self(0);
    /// For the left operand of an operator.
    pub const LEFT: Self = Self(1);
    /// For a token that is in the text, but is no part of any node.
    pub const PASSED_OVER: Self = Self(u16::MAX);
}

/// The index of a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub const NONE: Self = Self(u32::MAX);

    pub fn is_some(self) -> bool {
        self != Self::NONE
    }
}

/// 12 bytes.
#[derive(Clone, Copy)]
pub struct TokenData {
    pub start: u32,
    pub end: u32,
    pub kind: u16,
    pub label: Label,
}

/// 24 bytes.
#[derive(Clone)]
pub struct NodeData {
    pub rule: Rule,
    pub label: Label,
    /// Indexes of tokens, with those of the nodes inside.
    pub tokens: Range<u32>,
    pub parent: NodeId,
    pub first_child: NodeId,
    /// The next sibling. Until the node has a parent, it is the last node before it that has none.
    pub next: NodeId,
}

/// How many tokens and nodes there were at some time.
#[derive(Clone, Copy)]
pub struct Mark {
    tokens: u32,
    nodes: u32,
}

#[derive(Clone, Default)]
pub struct Builder {
    pub tokens: Vec<TokenData>,
    pub nodes: Vec<NodeData>,
    /// The indexes of the tokens that repairs have made up.
    pub inserted: Vec<u32>,
    /// Tokens after `la` that a repair has deleted, until the parser comes to their place.
    skipped_ahead: VecDeque<TokenData>,
    /// Where the parser has stopped reading, if that is before the end.
    pub unread: Option<usize>,
}

impl Builder {
    /// Places and indexes have 32 bits. A text can have several empty tokens and nodes for a byte.
    pub const LONGEST_TEXT: usize = 1 << 30;

    #[inline(always)]
    pub fn add_taken(&mut self, kind: Kind, span: Range<usize>) {
        self.tokens.push(token_data(kind, span, Label::NONE));
    }

    /// On the slow path a token may be made up, or come after some that were deleted.
    pub fn add_slowly(&mut self, token: Token<'_>, is_made_up: bool) {
        self.add_skipped_before(token.pos.min(self.unread.unwrap_or(usize::MAX)));
        if is_made_up {
            self.inserted.push(self.tokens.len() as u32);
        }
        self.add_taken(token.kind, token.span());
    }

    /// For a pragma, or for `la` when it is skipped. A made-up token leaves no trace.
    pub fn pass_over(&mut self, token: Token<'_>) {
        if !token.val.is_empty() {
            self.add_skipped_before(token.pos);
            self.tokens.push(token_data(token.kind, token.span(), Label::PASSED_OVER));
        }
    }

    pub fn skip_ahead(&mut self, token: Token<'_>) {
        let data = token_data(token.kind, token.span(), Label::PASSED_OVER);
        let index = self.skipped_ahead.partition_point(|earlier| earlier.start < data.start);
        if !token.val.is_empty() {
            self.skipped_ahead.insert(index, data);
        }
    }

    fn add_skipped_before(&mut self, pos: usize) {
        while self.skipped_ahead.front().is_some_and(|first| (first.start as usize) < pos) {
            self.tokens.extend(self.skipped_ahead.pop_front());
        }
    }

    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark { tokens: self.tokens.len() as u32, nodes: self.nodes.len() as u32 }
    }

    /// The newest node, if it has come since the mark. It has no parent yet.
    #[inline(always)]
    fn newest_since(&mut self, mark: Mark) -> Option<&mut NodeData> {
        self.nodes.get_mut(mark.nodes as usize..)?.last_mut()
    }

    /// Makes a node of all since the mark, and gives its first child.
    #[inline(always)]
    pub fn close(&mut self, mark: Mark, rule: Rule) -> NodeId {
        let parent = NodeId(self.nodes.len() as u32);
        // The nodes without a parent form a list from the newest back, which is reversed here.
        let (mut earlier, mut first_child) = (NodeId(parent.0.wrapping_sub(1)), NodeId::NONE);
        while let Some(child) =
            self.nodes.get_mut(earlier.0 as usize).filter(|_| earlier.0 >= mark.nodes)
        {
            child.parent = parent;
            (earlier, first_child) = (core::mem::replace(&mut child.next, first_child), earlier);
        }
        let (label, tokens) = (Label::NONE, mark.tokens..self.tokens.len() as u32);
        self.nodes.push(NodeData {
            rule,
            label,
            tokens,
            parent: NodeId::NONE,
            first_child,
            next: earlier,
        });
        first_child
    }

    /// Makes sure that one node holds everything. It is made for `rule` if there is none.
    pub fn finish(&mut self, rule: Rule) {
        let only = self.nodes.last().filter(|last| !last.next.is_some());
        let is_part = |token: &TokenData| token.label != Label::PASSED_OVER && token.kind != 0;
        let holds_all = only.is_some_and(|node| {
            let (before, after) = (
                &self.tokens[..node.tokens.start as usize],
                &self.tokens[node.tokens.end as usize..],
            );
            !before.iter().chain(after).any(is_part)
        });
        if !holds_all {
            self.close(Mark { tokens: 0, nodes: 0 }, rule);
        }
        self.add_skipped_before(self.unread.unwrap_or(usize::MAX));
        let all = 0..self.tokens.len() as u32;
        self.nodes.last_mut().into_iter().for_each(|root| root.tokens = all.clone());
    }
}

#[inline(always)]
fn token_data(kind: Kind, span: Range<usize>, label: Label) -> TokenData {
    TokenData { start: span.start as u32, end: span.end as u32, kind: number(kind) as u16, label }
}

impl<'src, P: Parse<'src>> Building<'src> for P {}

/// What productions call under `$tree`.
pub trait Building<'src>: Calls<'src> {
    /// Sets room aside for a text of the usual density, so that the lists seldom have to grow.
    fn begin_tree(&mut self) {
        let State { text, tree, .. } = self.own_state();
        if text.len() > Builder::LONGEST_TEXT {
            self.give_up("the input is too long for a syntax tree: more than 1 GiB".into());
            return self.own_state().tree.unread = Some(0);
        }
        tree.tokens.reserve(text.len() / 6 + 8);
        tree.nodes.reserve(text.len() / 8 + 8);
    }

    #[inline(always)]
    fn mark_tree(&mut self) -> Mark {
        self.view().tree.mark()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_node(&mut self, mark: Mark, rule: Rule) {
        self.own_state().tree.close(mark, rule);
    }

    /// The same for an operator, whose left operand has been read since the mark too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_operator(&mut self, mark: Mark, rule: Rule) {
        let tree = &mut self.own_state().tree;
        let left = tree.close(mark, rule);
        if let Some(left) = tree.nodes.get_mut(left.0 as usize) {
            // After an error there may be no left operand, and the first child follows the operator.
            let mut before = mark.tokens as usize..left.tokens.start as usize;
            if before.all(|index| tree.tokens[index].label == Label::PASSED_OVER) {
                left.label = Label::LEFT;
            }
        }
    }

    /// Labels the node that has been made since the mark. After an error there may be none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn label_node(&mut self, mark: Mark, label: Label) {
        if let Some(node) = self.own_state().tree.newest_since(mark) {
            node.label = label;
        }
    }

    /// The same for a token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn label_token(&mut self, mark: Mark, label: Label) {
        let since =
            self.own_state().tree.tokens.get_mut(mark.tokens as usize..).unwrap_or_default();
        if let Some(token) = since.iter_mut().find(|token| token.label != Label::PASSED_OVER) {
            token.label = label;
        }
    }

    /// Labels all that an `@inline` production has left, but for what has a label with a name.
    fn label_parts(&mut self, mark: Mark, label: Label) {
        let (names, tree) = (self.tables().tree.labels, &mut self.own_state().tree);
        let relabel = |old: &mut Label| {
            if names.get(usize::from(old.0)).is_some_and(|name| name.is_empty()) {
                *old = label;
            }
        };
        let (mut next, mut end) =
            (NodeId((tree.nodes.len() as u32).wrapping_sub(1)), tree.tokens.len());
        loop {
            let node = tree.nodes.get_mut(next.0 as usize).filter(|_| next.0 >= mark.nodes);
            let start = node.as_ref().map_or(mark.tokens, |node| node.tokens.end);
            tree.tokens[start as usize..end].iter_mut().for_each(|token| relabel(&mut token.label));
            let Some(node) = node else { return };
            relabel(&mut node.label);
            (next, end) = (node.next, node.tokens.start as usize);
        }
    }

    /// Takes the tree, after the input has been read as the production of this `rule`.
    fn finish_tree(&mut self, rule: Rule) -> Tree<'src> {
        let (tables, (_, la, state)) = (self.tables(), self.parts());
        let mut parts = core::mem::take(&mut state.tree);
        parts.unread = parts.unread.or((la.kind != Kind::Eof).then_some(la.pos));
        parts.finish(rule);
        Tree { text: state.text, tables: &tables.tree, parts }
    }
}
