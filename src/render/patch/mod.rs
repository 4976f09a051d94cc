//! Sets the hunks of a patch among its headers and its other text.

mod margin;
mod report;
mod view;

use std::sync::Arc;

use super::{Format, Options};
use crate::diff::{Counts, Diff, Wanted};
use crate::input::patch::{Header, Hunk};
use crate::tokens::Unit;

const UTF16_NOTE: &str = "this looks like UTF-16, which git cuts into lines at the wrong places; \
    GIT_EXTERNAL_DIFF=lcsdiff git diff decodes it";

/// Takes the parts of a patch in order, and appends what it prints to `out`.
pub trait Frame {
    /// Lines that belong to no file.
    fn text(&mut self, out: &mut Vec<u8>, text: &[u8]);

    /// Lines that describe no change, whatever they look like, such as a commit message.
    fn quote(&mut self, out: &mut Vec<u8>, text: &[u8]);

    /// A line of a binary patch.
    fn data(&mut self, out: &mut Vec<u8>, data: &[u8]);

    fn header(&mut self, out: &mut Vec<u8>, header: &Arc<Header>);

    /// Takes the place of `header` for a file that `option` leaves out. A person is told so, and a program
    /// gets nothing, as it would from a diff of trees.
    fn left_out(&mut self, out: &mut Vec<u8>, header: &Header, option: &str);

    fn hunks(&mut self, out: &mut Vec<u8>, header: &Arc<Header>, drawn: Drawn);

    /// Returns the notes that belong right after what has been printed.
    fn take_notes(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Returns the notes for which the format has no place.
    fn finish(&mut self, out: &mut Vec<u8>) -> Vec<String>;
}

impl Options {
    /// `None` if the view shows neither syntax colours nor headings of its own.
    pub fn wants_of_whole_files(&self) -> Option<Wanted> {
        let is_html = matches!(self.format, Format::Html(_));
        let shows_syntax = is_html || self.paint.reader.has_colour() && !self.drops_syntax();
        let (syntax, headings) =
            (self.paint.syntax.filter(|_| shows_syntax), is_html || self.paint.banners.is_some());
        let two_columns = !matches!(self.format, Format::Unified(_));
        (syntax.is_some() || headings).then_some(Wanted { syntax, two_columns, headings })
    }
}

pub fn frame(options: &Options) -> Box<dyn Frame + '_> {
    match options.format.report() {
        Some(report) => Box::new(report::ReportFrame::new(options, report)),
        None => Box::new(view::ViewFrame::new(options)),
    }
}

/// Some of one file's hunks, as they are printed.
#[derive(Default)]
pub struct Drawn {
    bytes: Vec<u8>,
    counts: Counts,
    /// No option ignores them all. By word they may differ with nothing to count.
    differs: bool,
    inexact: bool,
    cut_off: bool,
    /// It explains what the hunks cannot show.
    note: Option<String>,
}

impl Drawn {
    pub fn with_bytes(self, bytes: Vec<u8>) -> Self {
        Self { bytes, ..self }
    }

    /// A merge is counted against its first parent, as git counts it.
    pub fn new(hunk: &Hunk, first_parent: &Diff) -> Self {
        Self {
            bytes: Vec::new(),
            counts: first_parent.outcome.counts.unwrap_or_default(),
            differs: first_parent.differs(),
            inexact: !first_parent.is_exact(),
            cut_off: hunk.cut_off.is_some(),
            note: match first_parent.unit() {
                _ if hunk.looks_like_utf16() => Some(UTF16_NOTE.into()),
                // A diff by word may not mark a change of line endings or white space.
                Unit::Word => first_parent.unmarked_note(),
                Unit::Line | Unit::Char | Unit::Byte => None,
            },
        }
    }
}
