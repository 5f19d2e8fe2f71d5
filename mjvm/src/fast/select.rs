//! Picks register instructions for arithmetic and memory, and fuses them with the one before.

use super::code::{Field, Global, Indexed, Op, Reg};
use super::immediate::Divisor;
use super::operands::{Builder, Operand, Value};
use crate::{Element, Operator};

/// An element of an array that is in a register or in a global.
enum Place {
    Local(Indexed<Reg>),
    Global(Indexed<Global>),
}

impl Builder {
    pub fn store_local(&mut self, local: Reg, value: Value) {
        self.settle(|_, value| matches!(value, Value::Reg(from, _) if from == local));
        self.assign(local, value);
    }

    pub fn store_global(&mut self, global: Global) {
        let operand = self.pop();
        self.settle(|_, value| matches!(value, Value::Global(from, _) if from == global));
        let op = match operand.value {
            _ if self.code.table_words.contains(&global.0.into()) => {
                Op::SetTable(global, self.register(operand))
            }
            Value::Global(from, constant) if from == global => Op::AddToGlobal(global, constant),
            _ => Op::SetGlobal(global, self.register(operand)),
        };
        self.emit(op);
    }

    pub fn arithmetic(&mut self, operator: Operator) {
        use {Operator::*, Value::Const};
        let (right, left) = (self.pop(), self.pop());
        if let (Const(left), Const(right)) = (left.value, right.value)
            && let Some(result) = operator.apply(left, right)
        {
            return self.push(Const(result));
        }
        match (operator, left.value, right.value) {
            (Add, value, Const(k)) | (Add, Const(k), value) => self.add_constant(value, k),
            (Sub, value, Const(k)) => self.add_constant(value, k.wrapping_neg()),
            (Sub, Const(k), _) => self.scale(right, -1, k),
            (Mul, _, Const(k)) => self.scale(left, k, 0),
            (Mul, Const(k), _) => self.scale(right, k, 0),
            (Shl, _, Const(k)) => self.scale(left, 1i32.wrapping_shl(k as u32), 0),
            (Div | Rem, _, Const(k)) => match Divisor::new(k) {
                Some(divisor) => {
                    let op = if operator == Div { Op::DivK } else { Op::RemK };
                    let dividend = self.register(left);
                    self.push_result(|to| op(to, dividend, divisor));
                }
                None => self.binary(operator, left, right),
            },
            _ => self.binary(operator, left, right),
        }
    }

    fn add_constant(&mut self, value: Value, constant: i32) {
        if let Value::Reg(register, 0) = value
            && let Some(Op::MulKAddK(_, from, factor, term)) = self.producer(register)
        {
            return self
                .fuse_result(|to| Op::MulKAddK(to, from, factor, term.wrapping_add(constant)));
        }
        self.push(match value {
            Value::Const(term) => Value::Const(term.wrapping_add(constant)),
            Value::Reg(register, term) => Value::Reg(register, term.wrapping_add(constant)),
            Value::Global(global, term) => Value::Global(global, term.wrapping_add(constant)),
        });
    }

    /// Pushes `operand * factor + term`.
    pub fn scale(&mut self, operand: Operand, factor: i32, term: i32) {
        let plus_term = |addend: i32| addend.wrapping_mul(factor).wrapping_add(term);
        let (from, term) = match operand.value {
            Value::Const(constant) => return self.push(Value::Const(plus_term(constant))),
            Value::Reg(register, addend) => (register, plus_term(addend)),
            Value::Global(..) => (self.register(operand), term),
        };
        self.push_result(|to| Op::MulKAddK(to, from, factor, term));
    }

    fn binary(&mut self, operator: Operator, left: Operand, right: Operand) {
        let (a, b) = (self.register(left), self.register(right));
        if operator == Operator::Add && a != b {
            for (product, c) in [(a, b), (b, a)] {
                match self.producer(product) {
                    Some(Op::Mul(_, x, y)) => {
                        return self.fuse_result(|to| Op::MulAdd(to, x, y, c));
                    }
                    Some(Op::MulKAddK(_, x, k, 0)) => {
                        return self.fuse_result(|to| Op::MulKAdd(to, x, k, c));
                    }
                    _ => {}
                }
            }
        }
        let op = match operator {
            Operator::Add => Op::Add,
            Operator::Sub => Op::Sub,
            Operator::Mul => Op::Mul,
            Operator::Div => Op::Div,
            Operator::Rem => Op::Rem,
            Operator::Shl => Op::Shl,
            Operator::Shr => Op::Shr,
        };
        self.push_result(|to| op(to, a, b));
    }

    fn fuse_result(&mut self, op: impl FnOnce(Reg) -> Op) {
        self.replace_last(op(self.top()));
        self.push(Value::Reg(self.top(), 0));
    }

    pub fn store_field(&mut self, offset: u16) {
        let operand = self.pop();
        let field = Field { object: self.pop_register(), offset };
        let op = match operand.value {
            Value::Const(constant) => Op::SetFieldK(field, constant),
            _ => Op::SetField(field, self.register(operand)),
        };
        self.emit(op);
    }

    fn pop_place(&mut self) -> Place {
        let (index, array) = (self.pop(), self.pop());
        let (index, offset) = match index.value {
            Value::Reg(register, offset) if i16::try_from(offset).is_ok() => {
                (register, offset as i16)
            }
            _ => (self.register(index), 0),
        };
        match array.value {
            Value::Global(array, 0) => Place::Global(Indexed { array, index, offset }),
            _ => Place::Local(Indexed { array: self.register(array), index, offset }),
        }
    }

    pub fn load_element(&mut self, element: Element) {
        let place = self.pop_place();
        self.push_result(|to| match (element, place) {
            (Element::Word, Place::Local(at)) => Op::GetWord(to, at),
            (Element::Word, Place::Global(at)) => Op::GetWordG(to, at),
            (Element::Byte, Place::Local(at)) => Op::GetByte(to, at),
            (Element::Byte, Place::Global(at)) => Op::GetByteG(to, at),
        });
    }

    pub fn store_element(&mut self, element: Element) {
        let operand = self.pop();
        let place = self.pop_place();
        let op = if let Value::Const(constant) = operand.value {
            match (element, place) {
                (Element::Word, Place::Local(at)) => Op::SetWordK(at, constant),
                (Element::Word, Place::Global(at)) => Op::SetWordGK(at, constant),
                (Element::Byte, Place::Local(at)) => Op::SetByteK(at, constant),
                (Element::Byte, Place::Global(at)) => Op::SetByteGK(at, constant),
            }
        } else {
            let from = self.register(operand);
            match (element, place) {
                (Element::Word, Place::Local(at)) => Op::SetWord(at, from),
                (Element::Word, Place::Global(at)) => Op::SetWordG(at, from),
                (Element::Byte, Place::Local(at)) => Op::SetByte(at, from),
                (Element::Byte, Place::Global(at)) => Op::SetByteG(at, from),
            }
        };
        self.emit(op);
    }

    pub fn print(&mut self, element: Element) {
        let width = self.pop();
        let from = self.pop_register();
        let op = match (element, width.value) {
            (Element::Word, Value::Const(width)) => Op::PrintK(from, width),
            (Element::Byte, Value::Const(width)) => Op::PrintByteK(from, width),
            (Element::Word, _) => Op::Print(from, self.register(width)),
            (Element::Byte, _) => Op::PrintByte(from, self.register(width)),
        };
        self.emit(op);
    }
}
