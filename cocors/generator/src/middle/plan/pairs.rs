//! Finds the tokens of a sequence that open and close one another, for messages to point back.
//!
//! In `"while" "(" Expr ")" "do" Block "end"`, `)` closes `(`, and `end` closes `while`.

use crate::middle::grammar::{Definition, Grammar, Node, NodeKind, ProductionId, TokenId};

/// Indexes into the sequence. With no opener, it lies in the caller, as `function` does for
/// `Body = "(" Names ")" Block "end".`
pub struct Ends {
    pub opener: Option<usize>,
    pub closer: usize,
}

const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];

pub fn token_of(node: &Node) -> Option<TokenId> {
    match node.kind {
        NodeKind::Token(token) | NodeKind::Weak(token) => Some(token),
        _ => None,
    }
}

fn text<'g>(node: &Node, grammar: &'g Grammar) -> Option<&'g str> {
    match &grammar[token_of(node)?].definition {
        Definition::Literal(text) => Some(text),
        _ => None,
    }
}

fn is_word(text: &str) -> bool {
    text.ends_with(char::is_alphabetic)
}

/// Whether a node can stand for text of any length, over which an opener gets out of sight.
fn is_content(node: &Node) -> bool {
    matches!(node.kind, NodeKind::Call(_)) || !node.branches().is_empty()
}

/// The pairs, and the calls that end the sequence after a word that is still open.
pub fn find(
    nodes: &[Node],
    grammar: &Grammar,
) -> (Vec<Ends>, Option<(usize, usize, ProductionId)>) {
    /// Openers further back than this are not searched, which keeps a long sequence linear.
    const SEARCHED: usize = 16;
    let last = nodes.iter().rposition(|node| token_of(node).is_some() || is_content(node));
    let (mut pairs, mut open, mut content) = (Vec::new(), Vec::<(usize, &str)>::new(), None);
    for (index, node) in nodes.iter().enumerate() {
        let Some(closer) = text(node, grammar) else {
            content = is_content(node).then_some(index).or(content);
            continue;
        };
        let ends_block =
            ["end", "until"].iter().any(|word| closer.to_lowercase().starts_with(word));
        let closes_word =
            is_word(closer) && content.is_some() && (ends_block || Some(index) == last);
        let mirrors = |opener: &str| {
            let is_quote = opener == closer && closer.contains(['"', '\'', '`']);
            is_quote
                || BRACKETS
                    .iter()
                    .any(|&(left, right)| opener.contains(left) && closer.contains(right))
        };
        let mut searched = open.len().saturating_sub(SEARCHED)..open.len();
        let found = match closes_word {
            true => searched.find(|&at| is_word(open[at].1) && Some(open[at].0) < content),
            false => searched.rfind(|&at| mirrors(open[at].1)),
        };
        match found {
            Some(at) => {
                pairs.push(Ends { opener: Some(open[at].0), closer: index });
                open.truncate(at);
            }
            None if closes_word && ends_block => pairs.push(Ends { opener: None, closer: index }),
            None => open.push((index, closer)),
        }
    }
    let word = open.iter().find(|(_, text)| is_word(text));
    let call = word.zip(last).and_then(|(&(opener, _), last)| match &nodes[last].kind {
        NodeKind::Call(call) => Some((opener, last, call.production)),
        _ => None,
    });
    (pairs, call)
}
