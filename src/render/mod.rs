//! Hunks to bytes, one file per format.

pub mod alignment;
pub mod answers;
mod columns;
mod context;
mod ed;
mod glyphs;
mod header;
pub mod html;
mod inline;
mod json;
mod line;
mod merged;
mod messages;
pub mod names;
mod normal;
mod page;
mod palette;
pub mod patch;
mod rcs;
mod side_by_side;
pub mod stat;
pub mod table;
mod template;
mod unified;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use regex::bytes::Regex;

pub use glyphs::escaped;
pub use merged::Templates;
pub use page::Page;
pub use palette::Palette;
pub use stat::plural;

use crate::base::Pair;
use crate::diff::Diff;
use crate::tokens::Unit;

#[derive(Clone, Debug)]
pub enum Format {
    Unified,
    Context,
    Normal,
    Ed,
    ForwardEd,
    Rcs,
    Merged(Box<Templates>),
    SideBySide,
    Json,
    Html,
    Stat,
    Numstat,
}

impl Format {
    /// Whether it gives an account of files and counts, rather than a diff among messages.
    pub fn is_report(&self) -> bool {
        matches!(self, Self::Json | Self::Html | Self::Stat | Self::Numstat)
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub format: Format,
    pub unit: Unit,
    pub context: usize,
    /// `None` without colour.
    pub palette: Option<Palette>,
    /// A person is reading: show control characters as escapes, and lay the diff out for the eye.
    pub for_reader: bool,
    /// Follow GNU diff where lcsdiff would choose otherwise.
    pub as_gnu: bool,
    /// The labels are for `patch` to read, which needs a tab after one that has a space.
    pub labels_are_paths: bool,
    /// Say only whether files differ.
    pub brief: bool,
    pub report_identical: bool,
    /// Print inline changes alone, with no headers and nothing left out.
    pub bare: bool,
    pub line_numbers: bool,
    pub heading: Option<Regex>,
    pub width: usize,
    pub tab_size: usize,
    pub expand_tabs: bool,
    pub initial_tab: bool,
    pub suppress_blank_empty: bool,
    pub suppress_common_lines: bool,
    pub left_column: bool,
    /// Give times as `ctime` does, as POSIX asks of the context format in its own locale.
    pub posix_times: bool,
}

impl Options {
    /// Whether changed words are emphasised, and invisible changes revealed.
    fn emphasises(&self) -> bool {
        self.for_reader && self.palette.is_some()
    }

    /// Whether equal files are printed too.
    pub fn prints_equal_files(&self) -> bool {
        match &self.format {
            _ if self.brief => false,
            Format::SideBySide => !self.suppress_common_lines && !self.for_reader,
            Format::Merged(templates) => templates.print_unchanged(),
            _ => false,
        }
    }
}

/// How a file is named in the output.
#[derive(Clone)]
pub struct Name {
    pub path: PathBuf,
    /// Stands in for both the path and the time.
    pub label: Option<PathBuf>,
    pub modified: SystemTime,
    pub absent: bool,
}

impl Name {
    fn shown(&self) -> &Path {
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

pub struct Report<'a> {
    pub names: Pair<Name>,
    /// One name for the pair, for lists of files.
    pub title: &'a Path,
    pub verdict: Verdict<'a>,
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
    fn name(self) -> &'static str {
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
    fn status(&self) -> Status {
        match self.verdict {
            Verdict::Trouble(_) => Status::Error,
            _ if self.names.old.absent => Status::Added,
            _ if self.names.new.absent => Status::Removed,
            Verdict::Binary => Status::Binary,
            Verdict::Identical(_) | Verdict::CommonDirectories => Status::Identical,
            Verdict::Text(diff) if !diff.differs => Status::Identical,
            _ => Status::Different,
        }
    }

    fn diff(&self) -> Option<&Diff<'_>> {
        if let Verdict::Text(diff) = self.verdict { Some(diff) } else { None }
    }
}

/// Prints what the format has to say about one pair. The formats that sum up
/// return a row for their [`finish`].
pub fn report(page: &mut Page, report: &Report) -> Option<stat::Row> {
    let options = page.options;
    let row = matches!(options.format, Format::Html | Format::Stat).then(|| stat::Row::new(report)).flatten();
    match options.format {
        Format::Json => json::pair(page, report),
        Format::Html => row.iter().for_each(|row| html::section(page, report, row)),
        Format::Numstat => stat::numbers(page, report),
        Format::Stat => {}
        _ => {
            if let Some(diff) = report.diff().filter(|_| !options.brief) {
                text(page, report, diff);
            }
            messages::verdict(page, report);
        }
    }
    row
}

fn text(page: &mut Page, report: &Report, diff: &Diff) {
    let options = page.options;
    let has_changes = diff.differs && diff.shown_changes().next().is_some();
    if !has_changes && !options.prints_equal_files() {
        return;
    }
    header::command(page, report);
    match &options.format {
        Format::Context => context::print(page, &report.names, diff),
        Format::Normal => normal::print(page, diff),
        Format::Ed => ed::backward(page, diff),
        Format::ForwardEd => ed::forward(page, diff),
        Format::Rcs => rcs::print(page, diff),
        Format::Merged(templates) => merged::print(page, diff, templates),
        Format::SideBySide if options.for_reader => side_by_side::print(page, &report.names, diff),
        Format::SideBySide => columns::print(page, diff),
        _ if diff.unit() == Unit::Line => unified::print(page, &report.names, diff),
        _ => inline::print(page, &report.names, diff),
    }
}

/// What comes before the first pair.
pub fn begin(page: &mut Page) {
    if let Format::Html = page.options.format {
        html::begin(page);
    }
}

/// What comes after the last pair.
pub fn finish(page: &mut Page, rows: &[stat::Row]) {
    match page.options.format {
        Format::Html => html::finish(page, rows),
        Format::Stat => stat::histogram(page, rows),
        _ => {}
    }
}

/// Lines that git supplies or expects above a file's diff.
pub fn preamble(page: &mut Page, lines: &[Vec<u8>]) {
    for line in lines {
        page.styled(palette::Style::Header, line);
        page.newline();
    }
}
