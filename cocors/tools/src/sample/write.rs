//! Writes a derivation as text, with the blanks, line ends and indentation that it asks for.

use std::collections::BTreeMap;

use cocors_generator::Model;
use cocors_generator::middle::grammar::{Definition, Gap, LayoutToken, ModeId, Tail, TokenId};

use super::derive::{Derivation, Piece};

/// Where line ends are no tokens, a line ends once it is this long.
const WIDTH: usize = 72;
const INDENT: &str = "    ";

pub fn text(model: &Model, derivation: &Derivation) -> String {
    let skips_line_ends = model.grammar.ignored.contains('\n');
    let mut writer = Writer {
        model,
        blanks: (0..model.grammar.modes.len()).map(|mode| blank(model, ModeId(mode))).collect(),
        wraps: skips_line_ends && model.grammar.layout_token(LayoutToken::LineEnd).is_none(),
        text: String::new(),
        line_start: 0,
        level: 0,
        tokens: 0,
        gaps: BTreeMap::new(),
    };
    writer.write(derivation);
    if skips_line_ends && writer.line_start < writer.text.len() {
        writer.text.push('\n');
    }
    writer.text
}

struct Writer<'g> {
    model: &'g Model,
    /// What separates tokens in each mode.
    blanks: Vec<Option<&'static str>>,
    wraps: bool,
    text: String,
    line_start: usize,
    /// How many blocks are open.
    level: usize,
    /// How many tokens have been written.
    tokens: usize,
    /// What must stand before the tokens of these numbers.
    gaps: BTreeMap<usize, Gap>,
}

impl Writer<'_> {
    fn write(&mut self, derivation: &Derivation) {
        for piece in &derivation.0 {
            match piece {
                Piece::Token(token, text) => match self.model.grammar[*token].definition {
                    Definition::Layout(LayoutToken::LineEnd) => {
                        self.gaps.insert(self.tokens, Gap::NewLine);
                    }
                    Definition::Layout(LayoutToken::Indent) => self.level += 1,
                    Definition::Layout(LayoutToken::Dedent) => {
                        self.level = self.level.saturating_sub(1);
                    }
                    Definition::End => {}
                    _ => self.token(*token, text),
                },
                Piece::Decision(decision) => self.write(&decision.derivation),
                Piece::Gap(after, gap) => _ = self.gaps.insert(self.tokens + after, *gap),
            }
        }
    }

    fn token(&mut self, token: TokenId, text: &str) {
        let (token, length) = (&self.model.grammar[token], self.text.len() - self.line_start);
        let gap = self.gaps.remove(&self.tokens).unwrap_or(Gap::Allowed);
        let can_wrap = self.wraps && gap == Gap::Allowed && token.mode == ModeId::MAIN;
        if gap == Gap::NewLine || can_wrap && length > WIDTH {
            self.push("\n");
            self.push(&INDENT.repeat(self.level));
        } else if gap != Gap::Forbidden && length > 0 && !text.starts_with(['\r', '\n']) {
            self.push(self.blanks[token.mode.0].unwrap_or_default());
        }
        self.push(text);
        self.tokens += 1;

        // A blank after the token would stand where its context must.
        let Definition::Class(patterns, _) = &token.definition else { return };
        let mut spellings = patterns.iter().filter(|pattern| pattern.head.size() > 0);
        if spellings.all(|pattern| matches!(pattern.tail, Tail::Context(_))) {
            self.gaps.insert(self.tokens, Gap::Forbidden);
        }
    }

    fn push(&mut self, text: &str) {
        if let Some(at) = text.rfind('\n') {
            self.line_start = self.text.len() + at + 1;
        }
        self.text += text;
    }
}

/// A character that the scanner skips in this mode, or takes for a pragma.
fn blank(model: &Model, mode: ModeId) -> Option<&'static str> {
    let Model { grammar, automaton, .. } = model;
    [" ", "\t", "\n"].into_iter().find(|blank| {
        let accept = automaton.modes[mode.0].accepts(blank);
        mode == ModeId::MAIN && blank.chars().all(|c| grammar.ignored.contains(c))
            || accept.is_some_and(|accept| grammar.is_pragma(accept.token))
    })
}
