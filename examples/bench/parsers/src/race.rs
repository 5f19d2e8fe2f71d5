//! Times contestants side by side.

use std::time::{Duration, Instant};

/// The best of this many runs counts.
const RUNS: usize = 21;

/// A name, and a run that checks its own result and gives its time.
pub type Contestant<'a> = (&'a str, &'a dyn Fn() -> Duration);

/// Times `work`, and then checks that it gave the `expected` result.
pub fn timed<T: PartialEq>(expected: &T, work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let taken = start.elapsed();
    assert!(result == *expected, "a contestant gave the wrong result");
    taken
}

/// The contestants take turns, so that a busy moment does not fall on one alone. Their order
/// changes, since each inherits the heap as the one before has left it.
pub fn best_seconds(contestants: &[Contestant]) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; contestants.len()];
    let (mut order, mut rng) = ((0..best.len()).collect::<Vec<_>>(), fastrand::Rng::with_seed(1));
    for _ in 0..RUNS {
        rng.shuffle(&mut order);
        for &index in &order {
            best[index] = best[index].min(contestants[index].1().as_secs_f64());
        }
    }
    best
}

/// Prints each contestant's time, and that of the first as a share of it.
pub fn race(title: &str, bytes: usize, contestants: &[Contestant]) {
    println!(
        "\n{title} ({:.2} MB)\n  {:<28}{:>9}{:>9}{:>14}",
        bytes as f64 / 1e6,
        "",
        "ms",
        "MB/s",
        "cocors/this"
    );
    let seconds = best_seconds(contestants);
    for ((name, _), time) in contestants.iter().zip(&seconds) {
        println!(
            "  {name:<28}{:9.1}{:9.1}{:14.2}",
            time * 1e3,
            bytes as f64 / 1e6 / time,
            seconds[0] / time
        );
    }
}
