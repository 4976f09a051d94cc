//! The limits that a question can run into.

use std::fmt;

/// Why a question was refused. Each limit is counted in items, cells or steps,
/// never in time, so a question is refused on every machine or on none.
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
        /// The cells needed, after common ends and unshared items are set aside.
        cells: u64,
        /// The most cells allowed.
        limit: u64,
    },
    /// The search for the answer has too many steps.
    SearchTooLarge {
        /// The most steps allowed.
        limit: u64,
    },
    /// The search was given up early. Only the command asks for that.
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

/// What is left of a search's steps.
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
