//! The unified format.

use crate::base::{Pair, Side};
use crate::diff::{Diff, Headings, Hunk, Merge, Segment};
use crate::input::patch;
use crate::render::paint::{Gutter, Hunks, Page, Ranges};

pub fn hunks(page: &mut Page, diff: &Diff, hunks: &Hunks) {
    let gutter = Gutter::new(page, diff.last_number());
    let first = diff.origin().map(|above| above + 1);
    each_hunk(page, diff, hunks, |page, hunk| {
        for segment in hunk.segments() {
            match segment {
                Segment::Kept(lines) => {
                    for (old, new) in lines.old.zip(lines.new) {
                        gutter.print(page, Pair::new(Some(first.old + old), Some(first.new + new)));
                        page.line(b" ", false, &diff.kept_line(Side::Old, old));
                    }
                }
                Segment::Changed(change) => {
                    let emphasis = page.emphasis(diff, change);
                    for (line, old) in
                        diff.changed_lines(Side::Old, change, &emphasis).zip(change.old.start..)
                    {
                        gutter.print(page, Pair::new(Some(first.old + old), None));
                        page.line(b"-", false, &line);
                    }
                    for (line, new) in
                        diff.changed_lines(Side::New, change, &emphasis).zip(change.new.start..)
                    {
                        gutter.print(page, Pair::new(None, Some(first.new + new)));
                        page.line(b"+", false, &line);
                    }
                }
            }
        }
    });
}

/// A hunk with a column of signs for each parent.
pub fn merge(page: &mut Page, hunk: &patch::Hunk, merge: &Merge) {
    let gutter = Gutter::new(page, hunk.extents.iter().map(|lines| lines.end).max().unwrap_or(0));
    page.hunk_header(&hunk.ranges, &hunk.colour, hunk.heading.as_deref());
    for (signs, numbers, line) in merge.lines() {
        gutter.print(page, numbers);
        page.line(signs, false, &line);
    }
}

/// Each hunk's `@@` line and its `body`.
pub fn each_hunk(page: &mut Page, diff: &Diff, hunks: &Hunks, mut body: impl FnMut(&mut Page, &Hunk)) {
    let mut headings = Headings::new(hunks.heading.as_ref());
    let colour = diff.excerpt.map_or("", |excerpt| &excerpt.hunk.colour);
    for hunk in diff.hunks(hunks.context) {
        if !page.is_open() {
            return;
        }
        page.hunk_header(Ranges(diff, &hunk), colour, headings.above(diff, &hunk).as_deref());
        body(page, &hunk);
    }
}
