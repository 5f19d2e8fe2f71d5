//! Lowers operator levels to a loop, which the parser runs by precedence climbing.
//!
//! `E = id @left "+" E @right "^" E.` becomes `E = id { "+" E(2) | "^" E(2) }`, where `E(2)`
//! leaves operators below level 2 to its caller. So in `a + b + c` the second `+` goes to the
//! loop that read the first, and in `a ^ b ^ c` the second `^` goes to the right operand.

use cocors_kit::Diagnostic;

use super::context::Context;
use crate::middle::grammar::{
    Branch, Conflicts, Fixity, Level, Node, NodeKind, Operator, ProductionId, Resolver,
};

/// The alternatives that can start the production, and the loop of all other operators.
pub fn lower(
    production: ProductionId,
    name: &str,
    mut branches: Vec<Branch>,
    cx: &mut Context,
) -> (Vec<Branch>, Option<Node>) {
    remove_empty(&mut branches, name, cx);
    for branch in &mut branches {
        let level = match branch.operator {
            Some(Operator { fixity: Fixity::Left | Fixity::None, level }) => Level(level.0 + 1),
            Some(Operator { level, .. }) => level,
            // As in `"if" E "then" E`, which reaches as far to the right as it can.
            None => Level::default(),
        };
        let has_operand = mark_right_operands(&mut branch.nodes, production, level);
        let Some(Operator { fixity, .. }) = branch.operator else { continue };
        if fixity != Fixity::Prefix {
            remove_left_operand(branch, production, name, cx);
        }
        let (problem, help) = match (fixity, has_operand) {
            (Fixity::Postfix, true) => ("has a", "write `@left` or `@right`".into()),
            (Fixity::Postfix, false) | (_, true) => continue,
            (Fixity::Prefix, false) => {
                ("has no", format!("end it with `{name}`, or list it among the operands"))
            }
            (_, false) => ("has no", format!("end it with `{name}`, or write `@postfix`")),
        };
        let message = format!("this `{}` operator {problem} right operand", fixity.word());
        cx.report.add(Diagnostic::error(branch.span, message).help(help));
    }
    let starts = |branch: &Branch| branch.operator.is_none_or(|op| op.fixity == Fixity::Prefix);
    let (operands, mut operators): (Vec<_>, Vec<_>) = branches.into_iter().partition(starts);
    // The levels give no order of trial: a `>>` made of two `>` must be tried before `>`.
    operators.sort_by_key(|operator| operator.resolver().is_none());
    let repeated = (!operators.is_empty()).then(|| {
        let choice = Node::choice(operators);
        let (span, conflicts) = (choice.span, Conflicts::Reported);
        let body = Branch { span, conflicts, operator: None, node: None, nodes: vec![choice] };
        Node::new(span, NodeKind::Loop(body))
    });
    (with_guarded_prefixes_first(operands), repeated)
}

/// Reports an operator that is left out, and nothing before the first level: a stray `|`, mostly.
fn remove_empty(branches: &mut Vec<Branch>, name: &str, cx: &mut Context) {
    let last_operand = branches.iter().take_while(|branch| branch.operator.is_none()).count() - 1;
    let is_empty = |branch: &mut Branch| branch.span.range().is_empty();
    let mut empty: Vec<_> = branches.extract_if(last_operand.., is_empty).collect();
    for Branch { span, operator, .. } in &empty {
        let bar = span.start - 1..span.start;
        cx.report.add(if cx.source.text()[..span.start].ends_with('|') {
            Diagnostic::error(bar.clone(), "nothing follows this `|`")
                .help(
                    "remove it: a level starts with its word alone, and `|` stands within a level",
                )
                .fix(bar, "")
        } else if let Some(Operator { fixity, .. }) = operator {
            Diagnostic::error(*span, format!("expected an operator after `{}`", fixity.word()))
                .help(format!(r#"a level is written like `@left "+" {name} | "-" {name}`"#))
        } else {
            Diagnostic::error(cx.source.span_of(name), format!("`{name}` has no operands"))
                .help(format!(r#"they come first, as in `{name} = number @left "+" {name}.`"#))
        });
    }
    // A stand-in for the operands keeps the other checks from reporting the same.
    if branches.first().is_none_or(|first| first.operator.is_some()) {
        let operand = empty.swap_remove(0);
        let nodes = vec![Node::new(operand.span, NodeKind::Undefined)];
        branches.insert(0, Branch { nodes, ..operand });
    }
}

/// Reports the habit from yacc, `@left E "+" E`. A lone `E` is the right operand, as in `f x`.
fn remove_left_operand(
    branch: &mut Branch,
    production: ProductionId,
    name: &str,
    cx: &mut Context,
) {
    let is_symbol =
        |node: &&mut Node| !matches!(node.kind, NodeKind::Action(_) | NodeKind::Resolver(_));
    if let Some(Node { span, kind, .. }) = branch.nodes.iter_mut().find(is_symbol)
        && matches!(kind, NodeKind::Call(call) if call.production == production && call.operand.is_none())
    {
        let error = Diagnostic::error(*span, "the left operand is not written in a level");
        let help = format!("it has been read already, so remove this `{name}`");
        cx.report.add(error.help(help).fix(*span, ""));
        *kind = NodeKind::Undefined;
    }
}

/// A cast must be tried before the operand `"("`. An `IF` that reads no token would take them all.
fn with_guarded_prefixes_first(mut starts: Vec<Branch>) -> Vec<Branch> {
    let moves = |branch: &Branch| match branch.resolver() {
        Some((Resolver::If(condition), _)) if condition.form.ignores_tokens => false,
        resolver => resolver.is_some() && branch.operator.is_some(),
    };
    let guarded = starts.iter().take_while(|branch| branch.resolver().is_some()).count();
    starts[guarded..].sort_by_key(|branch| !moves(branch));
    starts
}

/// Gives `level` to each call of `production` that can end `nodes`, and says if there is one.
fn mark_right_operands(nodes: &mut [Node], production: ProductionId, level: Level) -> bool {
    let last = nodes.iter_mut().rfind(|node| !matches!(node.kind, NodeKind::Action(_)));
    let mark = |branch: &mut Branch| mark_right_operands(&mut branch.nodes, production, level);
    match last.map(|node| &mut node.kind) {
        Some(NodeKind::Call(call)) if call.production == production => {
            call.operand = Some(level);
            true
        }
        Some(NodeKind::Choice(branches)) => {
            branches.iter_mut().map(mark).filter(|&has| has).count() > 0
        }
        Some(NodeKind::Option(branch)) => mark(branch),
        // It has its own error.
        Some(NodeKind::Undefined) => true,
        _ => false,
    }
}
