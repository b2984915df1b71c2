//! How a loop is timed.

use std::time::{Duration, Instant};

/// The nanoseconds for each of `count` elements, as the least of the runs that fit a short turn.
pub fn least_time(count: usize, run: &mut dyn FnMut()) -> f64 {
    let (start, mut least) = (Instant::now(), Duration::MAX);
    // The first run fills the caches.
    run();
    while least == Duration::MAX || start.elapsed() < Duration::from_micros(800) {
        // Reading the clock takes as long as the shortest loops, so it is done every few runs.
        let before = Instant::now();
        (0..4).for_each(|_| run());
        least = least.min(before.elapsed() / 4);
    }
    least.as_secs_f64() * 1e9 / count as f64
}
