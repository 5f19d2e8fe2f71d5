//! Runs deep recursion on a stack of known size.

use std::{fs, panic, thread};

/// Only the pages in use cost memory.
const LARGE_STACK: usize = 512 << 20;
/// A new thread's first allocation reserves 128 MiB, so under a lower limit it would starve.
const LOWEST_LIMIT_FOR_A_THREAD: usize = 256 << 20;

/// Runs `work` on a stack of 512 MiB, whatever thread the caller is on. See [`on_stack`].
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    on_stack(LARGE_STACK, |_| work())
}

/// Runs `work` on a stack of `bytes`, and tells it the size that it got.
///
/// Under `ulimit -v` the stack gets at most a quarter of the limit, so that the heap keeps its
/// share. Where no thread can be had, `work` runs on the caller's own stack, and is told `None`.
pub fn on_stack<T: Send>(bytes: usize, work: impl FnOnce(Option<usize>) -> T + Send) -> T {
    let size = match memory_limit() {
        Some(..LOWEST_LIMIT_FOR_A_THREAD) => return work(None),
        Some(limit) => bytes.min(limit / 4),
        None => bytes,
    };
    let mut work = Some(work);
    let mut run = |size| work.take().expect("a thread that did not start took no work")(size);
    let on_thread = thread::scope(|scope| {
        let thread =
            thread::Builder::new().stack_size(size).spawn_scoped(scope, || run(Some(size)));
        Some(thread.ok()?.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    });
    on_thread.unwrap_or_else(|| run(None))
}

/// The lower of `ulimit -v` and `ulimit -d` in bytes, as Linux tells them.
fn memory_limit() -> Option<usize> {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let soft_limit = |name| limits.split_once(name)?.1.split_whitespace().next()?.parse().ok();
    ["Max address space", "Max data size"].into_iter().filter_map(soft_limit).min()
}
