//! Finds a prefix operator that is written among the operands. With the operand `"-" E`, the text
//! `-a + b` is `-(a + b)`, and a cast takes in as much.

use cocors_kit::{Diagnostic, Report};

use crate::middle::grammar::{Branch, Definition, Grammar, Level, Node, NodeKind};

pub fn check(grammar: &Grammar, report: &mut Report) {
    for production in &grammar.productions {
        let branches = production.body.iter().flat_map(Node::branches);
        for operand in branches.filter(|it| it.operator.is_none() && is_prefix(it, grammar)) {
            let warning = Diagnostic::warning(operand.span, "this prefix operator is on no level")
                .label(format!("its `{}` takes in all operators that follow", production.name))
                .help("move it to a `@prefix` level; as the first level, it keeps this meaning");
            report.add(warning);
        }
    }
}

/// Whether one token, or something in brackets, stands before a right operand. A longer form
/// such as `"if" E "then" E` is meant to reach as far as it can.
fn is_prefix(operand: &Branch, grammar: &Grammar) -> bool {
    let kinds = operand.nodes.iter().map(|node| &node.kind);
    let is_symbol = |kind: &&NodeKind| !matches!(kind, NodeKind::Action(_) | NodeKind::Resolver(_));
    let symbols: Vec<_> = kinds.filter(is_symbol).collect();
    let [operator @ .., NodeKind::Call(call)] = &symbols[..] else { return false };
    match *operator {
        _ if call.operand != Some(Level::default()) => false,
        [NodeKind::Token(_)] => true,
        [&NodeKind::Token(first), .., &NodeKind::Token(last)] => {
            match (&grammar[first].definition, &grammar[last].definition) {
                (Definition::Literal(open), Definition::Literal(close)) => {
                    matches!((&open[..], &close[..]), ("(", ")") | ("[", "]") | ("<", ">"))
                }
                _ => false,
            }
        }
        _ => false,
    }
}
