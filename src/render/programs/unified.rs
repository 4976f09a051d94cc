//! The unified format.

use super::header;
use crate::base::{Pair, Side};
use crate::diff::{Diff, Headings, Hunk, Segment};
use crate::render::paint::{Gutter, Hunks, Page, Ranges, Style};
use crate::render::verdict::Name;

pub fn print(page: &mut Page, names: &Pair<Name>, diff: &Diff, hunks: &Hunks) {
    let gutter = Gutter::new(page, diff.lines.old.len().max(diff.lines.new.len()));
    each_hunk(page, names, diff, hunks, |page, hunk| {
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
pub fn each_hunk(
    page: &mut Page,
    names: &Pair<Name>,
    diff: &Diff,
    hunks: &Hunks,
    mut body: impl FnMut(&mut Page, &Hunk),
) {
    header::files(page, Pair::new("---", "+++"), names, false);
    let mut headings = Headings::new(hunks.heading.as_ref());
    for hunk in diff.hunks(hunks.context) {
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
