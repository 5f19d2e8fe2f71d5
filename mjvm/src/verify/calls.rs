//! The verifier's rules for calls and returns.

use std::collections::HashSet;

use super::{Dispatch, Edge, Method, MethodId, Site, Verifier};
use crate::finding::Flaw;
use crate::method_table::Entry;
use crate::stack_engine::MAX_DEPTH;
use crate::{Address, Instruction, MethodName};

/// What is known of one name in method tables.
///
/// Tables are ordinary data, so this is a prediction. The fast engine checks it at run time.
#[derive(Default)]
pub(super) struct Selector {
    /// The reachable `invokevirtual`s of the name.
    calls: Vec<Address>,
    /// Its methods, until there is a call that makes them reachable.
    uncalled: Vec<Address>,
    methods: HashSet<MethodId>,
    /// One method of each shape.
    shapes: Vec<(Shape, MethodId)>,
}

/// What a call does to the expression stack.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape {
    params: usize,
    results: usize,
}

impl Shape {
    /// A call without a result is a statement, so nothing lies under its arguments.
    fn fits(self, depth: usize) -> bool {
        self.params == depth || (self.params < depth && self.results > 0)
    }
}

impl Method {
    fn shape(&self) -> Option<Shape> {
        Some(Shape { params: self.params.into(), results: self.results? })
    }
}

impl Site {
    /// The depth of a call with its arguments, but without the table of an `invokevirtual`.
    fn depth_under_call(&self) -> usize {
        self.depth - self.decoded.instruction.stack_effect().0
    }
}

impl Verifier {
    /// The method whose `enter` is at `entry`. A new one is queued.
    fn method_at(&mut self, entry: Address) -> Result<MethodId, Flaw> {
        if let Some(&known) = self.found.entries.get(&entry) {
            return Ok(known);
        }
        let decoded = self.instruction_at(entry).ok_or(Flaw::CallWithoutEnter(entry))?;
        let Instruction::Enter { params, locals } = decoded.instruction else {
            return Err(Flaw::CallWithoutEnter(entry));
        };
        let method = MethodId(self.found.methods.len());
        self.claim(Edge { from: entry, to: entry, method, depth: 0 }, &decoded)?;
        self.found.methods.push(Method { entry, params, locals, ..Method::default() });
        if params > locals {
            self.report_at(entry, Flaw::FrameTooSmall { params, locals });
        }
        self.found.entries.insert(entry, method);
        self.edges.push(Edge { from: entry, to: decoded.next, method, depth: 0 });
        Ok(method)
    }

    /// The start-up code runs into an `enter` without a call.
    pub(super) fn enter_main(&mut self, edge: Edge) -> Result<(), Flaw> {
        let from = self.found.sites.get(&edge.from).map(|site| &site.decoded.instruction);
        if let Some(Instruction::JumpIf(..)) = from {
            return Err(Flaw::BranchIntoMethod(edge.from));
        }
        let main = self.method_at(edge.to)?;
        self.main = Some(main);
        match (self.found.methods[main.0].params.into(), edge.depth) {
            (0, 0) => Ok(()),
            (needed, depth) if needed > depth => Err(Flaw::Underflow { needed, depth }),
            (_, depth) => Err(Flaw::Leftovers { depth, allowed: "none" }),
        }
    }

    pub(super) fn call(&mut self, call: Address, target: Address) -> Result<(), Flaw> {
        let id = self.method_at(target)?;
        let (callee, Some(site)) = (&mut self.found.methods[id.0], self.found.sites.get_mut(&call))
        else {
            return Ok(());
        };
        let (needed, depth) = (callee.params.into(), site.depth_under_call());
        if needed > depth {
            site.callee.get_or_insert(id);
            return Err(Flaw::Underflow { needed, depth });
        }
        match callee.shape() {
            Some(shape) => self.resume(call, shape, id),
            None => callee.callers.push(call),
        }
        Ok(())
    }

    /// Verifies what can be reached now that a run goes from the `invokevirtual` at `call` to `target`.
    pub fn observe(&mut self, call: Address, name: &MethodName, target: Address) {
        // After a finding, the run can get to code that the verifier has not.
        if self.found.sites.get(&call).is_none_or(|site| site.depth == 0) {
            return;
        }
        let called = self.method_at(target).and_then(|id| {
            self.found.implementations.push((name.clone(), id));
            self.call(call, target)
        });
        if let Err(flaw) = called {
            self.report_at(call, flaw);
        }
        self.follow_all();
    }

    pub(super) fn call_virtual(&mut self, call: Address, name: MethodName) -> Result<(), Flaw> {
        let selector = self.selectors.entry(name.clone()).or_default();
        selector.calls.push(call);
        let uncalled = std::mem::take(&mut selector.uncalled);
        for (shape, callee) in selector.shapes.clone() {
            self.resume(call, shape, callee);
        }
        uncalled.into_iter().try_for_each(|entry| self.add_implementation(&name, entry))
    }

