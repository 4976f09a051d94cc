//! The pager, for code that must end the process at once. If lcsdiff ended first, the shell
//! would take the terminal back while the pager still had it in raw mode.
//!
//! [`signal`] and [`wait`] are async-signal-safe.

use std::ffi::CString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

const NONE: i32 = -1;

static PROCESS: AtomicI32 = AtomicI32::new(NONE);
static PIPE: AtomicI32 = AtomicI32::new(NONE);
static TEMPORARY: OnceLock<Vec<CString>> = OnceLock::new();

/// Names the pager's temporary files and folders, for [`wait`] to remove in this order.
pub fn remove_after_wait(paths: &[&Path]) {
    let paths = paths.iter().filter_map(|path| CString::new(path.as_os_str().as_bytes()).ok());
    TEMPORARY.get_or_init(|| paths.collect());
}

pub fn adopt(process: i32, pipe: i32) {
    PROCESS.store(process, Relaxed);
    PIPE.store(pipe, Relaxed);
}

/// Call this before closing the pipe elsewhere.
pub fn forget_pipe() {
    PIPE.store(NONE, Relaxed);
}

pub fn forget() {
    adopt(NONE, NONE);
}

pub fn signal(signal: i32) {
    if let process @ 1.. = PROCESS.load(Relaxed) {
        // SAFETY: the call takes no pointer.
        unsafe { libc::kill(process, signal) };
    }
}

/// Closes the pager's input, and waits for the user to quit it. The process must then exit.
pub fn wait() {
    // SAFETY: each pointer is null or a static C string. Nothing opens another file in the pipe's
    // place and writes to it, since lcsdiff opens files only to read them.
    unsafe {
        if let pipe @ 0.. = PIPE.swap(NONE, Relaxed) {
            libc::close(pipe);
        }
        if let process @ 1.. = PROCESS.load(Relaxed) {
            libc::waitpid(process, std::ptr::null_mut(), 0);
            for path in TEMPORARY.get().into_iter().flatten() {
                if libc::unlink(path.as_ptr()) != 0 {
                    libc::rmdir(path.as_ptr());
                }
            }
        }
    }
}
