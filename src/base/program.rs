//! The name that the command was run under.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static AS_GNU: AtomicBool = AtomicBool::new(false);

pub fn run_as_gnu() {
    AS_GNU.store(true, Relaxed);
}

/// Whether the command was run under the name `diff`, and so has GNU's defaults.
pub fn as_gnu() -> bool {
    AS_GNU.load(Relaxed)
}

pub fn name() -> &'static str {
    if as_gnu() { "diff" } else { "lcsdiff" }
}
