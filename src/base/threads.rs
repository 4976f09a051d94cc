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
        let here = placement::current();
        let helper = thread::Builder::new().spawn_scoped(scope, move || {
            placement::leave(here);
            take()
        });
        // If the helper was queued behind this thread, this lets it run and leave.
        thread::yield_now();
        let first = first();
        let second = take().or_else(|| helper.ok()?.join().unwrap_or_else(|e| panic::resume_unwind(e)));
        (first, second.expect("one of the threads took the job"))
    })
}

/// Linux often starts a thread on its parent's CPU, and takes milliseconds to
/// move it: as long as many of these jobs last.
#[cfg(target_os = "linux")]
mod placement {
    pub fn current() -> Option<usize> {
        // SAFETY: the call takes no arguments.
        usize::try_from(unsafe { libc::sched_getcpu() }).ok()
    }

    /// Moves the calling thread off `cpu` if it is there, and leaves it free to come back.
    pub fn leave(cpu: Option<usize>) {
        let Some(cpu) = cpu.filter(|&cpu| current() == Some(cpu) && cpu < libc::CPU_SETSIZE as usize) else {
            return;
        };
        let size = size_of::<libc::cpu_set_t>();
        // SAFETY: all zeros is a valid set, each pointer is to a set of `size`
        // bytes, and `cpu` is within one. A call that fails changes nothing.
        unsafe {
            let mut allowed = std::mem::zeroed();
            if libc::sched_getaffinity(0, size, &mut allowed) == 0 {
                let mut others = allowed;
                libc::CPU_CLR(cpu, &mut others);
                libc::sched_setaffinity(0, size, &others);
                libc::sched_setaffinity(0, size, &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod placement {
    pub fn current() -> Option<usize> {
        None
    }

    pub fn leave(_: Option<usize>) {}
}
