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

/// Rust's runtime would put /dev/null in place of a closed standard input or
/// output, and an empty input or a lost diff would pass unnoticed. This runs
/// first, and opens it the wrong way round, so that any use of it fails.
#[cfg(target_os = "linux")]
#[used]
// SAFETY: the section is for pointers to functions that take no arguments.
#[unsafe(link_section = ".init_array")]
static KEEP_CLOSED: extern "C" fn() = {
    extern "C" fn keep_closed() {
        for (stream, mode) in [(libc::STDIN_FILENO, libc::O_WRONLY), (libc::STDOUT_FILENO, libc::O_RDONLY)] {
            // SAFETY: the path is a C string, and `open` takes the lowest free descriptor.
            unsafe {
                if libc::fcntl(stream, libc::F_GETFD) < 0 {
                    libc::open(c"/dev/null".as_ptr(), mode);
                }
            }
        }
    }
    keep_closed
};
