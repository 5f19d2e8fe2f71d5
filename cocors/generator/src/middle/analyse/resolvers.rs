//! Checks that each resolver stands where it can decide something.

use std::collections::HashSet;

use cocors_kit::{Diagnostic, Report, Span};

use super::sets::Sets;
use crate::middle::grammar::{Branch, Grammar, NodeKind, Resolver};
use crate::middle::token_set::TokenSet;

pub fn check(grammar: &Grammar, sets: &Sets, report: &mut Report) {
    for production in grammar.production_ids() {
        // The walk meets a bracket before the resolvers that lead its branches.
        let mut leading = HashSet::new();
        sets.walk(&grammar[production].body, &mut |node, after| {
            let starts = |branch: &Branch| sets.starts(&branch.nodes, after, production);
            for branch in node.branches() {
                let Some((resolver, span)) = branch.resolver() else { continue };
                leading.insert(span);
                if let Resolver::Ahead(looks) = resolver
                    && !sets.look(&looks[0]).overlaps(&starts(branch))
                {
                    let error = Diagnostic::error(span, "this `@ahead` never holds for what follows it");
                    report.add(error.help("list the tokens from the very next one on, which the alternative then reads itself"));
                }
            }
            match &node.kind {
                NodeKind::Choice(branches) => check_alternatives(branches, starts, report),
                NodeKind::Option(branch) | NodeKind::Loop(branch) => {
                    if let Some(resolver) = branch.resolver()
                        && !starts(branch).overlaps(&sets.expected(after, production))
                    {
                        needless(resolver, report);
                    }
                }
                NodeKind::Resolver(resolver) if !leading.contains(&node.span) => {
                    let help = "it is ignored here; put it first in an alternative, a `[ ]` or a `{ }`";
                    report.add(misplaced((resolver, node.span), "there is no alternative to choose from", help));
                }
                _ => {}
            }
        });
    }
}

fn check_alternatives(
    branches: &[Branch],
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
        let help = "remove it, or move it to the outermost place where the conflict arises";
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
