//! Turns into exit status 2 the faults that the runtime would abort on or hide.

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
            // Two threads often meet the same fault; the first one speaks.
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

/// Makes a panic trouble like any other. The standard library panics, for one,
/// when it gets memory for a thread but not for that thread's signal stack.
pub fn catch_panics() {
    std::panic::set_hook(Box::new(|panic| {
        exit(&["internal error: ", &panic.to_string().replace('\n', " ")])
    }));
}
