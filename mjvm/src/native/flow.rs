//! The flow of one method: its basic blocks, its loops, and which registers are live where.

use std::collections::BTreeSet;
use std::ops::{BitOrAssign, Range};

use super::action::{Action, Expr, actions};
use crate::fast::code::{Code, Reg};

/// Methods with more registers or deeper loops are left to the fast engine.
pub(super) const MAX_REGISTERS: usize = 320;
const MAX_NESTING: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Registers([u64; MAX_REGISTERS / 64]);

impl Registers {
    pub fn contains(&self, register: usize) -> bool {
        self.0.get(register / 64).is_some_and(|word| word >> (register % 64) & 1 == 1)
    }

    fn set(&mut self, register: usize, member: bool) {
        if let Some(word) = self.0.get_mut(register / 64) {
            *word = *word & !(1 << (register % 64)) | u64::from(member) << (register % 64);
        }
    }
}

impl BitOrAssign for Registers {
    fn bitor_assign(&mut self, other: Registers) {
        self.0.iter_mut().zip(other.0).for_each(|(word, other)| *word |= other);
    }
}

pub(super) struct Flow {
    /// In reverse postorder: only the edges that close loops lead to an earlier block.
    pub blocks: Vec<Block>,
    /// How many registers it uses.
    pub registers: usize,
    first: usize,
    instructions: Vec<Instruction>,
}

pub(super) struct Block {
    pub ops: Range<usize>,
    /// The loop that starts here.
    pub heads: Option<Loop>,
    /// The header of the innermost loop that starts before this block and holds it.
    pub within: Option<usize>,
}

/// A loop is the blocks from its header up to `end`. Loops nest.
#[derive(Clone, Copy)]
pub(super) struct Loop {
    pub end: usize,
    /// Whether a jump from outside passes by the header, as in `while (a || b)`.
    pub has_side_entry: bool,
}

#[derive(Default)]
struct Instruction {
    actions: Vec<Action>,
    jumps_to: Option<usize>,
    goes_on: bool,
    reads: Registers,
    /// The registers that it surely overwrites, and those that it may.
    kills: Registers,
    writes: Registers,
    live: Registers,
    block: Option<usize>,
}

impl Instruction {
    /// Also raises `registers` above each one that the instruction names.
    fn new(code: &Code, index: usize, registers: &mut usize) -> Self {
        let mut this = Instruction { goes_on: true, ..Instruction::default() };
        let actions = actions(code.ops[index]);
        for action in &actions {
            let mut read = |register: Reg| {
                let register = usize::from(register.0);
                *registers = (register + 1).max(*registers);
                if !this.kills.contains(register) {
                    this.reads.set(register, true);
                }
            };
            let mut read_all =
                |operands: &[Expr]| operands.iter().for_each(|e| e.each_register(&mut read));
            let mut result = None;
            match action {
                Action::Set(to, value) => {
                    value.each_register(&mut read);
                    result = Some(*to);
                }
                Action::SetGlobal(_, value) | Action::Interpret(value) => {
                    value.each_register(&mut read)
                }
                Action::SetField(field, value) => {
                    read(field.object);
                    value.each_register(&mut read);
                }
                Action::SetElement(_, operands) => read_all(operands),
                Action::Print(_, operands) => read_all(operands),
                Action::Steps(_) => {}
                Action::Jump(to) => (this.jumps_to, this.goes_on) = (Some(to.0 as usize), false),
                Action::Branch(to, _, operands) => {
                    read_all(operands);
                    this.jumps_to = Some(to.0 as usize);
                }
                Action::Call(callee, frame) => {
                    (frame.0..frame.0 + u16::from(callee.params)).map(Reg).for_each(read);
                    this.goes_on = code.routine_at(callee.entry.0 as usize).results.is_some();
                    result = Some(*frame);
                }
                // Any value on the expression stack may be an argument, or give way to the result.
                Action::CallVirtual(call, table) => {
                    let call = &code.virtual_calls[*call as usize];
                    table.each_register(&mut read);
                    for register in call.top.0 - call.depth as u16..call.top.0 {
                        read(Reg(register));
                        this.writes.set(register.into(), true);
                    }
                    this.goes_on = call.depth_after.is_some();
                    result = Some(call.top);
                }
                Action::Return(value) => {
                    value.each_register(&mut read);
                    this.goes_on = false;
                }
                Action::End => this.goes_on = false,
            }
            if let Some(Reg(register)) = result {
                *registers = (usize::from(register) + 1).max(*registers);
                this.kills.set(register.into(), true);
            }
        }
        this.writes |= this.kills;
        Instruction { actions, ..this }
    }
}

impl Flow {
    /// The flow of the method that has these instructions, unless it is too intricate.
    pub fn new(code: &Code, ops: Range<usize>) -> Option<Flow> {
        let mut registers = code.routine_at(ops.start).callee.locals.into();
        let mut instructions = Vec::with_capacity(ops.len());
        for index in ops.clone() {
            instructions.push(Instruction::new(code, index, &mut registers));
            if registers > MAX_REGISTERS {
                return None;
            }
        }
        let mut flow = Flow { blocks: Vec::new(), registers, first: ops.start, instructions };
        flow.order_blocks(ops);
        flow.find_loops()?;
        flow.find_live_registers();
        Some(flow)
    }

