//! Standard output or the pager, and the messages that go with it.

use std::io::{self, IsTerminal, Write};

use super::console::Stdout;
use super::pager::{Choice, Pager};
use super::progress;
use crate::base::inherited;

pub struct Options {
    pub pager: Option<Choice>,
    pub max_lines: Option<usize>,
    /// Die of `SIGPIPE` if the output pipe is closed, as GNU diff does.
    pub dies_of_broken_pipe: bool,
}

/// One line, already safe to print.
pub enum Message {
    Note(String),
    Error(String),
}

enum Destination {
    Standard,
    /// The pager has not started, because there is no output yet. Holds the notes to show at its top.
    Undecided(Choice, String),
    /// Holds the error messages that were sent to the pager.
    Pager(Pager, String),
}

pub struct Output {
    program: &'static str,
    destination: Destination,
    stdout: Stdout,
    lines_left: Option<usize>,
    lines_cut: usize,
    /// The last of the lines that were cut has had no newline yet.
    cutting_line: bool,
    error: Option<io::Error>,
    /// The error only means that the pager was quit or the pipe closed.
    reader_left: bool,
    dies_of_broken_pipe: bool,
}

impl Output {
    pub fn new(program: &'static str, options: &Options) -> Self {
        let destination = options
            .pager
            .clone()
            .map_or(Destination::Standard, |choice| Destination::Undecided(choice, String::new()));
        Self {
            program,
            destination,
            stdout: Stdout::new(),
            lines_left: options.max_lines,
            lines_cut: 0,
            cutting_line: false,
            error: None,
            reader_left: false,
            dies_of_broken_pipe: options.dies_of_broken_pipe,
        }
    }

    pub fn is_open(&self) -> bool {
        self.error.is_none()
    }

    /// Whether writing failed in a way that must be reported.
    pub fn has_failed(&self) -> bool {
        self.error.is_some() && !self.reader_left
    }

    pub fn message(&mut self, message: Message) {
        let (line, is_note) = match message {
            Message::Note(text) => (format!("{}: note: {text}\n", self.program), true),
            Message::Error(text) => (format!("{}: {text}\n", self.program), false),
        };
        match &mut self.destination {
            Destination::Undecided(_, held) if is_note => held.push_str(&line),
            Destination::Pager(..) if is_note => self.send(line.as_bytes()),
            // The pager owns the screen, and would draw over an error.
            Destination::Pager(_, errors) if io::stderr().is_terminal() => {
                errors.push_str(&line);
                self.send(line.as_bytes());
            }
            _ => to_stderr(&line),
        }
    }

    fn send(&mut self, bytes: &[u8]) {
        if self.error.is_some() || bytes.is_empty() {
            return;
        }
        progress::make_way();
        match &mut self.destination {
            Destination::Undecided(choice, notes) => {
                let page = [notes.as_bytes(), bytes].concat();
                if let Some((pager, rest)) = Pager::start(choice, &page) {
                    self.destination = Destination::Pager(pager, String::new());
                    self.send(rest);
                } else {
                    self.stop_paging();
                    self.send(bytes);
                }
            }
            Destination::Pager(pager, _) => {
                self.error = pager.write_all(bytes).err();
                if self.error.is_some() {
                    self.reader_left = true;
                    self.stop_paging();
                }
            }
            Destination::Standard => {
                self.error = self.stdout.send(bytes).err();
                if self.error.as_ref().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
                    // GNU diff dies of the signal, or reports the error if the signal is ignored.
                    self.reader_left = !self.dies_of_broken_pipe;
                    if self.dies_of_broken_pipe {
                        inherited::raise_sigpipe();
                    }
                }
            }
        }
    }

    /// Waits for the pager, and prints the messages that the reader may not have seen.
    fn stop_paging(&mut self) {
        match std::mem::replace(&mut self.destination, Destination::Standard) {
            Destination::Undecided(_, notes) => to_stderr(&notes),
            Destination::Pager(pager, errors) => {
                let unseen = self.reader_left || pager.overflows();
                if !pager.wait() {
                    self.error = Some(io::Error::other("part of the pager's command could not be run"));
                    self.reader_left = false;
                }
                if unseen {
                    to_stderr(&errors);
                }
            }
            Destination::Standard => {}
        }
    }

    /// Waits for the pager. It is not an error if the user quit early.
    pub fn finish(mut self) -> io::Result<()> {
        progress::stop();
        if self.lines_cut > 0 {
            let lines = if self.lines_cut == 1 { "line" } else { "lines" };
            self.message(Message::Note(format!(
                "{} more {lines} left out; --max-lines sets the limit",
                self.lines_cut
            )));
        }
        self.stop_paging();
        self.error.filter(|_| !self.reader_left).map_or_else(|| self.stdout.finish(), Err)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut shown = bytes.len();
        if let Some(left) = &mut self.lines_left {
            let lines = memchr::memchr_iter(b'\n', bytes).count();
            if lines >= *left {
                shown = memchr::memchr_iter(b'\n', bytes).take(*left).last().map_or(0, |at| at + 1);
            }
            *left = left.saturating_sub(lines);
        }
        for line in bytes[shown..].split_inclusive(|&byte| byte == b'\n') {
            self.lines_cut += usize::from(!self.cutting_line);
            self.cutting_line = !line.ends_with(b"\n");
        }
        self.send(&bytes[..shown]);
        self.error.as_ref().map_or(Ok(bytes.len()), |error| Err(error.kind().into()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn to_stderr(text: &str) {
    // There is nowhere left to report a failure to.
    progress::aside(|| drop(io::stderr().write_all(text.as_bytes())));
}
