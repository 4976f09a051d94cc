//! Exits with status 2 on errors that would otherwise abort the process or go unreported.

/// Prints the parts of a message and exits, without allocating.
pub fn exit(message: &[&str]) -> ! {
    let parts = [super::program::name(), ": "].into_iter().chain(message.iter().copied()).chain(["\n"]);
    #[cfg(unix)]
    {
        use std::sync::atomic::{AtomicBool, Ordering};
        static EXITING: AtomicBool = AtomicBool::new(false);
        // SAFETY: `pause`, `write` and `_exit` may be called anywhere, and each
        // buffer is valid for its length.
        unsafe {
            // Two threads often hit the same error. Only the first reports it.
            while EXITING.swap(true, Ordering::Relaxed) {
                libc::pause();
            }
            // The pager would draw over the message.
            super::child::wait();
            for part in parts {
                libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len());
            }
            libc::_exit(2)
        }
    }
    #[cfg(not(unix))]
    {
        parts.for_each(|part| eprint!("{part}"));
        std::process::exit(2)
    }
}

/// Makes a panic exit with status 2. The standard library can panic, for example, if it gets memory for a
/// thread but not for that thread's signal stack.
pub fn catch_panics() {
    std::panic::set_hook(Box::new(|panic| {
        exit(&["internal error: ", &panic.to_string().replace('\n', " ")])
    }));
}
