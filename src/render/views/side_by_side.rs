//! The two-column view for a reader: hunks only, numbered, similar lines
//! paired, and long lines wrapped. A file that only one side has takes the whole width.

use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, Headings, Line, Segment};
use crate::render::comparison::Name;
use crate::render::paint::glyphs::Mark;
use crate::render::paint::line::NO_NEWLINE;
use crate::render::paint::moves::{self, LABEL_START};
use crate::render::paint::wrap::{self, Cell, MIN_WIDTH};
use crate::render::paint::{Colouring, Hunks, Page, Pen, Ranges, Style, Wrapped, digits, names};
use crate::render::programs::columns::Columns;

const RULE: &str = " │";

struct Grid {
    /// The columns of a line number, and of the text beside it.
    numbers: usize,
    text: usize,
    /// The only side that is shown.
    only: Option<Side>,
    width: usize,
    /// The columns to the left of the view.
    margin: usize,
}

/// One side of a row.
#[derive(Clone, Copy)]
struct Half<'a> {
    number: Option<usize>,
    line: &'a Line<'a>,
}

/// The names, above their columns.
pub fn titles(page: &mut Page, names: &Pair<Name>, diff: &Diff, columns: &Columns) {
    let titles = names.each().map(|name| Line::plain(names::bytes(name.shown())));
    Grid::new(diff, columns).row(
        page,
        titles.each().map(|line| Some(Half { number: None, line })),
        Some(Style::Header),
    );
}

pub fn hunks(page: &mut Page, diff: &Diff, hunks: &Hunks, columns: &Columns) {
    let grid = Grid::new(diff, columns);
    let number = |side: Side, index: usize| Some(side.pick(&diff.origin()) + index + 1);
    let mut syntax = Colouring::new(diff, page.options);
    let mut headings = Headings::new(&hunks.heading);
    for hunk in diff.hunks(if columns.suppress_common_lines { 0 } else { hunks.context }) {
        if !page.is_open() {
            return;
        }
        if syntax.is_on() {
            // Colouring is slow, and the hunks so far need not wait for it.
            page.flush();
        }
        let mut title = Ranges(diff, &hunk).to_string().into_bytes();
        title.extend(headings.above(diff, &hunk).iter().flat_map(|heading| b" ".iter().chain(heading)));
        grid.ruled(page, &title);
        for segment in hunk.segments() {
            match segment {
                Segment::Kept(lines) => {
                    for at in lines.old.zip(lines.new).map(|(old, new)| Pair::new(old, new)) {
                        let lines =
                            SIDES.zip(at).map(|(side, at)| syntax.colour(side, at, diff.kept_line(side, at)));
                        let half = |side: Side| Half {
                            number: number(side, *side.pick(&at)),
                            line: side.pick(&lines),
                        };
                        let halves =
                            Pair::new(Some(half(Side::Old)), (!columns.left_column).then(|| half(Side::New)));
                        grid.row(page, halves, None);
                    }
                }
                Segment::Changed(change) => {
                    let emphasis = diff.emphasis(change);
                    let wrapped = Wrapped::find(diff, change, page.options.folding);
                    for row in diff.paired_lines(change, &emphasis) {
                        let row = SIDES.zip(row).map(|(side, half)| {
                            let (at, line) = half?;
                            Some((at, wrapped.show(side, at, || syntax.colour(side, at, line))?))
                        });
                        if row.all(Option::is_none) {
                            continue;
                        }
                        let half = |side: Side| {
                            side.pick(&row)
                                .as_ref()
                                .map(|(index, line)| Half { number: number(side, *index), line })
                        };
                        grid.changed_row(page, SIDES.map(half));
                    }
                }
            }
        }
    }
}

impl Grid {
    fn new(diff: &Diff, columns: &Columns) -> Self {
        let (numbers, only) = (digits(diff.last_number()), diff.only_side());
        let width = columns.width.saturating_sub(columns.margin);
        // Each half has a number, a space, a sign and its text.
        let half = (width.saturating_sub(2) / 2).max(numbers + 2 + MIN_WIDTH);
        let text = if only.is_some() { 2 * half + 2 } else { half } - numbers - 2;
        Self { numbers, text, only, width: 2 * half + 2, margin: columns.margin }
    }

