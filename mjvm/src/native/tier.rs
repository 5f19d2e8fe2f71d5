//! Decides what to compile, and when to move from the fast engine to machine code.
//!
//! The fast engine returns after each burst of instructions, which is a sample of where the time
//! goes. When a sample falls in compiled code, the engine steps on to the start of a loop or a
//! method, where machine code can take over the frame.

use std::convert::Infallible;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::assumptions::Assumptions;
use super::compiler::{Compiled, Compiler, Job, MAX_SIZE, host_isa};
use super::emit::INLINED_SIZE;
use super::exits::ExitPoint;
use super::runtime::{Loaded, Runtime, Stay};
use super::survey::Survey;
use super::worker::{MAX_IR, Worker};
use crate::fast;
use crate::fast::code::Code;
use crate::fast::cpu::{BURST, Machine, Step};

/// A run that ends within this many instructions pays nothing for the native engine.
const WARM_UP: usize = 100_000;
/// A method is hot when it has run for this many instructions, and this many for each that it has.
const HOT: usize = 40_000;
const HOT_PER_INSTRUCTION: usize = 1000;
/// A burst of this many slots runs one instruction.
const ONE_STEP: usize = 2;
/// How far to step in search of an entry.
const MAX_STEPS: usize = 48;
/// A shorter stay in machine code does not repay the way in and out. Each call that exits
/// adds to the way out.
const WORTHWHILE_STAY: Duration = Duration::from_micros(1);
const EXITED_CALL: Duration = Duration::from_nanos(250);
/// After vain attempts, the next one waits for up to this many bursts.
const MAX_PAUSE: usize = 64;
/// A method whose checks before loops fail more often is compiled again without them.
const MAX_WRONG_GUESSES: usize = 20;

/// Runs the machine to its end. With `eager_after`, see [`Engine::NativeAfter`](crate::Engine).
pub(crate) fn run(
    machine: &mut Machine,
    code: &Arc<Code>,
    eager_after: Option<u32>,
) -> Step<Infallible> {
    match eager_after {
        Some(count) => (0..count).try_for_each(|_| machine.burst(ONE_STEP))?,
        None => (0..WARM_UP / BURST).try_for_each(|_| machine.burst(BURST))?,
    }
    let is_eager = eager_after.is_some();
    match survive(is_eager, || Tier::new(machine, code, is_eager)).flatten() {
        Some(tier) => tier.run(machine),
        None => fast::interpret(machine),
    }
}

/// Gives `None` if `work` panics, as Cranelift does when the system refuses it a call such as
/// `membarrier`. The run needs no machine code, so only the eager engine of the tests fails too.
fn survive<T>(is_eager: bool, work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Err(panic) if is_eager => resume_unwind(panic),
        result => result.ok(),
    }
}

struct Tier {
    survey: Arc<Survey>,
    runtime: Runtime,
    worker: Worker,
    functions: Vec<Function>,
    /// For each instruction, the function that it is compiled in.
    places: Vec<Option<Place>>,
    methods: Vec<Heat>,
    assumptions: Assumptions,
    /// Whether any place has a function.
    has_code: bool,
    /// The bursts to run before the next attempt to enter, and how many that was at first.
    pause: usize,
    last_pause: usize,
    is_eager: bool,
    has_given_up: bool,
}

struct Function {
    method: usize,
    was_cautious: bool,
    loaded: Loaded,
    exits: Vec<ExitPoint>,
    virtual_calls: Vec<(u32, usize)>,
}

#[derive(Clone, Copy)]
struct Place {
    function: u32,
    /// If machine code can start here: the number of the loop, or 0 for the method's start.
    entry: Option<u32>,
}

#[derive(Clone, Copy, Default)]
struct Heat {
    /// The instructions that the fast engine has run here since the method was last looked at.
    instructions: usize,
    /// Each attempt to compile it doubles the heat that the next needs, until a new loop is compiled.
    attempts: u32,
    /// How often its machine code has exited at the checks before a loop.
    wrong_guesses: usize,
}

impl Tier {
    fn new(machine: &mut Machine, code: &Arc<Code>, is_eager: bool) -> Option<Tier> {
        let isa = host_isa()?;
        let runtime = Runtime::new(machine, isa.clone())?;
        let survey = Arc::new(Survey::new(code));
        let compiler = Compiler::new(code.clone(), survey.clone(), runtime.layout(), isa);
        // An error's list of calls can take as much as the stack.
        let worker = Worker::new(compiler, !is_eager, machine.stack_limit * 4)?;
        Some(Tier {
            assumptions: Assumptions::new(machine, survey.set_once.clone()),
            survey,
            runtime,
            worker,
            functions: Vec::new(),
            places: vec![None; code.ops.len()],
            methods: vec![Heat::default(); code.routines.len()],
            has_code: false,
            pause: 0,
            last_pause: 0,
            is_eager,
            has_given_up: false,
        })
    }

