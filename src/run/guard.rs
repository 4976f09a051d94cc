//! Lets through only output that was made from the files as they were compared.

use std::io::{self, Write};

use crate::base::{Fault, Pair};
use crate::input::Source;

/// The files are checked again after this many bytes of output.
const PIECE: usize = 1 << 17;

pub struct Guard<'a> {
    destination: &'a mut dyn Write,
    sources: Pair<&'a Source>,
    faults: Vec<Fault>,
    at_margin: bool,
}

impl<'a> Guard<'a> {
    pub fn new(destination: &'a mut dyn Write, sources: Pair<&'a Source>) -> Self {
        Self { destination, sources, faults: Vec::new(), at_margin: true }
    }

    /// Fails with each file that changed before all was written. A line that this
    /// broke off is ended, after the code that would `reset` its colour.
    pub fn finish(self, reset: &[u8]) -> Result<(), Vec<Fault>> {
        if self.faults.is_empty() {
            return Ok(());
        }
        if !self.at_margin {
            // The destination keeps its own errors.
            let _ = self.destination.write_all(&[reset, b"\n"].concat());
        }
        Err(self.faults)
    }
}

impl Write for Guard<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE)];
        // A page passes on a long line straight from the file, where it could change after the check.
        let is_in_file = self.sources.any(|source| source.bytes().as_ptr_range().contains(&piece.as_ptr()));
        let copy = is_in_file.then(|| piece.to_vec());
        let piece = copy.as_deref().unwrap_or(piece);
        if let Err(faults) = self.sources.map(Source::check_unchanged).transpose() {
            self.faults = faults;
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.destination.write_all(piece)?;
        self.at_margin = piece.ends_with(b"\n");
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.destination.flush()
    }
}
