//! The stack engine: the machine of the definition, one instruction at a time.
//!
//! It assumes nothing about the code. Frames lie in one array of words with their return addresses
//! and links, as on the reference machines, since untidy programs depend on that.

use std::cell::Cell;
use std::ops::ControlFlow;

use crate::console::Console;
use crate::decode::decode;
use crate::edition::Dialect;
use crate::heap::{self, Allocator, Heap};
use crate::method_table;
use crate::trace::Tracer;
use crate::{
    Address, Cause, DecodeError, Decoded, Element, Instruction, Limits, MethodName, ObjectFile,
    RunError,
};

/// The most values that a verified method keeps on the expression stack.
///
/// `enter` holds both stacks to their common limit, on either engine. Code that fills a stack
/// without `enter` is stopped this much later, where verified code never gets.
pub(crate) const MAX_DEPTH: usize = 60_000;

/// Runs the program, and shows each instruction to the `tracer` if there is one.
pub(crate) fn run(
    object: &ObjectFile,
    dialect: Dialect,
    console: &mut Console,
    limits: &Limits,
    tracer: Option<Tracer>,
) -> Result<(), RunError> {
    let mut machine = Machine::new(object, dialect, limits)?;
    let ended = machine.run(&mut Code::new(object, dialect), console, limits.max_steps, tracer);
    ended.map_err(|cause| machine.error(cause))
}

/// Decodes only what is reached, as real files have junk between and after methods.
pub(crate) struct Code {
    bytes: Vec<u8>,
    dialect: Dialect,
    decoded: Vec<Option<Decoded>>,
}

impl Code {
    pub fn new(object: &ObjectFile, dialect: Dialect) -> Self {
        Code { bytes: object.code().into(), dialect, decoded: vec![None; object.code().len()] }
    }

    #[inline(always)]
    pub fn at(&mut self, address: Address) -> Result<&Decoded, DecodeError> {
        match self.decoded.get_mut(address.index()) {
            Some(Some(decoded)) => Ok(decoded),
            Some(empty) => Ok(empty.insert(decode(&self.bytes, address, self.dialect)?)),
            None => Err(DecodeError::OutsideCode),
        }
    }
}

pub(crate) struct Machine {
    dialect: Dialect,
    pub data: Vec<i32>,
    pub heap: Vec<i32>,
    pub allocator: Allocator,
    /// The expression stack.
    pub values: Vec<i32>,
    /// The method stack. Words above `sp` keep their values.
    pub frames: Vec<i32>,
    stack_limit: usize,
    /// For error reports, since a program can overwrite the return addresses in `frames`.
    calls: Vec<OpenCall>,
    pub pc: Address,
    pub fp: usize,
    pub sp: usize,
}

struct OpenCall {
    address: Address,
    /// Where its return address lies in the method stack.
    slot: u32,
}

impl Machine {
    pub fn new(object: &ObjectFile, dialect: Dialect, limits: &Limits) -> Result<Self, RunError> {
        let reserve = |words| {
            heap::reserve(words).map_err(|cause| RunError::outside_calls(cause, object.start()))
        };
        Ok(Machine {
            dialect,
            data: vec![0; object.data_words() as usize],
            heap: reserve(limits.heap_words())?,
            allocator: Allocator::new(dialect),
            values: Vec::new(),
            frames: reserve(limits.stack_words() + MAX_DEPTH)?,
            stack_limit: limits.stack_words(),
            calls: Vec::new(),
            pc: object.start(),
            fp: 0,
            sp: 0,
        })
    }

    pub fn error(&self, cause: Cause) -> RunError {
        let calls = self.calls.iter().rev().map(|call| call.address).collect();
        RunError { cause, address: self.pc, calls }
    }

    /// The locals of the innermost frame, which end at the return address of any open call.
    pub fn locals(&self) -> &[i32] {
        let above = self.calls.iter().rev().map(|call| call.slot as usize);
        let end = above.take_while(|&slot| slot >= self.fp).last().unwrap_or(self.sp);
        self.frames.get(self.fp..end).unwrap_or_default()
    }

    /// The innermost call that has not returned.
    pub fn open_call(&self) -> Option<Address> {
        self.calls.last().map(|call| call.address)
    }

