//! Decides who is reading the output, and which format they get.

use anyhow::{Result, bail};

use super::args::{Args, FormatName, Theme};
use super::format::{Chosen, agreed};
use super::getopt::CommandLine;
use super::git::Call;
use super::patterns;
use crate::base::locale;
use crate::base::program::as_gnu;
use crate::diff::Heading;
use crate::render::paint::Folding;
use crate::render::reports::{html::Html, json::Json, stat::Histogram};
use crate::render::{self, Columns, Format, Hunks, Reader, paint};
use crate::terminal::pager::{self, Choice};
use crate::terminal::{self, When};
use crate::tokens::Unit;

impl Args {
    pub fn pager(&self, call: &Call) -> Option<Choice> {
        let paging = match self.display.paging {
            Some(When::Always) => true,
            Some(When::Never) => false,
            None if as_gnu() => false,
            _ => terminal::is_terminal() && !call.is_from_git() && !self.is_from_subversion(),
        };
        let colour_is_asked_for = self.display.color == Some(When::Always);
        paging.then(Choice::new)?.filter(|choice| !(colour_is_asked_for && choice.drops_colour()))
    }

    /// `svn diff --diff-cmd` runs lcsdiff for each file, with labels such as `name\t(revision 1)`.
    fn is_from_subversion(&self) -> bool {
        let is_versioned = |label: &str| label.contains("\t(") && label.ends_with(')');
        matches!(&self.display.label[..], [old, new] if [old, new].iter().all(|label| is_versioned(&label.to_string_lossy())))
    }

    pub fn render(&self, line: &CommandLine, call: &Call, pager: Option<&Choice>) -> Result<render::Options> {
        use FormatName::{Context, Ed, ForwardEd, Html, Json, Normal, Numstat, Rcs, Unified};
        let (display, unit) = (&self.display, self.unit());
        let default = match as_gnu() && unit == Unit::Line && self.question().is_none() {
            true if display.show_c_function => Context,
            true => Normal,
            false => Unified,
        };
        let chosen = self.formats.chosen()?.unwrap_or(Chosen::Named(default));
        let is_script = matches!(chosen, Chosen::Named(Ed | ForwardEd | Rcs) | Chosen::Merged(_));
        if unit != Unit::Line && (is_script || matches!(chosen, Chosen::Named(Context | Normal))) {
            bail!(
                "this format shows only lines; compare by {} with -u, -y, --stat, JSON or HTML",
                unit.name()
            );
        }
        let reader =
            self.reader(!is_script && !matches!(chosen, Chosen::Named(Json | Html | Numstat)), call, pager)?;
        // A pipe keeps the layout of a patch, unless a theme is named.
        let is_rich = match reader {
            Reader::Screen(_) => true,
            Reader::Pipe(_) => self.theme()?.shade().is_some(),
            Reader::Program | Reader::Gnu(_) => false,
        };
        let format = self.format(chosen, line, &reader, is_rich)?;
        let banners = match &format {
            _ if !is_rich || self.formats.brief => None,
            Format::Unified(_) => Some(terminal::width().unwrap_or(80)),
            Format::SideBySide(_, columns) => Some(columns.width),
            _ => None,
        };
        let folding = match format {
            _ if display.no_fold || self.compare.strings => Folding::Off,
            Format::Json(_) => Folding::Off,
            Format::Html(_) if !reader.is_gnu() => Folding::Full,
            _ if is_rich => Folding::Full,
            _ => Folding::Inline,
        };
        Ok(render::Options {
            format,
            paint: paint::Options {
                reflows_inline: reader.is_person(),
                reader,
                folding,
                fills_rows: !terminal::is_dumb(),
                line_numbers: display.line_numbers,
                tab_size: self.tab_size()?,
                expand_tabs: display.expand_tabs,
                aligns_tabs: is_rich,
                initial_tab: display.initial_tab,
                suppress_blank_empty: display.suppress_blank_empty,
                no_newline: paint::line::NO_NEWLINE.as_bytes().into(),
                syntax: self.syntax()?,
                banners,
            },
            unit,
            brief: self.formats.brief,
            report_identical: display.report_identical_files,
        })
    }

