//! Finds the method for an `invokevirtual`, and remembers it at that call for that table.

use super::code::{Callee, Code, Reg};
use super::engine::Exit;
use crate::{Cause, method_table};

/// A call that has been resolved.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    table: i32,
    pub callee: Callee,
    /// Where the callee's frame starts.
    pub frame: Reg,
}

pub(super) struct Caches {
    /// For each virtual call, the tables that it has met.
    bindings: Vec<Vec<Binding>>,
    /// The calls that have bindings, so that forgetting them costs no more than making them.
    filled: Vec<usize>,
}

impl Caches {
    pub fn new(code: &Code) -> Self {
        Caches {
            bindings: vec![Vec::new(); code.virtual_calls.len()],
            filled: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn get(&self, call: usize, table: i32) -> Option<Binding> {
        self.bindings[call]
            .iter()
            .find(|binding| binding.table == table)
            .copied()
    }

    #[inline(never)]
    pub fn forget(&mut self) {
        for call in self.filled.drain(..) {
            self.bindings[call].clear();
        }
    }

    /// Searches the table, and checks the method against what the verifier predicted.
    #[cold]
    pub fn resolve(
        &mut self,
        code: &Code,
        data: &[i32],
        call: usize,
        table: i32,
    ) -> Result<Binding, Exit> {
        let site = &code.virtual_calls[call];
        let found = method_table::look_up(data, table, &site.name);
        let (address, end) = found.ok_or_else(|| Cause::MethodNotFound(site.name.clone()))?;
        let routine = &code.routines[*code.entries.get(&address).ok_or(Exit::Unproven)?];
        let callee = routine.callee;
        let below = site
            .depth
            .checked_sub(callee.params.into())
            .ok_or(Exit::Unproven)?;
        if routine
            .results
            .is_some_and(|results| site.depth_after != Some(below + results))
        {
            return Err(Exit::Unproven);
        }

        let binding = Binding {
            table,
            callee,
            frame: Reg(site.top.0 - u16::from(callee.params)),
        };
        // We hear of changes to table words only, so a search that read others is not kept.
        if (table as usize..end).all(|word| code.table_words.contains(&word)) {
            if self.bindings[call].is_empty() {
                self.filled.push(call);
            }
            self.bindings[call].push(binding);
        }
        Ok(binding)
    }
}