    /// A hunk's title in a rule across both columns.
    fn ruled(&self, page: &mut Page, title: &[u8]) {
        let (title, mut width) = (Line::plain(title), 0);
        page.style(Style::Hunk);
        for cell in wrap::cells(page, &title, self.width, None).iter().take_while(|cell| cell.row == 0) {
            page.put(&cell.text);
            width += cell.width;
        }
        if page.is_themed() {
            page.spaces(self.width.saturating_sub(width));
        } else if width < self.width {
            page.style(Style::Margin);
            page.put(" ");
            page.put("─".repeat((self.width - width - 1).min(1000)));
        }
        page.newline();
    }

    fn changed_row(&self, page: &mut Page, halves: Pair<Option<Half>>) {
        for side in SIDES.both() {
            let Some(half) = side.pick(&halves) else { continue };
            for end in page.labels(half.line.moved) {
                let text = format!("{LABEL_START}{}", moves::label(end));
                let label = Half { number: None, line: &Line::plain(text.as_bytes()) };
                self.row(page, SIDES.map(|own| (own == side).then_some(label)), Some(Style::moved(side)));
            }
        }
        self.row(page, halves, None);
        let remark = Line::plain(NO_NEWLINE.as_bytes());
        let remarks = halves.map(|half| {
            half.filter(|half| half.line.unterminated).map(|_| Half { number: None, line: &remark })
        });
        if remarks.any(Option::is_some) {
            self.row(page, remarks, Some(Style::Margin));
        }
    }

    /// Two lines next to each other. `plain` is the style of text that has none of its own.
    fn row(&self, page: &mut Page, halves: Pair<Option<Half>>, plain: Option<Style>) {
        let halves = SIDES.map(|side| side.pick(&halves).filter(|_| self.only != Some(side.other())));
        let cells = halves
            .map(|half| half.map_or_else(Vec::new, |half| wrap::cells(page, half.line, self.text, plain)));
        let last_row =
            cells.each().both().into_iter().filter_map(|cells| cells.last()).map(|cell| cell.row).max();
        let mut rest = cells.each().map(Vec::as_slice);
        for row in 0..=last_row.unwrap_or(0) {
            for side in SIDES.both().into_iter().filter(|side| self.only != Some(side.other())) {
                let rest = side.pick_mut(&mut rest);
                let cells;
                (cells, *rest) = rest.split_at(rest.iter().take_while(|cell| cell.row == row).count());
                let half = side.pick(&halves).filter(|_| row == 0 || !cells.is_empty());
                let unused =
                    half.map_or(self.numbers + 2 + self.text, |half| self.half(page, half, cells, row > 0));
                if side == Side::Old && self.only.is_none() {
                    page.style(None);
                    page.spaces(unused);
                    if cells.iter().any(|cell| cell.is_doubtful) {
                        page.move_to_column(self.margin + self.numbers + 2 + self.text);
                    }
                    page.style(Style::Margin);
                    page.put(RULE);
                }
            }
            page.newline();
        }
    }

    /// Returns the columns that are left.
    fn half(&self, page: &mut Page, Half { number, line }: Half, cells: &[Cell], wrapped: bool) -> usize {
        let (width, is_tinted) = (self.numbers, line.changed.is_some() && page.is_themed());
        let is_margin = !is_tinted && (wrapped || line.changed.is_none());
        page.pen(if is_margin { Pen::Own(Some(Style::Margin)) } else { page.pen_for_sign(line) });
        match number {
            Some(number) if !wrapped => write!(page, "{number:width$} "),
            _ => page.spaces(width + 1),
        }
        page.put(match line.changed {
            _ if wrapped => "↪",
            Some(Side::Old) => "-",
            Some(Side::New) => "+",
            None => " ",
        });
        for cell in cells {
            page.pen(cell.pen);
            page.put(&cell.text);
        }
        let unused = self.text.saturating_sub(cells.iter().map(|cell| cell.width).sum());
        if !is_tinted {
            return unused;
        }
        page.pen(page.pen_for(line, Mark::None));
        page.spaces(unused);
        0
    }
}
