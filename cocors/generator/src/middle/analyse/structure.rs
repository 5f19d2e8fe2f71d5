//! Checks that every production can be reached, can end, and reads a token before it recurs.

use std::collections::HashSet;

use cocors_kit::{Diagnostic, Report};

use super::sets::Sets;
use crate::middle::grammar::{Grammar, Node, NodeKind, Production, ProductionId, visit};
use crate::middle::graph::Graph;

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Sound,
    Faulty { left_recursive: HashSet<usize> },
}

pub fn check(grammar: &Grammar, sets: &Sets, report: &mut Report) -> Verdict {
    let (calls, left) = (call_graph(grammar), left_graph(grammar, sets));
    let (mut errors, mut left_recursive) = (Vec::new(), HashSet::new());
    for component in left.components() {
        if let Some(cycle) = left.cycle(&component) {
            errors.push(left_recursion(grammar, sets, &cycle));
            left_recursive.extend(component);
        }
    }
    errors.extend(underivable(grammar, &calls));
    let verdict =
        if errors.is_empty() { Verdict::Sound } else { Verdict::Faulty { left_recursive } };
    errors.into_iter().chain(unreachable(grammar, &calls)).for_each(|finding| report.add(finding));
    verdict
}

/// Leads from each production to those that it uses.
pub fn call_graph(grammar: &Grammar) -> Graph {
    let callees = |body| {
        let mut callees = Vec::new();
        visit(body, &mut |node| callees.extend(callee(node)));
        callees
    };
    Graph(grammar.productions.iter().map(|production| callees(&production.body)).collect())
}

/// Leads from each production to those that use it, once to each.
pub fn caller_graph(grammar: &Grammar) -> Graph {
    let mut callers = call_graph(grammar).reversed();
    callers.0.iter_mut().for_each(Vec::dedup);
    callers
}

/// Leads from each production to those that it can start with.
pub fn left_graph(grammar: &Grammar, sets: &Sets) -> Graph {
    let callees = |body| leading_calls(body, sets).into_iter().filter_map(callee).collect();
    Graph(grammar.productions.iter().map(|production| callees(&production.body)).collect())
}

fn callee(node: &Node) -> Option<usize> {
    match &node.kind {
        NodeKind::Call(call) => Some(call.production.0),
        _ => None,
    }
}

fn leading_calls<'n>(nodes: &'n [Node], sets: &Sets) -> Vec<&'n Node> {
    let mut calls = Vec::new();
    for node in sets.leading(nodes) {
        calls.extend(callee(node).map(|_| node));
        calls.extend(node.branches().iter().flat_map(|branch| leading_calls(&branch.nodes, sets)));
    }
    calls
}

/// Marks the productions that have a way through in which every call is to a marked production
/// and every other node is `passable`.
///
/// A production is a gate that opens with all of its nodes, and a choice one that opens with any
/// branch. Opening spreads upwards and passes each gate once, whatever the productions' order.
pub fn mark_productions(grammar: &Grammar, passable: fn(&NodeKind) -> bool) -> Vec<bool> {
    #[derive(Clone, Default)]
    struct Gate {
        missing: usize,
        feeds: Vec<usize>,
    }
    fn add_gate(gates: &mut Vec<Gate>, missing: usize, feeds: usize) -> usize {
        gates.push(Gate { missing, feeds: vec![feeds] });
        gates.len() - 1
    }
    fn wire(nodes: &[Node], gate: usize, gates: &mut Vec<Gate>, passable: fn(&NodeKind) -> bool) {
        for node in nodes {
            match &node.kind {
                NodeKind::Call(call) => gates[call.production.0].feeds.push(gate),
                NodeKind::Choice(branches) => {
                    let choice = add_gate(gates, 1, gate);
                    for branch in branches {
                        wire(&branch.nodes, add_gate(gates, 0, choice), gates, passable);
                    }
                }
                kind if passable(kind) => continue,
                _ => {}
            }
            gates[gate].missing += 1;
        }
    }

    let count = grammar.productions.len();
    let mut gates = vec![Gate::default(); count];
    for (gate, production) in grammar.productions.iter().enumerate() {
        wire(&production.body, gate, &mut gates, passable);
    }
    let mut opened: Vec<_> = (0..gates.len()).filter(|&gate| gates[gate].missing == 0).collect();
    while let Some(gate) = opened.pop() {
        for fed in std::mem::take(&mut gates[gate].feeds) {
            opened.extend((gates[fed].missing == 1).then_some(fed));
            gates[fed].missing = gates[fed].missing.saturating_sub(1);
        }
    }
    gates[..count].iter().map(|gate| gate.missing == 0).collect()
}

