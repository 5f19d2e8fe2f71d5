//! A graph of all the places that a value can be in, and of the ways from one to another.
//!
//! It is coarse: one node stands for the elements of all arrays, and one for each field offset.

use std::collections::{HashMap, HashSet};

use super::{Analysis, MethodId};
use crate::{Address, Instruction, MethodName};

/// Each jump copies the whole stack, so code with a deeper one is not examined.
const MAX_DEPTH: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node<'a> {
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
pub(super) struct Graph<'a> {
    pub edges: HashMap<Node<'a>, Vec<Node<'a>>>,
    /// Each use of a field or an element, with its object or array.
    pub uses: Vec<(Address, &'a Instruction<Address>, Node<'a>)>,
}

/// Each `new` that is followed by `dup; const; putfield 0`, with the table that it so gets.
fn objects_with_tables(analysis: &Analysis) -> Vec<(Address, usize)> {
    use Instruction::{Const, Dup, New, PutField};
    let code: Vec<_> =
        analysis.sites.iter().map(|(&at, site)| (at, &site.decoded.instruction)).collect();
    let with_table = |window: &[(Address, &Instruction<Address>)]| match *window {
        [(at, New(_)), (_, Dup), (_, &Const(table)), (_, PutField(0))] => {
            Some((at, usize::try_from(table).ok()?))
        }
        _ => None,
    };
    code.windows(4).filter_map(with_table).collect()
}

impl<'a> Graph<'a> {
    /// `analysis` must be free of findings.
    pub fn new(analysis: &'a Analysis) -> Self {
        let mut graph = Graph::default();
        if analysis.sites.values().any(|site| site.depth > MAX_DEPTH) {
            return graph;
        }
        // An object is the `this` of its own table's methods, not of all that have their names.
        let objects = objects_with_tables(analysis);
        for &(new, mut entry) in &objects {
            while let Some(&(method, next)) = analysis.table_entries.get(&entry) {
                if let Some(&id) = analysis.entries.get(&method) {
                    graph.flow(Node::Allocation(new), Node::Local(id, 0));
                }
                entry = next;
            }
        }
        for (name, id) in &analysis.implementations {
            let params = usize::from(analysis.methods[id.0].params);
            for local in usize::from(!objects.is_empty())..params {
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

    /// Adds to `reached` each node to which a value can get from `start`, and that is not yet there.
    pub fn spread<T: Copy>(&self, start: Node<'a>, mark: T, reached: &mut HashMap<Node<'a>, T>) {
        let mut waiting = vec![start];
        while let Some(node) = waiting.pop() {
            reached.entry(node).or_insert_with(|| {
                waiting.extend(self.edges.get(&node).into_iter().flatten());
                mark
            });
        }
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
        if let I::GetField(_) | I::PutField(_) | I::ArrayLoad(_) | I::ArrayStore(_) = instruction {
            self.uses.extend(operands.first().map(|&pointer| (address, instruction, pointer)));
        }
        match (instruction, &operands[..]) {
            (&I::Load(local), _) => stack.push(Node::Local(site.method, local.into())),
            (&I::Store(local), &[value]) => {
                self.flow(value, Node::Local(site.method, local.into()))
            }
            (&I::GetStatic(global), _) => stack.push(Node::Global(global)),
            (&I::PutStatic(global), &[value]) => self.flow(value, Node::Global(global)),
            (&I::GetField(field), _) => stack.push(Node::Field(field)),
            (&I::PutField(field), &[_, value]) => self.flow(value, Node::Field(field)),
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
