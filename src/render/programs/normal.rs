//! The normal format: `2,3c2`, the old lines after `<`, the new lines after `>`.

use std::fmt;
use std::ops::Range;

use lcsdiff::lcs::Change;

use crate::base::Side;
use crate::diff::Diff;
use crate::render::paint::{Page, Style};

pub fn print(page: &mut Page, diff: &Diff) {
    for change in diff.shown_changes() {
        page.style(Style::Hunk);
        write!(
            page,
            "{}{}{}",
            Lines(change.old.clone(), ','),
            command(change),
            Lines(change.new.clone(), ',')
        );
        page.newline();
        let emphasis = page.emphasis(diff, change);
        diff.changed_lines(Side::Old, change, &emphasis).for_each(|line| page.line(b"<", true, &line));
        if command(change) == 'c' {
            page.put("---\n");
        }
        diff.changed_lines(Side::New, change, &emphasis).for_each(|line| page.line(b">", true, &line));
    }
}

/// Append, delete or change.
pub fn command(change: &Change) -> char {
    match (change.old.is_empty(), change.new.is_empty()) {
        (true, _) => 'a',
        (_, true) => 'd',
        _ => 'c',
    }
}

/// The first and last of some lines around a separator. An empty range names the line before it.
pub struct Lines(pub Range<usize>, pub char);

impl fmt::Display for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(lines, separator) = self;
        if lines.len() > 1 {
            write!(f, "{}{separator}{}", lines.start + 1, lines.end)
        } else {
            write!(f, "{}", lines.end)
        }
    }
}
