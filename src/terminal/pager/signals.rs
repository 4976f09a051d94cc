//! Delays the signals that would end lcsdiff until the pager has ended.

use std::io::PipeWriter;
use std::os::fd::AsRawFd;
use std::process::Child;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGQUIT, SIGTERM, c_int};

use crate::base::child;

/// The terminal sends these to the pager as well.
const KEYS: [c_int; 2] = [SIGINT, SIGQUIT];
const SIGNALS: [c_int; 4] = [SIGINT, SIGQUIT, SIGHUP, SIGTERM];

/// The disposition that each of `SIGNALS` had before: ignored, or the default.
static INHERITED: [AtomicUsize; 4] = [const { AtomicUsize::new(SIG_DFL) }; 4];

pub fn defer_to(pager: &Child, pipe: &PipeWriter) {
    child::adopt(pager.id() as i32, pipe.as_raw_fd());
    for (signal, inherited) in SIGNALS.into_iter().zip(&INHERITED) {
        inherited.store(handle(signal, on_signal as *const () as usize), Relaxed);
        if inherited.load(Relaxed) == SIG_IGN {
            handle(signal, SIG_IGN);
        }
    }
}

/// Once all the output is written, Ctrl-C and Ctrl-\ concern only the pager.
pub fn output_is_complete() {
    child::forget_pipe();
    for signal in KEYS {
        handle(signal, SIG_IGN);
    }
}

pub fn restore() {
    child::forget();
    for (signal, inherited) in SIGNALS.into_iter().zip(&INHERITED) {
        handle(signal, inherited.load(Relaxed));
    }
}

/// Returns the previous handler.
fn handle(signal: c_int, handler: usize) -> usize {
    // SAFETY: the only code that is ever passed is `on_signal`, which has the right
    // signature and makes only async-signal-safe calls.
    unsafe { libc::signal(signal, handler) }
}

extern "C" fn on_signal(signal: c_int) {
    if !KEYS.contains(&signal) {
        child::signal(signal);
    }
    child::wait();
    handle(signal, SIG_DFL);
    // SAFETY: the call takes no pointer.
    unsafe { libc::raise(signal) };
}
