//! Scripts for `ed`, and their forward-running relative.

use super::normal::{Lines, command};
use crate::base::Side;
use crate::diff::Diff;
use crate::render::paint::Page;

/// Last change first, so that no command moves the lines of another.
pub fn backward(page: &mut Page, diff: &Diff) {
    for change in diff.shown_changes().rev() {
        writeln!(page, "{}{}", Lines(change.old.clone(), ','), command(change));
        let mut inserting = true;
        for line in change.new.clone().map(|line| diff.kept_line(Side::New, line)) {
            if !inserting {
                page.put("a\n");
            }
            // A lone dot would end the text: enter two, then take one away.
            inserting = *line.text != *b".\n";
            if inserting {
                page.content(&line, b"");
                page.newline();
            } else {
                page.put("..\n.\ns/.//\n");
            }
        }
        if inserting && !change.new.is_empty() {
            page.put(".\n");
        }
    }
}

pub fn forward(page: &mut Page, diff: &Diff) {
    for change in diff.shown_changes() {
        writeln!(page, "{}{}", command(change), Lines(change.old.clone(), ' '));
        for line in change.new.clone() {
            page.content(&diff.kept_line(Side::New, line), b"");
            page.newline();
        }
        if !change.new.is_empty() {
            page.put(".\n");
        }
    }
}
