//! Tells when two sets of threads are the same but for the way in which they came about. The search
//! then follows only the cheaper. Should two hashes agree by chance, it merely misses an edit.

use super::*;

/// A hash for each of a machine's own calls, with all that lies below it.
#[derive(Default)]
pub struct Fingerprints(Vec<Option<u64>>);

impl Fingerprints {
    pub fn of(&mut self, machine: &Machine<'_>, threads: &[Thread]) -> u64 {
        // In the order of the calls, so that each finds those below it known.
        let known = self.0.len();
        self.0.resize(machine.stacks.own.len(), None);
        (known..self.0.len())
            .for_each(|index| _ = self.of_stack(machine, Stack::Own(index as u32)));
        threads
            .iter()
            .fold(0, |sum, it| sum.wrapping_add(mix(self.of_stack(machine, it.stack), it.site)))
    }

    fn of_stack(&mut self, machine: &Machine<'_>, stack: Stack) -> u64 {
        let Stack::Own(index) = stack else { return 0 };
        if let Some(known) = self.0[index as usize] {
            return known;
        }
        let hash = machine.stacks.own[index as usize].callers().fold(0, |sum: u64, caller| {
            let (below, tables) = (self.of_stack(machine, caller.stack), machine.tables);
            // The parser does not record a call that ends its caller, whereas the machine does.
            sum.wrapping_add(match tables.op(caller.site) {
                Op::Resume(0, _, next) if tables.op(next) == Op::Return => below,
                _ => mix(below, caller.site),
            })
        });
        *self.0[index as usize].insert(hash)
    }
}

pub fn mix(hash: u64, site: Site) -> u64 {
    let product = (hash ^ (u64::from(site.0) + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ product >> 29
}
