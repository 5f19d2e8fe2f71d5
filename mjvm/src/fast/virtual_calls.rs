//! Finds the method for an `invokevirtual`, and remembers it at that call for that table.

use super::code::{Callee, Code, Reg};
use super::cpu::{Exit, Machine, Step};
use crate::{Cause, method_table};

/// A call that has been resolved.
#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub table: i32,
    pub callee: Callee,
    /// Where the callee's frame starts.
    pub frame: Reg,
}

pub(crate) struct Caches {
    /// For each virtual call, the tables that it has met.
    pub bindings: Vec<Vec<Binding>>,
    /// The calls that have bindings, so that forgetting them costs no more than making them.
    pub filled: Vec<usize>,
    /// How many bindings have been forgotten. Machine code that relies on one must go too.
    pub forgotten: usize,
}

impl Caches {
    pub fn new(code: &Code) -> Self {
        let bindings = vec![Vec::new(); code.virtual_calls.len()];
        Caches { bindings, filled: Vec::new(), forgotten: 0 }
    }

    #[inline(always)]
    pub fn get(&self, call: u32, table: i32) -> Option<Binding> {
        self.bindings.get(call as usize)?.iter().find(|binding| binding.table == table).copied()
    }

    #[inline(never)]
    pub fn forget(&mut self) {
        for call in self.filled.drain(..) {
            self.forgotten += self.bindings[call].len();
            self.bindings[call].clear();
        }
    }
}

impl Machine<'_, '_> {
    /// Searches the table, checks the method against what the verifier predicted, and caches it.
    pub fn resolve(&mut self, call: u32, table: i32) -> Step {
        let (code, call) = (self.code, call as usize);
        let site = &code.virtual_calls[call];
        let Some((address, end)) = method_table::look_up(self.data, table, &site.name) else {
            return Err(self.fail(Cause::MethodNotFound(site.name.clone())));
        };
        let routine = &code.routines[*code.entries.get(&address).ok_or(Exit::Unproven)?];
        let callee = routine.callee;
        let below = site.depth.checked_sub(callee.params.into()).ok_or(Exit::Unproven)?;
        if routine.results.is_some_and(|results| site.depth_after != Some(below + results)) {
            return Err(Exit::Unproven);
        }

        // We hear of changes to the words of known tables only.
        if !(table as usize..end).all(|word| code.table_words.contains(&word)) {
            return Err(Exit::Unproven);
        }

        let bindings = &mut self.caches.bindings[call];
        if bindings.is_empty() {
            self.caches.filled.push(call);
        }
        let frame = Reg(site.top.0 - u16::from(callee.params));
        bindings.push(Binding { table, callee, frame });
        Ok(())
    }
}