    #[inline(never)]
    fn run(
        &mut self,
        code: &mut Code,
        console: &mut Console,
        max_steps: Option<u64>,
        mut tracer: Option<Tracer>,
    ) -> Result<(), Cause> {
        let mut next = self.pc;
        for _ in 0..max_steps.unwrap_or(u64::MAX) {
            let decoded = code.at(next)?;
            next = decoded.next;
            let flow = self.execute(&decoded.instruction, &mut next, console)?;
            if let Some(tracer) = &mut tracer {
                tracer.show(self, decoded).map_err(|error| Cause::Output(error.kind()))?;
                console.flush()?;
            }
            if flow.is_break() {
                return Ok(());
            }
            self.pc = next;
        }
        Err(Cause::StepLimit)
    }

    /// A jump changes `next`, the address after the instruction. `Break` is the program's end.
    #[inline(always)]
    pub fn execute(
        &mut self,
        instruction: &Instruction<Address>,
        next: &mut Address,
        console: &mut Console,
    ) -> Result<ControlFlow<()>, Cause> {
        use Instruction as I;
        match *instruction {
            I::Load(local) => {
                let value = *self.local(local)?;
                self.push([value])?;
            }
            I::Store(local) => [*self.local(local)?] = self.pop()?,
            I::GetStatic(global) => {
                let value = *self.global(global)?;
                self.push([value])?;
            }
            I::PutStatic(global) => [*self.global(global)?] = self.pop()?,
            I::GetField(field) => {
                let [object] = self.pop()?;
                let value = self.field(object, field, |word| *word)?;
                self.push([value])?;
            }
            I::PutField(field) => {
                let [object, value] = self.pop()?;
                self.field(object, field, |word| *word = value)?;
            }
            I::Const(value) => self.push([value])?,
            I::ConstAddress(address) => self.push([address.0 as i32])?,
            I::Arithmetic(operator) => {
                let [left, right] = self.pop()?;
                self.push([operator.apply(left, right).ok_or(Cause::DivisionByZero)?])?;
            }
            I::Neg => {
                let [value] = self.pop()?;
                self.push([value.wrapping_neg()])?;
            }
            I::Inc(local, amount) => {
                let local = self.local(local)?;
                *local = local.wrapping_add(amount.into());
            }
            I::New(words) => {
                let object = self.allocator.object(&Heap(&mut self.heap), words)?;
                self.push([object])?;
            }
            I::NewArray(element) => {
                let [length] = self.pop()?;
                let array = self.allocator.array(&mut Heap(&mut self.heap), element, length)?;
                self.push([array])?;
            }
            I::ArrayLoad(element) => {
                let [array, index] = self.pop()?;
                let value = match element {
                    Element::Word => self.heap().word(array, index).map(|word| *word),
                    Element::Byte => self.heap().byte(array, index).map(|byte| (*byte).into()),
                };
                let value = value.ok_or_else(|| self.heap().element_fault(array, index))?;
                self.push([value])?;
            }
            I::ArrayStore(element) => {
                let [array, index, value] = self.pop()?;
                let stored = match element {
                    Element::Word => self.heap().word(array, index).map(|word| *word = value),
                    Element::Byte => self.heap().byte(array, index).map(|byte| *byte = value as i8),
                };
                stored.ok_or_else(|| self.heap().element_fault(array, index))?;
            }
            I::ArrayLength => {
                let [array] = self.pop()?;
                let length =
                    self.heap().length(array).ok_or_else(|| Heap::reference_fault(array))?;
                self.push([length])?;
            }
            I::Pop => [_] = self.pop()?,
            I::Dup => self.pop().and_then(|[a]| self.push([a, a]))?,
            I::Dup2 => self.pop().and_then(|[a, b]| self.push([a, b, a, b]))?,
            I::DupX1 => self.pop().and_then(|[a, b]| self.push([b, a, b]))?,
            I::DupX2 => self.pop().and_then(|[a, b, c]| self.push([c, a, b, c]))?,
            I::Jump(target) => *next = target,
            I::JumpIf(condition, target) => {
                let [left, right] = self.pop()?;
                if condition.holds(left, right) {
                    *next = target;
                }
            }
            I::Call(target) => self.call(target, next)?,
            I::InvokeVirtual(ref name) => {
                let [table] = self.pop()?;
                let found = self.look_up(table, name);
                let target = found.ok_or_else(|| Cause::MethodNotFound(name.clone()))?;
                self.call(target, next)?;
            }
            I::Return if self.sp == 0 => return Ok(ControlFlow::Break(())),
            I::Return => *next = Address(self.pop_link(self.sp)? as u32),
            I::Enter { params, locals } => self.enter(params.into(), locals.into())?,
            I::Exit => self.fp = self.pop_link(self.fp)? as u32 as usize,
            I::Read => {
                let number = console.read_number()?;
                self.push([number])?;
            }
            I::ReadByte => {
                let byte = console.read_byte()?;
                self.push([byte.map_or(self.dialect.end_of_input(), i32::from)])?;
            }
            I::Print => self.pop().and_then(|[n, width]| console.print_number(n, width))?,
            I::PrintByte => self.pop().and_then(|[b, width]| console.print_byte(b, width))?,
            I::Trap(number) => return Err(Cause::of_trap(number)),
            I::Nop => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    #[inline(always)]
    fn push<const N: usize>(&mut self, values: [i32; N]) -> Result<(), Cause> {
        if self.values.len() + N > self.stack_limit + MAX_DEPTH {
            return Err(Cause::StackOverflow);
        }
        self.values.extend(values);
        Ok(())
    }

    /// The top `N` values, in the order in which they were pushed.
    #[inline(always)]
    fn pop<const N: usize>(&mut self) -> Result<[i32; N], Cause> {
        // One by one: a single wide read of words that were just written stalls the processor.
        let mut values = [0; N];
        for value in values.iter_mut().rev() {
            let Some(top) = self.values.pop() else { return Err(Cause::ExpressionStackUnderflow) };
            *value = top;
        }
        Ok(values)
    }

    #[inline(always)]
    fn local(&mut self, local: u8) -> Result<&mut i32, Cause> {
        match self.frames.get_mut(self.fp.saturating_add(local.into())) {
            Some(word) => Ok(word),
            None => Err(Cause::DamagedFrame),
        }
    }

    fn global(&mut self, global: u16) -> Result<&mut i32, Cause> {
        self.data.get_mut(usize::from(global)).ok_or(Cause::InvalidGlobal(global))
    }

    fn field<T>(
        &mut self,
        object: i32,
        field: i16,
        access: impl FnOnce(&mut i32) -> T,
    ) -> Result<T, Cause> {
        let offset = isize::from(field) + heap::field_shift(self.dialect) as isize;
        let mut heap = self.heap();
        let word = match usize::try_from(offset) {
            Ok(offset) => heap.field(object, offset),
            Err(_) => heap.field_before(object, offset.unsigned_abs()),
        };
        word.map(access).ok_or_else(|| Heap::reference_fault(object))
    }

    #[inline(always)]
    fn heap(&mut self) -> Heap<'_> {
        Heap(&mut self.heap)
    }

    /// The method of this name in the table that starts at the global `table`.
    pub fn look_up(&mut self, table: i32, name: &MethodName) -> Option<Address> {
        let data = Cell::from_mut(&mut self.data[..]).as_slice_of_cells();
        method_table::look_up(data, table, name).map(|(method, _)| method)
    }

    fn call(&mut self, target: Address, next: &mut Address) -> Result<(), Cause> {
        *self.frames.get_mut(self.sp).ok_or(Cause::StackOverflow)? = next.0 as i32;
        self.calls.push(OpenCall { address: self.pc, slot: self.sp as u32 });
        self.sp += 1;
        *next = target;
        Ok(())
    }

    fn enter(&mut self, params: usize, locals: usize) -> Result<(), Cause> {
        let below = self.values.len().checked_sub(params).ok_or(Cause::ExpressionStackUnderflow)?;
        let fp = self.sp + 1;
        if fp + locals + below > self.stack_limit {
            return Err(Cause::StackOverflow);
        }
        self.frames[self.sp] = self.fp as i32;
        self.frames[fp..fp + locals].fill(0);
        self.frames[fp..fp + params].copy_from_slice(&self.values[below..]);
        self.values.truncate(below);
        (self.fp, self.sp) = (fp, fp + locals);
        Ok(())
    }

    /// Cuts the method stack to `height`, and pops the return address or frame link on its top.
    fn pop_link(&mut self, height: usize) -> Result<i32, Cause> {
        let link = *self.frames.get(height.wrapping_sub(1)).ok_or(Cause::DamagedFrame)?;
        self.sp = height - 1;
        while self.calls.pop_if(|call| call.slot as usize >= self.sp).is_some() {}
        Ok(link)
    }
}
