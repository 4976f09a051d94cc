//! Progress reporting.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How far the current pass has come, for another thread to read.
#[derive(Default)]
pub struct Meter {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Meter {
    pub const fn new() -> Self {
        Self { done: AtomicUsize::new(0), total: AtomicUsize::new(0) }
    }

    pub fn begin(&self, total: usize) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    pub fn advance(&self, amount: usize) {
        self.done.fetch_add(amount, Relaxed);
    }

    /// The work done so far, and the total.
    pub fn read(&self) -> (usize, usize) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }
}
