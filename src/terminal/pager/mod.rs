//! The user's pager, as a child process.

mod choice;
#[cfg(unix)]
mod jumps;
#[cfg(unix)]
mod signals;
mod system;

use std::io::{self, PipeWriter, Write};
use std::process::Child;

pub use choice::{Choice, drops_colour};
#[cfg(unix)]
use jumps::History;

/// This many bytes can be written to any pipe without blocking.
const OPENING: usize = 4096;

pub struct Pager {
    child: Child,
    input: PipeWriter,
    lines: usize,
    #[cfg(unix)]
    history: Option<History>,
}

impl Pager {
    /// Starts the pager on the beginning of `bytes`, and returns it with the rest.
    /// Returns `None` if the pager ends without reading, as it does if it is missing or misconfigured.
    pub fn start<'a>(choice: &Choice, bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (opening, rest) = bytes.split_at(bytes.len().min(OPENING));
        let (pipe, input) = io::pipe().ok()?;
        let mut command = choice.command();
        #[cfg(unix)]
        let history = (choice.jumps && choice.is_less()).then(History::lend).flatten();
        #[cfg(unix)]
        command.envs(history.as_ref().map(|history| ("LESSHISTFILE", history.path())));
        let child = command.stdin(pipe.try_clone().ok()?).spawn().ok()?;
        // The command holds a copy of the pipe, which would keep a write from failing once the pager has left.
        drop(command);
        #[cfg(unix)]
        signals::defer_to(&child, &input);
        let mut pager = Self {
            child,
            input,
            lines: 0,
            #[cfg(unix)]
            history,
        };
        let is_written = pager.write_all(opening).is_ok();
        if !is_written || !system::reads(&mut pager.child, &pipe, &pager.input, opening.len()) {
            pager.wait();
            return None;
        }
        #[cfg(unix)]
        if let Some(history) = &pager.history {
            history.switch_to_own();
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

    /// Waits for the pager to end, and returns whether all of its command could be run. Any other
    /// exit status is ignored, since it says nothing about the comparison.
    pub fn wait(mut self) -> bool {
        #[cfg(unix)]
        signals::output_is_complete();
        drop(self.input);
        let status = self.child.wait();
        #[cfg(unix)]
        drop(self.history);
        #[cfg(unix)]
        signals::restore();
        !status.is_ok_and(|status| status.code().is_some_and(|code| system::NOT_RUN.contains(&code)))
    }
}
