//! The limits of the courses' VMs: fixed sizes, and operands that are all read as signed.

use super::shadow::Shadow;
use crate::finding::{Flaw, Made, Store};
use crate::stack_engine::Machine;
use crate::{Address, Edition, Element, Finding, Instruction};

/// The sizes, in words, that a run with checks is held to. `usize::MAX` lifts one.
///
/// ```
/// use mjvm::{CourseLimits, Edition};
/// assert_eq!(CourseLimits::of(Some(Edition::Extended)).method_stack, 400);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CourseLimits {
    /// With the word at address 0, which is never given out.
    pub heap: usize,
    /// A call takes its locals and two more words.
    pub method_stack: usize,
    /// For all open calls together.
    pub expression_stack: usize,
}

impl CourseLimits {
    /// Those of an edition's VM. If the edition is unknown, the larger of each.
    pub fn of(edition: Option<Edition>) -> Self {
        let method_stack = match edition {
            Some(Edition::Handout | Edition::Extended) => 400,
            Some(Edition::Classic) | None => 4000,
        };
        CourseLimits { heap: 100_000, method_stack, expression_stack: 30 }
    }

    /// The limit that the instruction at the machine's `pc` would pass, if any.
    pub(super) fn passed_by(
        &self,
        machine: &Machine,
        shadow: &Shadow,
        instruction: &Instruction<Address>,
    ) -> Option<Finding> {
        use Instruction as I;
        let (popped, pushed) = instruction.stack_effect();
        // Our heap is shifted by a word against the course's.
        let heap_with = |words| machine.allocator.free - machine.allocator.field_shift + words;
        let needs = match (instruction, shadow.operands(instruction)?) {
            (I::Call(_) | I::InvokeVirtual(_), _) => Some((Store::MethodStack, machine.sp + 1)),
            (&I::Enter { locals, .. }, _) => {
                Some((Store::MethodStack, machine.sp + 1 + usize::from(locals)))
            }
            (&I::New(words), _) => Some((Store::Heap, heap_with(words.into()))),
            (&I::NewArray(element), [length]) => usize::try_from(length.word).ok().map(|count| {
                let words = if element == Element::Byte { count.div_ceil(4) } else { count };
                (Store::Heap, heap_with(1 + words))
            }),
            _ => None,
        };
        let depth = (Store::ExpressionStack, shadow.stack.len() - popped + pushed);
        let (store, _) =
            needs.into_iter().chain([depth]).find(|&(store, words)| words > self.size(store))?;
        let finding = Finding::new(machine.pc, Flaw::Overflow { store, words: self.size(store) });
        let origin = match store {
            // The values at the very top and bottom are seldom those that pile up.
            Store::ExpressionStack => shadow
                .stack
                .get(shadow.stack.len() / 2)
                .and_then(|value| value.origin)
                .map(|at| (Made::Value, at)),
            Store::MethodStack => shadow.frames.last().map(|frame| (Made::Frame, frame.enter)),
            Store::Heap => None,
        };
        Some(origin.into_iter().fold(finding, |finding, (made, at)| finding.made(made, at)))
    }

    fn size(&self, store: Store) -> usize {
        match store {
            Store::ExpressionStack => self.expression_stack,
            Store::MethodStack => self.method_stack,
            Store::Heap => self.heap,
        }
    }
}

/// An operand that `mjvm` reads without a sign, and that is negative to the `edition`'s VM.
pub(super) fn negative_operand(
    instruction: &Instruction<Address>,
    edition: Option<Edition>,
) -> Option<Flaw> {
    use Instruction as I;
    const BYTE: u32 = i8::MAX as u32;
    const SHORT: u32 = i16::MAX as u32;
    let (operand, most) = match *instruction {
        I::Load(local) | I::Store(local) | I::Inc(local, _) => (local.into(), BYTE),
        I::Enter { params, locals } => (params.max(locals).into(), BYTE),
        I::New(words) if edition == Some(Edition::Extended) => (4 * u32::from(words), SHORT),
        I::GetStatic(operand) | I::PutStatic(operand) | I::New(operand) => (operand.into(), SHORT),
        I::Jump(to) | I::JumpIf(_, to) | I::Call(to) if edition == Some(Edition::Handout) => {
            (to.0, SHORT)
        }
        _ => return None,
    };
    (operand > most).then_some(Flaw::SignedOperand { operand, most })
}
