//! Checks that each resolver stands where it can decide something.

use std::collections::HashSet;

use cocors_kit::{Diagnostic, Report, Span};

use super::ahead::{can_read, must_read};
use super::sets::{Sets, with_soft_twins};
use crate::middle::grammar::{
    Branch, Conflicts, Gap, Grammar, Look, NodeKind, Resolver, TrailingInput,
};
use crate::middle::token_set::TokenSet;

pub fn check(grammar: &Grammar, sets: &Sets, report: &mut Report) {
    for production in grammar.production_ids() {
        // The walk meets a bracket before the resolvers that lead its branches.
        let mut leading = HashSet::new();
        sets.walk(&grammar[production].body, &mut |node, after| {
            let starts = |branch: &Branch| sets.starts(&branch.nodes, after, production);
            for (index, branch) in node.branches().iter().enumerate() {
                let Some((resolver, span)) = branch.resolver() else { continue };
                leading.insert(span);
                if let Resolver::Ahead(looks) = resolver {
                    let next = sets.expected(&sets.after_branch(node, after), production);
                    check_ahead(grammar, sets, (looks, span), branch, &next, report);
                    let later = node.branches()[index + 1..].iter();
                    let hidden =
                        later.filter(|it| hides(grammar, sets, (looks, branch), it, &next));
                    hidden.for_each(|hidden| report.add(never_chosen(hidden, span)));
                }
            }
            match &node.kind {
                NodeKind::Choice(branches) => check_alternatives(branches, sets, starts, report),
                NodeKind::Option(branch) | NodeKind::Loop(branch) => {
                    if let Some(resolver) = branch.resolver()
                        && !starts(branch).overlaps(&sets.expected(after, production))
                    {
                        needless(resolver, report);
                    }
                }
                NodeKind::Resolver(resolver) if !leading.contains(&node.span) => {
                    let help =
                        "it is ignored here; put it first in an alternative, a `[ ]` or a `{ }`";
                    report.add(misplaced(
                        (resolver, node.span),
                        "there is no alternative to choose from",
                        help,
                    ));
                }
                _ => {}
            }
        });
    }
}

/// `next` can come after the `branch` that the `@ahead` leads.
fn check_ahead(
    grammar: &Grammar,
    sets: &Sets,
    (looks, span): (&[Look], Span),
    branch: &Branch,
    next: &TokenSet,
    report: &mut Report,
) {
    let mut symbols = looks.iter().flat_map(|look| &look.symbols);
    if symbols.any(|symbol| matches!(symbol.kind, NodeKind::Undefined)) {
        return;
    }
    let listed: Vec<_> =
        looks.iter().map(|look| with_soft_twins(&sets.look(look), grammar)).collect();
    if !can_read(grammar, sets, &[sets.look(&looks[0])], branch, next) {
        let error = Diagnostic::error(span, "this `@ahead` never holds for what follows it");
        report.add(error.help(
            "list the tokens from the very next one on, which the alternative then reads itself",
        ));
    } else if grammar.directives.trailing_input == TrailingInput::Refused
        && !can_read(grammar, sets, &listed, branch, next)
    {
        let warning = Diagnostic::warning(span, "this `@ahead` holds only for faulty input");
        report.add(
            warning.help("what follows cannot start with these tokens; list those that it reads"),
        );
    }
}

/// Whether the `@ahead` of an `earlier` alternative holds for all that a `later` one can read.
/// Where it holds for only some of that, it does what it is meant for.
fn hides(
    grammar: &Grammar,
    sets: &Sets,
    (looks, earlier): (&[Look], &Branch),
    later: &Branch,
    next: &TokenSet,
) -> bool {
    // An operator is passed over where its level is too loose.
    let level = Branch::level_after_operand;
    let is_meant = [earlier, later].iter().any(|branch| branch.conflicts == Conflicts::Allowed);
    let listed: Vec<_> = looks.iter().map(|look| sets.look(look)).collect();
    let covers = |((look, tokens), own): ((&Look, &TokenSet), &Look)| {
        sets.look(own).is_subset(tokens) && (look.gap == Gap::Allowed || own.gap == look.gap)
    };
    match later.resolver() {
        _ if is_meant || level(earlier) < level(later) => false,
        _ if !sets.first_of(&later.nodes).overlaps(&listed[0]) => false,
        Some((Resolver::If(_), _)) => false,
        Some((Resolver::Ahead(own), _))
            if own.len() >= looks.len() && looks.iter().zip(&listed).zip(own).all(covers) =>
        {
            true
        }
        _ => {
            looks.iter().all(|look| look.gap == Gap::Allowed)
                && must_read(grammar, sets, &listed, later, next)
        }
    }
}

fn never_chosen(hidden: &Branch, ahead: Span) -> Diagnostic {
    Diagnostic::warning(hidden.span, "this alternative is never chosen")
        .related(ahead, "this `@ahead` holds for every text that it could read")
        .help(
            "list tokens up to one in which the two differ, or move their common start out of them",
        )
}

fn check_alternatives(
    branches: &[Branch],
    sets: &Sets,
    starts: impl Fn(&Branch) -> TokenSet,
    report: &mut Report,
) {
    let (mut seen, mut contested, mut taken) = <(TokenSet, TokenSet, TokenSet)>::default();
    for start in branches.iter().map(&starts) {
        contested.add(&start.intersection(&seen));
        seen.add(&start);
    }
    for branch in branches {
        match (branch.resolver(), starts(branch)) {
            (None, start) => taken.add(&start),
            (Some((Resolver::When(_), _)), _) => {}
            // In `";" | @new_line | @ahead("}")`, neither is meant for a `;` that can follow.
            (Some((Resolver::Ahead(looks), _)), start)
                if looks[0].is_about_lines() && !start.is_subset(&taken)
                    || !sets.look(&looks[0]).overlaps(&taken) => {}
            (Some((_, span)), start) if start.overlaps(&taken) => report.add(
                Diagnostic::warning(
                    span,
                    "misplaced resolver: it is never evaluated for the conflicting token",
                )
                .help("an earlier alternative takes that token first; put the resolver there"),
            ),
            (Some(resolver), start) if !start.overlaps(&contested) => needless(resolver, report),
            _ => {}
        }
    }
}

/// Only an `IF` can be needless: `@when` and `@ahead` also narrow what is allowed.
fn needless(resolver: (&Resolver, Span), report: &mut Report) {
    if let Resolver::If(_) = resolver.0 {
        let help = "to keep the condition, write `@when`, which is never misplaced; if it is meant for a conflict, move it to the outermost place where that arises";
        report.add(misplaced(resolver, "there is no conflict here for it to resolve", help));
    }
}

fn misplaced((resolver, span): (&Resolver, Span), problem: &str, help: &str) -> Diagnostic {
    let warning = Diagnostic::warning(span, format!("misplaced resolver: {problem}"));
    match resolver {
        Resolver::If(condition) if condition.form.ignores_tokens => warning
            .help("`IF` replaces the test of the next token; to add a condition to that test, write `@when`")
            .fix(span.start..span.start + "IF".len(), "@when"),
        _ => warning.help(help),
    }
}
