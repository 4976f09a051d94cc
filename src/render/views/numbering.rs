//! Line numbers for a diff by word or character, whose rows mix the text of both sides.
//!
//! A row is numbered by its first text from each side, so the rows are drawn before their numbers are known.

use std::ops::Range;

use lcsdiff::lcs::Change;

use crate::align::LineCursor;
use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, Piece};
use crate::render::paint::{Gutter, Page};

/// Where the text on one row is from.
#[derive(Clone, Default)]
struct Row {
    lines: Pair<Option<usize>>,
    /// The lines that its white space is from, which count only if it has no other text.
    blanks: Pair<Option<usize>>,
}

/// A piece of a change, and the bytes that it was drawn as.
pub struct Drawn<'a> {
    pub piece: &'a Piece<'a>,
    pub bytes: Range<usize>,
}

/// Prints what was drawn of a change, with each row behind its numbers.
pub fn print(page: &mut Page, diff: &Diff, change: &Change, drawn: &[u8], pieces: &[Drawn]) {
    let ends: Vec<usize> = memchr::memchr_iter(b'\n', drawn).collect();
    let row_at = |offset: usize| ends.partition_point(|&end| end < offset);
    let mut rows = vec![Row::default(); ends.len() + 1];
    let mut cursors = SIDES.map(|side| LineCursor::new(side.pick(&diff.lines), side.range(change).start));
    let sources = diff.sources(change);
    for Drawn { piece, bytes } in pieces {
        let side = piece.side(diff.lines.new.text);
        let cursor = side.pick_mut(&mut cursors);
        let texts = piece.text().split_inclusive(|&byte| byte == b'\n');
        let places = (cursor.line_of(piece.range.start)..).zip(texts);
        for (row, (line, text)) in rows[row_at(bytes.start)..=row_at(bytes.end)].iter_mut().zip(places) {
            let is_blank = piece.changed.is_none() && text.trim_ascii().is_empty();
            let numbers = if is_blank { &mut row.blanks } else { &mut row.lines };
            if side == Side::Old {
                numbers.old.get_or_insert(line);
                continue;
            }
            numbers.new.get_or_insert(line);
            if piece.changed.is_none() {
                numbers.old = numbers.old.or(sources[line - change.new.start]);
            }
        }
    }
    let gutter = Gutter::new(page, diff.last_number());
    for (row, text) in rows.iter().zip(drawn.split_inclusive(|&byte| byte == b'\n')) {
        let lines = if row.lines.any(Option::is_some) { row.lines } else { row.blanks };
        gutter.print(page, lines.zip(diff.origin()).map(|(line, above)| Some(above + line? + 1)));
        page.put(text);
    }
}
