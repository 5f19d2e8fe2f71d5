//! A function's start and end, and its calls: inlined, native, virtual and of helpers.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    self, AbiParam, ExtFuncData, ExternalName, InstBuilder, Signature, Type, UserExternalName,
    Value,
};

use super::blocks::Arrival;
use super::snapshot::Snapshot;
use super::state::Word;
use super::{Control, Emitter, Frame, TRUSTED, shared};
use crate::fast::code::{CLEARED_BY_CALL, Callee, LINK_WORDS, Reg};
use crate::fast::virtual_calls::Binding;
use crate::native::action::{Action, Expr};
use crate::native::exits::OpenCall;
use crate::native::flow::MAX_REGISTERS;
use crate::native::runtime::{EXITED, Helper, MAX_ARGUMENTS, SCRATCH_WORDS};

/// The most instructions in a method that is inlined, and in all that one function inlines.
pub(in crate::native) const INLINED_SIZE: usize = 40;
const INLINED_IN_ALL: usize = 300;
/// A method this small is no longer than a call of it with its exits, so it is always inlined.
const TINY_SIZE: usize = 6;
/// A recursive method is inlined in itself up to this many instructions, and this deep.
const UNROLLED_SIZE: usize = 40;
const MAX_COPIES: usize = 3;
const SHORTCUT_ACTIONS: usize = 3;
const MAX_FRAMES: usize = 8;

