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

/// A loop, and the count of what it does.
pub type Run = (usize, Box<dyn FnMut()>);

/// The least time of each loop. They take turns, for some rounds.
pub fn least_times<'a>(rounds: usize, runs: impl IntoIterator<Item = &'a mut Run>) -> Vec<f64> {
    let mut runs = Vec::from_iter(runs);
    let mut times = vec![f64::MAX; runs.len()];
    for round in 0..rounds {
        pin(round);
        for ((count, run), time) in runs.iter_mut().zip(&mut times) {
            *time = time.min(least_time(*count, run));
        }
    }
    times
}

/// Moves this thread to the CPU for a round. Virtual CPUs differ in how busy their neighbours are,
/// so all that is compared must run on each of them.
pub fn pin(round: usize) {
    #[cfg(target_os = "linux")]
    {
        use std::sync::LazyLock;

        const SIZE: usize = size_of::<libc::cpu_set_t>();
        // SAFETY: all zeros is the empty set, the size is the set's, and each index is within it.
        static ALLOWED: LazyLock<Vec<usize>> = LazyLock::new(|| unsafe {
            let mut set = std::mem::zeroed();
            assert_eq!(libc::sched_getaffinity(0, SIZE, &mut set), 0);
            (0..8 * SIZE).filter(|&cpu| libc::CPU_ISSET(cpu, &set)).collect()
        });
        // SAFETY: all zeros is the empty set, the size is the set's, and the CPU came from such a set.
        unsafe {
            let mut set = std::mem::zeroed();
            libc::CPU_SET(ALLOWED[round % ALLOWED.len()], &mut set);
            assert_eq!(libc::sched_setaffinity(0, SIZE, &set), 0);
        }
    }
    let _ = round;
}