/// Whether `nodes` can be just the production `target`, with everything else deleted.
fn can_be_only(nodes: &[Node], target: usize, sets: &Sets) -> bool {
    let is_target = |node: &Node| {
        callee(node) == Some(target)
            || node.branches().iter().any(|branch| can_be_only(&branch.nodes, target, sets))
    };
    match nodes.chunks(1).filter(|node| !sets.is_deletable(node)).collect::<Vec<_>>()[..] {
        [] => nodes.iter().any(is_target),
        [required] => required.iter().any(is_target),
        _ => false,
    }
}

const LOOP_ADVICE: &str = "use a loop instead: `A = A x | y.` becomes `A = y { x }.`";

/// `E = E "+" T | T.` as `E = T @left "+" E.`, if each alternative is that plain.
fn as_operators(grammar: &Grammar, cycle: &[usize]) -> Option<String> {
    const LONGEST_SHOWN: usize = 200;
    let &[index] = cycle else { return None };
    let Production { name, body, .. } = &grammar.productions[index];
    let symbols = |nodes: &'_ [Node]| -> Vec<String> {
        nodes.chunks(1).map(|node| grammar.show(node)).filter(|shown| !shown.is_empty()).collect()
    };
    let choice = body.iter().find(|node| matches!(node.kind, NodeKind::Choice(_)))?;
    let alternatives: Vec<_> = choice.branches().iter().map(|it| symbols(&it.nodes)).collect();
    let is_operand =
        |symbol: &String| alternatives.iter().any(|it| it == std::slice::from_ref(symbol));
    let [mut operands, mut left, mut prefix, mut postfix] = <[Vec<String>; 4]>::default();
    let mut own_levels = String::new();
    for alternative in &alternatives {
        match &alternative[..] {
            [] => return None,
            // `E "+" E` says nothing of precedence, whereas all like `E "+" T` bind alike.
            [first, rest @ ..] if first == name && rest.last()? == name => {
                own_levels += &format!(" @left {}", rest.join(" "));
            }
            [first, operator @ .., last]
                if first == name && !operator.is_empty() && is_operand(last) =>
            {
                left.push(format!("{} {name}", operator.join(" ")));
            }
            [first, operator @ ..] if first == name => postfix.push(operator.join(" ")),
            [_, last] if last == name => prefix.push(alternative.join(" ")),
            _ => operands.push(alternative.join(" ")),
        }
    }
    let levels = [("@left", left), ("@prefix", prefix), ("@postfix", postfix)];
    let levels = levels.iter().filter(|(_, operators)| !operators.is_empty());
    let levels: String =
        levels.map(|(word, operators)| format!(" {word} {}", operators.join(" | "))).collect();
    let shown = format!("{name} = {}{own_levels}{levels}.", operands.join(" | "));
    let is_recursive = alternatives.iter().any(|it| it.first() == Some(name));
    let is_plain = is_recursive && !operands.is_empty() && symbols(body).len() == 1;
    (is_plain && shown.len() <= LONGEST_SHOWN).then_some(shown)
}

