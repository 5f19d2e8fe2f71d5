//! Output to a file or pipe that is buffered, and yet is out soon after it was printed.
//!
//! A program that prints and then loops for ever is killed from outside, as by `timeout`. Machine
//! code looks at no clock, so a second thread empties the buffer. A lock for each `print` would
//! double the time of a program that prints much, so the bytes are atomics, which cost no more
//! than plain stores. Only writing them out takes the lock.

use std::io::{self, Read, Write};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

const CAPACITY: usize = 16 << 10;
const INTERVAL: Duration = Duration::from_millis(50);
const THREAD_STACK_BYTES: usize = 128 << 10;

pub struct Buffer {
    bytes: [AtomicU8; CAPACITY],
    /// How many bytes are in use. Only the program's thread changes it.
    filled: AtomicUsize,
    /// How many of them are out, or why that failed.
    sent: Mutex<Result<usize, io::ErrorKind>>,
}

impl Buffer {
    pub fn new() -> Arc<Self> {
        let bytes = [const { AtomicU8::new(0) }; CAPACITY];
        Arc::new(Buffer { bytes, filled: AtomicUsize::new(0), sent: Mutex::new(Ok(0)) })
    }

    fn send(&self) -> MutexGuard<'_, Result<usize, io::ErrorKind>> {
        let mut sent = self.sent.lock().unwrap_or_else(PoisonError::into_inner);
        let filled = self.filled.load(Acquire);
        if let Ok(start) = *sent
            && start < filled
        {
            let mut copy = [0; CAPACITY];
            copy.iter_mut()
                .zip(&self.bytes[start..filled])
                .for_each(|(to, from)| *to = from.load(Relaxed));
            let mut stdout = io::stdout().lock();
            let written = stdout.write_all(&copy[..filled - start]).and_then(|()| stdout.flush());
            *sent = written.map(|()| filled).map_err(|error| error.kind());
        }
        sent
    }

    /// Writes out all that is left. Only the program's thread may call it.
    pub fn empty(&self) -> io::Result<()> {
        let mut sent = self.send();
        (*sent)?;
        *sent = Ok(0);
        self.filled.store(0, Release);
        Ok(())
    }
}

/// Takes each `print` as it is made.
pub struct Output {
    buffer: Arc<Buffer>,
    /// The thread starts with the first output, unless the system refuses.
    has_thread: Option<bool>,
}

impl Output {
    pub fn new(buffer: &Arc<Buffer>) -> Self {
        Output { buffer: buffer.clone(), has_thread: None }
    }

    #[cold]
    fn start_thread(buffer: Arc<Buffer>) -> bool {
        let send_in_time = move || loop {
            thread::sleep(INTERVAL);
            drop(buffer.send());
        };
        thread::Builder::new().stack_size(THREAD_STACK_BYTES).spawn(send_in_time).is_ok()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let buffer = &*self.buffer;
        if buffer.filled.load(Relaxed) == CAPACITY {
            buffer.empty()?;
        }
        let filled = buffer.filled.load(Relaxed);
        buffer.bytes[filled..].iter().zip(bytes).for_each(|(to, &byte)| to.store(byte, Relaxed));
        let count = bytes.len().min(CAPACITY - filled);
        buffer.filled.store(filled + count, Release);
        Ok(count)
    }

    /// The VM flushes after each `print`, which is left to the thread.
    fn flush(&mut self) -> io::Result<()> {
        let has_thread =
            *self.has_thread.get_or_insert_with(|| Self::start_thread(self.buffer.clone()));
        if has_thread { Ok(()) } else { self.buffer.empty() }
    }
}

/// Standard input, which shows a prompt before it waits for the answer.
pub struct Input<'a>(pub &'a Buffer);

impl Read for Input<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        // A failure stays in the buffer, and is reported as one of the output.
        drop(self.0.send());
        io::stdin().read(bytes)
    }
}
