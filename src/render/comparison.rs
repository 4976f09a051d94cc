//! The result of comparing two files, which every format is given.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::paint::names;
use super::programs::messages;
use super::reports::{Source, Status, Summary};
use crate::base::Pair;
use crate::diff::{Counts, Diff};
use crate::input::patch::{File, Origin};
use crate::tokens::Unit;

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
    /// The bytes are equal. They make this many tokens, if the format counts them.
    Identical(usize),
    /// The bytes differ, and nothing more was asked.
    Different,
    Binary,
    /// Only this directory has the file.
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
}

/// What begins a pair in a text format.
pub enum Opening {
    /// The lines that name both files.
    Names,
    Banner(Box<File>),
    /// Nothing more, because the banner has already been printed or `git_header` is enough.
    Done,
}

pub struct Comparison<'a> {
    pub names: Pair<Name>,
    /// One name for the pair, for lists of files.
    pub title: &'a Path,
    pub verdict: Verdict<'a>,
    pub notes: Vec<String>,
    pub rename: Option<Rename<'a>>,
    /// The lines that stand above the pair in a patch with renames, in place of the `diff` line.
    pub git_header: Vec<Vec<u8>>,
    pub opening: Opening,
    /// For a pair that was found in directories: the options, as the `diff` line above it repeats them.
    pub switches: Option<&'a [u8]>,
    /// The pair's place among all of this run.
    pub index: usize,
}

impl Comparison<'_> {
    pub fn status(&self) -> Status {
        let differs = match self.verdict {
            Verdict::Trouble(_) => return Status::Error,
            Verdict::Identical(_) | Verdict::CommonDirectories => false,
            Verdict::Text(diff) => diff.differs(),
            _ => true,
        };
        let is_binary = matches!(self.verdict, Verdict::Binary);
        Status::new(self.names.each().map(|name| name.absent), is_binary, differs || self.rename.is_some())
    }

    pub fn summary(&self, unit: Unit) -> Summary {
        let (counts, notes) = match self.verdict {
            Verdict::Text(diff) => {
                (diff.outcome.counts, self.notes.iter().map(|note| note.clone().into()).collect())
            }
            Verdict::Identical(kept) => (Some(Counts { kept, ..Counts::default() }), Vec::new()),
            _ => (None, vec![messages::sentence(self, true, false, false)]),
        };
        Summary {
            index: self.index,
            names: self.names.each().map(|name| names::bytes(name.shown()).into()),
            path: names::bytes(self.title).into(),
            source: self.rename.as_ref().map(|rename| Source {
                origin: Origin::Renamed,
                paths: rename.paths.map(|path| names::bytes(path).into()),
                similarity: Some(rename.similarity),
            }),
            status: self.status(),
            unit,
            counts,
            is_binary: matches!(self.verdict, Verdict::Binary),
            has_text: self.diff().is_some(),
            is_minimal: self.diff().is_none_or(Diff::is_exact),
            notes,
            commit: None,
        }
    }

    pub fn shows_a_change(&self) -> bool {
        !matches!(self.status(), Status::Identical | Status::Error)
    }

    pub fn diff(&self) -> Option<&Diff<'_>> {
        if let Verdict::Text(diff) = self.verdict { Some(diff) } else { None }
    }
}