    fn at(&self, index: usize) -> &Instruction {
        &self.instructions[index - self.first]
    }

    pub fn actions(&self, index: usize) -> &[Action] {
        &self.at(index).actions
    }

    /// The registers whose values matter just before the instruction.
    pub fn live(&self, index: usize) -> Registers {
        self.at(index).live
    }

    /// The same just after a call.
    pub fn live_after(&self, call: usize) -> Registers {
        if self.at(call).goes_on { self.live(call + 1) } else { Registers::default() }
    }

    /// The block of an instruction, if it can be reached.
    pub fn block_of(&self, index: usize) -> Option<usize> {
        self.at(index).block
    }

    /// The headers of the loops that hold the block, innermost first.
    pub fn loops_around(&self, block: usize) -> impl Iterator<Item = usize> {
        let Block { heads, within, .. } = self.blocks[block];
        std::iter::successors(heads.map(|_| block).or(within), |&header| self.blocks[header].within)
    }

    pub fn ops_in(&self, blocks: Range<usize>) -> impl Iterator<Item = usize> {
        self.blocks[blocks].iter().flat_map(|block| block.ops.clone())
    }

    pub fn written_in(&self, blocks: Range<usize>) -> Registers {
        let mut written = Registers::default();
        self.ops_in(blocks).for_each(|index| written |= self.at(index).writes);
        written
    }

    fn successors(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let instruction = self.at(index);
        instruction.jumps_to.into_iter().chain(instruction.goes_on.then_some(index + 1))
    }

    fn order_blocks(&mut self, ops: Range<usize>) {
        let ends_block =
            |&index: &usize| self.at(index).jumps_to.is_some() || !self.at(index).goes_on;
        let after = |index| self.at(index).jumps_to.into_iter().chain([index + 1]);
        let starts: BTreeSet<usize> = ops.clone().filter(ends_block).flat_map(after).collect();
        let mut seen = vec![false; ops.len()];
        let mut path: Vec<Range<usize>> = Vec::new();
        let mut next = Some(ops.start);
        loop {
            if let Some(start) = next {
                seen[start - ops.start] = true;
                path.push(start..*starts.range(start + 1..).next().unwrap_or(&ops.end));
            }
            let Some(block) = path.last() else { break };
            // Going to later code first keeps the blocks close to the order of the source.
            next = self.successors(block.end - 1).filter(|&to| !seen[to - ops.start]).max();
            if next.is_none() {
                self.blocks.extend(path.pop().map(|ops| Block { ops, heads: None, within: None }));
            }
        }
        self.blocks.reverse();
        for (number, block) in self.blocks.iter().enumerate() {
            block
                .ops
                .clone()
                .for_each(|index| self.instructions[index - ops.start].block = Some(number));
        }
    }

    fn find_loops(&mut self) -> Option<()> {
        let mut edges = Vec::new();
        for (from, block) in self.blocks.iter().enumerate() {
            let targets = self.successors(block.ops.end - 1).filter_map(|to| self.block_of(to));
            edges.extend(targets.map(|to| (from, to)));
        }
        for &(from, to) in edges.iter().filter(|(from, to)| to <= from) {
            self.blocks[to].heads = Some(Loop { end: from + 1, has_side_entry: false });
        }

        let mut open: Vec<usize> = Vec::new();
        for number in 0..self.blocks.len() {
            open.retain(|&header| {
                self.blocks[header].heads.is_some_and(|outer| number < outer.end)
            });
            self.blocks[number].within = open.last().copied();
            if let Some(inner) = self.blocks[number].heads {
                // Where two loops overlap, the first grows to hold the second.
                for &header in &open {
                    let outer = self.blocks[header].heads.as_mut()?;
                    outer.end = outer.end.max(inner.end);
                }
                open.push(number);
                if open.len() > MAX_NESTING {
                    return None;
                }
            }
        }

        for (from, to) in edges {
            let mut around = self.blocks[to].within;
            while let Some(header) = around.filter(|&header| from < header || to <= from) {
                let entered = self.blocks[header].heads.as_mut()?;
                entered.has_side_entry |= !(header..entered.end).contains(&from);
                around = self.blocks[header].within;
            }
        }
        Some(())
    }

    fn find_live_registers(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in self.blocks.iter().flat_map(|block| block.ops.clone()).rev() {
                let mut live = Registers::default();
                self.successors(index).for_each(|to| live |= self.live(to));
                let instruction = &mut self.instructions[index - self.first];
                live.0
                    .iter_mut()
                    .zip(instruction.kills.0)
                    .for_each(|(word, kills)| *word &= !kills);
                live |= instruction.reads;
                changed |= live != instruction.live;
                instruction.live = live;
            }
        }
    }
}
