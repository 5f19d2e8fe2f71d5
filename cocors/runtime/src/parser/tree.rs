//! The syntax tree that `$tree` gives, and its nodes. Nothing here recurses, however deep it is.

use core::fmt;

use super::*;

/// What a tree knows of its grammar.
#[derive(Clone, Copy)]
pub struct TreeTables<'a> {
    pub kinds: &'a [Kind],
    pub invalid: Kind,
    /// For each kind, how the grammar writes it.
    pub spellings: &'a [&'a str],
    pub rules: &'a [&'a str],
    /// A label without a name only tells two parts apart whose nodes can be of one kind.
    pub labels: &'a [&'a str],
    // Only with comments:
    pub comments: &'a [Comment<'a>],
}

/// The whole input, as nodes and as [leaves](Tree::leaves). It takes 12 bytes for each token and
/// 24 for each node. `Display` prints what `cocors parse` prints.
#[derive(Clone)]
pub struct Tree<'src> {
    pub(super) text: &'src str,
    pub(super) tables: &'src TreeTables<'src>,
    pub(super) parts: Builder,
}

impl<'src> Tree<'src> {
    /// The node that holds all others.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: NodeId(self.parts.nodes.len() as u32 - 1) }
    }

    /// The innermost node whose span has the byte at `offset`, or else the root.
    pub fn node_at(&self, offset: usize) -> Node<'_> {
        let mut node = self.root();
        while let Some(inner) = node.children().find(|child| child.span().contains(&offset)) {
            node = inner;
        }
        node
    }

    pub(super) fn token_at(&self, index: u32) -> Token<'src> {
        let TokenData { start, end, kind, .. } = self.parts.tokens[index as usize];
        let val = self.text.get(start as usize..end as usize).unwrap_or_default();
        Token { kind: self.tables.kinds[usize::from(kind)], val, pos: start as usize }
    }

    pub(super) fn name_of(&self, label: Label) -> Option<&'src str> {
        self.tables.labels.get(usize::from(label.0)).copied().filter(|name| !name.is_empty())
    }

    fn node(&self, id: NodeId) -> Option<Node<'_>> {
        id.is_some().then_some(Node { tree: self, id })
    }
}

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    id: NodeId,
}

/// What a node is made of: nodes, and the indexes of tokens.
#[derive(Clone, Copy)]
pub enum Part<'t> {
    Node(Node<'t>),
    Token(u32),
}

impl<'t> Node<'t> {
    pub(super) fn data(self) -> &'t NodeData {
        &self.tree.parts.nodes[self.id.0 as usize]
    }

    /// Its kind: the production or the `@node` that has made it.
    pub fn rule(self) -> Rule {
        self.data().rule
    }

    /// Its label in its parent's production.
    pub fn label(self) -> Option<&'t str> {
        self.tree.name_of(self.data().label)
    }

    /// The bytes from its first token to its last. Empty and skipped tokens do not count.
    pub fn span(self) -> Range<usize> {
        let (Range { start, end }, all) = (self.data().tokens.clone(), &self.tree.parts.tokens);
        let is_own = |token: &&TokenData| token.label != Label::PASSED_OVER;
        let own = all[start as usize..end as usize].iter().filter(is_own);
        let mut written = own.clone().filter(|token| token.start < token.end);
        let Some(first) = written.next() else {
            let before = || all[..start as usize].last().map_or(0, |token| token.end);
            let pos = own.map(|token| token.start).next().unwrap_or_else(before) as usize;
            return pos..pos;
        };
        first.start as usize..written.next_back().unwrap_or(first).end as usize
    }

    /// The input within its span.
    pub fn text(self) -> &'t str {
        self.tree.text.get(self.span()).unwrap_or_default()
    }

    pub fn parent(self) -> Option<Self> {
        self.tree.node(self.data().parent)
    }

    /// The nodes directly inside it, in their order.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let next = |child: &Node<'t>| child.tree.node(child.data().next);
        core::iter::successors(self.tree.node(self.data().first_child), next)
    }

    /// The node itself and all inside it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> {
        core::iter::successors(Some(self), move |&node| {
            let outwards = core::iter::successors(Some(node), |inner| inner.parent());
            let mut next = outwards.take_while(|&it| it != self).map(|it| it.data().next);
            node.children().next().or_else(|| self.tree.node(next.find(|id| id.is_some())?))
        })
    }

    /// The tokens directly inside it, in their order. One that a repair has inserted is empty.
    pub fn tokens(self) -> impl Iterator<Item = Token<'t>> {
        own_tokens(self, |label| label != Label::PASSED_OVER)
    }

    pub(super) fn parts(self) -> impl Iterator<Item = Part<'t>> {
        let (mut tokens, mut children) = (self.data().tokens.clone(), self.children().peekable());
        core::iter::from_fn(move || {
            match children.next_if(|it| it.data().tokens.start <= tokens.start) {
                Some(child) => {
                    tokens.start = child.data().tokens.end;
                    Some(Part::Node(child))
                }
                None => tokens.next().map(Part::Token),
            }
        })
    }
}

fn own_tokens(node: Node<'_>, wanted: impl Fn(Label) -> bool) -> impl Iterator<Item = Token<'_>> {
    node.parts().filter_map(move |part| match part {
        Part::Token(index) if wanted(node.tree.parts.tokens[index as usize].label) => {
            Some(node.tree.token_at(index))
        }
        _ => None,
    })
}

/// What a view's methods pick from.
pub fn labelled_tokens(node: Node<'_>, label: Label) -> impl Iterator<Item = Token<'_>> {
    own_tokens(node, move |own| own == label)
}

pub fn labelled_nodes(node: Node<'_>, label: Label) -> impl Iterator<Item = Node<'_>> {
    node.children().filter(move |child| child.data().label == label)
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && core::ptr::eq(self.tree, other.tree)
    }
}

impl Eq for Node<'_> {}

impl core::hash::Hash for Node<'_> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.tree.tables.rules[rule_number(self.rule())], self.span())
    }
}
