//! A progress bar on standard error, for work that lasts over a second.
//!
//! The progress crates link the maths library, and loading that would slow every run.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::Duration;

use lcsdiff::lcs::engine::Meter;

use super::console::enable_escapes;
use crate::base::files;

/// The engine's current pass.
pub static METER: Meter = Meter::new();

/// The entries of a directory walk that are done.
pub static ENTRIES: AtomicUsize = AtomicUsize::new(0);

const BAR: usize = 20;

#[derive(PartialEq)]
enum State {
    Hidden,
    Shown,
    Over,
}

static STATE: Mutex<State> = Mutex::new(State::Hidden);

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the clock. Call it only before work that may be long: it starts a thread.
pub fn expect_long_work() {
    static WATCHER: Once = Once::new();
    WATCHER.call_once(|| {
        if io::stderr().is_terminal() && !super::is_dumb() && enable_escapes(io::stderr()) {
            // If the thread cannot start, there is no bar.
            let _ = thread::Builder::new().spawn(watch);
        }
    });
}

fn watch() {
    thread::sleep(Duration::from_secs(1));
    for spinner in ['|', '/', '-', '\\'].into_iter().cycle() {
        let mut state = state();
        if *state == State::Over {
            return;
        }
        *state = State::Shown;
        draw(&match (METER.read(), ENTRIES.load(Relaxed)) {
            ((done, total), _) if done < total => {
                let part = |whole: usize| (done as u64 * whole as u64 / total as u64) as usize;
                format!("lcsdiff: comparing [{:BAR$}] {}%", "=".repeat(part(BAR)), part(100))
            }
            (_, entries @ 2..) => format!("lcsdiff: comparing {spinner} {entries} files"),
            _ => format!("lcsdiff: working {spinner}"),
        });
        drop(state);
        thread::sleep(Duration::from_millis(100));
    }
}

/// Replaces the cursor's line.
fn draw(text: &str) {
    let _ = io::stderr().write_all(format!("\r\x1b[2K{text}").as_bytes());
}

/// Clears the bar for good.
pub fn stop() {
    if std::mem::replace(&mut *state(), State::Over) == State::Shown {
        draw("");
    }
}

/// Call this before writing output. It stops the bar unless the output goes to a file, since any other output
/// may reach the same screen.
pub fn make_way() {
    static FIRST: Once = Once::new();
    FIRST.call_once(|| {
        if !files::output_is_file() {
            stop();
        }
    });
}

/// Runs `write` with the bar out of its way.
pub fn aside(write: impl FnOnce()) {
    let state = state();
    if *state == State::Shown {
        draw("");
    }
    write();
}
