//! What machine code takes for granted: that some globals are constants, and that method tables
//! stay as they are. It exits rather than change either, so they are checked on the way in.

use super::compiler::Constant;
use crate::fast::code::Global;
use crate::fast::cpu::Machine;

pub(super) struct Assumptions {
    pub constants: Vec<Constant>,
    /// The globals that may yet be taken for constants.
    candidates: Vec<Global>,
    /// The count of forgotten bindings, which grows when a table in use is written to.
    forgotten: usize,
}

fn value(machine: &Machine, global: Global) -> i32 {
    machine.globals[usize::from(global.0)].get()
}

impl Assumptions {
    pub fn new(machine: &Machine, candidates: Vec<Global>) -> Self {
        Assumptions { constants: Vec::new(), candidates, forgotten: machine.caches.forgotten }
    }

    pub fn hold(&self, machine: &Machine) -> bool {
        self.forgotten == machine.caches.forgotten
            && self.constants.iter().all(|known| value(machine, known.global) == known.value)
    }

    /// Drops what is no longer so, and assumes what has become so. If anything is dropped, all
    /// earlier machine code must be gone.
    pub fn update(&mut self, machine: &Machine) {
        self.forgotten = machine.caches.forgotten;
        self.constants.retain(|known| value(machine, known.global) == known.value);
        // 0 most likely means that the one assignment is yet to come.
        for global in self.candidates.extract_if(.., |global| value(machine, *global) != 0) {
            let value = value(machine, global);
            let length = machine.heap.0.get(value as u32 as usize).copied();
            self.constants.push(Constant { global, value, length });
        }
    }
}
