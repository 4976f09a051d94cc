//! A second thread for work that is large enough to repay starting one.

use std::sync::{Mutex, OnceLock};
use std::{panic, thread};

/// How many threads can run at once.
pub fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// Runs both jobs: side by side if they are `large` and a thread can be had,
/// and otherwise one after the other.
pub fn join<A, B: Send>(large: bool, first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    if !large || cores() == 1 {
        return (first(), second());
    }
    // Whichever thread is free first takes the second job, so a thread that
    // starts late, or not at all, costs nothing.
    let second = Mutex::new(Some(second));
    let take = || {
        let job = second.lock().ok()?.take()?;
        Some(job())
    };
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, take);
        // If the helper was queued behind this thread, this lets it run and leave.
        thread::yield_now();
        let first = first();
        let second = take().or_else(|| helper.ok()?.join().unwrap_or_else(|e| panic::resume_unwind(e)));
        (first, second.expect("one of the threads took the job"))
    })
}
