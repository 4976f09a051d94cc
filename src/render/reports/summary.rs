//! What a report says about one file, whether that was compared here or comes from a patch.

use crate::base::Pair;
use crate::diff::Counts;
use crate::input::patch::Origin;
use crate::render::paint::names;
use crate::tokens::Unit;

pub struct Summary {
    /// Its place among the files of the run.
    pub index: usize,
    pub names: Pair<Vec<u8>>,
    /// The one name that stands for both in a list.
    pub path: Vec<u8>,
    pub source: Option<Source>,
    pub status: Status,
    pub unit: Unit,
    /// `None` for what has no tokens, such as a binary file.
    pub counts: Option<Counts>,
    pub is_binary: bool,
    /// Whether its lines were compared, so that it may have hunks.
    pub has_text: bool,
    /// Whether its hunks are a minimal script.
    pub is_minimal: bool,
    pub notes: Vec<Vec<u8>>,
    pub commit: Option<String>,
}

/// Where a renamed or copied file came from.
pub struct Source {
    pub origin: Origin,
    pub paths: Pair<Vec<u8>>,
    /// From 0 to 1.
    pub similarity: Option<f64>,
}

impl Summary {
    /// Its name in a list. A renamed or copied file has both of its paths, with `arrow` between them.
    pub fn title(&self, arrow: &str) -> Vec<u8> {
        match &self.source {
            Some(source) => names::joined(source.paths.each().map(Vec::as_slice), arrow),
            None => names::on_one_line(&self.path).into(),
        }
    }
}

/// A verdict in one word, as reports give it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Identical,
    Different,
    Binary,
    Added,
    Removed,
    Error,
}

impl Status {
    /// For a file that could be read. A new name or mode counts as a difference.
    pub fn new(absent: Pair<bool>, is_binary: bool, differs: bool) -> Self {
        match absent {
            Pair { old: true, .. } => Self::Added,
            Pair { new: true, .. } => Self::Removed,
            _ if is_binary => Self::Binary,
            _ if differs => Self::Different,
            _ => Self::Identical,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Identical => "identical",
            Self::Different => "different",
            Self::Binary => "binary",
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Error => "error",
        }
    }
}