    pub(super) fn add_table_entry(&mut self, entry: Entry, found_in: MethodId) {
        // `a = 1; b = -1; c = 0;` looks like an entry too. Some compilers fill tables in `main`,
        // but those that have start-up code fill them all there.
        let in_start_up = found_in == MethodId::START_UP;
        if entry.name.words().is_empty() || (self.tables_at_start_up && !in_start_up) {
            return;
        }
        self.tables_at_start_up |= in_start_up;
        self.found.table_entries.insert(entry.words.start, (entry.method, entry.words.end));
        self.found.table_words.extend(entry.words);
        let selector = self.selectors.entry(entry.name.clone()).or_default();
        let Some(&call) = selector.calls.first() else {
            return selector.uncalled.push(entry.method);
        };
        if let Err(flaw) = self.add_implementation(&entry.name, entry.method) {
            self.report_at(call, flaw);
        }
    }

    fn add_implementation(&mut self, name: &MethodName, entry: Address) -> Result<(), Flaw> {
        let id = self.method_at(entry)?;
        if self.selectors.entry(name.clone()).or_default().methods.insert(id) {
            self.found.implementations.push((name.clone(), id));
            let method = &mut self.found.methods[id.0];
            match method.shape() {
                Some(shape) => self.add_shape(name.clone(), shape, id),
                None => method.names.push(name.clone()),
            }
        }
        Ok(())
    }

    fn add_shape(&mut self, name: MethodName, shape: Shape, method: MethodId) {
        let selector = self.selectors.entry(name).or_default();
        if selector.shapes.iter().all(|&(known, _)| known != shape) {
            selector.shapes.push((shape, method));
            for call in selector.calls.clone() {
                self.resume(call, shape, method);
            }
        }
    }

    pub(super) fn returns(&mut self, at: Address, id: MethodId, depth: usize) -> Result<(), Flaw> {
        let ends_program = id == MethodId::START_UP || Some(id) == self.main;
        let method = &mut self.found.methods[id.0];
        // Callers are checked as if it had a result, so that one mistake gives one finding.
        let results = depth.min(1);
        let earlier = (method.results, method.first_return);
        if method.results.is_none() {
            (method.results, method.first_return) = (Some(results), at);
            let shape = Shape { params: method.params.into(), results };
            let names = std::mem::take(&mut method.names);
            for call in std::mem::take(&mut method.callers) {
                self.resume(call, shape, id);
            }
            for name in names {
                self.add_shape(name, shape, id);
            }
        }
        match earlier {
            _ if ends_program && depth > 0 => Err(Flaw::Leftovers { depth, allowed: "none" }),
            _ if depth > 1 => Err(Flaw::Leftovers { depth, allowed: "only a result" }),
            (Some(other), at) if other != depth => Err(Flaw::UnevenResults { depth, other, at }),
            _ => Ok(()),
        }
    }

    /// Carries on after `call`, now that a method of this shape is known to return to it.
    fn resume(&mut self, call: Address, shape: Shape, callee: MethodId) {
        let Some(site) = self.found.sites.get_mut(&call) else {
            return;
        };
        let before = site.depth_under_call();
        if let Instruction::InvokeVirtual(name) = &site.decoded.instruction {
            let is_predicted = self.dispatch == Dispatch::Predicted;
            if is_predicted && !shape.fits(before) {
                return;
            }
            if let Some(after) = site.depth_after_call {
                if after + shape.params != before + shape.results {
                    let flaw =
                        if is_predicted { Flaw::AmbiguousMethod } else { Flaw::UnlikeOverride };
                    let flaw = flaw(name.clone());
                    self.report_at(call, flaw);
                }
                return;
            }
        }
        let depth = before - shape.params + shape.results;
        if depth > MAX_DEPTH {
            return self.report_at(call, Flaw::TooDeep);
        }
        (site.depth_after_call, site.callee) = (Some(depth), Some(callee));
        self.edges.push(Edge { from: call, to: site.decoded.next, method: site.method, depth });
    }

    /// Reports the virtual calls that no method fits. One that never returns fits any.
    pub(super) fn check_virtual_calls(&mut self) {
        let mut unresolved = Vec::new();
        for (name, selector) in &self.selectors {
            let never_returns = |id: &MethodId| self.found.methods[id.0].results.is_none();
            if !selector.methods.iter().any(never_returns) {
                let stuck = |call: &&Address| self.found.sites[call].depth_after_call.is_none();
                unresolved
                    .extend(selector.calls.iter().filter(stuck).map(|&at| (at, name.clone())));
            }
        }
        unresolved.sort_by_key(|&(call, _)| call);
        for (call, name) in unresolved {
            self.report_at(call, Flaw::NoSuchMethod(name));
        }
    }
}
