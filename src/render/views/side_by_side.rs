//! The two-column view for a reader: hunks only, numbered, similar lines
//! paired, and long lines wrapped.

use std::borrow::Cow;

use crate::base::{Pair, Side};
use crate::diff::{Diff, Headings, Line, Segment};
use crate::render::paint::glyphs::{self, Glyph, Mark};
use crate::render::paint::line::{self, NO_NEWLINE};
use crate::render::paint::{Hunks, Page, Ranges, Style, digits, names};
use crate::render::programs::columns::Columns;
use crate::render::verdict::Name;

const RULE: &str = "│";

/// A column is never narrower than this, so that any escape fits in it.
const MIN_TEXT: usize = 10;

struct Layout {
    numbers: usize,
    text: usize,
}

/// A piece of one row of a column.
struct Cell<'a> {
    row: usize,
    text: Cow<'a, [u8]>,
    width: usize,
    style: Option<Style>,
}

pub fn print(page: &mut Page, names: &Pair<Name>, diff: &Diff, hunks: &Hunks, columns: &Columns) {
    let numbers = digits(diff.lines.old.len().max(diff.lines.new.len()));
    // Each half has a number, a space, a sign and its text.
    let layout = Layout {
        numbers,
        text: (columns.width.saturating_sub(2) / 2).saturating_sub(numbers + 2).max(MIN_TEXT),
    };
    let titles = names.each().map(|name| Line::plain(names::bytes(name.shown())));
    layout.row(page, titles.each().map(|title| Some((None, title))), Some(Style::Header));
    let mut headings = Headings::new(hunks.heading.as_ref());
    for hunk in diff.hunks(if columns.suppress_common_lines { 0 } else { hunks.context }) {
        if !page.is_open() {
            return;
        }
        let mut title = Ranges(&hunk).to_string().into_bytes();
        title.extend(headings.above(diff, &hunk).iter().flat_map(|heading| b" ".iter().chain(heading)));
        layout.banner(page, &title);
        for segment in hunk.segments() {
            match segment {
                Segment::Kept(lines) => {
                    for (old, new) in lines.old.zip(lines.new) {
                        let (left, right) = (diff.kept_line(Side::Old, old), diff.kept_line(Side::New, new));
                        layout.row(
                            page,
                            Pair::new(
                                Some((Some(old), &left)),
                                (!columns.left_column).then_some((Some(new), &right)),
                            ),
                            None,
                        );
                    }
                }
                Segment::Changed(change) => {
                    let emphasis = diff.emphasis(change);
                    for row in diff.paired_lines(change, &emphasis) {
                        layout.row(
                            page,
                            row.each().map(|half| half.as_ref().map(|(number, line)| (Some(*number), line))),
                            None,
                        );
                        let remarks = row.map(|half| {
                            half.filter(|(_, line)| line.unterminated)
                                .map(|_| Line::plain(NO_NEWLINE.as_bytes()))
                        });
                        if remarks.any(Option::is_some) {
                            layout.row(
                                page,
                                remarks.each().map(|remark| Some((None, remark.as_ref()?))),
                                Some(Style::Margin),
                            );
                        }
                    }
                }
            }
        }
    }
}

impl Layout {
    /// A hunk's title in a rule across both columns.
    fn banner(&self, page: &mut Page, title: &[u8]) {
        let whole = Self { numbers: 0, text: 2 * (self.numbers + 2 + self.text) + 2 };
        let title = Line::plain(title);
        let mut width = 0;
        page.style(Style::Hunk);
        for cell in whole.wrap(&title, None, 1).iter().take_while(|cell| cell.row == 0) {
            page.put(&cell.text);
            width += cell.width;
        }
        if width < whole.text {
            page.style(Style::Margin);
            page.put(" ");
            page.put("─".repeat((whole.text - width - 1).min(1000)));
        }
        page.newline();
    }

    /// Two lines next to each other, each with its index if it has one.
    fn row(&self, page: &mut Page, halves: Pair<Option<(Option<usize>, &Line)>>, style: Option<Style>) {
        let tab_size = page.options.tab_size;
        let cells =
            halves.map(|half| half.map_or_else(Vec::new, |(_, line)| self.wrap(line, style, tab_size)));
        let last_row =
            cells.each().both().into_iter().filter_map(|cells| cells.last()).map(|cell| cell.row).max();
        let mut cells = cells.map(|cells| cells.into_iter().peekable());
        for row in 0..=last_row.unwrap_or(0) {
            for (is_left, (half, cells)) in [true, false].into_iter().zip(halves.zip(cells.each_mut()).both())
            {
                let mut padding = self.numbers + 2 + self.text;
                if let Some((index, line)) = half.filter(|_| row == 0 || cells.peek().is_some()) {
                    self.margin(page, index, line, row > 0);
                    padding = self.text;
                }
                while let Some(cell) = cells.next_if(|cell| cell.row == row) {
                    page.style(cell.style);
                    page.put(cell.text);
                    padding = padding.saturating_sub(cell.width);
                }
                if is_left {
                    page.style(None);
                    page.spaces(padding);
                    page.style(Style::Margin);
                    page.put(" ");
                    page.put(RULE);
                }
            }
            page.newline();
        }
    }

    fn margin(&self, page: &mut Page, index: Option<usize>, line: &Line, wrapped: bool) {
        let width = self.numbers;
        page.style(line::style(line, Mark::None).filter(|_| !wrapped).unwrap_or(Style::Margin));
        match index {
            Some(index) if !wrapped => write!(page, "{:width$} ", index + 1),
            _ => page.spaces(width + 1),
        }
        page.put(match line.changed {
            _ if wrapped => "↪",
            Some(Side::Old) => "-",
            Some(Side::New) => "+",
            None => " ",
        });
    }

    fn wrap<'a>(&self, line: &'a Line, plain: Option<Style>, tab_size: usize) -> Vec<Cell<'a>> {
        let (mut cells, mut row, mut used, mut column) = (Vec::new(), 0, 0, 0);
        glyphs::of_line(line, |glyph, mark| {
            let style = line::glyph_style(line, &glyph, mark).or(plain);
            let width = glyph.width(column, tab_size);
            column += width;
            let mut push = |text: Cow<'a, [u8]>, width: usize, used: &mut usize| {
                if *used + width > self.text {
                    (row, *used) = (row + 1, 0);
                }
                *used += width;
                cells.push(Cell { row, text, width, style });
            };
            match glyph {
                Glyph::Ascii(mut text) => {
                    while !text.is_empty() {
                        let room = if used >= self.text { self.text } else { self.text - used };
                        let part;
                        (part, text) = text.split_at(break_within(text, room));
                        push(part.into(), part.len(), &mut used);
                        if !text.is_empty() {
                            used = self.text;
                        }
                    }
                }
                Glyph::Cluster(text) => push(text.as_bytes().into(), width, &mut used),
                Glyph::Escape(text) => push(text.into_bytes().into(), width, &mut used),
                Glyph::Tab => {
                    let width = width.min(self.text);
                    let first = if mark != Mark::None { glyphs::TAB } else { " " };
                    push((first.to_owned() + &" ".repeat(width - 1)).into_bytes().into(), width, &mut used);
                }
            }
        });
        cells
    }
}

/// How much of `text` to put in `room` columns: whole words, if that wastes little.
fn break_within(text: &[u8], room: usize) -> usize {
    if text.len() <= room {
        return text.len();
    }
    let between_words =
        |&at: &usize| !text[at - 1].is_ascii_alphanumeric() && text[at].is_ascii_alphanumeric();
    (1..=room).rev().take(MIN_TEXT).find(between_words).unwrap_or(room)
}
