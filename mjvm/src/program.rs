//! A loaded program: the way into the decoder, the verifier and the engines.

use std::io::{Read, Write};
use std::sync::{Arc, OnceLock};

use crate::console::Console;
use crate::decode::{decode, guess_dialect};
use crate::edition::Dialect;
use crate::fast::{self, Copying, Counting, Stop};
use crate::verify::{Analysis, small_objects, verify};
use crate::{
    Address, Cause, DecodeError, Decoded, Edition, Engine, Finding, Limits, Listing, ObjectFile,
    RunError, native, stack_engine,
};

/// An object file with its encoding settled. It can be run any number of times.
///
/// ```
/// use mjvm::{Address, Cause, Engine, Limits, ObjectFile, Program};
///
/// // enter 0 0; const_1; read; div; const_0; print; exit; return
/// let bytes = b"MJ\0\0\0\x0a\0\0\0\0\0\0\0\0\x30\0\0\x10\x32\x1a\x0f\x33\x31\x2f";
/// let program = Program::new(ObjectFile::from_bytes(bytes)?, None);
/// assert!(program.runs_on_fast_engine());
///
/// let error = program.run(&b"0"[..], Vec::new(), &Limits::default(), Engine::Fast).unwrap_err();
/// assert_eq!(error.cause, Cause::DivisionByZero);
/// assert_eq!(error.address, Address(5));
/// assert_eq!(program.decode(error.address)?.to_string(), "div");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Program {
    object: ObjectFile,
    dialect: Dialect,
    analysis: OnceLock<Analysis>,
}

impl Program {
    /// Loads code that was written for `edition`; `None` tells the encoding from the code.
    pub fn new(object: ObjectFile, edition: Option<Edition>) -> Self {
        let dialect = edition.map_or_else(|| guess_dialect(&object), Dialect::Known);
        Program { object, dialect, analysis: OnceLock::new() }
    }

    /// The object file.
    pub fn object(&self) -> &ObjectFile {
        &self.object
    }

    /// The instruction at `address`.
    pub fn decode(&self, address: Address) -> Result<Decoded, DecodeError> {
        self.decode_within(address, self.object.code().len())
    }

    pub(crate) fn decode_within(
        &self,
        address: Address,
        end: usize,
    ) -> Result<Decoded, DecodeError> {
        decode(&self.object.code()[..end], address, self.dialect)
    }

    /// All the code, for display.
    pub fn listing(&self) -> Listing<'_> {
        Listing(self)
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| verify(&self.object, self.dialect))
    }

    /// What is untidy in the reachable code, by address: 100 findings at most.
    pub fn findings(&self) -> &[Finding] {
        &self.analysis().findings
    }

    /// Each `new` that is too small for a field that tidy code then uses, as far as that can be
    /// told: 100 at most. Such code verifies and runs, but its objects overlap.
    pub fn small_objects(&self) -> Vec<Finding> {
        if self.runs_on_fast_engine() {
            small_objects(self.analysis(), self.dialect)
        } else {
            Vec::new()
        }
    }

    /// Whether the code verifies. If not, the other engines leave it to the stack engine.
    pub fn runs_on_fast_engine(&self) -> bool {
        self.findings().is_empty()
    }

    /// Runs the program to its end.
    ///
    /// Both streams are buffered here, so more input may be taken than the program reads.
    /// The output is flushed before waiting for input, and before returning.
    pub fn run(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        limits: &Limits,
        engine: Engine,
    ) -> Result<(), RunError> {
        self.run_on(Console::new(&mut input, &mut output, limits), limits, engine, None)
    }

    /// Runs on the stack engine, and writes a line to `log` after each instruction: its address,
    /// the instruction and the expression stack.
    pub fn trace(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        limits: &Limits,
        mut log: impl Write,
    ) -> Result<(), RunError> {
        self.run_on(
            Console::new(&mut input, &mut output, limits),
            limits,
            Engine::Stack,
            Some(&mut log),
        )
    }

    fn run_on(
        &self,
        mut console: Console,
        limits: &Limits,
        engine: Engine,
        log: Option<&mut dyn Write>,
    ) -> Result<(), RunError> {
        let granted = limits.granted();
        let fast = if engine != Engine::Stack && self.runs_on_fast_engine() {
            self.run_fast(&mut console, &granted, engine)
        } else {
            Err(Stop::Unproven)
        };
        let mut ended = match fast {
            Ok(()) => Ok(()),
            Err(Stop::Failed(error)) => Err(error),
            Err(Stop::Unproven) => {
                console.rewind();
                stack_engine::run(&self.object, self.dialect, &mut console, &granted, log)
            }
        };
        if let Err(RunError { cause, .. }) = &mut ended
            && (*cause == Cause::HeapOverflow && granted.heap_bytes < limits.heap_bytes
                || *cause == Cause::StackOverflow && granted.stack_bytes < limits.stack_bytes)
        {
            *cause = Cause::OutOfMemory;
        }
        let flushed = console.flush();
        ended.and(flushed.map_err(|cause| RunError::outside_calls(cause, self.object.start())))
    }

    fn run_fast(&self, console: &mut Console, limits: &Limits, engine: Engine) -> Result<(), Stop> {
        let counting = limits.max_steps.map_or(Counting::Nothing, |_| Counting::Steps);
        let may_compile = native::IS_BUILT && engine != Engine::Fast;
        let copying = if may_compile { Copying::LoopTests } else { Copying::AllJumps };
        let code = Arc::new(fast::translate(self.analysis(), self.dialect, counting, copying));
        fast::run(&code, &self.object, self.dialect, console, limits, |machine| match engine {
            Engine::Native => native::run(machine, &code, None),
            Engine::NativeAfter(count) => native::run(machine, &code, Some(count)),
            Engine::Fast | Engine::Stack => fast::interpret(machine),
        })
    }
}
