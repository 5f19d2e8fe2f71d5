//! Writes Cranelift's IR for a method or a loop.
//!
//! The blocks are visited once, in an order in which all ways into a block but a loop's back
//! edges are already known. A [`State`] goes along with each way, and holds the SSA value of each
//! register and what has been checked so far. Where ways join, the values that differ become
//! parameters of the block, and the facts that differ are dropped.
//!
//! A failed check exits to the last *snapshot*: the state just after the last effect that the
//! program can see. The fast engine repeats the few instructions since then, and meets the fault
//! itself. So the checks between two effects share one exit, and a check may be too strict.
//!
//! All of this is done twice. The first pass notes what each loop uses, so that the second can
//! load and check it before the loop.
//!
//! A method here returns `None` to give up, which leaves the code to the fast engine.

mod arithmetic;
mod blocks;
mod calls;
mod hoist;
mod loops;
mod memory;
mod select;
mod snapshot;
mod state;

use std::collections::HashMap;
use std::sync::Arc;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, Function, InstBuilder, MemFlags, Value};

use super::action::{Action, Expr};
use super::compiler::{Compiler, Job, Unit};
use super::exits::{ExitPoint, OpenCall};
use super::flow::Flow;
use super::runtime;
use crate::Element;
use crate::fast::code::Reg;
use blocks::Arrival;
pub(super) use calls::INLINED_SIZE;
use hoist::Notes;
use loops::OpenLoop;
use snapshot::Snapshot;
use state::{Fact, State, Word};

/// Searches and merges stay short, and old values do not occupy registers for ever.
const MAX_FACTS: usize = 100;

/// Every access is checked beforehand, and aligned.
const TRUSTED: MemFlags = MemFlags::trusted();

/// The address of a field of [`runtime::Shared`], as a value and an offset.
macro_rules! shared {
    ($emitter:expr, $field:ident) => {{
        let base = $emitter.address($emitter.compiler.layout.shared);
        (base, std::mem::offset_of!($crate::native::runtime::Shared, $field) as i32)
    }};
}
use shared;

pub(super) struct Emitted {
    pub function: Function,
    pub exits: Vec<ExitPoint>,
    pub reach: usize,
    pub virtual_calls: Vec<(u32, usize)>,
}

pub(super) fn emit(compiler: &mut Compiler, job: &Job, unit: &Unit) -> Option<Emitted> {
    let (plain, notes) = pass(compiler, job, unit, None)?;
    Some(pass(compiler, job, unit, Some(&notes)).map_or(plain, |(better, _)| better))
}

fn pass(
    compiler: &mut Compiler,
    job: &Job,
    unit: &Unit,
    foreseen: Option<&Notes>,
) -> Option<(Emitted, Notes)> {
    let mut function = Function::new();
    let mut cursor = FuncCursor::new(&mut function);
    let entry = cursor.func.dfg.make_block();
    cursor.insert_block(entry);
    let mut emitter = Emitter {
        compiler,
        job,
        unit,
        cursor,
        heap: None,
        definitions: HashMap::new(),
        forks: HashMap::new(),
        state: State::default(),
        frames: Vec::new(),
        loops: Vec::new(),
        snapshot: None,
        steps: 0,
        last_exit_block: None,
        inlined: 0,
        foreseen,
        notes: Notes::default(),
        exits: Vec::new(),
        reach: 0,
        virtual_calls: Vec::new(),
    };
    emitter.function(entry)?;
    let Emitter { exits, reach, virtual_calls, notes, .. } = emitter;
    Some((Emitted { function, exits, reach, virtual_calls }, notes))
}

