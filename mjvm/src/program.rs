//! A loaded program: the way into the decoder, the verifier and the engines.

use std::io::{Read, Write};
use std::sync::{Arc, OnceLock};

use crate::backlog::with_backlog;
use crate::console::Console;
use crate::decode::{decode, guess_dialect};
use crate::edition::Dialect;
use crate::fast::{self, Copying, Counting, Stop};
use crate::trace::Tracer;
use crate::verify::{Analysis, Outline, small_objects, verify, wrong_elements};
use crate::{
    Address, Cause, CourseLimits, DecodeError, Decoded, Edition, Engine, Finding, Instruction,
    Limits, Listing, ObjectFile, RunError, Trace, native, stack_engine, watch,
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
    pub(crate) dialect: Dialect,
    analysis: OnceLock<Analysis>,
    outline: OnceLock<Arc<Outline>>,
    strict_findings: OnceLock<Vec<Finding>>,
    /// The same code with its edition named, if only its instructions tell that.
    settled: OnceLock<Option<Box<Program>>>,
}

impl Program {
    /// Loads code that was written for `edition`; `None` tells the encoding from the code.
    pub fn new(object: ObjectFile, edition: Option<Edition>) -> Self {
        let dialect = edition.map_or_else(|| guess_dialect(&object), Dialect::Known);
        Program {
            object,
            dialect,
            analysis: OnceLock::new(),
            outline: OnceLock::new(),
            strict_findings: OnceLock::new(),
            settled: OnceLock::new(),
        }
    }

    /// The edition that was given, or that the code shows. Code without an instruction that only
    /// one of them has can be of the classic or of the extended edition.
    pub fn edition(&self) -> Option<Edition> {
        match self.settled().dialect {
            Dialect::Known(edition) => Some(edition),
            Dialect::ClassicOrExtended => None,
        }
    }

