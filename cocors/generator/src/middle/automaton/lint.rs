//! Warns of tokens and comments that will not be scanned as their author expects.

use std::collections::{BTreeSet, HashSet};

use cocors_kit::{Diagnostic, Report, Severity};

use super::Automaton;
use super::budget::Budget;
use super::dfa::{Dfa, End, Rule, StateId};
use super::rules::comment_rules;
use super::subset::determinise;
use crate::middle::charset::CharSet;
use crate::middle::grammar::{Definition, Grammar, ModeId, TokenId};
use crate::middle::graph::Graph;
use crate::wording::quoted;

pub fn comments(grammar: &Grammar, report: &mut Report) {
    for comment in grammar.comments.iter().filter(|comment| comment.close.contains('\r')) {
        let message =
            "this comment ends only at CR LF, so it runs on in files whose lines end with LF";
        report.add(
            Diagnostic::warning(comment.span, message).help(r"write `TO '\n'`, which serves both"),
        );
    }
}

/// Warns where a longer opener takes the start of a closer. `/**/` looks like a whole comment, but
/// with `"/**" @until("*/")` it opens a token that runs on to the next `*/`.
pub fn overlapped_closers(grammar: &Grammar, automaton: &Automaton, report: &mut Report) {
    if automaton.closings.is_empty() {
        return;
    }
    let mut pairs = Vec::new();
    for comment in &grammar.comments {
        let rivals = automaton.rivals_of(comment);
        pairs.extend(rivals.map(|dfa| (dfa, comment.open.clone(), &comment.close)));
    }
    for dfa in automaton.of_tokens() {
        for (opener, accept) in dfa.shortest_matches() {
            let End::Closer(until) = accept.end else { continue };
            let untagged = automaton.closings[until.0].closers.iter().filter(|it| it.len() == 1);
            pairs.extend(untagged.map(|closer| (dfa, opener.clone(), &closer[0])));
        }
    }
    let mut warned = HashSet::new();
    for (dfa, open, close) in pairs {
        let first = close.chars().next().unwrap_or_default();
        for text in [format!("{open}{close}"), format!("{open}{first}{close}")] {
            let Some((length, End::Closer(until))) = longest_opener(dfa, &text) else { continue };
            let closing = &automaton.closings[until.0];
            let is_closed = closing.closers.iter().any(|it| text[length..].contains(&it.concat()));
            let seems_whole =
                text[open.len()..].find(close) == Some(text.len() - open.len() - close.len());
            if length > open.len() && seems_whole && !is_closed && warned.insert(closing.token) {
                let token = &grammar[closing.token];
                let (name, whole) = (token.spelling(), quoted(&text));
                let message =
                    format!("{whole} opens the token `{name}`, which then swallows what follows");
                let help = format!(
                    "its opener takes the start of {}; end the opener with a character that is not in that closer",
                    quoted(close)
                );
                report.add(Diagnostic::warning(token.span, message).help(help));
            }
        }
    }
}

/// The length of the longest opener that `text` starts with, and what it opens.
fn longest_opener(dfa: &Dfa, text: &str) -> Option<(usize, End)> {
    let states = text.char_indices().scan(StateId::START, |state, (offset, c)| {
        *state = dfa.step(*state, c)?;
        Some((offset + c.len_utf8(), dfa.states[state.0].accept))
    });
    states.filter_map(|(end, accept)| Some((end, accept.filter(|it| it.is_opener())?.end))).last()
}

