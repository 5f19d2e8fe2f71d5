//! The expression stack at translation time.
//!
//! Loading a variable or a constant emits nothing: the stack remembers where the value is, and
//! the instruction that uses it takes it from there. Each place on the stack has a home register,
//! and a value is *settled* when it is in its home. A value may name a lower place's home only
//! while that place is settled, so settling one value never destroys another.

use super::code::{Code, Global, Op, Reg, Target};
use crate::Address;

/// Everything is settled beyond this many values, so that scans of the stack stay short.
const MAX_PENDING: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Const(i32),
    /// A register plus a constant.
    Reg(Reg, i32),
    /// A global plus a constant.
    Global(Global, i32),
}

/// A value taken off the stack, with the home that it may still use.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub value: Value,
    pub home: Reg,
}

/// Register code as it is being written.
#[derive(Default)]
pub(super) struct Builder {
    pub code: Code,
    /// The instruction being translated.
    pub origin: Address,
    /// Instructions before this index stay as they are, since a jump may land after them.
    sealed: usize,
    /// The home of the lowest place.
    bottom: u16,
    /// The stack is this many settled values, and then `pending`.
    settled: usize,
    pending: Vec<Value>,
}

impl Builder {
    pub fn start_method(&mut self, bottom: Reg) {
        self.bottom = bottom.0;
    }

    /// Makes the next instruction a place to jump to, with `depth` settled values.
    pub fn label(&mut self, depth: usize) -> Target {
        self.pending.clear();
        self.settled = depth;
        self.sealed = self.code.ops.len();
        Target(self.sealed as u32)
    }

    pub fn emit(&mut self, op: Op) {
        if let Some(first) = self.last().and_then(Op::as_assignment)
            && let Some(second) = op.as_assignment()
        {
            return self.replace_last(Op::AssignPair(first, second));
        }
        self.code.ops.push(op);
        self.code.origins.push(self.origin);
    }

    /// The previous instruction, if it may be changed.
    pub fn last(&self) -> Option<Op> {
        self.code.ops[self.sealed..].last().copied()
    }

    /// Fuses something that cannot fail into the previous instruction.
    pub fn replace_last(&mut self, op: Op) {
        self.code.ops.pop();
        self.code.ops.push(op);
    }

    /// Takes back the previous instruction, to fuse it into the next. Returns its origin.
    pub fn retract(&mut self) -> Address {
        self.code.ops.pop();
        self.code.origins.pop().unwrap_or(self.origin)
    }

    /// The previous instruction, if it computed `register` and the stack no longer holds that.
    pub fn producer(&self, register: Reg) -> Option<Op> {
        let mut op = self.last()?;
        (*op.destination()? == register && register >= self.top()).then_some(op)
    }

    pub fn depth(&self) -> usize {
        self.settled + self.pending.len()
    }

    fn home(&self, place: usize) -> Reg {
        Reg(self.bottom + place as u16)
    }

    /// The home of the next value to be pushed.
    pub fn top(&self) -> Reg {
        self.home(self.depth())
    }

    pub fn push(&mut self, value: Value) {
        match value {
            // A higher home would be overwritten by the next push.
            Value::Reg(register, _) if register > self.top() => {
                self.assign(self.top(), value);
                self.pending.push(Value::Reg(self.top(), 0));
            }
            _ => self.pending.push(value),
        }
    }

    /// Call this between instructions.
    pub fn limit_pending(&mut self) {
        if self.pending.len() > MAX_PENDING {
            self.settle_all();
        }
    }

    /// Emits an instruction whose destination is a new value on the stack.
    pub fn push_result(&mut self, op: impl FnOnce(Reg) -> Op) {
        self.emit(op(self.top()));
        self.push(Value::Reg(self.top(), 0));
    }

    pub fn pop(&mut self) -> Operand {
        let value = self.pending.pop().unwrap_or_else(|| {
            self.settled -= 1;
            Value::Reg(self.top(), 0)
        });
        Operand { value, home: self.top() }
    }

    /// A register that holds the operand.
    pub fn register(&mut self, operand: Operand) -> Reg {
        if let Value::Reg(register, 0) = operand.value {
            return register;
        }
        self.copy(operand.home, operand.value);
        operand.home
    }

    pub fn pop_register(&mut self) -> Reg {
        let operand = self.pop();
        self.register(operand)
    }

    /// Puts a value in a register, and leaves the value's own register as it is.
    fn copy(&mut self, to: Reg, value: Value) {
        match value {
            Value::Const(constant) => self.emit(Op::Const(to, constant)),
            Value::Reg(from, 0) if from == to => {}
            Value::Reg(from, 0) => self.emit(Op::Move(to, from)),
            Value::Reg(from, constant) => self.emit(Op::AddK(to, from, constant)),
            Value::Global(global, constant) => {
                self.emit(Op::GetGlobal(to, global));
                self.copy(to, Value::Reg(to, constant));
            }
        }
    }

    /// Puts a popped value in a register, if it can by having it computed there.
    pub fn assign(&mut self, to: Reg, value: Value) {
        if let Value::Reg(from, 0) = value
            && let Some(mut op) = self.producer(from)
            && let Some(destination) = op.destination()
        {
            *destination = to;
            return self.replace_last(op);
        }
        self.copy(to, value);
    }

    /// Settles the pending values that `chosen` picks by home and value.
    pub fn settle(&mut self, chosen: impl Fn(Reg, Value) -> bool) {
        for index in 0..self.pending.len() {
            let (home, value) = (self.home(self.settled + index), self.pending[index]);
            if chosen(home, value) {
                self.copy(home, value);
                self.pending[index] = Value::Reg(home, 0);
            }
        }
    }

    pub fn settle_all(&mut self) {
        self.settle(|_, _| true);
        self.settled = self.depth();
        self.pending.clear();
    }

    /// Pushes the top `count` values again: `dup` and `dup2`.
    pub fn duplicate(&mut self, count: usize) {
        // A sum could be settled in place later, which would change the copy too.
        self.settle(|home, value| matches!(value, Value::Reg(register, _) if register == home));
        let values = self.pop_values(count);
        self.pending.extend(values.repeat(2));
    }

    /// Copies the top value to below the `count` values under it: `dup_x1` and `dup_x2`.
    pub fn tuck(&mut self, count: usize) {
        let mut top = self.pop().value;
        let mut under = self.pop_values(count);
        let lowest = self.top();
        let must_move = |value: &Value| matches!(value, Value::Reg(from, _) if *from >= lowest);
        if under.iter().any(must_move) {
            // Shift every value up by one place, highest first.
            under.push(top);
            for (index, value) in under.iter_mut().enumerate().rev() {
                let home = self.home(self.depth() + index + 1);
                self.copy(home, *value);
                *value = Value::Reg(home, 0);
            }
            self.copy(lowest, under[count]);
            top = Value::Reg(lowest, 0);
            under.pop();
        } else if must_move(&top) {
            self.assign(lowest, top);
            top = Value::Reg(lowest, 0);
        }
        self.pending.extend([top].into_iter().chain(under).chain([top]));
    }

    /// The top `count` values, lowest first.
    pub fn pop_values(&mut self, count: usize) -> Vec<Value> {
        let mut values: Vec<Value> = (0..count).map(|_| self.pop().value).collect();
        values.reverse();
        values
    }
}
