//! LL(1) conflicts: the places where one token is not enough to choose.

use cocors_kit::{Diagnostic, Report, Severity};

use super::example::{Examples, Role};
use super::operators::are_alike;
use super::second::{Rivals, settling_ahead};
use super::sets::{Ahead, Sets};
use super::structure::Verdict;
use crate::middle::automaton::Automaton;
use crate::middle::grammar::{
    Branch, Conflicts, Grammar, Node, NodeKind, ProductionId, Resolver, TokenId,
};
use crate::middle::token_set::TokenSet;
use crate::wording::listed;

pub struct Conflict<'g> {
    pub production: ProductionId,
    pub node: &'g Node,
    /// What can come after `node`.
    after: Ahead,
    kind: Kind<'g>,
}

enum Kind<'g> {
    Alternatives {
        winner: &'g Branch,
        loser: &'g Branch,
        tokens: TokenSet,
        /// Those that the loser shares with any earlier alternative.
        all_shared: TokenSet,
    },
    /// The tokens start the contents of `[ ]` or `{ }`, and can also follow it.
    StartAndSuccessor(TokenSet),
    DeletableContents,
    EmptyAny,
}

/// The conflicts of a production that no resolver decides and no comment allows.
pub fn conflicts<'g>(
    grammar: &'g Grammar,
    sets: &Sets,
    production: ProductionId,
) -> Vec<Conflict<'g>> {
    let mut found = Vec::new();
    sets.walk(&grammar[production].body, &mut |node, after| {
        let starts = |branch: &Branch| sets.starts(&branch.nodes, after, production);
        let kinds = match &node.kind {
            NodeKind::Any(any) if sets.any[any.0].is_empty() => vec![Kind::EmptyAny],
            NodeKind::Choice(branches) => among_alternatives(branches, starts),
            NodeKind::Option(branch) | NodeKind::Loop(branch)
                if branch.conflicts == Conflicts::Reported =>
            {
                let ways = branch.deciding_alternatives().unwrap_or(std::slice::from_ref(branch));
                let ways = ways
                    .iter()
                    .filter(|way| way.resolver().is_none() && way.conflicts == Conflicts::Reported);
                let tokens =
                    ways.fold(TokenSet::default(), |tokens, way| tokens.union(&starts(way)));
                let tokens = tokens.intersection(&sets.expected(after, production));
                if sets.is_deletable(&branch.nodes) {
                    vec![Kind::DeletableContents]
                } else if !tokens.is_empty() {
                    vec![Kind::StartAndSuccessor(tokens)]
                } else {
                    return;
                }
            }
            _ => return,
        };
        found.extend(kinds.into_iter().rev().map(|kind| Conflict {
            production,
            node,
            after: after.clone(),
            kind,
        }));
    });
    found.reverse();
    found
}

/// One conflict for each decision that `$lookahead=auto` settles, with all tokens that need it.
pub fn reading_ahead<'g>(
    grammar: &'g Grammar,
    sets: &Sets,
    production: ProductionId,
) -> Vec<Conflict<'g>> {
    let mut found = conflicts(grammar, sets, production);
    found.retain(|conflict| conflict.is_settled_by_lookahead(grammar));
    for conflict in &mut found {
        if let Kind::Alternatives { tokens, all_shared, .. } = &mut conflict.kind {
            tokens.add(all_shared);
        }
    }
    found.dedup_by(|later, first| match (&later.kind, &mut first.kind) {
        (Kind::Alternatives { tokens: more, .. }, Kind::Alternatives { tokens, .. })
            if std::ptr::eq(later.node, first.node) =>
        {
            tokens.add(more);
            true
        }
        _ => false,
    });
    found
}

fn among_alternatives(branches: &[Branch], starts: impl Fn(&Branch) -> TokenSet) -> Vec<Kind<'_>> {
    let (mut found, mut taken) = (Vec::new(), TokenSet::default());
    // The earlier alternatives, each with the tokens for which it is the first.
    let mut winners: Vec<(&Branch, TokenSet)> = Vec::new();
    // A `@when` can lose its tokens to an earlier alternative, but wins none for sure.
    let may_lose =
        |branch: &&Branch| matches!(branch.resolver(), None | Some((Resolver::When(_), _)));
    for loser in branches.iter().filter(may_lose) {
        let start = starts(loser);
        if start.overlaps(&taken) && loser.conflicts == Conflicts::Reported {
            let mut rivals = winners.iter().filter(|(winner, won)| {
                winner.conflicts == Conflicts::Reported && won.overlaps(&start)
            });
            let all_won = rivals.clone().fold(TokenSet::default(), |all, (_, won)| all.union(won));
            found.extend(rivals.next().map(|&(winner, ref won)| Kind::Alternatives {
                winner,
                loser,
                tokens: won.intersection(&start),
                all_shared: all_won.intersection(&start),
            }));
        }
        let won = start.minus(&taken);
        if !won.is_empty() && loser.resolver().is_none() {
            taken.add(&won);
            winners.push((loser, won));
        }
    }
    found
}

