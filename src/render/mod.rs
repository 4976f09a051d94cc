//! Turns a diff into bytes. There is a folder for each kind of reader, and a file for each format.

mod comparison;
pub mod paint;
pub mod patch;
pub mod programs;
pub mod reports;
pub mod views;

use std::io::Write;

pub use comparison::{Comparison, Name, Opening, Rename, Verdict};
pub use paint::{Colours, Hunks, Page, Palette, Reader, escaped, names};
pub use programs::columns::Columns;
pub use programs::merged::Templates;
use programs::{columns, context, ed, header, merged, messages, normal, rcs, unified};
pub use reports::stat::plural;
use reports::{Pending, Status, Totals, html, json, stat};
pub use reports::{Report, Summary};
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
    Json(json::Json),
    Html(html::Html),
    Stat(stat::Histogram),
    Numstat,
}

impl Format {
    /// `None` for a format that prints diffs among messages.
    pub fn report(&self) -> Option<&dyn Report> {
        match self {
            Self::Json(json) => Some(json),
            Self::Html(html) => Some(html),
            Self::Stat(histogram) => Some(histogram),
            Self::Numstat => Some(&stat::Numbers),
            Self::Unified(_)
            | Self::Bare
            | Self::Context { .. }
            | Self::Normal
            | Self::Ed
            | Self::ForwardEd
            | Self::Rcs
            | Self::Merged(_)
            | Self::SideBySide(..) => None,
        }
    }

    pub fn is_report(&self) -> bool {
        self.report().is_some()
    }

    pub fn is_json(&self) -> bool {
        matches!(self, Self::Json(_))
    }

    pub fn is_document(&self) -> bool {
        self.report().is_some_and(Report::is_document)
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
        self.paint.folding = paint::Folding::Off;
        if let Format::Unified(hunks) = &mut self.format {
            hunks.heading = Heading::Given;
        }
    }

    /// Whether a person reads the output. HTML is for a person wherever it goes, and JSON never is.
    pub fn is_for_person(&self) -> bool {
        matches!(self.format, Format::Html(_)) || self.paint.reader.is_person() && !self.format.is_json()
    }

    /// Whether the output has colours, but none for syntax. It may ask the terminal.
    pub fn drops_syntax(&self) -> bool {
        if let Format::Html(_) = self.format {
            return self.paint.syntax.is_none();
        }
        let shows_syntax = matches!(
            (&self.format, self.unit),
            (Format::Unified(_), Unit::Line) | (Format::SideBySide(..), _)
        );
        self.paint.reader.has_colour() && !(shows_syntax && self.paint.colours_syntax())
    }

    /// The lines of context, if the output is the full view for a person, which can be printed part by part.
    pub fn context_on_screen(&self) -> Option<usize> {
        match &self.format {
            Format::Unified(hunks) | Format::SideBySide(hunks, _)
                if self.paint.banners.is_some() && !self.brief =>
            {
                Some(hunks.context)
            }
            _ => None,
        }
    }

    /// Prints the hunks that follow those which [`pair`](Self::pair) printed.
    pub fn more_hunks(&self, destination: &mut dyn Write, diff: &Diff, file: usize) {
        self.hunks(&mut self.page(destination), diff, file);
    }

    /// Whether equal files are printed too.
    pub fn prints_equal_files(&self) -> bool {
        let has_whole_columns =
            matches!(&self.format, Format::SideBySide(_, columns) if !columns.suppress_common_lines);
        let has_kept_lines = matches!(&self.format, Format::Merged(templates) if templates.print_unchanged());
        !self.brief && (has_kept_lines || has_whole_columns && !self.paint.reader.is_person())
    }

    /// Prints what comes before the first pair.
    pub fn begin(&self, destination: &mut dyn Write) {
        // Opening a page may mean asking the terminal for its colours, which must wait for the inputs.
        if let Some(report) = self.format.report().filter(|report| report.is_document()) {
            report.begin(&mut self.page(destination));
        }
    }

