//! The user's pager, as a child process.

mod choice;
#[cfg(unix)]
mod signals;
mod system;

use std::io::{self, PipeWriter, Write};
use std::process::Child;

pub use choice::{Choice, drops_colour};

/// Any pipe holds this much.
const OPENING: usize = 4096;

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
        let is_written = pager.write_all(opening).is_ok();
        if !is_written || !system::reads(&mut pager.child, &pipe, &pager.input, opening.len()) {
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
        !status.is_ok_and(|status| status.code().is_some_and(|code| system::NOT_RUN.contains(&code)))
    }
}
