//! Output that is buffered, and yet is out soon after it was printed.
//!
//! A program that prints and then loops for ever is killed from outside, as by `timeout`. Machine
//! code looks at no clock, so a second thread empties the buffer. A lock for each `print` would
//! be slow, so the bytes are atomics, which are stored as cheaply as plain ones. Only writing
//! them out takes the lock.

use std::io::{self, Write};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::Duration;

const CAPACITY: usize = 16 << 10;
const INTERVAL: Duration = Duration::from_millis(50);
const THREAD_STACK_BYTES: usize = 512 << 10;

pub(crate) struct Backlog {
    bytes: [AtomicU8; CAPACITY],
    /// How many bytes are in use. Only the program's thread changes it.
    filled: AtomicUsize,
}

impl Backlog {
    /// Adds `text` after so many blanks, if there is room.
    #[inline]
    pub fn append(&self, blanks: usize, text: &[u8]) -> bool {
        let start = self.filled.load(Relaxed);
        let end = start + blanks + text.len();
        let Some(room) = self.bytes.get(start..end) else { return false };
        room[..blanks].iter().for_each(|byte| byte.store(b' ', Relaxed));
        room[blanks..].iter().zip(text).for_each(|(to, &byte)| to.store(byte, Relaxed));
        self.filled.store(end, Release);
        true
    }
}

/// Calls `run` with a backlog, and with a writer to `output` that puts the backlog first.
pub(crate) fn with_backlog<T>(
    output: &mut (dyn Write + Send),
    run: impl FnOnce(&Backlog, &mut dyn Write) -> T,
) -> T {
    // It counts as full until the thread runs, so a program that prints nothing starts none.
    let backlog =
        Backlog { bytes: [const { AtomicU8::new(0) }; CAPACITY], filled: CAPACITY.into() };
    let outlet = Mutex::new(Outlet { output, sent: Ok(CAPACITY) });
    let backlog = &backlog;
    thread::scope(|scope| {
        run(backlog, &mut Writer { backlog, outlet: &outlet, scope, thread: None })
    })
}

struct Outlet<'a> {
    output: &'a mut (dyn Write + Send),
    /// How much of the backlog is out, or why that failed.
    sent: Result<usize, io::ErrorKind>,
}

fn send<'a, 'out>(
    backlog: &Backlog,
    outlet: &'a Mutex<Outlet<'out>>,
) -> MutexGuard<'a, Outlet<'out>> {
    let mut outlet = outlet.lock().unwrap_or_else(PoisonError::into_inner);
    let filled = backlog.filled.load(Acquire);
    if let Ok(sent) = outlet.sent
        && sent < filled
    {
        let bytes: Vec<u8> =
            backlog.bytes[sent..filled].iter().map(|byte| byte.load(Relaxed)).collect();
        let written = outlet.output.write_all(&bytes).and_then(|()| outlet.output.flush());
        outlet.sent = written.map(|()| filled).map_err(|error| error.kind());
    }
    outlet
}

struct Writer<'scope, 'env, 'out> {
    backlog: &'env Backlog,
    outlet: &'env Mutex<Outlet<'out>>,
    scope: &'scope Scope<'scope, 'env>,
    /// The thread ends when this is dropped.
    thread: Option<Sender<()>>,
}

impl Writer<'_, '_, '_> {
    fn start_thread(&self) -> Option<Sender<()>> {
        let (backlog, outlet, (alive, end)) = (self.backlog, self.outlet, channel());
        let send_in_time = move || {
            while end.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                drop(send(backlog, outlet));
            }
        };
        let thread = thread::Builder::new().stack_size(THREAD_STACK_BYTES);
        thread.spawn_scoped(self.scope, send_in_time).ok().map(|_| alive)
    }
}

impl Write for Writer<'_, '_, '_> {
    /// Takes what the backlog has no room for. If the system refuses a thread, that is everything.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.thread = self.thread.take().or_else(|| self.start_thread());
        let mut outlet = send(self.backlog, self.outlet);
        outlet.sent?;
        if self.thread.is_some() {
            outlet.sent = Ok(0);
            self.backlog.filled.store(0, Release);
        }
        outlet.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut outlet = send(self.backlog, self.outlet);
        outlet.sent?;
        outlet.output.flush()
    }
}
