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
            leading.extend(
                node.branches().iter().filter_map(Branch::resolver).map(|resolver| resolver.1),
            );
            match &node.kind {
                NodeKind::Choice(branches) => check_alternatives(branches, starts, report),
                NodeKind::Option(branch) | NodeKind::Loop(branch) => {
                    let needed = || starts(branch).overlaps(&sets.expected(after, production));
                    branch
                        .resolver()
                        .filter(|_| !needed())
                        .into_iter()
                        .for_each(|r| report.add(needless(r)));
                }
                NodeKind::Resolver(_) if !leading.contains(&node.span) => report.add(
                    Diagnostic::warning(
                        node.span,
                        "misplaced resolver: there is no alternative to choose from",
                    )
                    .help("it is ignored here; put it first in an alternative, a `[ ]` or a `{ }`"),
                ),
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
            (Some(resolver), start) if start.overlaps(&taken) => report.add(
                Diagnostic::warning(
                    resolver.1,
                    "misplaced resolver: it is never evaluated for the conflicting token",
                )
                .help("an earlier alternative takes that token first; put the resolver there"),
            ),
            (Some(resolver), start) if !start.overlaps(&contested) => {
                report.add(needless(resolver))
            }
            _ => {}
        }
    }
}

fn needless(resolver: (&Resolver, Span)) -> Diagnostic {
    Diagnostic::warning(
        resolver.1,
        "misplaced resolver: there is no conflict here for it to resolve",
    )
    .help("remove it, or move it to the outermost place where the conflict arises")
}
