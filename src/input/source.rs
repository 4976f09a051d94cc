//! An opened operand, read only as far as the comparison needs.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::mapping::{CHANGED, Mapping};
use crate::base::{Fault, LARGE, Pair, files, paths};

/// A file is binary if it has a NUL among this many first bytes.
pub const HEAD: usize = 4096;

/// Files from this size on are mapped.
const MAP_FROM: u64 = 1 << 18;

const CHUNK: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// A path, or `-` for standard input.
    File(PathBuf),
    /// A file that is missing, and counts as empty.
    Absent(PathBuf),
    /// The text itself.
    Literal(OsString),
}

impl Operand {
    pub fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Absent(path) => path,
            Self::Literal(text) => Path::new(text),
        }
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent(_))
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub struct Source {
    pub path: PathBuf,
    pub modified: SystemTime,
    content: Content,
    identity: Option<Identity>,
}

#[derive(Clone, Copy, PartialEq)]
enum Identity {
    /// A device and inode, read from the beginning.
    Inode(files::Inode),
    /// The same file as the other side.
    Other,
}

enum Content {
    /// What has been read, and the file while it may hold more.
    Read(Vec<u8>, Option<File>),
    Mapped(Mapping),
}

impl Source {
    pub fn open(operand: &Operand) -> Result<Self, Fault> {
        let whole = |bytes| Self::holding(operand.path().into(), SystemTime::UNIX_EPOCH, bytes);
        match operand {
            Operand::File(path) if paths::is_emulated(path) => {
                Ok(Self::holding(path.clone(), SystemTime::now(), Vec::new()))
            }
            Operand::File(path) => Self::open_file(path).map_err(|error| Fault::io(path, &error)),
            Operand::Absent(_) => Ok(whole(Vec::new())),
            Operand::Literal(text) => Ok(whole(text.as_encoded_bytes().into())),
        }
    }

    pub fn read(operand: &Operand, max_size: u64) -> Result<Self, Fault> {
        let mut source = Self::open(operand)?;
        source.read_all(max_size)?;
        Ok(source)
    }

    pub fn holding(path: PathBuf, modified: SystemTime, bytes: Vec<u8>) -> Self {
        Self { path, modified, content: Content::Read(bytes, None), identity: None }
    }

    fn open_file(path: &Path) -> io::Result<Self> {
        let is_stdin = is_stdin(path);
        let mut file = if is_stdin { files::duplicate(io::stdin())? } else { File::open(path)? };
        let metadata = match file.metadata() {
            // The console and `NUL` have no metadata.
            Err(_) if cfg!(windows) && is_stdin => {
                let content = Content::Read(Vec::new(), Some(file));
                return Ok(Self { path: path.into(), modified: SystemTime::now(), content, identity: None });
            }
            metadata => metadata?,
        };
        let regular = files::is_regular(&file, &metadata);
        let from_start = !(is_stdin && regular) || file.stream_position()? == 0;
        let modified = metadata.modified().ok().filter(|_| regular).unwrap_or_else(SystemTime::now);
        let size = metadata.len();
        let content = if regular && size < MAP_FROM && !is_stdin {
            // A read that returns exactly the stated size has reached the end. Any other count means that the
            // size is wrong, as in /proc, so reading must continue.
            let mut bytes = vec![0; if size == 0 { HEAD } else { size as usize + 1 }];
            let count = read_some(&mut file, &mut bytes)?;
            bytes.truncate(count);
            Content::Read(bytes, (count as u64 != size).then_some(file))
        } else {
            let mapping = (regular && from_start && size >= MAP_FROM)
                .then(|| Mapping::new(&file, &metadata, path))
                .flatten();
            mapping.map_or_else(|| Content::Read(Vec::new(), Some(file)), Content::Mapped)
        };
        let identity = files::inode(&metadata).filter(|_| from_start).map(Identity::Inode);
        Ok(Self { path: path.into(), modified, content, identity })
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.content {
            Content::Read(bytes, _) => bytes,
            Content::Mapped(mapping) => mapping.bytes(),
        }
    }

