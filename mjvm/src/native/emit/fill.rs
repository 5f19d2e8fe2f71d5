//! Speeds up `while (i < n) { a[i] = x; i++; }`, with which programs clear their arrays.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::MemFlags;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;

use super::Emitter;
use super::blocks::Arrival;
use super::memory::Region;
use super::state::Word;
use crate::fast::code::Reg;
use crate::native::action::{Action, Expr};
use crate::native::flow::Flow;
use crate::{Condition, Element, Operator};

/// A round stores this many bytes, eight at a time.
const ROUND_BYTES: i32 = 64;

struct Fill<'a> {
    element: Element,
    counter: Reg,
    /// The array, the value and the bound.
    operands: [&'a Expr; 3],
}

/// The register, if the expression adds exactly `amount` to one.
fn register_plus(expression: &Expr, amount: i32) -> Option<Reg> {
    let Expr::Binary(Operator::Add, operands) = expression else { return None };
    let [Expr::Reg(register), Expr::Const(constant)] = **operands else { return None };
    (constant == amount).then_some(register)
}

fn recognise(flow: &Flow, block: usize) -> Option<Fill<'_>> {
    let ops = flow.blocks[block].ops.clone();
    let actions: Vec<_> = ops.clone().flat_map(|index| flow.actions(index)).take(4).collect();
    let [
        Action::SetElement(element, [array, index, value]),
        Action::Set(counter, step),
        Action::Branch(to, Condition::Lt | Condition::Le, [Expr::Reg(tested), bound]),
    ] = actions[..]
    else {
        return None;
    };
    let counts =
        [register_plus(index, 0), register_plus(step, 1), Some(*tested)] == [Some(*counter); 3];
    let is_fixed = |operand: &&Expr| match operand {
        Expr::Reg(register) => register != counter,
        _ => matches!(operand, Expr::Const(_) | Expr::Global(_)),
    };
    let operands = [array, value, bound];
    (to.0 as usize == ops.start && counts && operands.iter().all(is_fixed)).then_some(Fill {
        element: *element,
        counter: *counter,
        operands,
    })
}

impl Emitter<'_> {
    /// If the loop that starts here fills an array, does many elements a round while at least one
    /// more is left, both in the array and for the loop. The loop's own code does the rest.
    pub(super) fn fill_faster(&mut self, flow: &Flow, block: usize) -> Option<()> {
        let Some(Fill { element, counter, operands }) = recognise(flow, block) else {
            return Some(());
        };
        let start = flow.blocks[block].ops.start;
        self.take_snapshot(start);
        let [array, value, bound] = operands.map(|operand| self.expression(operand, start));
        let (array, value, bound, first) = (array?, value?, bound?, self.register(counter)?);
        let (count, copies) = match element {
            Element::Word => (ROUND_BYTES / 4, 0x1_0000_0001),
            Element::Byte => (ROUND_BYTES, 0x101_0101_0101_0101),
        };
        let (length, next) = (self.length(element, array), first.plus(count));

        let slow = Arrival { block: self.new_block(), state: self.state.clone() };
        self.skip_if(IntCC::SignedGreaterThanOrEqual, next, bound, &slow);
        self.skip_if(IntCC::UnsignedGreaterThanOrEqual, next, length, &slow);
        // Without this, `next` might have wrapped around.
        self.skip_if(IntCC::UnsignedGreaterThan, first, (i32::MAX - count).into(), &slow);
        let index = self.wide(first);
        let (bytes, value) = if element == Element::Word {
            (self.cursor.ins().ishl_imm(index, 2), self.wide(value))
        } else {
            // Only whole words have their bytes side by side.
            let (first, value) = (self.value(first), self.wide(value));
            let within_word = self.cursor.ins().band_imm(first, 3);
            self.skip_if(IntCC::NotEqual, within_word.into(), 0.into(), &slow);
            (index, self.cursor.ins().band_imm(value, 0xff))
        };
        let copies = self.cursor.ins().iconst(I64, copies);
        let pattern = self.cursor.ins().imul(value, copies);
        let (base, offset) = self.first_element(array);
        let address = self.cursor.ins().iadd(base, bytes);
        let address = self.cursor.ins().iadd_imm(address, i64::from(offset));
        for offset in (0..ROUND_BYTES).step_by(8) {
            self.cursor.ins().store(MemFlags::new().with_notrap(), pattern, address, offset);
        }
        self.forget_region(Region { element, array, length });
        self.state.set(self.slot(counter), next);
        self.jump(start)?;
        self.resume(slow);
        Some(())
    }

    fn skip_if(&mut self, code: IntCC, left: Word, right: Word, slow: &Arrival) {
        let holds = self.compare(code, left, right);
        self.leave_if(holds, slow.block);
    }
}
