//! A run on the stack engine that is watched: for `--check`, and for the [`Stepper`].
//!
//! The machine's words have no types. A [`shadow`] goes along with it, which knows of each word
//! what it is and which instruction made it. Before each instruction, the [`checker`] holds the
//! operands against the [`rules`] and the machine against the course's [`limits`].

mod checker;
mod limits;
mod rules;
mod shadow;
mod stepper;

use std::ops::ControlFlow;

use crate::console::Console;
use crate::stack_engine::{Code, Machine};
use crate::{Cause, Finding, Limits, Program, RunError};
use checker::Checker;
pub use limits::CourseLimits;
use shadow::Shadow;
pub use shadow::{BlockId, Value, ValueKind};
pub use stepper::{Block, Contents, Frame, Stepper};

struct Watched {
    code: Code,
    machine: Machine,
    shadow: Shadow,
    checker: Option<Checker>,
    steps: u64,
    max_steps: Option<u64>,
}

/// Runs with checks, and stops as soon as a fault is known, even if the run has not reached it.
pub(crate) fn check(
    program: &Program,
    console: &mut Console,
    limits: &Limits,
    course: CourseLimits,
) -> Result<(), RunError> {
    let mut run = Watched::new(program, limits, Some(course))?;
    loop {
        if let Some(fault) = run.known_fault() {
            return Err(RunError::outside_calls(fault.clone().into(), fault.address()));
        }
        if run.step(console)?.is_break() {
            return Ok(());
        }
    }
}

impl From<Finding> for Cause {
    fn from(finding: Finding) -> Cause {
        Cause::Check(Box::new(finding))
    }
}

impl Watched {
    fn new(
        program: &Program,
        limits: &Limits,
        checks: Option<CourseLimits>,
    ) -> Result<Self, RunError> {
        Ok(Watched {
            code: Code::new(program.object(), program.dialect),
            machine: Machine::new(program.object(), program.dialect, limits)?,
            shadow: Shadow::default(),
            checker: checks.map(|course| Checker::new(program, course)),
            steps: 0,
            max_steps: limits.max_steps,
        })
    }

    fn known_fault(&self) -> Option<&Finding> {
        self.checker.as_ref()?.known_faults().next()
    }

    /// Executes one instruction. `Break` is the program's end.
    fn step(&mut self, console: &mut Console) -> Result<ControlFlow<()>, RunError> {
        self.try_step(console).map_err(|cause| self.machine.error(cause))
    }

    fn try_step(&mut self, console: &mut Console) -> Result<ControlFlow<()>, Cause> {
        if self.max_steps == Some(self.steps) {
            return Err(Cause::StepLimit);
        }
        let decoded = self.code.at(self.machine.pc)?;
        if let Some(checker) = &mut self.checker {
            checker.check(&mut self.machine, &self.shadow, &decoded.instruction)?;
        }
        let mut next = decoded.next;
        let flow = self.machine.execute(&decoded.instruction, &mut next, console)?;
        self.shadow.follow(&self.machine, &decoded.instruction);
        self.steps += 1;
        if flow.is_continue() {
            self.machine.pc = next;
        }
        Ok(flow)
    }
}
