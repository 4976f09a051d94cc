//! Compares a table cell with cell. Its values repeat so often that a free alignment of words would match
//! cells of different columns.
//!
//! `cells` recognises a table, and `columns` pairs its columns. This module then pairs the rows.

mod cells;
mod columns;

use std::ops::Range;

use cells::Grid;
use columns::{Columns, Identity};

use super::budgets::{SAMPLED_BYTES, SAMPLED_LINES};
use super::pairing::{fingerprint, gaps, mix, pair_up};
use super::weights::{LONG_WORD, ROW_NAME};
use crate::base::{ByteRanges, Pair, Region, SIDES, Side};
use crate::tokens::lines;

pub struct Table {
    grid: Grid,
    columns: Columns,
}

/// The lines of one side.
struct Rows<'a> {
    text: &'a [u8],
    /// Without their line endings.
    lines: Vec<Range<usize>>,
    /// Whether each line has the table's number of cells.
    is_row: Vec<bool>,
    /// For each line, a hash of its value in each shared column.
    values: Vec<u32>,
    columns: usize,
}

impl Rows<'_> {
    fn values(&self, line: usize) -> &[u32] {
        &self.values[line * self.columns..][..self.columns]
    }
}

impl Table {
    /// Recognises a table by one of its file's `names`, or by the first lines of both texts.
    pub fn recognise(text: Pair<&[u8]>, names: &[&[u8]]) -> Option<Self> {
        let separators = names.iter().find_map(|name| cells::separators_by_name(name));
        if separators.is_none() && !cells::may_start_table(text.old) {
            return None;
        }
        let sample = text.map(|text| {
            let cut = &text[..text.len().min(SAMPLED_BYTES)];
            let lines = lines_of(cut).filter(|line| line.end < cut.len() || cut.len() == text.len());
            lines.map(|line| &text[line]).filter(|line| !line.is_empty()).take(SAMPLED_LINES).collect()
        });
        let grid =
            separators.and_then(|any| Grid::by_vote(any, &sample)).or_else(|| Grid::by_look(&sample))?;
        Some(Self { grid, columns: Columns::new(grid, &sample)? })
    }

    /// Whether two equal lines need not be the same row.
    pub(super) fn rows_may_match_by_chance(&self) -> bool {
        self.columns.identity == Identity::None
    }

    /// Returns the cells and separators that face each other, or `None` if a side has no row. With
    /// `skips_values`, two different numbers or short words are left out, as they have nothing to keep.
    pub(super) fn parts(&self, text: Pair<&[u8]>, skips_values: bool) -> Option<Vec<ByteRanges>> {
        let rows = SIDES.map(|side| self.rows(side.pick::<&[u8]>(&text), side));
        if rows.any(|rows| !rows.is_row.contains(&true)) {
            return None;
        }
        let lengths = rows.each().map(|rows| rows.lines.len());
        let identity = |side: Side, line| self.identity(side.pick(&rows), line);
        let pairs = pair_up(lengths, identity, |at| self.likeness(&rows, at));
        let (mut parts, mut cells) = (Vec::new(), Pair::default());
        for (gap, pair) in gaps(&pairs, lengths) {
            let has_other_lines =
                SIDES.any(|side| side.pick(&rows).is_row[side.range(&gap)].contains(&false));
            if has_other_lines && !gap.old.is_empty() && !gap.new.is_empty() {
                let Pair { old, new } = SIDES.map(|side| {
                    let lines = &side.pick(&rows).lines[side.range(&gap)];
                    lines[0].start..lines[lines.len() - 1].end
                });
                parts.push(ByteRanges { old, new });
            }
            let Region { old, new } = gap;
            let count = if old.len() == new.len() && !has_other_lines { old.len() } else { 0 };
            let in_place = old.zip(new).take(count).map(|(old, new)| Pair::new(old, new));
            for at in in_place.filter(|&at| self.may_replace(&rows, at)).chain(pair) {
                for (side, cells) in SIDES.zip(cells.each_mut()).both() {
                    let (rows, cells): (&Rows, &mut Vec<_>) = (side.pick(&rows), cells);
                    let line = rows.lines[*side.pick(&at)].clone();
                    cells::split(&rows.text[line.clone()], self.grid.separator, cells);
                    cells.iter_mut().for_each(|cell| *cell = line.start + cell.start..line.start + cell.end);
                }
                self.push_row(text, &cells, skips_values, &mut parts);
            }
        }
        Some(parts)
    }

