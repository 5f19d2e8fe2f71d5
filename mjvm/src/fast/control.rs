//! Picks register instructions for jumps, calls and returns, and fuses them with the one before.

use super::code::{Callee, Op, Reg, Target, VirtualCall};
use super::immediate::{Interval, Relation};
use super::operands::{Builder, Value};
use crate::{Condition, MethodName};

impl Builder {
    pub fn branch(&mut self, mut condition: Condition, to: Target) {
        let (mut right, mut left) = (self.pop(), self.pop());
        self.settle_all();
        if let Value::Const(_) = left.value {
            (left, right, condition) = (right, left, condition.mirrored());
        }
        let a = self.register(left);
        if let Value::Const(constant) = right.value {
            if let Some(interval) = Interval::new(condition, constant) {
                self.branch_on_interval(to, a, interval);
            }
            return;
        }
        if let (Condition::Lt, Value::Global(bound, 0)) = (condition, right.value)
            && let Some(step) = self.increment_of(a)
        {
            return self.replace_last(Op::AddKIfLtGlobal(to, a, step, bound));
        }
        let b = self.register(right);
        let fused = self.fused_load(to, a, condition, b);
        if let Some(op) = fused.or_else(|| self.fused_load(to, b, condition.mirrored(), a)) {
            return self.replace_last(op);
        }
        match (condition, self.increment_of(a)) {
            (Condition::Lt, Some(step)) => self.replace_last(Op::AddKIfLt(to, a, step, b)),
            (Condition::Le, Some(step)) => self.replace_last(Op::AddKIfLe(to, a, step, b)),
            (Condition::Eq, _) => self.emit(Op::IfEq(to, a, b)),
            (Condition::Ne, _) => self.emit(Op::IfNe(to, a, b)),
            (Condition::Lt, _) => self.emit(Op::IfLt(to, a, b)),
            (Condition::Le, _) => self.emit(Op::IfLe(to, a, b)),
            (Condition::Gt, _) => self.emit(Op::IfLt(to, b, a)),
            (Condition::Ge, _) => self.emit(Op::IfLe(to, b, a)),
        }
    }

    /// The previous instruction with the jump added, if it loads `a`.
    fn fused_load(&self, to: Target, a: Reg, condition: Condition, b: Reg) -> Option<Op> {
        let relation = Relation::new(condition);
        match self.last()? {
            Op::GetField(set, field) if set == a => Some(Op::IfFieldIs(to, a, field, relation, b)),
            Op::GetWord(set, at) if set == a => Some(Op::IfWordIs(to, a, at, relation, b)),
            Op::GetWordG(set, at) if set == a => Some(Op::IfWordGIs(to, a, at, relation, b)),
            Op::GetGlobal(set, from) if set == a => Some(Op::IfGlobalIs(to, a, from, relation, b)),
            _ => None,
        }
    }

    /// The constant that the previous instruction adds to `counter`.
    fn increment_of(&self, counter: Reg) -> Option<i32> {
        match self.last()? {
            Op::AddK(to, from, step) if to == counter && from == counter => Some(step),
            _ => None,
        }
    }

    fn branch_on_interval(&mut self, to: Target, a: Reg, interval: Interval) {
        self.replace_last(match self.last() {
            Some(Op::GetField(set, field)) if set == a => Op::IfFieldIn(to, a, field, interval),
            Some(Op::GetWord(set, at)) if set == a => Op::IfWordIn(to, a, at, interval),
            Some(Op::GetWordG(set, at)) if set == a => Op::IfWordGIn(to, a, at, interval),
            Some(Op::GetByte(set, at)) if set == a => Op::IfByteIn(to, a, at, interval),
            Some(Op::GetByteG(set, at)) if set == a => Op::IfByteGIn(to, a, at, interval),
            Some(Op::Add(set, b, step)) if set == a && b == a => Op::AddIfIn(to, a, step, interval),
            Some(Op::AddK(set, b, step)) if set == a && b == a => {
                Op::AddKIfIn(to, a, step, interval)
            }
            _ => return self.emit(Op::IfIn(to, a, interval)),
        });
    }

    /// Returns the register in which the result, if any, will be.
    pub fn call(&mut self, callee: Callee) -> Reg {
        let frame = Reg(self.top().0 - u16::from(callee.params));
        // The callee can change globals, but not our locals.
        self.settle(|home, value| home >= frame || matches!(value, Value::Global(..)));
        self.pop_values(callee.params.into());
        match self.last().and_then(Op::as_assignment) {
            Some(assignment) => {
                self.retract();
                self.emit(Op::AssignAndCall(callee, frame, assignment));
            }
            None => self.emit(Op::Call(callee, frame)),
        }
        frame
    }

    pub fn call_virtual(&mut self, name: MethodName, depth_after: Option<usize>) {
        let index = self.code.virtual_calls.len() as u32;
        let table = self.pop_register();
        let (op, table_origin) = match self.producer(table) {
            Some(Op::GetField(_, field)) => (Op::CallMethod(index, field), self.retract()),
            _ => (Op::CallVirtual(index, table), self.origin),
        };
        self.settle_all();
        let (top, depth) = (self.top(), self.depth());
        self.code.virtual_calls.push(VirtualCall { name, table_origin, top, depth, depth_after });
        self.emit(op);
    }

    /// Returns what is on the stack from a frame with this many locals.
    pub fn leave(&mut self, locals: u8) {
        if self.depth() == 0 {
            return self.emit(Op::ReturnK(locals, 0));
        }
        let result = self.pop();
        if let Value::Const(constant) = result.value {
            return self.emit(Op::ReturnK(locals, constant));
        }
        let result = self.register(result);
        match self.producer(result) {
            Some(Op::Add(_, a, b)) => self.replace_last(Op::ReturnSum(locals, a, b)),
            _ => self.emit(Op::Return(locals, result)),
        }
    }
}
