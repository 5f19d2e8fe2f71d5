//! The start and end of a loop, and how the VM enters one that is already running.
//!
//! A jump into the middle of nested loops would pass by all that is done before them. The VM instead sets
//! `sought_loop` and enters at the top. The start of each outer loop tests that word, and sends
//! control on to the next loop on the way, with the registers that the VM has provided.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};

use super::blocks::{Arrival, Variable};
use super::state::{Fact, State, Word};
use super::{Control, Emitter, Frame, shared};
use crate::native::flow::Loop;

/// The inlined calls that lead to a loop, and then its first instruction.
pub(super) type LoopName = Vec<usize>;

pub(super) struct OpenLoop {
    /// The number of frames, and the blocks in the last of them.
    pub depth: usize,
    pub blocks: Range<usize>,
    pub name: LoopName,
    header: ir::Block,
    variables: Vec<Variable>,
    /// The slots that it does not change.
    pub invariants: Vec<(usize, Word)>,
    /// What is known at its start, checks aside.
    held: Vec<(Fact, Word)>,
}

impl Emitter<'_> {
    pub(super) fn is_held(&self, fact: Fact) -> bool {
        self.loops.last().is_some_and(|open| open.held.iter().any(|&(held, _)| held == fact))
    }

    fn loop_name(&self, header: usize) -> LoopName {
        let calls = self.frames.iter().filter_map(|frame| Some(frame.call?.back));
        calls.chain([self.frame().flow.blocks[header].ops.start]).collect()
    }

    pub(super) fn open_loop(
        &mut self,
        header: usize,
        shape: Loop,
        arrivals: Vec<Arrival>,
    ) -> Option<Control> {
        self.join(arrivals)?;
        let (flow, start, name) =
            (self.frame().flow.clone(), self.frame().start, self.loop_name(header));
        self.take_snapshot(flow.blocks[header].ops.start);
        self.snapshot.as_mut()?.is_guess = true;
        let is_kept = |&(fact, _): &(Fact, Word)| fact.is_check() || self.is_held(fact);
        self.state.facts = self.state.facts.iter().copied().filter(is_kept).collect();
        let uses =
            self.foreseen.and_then(|notes| notes.loops.get(&name)).filter(|uses| !uses.forgets);
        if let Some(uses) = uses {
            self.hoist(uses)?;
        }

        let written = flow.written_in(header..shape.end);
        let (mut variables, mut invariants) = (Vec::new(), Vec::new());
        for (slot, word) in self.state.slots.iter().enumerate() {
            match *word {
                Some(_) if slot >= start && written.contains(slot - start) => {
                    variables.push(Variable::Slot(slot))
                }
                Some(word) => invariants.push((slot, word)),
                None => {}
            }
        }
        let changed = uses.iter().flat_map(|uses| &uses.changed_globals).copied();
        variables.extend(
            changed.filter(|&global| self.state.knows(Fact::Global(global))).map(Variable::Global),
        );

        let mut inside = self.state.clone();
        let block = self.block_with(&variables, &mut inside);
        self.jump_with(&variables, block)?;
        let held = inside.facts.iter().copied().filter(|(fact, _)| !fact.is_check()).collect();
        self.resume(Arrival { block, state: inside });
        let (depth, blocks) = (self.frames.len(), header..shape.end);
        self.loops.push(OpenLoop {
            depth,
            blocks,
            name,
            header: block,
            variables,
            invariants,
            held,
        });
        if depth == 1 {
            self.seek_loop_in(header + 1..shape.end);
        }
        Some(Control::GoesOn)
    }

    /// With a way in past its start, nothing from before the loop is sure to have happened.
    pub(super) fn open_irregular_loop(
        &mut self,
        header: usize,
        shape: Loop,
        arrivals: Vec<Arrival>,
        callers: &[Option<Word>],
    ) -> Option<Control> {
        self.note_forgetting();
        let Frame { flow, start, .. } = self.frame();
        let live = flow.live(flow.blocks[header].ops.start);
        let registers = (0..flow.registers).filter(|&register| live.contains(register));
        let variables: Vec<_> =
            registers.map(|register| Variable::Slot(start + register)).collect();
        let mut inside = State { slots: callers.to_vec(), facts: Vec::new() };
        let block = self.block_with(&variables, &mut inside);
        for arrival in arrivals {
            self.resume(arrival);
            self.jump_with(&variables, block)?;
        }
        self.resume(Arrival { block, state: inside });
        let (depth, blocks, name) = (self.frames.len(), header..shape.end, self.loop_name(header));
        let (invariants, held) = (Vec::new(), Vec::new());
        self.loops.push(OpenLoop {
            depth,
            blocks,
            name,
            header: block,
            variables,
            invariants,
            held,
        });
        Some(Control::GoesOn)
    }

    /// Jumps back to the start of an open loop. Gives up unless what the loop holds is still so.
    pub(super) fn close_loop(&mut self, position: usize) -> Option<()> {
        let OpenLoop { header, variables, held, .. } = &self.loops[position];
        let is_variable = |fact| {
            variables.iter().any(|&v| matches!(v, Variable::Global(g) if fact == Fact::Global(g)))
        };
        let can_change =
            |fact: Fact| fact.reads_heap() || matches!(fact, Fact::Global(_)) && !is_variable(fact);
        if held
            .iter()
            .any(|&(fact, word)| can_change(fact) && self.state.recall(fact) != Some(word))
        {
            return None;
        }
        self.jump_with(&variables.clone(), *header)
    }

    /// If the VM seeks a loop among these blocks of the function's own method, goes towards it.
    pub(super) fn seek_loop_in(&mut self, blocks: Range<usize>) {
        let steps = self.outermost_loops(blocks);
        if steps.is_empty() {
            return;
        }
        let address = shared!(self, sought_loop);
        let sought = self.load(address);
        let (is_seeking, seek) =
            (self.compare(IntCC::NotEqual, sought, 0.into()), self.cold_block());
        self.leave_if(is_seeking, seek);
        let usual = self.depart();
        self.resume(Arrival { block: seek, state: usual.state.clone() });
        self.seek(&steps);
        self.resume(usual);
    }

    /// The headers to go to from outside, each with the highest loop number that it leads to.
    pub(super) fn outermost_loops(&self, blocks: Range<usize>) -> Vec<(usize, usize)> {
        let (mut steps, mut number) = (Vec::new(), blocks.start);
        while number < blocks.end {
            let heads = self.unit.flow.blocks[number].heads;
            let end =
                heads.filter(|shape| !shape.has_side_entry).map_or(number + 1, |shape| shape.end);
            steps.extend(heads.map(|_| (number, end)));
            number = end;
        }
        steps
    }

    /// A loop's number is that of its first block, plus 1.
    pub(super) fn seek(&mut self, steps: &[(usize, usize)]) {
        let address = shared!(self, sought_loop);
        let sought = self.load(address);
        let (flow, state) = (self.unit.flow.clone(), self.state.clone());
        for (position, &(header, last)) in steps.iter().enumerate() {
            let rest = (position + 1 < steps.len()).then(|| self.cold_block());
            if let Some(rest) = rest {
                let is_later =
                    self.compare(IntCC::UnsignedGreaterThan, sought, (last as i32).into());
                let (_, here) = self.leave_if(is_later, rest);
                self.cursor.func.layout.set_cold(here);
            }
            let is_found = self.compare(IntCC::Equal, sought, (header as i32 + 1).into());
            let [zero, still] = [0.into(), sought].map(|word| self.value(word));
            let now_sought = self.cursor.ins().select(is_found, zero, still);
            self.store(address, now_sought.into());
            let live = flow.live(flow.blocks[header].ops.start);
            for slot in (0..flow.registers)
                .filter(|&slot| live.contains(slot) && state.slot(slot).is_none())
            {
                let copy = self.scratch(slot);
                let word = self.load(copy);
                self.state.set(slot, word);
            }
            self.keep_live(live);
            let arrival = self.depart();
            self.frame_mut().arrivals[header].push(arrival);
            if let Some(block) = rest {
                self.resume(Arrival { block, state: state.clone() });
            }
        }
    }
}