fn left_recursion(grammar: &Grammar, sets: &Sets, cycle: &[usize]) -> Diagnostic {
    const STEPS_SHOWN: usize = 12;
    let name = |index: usize| grammar.productions[index].name.as_str();
    let steps = || cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1));
    let mut path: Vec<_> = cycle.iter().take(STEPS_SHOWN).map(|&index| name(index)).collect();
    path.extend((cycle.len() > STEPS_SHOWN).then_some("..."));
    let (first, path) = (name(cycle[0]), path.join(" -> "));

    let span = grammar.productions[cycle[0]].span;
    let mut error = if steps()
        .all(|(from, to)| can_be_only(&grammar.productions[from].body, to, sets))
    {
        Diagnostic::error(
            span,
            format!("circular production, with left recursion: {path} -> {first}"),
        )
        .help(format!(
            "`{first}` can be derived to itself alone; one of these steps must read a token"
        ))
    } else {
        Diagnostic::error(span, format!("left recursion in `{first}`: {path} -> {first}")).help(
                as_operators(grammar, cycle).map_or(LOOP_ADVICE.into(), |rewritten| {
                    format!("write operator levels, loosest first, with `|` between operators that bind alike: `{rewritten}`; or {LOOP_ADVICE}")
                }),
            )
    };
    for (from, to) in steps().take(STEPS_SHOWN) {
        let calls = leading_calls(&grammar.productions[from].body, sets);
        if let Some(call) = calls.into_iter().find(|node| callee(node) == Some(to)) {
            error =
                error.related(call.span, format!("`{}` can start with `{}`", name(from), name(to)));
        }
    }
    error
}

fn underivable(grammar: &Grammar, calls: &Graph) -> impl Iterator<Item = Diagnostic> {
    let derivable = mark_productions(grammar, |_| true);
    grammar.production_ids().filter(move |id| !derivable[id.0]).map(move |id| {
        let name = &grammar[id].name;
        let help = match calls.0[id.0].contains(&id.0) {
            true => "its recursion never ends; add an alternative without it",
            false => "each of its alternatives uses a production that never ends; give one of them a way out",
        };
        Diagnostic::error(grammar[id].span, format!("`{name}` cannot be derived to terminals")).help(help)
    })
}

fn unreachable(grammar: &Grammar, calls: &Graph) -> Vec<Diagnostic> {
    // A misspelt name may be all that cuts a production off.
    let mut misspelt = false;
    for production in &grammar.productions {
        visit(&production.body, &mut |node| misspelt |= matches!(node.kind, NodeKind::Undefined));
    }
    let reached = calls.reachable(grammar.entries().map(|entry| entry.0));
    let warning = |id: ProductionId| {
        let (name, start) = (&grammar[id].name, &grammar[grammar.start].name);
        Diagnostic::warning(
            grammar[id].span,
            format!("`{name}` is unreachable: it cannot be reached from `{start}`"),
        )
        .help("use it in another production, mark it `@entry`, or remove it")
    };
    grammar.production_ids().filter(|id| !misspelt && !reached[id.0]).map(warning).collect()
}

/// The nodes before and after some node, from the innermost bracket outwards.
#[derive(Default)]
pub struct Surroundings<'g> {
    pub before: Vec<&'g [Node]>,
    pub after: Vec<&'g [Node]>,
}

/// Adds what lies around `target` in `nodes`; false if it is not among them.
pub fn surround<'g>(nodes: &'g [Node], target: &Node, around: &mut Surroundings<'g>) -> bool {
    for (index, node) in nodes.iter().enumerate() {
        let inside = node.branches().iter().any(|branch| surround(&branch.nodes, target, around));
        if inside || std::ptr::eq(node, target) {
            let repeats = inside && matches!(node.kind, NodeKind::Loop(_));
            around.before.push(&nodes[..index]);
            around.after.push(&nodes[index + usize::from(!repeats)..]);
            return true;
        }
    }
    false
}
