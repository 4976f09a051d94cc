//! The unified format.

use std::ops::Range;

use super::palette::Style;
use super::{Name, Page, header};
use crate::base::{Pair, Side};
use crate::diff::{Diff, Headings, Hunk, Segment};

pub fn print(page: &mut Page, names: &Pair<Name>, diff: &Diff) {
    let gutter = Gutter::new(page, diff.lines.old.len().max(diff.lines.new.len()));
    each_hunk(page, names, diff, |page, hunk| {
        for segment in hunk.segments() {
            match segment {
                Segment::Kept(lines) => {
                    for (old, new) in lines.old.zip(lines.new) {
                        gutter.print(page, Pair::new(Some(old + 1), Some(new + 1)));
                        page.line(b' ', false, &diff.kept_line(Side::Old, old));
                    }
                }
                Segment::Changed(change) => {
                    let emphasis = page.emphasis(diff, change);
                    for (line, old) in
                        diff.changed_lines(Side::Old, change, &emphasis).zip(change.old.start..)
                    {
                        gutter.print(page, Pair::new(Some(old + 1), None));
                        page.line(b'-', false, &line);
                    }
                    for (line, new) in
                        diff.changed_lines(Side::New, change, &emphasis).zip(change.new.start..)
                    {
                        gutter.print(page, Pair::new(None, Some(new + 1)));
                        page.line(b'+', false, &line);
                    }
                }
            }
        }
    });
}

/// The file names, then each hunk's `@@` line and its `body`.
pub fn each_hunk(page: &mut Page, names: &Pair<Name>, diff: &Diff, mut body: impl FnMut(&mut Page, &Hunk)) {
    let options = page.options;
    header::files(page, Pair::new("---", "+++"), names, false);
    let mut headings = Headings::new(options.heading.as_ref());
    for hunk in diff.hunks(options.context) {
        if !page.is_open() {
            return;
        }
        page.style(Style::Hunk);
        write!(page, "{}", Ranges(&hunk));
        page.style(None);
        if let Some(heading) = headings.above(diff, &hunk) {
            page.put(" ");
            page.text(&heading);
        }
        page.newline();
        body(page, &hunk);
    }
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
