//! Finds soft keywords and layout tokens that no production reads, and entries that can read none.

use cocors_kit::{Diagnostic, Report};

use super::sets::Sets;
use crate::middle::grammar::{
    Definition, Grammar, ModeId, Node, NodeKind, Switch, TokenId, visit_with_looks,
};
use crate::middle::token_set::TokenSet;

pub fn unused(grammar: &Grammar, sets: &Sets, report: &mut Report) {
    let mut used = TokenSet::default();
    let mut mention = |node: &Node| {
        if let NodeKind::Token(token) | NodeKind::Weak(token) = node.kind {
            used.insert(token);
        }
    };
    grammar
        .productions
        .iter()
        .for_each(|production| visit_with_looks(&production.body, &mut mention));
    for (keyword, _) in grammar.soft_keywords().filter(|&(keyword, _)| !used.contains(keyword)) {
        let message = format!("the soft keyword {} is never used", grammar[keyword].spelling());
        let warning = Diagnostic::warning(grammar[keyword].span, message);
        report.add(warning.help("use it in a production, or remove it"));
    }
    let is_read = |token| used.contains(token) || sets.any.iter().any(|any| any.contains(token));
    for token in (0..grammar.invalid.0).map(TokenId).filter(|&token| !is_read(token)) {
        let token = &grammar[token];
        if let Definition::Layout(layout) = token.definition {
            let message =
                format!("no production reads the `{}` token `{}`", layout.word(), token.spelling());
            let warning = Diagnostic::warning(token.span, message)
                .label("the scanner gives it all the same, and each one is a syntax error");
            report.add(warning.help("use it in a production, or remove it"));
        }
    }
}

/// A production that is also called in another mode hides this from [`super::strays`].
pub fn entries_out_of_mode(grammar: &Grammar, sets: &Sets, report: &mut Report) {
    let pragmas = &grammar.tokens[grammar.invalid.0..];
    let can_come_first = |token: TokenId| {
        let mode = grammar[token].mode;
        mode == ModeId::MAIN || pragmas.iter().any(|it| it.switches.contains(&Switch::Push(mode)))
    };
    for entry in grammar.entries().skip(1).filter(|_| !grammar.needs_hand_written_scanner()) {
        let (first, name) = (&sets.first[entry.0], &grammar[entry].name);
        if let Some(token) = first.iter().next()
            && !first.iter().any(can_come_first)
        {
            let mode = &grammar.modes[grammar[token].mode.0].name;
            let message =
                format!("the entry `{name}` can read no token, as it needs the mode `{mode}`");
            let help = format!(
                "the scanner starts in `main`; put `@entry` before a production that begins with the token for `@push({mode})`"
            );
            report.add(Diagnostic::warning(grammar[entry].span, message).help(help));
        }
    }
}