pub fn tokens_needing_carriage_return(grammar: &Grammar, dfa: &Dfa, report: &mut Report) {
    let states = &dfa.states;
    let carriage_return = CharSet::single('\r'.into());
    let other_edges = states.iter().map(|state| {
        state.edges.iter().filter(|(set, _)| *set != carriage_return).map(|(_, to)| to.0).collect()
    });
    let reached = Graph(other_edges.collect()).reachable([StateId::START.0]);
    // A token for CR alone is a deliberate one; it is CR LF that is taken for "the line end".
    let after_pair = |from| dfa.step(dfa.step(StateId(from), '\r')?, '\n');
    let ending_in_pair = (0..states.len()).filter_map(|from| states[after_pair(from)?.0].accept);
    let mut suspects: BTreeSet<_> = ending_in_pair.map(|accept| accept.token).collect();
    for (state, _) in states.iter().zip(reached).filter(|(_, reached)| *reached) {
        state.accept.map(|accept| suspects.remove(&accept.token));
    }
    // With another token for a bare LF, the grammar has thought of both line ends.
    let line_feed_is_token = dfa.accepts("\n").is_some();
    let is_bare_pair = |token| dfa.accepts("\r\n").is_some_and(|accept| accept.token == token);
    for token in suspects.into_iter().filter(|&token| !(line_feed_is_token && is_bare_pair(token)))
    {
        let name = grammar[token].spelling();
        let message = format!(
            "the token `{name}` ends only at CR LF, so it is never found where lines end with LF"
        );
        report.add(
            Diagnostic::warning(grammar[token].span, message)
                .help(r"write `['\r'] '\n'`, which serves both"),
        );
    }
}

/// Warns of the `tokens` of one mode that are never found. Each thing that goes before a token is
/// added to the automaton in turn, and the first that makes a token vanish is the cause.
pub fn hidden_tokens(
    grammar: &Grammar,
    tokens: &[TokenId],
    mut rules: Vec<Rule>,
    dfa: &Dfa,
    report: &mut Report,
) {
    let is_defined = |token: &&TokenId| {
        matches!(grammar[**token].definition, Definition::Literal(_) | Definition::Class(..))
    };
    let mut visible: Vec<_> = tokens.iter().filter(is_defined).copied().collect();
    // A token that has lost a clash is missing too, and has its error already.
    let has_openers = !report.has(Severity::Error) && rules.iter().any(|rule| rule.0.is_opener());
    let mut warn = |dfa: &Dfa, skipped: &CharSet, cause: Option<(&str, &str)>| {
        let classes = classes_found(dfa, skipped);
        let is_hidden = |token: &mut TokenId| match &grammar[*token].definition {
            Definition::Literal(text) => {
                text.starts_with(|c| skipped.contains(c))
                    || dfa.accepts(text).is_none_or(|accept| accept.is_opener())
            }
            _ => !classes.contains(token),
        };
        for token in visible.extract_if(.., is_hidden).map(|token| &grammar[token]) {
            let Some((cause, help)) = cause else { continue };
            let name = token.spelling();
            let message =
                format!("the token `{name}` is never found, since it starts with {cause}");
            report.add(Diagnostic::warning(token.span, message).help(help));
        }
    };
    let until = ("the opener of an `@until`", "a complete opener wins over every other token");
    warn(dfa, &CharSet::default(), has_openers.then_some(until));
    if tokens.iter().any(|&token| grammar[token].mode != ModeId::MAIN) {
        return;
    }
    let help = "the characters of IGNORE are skipped before each token, and so is the space without `$skipSpaces=false`";
    warn(dfa, &grammar.ignored, Some(("an ignored character", help)));
    rules.extend(comment_rules(grammar));
    if !grammar.comments.is_empty()
        && let Ok((with_comments, _)) = determinise(&rules, grammar, &mut Budget::default())
    {
        let help = "comments are skipped before each token; declare this one as a pragma";
        warn(&with_comments, &grammar.ignored, Some(("the opener of a comment", help)));
    }
}

/// The tokens that `dfa` accepts in texts that do not start with a `skipped` character.
fn classes_found(dfa: &Dfa, skipped: &CharSet) -> HashSet<TokenId> {
    let first_steps = dfa.states[StateId::START.0].edges.iter();
    let taken = first_steps.filter(|(set, _)| !set.minus(skipped).is_empty());
    let reached = dfa.graph().reachable(taken.map(|(_, to)| to.0));
    let states = dfa.states.iter().zip(reached).filter(|(_, reached)| *reached);
    states.filter_map(|(state, _)| Some(state.accept?.token)).collect()
}
