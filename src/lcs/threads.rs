//! A second thread for work that is large enough to repay starting one.

use std::sync::{Mutex, OnceLock};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::{io, panic};

pub fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// Hooks that move a new thread off its parent's CPU. If the program sets none, threads stay where they
/// start.
pub struct Placement {
    pub current: fn() -> Option<usize>,
    pub leave: fn(usize),
}

pub static PLACEMENT: OnceLock<Placement> = OnceLock::new();

/// Starts a job that is to run beside this thread's own work.
pub fn spawn_beside<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    job: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    let parent = PLACEMENT.get().and_then(|placement| Some((placement, (placement.current)()?)));
    let helper = thread::Builder::new().spawn_scoped(scope, move || {
        parent.inspect(|(placement, cpu)| (placement.leave)(*cpu));
        job()
    });
    if parent.is_some() {
        // If the new thread was queued on this CPU, yielding lets it run and move to another.
        thread::yield_now();
    }
    helper
}

/// Runs both jobs, in parallel if they are `large` and a thread is available.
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
        let helper = spawn_beside(scope, take);
        let first = first();
        let second = take().or_else(|| helper.ok()?.join().unwrap_or_else(|e| panic::resume_unwind(e)));
        (first, second.expect("one of the threads took the job"))
    })
}
