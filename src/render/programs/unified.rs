//! The unified format.

use std::ops::Range;

use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, Hunk, Merge, MergeLine, Segment};
use crate::input::patch;
use crate::render::paint::{Colouring, Gutter, Hunks, Page, Wrapped, each_hunk, each_hunk_in_turn};

pub fn hunks(page: &mut Page, diff: &Diff, hunks: &Hunks) {
    if page.options.keeps_bytes() && diff.excerpt.is_none() {
        return each_hunk(page, diff, hunks, |page, hunk| verbatim(page, diff, hunk));
    }
    let mut syntax = Colouring::new(diff, page.options);
    if syntax.is_on() {
        each_hunk_in_turn(page, diff, hunks, |page, hunk| painted(page, diff, hunk, &mut syntax));
    } else {
        each_hunk(page, diff, hunks, |page, hunk| painted(page, diff, hunk, &mut Colouring::by(diff, None)));
    }
}

fn painted(page: &mut Page, diff: &Diff, hunk: &Hunk, syntax: &mut Colouring) {
    let gutter = Gutter::new(page, diff.last_number());
    let first = diff.origin().map(|above| above + 1);
    for segment in hunk.segments() {
        match segment {
            Segment::Kept(lines) => {
                for (old, new) in lines.old.zip(lines.new) {
                    gutter.print(page, Pair::new(Some(first.old + old), Some(first.new + new)));
                    page.line(b" ", false, &syntax.colour(Side::Old, old, diff.kept_line(Side::Old, old)));
                }
            }
            Segment::Changed(change) => {
                let emphasis = page.emphasis(diff, change);
                let wrapped = Wrapped::find(diff, change, page.options.folding);
                for (side, sign) in [(Side::Old, b"-"), (Side::New, b"+")] {
                    for (line, index) in diff.changed_lines(side, change, &emphasis).zip(side.range(change)) {
                        let Some(line) = wrapped.show(side, index, || syntax.colour(side, index, line))
                        else {
                            continue;
                        };
                        for end in page.labels(line.moved) {
                            gutter.print(page, Pair::default());
                            page.pen(page.pen_for_label(end));
                            page.tint_row();
                            page.label(end);
                            page.newline();
                        }
                        gutter.print(page, SIDES.map(|own| (own == side).then(|| side.pick(&first) + index)));
                        page.line(sign, false, &line);
                    }
                }
            }
        }
    }
}

/// A hunk of a plain patch, whose lines need only their signs.
fn verbatim(page: &mut Page, diff: &Diff, hunk: &Hunk) {
    let mut print = |sign: u8, side: Side, lines: Range<usize>| {
        for line in lines {
            match side.pick(&diff.lines).get(line) {
                text @ [.., b'\n'] => page.put_signed(sign, text),
                _ => page.line(&[sign], false, &diff.kept_line(side, line)),
            }
        }
    };
    for segment in hunk.segments() {
        match segment {
            Segment::Kept(lines) => print(b' ', Side::Old, lines.old),
            Segment::Changed(change) => {
                print(b'-', Side::Old, change.old.clone());
                print(b'+', Side::New, change.new.clone());
            }
        }
    }
}

/// A hunk with a column of signs for each parent.
pub fn merge(page: &mut Page, hunk: &patch::Hunk, merge: &Merge, first_parent: &Diff) {
    let gutter = Gutter::new(page, hunk.extents.iter().map(|lines| lines.end).max().unwrap_or(0));
    page.hunk_header(&hunk.ranges, &hunk.colour, hunk.heading.as_deref());
    let mut syntax = Colouring::new(first_parent, page.options);
    for MergeLine { signs, indices, line } in merge.lines() {
        gutter.print(page, indices.zip(first_parent.origin()).map(|(index, above)| Some(above + index? + 1)));
        let line = match (indices.old, indices.new) {
            (_, Some(index)) => syntax.colour(Side::New, index, line),
            (Some(index), None) => syntax.colour(Side::Old, index, line),
            (None, None) => line,
        };
        page.line(signs, false, &line);
    }
}
