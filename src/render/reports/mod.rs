//! The formats that give an account of files and counts. Two files, two trees and a patch all feed
//! them through [`Report`].

pub mod html;
pub mod json;
pub mod stat;
mod summary;

pub use summary::{Source, Status, Summary};

use super::paint::Page;
use crate::tokens::Unit;

/// A report is `begin`; then for each file `begin_file`, its hunks and `end_file`, with any `text`
/// between the files; and then `finish`. Files may be printed on several threads at once.
pub trait Report {
    /// Whether it is one document, which shows hunks, holds its own notes and cannot be cut short.
    fn is_document(&self) -> bool {
        false
    }

    /// Whether it includes the files that are equal, and the changes that a patch describes in words.
    fn includes_every_file(&self) -> bool {
        false
    }

    /// Whether `finish` lists the files, so that their summaries must be kept until then.
    fn lists_files(&self) -> bool;

    fn begin(&self, _: &mut Page) {}

    fn begin_file(&self, _: &mut Page, _: &Summary, _: Totals) {}

    /// What stands between two hunks of one file.
    fn separator(&self) -> &'static str {
        ""
    }

    fn end_file(&self, _: &mut Page, _: &Summary, _: Totals) {}

    /// Lines of a patch that belong to no file, such as a commit message.
    fn text(&self, _: &mut Page, _: &[u8], _: &mut Pending) {}

    fn end_text(&self, _: &mut Page, _: &mut Pending) {}

    /// `note` is about the whole run.
    fn finish(&self, _: &mut Page, _: &Pending, _note: Option<&str>) {}
}

/// When a file's status, counts and notes are known. A patch is read as it arrives, so it has them last.
#[derive(Clone, Copy, PartialEq)]
pub enum Totals {
    BeforeHunks,
    AfterHunks,
}

/// What a report has been given and has not finished printing.
pub struct Pending {
    pub unit: Unit,
    /// The files that are still to be listed.
    pub files: Vec<Summary>,
    /// A block of text has been opened and not closed.
    in_text: bool,
}

impl Pending {
    pub fn new(unit: Unit, files: Vec<Summary>) -> Self {
        Self { unit, files, in_text: false }
    }
}
