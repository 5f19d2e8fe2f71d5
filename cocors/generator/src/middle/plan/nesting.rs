//! Chooses the productions that count towards the nesting limit: one on each cycle of calls.
//!
//! With `Expr = Term { "+" Term }.` and `Term = id | "(" Expr ")".`, it is enough to count `Expr`.

use crate::middle::analyse::call_graph;
use crate::middle::grammar::{Grammar, Node, NodeKind};
use crate::middle::graph::Graph;

/// The search for a smaller choice may visit so many calls.
const MAX_STEPS: usize = 2_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    Counted,
    Uncounted,
}

pub fn recursion(grammar: &Grammar) -> Vec<Recursion> {
    let calls = call_graph(grammar);
    let (callers, mut counted) = (calls.reversed(), calls.cycle_entries(grammar.start.0));
    let size = calls.0.iter().map(|callees| callees.len() + 1).sum::<usize>();
    let chosen: Vec<_> = (0..counted.len()).filter(|&index| counted[index]).collect();
    for &index in chosen.iter().rev().take(MAX_STEPS / size) {
        counted[index] = false;
        let on_cycles = callees_leading_back(&calls, &counted, index);
        // In `Value = number | Object | Array.`, the last two count, so that a number need not.
        let has_one_caller =
            |&callee: &usize| callers.0[callee].iter().all(|&caller| caller == index);
        let only_chooses =
            matches!(grammar.productions[index].body[..], [Node { kind: NodeKind::Choice(_), .. }]);
        if on_cycles.is_empty()
            || only_chooses && !on_cycles.contains(&index) && on_cycles.iter().all(has_one_caller)
        {
            on_cycles.into_iter().for_each(|callee| counted[callee] = true);
        } else {
            counted[index] = true;
        }
    }
    let recursion = |is_counted| if is_counted { Recursion::Counted } else { Recursion::Uncounted };
    counted.into_iter().map(recursion).collect()
}

/// The callees from which `production` is reached again without passing one that is counted.
fn callees_leading_back(calls: &Graph, counted: &[bool], production: usize) -> Vec<usize> {
    let uncounted =
        |callees: &Vec<usize>| callees.iter().copied().filter(|&it| !counted[it]).collect();
    let free = Graph(calls.0.iter().map(uncounted).collect());
    let leads_back = free.reversed().reachable([production]);
    free.0[production].iter().copied().filter(|&callee| leads_back[callee]).collect()
}
