//! Arithmetic and comparisons, with constants folded.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Emitter;
use super::state::{Fact, Word};
use crate::Operator::{self, Add, Div, Mul, Rem, Shl, Shr, Sub};
use crate::fast::immediate::Divisor;

impl Emitter<'_> {
    /// The word as one value.
    pub(super) fn value(&mut self, word: Word) -> Value {
        match word {
            Word { value: None, addend } => self.cursor.ins().iconst(I32, i64::from(addend as u32)),
            Word { value: Some(value), addend: 0 } => value,
            Word { value: Some(value), addend } => {
                let sum = self.plain(Add, value.into(), addend.into());
                self.value(sum)
            }
        }
    }

    /// The word as 64 bits, without sign.
    pub(super) fn wide(&mut self, word: Word) -> Value {
        if let Some(constant) = word.as_constant() {
            return self.cursor.ins().iconst(I64, i64::from(constant as u32));
        }
        let value = self.value(word);
        self.cursor.ins().uextend(I64, value)
    }

    pub(super) fn compare(&mut self, code: IntCC, mut left: Word, right: Word) -> Value {
        // Whether a remainder by a power of two is zero shows in the low bits, whatever the sign.
        if matches!(code, IntCC::Equal | IntCC::NotEqual) && right.as_constant() == Some(0) {
            let low_bits = self.state.facts.iter().find_map(|&(fact, word)| match fact {
                Fact::Result(Rem, dividend, divisor) if word == left => {
                    Some((dividend, power_of_two(divisor)?))
                }
                _ => None,
            });
            if let Some((dividend, power)) = low_bits {
                let dividend = self.value(dividend);
                left = self.cursor.ins().band_imm(dividend, (1 << power) - 1).into();
            }
        }
        let (left, right) = (self.value(left), self.value(right));
        self.cursor.ins().icmp(code, left, right)
    }

    pub(super) fn arithmetic(&mut self, operator: Operator, left: Word, right: Word) -> Word {
        let bare = |word: Word| Word { addend: 0, ..word };
        match (operator, left.as_constant(), right.as_constant()) {
            (Div | Rem, _, None | Some(0)) => {
                self.require_below(0.into(), right);
                self.plain(operator, left, right)
            }
            (_, Some(a), Some(b)) => operator.apply(a, b).unwrap_or_default().into(),
            (Add, Some(constant), _) => right.plus(constant),
            (Add, _, Some(constant)) => left.plus(constant),
            (Sub, _, Some(constant)) => left.plus(constant.wrapping_neg()),
            (Add, ..) => self
                .plain(Add, bare(left), bare(right))
                .plus(left.addend.wrapping_add(right.addend)),
            (Mul, Some(_), None) => self.arithmetic(Mul, right, left),
            (Mul | Div, _, Some(1)) => left,
            (Div, _, Some(-1)) => self.plain(Sub, 0.into(), left),
            (Rem, _, Some(1 | -1)) => 0.into(),
            _ => self.plain(operator, left, right),
        }
    }

    /// Emits the operation, unless its result is at hand.
    fn plain(&mut self, operator: Operator, left: Word, right: Word) -> Word {
        let fact = Fact::Result(operator, left, right);
        if let Some(known) = self.state.recall(fact) {
            return known;
        }
        let (a, b) = (self.value(left), self.value(right));
        let divisor = right.as_constant().and_then(Divisor::new);
        // One division can serve both `/` and `%`.
        let wants_quotient = self.state.knows(Fact::Result(Div, left, right))
            || self.foreseen.is_some_and(|notes| notes.divides_twice);
        let result = match (operator, divisor) {
            (Add, _) => self.cursor.ins().iadd(a, b),
            (Sub, _) => self.cursor.ins().isub(a, b),
            (Mul, _) => match power_of_two(right) {
                Some(power) => self.cursor.ins().ishl_imm(a, power),
                None => self.cursor.ins().imul(a, b),
            },
            (Shl, _) => self.cursor.ins().ishl(a, b),
            (Shr, _) => self.cursor.ins().sshr(a, b),
            (Div, None) => {
                self.notes.divides_twice |= self.state.knows(Fact::Result(Rem, left, right));
                self.wrapping_quotient(a, b)
            }
            (Rem, None) if !wants_quotient => self.cursor.ins().srem(a, b),
            (Div, Some(divisor)) => self.quotient(a, divisor),
            (Rem, _) => {
                let quotient = self.arithmetic(Div, left, right);
                let product = self.arithmetic(Mul, quotient, right);
                let product = self.value(product);
                self.cursor.ins().isub(a, product)
            }
        };
        self.define(fact, result.into());
        self.note_result(result.into());
        result.into()
    }

    /// `sdiv` traps on the least number and -1, so `x / -1` is done as `-x / 1`. `srem` does not.
    fn wrapping_quotient(&mut self, dividend: Value, divisor: Value) -> Value {
        let negates = self.compare(IntCC::Equal, divisor.into(), (-1).into());
        let (negated, one) = (self.cursor.ins().ineg(dividend), self.value(1.into()));
        let dividend = self.cursor.ins().select(negates, negated, dividend);
        let divisor = self.cursor.ins().select(negates, one, divisor);
        self.cursor.ins().sdiv(dividend, divisor)
    }

    /// As [`Divisor::quotient`], or by a shift.
    fn quotient(&mut self, dividend: Value, divisor: Divisor) -> Value {
        let sign = self.cursor.ins().sshr_imm(dividend, 31);
        if let Some(power) = power_of_two(divisor.value.into()) {
            let bias = self.cursor.ins().ushr_imm(sign, 32 - power);
            let biased = self.cursor.ins().iadd(dividend, bias);
            return self.cursor.ins().sshr_imm(biased, power);
        }
        let wide = self.cursor.ins().sextend(I64, dividend);
        let product = self.cursor.ins().imul_imm(wide, i64::from(divisor.reciprocal));
        let floor = self.cursor.ins().sshr_imm(product, i64::from(divisor.shift));
        let floor = self.cursor.ins().ireduce(I32, floor);
        self.cursor.ins().isub(floor, sign)
    }
}

/// The exponent, if the word is a constant 2, 4, 8 and so on.
fn power_of_two(word: Word) -> Option<i64> {
    word.as_constant()
        .filter(|&number| number > 1 && number.count_ones() == 1)
        .map(|number| number.ilog2().into())
}