    /// The program as the course's VM sees it. A plain run instead gives `new` the most room.
    pub(crate) fn settled(&self) -> &Program {
        let settle = || {
            let mut written = self.outline().instructions.iter();
            let edition = written.find_map(|(address, decoded)| match decoded.instruction {
                _ if !self.analysis().sites.contains_key(address) => None,
                Instruction::InvokeVirtual(_) | Instruction::DupX1 | Instruction::DupX2 => {
                    Some(Edition::Extended)
                }
                Instruction::Nop => Some(Edition::Classic),
                _ => None,
            });
            Some(Box::new(Program::new(self.object.clone(), Some(edition?))))
        };
        match self.dialect {
            Dialect::Known(_) => self,
            Dialect::ClassicOrExtended => {
                self.settled.get_or_init(settle).as_deref().unwrap_or(self)
            }
        }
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

    /// The address with its instruction, if it has one, for messages: ``address 5 (`div`)``.
    pub fn place(&self, address: Address) -> String {
        match self.decode(address) {
            Ok(instruction) => format!("address {address} (`{instruction}`)"),
            Err(_) => format!("address {}", address.0 as i32),
        }
    }

    /// All the code, for display.
    pub fn listing(&self) -> Listing<'_> {
        Listing(self)
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| verify(&self.object, self.dialect, None))
    }

    pub(crate) fn outline(&self) -> &Arc<Outline> {
        self.outline.get_or_init(|| Arc::new(Outline::new(self)))
    }

    pub(crate) fn strict_findings(&self) -> &[Finding] {
        let outline = || Some(self.outline().clone());
        self.strict_findings.get_or_init(|| verify(&self.object, self.dialect, outline()).findings)
    }

    /// All that can be found wrong without a run, for a compiler's author: what `--verify` reports.
    /// Unlike [`Program::findings`], it also judges jumps, and traces each flaw to its suspect.
    pub fn diagnose(&self) -> Vec<Finding> {
        let program = self.settled();
        match program.strict_findings() {
            [] if program.runs_on_fast_engine() => {
                [program.small_objects(), wrong_elements(program.analysis())].concat()
            }
            [] => program.findings().to_vec(),
            findings => findings.to_vec(),
        }
    }

    /// What is untidy in the reachable code, by address: 100 findings at most.
    pub fn findings(&self) -> &[Finding] {
        &self.analysis().findings
    }

    /// Each `new` that is too small for a field that tidy code then uses, as far as that can be
    /// told: 100 at most. Such code verifies and runs, but its objects overlap.
    pub fn small_objects(&self) -> Vec<Finding> {
        let program = self.settled();
        if program.runs_on_fast_engine() {
            small_objects(program.analysis(), program.dialect)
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
        self.run_engine(Console::new(&mut input, &mut output, limits), limits, engine)
    }

    /// As [`Program::run`], but a second thread writes each `print` out within about 50 ms, so
    /// that it is not lost if the program then loops until it is killed.
    pub fn run_promptly(
        &self,
        mut input: impl Read,
        mut output: impl Write + Send,
        limits: &Limits,
        engine: Engine,
    ) -> Result<(), RunError> {
        with_backlog(&mut output, |backlog, output| {
            self.run_engine(
                Console::new(&mut input, output, limits).with_backlog(backlog),
                limits,
                engine,
            )
        })
    }

    fn run_engine(
        &self,
        console: Console,
        limits: &Limits,
        engine: Engine,
    ) -> Result<(), RunError> {
        self.run_on(console, limits, |console, limits| {
            let fast = if engine != Engine::Stack && self.runs_on_fast_engine() {
                self.run_fast(console, limits, engine)
            } else {
                Err(Stop::Unproven)
            };
            fast.or_else(|stop| match stop {
                Stop::Failed(error) => Err(error),
                Stop::Unproven => {
                    console.rewind();
                    stack_engine::run(&self.object, self.dialect, console, limits, None)
                }
            })
        })
    }

    /// Runs on the stack engine, and writes a line to `log` after each instruction: its address,
    /// the instruction and the expression stack.
    pub fn trace(
        &self,
        input: impl Read,
        output: impl Write,
        limits: &Limits,
        log: impl Write,
    ) -> Result<(), RunError> {
        self.trace_with(input, output, limits, log, &Trace::default())
    }

    /// As [`Program::trace`], with a choice of what is shown. If the [edition](Program::edition)
    /// is known, pointers are the same numbers as on the course's VM.
    pub fn trace_with(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        limits: &Limits,
        mut log: impl Write,
        trace: &Trace,
    ) -> Result<(), RunError> {
        let (program, tracer) = (self.settled(), Tracer { trace, log: &mut log });
        self.run_on(Console::new(&mut input, &mut output, limits), limits, |console, limits| {
            stack_engine::run(&program.object, program.dialect, console, limits, Some(tracer))
        })
    }

    /// Verifies the program, and then runs it until it does something that a correct compiler's
    /// code never does, or passes one of the `course`'s limits. The cause is then [`Cause::Check`].
    ///
    /// ```
    /// use mjvm::{Address, Cause, CourseLimits, Limits, ObjectFile, Program};
    ///
    /// // enter 0 0; const_5; newarray 0; const_1; aload; pop; exit; return
    /// let bytes = b"MJ\0\0\0\x0b\0\0\0\0\0\0\0\0\x30\0\0\x14\x20\0\x10\x21\x26\x31\x2f";
    /// let program = Program::new(ObjectFile::from_bytes(bytes)?, None);
    /// let course = CourseLimits::of(program.edition());
    /// let error = program.check(&b""[..], Vec::new(), &Limits::default(), course).unwrap_err();
    ///
    /// let Cause::Check(finding) = error.cause else { panic!("{error}") };
    /// assert_eq!(finding.to_string(), "an array of bytes is used as an array of words");
    /// assert_eq!((finding.address(), finding.suspect()), (Address(7), Address(4)));
    /// # Ok::<(), mjvm::LoadError>(())
    /// ```
    pub fn check(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        limits: &Limits,
        course: CourseLimits,
    ) -> Result<(), RunError> {
        self.run_on(Console::new(&mut input, &mut output, limits), limits, |console, limits| {
            watch::check(self.settled(), console, limits, course)
        })
    }

    /// Calls `run` with the limits that the system grants, and flushes the output after it.
    fn run_on(
        &self,
        mut console: Console,
        limits: &Limits,
        run: impl FnOnce(&mut Console, &Limits) -> Result<(), RunError>,
    ) -> Result<(), RunError> {
        let granted = limits.granted();
        let mut ended = run(&mut console, &granted);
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
