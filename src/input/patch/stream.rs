//! Standard input as lines, as they arrive.

use std::io::{self, Read};
use std::path::Path;

use crate::base::Fault;
use crate::input::encoding::units;
use crate::input::source::HEAD;
use crate::input::{Encoding, detect};

const CHUNK: usize = 1 << 16;

pub enum Next<'a> {
    /// A line with its newline. The last line may lack one.
    Line(&'a [u8]),
    /// The producer has nothing more for now.
    Stalled,
    End,
}

pub struct Stream {
    buffer: Vec<u8>,
    /// What has been handed out, and how far the rest is known to have no newline.
    taken: usize,
    searched: usize,
    /// A wide encoding, and the bytes that are not yet decoded.
    wide: Option<(Encoding, Vec<u8>)>,
    ended: bool,
    max_line: u64,
}

impl Stream {
    pub const NAME: &str = "standard input";

    /// Waits for the first bytes.
    pub fn open(max_line: u64) -> Result<Self, Fault> {
        let mut stream =
            Self { buffer: Vec::new(), taken: 0, searched: 0, wide: None, ended: false, max_line };
        stream.fill()?;
        Ok(stream)
    }

    /// The bytes that have been read and not handed out.
    pub fn head(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    /// From here on UTF-16 and UTF-32 are decoded, and a byte-order mark is dropped.
    pub fn decode(&mut self, given: Option<Encoding>) -> Result<(), Fault> {
        // A byte-order mark has up to four bytes.
        while self.buffer.len() < 4 && !self.buffer.contains(&b'\n') && !self.ended {
            self.fill()?;
        }
        let encoding = given
            .map(|given| given.ordered_by(&self.buffer))
            .or_else(|| detect::wide(&self.buffer[..self.buffer.len().min(HEAD) & !3]));
        let encoding = encoding.filter(|encoding| encoding.is_wide());
        let mark = encoding.unwrap_or(Encoding::Utf8).bom();
        self.buffer.drain(..if self.buffer.starts_with(mark) { mark.len() } else { 0 });
        self.wide = encoding.map(|encoding| (encoding, std::mem::take(&mut self.buffer)));
        self.decode_pending();
        Ok(())
    }

    fn decode_pending(&mut self) {
        let Some((encoding, pending)) = &mut self.wide else { return };
        let Encoding::Wide { unit, big_endian } = *encoding else { return };
        let mut whole = pending.len() - pending.len() % unit;
        let last = units(&pending[whole.saturating_sub(unit)..whole], unit, big_endian).next();
        if last.is_some_and(|last| (0xd800..0xdc00).contains(&last)) {
            whole -= unit;
        }
        let whole = if self.ended { pending.len() } else { whole };
        self.buffer.extend_from_slice(&encoding.decode(&pending[..whole]));
        pending.drain(..whole);
    }

    fn fill(&mut self) -> Result<(), Fault> {
        self.buffer.drain(..self.taken);
        (self.searched, self.taken) = (self.searched - self.taken, 0);
        if self.buffer.len() as u64 > self.max_line {
            return Err(Fault::too_large(Path::new(Self::NAME), self.max_line));
        }
        let into = self.wide.as_mut().map_or(&mut self.buffer, |(_, pending)| pending);
        let filled = into.len();
        into.resize(filled + CHUNK, 0);
        let read = loop {
            match io::stdin().read(&mut into[filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other,
            }
        };
        into.truncate(filled + read.as_ref().map_or(0, |&read| read));
        self.ended = read.map_err(|error| Fault::io(Path::new(Self::NAME), &error))? == 0;
        self.decode_pending();
        Ok(())
    }

    /// Reads the next line. Unless `patient` is set, it waits only a moment for more input.
    pub fn next(&mut self, patient: bool) -> Result<Next<'_>, Fault> {
        let end = loop {
            match memchr::memchr(b'\n', &self.buffer[self.searched..]) {
                Some(at) => break self.searched + at + 1,
                None if self.ended => break self.buffer.len(),
                None if !patient && !arrives_soon() => return Ok(Next::Stalled),
                None => {
                    self.searched = self.buffer.len();
                    self.fill()?;
                }
            }
        };
        let line = &self.buffer[self.taken..end];
        (self.taken, self.searched) = (end, end);
        if line.len() as u64 > self.max_line {
            return Err(Fault::too_large(Path::new(Self::NAME), self.max_line));
        }
        Ok(if line.is_empty() { Next::End } else { Next::Line(line) })
    }
}

#[cfg(unix)]
fn arrives_soon() -> bool {
    const MILLISECONDS: libc::c_int = 30;
    let mut input = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one live `pollfd`, and the count is one.
    unsafe { libc::poll(&mut input, 1, MILLISECONDS) != 0 }
}

#[cfg(not(unix))]
fn arrives_soon() -> bool {
    false
}
