//! Walks a method's blocks, and joins the ways that lead into each.

use std::mem::take;
use std::ops::Range;

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, BlockArg, InstBuilder};

use super::state::{Fact, State, Word};
use super::{Control, Emitter};
use crate::Condition;
use crate::fast::code::Global;
use crate::native::flow::Registers;

/// A way into a block: an unfinished block of IR, which will get the jump, and the state there.
#[derive(Clone)]
pub(super) struct Arrival {
    pub block: ir::Block,
    pub state: State,
}

/// What a block's parameter stands for.
#[derive(Clone, Copy)]
pub(super) enum Variable {
    Slot(usize),
    Global(Global),
}

impl Emitter<'_> {
    /// Emits these blocks of the innermost frame's method. `callers` are the slots below it.
    pub(super) fn walk(&mut self, blocks: Range<usize>, callers: &[Option<Word>]) -> Option<()> {
        let (flow, outer_loops) = (self.frame().flow.clone(), self.loops.len());
        let mut number = blocks.start;
        while number < blocks.end {
            let block = &flow.blocks[number];
            let arrivals = take(&mut self.frame_mut().arrivals[number]);
            let mut next = number + 1;
            let control = match block.heads {
                _ if self.frame().shortcut.is_some() => self.join(arrivals)?,
                Some(shape) if shape.has_side_entry => {
                    self.open_irregular_loop(number, shape, arrivals, callers)?
                }
                Some(shape) if arrivals.is_empty() => {
                    next = shape.end;
                    Control::Left
                }
                Some(shape) => self.open_loop(number, shape, arrivals)?,
                None => self.join(arrivals)?,
            };
            if control == Control::GoesOn {
                self.snapshot = None;
                let mut ops = block.ops.clone();
                loop {
                    let control = match ops.next() {
                        Some(index) => self.instruction(&flow, index)?,
                        None => self.jump(block.ops.end)?,
                    };
                    if control == Control::Left {
                        break;
                    }
                }
            }
            number = next;
            while self.loops.len() > outer_loops
                && self.loops.pop_if(|open| open.blocks.end <= next).is_some()
            {}
        }
        Some(())
    }

    /// Drops the values of the innermost frame's registers that are not in `live`.
    pub(super) fn keep_live(&mut self, live: Registers) {
        let start = self.frame().start;
        for (register, slot) in self.state.slots.iter_mut().skip(start).enumerate() {
            *slot = slot.filter(|_| live.contains(register));
        }
    }

    /// Leaves the current block unfinished, as a way into another.
    pub(super) fn depart(&mut self) -> Arrival {
        let block = self.cursor.current_block().expect("the cursor is always in a block");
        Arrival { block, state: take(&mut self.state) }
    }

    pub(super) fn resume(&mut self, arrival: Arrival) {
        self.cursor.goto_bottom(arrival.block);
        self.state = arrival.state;
    }

    pub(super) fn jump(&mut self, to: usize) -> Option<Control> {
        self.commit();
        let flow = self.frame().flow.clone();
        let number = flow.block_of(to)?;
        self.keep_live(flow.live(to));
        let is_its_loop =
            |open: &super::OpenLoop| open.depth == self.frames.len() && open.blocks.start == number;
        if let Some(position) = self.loops.iter().position(is_its_loop) {
            self.close_loop(position)?;
        } else if self.frames.len() == 1 && !self.unit.blocks.contains(&number) {
            self.take_snapshot(to);
            self.exit();
        } else if self.frame().shortcut.is_some_and(|quick| number != 0 && number != quick) {
            self.frame_mut().declined = Some(self.depart());
        } else {
            let arrival = self.depart();
            self.frame_mut().arrivals[number].push(arrival);
        }
        Some(Control::Left)
    }

    pub(super) fn branch(
        &mut self,
        condition: Condition,
        [left, right]: [Word; 2],
        taken: usize,
        otherwise: usize,
    ) -> Option<Control> {
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant()) {
            return self.jump(if condition.holds(left, right) { taken } else { otherwise });
        }
        self.commit();
        let code = match condition {
            Condition::Eq => IntCC::Equal,
            Condition::Ne => IntCC::NotEqual,
            Condition::Lt => IntCC::SignedLessThan,
            Condition::Le => IntCC::SignedLessThanOrEqual,
            Condition::Gt => IntCC::SignedGreaterThan,
            Condition::Ge => IntCC::SignedGreaterThanOrEqual,
        };
        // The earlier block is the one to fall through to, which keeps loops in one piece.
        let mut ways = [(taken, code), (otherwise, code.complement())];
        ways.sort_by_key(|&(to, _)| self.frame().flow.block_of(to));
        let [near, far] = ways;
        let far_block = self.new_block();
        let holds = self.compare(far.1, left, right);
        let fork = self.leave_if(holds, far_block);
        self.forks.insert(far_block, fork);
        let near_way = self.depart();
        let far_way = Arrival { block: far_block, state: near_way.state.clone() };
        for (arrival, (to, code)) in [(near_way, near), (far_way, far)] {
            self.resume(arrival);
            if code == IntCC::NotEqual && right.as_constant() == Some(0) {
                self.state.is_news(Fact::NotZero(left));
            }
            self.jump(to)?;
        }
        Some(Control::Left)
    }

    /// Goes on where the arrivals meet, if there are any.
    pub(super) fn join(&mut self, mut arrivals: Vec<Arrival>) -> Option<Control> {
        self.merge_short_ways(&mut arrivals);
        let Some(last) = arrivals.pop() else { return Some(Control::Left) };
        if arrivals.is_empty() {
            self.resume(last);
            return Some(Control::GoesOn);
        }
        let mut joined = last.state.clone();
        let mut variables = Vec::new();
        for (slot, word) in joined.slots.iter_mut().enumerate() {
            if arrivals.iter().any(|other| other.state.slot(slot).is_none()) {
                *word = None;
            } else if word.is_some() && arrivals.iter().any(|other| other.state.slot(slot) != *word)
            {
                variables.push(Variable::Slot(slot));
            }
        }
        joined.facts.retain(|&(fact, word)| {
            let is_shared = arrivals.iter().all(|other| other.state.recall(fact) == Some(word));
            if let Fact::Global(global) = fact
                && !is_shared
                && self.is_held(fact)
            {
                variables.push(Variable::Global(global));
            }
            is_shared
        });
        let block = self.block_with(&variables, &mut joined);
        for arrival in arrivals.into_iter().chain([last]) {
            self.resume(arrival);
            self.jump_with(&variables, block)?;
        }
        self.resume(Arrival { block, state: joined });
        Some(Control::GoesOn)
    }

    /// A new block with a parameter for each variable, which takes its place in `state`.
    pub(super) fn block_with(&mut self, variables: &[Variable], state: &mut State) -> ir::Block {
        let block = self.new_block();
        for &variable in variables {
            let word = self.cursor.func.dfg.append_block_param(block, I32).into();
            match variable {
                Variable::Slot(slot) => state.set(slot, word),
                Variable::Global(global) => _ = state.learn(Fact::Global(global), word),
            }
        }
        block
    }

    pub(super) fn jump_with(&mut self, variables: &[Variable], block: ir::Block) -> Option<()> {
        let mut arguments = Vec::new();
        for &variable in variables {
            let word = match variable {
                Variable::Slot(slot) => self.state.slot(slot)?,
                Variable::Global(global) => self.global(global),
            };
            arguments.push(BlockArg::from(self.value(word)));
        }
        self.cursor.ins().jump(block, &arguments);
        Some(())
    }
}
