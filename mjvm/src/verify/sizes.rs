//! Finds a `new` that is too small for the fields that the code then uses.
//!
//! Object files have no types, so this follows pointers through a graph of all the places that a
//! value can be in. It is coarse: one node stands for the elements of all arrays, and one for each
//! field offset. A use is reported only if even the largest object that can get there is too
//! small, so coarseness hides some faults but invents none.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Analysis, Finding, Flaw, MAX_FINDINGS, MethodId};
use crate::edition::Dialect;
use crate::{Address, Edition, Instruction, MethodName};

/// Each jump copies the whole stack, so code with a deeper one is not examined.
const MAX_DEPTH: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'a> {
    /// What arithmetic, constants and input give: no pointer.
    Number,
    Allocation(Address),
    Local(MethodId, usize),
    Global(u16),
    Field(i16),
    Element,
    Result(MethodId),
    /// A place on the expression stack, from the bottom, on reaching an address.
    Stack(Address, usize),
    /// An argument of the virtual calls of a name, counted from the last.
    Argument(&'a MethodName, usize),
    VirtualResult(&'a MethodName),
}

#[derive(Default)]
struct Graph<'a> {
    edges: HashMap<Node<'a>, Vec<Node<'a>>>,
    /// Each `getfield` and `putfield`, with its object and offset.
    uses: Vec<(Address, Node<'a>, i16)>,
}

/// `analysis` must be free of findings.
pub(crate) fn small_objects(analysis: &Analysis, dialect: Dialect) -> Vec<Finding> {
    use Instruction::{DupX1, DupX2, InvokeVirtual, New, NewArray};
    if analysis.sites.values().any(|site| site.depth > MAX_DEPTH) {
        return Vec::new();
    }
    let instructions =
        analysis.sites.iter().map(|(&address, site)| (address, &site.decoded.instruction));
    // A run takes such a file's `new` for words to be safe, but its own machine counts bytes.
    let shows_extended = dialect == Dialect::ClassicOrExtended
        && instructions
            .clone()
            .any(|(_, instruction)| matches!(instruction, InvokeVirtual(_) | DupX1 | DupX2));
    let counts_bytes = shows_extended || dialect.is(Edition::Extended);
    let mut allocations: Vec<(u16, Address)> = instructions
        .filter_map(|(address, instruction)| match *instruction {
            New(size) => Some((if shows_extended { size.div_ceil(4) } else { size }, address)),
            NewArray(_) => Some((u16::MAX, address)),
            _ => None,
        })
        .collect();
    allocations.sort_unstable();

    // The largest allocation spreads first, so each node keeps the largest that reaches it.
    let graph = Graph::new(analysis);
    let mut largest = HashMap::new();
    for &allocation in allocations.iter().rev() {
        let mut reached = vec![Node::Allocation(allocation.1)];
        while let Some(node) = reached.pop() {
            largest.entry(node).or_insert_with(|| {
                reached.extend(graph.edges.get(&node).into_iter().flatten());
                allocation
            });
        }
    }

    let mut worst_uses = BTreeMap::new();
    for &(used_at, object, field) in &graph.uses {
        if let Some(&(words, address)) =
            largest.get(&object).filter(|(words, _)| *words <= field as u16)
        {
            let worst = worst_uses.entry(address).or_insert((words, field, used_at));
            *worst = if field > worst.1 { (words, field, used_at) } else { *worst };
        }
    }
    let finding = |(address, (words, field, used_at))| Finding {
        address,
        flaw: Flaw::ObjectTooSmall { size: words, field, used_at, counts_bytes },
    };
    worst_uses.into_iter().take(MAX_FINDINGS).map(finding).collect()
}

impl<'a> Graph<'a> {
    fn new(analysis: &'a Analysis) -> Self {
        let mut graph = Graph::default();
        for (name, id) in &analysis.implementations {
            let params = usize::from(analysis.methods[id.0].params);
            for local in 0..params {
                graph.flow(Node::Argument(name, params - 1 - local), Node::Local(*id, local));
            }
            graph.flow(Node::Result(*id), Node::VirtualResult(name));
        }
        let jump_target = |instruction: &Instruction<Address>| match *instruction {
            Instruction::Jump(target) | Instruction::JumpIf(_, target) => Some(target),
            _ => None,
        };
        let targets: HashSet<Address> = analysis
            .sites
            .values()
            .filter_map(|site| jump_target(&site.decoded.instruction))
            .collect();

        // The stack after the previous instruction, if control goes on from that one.
        let mut flowing: Option<Vec<Node>> = None;
        for (&address, site) in &analysis.sites {
            let mut stack = flowing.take().unwrap_or_default();
            if targets.contains(&address) || stack.len() != site.depth {
                graph.arrive(&stack, address);
                stack = (0..site.depth).map(|place| Node::Stack(address, place)).collect();
            }
            let goes_on = graph.instruction(analysis, address, &mut stack);
            if let Some(target) = jump_target(&site.decoded.instruction) {
                graph.arrive(&stack, target);
            }
            flowing = goes_on.then_some(stack);
        }
        graph
    }

    fn flow(&mut self, from: Node<'a>, to: Node<'a>) {
        self.edges.entry(from).or_default().push(to);
    }

    fn arrive(&mut self, stack: &[Node<'a>], address: Address) {
        for (place, &node) in stack.iter().enumerate() {
            self.flow(node, Node::Stack(address, place));
        }
    }

    /// Returns whether control goes on to the next instruction.
    fn instruction(
        &mut self,
        analysis: &'a Analysis,
        address: Address,
        stack: &mut Vec<Node<'a>>,
    ) -> bool {
        use Instruction as I;
        let site = &analysis.sites[&address];
        let instruction = &site.decoded.instruction;
        let (popped, pushed) = instruction.stack_effect();
        let operands = stack.split_off(stack.len().saturating_sub(popped));
        match (instruction, &operands[..]) {
            (&I::Load(local), _) => stack.push(Node::Local(site.method, local.into())),
            (&I::Store(local), &[value]) => {
                self.flow(value, Node::Local(site.method, local.into()))
            }
            (&I::GetStatic(global), _) => stack.push(Node::Global(global)),
            (&I::PutStatic(global), &[value]) => self.flow(value, Node::Global(global)),
            (&I::GetField(field), &[object]) => {
                self.uses.push((address, object, field));
                stack.push(Node::Field(field));
            }
            (&I::PutField(field), &[object, value]) => {
                self.uses.push((address, object, field));
                self.flow(value, Node::Field(field));
            }
            (I::New(_) | I::NewArray(_), _) => stack.push(Node::Allocation(address)),
            (I::ArrayLoad(_), _) => stack.push(Node::Element),
            (I::ArrayStore(_), &[_, _, value]) => self.flow(value, Node::Element),
            (I::Dup | I::Dup2, _) => stack.extend(operands.repeat(2)),
            (I::DupX1 | I::DupX2, &[.., top]) => stack.extend([top].iter().chain(&operands)),
            (I::Call(target), _) => {
                let id = analysis.entries[target];
                let below = stack.len() - usize::from(analysis.methods[id.0].params);
                for (local, argument) in stack.split_off(below).into_iter().enumerate() {
                    self.flow(argument, Node::Local(id, local));
                }
                let Some(depth) = site.depth_after_call else { return false };
                stack.resize(depth, Node::Result(id));
            }
            (I::InvokeVirtual(name), _) => {
                for (from_last, &argument) in stack.iter().rev().enumerate() {
                    self.flow(argument, Node::Argument(name, from_last));
                }
                let Some(depth) = site.depth_after_call else { return false };
                stack.resize(depth, Node::Number);
                // The top is a result, as a call without one leaves nothing on the stack.
                stack.last_mut().into_iter().for_each(|top| *top = Node::VirtualResult(name));
            }
            (I::Return, _) => {
                stack.iter().for_each(|&result| self.flow(result, Node::Result(site.method)));
                return false;
            }
            (I::Jump(_) | I::Trap(_), _) => return false,
            _ => stack.extend(std::iter::repeat_n(Node::Number, pushed)),
        }
        true
    }
}
