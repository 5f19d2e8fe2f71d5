//! Warns of tokens and comments that will not be scanned as their author expects.

use cocors_kit::{Diagnostic, Report};

use super::{Automaton, StateId};
use crate::middle::grammar::{Definition, Grammar};
use crate::middle::graph::Graph;

pub fn check(grammar: &Grammar, automaton: &Automaton, report: &mut Report) {
    for comment in grammar.comments.iter().filter(|comment| comment.close.contains('\r')) {
        let message =
            "this comment ends only at CR LF, so it runs on in files whose lines end with LF";
        report.add(
            Diagnostic::warning(comment.span, message).help(r"write `TO '\n'`, which serves both"),
        );
    }
    tokens_needing_carriage_return(grammar, automaton, report);
    hidden_literals(grammar, report);
}

fn tokens_needing_carriage_return(grammar: &Grammar, automaton: &Automaton, report: &mut Report) {
    let states = &automaton.dfa.states;
    let carriage_return = crate::middle::charset::CharSet::single('\r'.into());
    let other_edges = states.iter().map(|state| {
        state.edges.iter().filter(|(set, _)| *set != carriage_return).map(|(_, to)| to.0).collect()
    });
    let reached = Graph(other_edges.collect()).reachable([StateId::START.0]);
    // A token for CR alone is a deliberate one; it is CR LF that is taken for "the line end".
    let after_pair = |from| automaton.dfa.step(automaton.dfa.step(StateId(from), '\r')?, '\n');
    let ending_in_pair = (0..states.len()).filter_map(|from| states[after_pair(from)?.0].accept);
    let mut suspects: std::collections::BTreeSet<_> =
        ending_in_pair.map(|accept| accept.token).collect();
    for (state, _) in states.iter().zip(reached).filter(|(_, reached)| *reached) {
        state.accept.map(|accept| suspects.remove(&accept.token));
    }
    // With another token for a bare LF, the grammar has thought of both line ends.
    let line_feed_is_token = automaton.dfa.accepts("\n").is_some();
    let is_bare_pair =
        |token| automaton.dfa.accepts("\r\n").is_some_and(|accept| accept.token == token);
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

fn hidden_literals(grammar: &Grammar, report: &mut Report) {
    for token in &grammar.tokens {
        let Definition::Literal(text) = &token.definition else { continue };
        let opens =
            |open: &str| text.get(..open.len()).is_some_and(|start| grammar.same_text(start, open));
        let (cause, help) = if text.starts_with(|c| grammar.ignored.contains(c)) {
            (
                "an ignored character",
                "blanks and the characters of IGNORE are skipped before each token",
            )
        } else if grammar.comments.iter().any(|comment| opens(&comment.open)) {
            (
                "the opener of a comment",
                "comments are skipped before each token; declare this one as a pragma",
            )
        } else {
            continue;
        };
        let message = format!(
            "the token `{}` is never found, since it starts with {cause}",
            token.spelling()
        );
        report.add(Diagnostic::warning(token.span, message).help(help));
    }
}