struct Emitter<'a> {
    compiler: &'a mut Compiler,
    job: &'a Job,
    unit: &'a Unit,
    cursor: FuncCursor<'a>,
    /// The address of the heap, once it is needed.
    heap: Option<Value>,
    /// How each value was loaded or computed.
    definitions: HashMap<Value, Fact>,
    /// For the block that a branch of the program may take: the branch, and its other block.
    forks: HashMap<ir::Block, (ir::Inst, ir::Block)>,
    state: State,
    /// The function's own method, and the calls that are being inlined.
    frames: Vec<Frame>,
    loops: Vec<OpenLoop>,
    snapshot: Option<Snapshot>,
    /// The steps since the snapshot, which are not yet counted.
    steps: u32,
    /// Where all exits end.
    last_exit_block: Option<ir::Block>,
    /// The number of instructions inlined so far.
    inlined: usize,
    /// The notes of the first pass, and of this one.
    foreseen: Option<&'a Notes>,
    notes: Notes,
    exits: Vec<ExitPoint>,
    reach: usize,
    virtual_calls: Vec<(u32, usize)>,
}

struct Frame {
    method: usize,
    flow: Arc<Flow>,
    /// The slot of its register 0.
    start: usize,
    /// The call that it is inlined for.
    call: Option<OpenCall>,
    /// For each block, the ways into it so far; and the ways back to the caller.
    arrivals: Vec<Vec<Arrival>>,
    returns: Vec<Arrival>,
    /// If only the method's first test and this block after it are inlined: the other way.
    shortcut: Option<usize>,
    declined: Option<Arrival>,
}

/// Whether control reaches the end of an instruction or a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Control {
    GoesOn,
    Left,
}

