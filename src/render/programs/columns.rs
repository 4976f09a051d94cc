//! GNU diff's two-column layout: whole files, lines cut to fit, padded with tabs.

use lcsdiff::lcs::Change;

use crate::base::{Pair, Side};
use crate::diff::{Diff, Line, Segment};
use crate::render::paint::line::raw_width;
use crate::render::paint::{Page, Style};
use crate::tokens::{chars, lines};

/// The options of both two-column layouts.
#[derive(Clone, Debug)]
pub struct Columns {
    pub width: usize,
    /// How much of the width a patch's graph has taken.
    pub margin: usize,
    pub suppress_common_lines: bool,
    pub left_column: bool,
}

struct Halves {
    /// The width of each column's text.
    half: usize,
    /// Where the second column starts: on a tab stop, so that its own tabs line up.
    offset: usize,
}

pub fn print(page: &mut Page, diff: &Diff, columns: &Columns) {
    let options = page.options;
    let (width, stop) = (columns.width, if options.expand_tabs { 1 } else { options.tab_size });
    let offset = (width + stop + 3) / (2 * stop) * stop;
    let half = offset.saturating_sub(3).min(width.saturating_sub(offset));
    let halves = Halves { half, offset: if half > 0 { offset } else { width } };
    for segment in diff.whole() {
        match segment {
            Segment::Kept(_) if columns.suppress_common_lines => {}
            Segment::Kept(lines) if columns.left_column => {
                halves.rows(page, diff, &Change { new: 0..0, ..lines }, *b"(( ");
            }
            Segment::Kept(lines) => halves.rows(page, diff, &lines, *b" ()"),
            Segment::Changed(lines) => halves.rows(page, diff, lines, *b"|<>"),
        }
    }
}

impl Halves {
    /// `signs` are for a row with both sides, only the old, and only the new.
    fn rows(&self, page: &mut Page, diff: &Diff, lines: &Change, signs: [u8; 3]) {
        let (mut old, mut new) = (lines.old.clone(), lines.new.clone());
        while page.is_open() {
            let row = Pair::new(
                old.next().map(|line| diff.kept_line(Side::Old, line)),
                new.next().map(|line| diff.kept_line(Side::New, line)),
            );
            let sign = match (&row.old, &row.new) {
                (Some(old), Some(new)) if signs[0] == b'|' && old.unterminated != new.unterminated => {
                    if old.unterminated { b'\\' } else { b'/' }
                }
                (Some(_), Some(_)) => signs[0],
                (Some(_), None) => signs[1],
                (None, Some(_)) => signs[2],
                (None, None) => return,
            };
            self.row(page, &row, sign);
        }
    }

    fn row(&self, page: &mut Page, row: &Pair<Option<Line>>, sign: u8) {
        page.style(match sign {
            b'<' => Some(Style::Removed),
            b'>' => Some(Style::Added),
            _ => None,
        });
        let mut column = row.old.as_ref().map_or(0, |line| self.half(page, line, 0));
        if sign != b' ' {
            column = pad(page, column, (self.half + self.offset - 1) / 2) + 1;
            page.put([sign]);
        }
        if let Some(line) = row.new.as_ref().filter(|line| *line.text != *b"\n") {
            let start = pad(page, column, self.offset);
            self.half(page, line, start);
        }
        if row.any(|line| line.as_ref().is_some_and(|line| !line.unterminated)) {
            page.put("\n");
        }
        page.style(None);
    }

    /// Prints what fits of a line that starts at column `start`, and returns the width printed.
    fn half(&self, page: &mut Page, line: &Line, start: usize) -> usize {
        let options = page.options;
        let mut text = lines::body(&line.text);
        if text.len() > self.half
            && text[..=self.half].iter().all(|byte| matches!(byte, b' '..=b'~'))
            && memchr::memchr2(b'\r', 8, text).is_none()
        {
            text = &text[..self.half];
        }
        // Where the text has come to, and where the output has, which stops at the column's edge.
        let (mut wanted, mut printed) = (0, 0);
        chars::each(text, |range| match &text[range] {
            b"\t" => {
                let stop = wanted + options.tab_size - wanted % options.tab_size;
                if wanted == printed && options.expand_tabs {
                    printed = stop.min(self.half);
                    page.spaces(printed - wanted);
                } else if wanted == printed && stop < self.half {
                    printed = stop;
                    page.put("\t");
                }
                wanted = stop;
            }
            b"\r" => {
                page.put("\r");
                pad(page, 0, start);
                (wanted, printed) = (0, 0);
            }
            b"\x08" if wanted == 0 => {}
            b"\x08" => {
                wanted -= 1;
                if wanted < self.half && printed <= wanted {
                    page.spaces(wanted - printed);
                    printed = wanted;
                } else if wanted < self.half {
                    printed = wanted;
                    page.put("\x08");
                }
            }
            character => {
                let width = raw_width(character);
                wanted += width;
                if wanted <= self.half && (width > 0 || character.len() > 1 || wanted < self.half) {
                    printed = if width > 0 { wanted } else { printed };
                    page.put(character);
                }
            }
        });
        printed
    }
}

/// Moves from one column to another, and returns the second.
fn pad(page: &mut Page, mut from: usize, to: usize) -> usize {
    let size = page.options.tab_size;
    while !page.options.expand_tabs && from + size - from % size <= to && page.is_open() {
        page.put("\t");
        from += size - from % size;
    }
    page.spaces(to.saturating_sub(from));
    to
}
