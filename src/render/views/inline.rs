//! Changes within their lines: `[-old-]{+new+}`, or red and green.

use crate::base::{Pair, Side};
use crate::diff::{Diff, Piece, Segment};
use crate::render::paint::glyphs::{self, Glyph, Reveal};
use crate::render::paint::{Hunks, Page, Style};
use crate::render::programs::unified;
use crate::render::verdict::Name;
use crate::tokens::{Unit, chars, lines};

/// In a line of more bytes than this, long unchanged stretches are elided.
const LONG_LINE: usize = 1000;

/// The bytes that stay at each end of an elided stretch.
const KEEP: usize = 60;

/// The changes alone, with no headers and nothing left out.
pub fn bare(page: &mut Page, diff: &Diff) {
    let mut flow = Flow { page, unit: diff.unit(), may_elide: false, at_margin: true };
    diff.whole().for_each(|segment| flow.segment(diff, &segment));
    flow.end_line();
}

pub fn print(page: &mut Page, names: &Pair<Name>, diff: &Diff, hunks: &Hunks) {
    unified::each_hunk(page, names, diff, hunks, |page, hunk| {
        let mut flow = Flow { page, unit: diff.unit(), may_elide: true, at_margin: true };
        hunk.segments().for_each(|segment| flow.segment(diff, &segment));
        flow.end_line();
    });
}

struct Flow<'a, 'b> {
    page: &'a mut Page<'b>,
    unit: Unit,
    may_elide: bool,
    at_margin: bool,
}

impl Flow<'_, '_> {
    fn segment(&mut self, diff: &Diff, segment: &Segment) {
        let may_elide = self.may_elide;
        let is_long = |side: Side, line| may_elide && side.pick(&diff.lines).get(line).len() > LONG_LINE;
        match segment {
            Segment::Kept(lines) => {
                for line in lines.new.clone() {
                    self.kept(diff.lines.new.get(line), is_long(Side::New, line));
                }
            }
            Segment::Changed(change) => {
                let long = [Side::Old, Side::New]
                    .into_iter()
                    .any(|side| side.range(change).any(|line| is_long(side, line)));
                for Piece { text, changed } in diff.pieces(change) {
                    match changed {
                        None => self.kept(text, long),
                        Some(side) => self.changed(text, side),
                    }
                }
            }
        }
    }

    fn kept(&mut self, text: &[u8], elide: bool) {
        if !elide || text.len() <= 3 * KEEP {
            return self.plain(text);
        }
        let (head, tail) = (boundary(text, KEEP), boundary(text, text.len() - KEEP));
        self.plain(&text[..head]);
        self.page.styled(Style::Hunk, format!("[… {} bytes …]", tail - head));
        self.plain(&text[tail..]);
    }

    fn plain(&mut self, text: &[u8]) {
        if self.page.options.reader.is_person() {
            for line in text.split_inclusive(|&byte| byte == b'\n') {
                let ended = line.ends_with(b"\n");
                self.page.text(if ended { lines::content(line) } else { line });
                self.page.put(if ended { "\n" } else { "" });
            }
        } else {
            self.page.put(text);
        }
        self.at_margin = text.ends_with(b"\n");
    }

    /// White space only separates words, so their marks close at the end of each line.
    fn changed(&mut self, text: &[u8], side: Side) {
        if self.unit != Unit::Word || memchr::memchr(b'\n', text).is_none() {
            return self.marked(text, side);
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let indented = line.trim_ascii_end();
            let words = indented.trim_ascii_start();
            self.plain(&indented[..indented.len() - words.len()]);
            if !words.is_empty() {
                self.marked(words, side);
            }
            self.plain(&line[indented.len()..]);
        }
    }

    fn marked(&mut self, text: &[u8], side: Side) {
        if self.page.options.reader.palette().is_none() {
            let (open, close) = if side == Side::Old { ("[-", "-]") } else { ("{+", "+}") };
            self.page.put(open);
            self.page.text_lines(text);
            self.page.put(close);
            self.at_margin = false;
            return;
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let body = lines::body(line);
            // Colour alone is lost on white space, and easily missed on part of a word.
            let strong = self.unit != Unit::Word || chars::is_blank(body);
            glyphs::each(body, Reveal::Invisibles, |glyph| {
                self.page.style(if strong || matches!(glyph, Glyph::Escape(_)) {
                    Style::word(side)
                } else {
                    Style::of(side)
                });
                self.page.put(if strong && matches!(glyph, Glyph::Tab) {
                    glyphs::TAB.as_bytes()
                } else {
                    glyph.bytes()
                });
            });
            self.at_margin = body.len() < line.len();
            if self.at_margin {
                self.page.styled(Style::word(side), glyphs::NEWLINE);
                self.page.newline();
            }
        }
        self.page.style(None);
    }

    fn end_line(&mut self) {
        if !self.at_margin {
            self.page.newline();
        }
    }
}

/// The nearest place at or after `at` that is sure not to split a character.
fn boundary(text: &[u8], at: usize) -> usize {
    let start = (0..=at).rfind(|&at| !chars::continues(text[at])).unwrap_or(0).max(at.saturating_sub(3));
    let mut end = None;
    chars::each(&text[start..text.len().min(start + KEEP)], |character| {
        end = end.or(Some(start + character.end))
    });
    end.unwrap_or(at)
}