impl Emitter<'_> {
    fn signature(&self, parameters: impl IntoIterator<Item = Type>) -> Signature {
        let mut signature = Signature::new(self.compiler.isa.default_call_conv());
        // Some platforms want a narrow argument extended by the caller.
        let parameter = |kind| {
            if kind == I32 && cfg!(target_arch = "riscv64") {
                AbiParam::new(kind).sext()
            } else {
                AbiParam::new(kind)
            }
        };
        signature.params.extend(parameters.into_iter().map(parameter));
        signature.returns.push(AbiParam::new(I64));
        signature
    }

    fn method_signature(&self, params: u8) -> Signature {
        self.signature(std::iter::repeat_n(I32, usize::from(params).min(MAX_ARGUMENTS)))
    }

    pub(super) fn function(&mut self, entry: ir::Block) -> Option<()> {
        let unit = self.unit;
        self.open_frame(unit.method, None)?;
        let callee = self.compiler.code.routines[unit.method].callee;
        let params = if unit.is_whole { callee.params } else { 0 };
        self.cursor.func.signature = self.method_signature(params);
        for slot in 0..usize::from(params) {
            let word = if slot < MAX_ARGUMENTS {
                self.cursor.func.dfg.append_block_param(entry, I32).into()
            } else {
                let passed = self.scratch(slot);
                self.load(passed)
            };
            self.state.set(slot, word);
        }
        // On the way to a loop, the other locals have the VM's values and not zeros.
        let arguments = self.state.clone();
        if unit.is_whole {
            self.clear_locals(callee, 0);
        }

        if self.foreseen.is_none_or(|notes| notes.has_call) {
            self.snapshot = Some(self.snapshot_at(callee.entry.0 as usize));
            let (base, offset) = shared!(self, floor);
            let floor = self.cursor.ins().load(I64, TRUSTED, base, offset);
            let pointer = self.cursor.ins().get_stack_pointer(I64);
            let is_deep = self.cursor.ins().icmp(IntCC::UnsignedLessThan, pointer, floor);
            self.exit_if(is_deep);
        }
        if unit.is_whole {
            self.state = arguments;
            self.seek_loop_in(unit.blocks.clone());
            self.clear_locals(callee, 0);
            self.jump(callee.entry.0 as usize)?;
        } else {
            self.seek(&self.outermost_loops(unit.blocks.clone()));
        }
        self.walk(unit.blocks.clone(), &[])
    }

    fn open_frame(&mut self, method: usize, call: Option<OpenCall>) -> Option<()> {
        let (flow, start) = (self.compiler.flow(method)?, call.map_or(0, |call| call.frame));
        self.reach = self.reach.max(start + flow.registers + usize::from(LINK_WORDS));
        let arrivals = vec![Vec::new(); flow.blocks.len()];
        self.frames.push(Frame {
            method,
            flow,
            start,
            call,
            arrivals,
            returns: Vec::new(),
            shortcut: None,
            declined: None,
        });
        Some(())
    }

    /// Zeroes the locals that the fast engine's call does. The method's own code does the rest.
    fn clear_locals(&mut self, Callee { params, locals, .. }: Callee, start: usize) {
        for local in params..locals.min(params.saturating_add(CLEARED_BY_CALL)) {
            self.state.set(start + usize::from(local), 0.into());
        }
    }

    pub(super) fn leave(&mut self, result: Word) -> Control {
        self.commit();
        if self.frames.len() == 1 {
            let result = self.wide(result);
            self.cursor.ins().return_(&[result]);
        } else {
            let start = self.frame().start;
            self.state.slots.truncate(start);
            self.state.set(start, result);
            let arrival = self.depart();
            self.frame_mut().returns.push(arrival);
        }
        Control::Left
    }

    pub(super) fn call(&mut self, callee: Callee, frame: Reg, index: usize) -> Option<Control> {
        let method = self.compiler.code.routine_number(callee.entry.0 as usize);
        let call = OpenCall { frame: self.slot(frame), locals: callee.locals, back: index + 1 };
        let arguments = (call.frame..).take(callee.params.into()).map(|slot| self.state.slot(slot));
        let arguments: Vec<Word> = arguments.collect::<Option<_>>()?;
        self.state.slots.truncate(call.frame);
        self.keep_live(self.frame().flow.live_after(index));

        let is_inlined = self.should_inline(method, call);
        let shortcut = if is_inlined { None } else { self.shortcut(method, call) };
        let control = if is_inlined || shortcut.is_some() {
            let (callers, snapshot) = (self.state.slots.clone(), self.snapshot.clone());
            self.inlined += if is_inlined { self.compiler.survey.methods[method].size } else { 0 };
            self.open_frame(method, Some(call))?;
            self.frame_mut().shortcut = shortcut;
            for (slot, &word) in (call.frame..).zip(&arguments) {
                self.state.set(slot, word);
            }
            self.clear_locals(callee, call.frame);
            self.jump(callee.entry.0 as usize)?;
            self.walk(0..self.frame().flow.blocks.len(), &callers)?;
            let Frame { mut returns, declined, .. } = self.frames.pop()?;
            if let Some(arrival) = declined {
                self.resume(arrival);
                (self.state.slots, self.snapshot) = (callers, snapshot);
                if self.call_function(method, call, &arguments)? == Control::GoesOn {
                    returns.push(self.depart());
                }
            }
            self.join(returns)?
        } else {
            self.call_function(method, call, &arguments)?
        };
        self.snapshot = None;
        Some(control)
    }

    /// Half the calls of a recursive method may end at its first test. If that test has no effect
    /// and one of its ways soon returns, this is that way's block, and the caller can do both.
    fn shortcut(&mut self, method: usize, call: OpenCall) -> Option<usize> {
        let flow = self.compiler.flow(method).filter(|_| self.has_room(call))?;
        let actions =
            |block: usize| flow.blocks[block].ops.clone().flat_map(|index| flow.actions(index));
        let is_short = |block: usize| {
            flow.blocks[block].heads.is_none() && actions(block).count() <= SHORTCUT_ACTIONS
        };
        let has_no_effect = |action: &Action| match action {
            Action::Set(_, Expr::New(_) | Expr::NewArray(..) | Expr::Read(_)) => false,
            _ => matches!(action, Action::Set(..) | Action::Branch(..)),
        };
        let Action::Branch(to, ..) = actions(0).last()? else { return None };
        let returns_soon = |&block: &usize| {
            is_short(block)
                && matches!(actions(block).last(), Some(Action::Return(_)))
                && !actions(block)
                    .any(|action| matches!(action, Action::Call(..) | Action::CallVirtual(..)))
        };
        let mut ways = [to.0 as usize, flow.blocks[0].ops.end]
            .into_iter()
            .filter_map(|index| flow.block_of(index));
        ways.find(returns_soon).filter(|_| is_short(0) && actions(0).all(has_no_effect))
    }

    fn has_room(&self, call: OpenCall) -> bool {
        self.frames.len() < MAX_FRAMES && call.frame + MAX_REGISTERS < SCRATCH_WORDS
    }

    fn should_inline(&mut self, method: usize, call: OpenCall) -> bool {
        let outline = &self.compiler.survey.methods[method];
        let copies = self.frames.iter().filter(|frame| frame.method == method).count();
        let is_worth_it = match copies {
            // The call costs little beside a loop, and the loop is faster with all the registers.
            0 if outline.has_loop => {
                outline.size <= INLINED_SIZE / 2 && self.inlined < INLINED_IN_ALL
            }
            0 => {
                outline.size <= TINY_SIZE && self.inlined < 2 * INLINED_IN_ALL
                    || outline.size <= INLINED_SIZE && self.inlined < INLINED_IN_ALL
            }
            _ => {
                copies < MAX_COPIES
                    && !outline.has_loop
                    && self.inlined + outline.size <= UNROLLED_SIZE
            }
        };
        is_worth_it && self.has_room(call) && self.compiler.flow(method).is_some()
    }

    fn call_function(
        &mut self,
        method: usize,
        call: OpenCall,
        arguments: &[Word],
    ) -> Option<Control> {
        if self.foreseen.is_some_and(|notes| !notes.has_call) {
            return None;
        }
        self.notes.has_call = true;
        self.note_forgetting();
        self.reach =
            self.reach.max(call.frame + usize::from(call.locals) + usize::from(LINK_WORDS));
        let function = (method != self.unit.method || !self.unit.is_whole).then(|| {
            let entry = self.address(self.compiler.layout.methods + method * size_of::<usize>());
            let function = self.cursor.ins().load(I64, TRUSTED, entry, 0);
            let is_missing = self.cursor.ins().icmp_imm(IntCC::Equal, function, 0);
            self.exit_if(is_missing);
            function
        });

        for (slot, &word) in arguments.iter().enumerate().skip(MAX_ARGUMENTS) {
            let passed = self.scratch(slot);
            self.store(passed, word);
        }
        let values: Vec<Value> =
            arguments.iter().take(MAX_ARGUMENTS).map(|&word| self.value(word)).collect();
        let signature = self.method_signature(values.len() as u8);
        let signature = self.cursor.func.import_signature(signature);
        let instruction = match function {
            Some(function) => self.cursor.ins().call_indirect(signature, function, &values),
            None => {
                let name =
                    self.cursor.func.declare_imported_user_function(UserExternalName::new(0, 0));
                let itself =
                    ExtFuncData { name: ExternalName::user(name), signature, colocated: true };
                let itself = self.cursor.func.import_function(itself);
                self.cursor.ins().call(itself, &values)
            }
        };
        let result = self.cursor.func.dfg.first_result(instruction);

        // If the callee exits, so does this call, and the callee's exit says where to go on.
        let mut waiting = self.snapshot_at(call.back);
        waiting.calls.push(call);
        if self.compiler.code.routines[method].results.is_none() {
            let exit = self.exit_block(&waiting);
            self.cursor.ins().jump(exit, &[]);
            return Some(Control::Left);
        }
        let result = self.result_or_exit(result, &waiting);
        self.state.forget(|fact| !fact.is_check());
        self.state.set(call.frame, result);
        Some(Control::GoesOn)
    }

    fn result_or_exit(&mut self, result: Value, snapshot: &Snapshot) -> Word {
        let exit = self.exit_block(snapshot);
        let has_exited = self.cursor.ins().icmp_imm(IntCC::Equal, result, EXITED);
        self.leave_if(has_exited, exit);
        self.cursor.ins().ireduce(I32, result).into()
    }

    /// Tests for each table that the call has met, and exits for any other.
    pub(super) fn call_virtual(&mut self, call: u32, table: Word, index: usize) -> Option<Control> {
        let bindings = self.job.bindings.get(&call).map_or(&[][..], Vec::as_slice);
        self.virtual_calls.push((call, bindings.len()));
        let mut bindings = bindings.to_vec();
        bindings.sort_by_key(|binding| binding.callee.entry.0);
        let is_same_method = |a: &Binding, b: &Binding| a.callee.entry.0 == b.callee.entry.0;

        let mut ways = Vec::new();
        for group in bindings.chunk_by(is_same_method) {
            let block = self.new_block();
            for binding in group {
                let (is_other, other) =
                    (self.compare(IntCC::NotEqual, table, binding.table.into()), self.new_block());
                self.cursor.ins().brif(is_other, other, &[], block, &[]);
                self.cursor.goto_bottom(other);
            }
            ways.push((Arrival { block, state: self.state.clone() }, group[0]));
        }
        self.exit();

        let (snapshot, mut returns) = (self.snapshot.clone(), Vec::new());
        for (arrival, binding) in ways {
            self.resume(arrival);
            self.snapshot.clone_from(&snapshot);
            if self.call(binding.callee, binding.frame, index)? == Control::GoesOn {
                self.keep_live(self.frame().flow.live_after(index));
                returns.push(self.depart());
            }
        }
        self.snapshot = None;
        self.join(returns)
    }

    pub(super) fn call_helper(&mut self, helper: Helper, operands: [Word; 2]) -> Value {
        let (base, offset) = shared!(self, host);
        let host = self.cursor.ins().load(I64, TRUSTED, base, offset);
        let [first, second] = operands.map(|word| self.value(word));
        let (signature, helper) = (self.signature([I64, I32, I32]), self.address(helper as usize));
        let signature = self.cursor.func.import_signature(signature);
        let instruction =
            self.cursor.ins().call_indirect(signature, helper, &[host, first, second]);
        self.cursor.func.dfg.first_result(instruction)
    }

    /// A failure ends the run, so its exit needs only the calls.
    pub(super) fn input_or_output(
        &mut self,
        helper: Helper,
        operands: [Word; 2],
        index: usize,
    ) -> Word {
        self.commit();
        let result = self.call_helper(helper, operands);
        self.result_or_exit(result, &Snapshot { slots: Vec::new(), ..self.snapshot_at(index) })
    }
}