    /// Prints one pair. It returns the pair's summary if [`finish`](Self::finish) needs that.
    pub fn pair(&self, destination: &mut dyn Write, pair: &Comparison) -> Option<Summary> {
        let Some(report) = self.format.report() else {
            self.pair_as_text(destination, pair);
            return None;
        };
        let is_left_out = pair.status() == Status::Identical && !report.includes_every_file();
        if is_left_out || matches!(pair.verdict, Verdict::CommonDirectories) {
            return None;
        }
        let (page, summary) = (&mut self.page(destination), pair.summary(self.unit));
        report.begin_file(page, &summary, Totals::BeforeHunks);
        if let Some(diff) = pair.diff().filter(|_| !self.brief) {
            self.hunks(page, diff, pair.index);
        }
        report.end_file(page, &summary, Totals::BeforeHunks);
        report.lists_files().then_some(summary)
    }

    fn pair_as_text(&self, destination: &mut dyn Write, pair: &Comparison) {
        // Equal files must not open a page, which may mean asking the terminal for its colours.
        if matches!(pair.verdict, Verdict::Identical(_)) && !pair.shows_a_change() && !self.report_identical {
            return;
        }
        let page = &mut self.page(destination);
        let has_changes = |diff: &Diff| diff.differs() && diff.shown_changes().next().is_some();
        let diff = pair.diff().filter(|diff| !self.brief && (has_changes(diff) || self.prints_equal_files()));
        if let (Opening::Banner(file), Some(width)) = (&pair.opening, self.paint.banners) {
            banner::print(page, file, b"", width);
            return diff.into_iter().for_each(|diff| self.hunks(page, diff, pair.index));
        }
        header::preamble(page, &pair.git_header);
        if let Some(diff) = diff {
            if let Opening::Names = pair.opening {
                self.names(page, pair, diff);
            }
            self.hunks(page, diff, pair.index);
        }
        messages::verdict(page, pair, self.brief, self.report_identical);
    }

    /// Prints the lines that name both files above their diff.
    fn names(&self, page: &mut Page, pair: &Comparison, diff: &Diff) {
        header::command(page, pair);
        match &self.format {
            Format::Unified(_) => header::files(page, Pair::new("---", "+++"), &pair.names, false),
            Format::Context { posix_times, .. } => {
                header::files(page, Pair::new("***", "---"), &pair.names, *posix_times)
            }
            Format::SideBySide(_, columns) if self.paint.reader.is_person() => {
                side_by_side::titles(page, &pair.names, diff, columns)
            }
            Format::SideBySide(..)
            | Format::Bare
            | Format::Normal
            | Format::Ed
            | Format::ForwardEd
            | Format::Rcs
            | Format::Merged(_) => {}
            Format::Json(_) | Format::Html(_) | Format::Stat(_) | Format::Numstat => {}
        }
    }

    /// Prints the hunks of two files, or one hunk of a patch. `file` is the file's place in the run.
    pub fn hunks(&self, page: &mut Page, diff: &Diff, file: usize) {
        match &self.format {
            Format::Unified(hunks) if diff.unit() == Unit::Line => unified::hunks(page, diff, hunks),
            Format::Unified(hunks) => inline::hunks(page, diff, hunks),
            Format::Bare => inline::bare(page, diff),
            Format::Context { hunks, .. } => context::print(page, diff, hunks),
            Format::Normal => normal::print(page, diff),
            Format::Ed => ed::backward(page, diff),
            Format::ForwardEd => ed::forward(page, diff),
            Format::Rcs => rcs::print(page, diff),
            Format::Merged(templates) => merged::print(page, diff, templates),
            // GNU's layout needs the whole files.
            Format::SideBySide(_, columns) if !self.paint.reader.is_person() && diff.excerpt.is_none() => {
                columns::print(page, diff, columns)
            }
            Format::SideBySide(hunks, columns) => side_by_side::hunks(page, diff, hunks, columns),
            Format::Json(json) => json.hunks(page, diff),
            Format::Html(html) => html::rows(page, diff, &html.hunks, file),
            Format::Stat(_) | Format::Numstat => {}
        }
    }

    /// Prints what comes after the last pair. `skipped` is a note on what was not compared.
    pub fn finish(&self, destination: &mut dyn Write, files: Vec<Summary>, skipped: Option<&str>) {
        if let Some(report) = self.format.report() {
            report.finish(&mut self.page(destination), &Pending::new(self.unit, files), skipped);
        }
    }
}
