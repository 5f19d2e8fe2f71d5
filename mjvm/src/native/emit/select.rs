//! Turns a branch whose two ways are short into conditional moves, which cannot be mispredicted.
//!
//! `if (a < b) x = a; else x = b + 1;` becomes `t = b + 1; x = select(a < b, a, t)`.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::{Inst, InstBuilder, Opcode};

use super::Emitter;
use super::blocks::Arrival;

/// The most instructions, the moves included, that are run in place of a branch.
const MAX_COST: usize = 9;

impl Emitter<'_> {
    /// Merges each pair of arrivals that come straight from the same branch, where that is cheap.
    pub(super) fn merge_short_ways(&mut self, arrivals: &mut Vec<Arrival>) {
        let mut next = arrivals.len();
        while let Some(position) = next.checked_sub(1) {
            next = position;
            let Some(&(branch, other)) = self.forks.get(&arrivals[position].block) else {
                continue;
            };
            let Some(partner) = arrivals.iter().position(|arrival| arrival.block == other) else {
                continue;
            };
            if let Some(merged) = self.merge(branch, &arrivals[position], &arrivals[partner]) {
                arrivals[position] = merged;
                arrivals.swap_remove(partner);
                next = arrivals.len();
            }
        }
    }

    /// A way that has a check in it ends in another block. So what is here, loads too, is safe
    /// before the branch.
    fn merge(&mut self, branch: Inst, taken: &Arrival, other: &Arrival) -> Option<Arrival> {
        let function = &mut *self.cursor.func;
        let moved: Vec<Inst> =
            [taken, other].iter().flat_map(|way| function.layout.block_insts(way.block)).collect();
        let opcodes = moved.iter().map(|&inst| function.dfg.insts[inst].opcode());
        let pairs = (0..taken.state.slots.len())
            .map(|slot| taken.state.slot(slot).zip(other.state.slot(slot)));
        let moves = pairs.clone().flatten().filter(|(one, other)| one != other).count();
        if opcodes.clone().any(|opcode| opcode.can_store() || opcode.can_trap() || opcode.is_call())
            || opcodes.filter(|&opcode| !matches!(opcode, Opcode::Iconst | Opcode::Uextend)).count()
                + 2 * moves
                > MAX_COST
        {
            return None;
        }

        let (block, condition) =
            (function.layout.inst_block(branch)?, function.dfg.inst_args(branch)[0]);
        function.layout.remove_inst(branch);
        for inst in moved {
            function.layout.remove_inst(inst);
            function.layout.append_inst(inst, block);
        }
        function.layout.remove_block(taken.block);
        function.layout.remove_block(other.block);
        self.cursor.goto_bottom(block);
        self.state.facts = taken
            .state
            .facts
            .iter()
            .copied()
            .filter(|&(fact, word)| other.state.recall(fact) == Some(word))
            .collect();
        let mut choose = |(one, other)| {
            if one == other {
                return one;
            }
            let (one, other) = (self.value(one), self.value(other));
            self.cursor.ins().select(condition, one, other).into()
        };
        let slots = pairs.map(|pair| pair.map(&mut choose)).collect();
        self.state.slots = slots;
        Some(self.depart())
    }
}
