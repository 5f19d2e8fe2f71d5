//! The code as its compiler wrote it: one instruction after another, and one method after another.
//!
//! The verifier goes wherever control goes, so a wrong jump leads it astray too. Against the
//! outline, a jump can be judged before it is followed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::{Address, DecodeError, Decoded, Instruction, Program};

#[derive(Debug)]
pub(crate) struct Outline {
    /// Bytes that are no instruction are left out.
    pub instructions: BTreeMap<Address, Decoded>,
    /// Where each method and the start-up code begin, and where the code ends.
    borders: BTreeSet<Address>,
    /// Whether the compiler ends its functions with `trap`, as the courses teach.
    pub has_traps: bool,
}

/// What a method first does with one of its locals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstUse {
    Read,
    Write,
    Never,
}

impl Outline {
    pub fn new(program: &Program) -> Self {
        let end = Address(program.object().code().len() as u32);
        let mut borders: BTreeSet<_> = program.analysis().entries.keys().copied().collect();
        borders.extend([Address(0), program.object().start(), end]);
        let (mut instructions, mut address) = (BTreeMap::new(), Address(0));
        // Junk is decoded only up to the next method that is called, which it must not hide.
        while let Some(&fence) = borders.range(Address(address.0 + 1)..).next() {
            address = match program.decode_within(address, fence.index()) {
                Ok(decoded) => {
                    if let Instruction::Enter { .. } = decoded.instruction {
                        borders.insert(address);
                    }
                    instructions.entry(address).or_insert(decoded).next
                }
                Err(DecodeError::Cut) => fence,
                Err(_) => Address(address.0 + 1),
            };
        }
        let has_traps = instructions.values().any(is_trap);
        Outline { instructions, borders, has_traps }
    }

    pub(super) fn at(&self, address: Address) -> Option<&Instruction<Address>> {
        self.instructions.get(&address).map(|decoded| &decoded.instruction)
    }

    /// The last instruction that starts before `address`.
    pub(super) fn before(&self, address: Address) -> Option<(Address, &Decoded)> {
        self.instructions.range(..address).next_back().map(|(&start, decoded)| (start, decoded))
    }

    /// The addresses of the method in which `address` lies.
    pub(super) fn method_around(&self, address: Address) -> Range<Address> {
        let start = *self.borders.range(..=address).next_back().unwrap_or(&address);
        let end = self.borders.range(start..).nth(1);
        start..*end.unwrap_or(&start)
    }

    pub(super) fn ends_in_trap(&self, method: Address) -> bool {
        self.before(self.method_around(method).end).is_some_and(|(_, last)| is_trap(last))
    }

    pub(super) fn first_use(&self, method: Address, local: u8) -> FirstUse {
        let mut body = self.instructions.range(self.method_around(method));
        let first = body.find_map(|(_, decoded)| match decoded.instruction {
            Instruction::Load(used) | Instruction::Inc(used, _) if used == local => {
                Some(FirstUse::Read)
            }
            Instruction::Store(used) if used == local => Some(FirstUse::Write),
            _ => None,
        });
        first.unwrap_or(FirstUse::Never)
    }
}

fn is_trap(decoded: &Decoded) -> bool {
    matches!(decoded.instruction, Instruction::Trap(_))
}
