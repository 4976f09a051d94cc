//! The context format: each hunk's old lines, then its new lines.

use super::normal::Lines;
use crate::base::Side;
use crate::diff::{Diff, Headings, Segment};
use crate::render::paint::{Hunks, Page, Style};

pub fn print(page: &mut Page, diff: &Diff, hunks: &Hunks) {
    let options = page.options;
    let mut headings = Headings::new(&hunks.heading);
    for hunk in diff.hunks(hunks.context) {
        page.put("***************");
        if let Some(heading) = headings.above(diff, &hunk) {
            page.put(" ");
            page.text(&heading);
        }
        page.newline();
        let emphases: Vec<_> = hunk.changes.iter().map(|change| page.emphasis(diff, change)).collect();
        for (side, rule, sign) in [(Side::Old, "****", b'-'), (Side::New, "----", b'+')] {
            page.style(Style::Hunk);
            write!(page, "{} {} {rule}", &rule[1..], Lines(side.range(&hunk.lines), ','));
            page.newline();
            let mut emphases = emphases.iter();
            if !hunk.changes_side(side) {
                continue;
            }
            for segment in hunk.segments() {
                match segment {
                    Segment::Kept(lines) => {
                        for line in side.range(&lines) {
                            page.style(Some(Style::of(side)).filter(|_| options.reader.is_gnu()));
                            page.line(b" ", true, &diff.kept_line(side, line));
                        }
                    }
                    Segment::Changed(change) => {
                        let sign = if change.old.is_empty() || change.new.is_empty() { sign } else { b'!' };
                        let lines = emphases
                            .next()
                            .into_iter()
                            .flat_map(|emphasis| diff.changed_lines(side, change, emphasis));
                        lines.for_each(|line| page.line(&[sign], true, &line));
                    }
                }
            }
        }
    }
}
