//! The ways out of a function, back to the fast engine.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder, Value};

use super::{Control, Emitter, Fact, Word};
use crate::native::exits::{ExitPoint, LiveSlot, OpenCall};
use crate::native::runtime::{self, SCRATCH_WORDS};

/// All that the fast engine needs to go on at one instruction.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub resume: usize,
    pub calls: Vec<OpenCall>,
    pub slots: Vec<Option<Word>>,
    pub is_guess: bool,
    /// The block that saves it, once a check needs one.
    pub block: Option<ir::Block>,
}

impl Emitter<'_> {
    /// A snapshot of the slots as they are.
    pub(super) fn snapshot_at(&self, resume: usize) -> Snapshot {
        let calls = self.frames.iter().filter_map(|frame| frame.call).collect();
        Snapshot { resume, calls, slots: self.state.slots.clone(), is_guess: false, block: None }
    }

    pub(super) fn take_snapshot(&mut self, index: usize) {
        self.keep_live(self.frame().flow.live(index));
        self.snapshot = Some(self.snapshot_at(index));
    }

    pub(super) fn exit(&mut self) -> Control {
        let exit = self.current_exit();
        self.cursor.ins().jump(exit, &[]);
        self.steps = 0;
        Control::Left
    }

    pub(super) fn exit_if(&mut self, condition: Value) {
        let exit = self.current_exit();
        self.leave_if(condition, exit);
    }

    /// Exits unless `left < right`, without sign.
    pub(super) fn require_below(&mut self, left: Word, right: Word) {
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant())
            && (left as u32) < right as u32
        {
            return;
        }
        if self.state.is_news(Fact::Below(left, right)) {
            let fails = self.compare(IntCC::UnsignedGreaterThanOrEqual, left, right);
            self.exit_if(fails);
        }
    }

    fn current_exit(&mut self) -> ir::Block {
        let mut snapshot = self.snapshot.take().expect("each instruction starts with a snapshot");
        let block = snapshot.block.unwrap_or_else(|| self.exit_block(&snapshot));
        snapshot.block = Some(block);
        self.snapshot = Some(snapshot);
        block
    }

    /// A block that saves the snapshot's values and returns. Constants go in the table of exits.
    pub(super) fn exit_block(&mut self, snapshot: &Snapshot) -> ir::Block {
        let position = self.cursor.position();
        let last = self.last_exit_block();
        let block = self.cold_block();
        self.cursor.goto_bottom(block);
        let (mut slots, mut saved) = (Vec::new(), 0);
        let (base, offset) = self.scratch(0);
        for (slot, word) in snapshot.slots.iter().enumerate() {
            let Some(Word { value, addend }) = *word else { continue };
            slots.push(LiveSlot { slot, is_saved: value.is_some(), addend });
            if let Some(value) = value {
                self.store((base, offset + 4 * saved as i32), value.into());
                saved += 1;
            }
        }
        assert!(saved < SCRATCH_WORDS, "inlining stops before the frames are so large");
        let exit = self.cursor.ins().iconst(I32, (self.exits.len() * SCRATCH_WORDS + saved) as i64);
        self.cursor.ins().jump(last, &[exit.into()]);
        self.exits.push(ExitPoint {
            resume: snapshot.resume,
            is_guess: snapshot.is_guess,
            calls: snapshot.calls.clone(),
            slots,
        });
        self.cursor.set_position(position);
        block
    }

    fn last_exit_block(&mut self) -> ir::Block {
        if let Some(block) = self.last_exit_block {
            return block;
        }
        let block = self.cold_block();
        self.cursor.goto_bottom(block);
        let exit = self.cursor.func.dfg.append_block_param(block, I32);
        let exited =
            self.call_helper(runtime::save, [(self.job.number as i32).into(), exit.into()]);
        self.cursor.ins().return_(&[exited]);
        *self.last_exit_block.insert(block)
    }
}
