//! Errors that name a file.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::pair::Pair;

#[derive(Debug)]
pub struct Fault {
    pub path: PathBuf,
    pub cause: String,
}

impl Fault {
    pub fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self { path: path.into(), cause: cause.to_string() }
    }

    pub fn too_large(path: &Path, max_size: u64) -> Self {
        Self::new(path, format!("larger than the size limit of {max_size} bytes; --max-size raises it"))
    }

    pub fn io(path: &Path, error: &io::Error) -> Self {
        Self::new(path, describe(error))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path.display(), self.cause)
    }
}

impl std::error::Error for Fault {}

impl From<Fault> for Vec<Fault> {
    fn from(fault: Fault) -> Self {
        vec![fault]
    }
}

/// The system's wording for an error, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}

impl<T> Pair<Result<T, Fault>> {
    /// Both values, or the errors of the sides that failed.
    pub fn transpose(self) -> Result<Pair<T>, Vec<Fault>> {
        match (self.old, self.new) {
            (Ok(old), Ok(new)) => Ok(Pair::new(old, new)),
            (old, new) => Err(old.err().into_iter().chain(new.err()).collect()),
        }
    }
}
