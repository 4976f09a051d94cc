//! State that the process inherits, and that Rust's runtime changes before `main`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The runtime ignores SIGPIPE, whatever the parent chose.
static PARENT_IGNORED_SIGPIPE: AtomicBool = AtomicBool::new(false);

/// Dies of SIGPIPE, as a C program does on writing to a closed pipe. Returns if the parent ignored or blocked
/// the signal.
pub fn raise_sigpipe() {
    if !PARENT_IGNORED_SIGPIPE.load(Relaxed) {
        // SAFETY: the default action runs none of this program's code.
        #[cfg(unix)]
        unsafe {
            libc::signal(libc::SIGPIPE, libc::SIG_DFL);
            libc::raise(libc::SIGPIPE);
        }
    }
}

#[cfg(target_os = "linux")]
mod before_main {
    use super::{PARENT_IGNORED_SIGPIPE, Relaxed};

    #[used]
    // SAFETY: the section is for pointers to functions that take no arguments.
    #[unsafe(link_section = ".init_array")]
    static RUN: extern "C" fn() = run;

    extern "C" fn run() {
        keep_closed();
        // SAFETY: ignoring a signal runs no code, and the runtime is about to do the same.
        let inherited = unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
        PARENT_IGNORED_SIGPIPE.store(inherited == libc::SIG_IGN, Relaxed);
    }

    /// The runtime would replace a closed standard input or output with /dev/null, which would hide an empty
    /// input or a lost diff. Opening it first in the wrong mode makes every use of it fail.
    fn keep_closed() {
        for (stream, mode) in [(libc::STDIN_FILENO, libc::O_WRONLY), (libc::STDOUT_FILENO, libc::O_RDONLY)] {
            // SAFETY: the path is a C string, and `open` takes the lowest free descriptor.
            unsafe {
                if libc::fcntl(stream, libc::F_GETFD) < 0 {
                    libc::open(c"/dev/null".as_ptr(), mode);
                }
            }
        }
    }
}
