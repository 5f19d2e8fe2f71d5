//! Finds the tokens of a sequence that open and close one another, for messages to point back.
//!
//! In `"while" "(" Expr ")" "do" Block "end"`, `)` closes `(`, and `end` closes `while`. In
//! `"function" Body` with `Body = Names Block "end".`, the caller hands its opener over.

use super::steps::{Pair, StepKind};
use crate::middle::grammar::{
    Definition, Grammar, Node, NodeKind, ProductionId, Recovery, TokenId,
};

const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];
/// Openers further back than this are not searched, which keeps a long sequence linear.
const SEARCHED: usize = 16;

/// The part that one node has in pairs.
#[derive(Default)]
pub struct Role {
    /// The steps that remember an opener, or hand one over.
    pub before: Vec<StepKind<'static>>,
    pub closes: Option<Pair>,
}

pub struct Pairing<'g> {
    grammar: &'g Grammar,
    recovery: Recovery,
    /// For each production, whether it closes what its caller has opened.
    closes_for_caller: Vec<bool>,
    /// The production being planned, and how many pairs it has so far.
    body: &'g [Node],
    count: usize,
}

impl<'g> Pairing<'g> {
    pub fn new(grammar: &'g Grammar, recovery: Recovery) -> Self {
        let lacks_opener = |body| find(body, grammar).iter().any(|ends| ends.opener.is_none());
        let closes_for_caller = grammar.productions.iter().map(|it| lacks_opener(&it.body));
        let closes_for_caller = closes_for_caller.collect();
        Self { grammar, recovery, closes_for_caller, body: &[], count: 0 }
    }

    pub fn begin(&mut self, production: ProductionId) {
        (self.body, self.count) = (&self.grammar[production].body, 0);
    }

    /// One for each of the nodes.
    pub fn roles(&mut self, nodes: &[Node]) -> Vec<Role> {
        let mut roles: Vec<_> = nodes.iter().map(|_| Role::default()).collect();
        for Ends { opener, closer } in find(nodes, self.grammar) {
            let is_tested = match &nodes[closer].kind {
                NodeKind::Call(call) => self.closes_for_caller[call.production.0],
                NodeKind::Weak(_) => self.recovery == Recovery::Auto,
                _ => true,
            };
            // Only the outermost sequence of a production can take its caller's opener.
            if !is_tested || opener.is_none() && !std::ptr::eq(nodes, self.body) {
                continue;
            }
            let pair = Pair(self.count);
            self.count += 1;
            let open = StepKind::Open(pair, opener.and_then(|opener| token_of(&nodes[opener])));
            roles[opener.unwrap_or(0)].before.push(open);
            match nodes[closer].kind {
                NodeKind::Call(_) => roles[closer].before.push(StepKind::HandOver(pair)),
                _ => roles[closer].closes = Some(pair),
            }
        }
        roles
    }
}

/// Indexes into a sequence. With no opener, that lies in the caller. The closer may be a call.
struct Ends {
    opener: Option<usize>,
    closer: usize,
}

/// A literal that nothing has closed yet.
struct Unclosed<'g> {
    index: usize,
    text: &'g str,
}

fn find(nodes: &[Node], grammar: &Grammar) -> Vec<Ends> {
    let last = nodes.iter().rposition(|node| token_of(node).is_some() || is_content(node));
    let (mut pairs, mut open, mut last_content) = (Vec::new(), Vec::<Unclosed>::new(), None);
    for (index, node) in nodes.iter().enumerate() {
        let Some(text) = literal_of(node, grammar) else {
            last_content = is_content(node).then_some(index).or(last_content);
            continue;
        };
        // A word closes the earliest word before some content. A sign closes its mirror image.
        let ends_block = ["end", "until"].iter().any(|word| text.to_lowercase().starts_with(word));
        let closes_word =
            is_word(text) && last_content.is_some() && (ends_block || Some(index) == last);
        let mut searched = open.len().saturating_sub(SEARCHED)..open.len();
        let partner = match closes_word {
            true => {
                searched.find(|&at| is_word(open[at].text) && Some(open[at].index) < last_content)
            }
            false => searched.rfind(|&at| are_mirrored(open[at].text, text)),
        };
        match partner {
            Some(at) => {
                pairs.push(Ends { opener: Some(open[at].index), closer: index });
                open.truncate(at);
            }
            None if closes_word && ends_block => pairs.push(Ends { opener: None, closer: index }),
            None => open.push(Unclosed { index, text }),
        }
    }
    if let Some(word) = open.iter().find(|unclosed| is_word(unclosed.text))
        && let Some(last) = last.filter(|&last| matches!(nodes[last].kind, NodeKind::Call(_)))
    {
        pairs.push(Ends { opener: Some(word.index), closer: last });
    }
    pairs
}

fn token_of(node: &Node) -> Option<TokenId> {
    match node.kind {
        NodeKind::Token(token) | NodeKind::Weak(token) => Some(token),
        _ => None,
    }
}

fn literal_of<'g>(node: &Node, grammar: &'g Grammar) -> Option<&'g str> {
    match &grammar[token_of(node)?].definition {
        Definition::Literal(text) => Some(text),
        _ => None,
    }
}

fn is_word(text: &str) -> bool {
    text.ends_with(char::is_alphabetic)
}

fn are_mirrored(opener: &str, closer: &str) -> bool {
    let is_quote = opener == closer && closer.contains(['"', '\'', '`']);
    is_quote
        || BRACKETS.iter().any(|&(left, right)| opener.contains(left) && closer.contains(right))
}

/// Whether a node can stand for text of any length, over which a reader forgets the opener.
fn is_content(node: &Node) -> bool {
    matches!(node.kind, NodeKind::Call(_)) || !node.branches().is_empty()
}
