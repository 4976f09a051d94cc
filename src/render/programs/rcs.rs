//! The RCS format: `d` and `a` commands with a position and a count.

use crate::base::Side;
use crate::diff::Diff;
use crate::render::paint::Page;

pub fn print(page: &mut Page, diff: &Diff) {
    for change in diff.shown_changes() {
        if !change.old.is_empty() {
            writeln!(page, "d{} {}", change.old.start + 1, change.old.len());
        }
        if !change.new.is_empty() {
            writeln!(page, "a{} {}", change.old.end, change.new.len());
        }
        for line in change.new.clone().map(|line| diff.kept_line(Side::New, line)) {
            page.content(&line, b"");
            if !line.unterminated {
                page.newline();
            }
        }
    }
}
