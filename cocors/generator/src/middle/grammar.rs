//! A grammar with its names resolved: what the analyses and the emitter work on.

use std::ops::Index;

use super::charset::{CaseFolding, CharSet, fold};
use super::code::HostCode;
pub use super::productions::*;
pub use super::token_set::TokenId;
use super::token_set::TokenSet;
pub use super::tokens::*;

#[derive(Debug)]
pub struct Grammar {
    pub code: HostCode,
    pub directives: Directives,
    pub case: Case,
    pub folding: CaseFolding,
    pub tokens: Vec<Token>,
    pub invalid: TokenId,
    /// Indexed by `ModeId`.
    pub modes: Vec<ScanMode>,
    /// In the order in which the scanner tries them.
    pub comments: Vec<Comment>,
    pub ignored: CharSet,
    /// Between these there is no `@line_end`.
    pub brackets: Vec<Brackets>,
    pub productions: Vec<Production>,
    pub start: ProductionId,
    pub any_count: usize,
}

#[derive(Debug, Default)]
pub struct Directives {
    /// The letters of those like `$ASX`.
    pub trace_switches: String,
    pub trailing_input: TrailingInput,
    pub recovery: Recovery,
    pub lookahead: Lookahead,
    pub output: Output,
    pub library: Library,
    pub spaces: Spaces,
}

/// Whether the space is a blank even without `IGNORE`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Spaces {
    #[default]
    Skipped,
    /// `$skipSpaces=false`
    Kept,
}

/// How the parser gets back in step after a syntax error.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Recovery {
    /// At the grammar's `SYNC` and `WEAK`, as in Coco/R.
    #[default]
    Marks,
    /// By repairing its input: `$recovery=auto`.
    Auto,
}

/// How far the parser looks to choose an alternative.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Lookahead {
    #[default]
    OneToken,
    /// As far as it takes: `$lookahead=auto`.
    Auto,
}

/// What a parser builds by itself.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Output {
    #[default]
    Nothing,
    /// `$tree`
    Tree,
}

/// What generated code may use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Library {
    #[default]
    Std,
    /// `$no_std`
    CoreAndAlloc,
}

/// Whether text may follow the start symbol, as `$checkEOF=false` allows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TrailingInput {
    #[default]
    Refused,
    Allowed,
}

impl Grammar {
    pub fn token_ids(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.tokens.len()).map(TokenId)
    }

    pub fn production_ids(&self) -> impl DoubleEndedIterator<Item = ProductionId> + use<> {
        (0..self.productions.len()).map(ProductionId)
    }

    /// The start symbol, and then the other productions that can read a whole text.
    pub fn entries(&self) -> impl Iterator<Item = ProductionId> {
        let others = self.production_ids().filter(|&id| self[id].is_entry && id != self.start);
        std::iter::once(self.start).chain(others)
    }

    /// Each soft keyword, with the class that it otherwise counts as.
    pub fn soft_keywords(&self) -> impl Iterator<Item = (TokenId, TokenId)> {
        self.token_ids().filter_map(|token| match self[token].reservation {
            Reservation::Soft { class } => Some((token, class?)),
            Reservation::Reserved => None,
        })
    }

    pub fn has_tree(&self) -> bool {
        self.directives.output == Output::Tree
    }

    pub fn has_any_lookahead(&self) -> bool {
        self.directives.lookahead == Lookahead::Auto
    }

    /// The soft keywords that the parser tells from their class as each comes. With any lookahead
    /// there are none: a class then simply stands for its soft keywords too.
    pub fn settled_keywords(&self) -> impl Iterator<Item = (TokenId, TokenId)> {
        self.soft_keywords().filter(|_| !self.has_any_lookahead())
    }

    pub fn is_pragma(&self, token: TokenId) -> bool {
        token > self.invalid
    }

    pub fn layout_token(&self, wanted: LayoutToken) -> Option<TokenId> {
        let is_it = |definition: &_| matches!(definition, &Definition::Layout(it) if it == wanted);
        self.token_ids().find(|&token| is_it(&self[token].definition))
    }

    /// What an `ANY` with no rivals matches.
    pub fn any_token(&self) -> TokenSet {
        (1..=self.invalid.0).map(TokenId).collect()
    }

    pub fn needs_hand_written_scanner(&self) -> bool {
        self.tokens.iter().any(|token| matches!(token.definition, Definition::External))
    }

    /// A literal's text as a pattern.
    pub fn spell(&self, text: &str) -> Regex {
        let letter = |c: char| Regex::Set(self.folding.widen(CharSet::single(c.into())));
        Regex::Sequence(text.chars().map(letter).collect())
    }

    /// Whether the scanner takes two texts for the same.
    pub fn same_text(&self, a: &str, b: &str) -> bool {
        a == b || self.case == Case::Ignored && a.chars().map(fold).eq(b.chars().map(fold))
    }

    /// The nodes in EBNF, without host code.
    pub fn show(&self, nodes: &[Node]) -> String {
        let shown = nodes.iter().filter_map(|node| {
            let inside = || {
                let branches = node.branches().iter().map(|branch| self.show_branch(branch));
                branches.collect::<Vec<_>>().join(" | ")
            };
            let label = node.label.as_ref().map(|label| format!("{}:", label.text));
            Some(
                label.unwrap_or_default()
                    + &match &node.kind {
                        NodeKind::Token(token) => self[*token].spelling(),
                        NodeKind::Weak(token) => format!("WEAK {}", self[*token].spelling()),
                        NodeKind::Any(_) => "ANY".into(),
                        NodeKind::Sync => "SYNC".into(),
                        NodeKind::Call(call) => self[call.production].name.clone(),
                        NodeKind::Resolver(Resolver::If(_)) => "IF(..)".into(),
                        NodeKind::Resolver(Resolver::When(_)) => "@when(..)".into(),
                        NodeKind::Resolver(Resolver::Ahead(looks)) if looks[0].is_about_lines() => {
                            looks[0].gap.word().into()
                        }
                        NodeKind::Resolver(Resolver::Ahead(looks)) => {
                            let looks: Vec<_> =
                                looks.iter().map(|look| self.show_look(look)).collect();
                            format!("@ahead({})", looks.join(" "))
                        }
                        NodeKind::Choice(_) if nodes.len() == 1 => inside(),
                        NodeKind::Choice(_) => format!("( {} )", inside()),
                        NodeKind::Option(_) => format!("[ {} ]", inside()),
                        NodeKind::Loop(_) => format!("{{ {} }}", inside()),
                        NodeKind::Action(_) | NodeKind::Undefined => return None,
                    },
            )
        });
        shown.collect::<Vec<_>>().join(" ")
    }

    pub fn show_branch(&self, branch: &Branch) -> String {
        let node = branch.node.as_ref().map(|name| format!("@node({}) ", name.text));
        node.unwrap_or_default() + &self.show(&branch.nodes)
    }

    fn show_look(&self, look: &Look) -> String {
        let symbols: Vec<_> = look.symbols.chunks(1).map(|symbol| self.show(symbol)).collect();
        let joined = if look.gap == Gap::Forbidden { "@joined " } else { "" };
        match &symbols[..] {
            [only] => format!("{joined}{only}"),
            _ => format!("{joined}({})", symbols.join(" | ")),
        }
    }
}

impl Index<TokenId> for Grammar {
    type Output = Token;

    fn index(&self, token: TokenId) -> &Token {
        &self.tokens[token.0]
    }
}

impl Index<ProductionId> for Grammar {
    type Output = Production;

    fn index(&self, production: ProductionId) -> &Production {
        &self.productions[production.0]
    }
}
