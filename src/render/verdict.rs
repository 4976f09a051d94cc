//! What came of comparing a pair, which is what every format is given.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::paint::names;
use crate::base::Pair;
use crate::diff::Diff;
use crate::input::patch::File;

/// How a file is named in the output.
#[derive(Clone)]
pub struct Name {
    pub path: PathBuf,
    /// Stands in for both the path and the time.
    pub label: Option<PathBuf>,
    /// The label is for `patch` to read, which needs a tab after one that has a space.
    pub label_is_path: bool,
    pub modified: SystemTime,
    pub absent: bool,
}

impl Name {
    pub fn shown(&self) -> &Path {
        self.label.as_ref().unwrap_or(&self.path)
    }
}

/// What came of one pair of names.
pub enum Verdict<'a> {
    /// Text that was compared, whether or not it differs.
    Text(&'a Diff<'a>),
    /// Equal bytes, which make this many tokens if the format counts them.
    Identical(usize),
    /// Different bytes, where that was all the question.
    Different,
    Binary,
    /// In this directory.
    OnlyIn(&'a Path),
    CommonDirectories,
    Unlike(Pair<&'static str>),
    /// Symbolic links with different targets.
    Links(Pair<&'a Path>),
    Trouble(&'a str),
}

/// A removed file that was paired with an added one.
pub struct Rename<'a> {
    /// From the roots of the trees.
    pub paths: Pair<&'a Path>,
    /// By line, from 0 to 1.
    pub similarity: f64,
}

impl Rename<'_> {
    /// Rounded down, so that 100 means that every line was kept.
    pub fn percent(&self) -> u32 {
        // 0.57 times 100 falls just short of 57.
        (self.similarity * 100.0 + 1e-9) as u32
    }

    /// Both paths, with `arrow` between them.
    pub fn title(&self, arrow: &str) -> Vec<u8> {
        names::joined(self.paths.map(names::bytes), arrow)
    }
}

/// What begins a pair in a text format.
pub enum Opening {
    /// The lines that name both files.
    Names,
    Banner(Box<File>),
    /// Its banner has been seen to.
    Done,
}

pub struct Report<'a> {
    pub names: Pair<Name>,
    /// One name for the pair, for lists of files.
    pub title: &'a Path,
    pub verdict: Verdict<'a>,
    pub rename: Option<Rename<'a>>,
    /// The lines that stand above the pair in a patch with renames, in place of the `diff` line.
    pub git_header: Vec<Vec<u8>>,
    pub opening: Opening,
    /// For a pair that was found in directories: the options, as the `diff` line above it repeats them.
    pub switches: Option<&'a [u8]>,
    /// The pair's place among all of this run.
    pub index: usize,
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

impl Report<'_> {
    pub fn status(&self) -> Status {
        match self.verdict {
            Verdict::Trouble(_) => Status::Error,
            _ if self.names.old.absent => Status::Added,
            _ if self.names.new.absent => Status::Removed,
            Verdict::Binary => Status::Binary,
            _ if self.rename.is_some() => Status::Different,
            Verdict::Identical(_) | Verdict::CommonDirectories => Status::Identical,
            Verdict::Text(diff) if !diff.differs => Status::Identical,
            _ => Status::Different,
        }
    }

    pub fn shows_a_change(&self) -> bool {
        !matches!(self.status(), Status::Identical | Status::Error)
    }

    pub fn diff(&self) -> Option<&Diff<'_>> {
        if let Verdict::Text(diff) = self.verdict { Some(diff) } else { None }
    }
}
