//! A line cut into rows of a given width.

use std::borrow::Cow;

use unicode_width::UnicodeWidthChar;

use super::glyphs::{self, Glyph};
use super::page::{Page, Pen};
use super::palette::Style;
use crate::diff::Line;

/// A row is never narrower than this, so that any escape fits in it.
pub const MIN_WIDTH: usize = 10;

/// A piece of one row.
pub struct Cell<'a> {
    pub row: usize,
    pub text: Cow<'a, [u8]>,
    pub width: usize,
    /// Terminals disagree about its width.
    pub is_doubtful: bool,
    pub pen: Pen<'a>,
}

struct Rows<'a> {
    cells: Vec<Cell<'a>>,
    width: usize,
    row: usize,
    /// The columns used in the last row, on the terminal that needs the most.
    used: usize,
}

impl<'a> Rows<'a> {
    fn push(&mut self, text: Cow<'a, [u8]>, width: usize, pen: Pen<'a>) {
        self.reserve(width);
        self.cells.push(Cell { row: self.row, text, width, is_doubtful: false, pen });
    }

    fn reserve(&mut self, width: usize) {
        if self.used + width > self.width {
            (self.row, self.used) = (self.row + 1, 0);
        }
        self.used += width;
    }

    fn ascii(&mut self, mut text: &'a [u8], pen: Pen<'a>) {
        while !text.is_empty() {
            let room = if self.used >= self.width { self.width } else { self.width - self.used };
            let part;
            (part, text) = text.split_at(break_within(text, room));
            self.push(part.into(), part.len(), pen);
            if !text.is_empty() {
                self.used = self.width;
            }
        }
    }

    /// Keeps a fold's label on one row, unless it is wider than a row.
    fn label(&mut self, label: &str, pen: Pen<'a>) {
        for part in Vec::from_iter(label.chars()).chunks(self.width) {
            self.push(String::from_iter(part).into_bytes().into(), part.len(), pen);
        }
    }

    /// Some terminals draw a cluster as one sign, which takes `joined` columns. Others,
    /// tmux among them, add up its characters, and show a soft hyphen.
    fn cluster(&mut self, text: &'a str, joined: usize, pen: Pen<'a>) {
        let apart: usize = text.chars().map(|c| if c == '\u{ad}' { 1 } else { c.width().unwrap_or(0) }).sum();
        self.reserve(joined.max(apart).min(self.width));
        // Both kinds join what a zero-width joiner ties together.
        let width = if text.contains('\u{200d}') { joined } else { apart };
        self.cells.push(Cell {
            row: self.row,
            text: text.as_bytes().into(),
            width,
            is_doubtful: joined != apart,
            pen,
        });
    }
}

/// `plain` is the style of text that has none of its own.
pub fn cells<'a>(page: &Page, line: &'a Line<'a>, width: usize, plain: Option<Style>) -> Vec<Cell<'a>> {
    let (mut rows, mut column) = (Rows { cells: Vec::new(), width, row: 0, used: 0 }, 0);
    glyphs::of_line(line, page.options.folding, |glyph, mark, kind| {
        let pen = match page.pen_for_glyph(line, &glyph, mark, kind) {
            Pen::Tinted(None, _) if plain.is_some() => Pen::Own(plain),
            pen => pen,
        };
        let columns = glyph.width(column, page.options.tab_size);
        column += columns;
        match glyph {
            Glyph::Ascii(text) => rows.ascii(text, pen),
            Glyph::Cluster(text) => rows.cluster(text, columns, pen),
            Glyph::Escape(text) => rows.push(text.into_bytes().into(), columns, pen),
            Glyph::Fold(label) => rows.label(&label, pen),
            Glyph::Tab => {
                let columns = columns.min(width);
                let first = if mark.is_change() { glyphs::TAB } else { " " };
                rows.push((first.to_owned() + &" ".repeat(columns - 1)).into_bytes().into(), columns, pen);
            }
        }
    });
    rows.cells
}

/// How much of `text` to put in `room` columns: whole words, if that wastes little.
fn break_within(text: &[u8], room: usize) -> usize {
    if text.len() <= room {
        return text.len();
    }
    let between_words =
        |&at: &usize| !text[at - 1].is_ascii_alphanumeric() && text[at].is_ascii_alphanumeric();
    (1..=room).rev().take(MIN_WIDTH).find(between_words).unwrap_or(room)
}
