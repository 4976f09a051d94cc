//! Reads the lines of a patch as they arrive.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Item, Reader};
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
    /// `None` for standard input.
    file: Option<fs::File>,
    name: PathBuf,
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

    /// Opens a file, or else standard input, and waits for the first bytes.
    pub fn open(path: Option<&Path>, max_line: u64) -> Result<Self, Fault> {
        let file =
            path.map(|path| fs::File::open(path).map_err(|error| Fault::io(path, &error))).transpose()?;
        let name = path.unwrap_or(Path::new(Self::NAME)).into();
        let mut stream = Self {
            file,
            name,
            buffer: Vec::new(),
            taken: 0,
            searched: 0,
            wide: None,
            ended: false,
            max_line,
        };
        stream.fill()?;
        Ok(stream)
    }

    /// Whether a path names a regular file that has a diff near its start.
    pub fn holds_patch(path: &Path) -> bool {
        const SEARCHED: u64 = 1 << 20;
        let (mut head, mut reader) = (Vec::new(), Reader::default());
        if path.is_file()
            && let Ok(file) = fs::File::open(path)
        {
            // An unreadable file is no patch.
            let _ = file.take(SEARCHED).read_to_end(&mut head);
        }
        head.split_inclusive(|&byte| byte == b'\n').for_each(|line| reader.feed(line));
        reader.finish();
        reader.items.iter().any(|item| matches!(item, Item::Header(_) | Item::Hunk(..)))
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
            return Err(Fault::too_large(&self.name, self.max_line));
        }
        let into = self.wide.as_mut().map_or(&mut self.buffer, |(_, pending)| pending);
        let filled = into.len();
        into.resize(filled + CHUNK, 0);
        let read = loop {
            let room = &mut into[filled..];
            match if let Some(file) = &mut self.file { file.read(room) } else { io::stdin().read(room) } {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other,
            }
        };
        into.truncate(filled + read.as_ref().map_or(0, |&read| read));
        self.ended = read.map_err(|error| Fault::io(&self.name, &error))? == 0;
        self.decode_pending();
        Ok(())
    }

    /// Reads the next line. Unless `patient` is set, it waits only a moment for more input.
    pub fn next(&mut self, patient: bool) -> Result<Next<'_>, Fault> {
        let end = loop {
            match memchr::memchr(b'\n', &self.buffer[self.searched..]) {
                Some(at) => break self.searched + at + 1,
                None if self.ended => break self.buffer.len(),
                None if !patient && self.file.is_none() && !arrives_soon() => return Ok(Next::Stalled),
                None => {
                    self.searched = self.buffer.len();
                    self.fill()?;
                }
            }
        };
        let line = &self.buffer[self.taken..end];
        (self.taken, self.searched) = (end, end);
        if line.len() as u64 > self.max_line {
            return Err(Fault::too_large(&self.name, self.max_line));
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