pub fn check(
    grammar: &Grammar,
    sets: &Sets,
    automaton: Option<&Automaton>,
    verdict: &Verdict,
    report: &mut Report,
) {
    // Left recursion is a conflict too, and would only be reported twice.
    let productions = grammar.production_ids().filter(|id| {
        !matches!(verdict, Verdict::Faulty { left_recursive } if left_recursive.contains(&id.0))
    });
    let mut examples = None;
    for conflict in productions.flat_map(|production| conflicts(grammar, sets, production)) {
        if conflict.is_settled_by_lookahead(grammar) {
            continue;
        }
        if let Some(error) = conflict.on_two_levels(grammar, sets) {
            report.add(error);
            continue;
        }
        if report.is_full(Severity::Warning) {
            return;
        }
        // The search for a shortest input ends only in a sound grammar.
        if examples.is_none() && *verdict == Verdict::Sound {
            examples = Some(Examples::new(grammar, sets, automaton));
        }
        report.add(conflict.explain(grammar, sets, examples.as_ref()));
    }
}

const ALLOW: &str = "or, if this is meant, put `/* allow(conflict) */` before it";

impl Conflict<'_> {
    /// What is wrong, in a few words.
    pub fn summary(&self, grammar: &Grammar) -> String {
        let show = |tokens: &TokenSet| {
            let names: Vec<_> = tokens.iter().map(|token| grammar[token].spelling()).collect();
            listed(&names, "and")
        };
        let brackets = if matches!(self.node.kind, NodeKind::Loop(_)) { "{ }" } else { "[ ]" };
        match &self.kind {
            Kind::Alternatives { tokens, .. } => {
                format!("{} can start several alternatives", show(tokens))
            }
            Kind::StartAndSuccessor(tokens) if self.node.is_operator_loop() => {
                let name = &grammar[self.production].name;
                format!("{} can both be an operator of `{name}` and follow it", show(tokens))
            }
            Kind::DeletableContents if self.node.is_operator_loop() => {
                "an operator is deletable: it can be empty".into()
            }
            Kind::StartAndSuccessor(tokens) => {
                format!("{} can both start and follow this `{brackets}`", show(tokens))
            }
            Kind::DeletableContents => {
                format!("the contents of this `{brackets}` are deletable: they can be empty")
            }
            Kind::EmptyAny => "this ANY matches nothing".into(),
        }
    }

    /// `$lookahead=auto` cannot help an `ANY`, or an operator that is empty or is on two levels.
    pub fn is_settled_by_lookahead(&self, grammar: &Grammar) -> bool {
        grammar.has_any_lookahead()
            && match &self.kind {
                Kind::Alternatives { winner, loser, .. } => {
                    let levels = winner.operator.zip(loser.operator);
                    levels.is_none_or(|(a, b)| a.level == b.level)
                        || !are_alike(winner, loser, grammar)
                }
                Kind::StartAndSuccessor(_) => true,
                Kind::DeletableContents => !self.node.is_operator_loop(),
                Kind::EmptyAny => false,
            }
    }

    fn on_two_levels(&self, grammar: &Grammar, sets: &Sets) -> Option<Diagnostic> {
        let Kind::Alternatives { winner, loser, tokens, .. } = &self.kind else { return None };
        let operator = grammar[tokens.iter().next()?].spelling();
        let both_read_it = !sets.is_deletable(&winner.nodes) && !sets.is_deletable(&loser.nodes);
        (both_read_it && winner.operator?.level != loser.operator?.level).then(|| {
            Diagnostic::error(loser.span, format!("the operator {operator} is on two levels"))
                .related(winner.span, "it is on this level too")
                .help(
                    "remove one, or if later tokens tell them apart, put `@ahead(...)` before one",
                )
        })
    }

    fn explain(&self, grammar: &Grammar, sets: &Sets, examples: Option<&Examples>) -> Diagnostic {
        let message = format!(
            "LL(1) conflict in {}: {}",
            grammar[self.production].name,
            self.summary(grammar)
        );
        let warning = Diagnostic::warning(self.node.span, message);
        let allow = match grammar.has_any_lookahead() {
            true => ALLOW.to_owned(),
            false => format!("let `$lookahead=auto` read ahead, {ALLOW}"),
        };
        // Leads the advice with the `@ahead` to put `at` a place, if there is one.
        let advise = |warning: Diagnostic, rivals: Option<(Rivals, usize)>, place, advice| {
            // Like the examples, the search needs a sound grammar.
            let ahead = examples.and(rivals).and_then(|(rivals, at)| {
                settling_ahead(grammar, sets, &rivals).map(|ahead| (ahead, at))
            });
            match ahead {
                Some((ahead, at)) => warning
                    .help(format!(
                        "two tokens settle it: put `{ahead}` {place}; or {advice}, {allow}"
                    ))
                    .fix(at..at, ahead + " "),
                None => warning.help(format!("{advice}, {allow}")),
            }
        };
        let (production, node) = (self.production, self.node);
        let rivals = |winner, loser, tokens| Rivals { production, node, winner, loser, tokens };
        match &self.kind {
            Kind::Alternatives { winner, loser, tokens, .. } => {
                let warning = advise(
                    Diagnostic::warning(loser.span, warning.message)
                        .label("never chosen for that token")
                        .related(winner.span, "the first alternative wins"),
                    Some((rivals(&winner.nodes, &loser.nodes, tokens), winner.span.start)),
                    "before the first alternative",
                    "move the common start out of the alternatives, decide with `IF(...)` in the first",
                );
                self.illustrate(warning, tokens, &[&winner.nodes, &loser.nodes], sets, examples)
            }
            Kind::StartAndSuccessor(tokens) => {
                let body = &node.branches()[0];
                let (ways, place) = match &body.nodes[..] {
                    [Node { kind: NodeKind::Choice(ways), .. }] => {
                        (&ways[..], "before the alternative that starts so")
                    }
                    _ => (std::slice::from_ref(body), "first in the bracket"),
                };
                let contested: Vec<_> =
                    ways.iter().filter(|way| sets.first_of(&way.nodes).overlaps(tokens)).collect();
                // An `@ahead` speaks for only one alternative.
                let rivals = match contested[..] {
                    [way] if way.resolver().is_none() => {
                        let after_bracket = usize::from(std::ptr::eq(way, body));
                        Some((rivals(&way.nodes, &[], tokens), way.span.start + after_bracket))
                    }
                    _ => None,
                };
                let warning = match contested.first().filter(|_| node.is_operator_loop()) {
                    Some(operator) => advise(
                        Diagnostic::warning(operator.span, warning.message)
                            .label("the parser always takes it for this operator"),
                        rivals,
                        "before the operator",
                        "put a separator between the production and what follows, decide with `@when(...)` before the operator",
                    ),
                    None => advise(
                        warning.label("the parser always enters it"),
                        rivals,
                        place,
                        "restructure the production, put `IF(...)` first in the bracket and before all of its alternatives",
                    ),
                };
                self.illustrate(warning, tokens, &[&[]], sets, examples)
            }
            Kind::DeletableContents if node.is_operator_loop() => {
                warning.help("each operator must read a token, so make a part of it required")
            }
            Kind::DeletableContents => {
                let warning = warning
                    .label("entering it for nothing is the same as skipping it")
                    .help("remove these brackets, or make something inside them required");
                self.illustrate(
                    warning,
                    &sets.expected(&self.after, self.production),
                    &[&[]],
                    sets,
                    examples,
                )
            }
            Kind::EmptyAny => warning.label("every token is taken by something else here").help(
                "ANY stands for the tokens that are no alternative to it; remove it or its rival",
            ),
        }
    }

    /// Adds an example, and the place of the token where that lies after the `rivals`.
    fn illustrate(
        &self,
        mut warning: Diagnostic,
        tokens: &TokenSet,
        rivals: &[&[Node]],
        sets: &Sets,
        examples: Option<&Examples>,
    ) -> Diagnostic {
        let Some(token) =
            tokens.iter().find(|&token| token != TokenId::EOF).or(tokens.iter().next())
        else {
            return warning;
        };
        let follows = rivals.iter().any(|nodes| !sets.first_of(nodes).contains(token));
        let role = if follows { Role::Follows } else { Role::Starts };
        let Some(example) =
            examples.and_then(|all| all.reaching(self.production, self.node, token, role))
        else {
            return warning;
        };
        if let Some(span) = example.follower.filter(|&span| span != self.node.span) {
            let text = match self.node.span.range().contains(&span.start) {
                true => "an enclosing use of this production, or a later round, can read it too",
                false => "the same token can also be read here",
            };
            warning = warning.related(span, text);
        }
        warning.note(example.text)
    }
}
