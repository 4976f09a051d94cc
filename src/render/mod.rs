//! Hunks to bytes: a folder for each kind of reader, and a file for each format.

mod excerpt;
mod frame;
pub mod paint;
pub mod programs;
pub mod reports;
mod verdict;
pub mod views;

use std::io::Write;

pub use frame::{Drawn, Frame};
use paint::theme::Shade;
pub use paint::{Colours, Hunks, Page, Palette, Reader, escaped, names};
pub use programs::columns::Columns;
pub use programs::merged::Templates;
use programs::{columns, context, ed, header, merged, messages, normal, rcs, unified};
pub use reports::stat::{Row, plural};
use reports::{html, json, stat};
pub use verdict::{Name, Opening, Rename, Report, Verdict};
use views::{banner, inline, side_by_side};

use crate::base::Pair;
use crate::diff::{Diff, Heading};
use crate::tokens::Unit;

/// A format, with the options that only it has.
#[derive(Clone, Debug)]
pub enum Format {
    Unified(Hunks),
    /// Inline changes alone, with no headers and nothing left out.
    Bare,
    Context {
        hunks: Hunks,
        /// Give times as `ctime` does, as POSIX asks of this format in its own locale.
        posix_times: bool,
    },
    Normal,
    Ed,
    ForwardEd,
    Rcs,
    Merged(Box<Templates>),
    SideBySide(Hunks, Columns),
    Json(Hunks),
    /// Without a shade it follows the browser.
    Html(Hunks, Option<Shade>),
    Stat {
        width: usize,
    },
    Numstat,
}

impl Format {
    /// Whether it gives an account of files and counts, rather than a diff among messages.
    pub fn is_report(&self) -> bool {
        matches!(self, Self::Json(_) | Self::Html(..) | Self::Stat { .. } | Self::Numstat)
    }

    pub fn is_json(&self) -> bool {
        matches!(self, Self::Json(_))
    }

    /// Whether it is one document, which holds its own notes and cannot be cut.
    pub fn is_document(&self) -> bool {
        matches!(self, Self::Json(_) | Self::Html(..))
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub format: Format,
    pub paint: paint::Options,
    pub unit: Unit,
    /// Say only whether files differ.
    pub brief: bool,
    pub report_identical: bool,
}

impl Options {
    pub fn page<'a>(&'a self, destination: &'a mut dyn Write) -> Page<'a> {
        Page::new(destination, &self.paint)
    }

    /// For a patch that is to keep its headers.
    pub fn keep_lines_of_patch(&mut self) {
        self.paint.banners = None;
        if let Format::Unified(hunks) = &mut self.format {
            hunks.heading = Heading::Given;
        }
    }

    /// Whether the output has colours, but none for syntax. It may ask the terminal.
    pub fn drops_syntax(&self) -> bool {
        match self.format {
            Format::Html(..) => self.paint.syntax.is_none(),
            _ if !self.paint.reader.has_colour() => false,
            Format::Unified(_) if self.unit == Unit::Line => !self.paint.colours_syntax(),
            Format::SideBySide(..) => !self.paint.colours_syntax(),
            _ => true,
        }
    }

    /// Whether equal files are printed too.
    pub fn prints_equal_files(&self) -> bool {
        match &self.format {
            _ if self.brief => false,
            Format::SideBySide(_, columns) => {
                !columns.suppress_common_lines && !self.paint.reader.is_person()
            }
            Format::Merged(templates) => templates.print_unchanged(),
            _ => false,
        }
    }

    /// What comes before the first pair.
    pub fn begin(&self, destination: &mut dyn Write) {
        if let Format::Html(_, shade) = self.format {
            html::begin(&mut self.page(destination), shade);
        }
    }

    /// Prints what the format has to say about one pair. The formats that sum up
    /// return a row for their [`finish`](Self::finish).
    pub fn report(&self, destination: &mut dyn Write, report: &Report) -> Option<Row> {
        // Opening a page may mean asking the terminal for its colours.
        let is_silent = matches!(report.verdict, Verdict::Identical(_))
            && !report.shows_a_change()
            && !self.report_identical;
        if is_silent && !self.format.is_report() {
            return None;
        }
        let page = &mut self.page(destination);
        let row =
            matches!(self.format, Format::Html(..) | Format::Stat { .. }).then(|| Row::new(report)).flatten();
        let wanted = |hunks| Some(hunks).filter(|_| !self.brief);
        match &self.format {
            Format::Json(hunks) => json::pair(page, report, self.unit, wanted(hunks)),
            Format::Html(hunks, _) => {
                row.iter().for_each(|row| html::section(page, report, row, wanted(hunks)))
            }
            Format::Numstat => stat::numbers(page, report),
            Format::Stat { .. } => {}
            _ if let (Opening::Banner(file), Some(width)) = (&report.opening, self.paint.banners) => {
                banner::print(page, file, b"", width);
                report.diff().into_iter().for_each(|diff| self.text(page, report, diff));
            }
            _ => {
                header::preamble(page, &report.git_header);
                if let Some(diff) = report.diff().filter(|_| !self.brief) {
                    self.text(page, report, diff);
                }
                messages::verdict(page, report, self.brief, self.report_identical);
            }
        }
        row
    }

    fn text(&self, page: &mut Page, report: &Report, diff: &Diff) {
        let has_changes = diff.differs && diff.shown_changes().next().is_some();
        if !has_changes && !self.prints_equal_files() {
            return;
        }
        let (names, is_named) = (&report.names, matches!(report.opening, Opening::Names));
        if is_named {
            header::command(page, report);
        }
        match &self.format {
            Format::Unified(hunks) => {
                if is_named {
                    header::files(page, Pair::new("---", "+++"), names, false);
                }
                if self.unit == Unit::Line {
                    unified::hunks(page, diff, hunks)
                } else {
                    inline::hunks(page, diff, hunks)
                }
            }
            Format::Bare => inline::bare(page, diff),
            Format::Context { hunks, posix_times } => context::print(page, names, diff, hunks, *posix_times),
            Format::Normal => normal::print(page, diff),
            Format::Ed => ed::backward(page, diff),
            Format::ForwardEd => ed::forward(page, diff),
            Format::Rcs => rcs::print(page, diff),
            Format::Merged(templates) => merged::print(page, diff, templates),
            Format::SideBySide(hunks, columns) if self.paint.reader.is_person() => {
                if is_named {
                    side_by_side::titles(page, names, diff, columns);
                }
                side_by_side::hunks(page, diff, hunks, columns);
            }
            Format::SideBySide(_, columns) => columns::print(page, diff, columns),
            Format::Json(_) | Format::Html(..) | Format::Stat { .. } | Format::Numstat => {}
        }
    }

    /// What comes after the last pair. `skipped` is a note on what was not compared.
    pub fn finish(&self, destination: &mut dyn Write, rows: &[Row], skipped: Option<&str>) {
        match self.format {
            Format::Html(..) => html::finish(&mut self.page(destination), rows, self.unit, skipped),
            Format::Stat { width } => stat::histogram(&mut self.page(destination), rows, self.unit, width),
            _ => {}
        }
    }
}