    fn reader(&self, format_has_colour: bool, call: &Call, pager: Option<&Choice>) -> Result<Reader> {
        let on_screen = terminal::is_terminal() || call.is_paged();
        let is_dropped = || match pager {
            Some(pager) => pager.drops_colour(),
            // Asking git takes time, so it is done only where colour alone would mark the changes.
            None => self.unit() != Unit::Line && call.pager().is_some_and(|line| pager::drops_colour(&line)),
        };
        let colour = match self.display.color {
            _ if !format_has_colour => false,
            Some(When::Always) => true,
            Some(When::Never) => false,
            None if as_gnu() => false,
            _ => terminal::wants_colour(on_screen) && !is_dropped(),
        };
        // Git's pager, or one that the output is piped to, may be reading the keyboard.
        let may_ask = colour && terminal::is_terminal() && !call.is_paged() && !self.formats.brief;
        Ok(match Some(self.colours(may_ask)?).filter(|_| colour) {
            palette if as_gnu() => Reader::Gnu(palette),
            palette if on_screen => Reader::Screen(palette),
            Some(palette) => Reader::Pipe(palette),
            None => Reader::Program,
        })
    }

    fn format(&self, chosen: Chosen, line: &CommandLine, reader: &Reader, is_rich: bool) -> Result<Format> {
        let display = &self.display;
        let functions = display.show_c_function.then_some("^[[:alpha:]$_]");
        let headings = display.show_function_line.iter().map(String::as_str).chain(functions);
        let context = self.formats.context(line.bare_number);
        let hunks = Hunks {
            // Out of order, the lines around a change are not the same on both sides.
            context: if self.ignores_line_order() { 0 } else { context.unwrap_or(3) },
            context_is_asked_for: context.is_some(),
            heading: match patterns::basic("-F", headings)? {
                Some(pattern) => Heading::Matching(pattern),
                None if is_rich
                    && matches!(chosen, Chosen::Named(FormatName::Unified | FormatName::SideBySide)) =>
                {
                    Heading::Enclosing
                }
                None if matches!(chosen, Chosen::Named(FormatName::Html)) => Heading::Enclosing,
                None => Heading::Given,
            },
        };
        let given_width = agreed(&display.width, "width")?.copied();
        let width =
            |default| given_width.or_else(|| reader.is_person().then(terminal::width)?).unwrap_or(default);
        let name = match chosen {
            Chosen::Merged(templates) => return Ok(Format::Merged(templates)),
            Chosen::Named(name) => name,
        };
        Ok(match name {
            FormatName::Unified if self.compare.strings && self.unit() != Unit::Line => Format::Bare,
            FormatName::Unified => Format::Unified(hunks),
            FormatName::Context => Format::Context { hunks, posix_times: locale::times_are_posix() },
            FormatName::Normal => Format::Normal,
            FormatName::SideBySide => {
                let (suppress_common_lines, left_column) =
                    (display.suppress_common_lines || self.ignores_line_order(), display.left_column);
                Format::SideBySide(
                    hunks,
                    Columns { width: width(130), margin: 0, suppress_common_lines, left_column },
                )
            }
            FormatName::Ed => Format::Ed,
            FormatName::ForwardEd => Format::ForwardEd,
            FormatName::Rcs => Format::Rcs,
            FormatName::Stat => Format::Stat(Histogram { width: width(80) }),
            FormatName::Numstat => Format::Numstat,
            FormatName::Json => Format::Json(Json(hunks)),
            FormatName::Html => Format::Html(Html { hunks, shade: display.theme.and_then(Theme::shade) }),
        })
    }
}