    fn run(mut self, machine: &mut Machine) -> Step<Infallible> {
        while !self.has_given_up {
            if self.is_eager { self.step_eagerly(machine)? } else { self.sample(machine)? }
        }
        drop(self);
        fast::interpret(machine)
    }

    fn step_eagerly(&mut self, machine: &mut Machine) -> Step {
        self.warm(machine, machine.index, 0);
        self.enter(machine)?;
        machine.burst(ONE_STEP)
    }

    fn sample(&mut self, machine: &mut Machine) -> Step {
        machine.burst(BURST)?;
        self.warm(machine, self.to_blame(machine), BURST);
        if self.pause > 0 {
            self.pause -= 1;
        } else if self.places[machine.index].is_some() {
            self.run_native(machine)?;
        }
        Ok(())
    }

    /// The running instruction or, in a method that its caller will inline, the call.
    fn to_blame(&self, machine: &Machine) -> usize {
        const MAX_CALLERS: usize = 3;
        let (code, mut index, mut frame) = (machine.code, machine.index, machine.frame as usize);
        for _ in 0..MAX_CALLERS {
            let outline = &self.survey.methods[code.routine_number(index)];
            if outline.size > INLINED_SIZE || outline.has_loop {
                break;
            }
            let Some((back, caller)) = machine.caller(index, frame) else { break };
            let call = back - 1;
            let has_failed = self.methods[code.routine_number(call)].attempts > 1;
            if self.places[call].is_some() || has_failed || self.survey.runs_once(code, call) {
                break;
            }
            (index, frame) = (call, caller);
        }
        index
    }

    /// Goes in and out of machine code for as long as that pays, and sets the next pause.
    fn run_native(&mut self, machine: &mut Machine) -> Step {
        let (mut steps, mut is_last_search) = (0, false);
        while steps < MAX_STEPS {
            let index = machine.index;
            match self.places[index] {
                Some(Place { entry: Some(_), .. }) if is_last_search => break,
                Some(Place { entry: Some(_), .. }) => {
                    let start = Instant::now();
                    let exited_calls = self.enter(machine)?;
                    let time = start.elapsed();
                    self.worker.time_native += time;
                    self.warm(machine, machine.index, BURST);
                    if time >= WORTHWHILE_STAY + EXITED_CALL * exited_calls as u32 {
                        self.last_pause = 0;
                    } else {
                        // One more search shows whether a call is the reason.
                        (self.pause, is_last_search) = (exited_calls / 2, true);
                    }
                    steps = 0;
                }
                // A method that machine code must exit for costs a whole pause, however short.
                None if machine.code.routine_at(index).callee.entry.0 as usize == index => {
                    self.warm(machine, index, BURST * (1 + self.last_pause));
                    break;
                }
                _ => {}
            }
            machine.burst(ONE_STEP)?;
            steps += 1;
        }
        self.pause += self.last_pause;
        self.last_pause = (self.last_pause * 2 + 1).min(MAX_PAUSE);
        Ok(())
    }

    /// Runs machine code if it has an entry here. Returns the number of calls that exited.
    fn enter(&mut self, machine: &mut Machine) -> Step<usize> {
        self.check_assumptions(machine);
        let Some(Place { function, entry: Some(entry) }) = self.places[machine.index] else {
            return Ok(0);
        };
        let Function { method, loaded, .. } = self.functions[function as usize];
        let stay = self.runtime.enter(machine, loaded, entry);
        let mut exited_calls = 0;
        match stay {
            Stay::TurnedBack => self.methods[method].wrong_guesses += usize::from(entry != 0),
            Stay::Returned(result) => {
                let frame = machine.frame as usize;
                let (back, caller) =
                    machine.caller(machine.index, frame).expect("a method returned");
                machine.stack[frame].set(result);
                (machine.index, machine.frame) = (back, caller as u32);
            }
            Stay::Exited | Stay::Failed(_) => {
                let saved = &mut self.runtime.saved;
                while let (Some(function), Some(exit)) = (saved.pop(), saved.pop()) {
                    let Function { method, exits, .. } = &self.functions[function as usize];
                    exits[exit as usize].restore(machine, saved);
                    self.methods[*method].wrong_guesses +=
                        usize::from(exits[exit as usize].is_guess);
                    exited_calls += 1;
                }
            }
        }
        if let Stay::Failed(exit) = stay { Err(exit) } else { Ok(exited_calls) }
    }

    fn check_assumptions(&mut self, machine: &Machine) {
        if self.has_code && !self.assumptions.hold(machine) {
            self.places.fill(None);
            self.runtime.forget_methods();
            self.has_code = false;
        }
    }

    /// All compiling and loading starts here, and none of the program runs meanwhile.
    fn warm(&mut self, machine: &Machine, index: usize, instructions: usize) {
        if !self.has_given_up
            && survive(self.is_eager, || self.add_heat(machine, index, instructions)).is_none()
        {
            self.has_given_up = true;
        }
    }

