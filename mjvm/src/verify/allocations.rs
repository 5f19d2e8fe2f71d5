//! Finds a `new` or a `newarray` that does not suit the way in which the code then uses it.
//!
//! Object files have no types, so this follows pointers through the graph of [`flows`](super::flows).
//! A use is reported only if nothing that suits it can get there.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::flows::{Graph, Node};
use super::{Analysis, MAX_FINDINGS};
use crate::edition::Dialect;
use crate::finding::{Finding, Flaw, Made};
use crate::{Edition, Element, Instruction};

/// Each `new` that is too small for a field. `analysis` must be free of findings.
pub(crate) fn small_objects(analysis: &Analysis, dialect: Dialect) -> Vec<Finding> {
    let sizes =
        analysis.sites.iter().filter_map(|(&address, site)| match site.decoded.instruction {
            Instruction::New(size) => Some((size, address)),
            Instruction::NewArray(_) => Some((u16::MAX, address)),
            _ => None,
        });
    let mut allocations: Vec<_> = sizes.collect();
    allocations.sort_unstable();

    // The largest allocation spreads first, so each node keeps the largest that reaches it.
    let (graph, mut largest) = (Graph::new(analysis), HashMap::new());
    for &allocation in allocations.iter().rev() {
        graph.spread(Node::Allocation(allocation.1), allocation, &mut largest);
    }

    let mut worst_uses = BTreeMap::new();
    for &(used_at, instruction, object) in &graph.uses {
        if let &Instruction::GetField(field) | &Instruction::PutField(field) = instruction
            && let Some(&(size, address)) =
                largest.get(&object).filter(|(size, _)| *size <= field as u16)
        {
            let worst = worst_uses.entry(address).or_insert((size, field, used_at));
            *worst = if field > worst.1 { (size, field, used_at) } else { *worst };
        }
    }
    let counts_bytes = dialect.is(Edition::Extended);
    let finding = |(address, (size, field, used_at))| {
        Finding::new(address, Flaw::ObjectTooSmall { size, field, used_at, counts_bytes })
    };
    worst_uses.into_iter().take(MAX_FINDINGS).map(finding).collect()
}

/// Each use of words that only arrays of bytes can reach, and the reverse.
pub(crate) fn wrong_elements(analysis: &Analysis) -> Vec<Finding> {
    let graph = Graph::new(analysis);
    let made_of = |node: Node| match node {
        Node::Allocation(at) => match analysis.sites[&at].decoded.instruction {
            Instruction::NewArray(element) => Some((at, element)),
            _ => None,
        },
        _ => None,
    };
    // Where the graph mixes values of different types, any array may be among them.
    let is_mixed = |node: &Node| {
        matches!(node, Node::Field(_) | Node::Element | Node::Argument(..) | Node::VirtualResult(_))
    };
    let targets: HashSet<_> = graph.edges.values().flatten().collect();
    let nodes = graph.edges.keys().chain(graph.uses.iter().map(|(.., array)| array));
    let mut sources: Vec<_> =
        nodes.filter(|node| is_mixed(node) || !targets.contains(node)).copied().collect();
    sources.sort_by_key(|&node| made_of(node).map(|(at, _)| at));

    let mut findings = BTreeMap::new();
    for (used_as, other) in [(Element::Word, Element::Byte), (Element::Byte, Element::Word)] {
        let wrong_array = |&node: &Node| made_of(node).filter(|&(_, element)| element != used_as);
        let (wrong, others): (Vec<Node>, Vec<Node>) =
            sources.iter().partition(|node| wrong_array(node).is_some());
        let mut reached = HashMap::new();
        others
            .iter()
            .chain(&wrong)
            .for_each(|node| graph.spread(*node, wrong_array(node), &mut reached));

        let arrays_at = |element| {
            let uses = graph.uses.iter().filter(move |(_, instruction, _)| {
                [Instruction::ArrayLoad(element), Instruction::ArrayStore(element)]
                    .contains(instruction)
            });
            uses.filter_map(|(at, _, array)| Some((*at, (*reached.get(array)?)?)))
        };
        // Either instruction may be wrong. Another use can vouch for the `newarray`.
        let agreed_with: HashSet<_> = arrays_at(other).map(|(_, (made_at, _))| made_at).collect();
        for (used_at, (made_at, element)) in arrays_at(used_as) {
            let finding =
                Finding::new(used_at, Flaw::WrongElement(element)).made(Made::Array, made_at);
            let suspect = if agreed_with.contains(&made_at) { used_at } else { made_at };
            findings.entry(suspect).or_insert(finding.blame(suspect));
        }
    }
    findings.into_values().take(MAX_FINDINGS).collect()
}
