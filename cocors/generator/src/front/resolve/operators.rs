//! Lowers operator levels to a loop, which the parser runs by precedence climbing.
//!
//! `E = id @left "+" E @right "^" E.` becomes `E = id { "+" E(2) | "^" E(2) }`, where `E(2)`
//! leaves operators below level 2 to its caller. So in `a + b + c` the second `+` goes to the
//! loop that read the first, and in `a ^ b ^ c` the second `^` goes to the right operand.

use cocors_kit::{Diagnostic, Report};

use crate::middle::grammar::{
    Branch, Conflicts, Fixity, Level, Node, NodeKind, Operator, ProductionId,
};

/// The alternatives that can start the production, and the loop of all other operators.
pub fn lower(
    production: ProductionId,
    name: &str,
    mut branches: Vec<Branch>,
    report: &mut Report,
) -> (Vec<Branch>, Option<Node>) {
    for branch in &mut branches {
        let level = match branch.operator {
            Some(Operator { fixity: Fixity::Left | Fixity::None, level }) => Level(level.0 + 1),
            Some(Operator { level, .. }) => level,
            // As in `"if" E "then" E`, which reaches as far to the right as it can.
            None => Level::default(),
        };
        let has_operand = mark_right_operands(&mut branch.nodes, production, level);
        let Some(Operator { fixity, .. }) = branch.operator else { continue };
        let (problem, help) = match (fixity, has_operand) {
            (Fixity::Postfix, true) => ("has a", "write `@left` or `@right`".into()),
            (Fixity::Postfix, false) | (_, true) => continue,
            (Fixity::Prefix, false) => {
                ("has no", format!("end it with `{name}`, or list it among the operands"))
            }
            (_, false) => ("has no", format!("end it with `{name}`, or write `@postfix`")),
        };
        let message = format!("this `{}` operator {problem} right operand", fixity.word());
        report.add(Diagnostic::error(branch.span, message).help(help));
    }
    let starts = |branch: &Branch| branch.operator.is_none_or(|op| op.fixity == Fixity::Prefix);
    let (operands, mut operators): (Vec<_>, Vec<_>) = branches.into_iter().partition(starts);
    // The levels give no order of trial: a `>>` made of two `>` must be tried before `>`.
    operators.sort_by_key(|operator| operator.resolver().is_none());
    let repeated = (!operators.is_empty()).then(|| {
        let choice = Node::choice(operators);
        let (span, conflicts) = (choice.span, Conflicts::Reported);
        let body = Branch { span, conflicts, operator: None, nodes: vec![choice] };
        Node { span, kind: NodeKind::Loop(body) }
    });
    (operands, repeated)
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