    /// Counts instructions against the method at `index`, and has it compiled once it is hot.
    fn add_heat(&mut self, machine: &Machine, index: usize, instructions: usize) {
        self.install();
        let method = machine.code.routine_number(index);
        let size = self.survey.methods[method].size;
        let heat = &mut self.methods[method];
        heat.instructions = heat.instructions.saturating_add(instructions);
        let needed = (HOT + HOT_PER_INSTRUCTION * size.min(MAX_SIZE)) << heat.attempts.min(20);
        if !self.worker.is_idle() || (heat.instructions < needed && !self.is_eager) {
            return;
        }
        heat.instructions = 0;
        self.check_assumptions(machine);
        let has_new_table =
            |&(call, known): &(u32, usize)| machine.caches.bindings[call as usize].len() > known;
        let is_outdated = |place: Place| {
            let function = &self.functions[place.function as usize];
            function.virtual_calls.iter().any(has_new_table)
                || !function.was_cautious && self.methods[method].wrong_guesses > MAX_WRONG_GUESSES
        };
        if self.places[index].is_none_or(is_outdated)
            && let Some(max_ir) =
                if self.is_eager { Some(MAX_IR) } else { self.worker.affordable_ir(size) }
        {
            self.compile(machine, method, index, max_ir);
        }
    }

    fn compile(&mut self, machine: &Machine, method: usize, hot: usize, max_ir: usize) {
        self.assumptions.update(machine);
        self.methods[method].attempts += 1;
        let bindings_of = |&call: &usize| (call as u32, machine.caches.bindings[call].clone());
        let job = || Job {
            hot,
            number: self.functions.len(),
            max_ir,
            is_cautious: self.methods[method].wrong_guesses > MAX_WRONG_GUESSES,
            constants: self.assumptions.constants.clone(),
            bindings: machine.caches.filled.iter().map(bindings_of).collect(),
        };
        self.worker.submit(method, job, self.runtime.stack());
        self.install();
    }

    /// Puts in place what the compiler has finished, if anything.
    fn install(&mut self) {
        let Some((method, Some(compiled))) = self.worker.collect() else { return };
        let Compiled { code, unit, was_cautious, exits, virtual_calls } = compiled;
        let Some(loaded) = self.runtime.load(&code) else {
            self.has_given_up = true;
            return;
        };
        let function = self.functions.len() as u32;
        self.functions.push(Function { method, was_cautious, loaded, exits, virtual_calls });
        if self.places[unit.flow.blocks[unit.blocks.start].ops.start].is_none() && !unit.is_whole {
            self.methods[method].attempts = 0;
        }
        self.methods[method].instructions = 0;
        for number in unit.blocks {
            let block = &unit.flow.blocks[number];
            self.places[block.ops.clone()].fill(Some(Place { function, entry: None }));
            let entry = block.heads.map(|_| number as u32 + 1).or((number == 0).then_some(0));
            self.places[block.ops.start] = Some(Place { function, entry });
        }
        (self.has_code, self.pause, self.last_pause) = (true, 0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Instruction::*;
    use crate::console::Console;
    use crate::edition::Dialect;
    use crate::fast::{Copying, Counting};
    use crate::{Assembler, Condition, Edition, Limits, Program};

    #[test]
    fn the_run_goes_on_after_a_panic_in_the_compiler() {
        let mut source = Assembler::new();
        let [main, again] = [(); 2].map(|()| source.label());
        source.bind(main);
        source.push(Enter { params: 0, locals: 1 });
        source.bind(again);
        let count = [Inc(0, 1), Load(0), Const(1_000_000), JumpIf(Condition::Lt, again)];
        for instruction in count.into_iter().chain([Load(0), Const(0), Print, Exit, Return]) {
            source.push(instruction);
        }
        let object = source.assemble(Edition::Classic, main, 0).unwrap().object;
        let (program, dialect) = (Program::new(object, None), Dialect::ClassicOrExtended);
        let code = Arc::new(fast::translate(
            program.analysis(),
            dialect,
            Counting::Nothing,
            Copying::LoopTests,
        ));

        let (mut input, mut output, limits) = (std::io::empty(), Vec::new(), Limits::default());
        let mut console = Console::new(&mut input, &mut output, &limits);
        let ended = fast::run(&code, program.object(), dialect, &mut console, &limits, |machine| {
            let mut tier = Tier::new(machine, &code, false).unwrap();
            // A compiler that knows of no method panics at its first job, and on this thread.
            let mut survey = Survey::new(&code);
            survey.methods.clear();
            let (layout, isa) = (tier.runtime.layout(), host_isa().unwrap());
            let compiler = Compiler::new(code.clone(), survey.into(), layout, isa);
            tier.worker = Worker::new(compiler, false, 0).unwrap();
            while !tier.has_given_up {
                assert!(tier.sample(machine).is_ok(), "the loop ended before the panic");
            }
            tier.run(machine)
        });
        assert!(ended.is_ok() && console.flush().is_ok());
        assert_eq!(output, b"1000000");
    }
}