impl Emitter<'_> {
    fn frame(&self) -> &Frame {
        self.frames.last().expect("the function's own frame stays")
    }

    fn frame_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the function's own frame stays")
    }

    fn slot(&self, register: Reg) -> usize {
        self.frame().start + usize::from(register.0)
    }

    fn register(&self, register: Reg) -> Option<Word> {
        self.state.slot(self.slot(register))
    }

    fn address(&mut self, address: usize) -> Value {
        self.cursor.ins().iconst(I64, address as i64)
    }

    fn scratch(&mut self, index: usize) -> (Value, i32) {
        let (base, offset) = shared!(self, scratch);
        (base, offset + 4 * index as i32)
    }

    fn load(&mut self, (base, offset): (Value, i32)) -> Word {
        self.cursor.ins().load(I32, TRUSTED, base, offset).into()
    }

    fn store(&mut self, (base, offset): (Value, i32), word: Word) {
        let value = self.value(word);
        self.cursor.ins().store(TRUSTED, value, base, offset);
    }

    /// Learns a fact whose result is a new value.
    fn define(&mut self, fact: Fact, word: Word) -> Word {
        self.definitions.extend(word.value.map(|value| (value, fact)));
        self.state.learn(fact, word)
    }

    /// Drops the oldest facts that no loop relies on.
    fn limit_facts(&mut self) {
        while self.state.facts.len() > MAX_FACTS {
            let is_spare =
                |&(fact, _): &(Fact, Word)| !matches!(fact, Fact::Apart(..)) && !self.is_held(fact);
            let Some(oldest) = self.state.facts.iter().position(is_spare) else { break };
            self.state.facts.remove(oldest);
        }
    }

    fn new_block(&mut self) -> ir::Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    fn cold_block(&mut self) -> ir::Block {
        let block = self.new_block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    /// Goes to `taken` if the condition holds, and else on in a new block. Returns the branch
    /// and that block.
    ///
    /// Cranelift places a branch's second block next, so that is the one to fall through to.
    fn leave_if(&mut self, condition: Value, taken: ir::Block) -> (ir::Inst, ir::Block) {
        let next = self.new_block();
        let branch = self.cursor.ins().brif(condition, taken, &[], next, &[]);
        self.cursor.goto_bottom(next);
        (branch, next)
    }

    fn instruction(&mut self, flow: &Flow, index: usize) -> Option<Control> {
        let actions = flow.actions(index);
        if self.cursor.func.dfg.num_insts() > self.job.max_ir {
            return None;
        }
        self.limit_facts();
        if let Some(Action::Call(..) | Action::CallVirtual(..)) = actions.last() {
            self.count_steps();
        }
        if self.snapshot.is_none() {
            self.take_snapshot(index);
        }
        let mut control = Control::GoesOn;
        for action in actions {
            control = self.action(action, index)?;
        }
        Some(control)
    }

    fn action(&mut self, action: &Action, index: usize) -> Option<Control> {
        match action {
            Action::Set(to, value) => {
                let word = self.expression(value, index)?;
                self.state.set(self.slot(*to), word);
            }
            // Other functions take it for a constant, so the VM must get to see the change.
            Action::SetGlobal(global, _) if self.compiler.survey.set_once.contains(global) => {
                return Some(self.exit());
            }
            Action::SetGlobal(global, value) => {
                let word = self.expression(value, index)?;
                self.set_global(*global, word);
            }
            Action::SetField(field, value) => {
                let word = self.expression(value, index)?;
                self.set_field(self.register(field.object)?, field.offset, word);
            }
            Action::SetElement(element, operands) => {
                let [array, at, word] = self.operands(operands, index)?;
                self.set_element(*element, array, at, word);
            }
            Action::Print(element, operands) => {
                let helper = match element {
                    Element::Word => runtime::print_number,
                    Element::Byte => runtime::print_byte,
                };
                let operands = self.operands(operands, index)?;
                self.input_or_output(helper, operands, index);
            }
            Action::Steps(count) => self.steps += count,
            Action::Jump(to) => return self.jump(to.0 as usize),
            Action::Branch(to, condition, operands) => {
                let operands = self.operands(operands, index)?;
                return self.branch(*condition, operands, to.0 as usize, index + 1);
            }
            Action::Call(callee, frame) => return self.call(*callee, *frame, index),
            Action::CallVirtual(call, table) => {
                let table = self.expression(table, index)?;
                return self.call_virtual(*call, table, index);
            }
            Action::Return(value) => {
                let result = self.expression(value, index)?;
                return Some(self.leave(result));
            }
            Action::Interpret(_) | Action::End => return Some(self.exit()),
        }
        Some(Control::GoesOn)
    }

    fn operands<const N: usize>(
        &mut self,
        operands: &[Expr; N],
        index: usize,
    ) -> Option<[Word; N]> {
        let mut words = [Word::from(0); N];
        for (word, operand) in words.iter_mut().zip(operands) {
            *word = self.expression(operand, index)?;
        }
        Some(words)
    }

    fn expression(&mut self, expression: &Expr, index: usize) -> Option<Word> {
        Some(match expression {
            Expr::Const(constant) => (*constant).into(),
            Expr::Reg(register) => self.register(*register)?,
            Expr::Global(global) => self.global(*global),
            Expr::Binary(operator, operands) => {
                let [left, right] = self.operands(operands, index)?;
                self.arithmetic(*operator, left, right)
            }
            Expr::Field(field) => self.field(self.register(field.object)?, field.offset),
            Expr::Element(element, operands) => {
                let [array, at] = self.operands(operands, index)?;
                self.element(*element, array, at)
            }
            Expr::New(words) => self.new_object(*words),
            Expr::NewArray(element, length) => self.new_array(*element, self.register(*length)?),
            Expr::Read(element) => {
                let helper = match element {
                    Element::Word => runtime::read_number,
                    Element::Byte => runtime::read_byte,
                };
                self.input_or_output(helper, [0.into(); 2], index)
            }
        })
    }

    /// Takes the steps since the snapshot from those that are left, or exits if there are too few.
    fn count_steps(&mut self) {
        let steps = i64::from(std::mem::take(&mut self.steps));
        if steps > 0 {
            let (base, offset) = shared!(self, steps_left);
            let left = self.cursor.ins().load(I64, TRUSTED, base, offset);
            let too_few = self.cursor.ins().icmp_imm(IntCC::UnsignedLessThan, left, steps);
            self.exit_if(too_few);
            let left = self.cursor.ins().iadd_imm(left, -steps);
            self.cursor.ins().store(TRUSTED, left, base, offset);
            self.snapshot = None;
        }
    }

    /// Call this between an effect's last check and the effect, which must not be repeated.
    fn commit(&mut self) {
        self.count_steps();
        self.snapshot = None;
    }
}