    /// Whether it is small and has been read in full.
    pub fn is_small(&self) -> bool {
        !matches!(self.content, Content::Read(_, Some(_))) && self.bytes().len() < LARGE
    }

    /// Whether it is so small that no comparison of it can take long.
    pub fn is_quick(&self) -> bool {
        self.is_small() && self.bytes().len() < CHUNK
    }

    /// Fails if the file has changed in a way that [`bytes`](Self::bytes) may have shown.
    pub fn check_unchanged(&self) -> Result<(), Fault> {
        match &self.content {
            Content::Mapped(mapping) if mapping.has_changed() => Err(Fault::new(&self.path, CHANGED)),
            _ => Ok(()),
        }
    }

    /// Replaces a mapping with a new copy of the file in memory, which other processes cannot change.
    pub fn unmap(&mut self, max_size: u64) -> Result<(), Fault> {
        if let Content::Mapped(mapping) = &self.content {
            let file = mapping.file().map_err(|error| Fault::io(&self.path, &error))?;
            self.content = Content::Read(Vec::with_capacity(mapping.bytes().len() + 2 * CHUNK), Some(file));
        }
        self.read_all(max_size)
    }

    /// Reads another chunk, and returns false at the end of the file.
    fn read_more(&mut self) -> Result<bool, Fault> {
        let Content::Read(bytes, rest @ Some(_)) = &mut self.content else { return Ok(false) };
        let held = bytes.len();
        bytes.resize(held + CHUNK, 0);
        let count = rest.as_mut().map_or(Ok(0), |file| read_some(file, &mut bytes[held..]));
        bytes.truncate(held + *count.as_ref().unwrap_or(&0));
        if count.map_err(|error| Fault::io(&self.path, &error))? == 0 {
            *rest = None;
        }
        Ok(rest.is_some())
    }

    /// The first bytes: enough to tell text from binary.
    pub fn head(&mut self) -> Result<&[u8], Fault> {
        while self.bytes().len() < HEAD && self.read_more()? {}
        Ok(&self.bytes()[..self.bytes().len().min(HEAD)])
    }

    pub fn read_all(&mut self, max_size: u64) -> Result<(), Fault> {
        while self.bytes().len() as u64 <= max_size {
            if !self.read_more()? {
                return Ok(());
            }
        }
        Err(Fault::too_large(&self.path, max_size))
    }

    /// A second source with what this one has read.
    pub fn twin(&self, path: &Path) -> Self {
        Self::holding(path.into(), self.modified, self.bytes().into())
    }

    /// A placeholder for the other side, when both sides name this same file.
    pub fn stand_in(&self) -> Self {
        Self {
            identity: Some(Identity::Other),
            ..Self::holding(self.path.clone(), self.modified, Vec::new())
        }
    }

    /// The bytes after `compared`. If there are none, this drops the buffer and reads more.
    fn unseen(&mut self, compared: &mut usize) -> Result<&[u8], Fault> {
        if let Content::Read(bytes, Some(_)) = &mut self.content
            && *compared == bytes.len()
        {
            bytes.clear();
            *compared = 0;
            self.read_more()?;
        }
        Ok(&self.bytes()[*compared..])
    }
}

impl Pair<Source> {
    /// Whether both sides are the same file. If it is a pipe, it can be read only once.
    pub fn is_one_file(&self) -> bool {
        self.old.identity.is_some_and(|old| old == Identity::Other || Some(old) == self.new.identity)
    }

    /// Compares to the first difference, in constant memory. Uses up a source
    /// that has not been read in full.
    pub fn same_bytes(&mut self) -> Result<bool, Fault> {
        if let (Content::Mapped(old), Content::Mapped(new)) = (&self.old.content, &self.new.content) {
            return Ok(old.same_bytes(new));
        }
        let mut compared = Pair::new(0, 0);
        loop {
            let (old, new) = (self.old.unseen(&mut compared.old)?, self.new.unseen(&mut compared.new)?);
            let count = old.len().min(new.len());
            if count == 0 || old[..count] != new[..count] {
                return Ok(old.is_empty() && new.is_empty());
            }
            compared = compared.map(|compared| compared + count);
        }
    }
}

fn read_some(file: &mut File, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match file.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
