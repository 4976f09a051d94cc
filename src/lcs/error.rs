//! The errors for inputs that exceed a limit.

use std::fmt;

/// The limit that a computation exceeded. Limits count items, cells or steps, never time, so the same input
/// fails on every machine or on none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A sequence has too many items.
    TooLong {
        /// The most items that a sequence may have.
        limit: usize,
    },
    /// The answer needs a table that is too large to hold.
    TableTooLarge {
        /// The cells needed, not counting the common ends or items that only one side has.
        cells: u64,
        /// The most cells allowed.
        limit: u64,
    },
    /// The search for the answer has too many steps.
    SearchTooLarge {
        /// The most steps allowed.
        limit: u64,
    },
    /// The search stopped early because it was predicted to exceed the limit. Only the command enables this.
    #[doc(hidden)]
    SearchHopeless { limit: u64 },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong { limit } => write!(f, "too many tokens: the limit is {limit}"),
            Self::TableTooLarge { cells, limit } => {
                write!(f, "the table needs {cells} cells: the limit is {limit}")
            }
            Self::SearchTooLarge { limit } => {
                write!(f, "the search is too large: the limit is {limit} steps")
            }
            Self::SearchHopeless { limit } => {
                write!(f, "the search is too large: it is on course to pass the limit of {limit} steps")
            }
        }
    }
}

impl std::error::Error for Error {}

/// Counts a search's work against its limit.
pub struct Steps {
    left: u64,
    limit: u64,
}

impl Steps {
    pub fn new(limit: u64) -> Self {
        Self { left: limit, limit }
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn spent(&self) -> u64 {
        self.limit - self.left
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Error> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.ok_or(Error::SearchTooLarge { limit: self.limit })?;
        Ok(())
    }
}
