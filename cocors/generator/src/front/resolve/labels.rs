//! Hands a label that stands before a bracket to the symbols inside.
//!
//! In `args:( Expr { "," Expr } )` it goes to each `Expr`, and in `op:( "+" | "-" )` to the signs.

use cocors_kit::Diagnostic;

use super::context::Context;
use crate::middle::grammar::{Name, Node, NodeKind};

pub fn attach(label: &Name, nodes: &mut [Node], cx: &mut Context) {
    let mut symbols = Vec::new();
    let has_node = collect(nodes, &mut symbols);
    let is_literal = |node: &&mut Node| cx.source.slice(node.span).ends_with(['"', '\'']);
    if !symbols.iter().all(is_literal) {
        symbols.retain(|symbol| !is_literal(symbol));
    }
    if has_node {
        let error = Diagnostic::error(label.span, "a label cannot stand before a `@node`");
        cx.report.add(error.help("make a production of that bracket, and label its name"));
    } else if symbols.is_empty() {
        let error = Diagnostic::error(label.span, format!("`{}` labels nothing", label.text));
        cx.report.add(error.help(
            "a label stands before a token, a production, or a bracket with one that has no label",
        ));
    }
    symbols.into_iter().for_each(|symbol| symbol.label = Some(label.clone()));
}

/// Adds the symbols that have no label yet, and says whether there is a `@node` around any.
fn collect<'n>(nodes: &'n mut [Node], symbols: &mut Vec<&'n mut Node>) -> bool {
    let mut has_node = false;
    for node in nodes.iter_mut().filter(|node| node.label.is_none()) {
        if let NodeKind::Token(_)
        | NodeKind::Weak(_)
        | NodeKind::Any(_)
        | NodeKind::Call(_)
        | NodeKind::Undefined = node.kind
        {
            symbols.push(node);
            continue;
        }
        let branches = match &mut node.kind {
            NodeKind::Choice(branches) => &mut branches[..],
            NodeKind::Option(branch) | NodeKind::Loop(branch) => std::slice::from_mut(branch),
            _ => continue,
        };
        for branch in branches {
            has_node |= branch.node.is_some() | collect(&mut branch.nodes, symbols);
        }
    }
    has_node
}
