//! What surrounds a hunk's lines: its ranges, its heading and its line numbers.

use std::ops::Range;

use regex::bytes::Regex;

use super::page::Page;
use super::palette::Style;
use crate::base::Pair;
use crate::diff::Hunk;

/// The options of a format that has hunks.
#[derive(Clone, Debug)]
pub struct Hunks {
    pub context: usize,
    /// False for the default.
    pub context_is_asked_for: bool,
    /// Matches the lines that may head a hunk.
    pub heading: Option<Regex>,
}

/// `@@ -1,2 +3,4 @@`
pub struct Ranges<'a>(pub &'a Hunk<'a>);

impl std::fmt::Display for Ranges<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // An empty range names the line before it.
        let mut range = |sign: &str, lines: &Range<usize>| match lines.len() {
            0 => write!(f, "{sign}{},0", lines.start),
            1 => write!(f, "{sign}{}", lines.end),
            count => write!(f, "{sign}{},{count}", lines.start + 1),
        };
        range("@@ -", &self.0.lines.old)?;
        range(" +", &self.0.lines.new)?;
        f.write_str(" @@")
    }
}

/// The columns of line numbers, if the options ask for them.
pub struct Gutter(Option<usize>);

impl Gutter {
    pub fn new(page: &Page, last_line: usize) -> Self {
        Self(page.options.line_numbers.then(|| digits(last_line)))
    }

    #[inline]
    pub fn print(&self, page: &mut Page, numbers: Pair<Option<usize>>) {
        let Some(width) = self.0 else { return };
        page.style(Style::Margin);
        for number in numbers.both() {
            match number {
                Some(number) => write!(page, "{number:width$} "),
                None => page.spaces(width + 1),
            }
        }
        page.style(None);
    }
}

pub fn digits(number: usize) -> usize {
    number.max(1).ilog10() as usize + 1
}