    fn rows<'a>(&self, text: &'a [u8], side: Side) -> Rows<'a> {
        let (lines, shared): (Vec<_>, _) = (lines_of(text).collect(), &self.columns.shared);
        let (mut is_row, mut values, mut cells) =
            (Vec::new(), vec![0; lines.len() * shared.len()], Vec::new());
        for (line, values) in
            lines.iter().map(|line| &text[line.clone()]).zip(values.chunks_mut(shared.len()))
        {
            cells::split(line, self.grid.separator, &mut cells);
            is_row.push(cells.len() == *side.pick(&self.grid.widths) && !line.is_empty());
            for (value, at) in values.iter_mut().zip(shared) {
                let cell = cells.get(*side.pick(at)).cloned().unwrap_or_default();
                *value = (fingerprint(cells::value(&line[cell])) >> 32) as u32;
            }
        }
        Rows { text, lines, is_row, values, columns: shared.len() }
    }

    /// A row is known by its name, or else by all its values but its number.
    fn identity(&self, rows: &Rows, line: usize) -> Option<u64> {
        let values = match self.columns.identity {
            Identity::Name(column) => &rows.values(line)[column..=column],
            Identity::Counter(column) if column + 1 < rows.columns => &rows.values(line)[column + 1..],
            _ => rows.values(line),
        };
        rows.is_row[line].then(|| values.iter().fold(0, |hash, &value| mix(hash, value.into())))
    }

    /// Two rows can be paired if their first cells are equal, or half of their cells.
    #[inline]
    fn likeness(&self, rows: &Pair<Rows>, at: Pair<usize>) -> u32 {
        let (equal, columns, has_same_start) = self.compare(rows, at);
        if !rows.old.is_row[at.old] || !rows.new.is_row[at.new] || !has_same_start && 2 * equal < columns {
            return 0;
        }
        let has_same_name = has_same_start && matches!(self.columns.identity, Identity::Name(_));
        // A key that repeats still decides between rows that are otherwise as alike.
        (1 + 2 * equal + if has_same_name { ROW_NAME * columns } else { usize::from(has_same_start) }) as u32
    }

    /// Whether two rows that are not alike, but stand in the same place, are still compared by cell. That
    /// suits numbers, but not rows that are about different things.
    fn may_replace(&self, rows: &Pair<Rows>, at: Pair<usize>) -> bool {
        let (equal, columns, _) = self.compare(rows, at);
        let line = &rows.old.text[rows.old.lines[at.old].clone()];
        let digits = line.iter().filter(|byte| byte.is_ascii_digit()).count();
        3 * equal >= columns || digits >= line.iter().filter(|byte| byte.is_ascii_alphabetic()).count()
    }

    /// Returns how many cells are equal, out of how many, and whether the first is one of them.
    #[inline]
    fn compare(&self, rows: &Pair<Rows>, at: Pair<usize>) -> (usize, usize, bool) {
        let Pair { old, new } = rows.each().zip(at).map(|(rows, at)| &rows.values(at)[self.columns.first..]);
        (old.iter().zip(new).filter(|(old, new)| old == new).count(), old.len(), old[0] == new[0])
    }

    /// Adds the parts of two rows. Equal cells and separators that touch make one part.
    fn push_row(
        &self,
        text: Pair<&[u8]>,
        cells: &Pair<Vec<Range<usize>>>,
        skips_values: bool,
        parts: &mut Vec<ByteRanges>,
    ) {
        let mut last_is_equal = false;
        let mut push = |part: ByteRanges| {
            let texts = Pair::new(&text.old[part.old.clone()], &text.new[part.new.clone()]);
            let is_equal = texts.old == texts.new;
            match parts.last_mut().filter(|_| last_is_equal && is_equal) {
                Some(last) if (last.old.end, last.new.end) == (part.old.start, part.new.start) => {
                    (last.old.end, last.new.end) = (part.old.end, part.new.end);
                }
                _ if !is_equal && skips_values && texts.all(|cell| is_one_value(cell)) => {}
                _ => parts.push(part),
            }
            last_is_equal = is_equal;
        };
        for (index, at) in self.columns.shared.iter().enumerate() {
            let cell = ByteRanges { old: cells.old[at.old].clone(), new: cells.new[at.new].clone() };
            // The last cell has no separator. An empty part keeps its change apart from the next row's.
            let is_last = index + 1 == self.columns.shared.len();
            let Pair { old, new } = cells
                .each()
                .zip(*at)
                .map(|(cells, at)| cells[at].end..if is_last { cells[at].end } else { cells[at + 1].start });
            push(cell);
            push(ByteRanges { old, new });
        }
    }
}

fn is_one_value(cell: &[u8]) -> bool {
    let value = cell.trim_ascii();
    cells::is_number(value) || value.len() <= LONG_WORD && value.iter().all(u8::is_ascii_alphanumeric)
}

/// Yields each line without its ending.
fn lines_of(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let unended = Some(text.len()).filter(|_| !matches!(text, [] | [.., b'\n' | b'\r']));
    let mut next = 0;
    lines::ends(text).chain(unended).map(move |end| {
        let start = std::mem::replace(&mut next, end);
        start..start + lines::content(&text[start..end]).len()
    })
}
