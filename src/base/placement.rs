//! Starts each new thread on a different CPU from its parent.
//!
//! Linux often queues a new thread behind its parent and, especially in a virtual machine, takes longer to
//! move it than most of these jobs last. Only the command does this, not the library.

/// Call this before any thread starts.
pub fn spread_threads() {
    #[cfg(target_os = "linux")]
    let _ = lcsdiff::lcs::threads::PLACEMENT
        .set(lcsdiff::lcs::threads::Placement { current: linux::current, leave: linux::leave });
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::sync::LazyLock;

    /// A service's seccomp filter may kill a process that sets its affinity, so none is set under any filter.
    static IS_UNFILTERED: LazyLock<bool> = LazyLock::new(|| {
        fs::read("/proc/self/status")
            .is_ok_and(|status| memchr::memmem::find(&status, b"\nSeccomp:\t0\n").is_some())
    });

    pub fn current() -> Option<usize> {
        // SAFETY: the call takes no arguments.
        IS_UNFILTERED.then(|| usize::try_from(unsafe { libc::sched_getcpu() }).ok())?
    }

    /// Moves the calling thread off `cpu` if it is there, and leaves it free to come back.
    pub fn leave(cpu: usize) {
        if current() != Some(cpu) || cpu >= libc::CPU_SETSIZE as usize {
            return;
        }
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
