//! The stack engine: the machine of the definition, one instruction at a time.
//!
//! It assumes nothing about the code. Frames lie in one array of words with their return addresses
//! and links, as on the reference machines, since untidy programs depend on that.

use std::cell::Cell;
use std::io::{self, Write};
use std::ops::ControlFlow;

use crate::console::Console;
use crate::decode::decode;
use crate::edition::Dialect;
use crate::heap::{self, Allocator, Heap};
use crate::method_table;
use crate::{Address, Cause, Decoded, Element, Instruction, Limits, ObjectFile, RunError};

/// The most values that a verified method keeps on the expression stack.
///
/// `enter` holds both stacks to their common limit, on either engine. Code that fills a stack
/// without `enter` is stopped this much later, where verified code never gets.
pub(crate) const MAX_DEPTH: usize = 60_000;

/// Runs the program, and writes each instruction to `trace` if there is one.
pub(crate) fn run(
    object: &ObjectFile,
    dialect: Dialect,
    console: &mut Console,
    limits: &Limits,
    trace: Option<&mut dyn Write>,
) -> Result<(), RunError> {
    let at_start = |cause| RunError::outside_calls(cause, object.start());
    let mut heap = heap::reserve(limits.heap_words()).map_err(at_start)?;
    let mut machine = Machine {
        dialect,
        console,
        data: vec![0; object.data_words() as usize],
        heap: Heap(&mut heap),
        allocator: Allocator::new(dialect),
        values: Vec::new(),
        frames: heap::reserve(limits.stack_words() + MAX_DEPTH).map_err(at_start)?,
        stack_limit: limits.stack_words(),
        calls: Vec::new(),
        pc: object.start(),
        fp: 0,
        sp: 0,
    };
    let ended = machine.run(object.code(), limits.max_steps, trace);
    ended.map_err(|cause| RunError {
        cause,
        address: machine.pc,
        calls: machine.calls.iter().rev().map(|call| call.address).collect(),
    })
}

struct Machine<'run, 'io> {
    dialect: Dialect,
    console: &'run mut Console<'io>,
    data: Vec<i32>,
    heap: Heap<'run>,
    allocator: Allocator,
    /// The expression stack.
    values: Vec<i32>,
    /// The method stack. Words above `sp` keep their values.
    frames: Vec<i32>,
    stack_limit: usize,
    /// For error reports, since a program can overwrite the return addresses in `frames`.
    calls: Vec<OpenCall>,
    pc: Address,
    fp: usize,
    sp: usize,
}

struct OpenCall {
    address: Address,
    /// Where its return address lies in the method stack.
    slot: u32,
}

impl Machine<'_, '_> {
    #[inline(never)]
    fn run(
        &mut self,
        code: &[u8],
        max_steps: Option<u64>,
        mut trace: Option<&mut dyn Write>,
    ) -> Result<(), Cause> {
        // Only what is reached is decoded, as real files have junk between and after methods.
        let mut cache: Vec<Option<Decoded>> = vec![None; code.len()];
        let mut next = self.pc;
        for _ in 0..max_steps.unwrap_or(u64::MAX) {
            let decoded = match cache.get_mut(next.index()) {
                Some(Some(decoded)) => decoded,
                Some(empty) => empty.insert(decode(code, self.pc, self.dialect)?),
                None => return Err(crate::DecodeError::OutsideCode.into()),
            };
            next = decoded.next;
            let flow = self.execute(&decoded.instruction, &mut next)?;
            if let Some(log) = &mut trace {
                self.show(decoded, log).map_err(|error| Cause::Output(error.kind()))?;
                self.console.flush()?;
            }
            if flow.is_break() {
                return Ok(());
            }
            self.pc = next;
        }
        Err(Cause::StepLimit)
    }

    #[cold]
    fn show(&self, decoded: &Decoded, log: &mut dyn Write) -> io::Result<()> {
        const SHOWN: usize = 32;
        let hidden = self.values.len().saturating_sub(SHOWN);
        let mut line = format!("{:5}: {:<20} |", self.pc, decoded.to_string());
        line.extend((hidden > 0).then(|| format!(" ({hidden} more)")));
        line.extend(self.values[hidden..].iter().map(|value| format!(" {value}")));
        line.push('\n');
        log.write_all(line.as_bytes())
    }

    /// A jump changes `next`, the address after the instruction. `Break` is the program's end.
    #[inline(always)]
    fn execute(
        &mut self,
        instruction: &Instruction<Address>,
        next: &mut Address,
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
                let value = *self.field(object, field)?;
                self.push([value])?;
            }
            I::PutField(field) => {
                let [object, value] = self.pop()?;
                *self.field(object, field)? = value;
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
                let object = self.allocator.object(&self.heap, words)?;
                self.push([object])?;
            }
            I::NewArray(element) => {
                let [length] = self.pop()?;
                let array = self.allocator.array(&mut self.heap, element, length)?;
                self.push([array])?;
            }
            I::ArrayLoad(element) => {
                let [array, index] = self.pop()?;
                let value = match element {
                    Element::Word => self.heap.word(array, index).map(|word| *word),
                    Element::Byte => self.heap.byte(array, index).map(|byte| (*byte).into()),
                };
                let value = value.ok_or_else(|| self.heap.element_fault(array, index))?;
                self.push([value])?;
            }
            I::ArrayStore(element) => {
                let [array, index, value] = self.pop()?;
                let stored = match element {
                    Element::Word => self.heap.word(array, index).map(|word| *word = value),
                    Element::Byte => self.heap.byte(array, index).map(|byte| *byte = value as i8),
                };
                stored.ok_or_else(|| self.heap.element_fault(array, index))?;
            }
            I::ArrayLength => {
                let [array] = self.pop()?;
                let length = self.heap.length(array).ok_or_else(|| Heap::reference_fault(array))?;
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
                let data = Cell::from_mut(&mut self.data[..]).as_slice_of_cells();
                let found = method_table::look_up(data, table, name);
                let (target, _) = found.ok_or_else(|| Cause::MethodNotFound(name.clone()))?;
                self.call(target, next)?;
            }
            I::Return if self.sp == 0 => return Ok(ControlFlow::Break(())),
            I::Return => *next = Address(self.pop_link(self.sp)? as u32),
            I::Enter { params, locals } => self.enter(params.into(), locals.into())?,
            I::Exit => self.fp = self.pop_link(self.fp)? as u32 as usize,
            I::Read => {
                let number = self.console.read_number()?;
                self.push([number])?;
            }
            I::ReadByte => {
                let byte = self.console.read_byte()?;
                self.push([byte.map_or(self.dialect.end_of_input(), i32::from)])?;
            }
            I::Print => self.pop().and_then(|[n, width]| self.console.print_number(n, width))?,
            I::PrintByte => self.pop().and_then(|[b, width]| self.console.print_byte(b, width))?,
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

    fn field(&mut self, object: i32, field: i16) -> Result<&mut i32, Cause> {
        let offset = isize::from(field) + heap::field_shift(self.dialect) as isize;
        let word = match usize::try_from(offset) {
            Ok(offset) => self.heap.field(object, offset),
            Err(_) => self.heap.field_before(object, offset.unsigned_abs()),
        };
        word.ok_or_else(|| Heap::reference_fault(object))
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
