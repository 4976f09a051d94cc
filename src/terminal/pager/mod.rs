//! The user's pager, as a child process.

mod choice;
#[cfg(unix)]
mod signals;

use std::io::{self, PipeReader, PipeWriter, Write};
use std::process::Child;
use std::thread;
use std::time::Duration;

pub use choice::{Choice, drops_colour};

/// Any pipe holds this much.
const OPENING: usize = 4096;

/// A shell's statuses for a program that it cannot run or cannot find.
const NOT_RUN: [i32; 2] = [126, 127];

pub struct Pager {
    child: Child,
    input: PipeWriter,
    lines: usize,
}

impl Pager {
    /// Starts the pager on the beginning of `bytes`, and returns it with the rest.
    /// `None` if it ends without reading, as it does if it is missing or misconfigured.
    pub fn start<'a>(choice: &Choice, bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (opening, rest) = bytes.split_at(bytes.len().min(OPENING));
        let (pipe, input) = io::pipe().ok()?;
        let child = choice.command().stdin(pipe.try_clone().ok()?).spawn().ok()?;
        #[cfg(unix)]
        signals::defer_to(&child, &input);
        let mut pager = Self { child, input, lines: 0 };
        let mut running = pager.write_all(opening).is_ok();
        while running && is_unread(&pipe, opening.len()) {
            thread::sleep(Duration::from_millis(1));
            running = matches!(pager.child.try_wait(), Ok(None));
        }
        if is_unread(&pipe, opening.len()) {
            pager.wait();
            return None;
        }
        Some((pager, rest))
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.lines += memchr::memchr_iter(b'\n', bytes).count();
        self.input.write_all(bytes)
    }

    /// Whether the reader had to scroll to see everything.
    pub fn overflows(&self) -> bool {
        terminal_size::terminal_size().is_none_or(|(_, height)| self.lines >= height.0.into())
    }

    /// Says whether all of its command could be run. Otherwise its status says nothing about the comparison.
    pub fn wait(mut self) -> bool {
        #[cfg(unix)]
        signals::output_is_complete();
        drop(self.input);
        let status = self.child.wait();
        #[cfg(unix)]
        signals::restore();
        !status.is_ok_and(|status| status.code().is_some_and(|code| NOT_RUN.contains(&code)))
    }
}

/// Whether all the bytes that were `written` are still in the pipe.
#[cfg(unix)]
fn is_unread(pipe: &PipeReader, written: usize) -> bool {
    use std::os::fd::AsRawFd;
    let mut waiting: libc::c_int = 0;
    // SAFETY: the descriptor is open, and this request writes one `int`.
    unsafe { libc::ioctl(pipe.as_raw_fd(), libc::FIONREAD, &raw mut waiting) };
    waiting as usize == written
}

#[cfg(not(unix))]
fn is_unread(_: &PipeReader, _: usize) -> bool {
    false
}
