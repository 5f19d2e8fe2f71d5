//! Where the compiler runs, and how much time it may take.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, available_parallelism};
use std::time::{Duration, Instant};

use corosensei::stack::DefaultStack;

use super::compiler::{Compiled, Compiler, Job, MAX_SIZE};
use crate::heap;

/// Cranelift cannot recover when memory runs out, so this much must be spare.
const COMPILER_BYTES: usize = 48 << 20;
/// A thread may also reserve an arena for its allocations.
const THREAD_BYTES: usize = 192 << 20;
const THREAD_STACK_BYTES: usize = 8 << 20;

/// Compiling may take this long, and a share of the run's time so far, and half of the time in
/// machine code, which has saved more than that. A second thread delays the run only on a busy
/// machine, so it gets more.
const ALLOWED_INLINE: Duration = Duration::from_millis(6);
const ALLOWED_ON_THREAD: Duration = Duration::from_millis(30);
const SHARE_OF_RUN: u32 = 12;

/// What it takes to analyse and to compile a register instruction, and to compile one of the IR.
const TO_ANALYSE: Duration = Duration::from_nanos(500);
const TO_COMPILE: Duration = Duration::from_micros(20);
const TO_COMPILE_IR: Duration = Duration::from_micros(4);
/// Beyond this, register allocation takes more than linear time.
pub(super) const MAX_IR: usize = 30_000;

type Answer = (Option<Compiled>, Duration);

enum Site {
    Inline(Compiler, Box<Option<Answer>>),
    /// The thread ends when these are dropped.
    Thread(Sender<Job>, Receiver<Answer>),
}

pub(super) struct Worker {
    site: Site,
    /// The method that is being compiled.
    in_hand: Option<usize>,
    started: Instant,
    time_compiling: Duration,
    pub time_native: Duration,
}

fn answer(compiler: &mut Compiler, job: &Job) -> Answer {
    let start = Instant::now();
    (compiler.compile(job), start.elapsed())
}

fn spawn(mut compiler: Compiler) -> Option<Site> {
    let ((jobs, inbox), (outbox, answers)) = (channel::<Job>(), channel());
    let work =
        move || inbox.iter().try_for_each(|job| outbox.send(answer(&mut compiler, &job)).ok());
    let thread = thread::Builder::new().name("mjvm compiler".into());
    thread.stack_size(THREAD_STACK_BYTES).spawn(work).ok()?;
    Some(Site::Thread(jobs, answers))
}

impl Worker {
    /// A worker, if there is memory for one beside the `kept_bytes` that the run may yet need.
    pub fn new(compiler: Compiler, wants_thread: bool, kept_bytes: usize) -> Option<Worker> {
        let is_spare = |bytes| heap::is_available(&[bytes, kept_bytes]);
        let has_thread = wants_thread
            && available_parallelism().is_ok_and(|cores| cores.get() > 1)
            && is_spare(THREAD_BYTES);
        let thread = has_thread.then(|| spawn(compiler.clone())).flatten();
        Some(Worker {
            site: thread.or_else(|| {
                is_spare(COMPILER_BYTES).then_some(Site::Inline(compiler, Box::default()))
            })?,
            in_hand: None,
            started: Instant::now(),
            time_compiling: Duration::ZERO,
            time_native: Duration::ZERO,
        })
    }

    pub fn is_idle(&self) -> bool {
        self.in_hand.is_none()
    }

    /// How much IR there is time for, unless that is too little for a method of this size.
    pub fn affordable_ir(&self, size: usize) -> Option<usize> {
        let allowed =
            if let Site::Thread(..) = self.site { ALLOWED_ON_THREAD } else { ALLOWED_INLINE };
        let earned = allowed + self.started.elapsed() / SHARE_OF_RUN + self.time_native / 2;
        let left = earned.checked_sub(self.time_compiling + TO_ANALYSE * size as u32)?;
        let ir = left.div_duration_f32(TO_COMPILE_IR) as usize;
        (left >= TO_COMPILE * size.min(MAX_SIZE) as u32).then_some(ir.min(MAX_IR))
    }

    /// Without a thread, compiles at once on `stack`, as the size of the caller's is unknown.
    pub fn submit(
        &mut self,
        method: usize,
        make_job: impl FnOnce() -> Job,
        stack: &mut DefaultStack,
    ) {
        let start = Instant::now();
        let job = make_job();
        self.time_compiling += start.elapsed();
        self.in_hand = Some(method);
        match &mut self.site {
            Site::Inline(compiler, done) => {
                **done = Some(corosensei::on_stack(stack, || answer(compiler, &job)))
            }
            // If the thread has died, the job stays in hand and nothing more is compiled.
            Site::Thread(jobs, _) => _ = jobs.send(job),
        }
    }

    /// The method in hand and its code, if the compiler is done with it.
    pub fn collect(&mut self) -> Option<(usize, Option<Compiled>)> {
        let method = self.in_hand?;
        let (compiled, time) = match &mut self.site {
            Site::Inline(_, done) => done.take()?,
            Site::Thread(_, answers) => answers.try_recv().ok()?,
        };
        self.in_hand = None;
        self.time_compiling += time;
        Some((method, compiled))
    }
}
