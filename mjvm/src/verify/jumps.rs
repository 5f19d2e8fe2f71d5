//! Judges a jump by where it lands, and guesses how its operand came to be wrong.

use super::outline::Outline;
use super::{Edge, MethodId, Verifier};
use crate::finding::{Finding, Flaw, Landing, UNPATCHED};
use crate::{Address, Edition, Instruction};

/// So many instructions after a target are searched for one that lacks an operand.
const LONGEST_EXPRESSION: usize = 200;

impl Verifier {
    /// What is wrong with a jump that goes along `edge`, if anything.
    pub(super) fn stray_jump(&self, edge: Edge) -> Option<Finding> {
        let outline = self.outline.as_deref()?;
        let flaw = Flaw::StrayJump { to: edge.to, landing: self.bad_landing(outline, edge)? };
        let fits = |to| self.bad_landing(outline, Edge { to, ..edge }).is_none();
        Some(match edge.to {
            to if to == Address(0) || to == edge.from => {
                Finding::new(edge.from, flaw).advise(UNPATCHED)
            }
            to => self.explain_operand(Finding::new(edge.from, flaw), to, fits),
        })
    }

    fn bad_landing(&self, outline: &Outline, edge: Edge) -> Option<Landing> {
        let Edge { from, to, .. } = edge;
        if to.index() >= self.object.code().len() {
            return Some(Landing::OutsideCode);
        }
        let Some(target) = outline.at(to) else {
            let around = outline.before(to).filter(|(_, decoded)| decoded.next > to);
            return Some(around.map_or(Landing::Junk, |(at, _)| Landing::WithinInstruction(at)));
        };
        match target {
            // The start-up code may lie anywhere, and may jump to `main`.
            _ if edge.method == MethodId::START_UP => None,
            Instruction::Enter { .. } => Some(Landing::Enter),
            _ if !outline.method_around(from).contains(&to) => {
                Some(Landing::OtherMethod(outline.method_around(to).start))
            }
            Instruction::JumpIf(..) if to == from => Some(Landing::Itself),
            Instruction::Return => Some(Landing::PastExit),
            _ => self.skips_an_operand(outline, edge).then_some(Landing::WithinExpression),
        }
    }

    /// Whether the code after the target needs a value that the code before it pushes, as when a
    /// jump to `load_0; const_1; add` lands on `const_1`.
    fn skips_an_operand(&self, outline: &Outline, Edge { to, mut depth, .. }: Edge) -> bool {
        use Instruction as I;
        if outline.before(to).is_none_or(|(_, skipped)| skipped.instruction.stack_effect().1 == 0) {
            return false;
        }
        for (_, decoded) in outline.instructions.range(to..).take(LONGEST_EXPRESSION) {
            let (popped, pushed) = match decoded.instruction {
                I::Exit => (usize::from(outline.ends_in_trap(to)), 0),
                I::InvokeVirtual(_) => (2, 0),
                I::Call(callee) => match outline.at(callee) {
                    Some(&I::Enter { params, .. }) => (
                        params.into(),
                        usize::from(outline.ends_in_trap(callee) || !outline.has_traps),
                    ),
                    _ => return false,
                },
                ref other => other.stack_effect(),
            };
            let Some(left) = depth.checked_sub(popped) else { return true };
            depth = left + pushed;
            let goes_elsewhere = matches!(
                decoded.instruction,
                I::Exit | I::InvokeVirtual(_) | I::Jump(_) | I::JumpIf(..) | I::Trap(_)
            );
            if depth == 0 || goes_elsewhere {
                break;
            }
        }
        false
    }

    /// Tries the usual mistakes on a jump or call, until one explains how it came to lead `to` there.
    pub(super) fn explain_operand(
        &self,
        finding: Finding,
        to: Address,
        fits: impl Fn(Address) -> bool,
    ) -> Finding {
        let moved = |by: i32| Address(to.0.wrapping_add_signed(by));
        let from = finding.address().0 as i32;
        let (other_reading, rule) = if self.dialect.is(Edition::Handout) {
            let target = from + i32::from(to.0 as i16);
            (Address(target as u32), "the target's address, not its distance")
        } else {
            (moved(-from), "the target's address minus this instruction's own")
        };
        let near = [-1, 1, -2, 2, -3, 3].into_iter().map(moved).find(|&near| fits(near));
        match near {
            _ if fits(other_reading) => finding.advise(format!(
                "address {other_reading} may be meant; in this edition the operand is {rule}"
            )),
            Some(near) => finding.advise(format!(
                "address {near} may be meant, so the operand is off by {}; it must be {rule}",
                (near.0 as i32).abs_diff(to.0 as i32)
            )),
            None => finding,
        }
    }
}
