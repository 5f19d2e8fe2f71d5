//! Decides whether the next instruction may run.
//!
//! Jumps, frames and the depth of the stack are the verifier's business. It is told where each
//! virtual call goes, and so has seen every instruction before the run gets there.

use std::collections::HashSet;

use super::limits::{CourseLimits, negative_operand};
use super::rules::Rules;
use super::shadow::Shadow;
use crate::finding::{Flaw, Landing};
use crate::stack_engine::Machine;
use crate::verify::{Dispatch, Verifier};
use crate::{Address, Edition, Finding, FindingKind, Instruction, Program};

pub(super) struct Checker {
    edition: Option<Edition>,
    course: CourseLimits,
    /// What is surely wrong in the whole program, also where this run does not go.
    foreseen: Vec<Finding>,
    verifier: Verifier,
    /// Each virtual call with each method that it has reached.
    observed: HashSet<(Address, Address)>,
    /// The `newarray`s whose arrays have been used as what they are.
    agreed_with: HashSet<Address>,
}

impl Checker {
    pub fn new(program: &Program, course: CourseLimits) -> Self {
        let mut foreseen = program.strict_findings().to_vec();
        // With a virtual call in doubt, so is the depth of the stack after it.
        if foreseen.iter().any(|finding| finding.kind() == FindingKind::Unproven) {
            foreseen.retain(|finding| {
                !matches!(finding.kind(), FindingKind::Unproven | FindingKind::Balance)
            });
        }
        let outline = Some(program.outline().clone());
        Checker {
            edition: program.edition(),
            course,
            foreseen,
            verifier: Verifier::new(program.object(), program.dialect, outline, Dispatch::Observed),
            observed: HashSet::new(),
            agreed_with: HashSet::new(),
        }
    }

    /// What the verifier has found so far.
    pub fn known_faults(&self) -> impl Iterator<Item = &Finding> {
        self.foreseen.iter().chain(self.verifier.findings())
    }

    /// The machine is borrowed mutably to search its tables, and is not changed.
    pub fn check(
        &mut self,
        machine: &mut Machine,
        shadow: &Shadow,
        instruction: &Instruction<Address>,
    ) -> Result<(), Finding> {
        let at = machine.pc;
        let method = match (instruction, shadow.stack.last()) {
            (Instruction::InvokeVirtual(name), Some(table)) => {
                let method = machine.look_up(table.word, name);
                if let Some(method) = method.filter(|&method| self.observed.insert((at, method))) {
                    self.verifier.observe(at, name, method);
                }
                method.map(|enter| (enter, self.verifier.params_of(enter).unwrap_or(0)))
            }
            _ => None,
        };
        if let Some(fault) = self.known_faults().find(|fault| fault.address() == at) {
            return Err(fault.clone());
        }
        if let Some(flaw) = negative_operand(instruction, self.edition) {
            return Err(Finding::new(at, flaw));
        }
        // `for (;;);` is such a jump too, so it is no fault until the run is caught in it.
        if *instruction == Instruction::Jump(at) {
            return Err(Finding::new(at, Flaw::StrayJump { to: at, landing: Landing::Itself }));
        }
        Rules {
            machine,
            shadow,
            edition: self.edition,
            method,
            agreed_with: &mut self.agreed_with,
        }
        .check(instruction)?;
        self.course.passed_by(machine, shadow, instruction).map_or(Ok(()), Err)
    }
}
