//! The sweep that finds the LCS length, and the backtrack that recovers the path.
//!
//! The sweep keeps one row and saves a checkpoint above each *piece*, or range of rows. The backtrack
//! recomputes one piece at a time, last first. A piece that is still too large gets its own sweep and
//! checkpoints, so memory stays linear. A path gains at most one match per row, so it enters a piece of `k`
//! rows within `k` steps of where it leaves. Only that narrow part is recomputed, which costs far less than
//! the sweep.
//!
//! The backtrack over bit rows is from Hyyrö, "Bit-parallel LCS-length computation revisited", 2004.

use std::ops::Range;

use super::columns::{Matcher, Matches};
use super::corridor::STRIP;
use super::kernel::{BLOCK, Block, Kernel};
use super::meter::Meter;
use super::row::Row;

/// The minimum height of a piece, unless it must be shorter to fit in memory.
const PIECE: usize = 256;

/// The row above each piece, cut to the piece's corridor.
#[derive(Default)]
pub struct Checkpoints(Vec<(Range<usize>, Row)>);

/// Which rows and columns are in the subsequence.
#[derive(Debug, PartialEq)]
pub struct Kept {
    pub rows: Vec<bool>,
    pub columns: Vec<bool>,
}

/// A piece of the table, stored as a log from which each row's update can be undone.
#[derive(Default)]
struct Table {
    /// The row before each update by a mask.
    saved: Vec<Block>,
    /// For each update by a list of places, a `MARK` and then the columns that it flipped.
    flips: Vec<u32>,
}

const MARK: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub kernel: Kernel,
    pub meter: &'a Meter,
    /// The most memory for one piece of the table.
    pub table_bytes: usize,
}

pub struct Sweep<'a, M> {
    pub rows: &'a [u32],
    pub columns: M,
    pub means: Means<'a>,
}

/// The left edge of a pass. It moves right as the paths use up the rows that they may skip.
struct Edge {
    skips: usize,
    block: usize,
    /// The number of steps left of `block`.
    steps: usize,
}

impl Edge {
    /// Removes from `window` the blocks in which every path has skipped too many of the rows `above`. Paths
    /// only move right, so later rows do not need those blocks either.
    fn narrow(&mut self, window: Range<usize>, above: usize, row: &Row) -> Range<usize> {
        while above > self.skips && self.block + 1 < window.end {
            let steps = self.steps + row.steps_in(self.block);
            if self.block >= window.start && steps + self.skips >= above {
                break;
            }
            (self.block, self.steps) = (self.block + 1, steps);
        }
        window.start.max(self.block)..window.end
    }
}

impl<M: Matcher> Sweep<'_, M> {
    /// Returns the last row, and checkpoints if requested. `corridor` gives the columns for a range of rows.
    /// Paths that skip more than `skips` rows may be missed.
    pub fn pass(
        &self,
        corridor: impl Fn(Range<usize>) -> Range<usize>,
        skips: usize,
        checkpoints: bool,
    ) -> (Row, Checkpoints) {
        let window = |rows| {
            let columns = corridor(rows);
            columns.start / BLOCK..columns.end.div_ceil(BLOCK)
        };
        let rows = 0..self.rows.len();
        let mut row = Row::top(0..self.columns.blocks());
        let mut edge = Edge { skips, block: 0, steps: 0 };
        let mut narrowed =
            |strip: Range<usize>, row: &Row| edge.narrow(window(strip.clone()), strip.start, row);
        let report = |rows: usize| self.means.meter.advance(rows);
        if !checkpoints {
            self.descend(&mut row, rows, &mut narrowed, report);
            return (row, Checkpoints::default());
        }
        let windows = chunks(rows.clone(), STRIP).map(|strip| window(strip).len());
        let width = windows.sum::<usize>().div_ceil(rows.len().div_ceil(STRIP).max(1));
        let pieces = self.pieces(rows.len(), width, self.table_bytes(rows.clone(), width));
        let checkpoints = self.descend_in_pieces(&mut row, rows, pieces, &mut narrowed, report);
        (row, checkpoints)
    }

    /// Follows a best path back from column `end` of the last row.
    pub fn backtrack(&self, checkpoints: Checkpoints, end: usize) -> Kept {
        let mut kept = Kept { rows: vec![false; self.rows.len()], columns: vec![false; end] };
        self.trace_pieces(checkpoints, end, &mut Table::default(), &mut kept);
        kept
    }

    fn descend(
        &self,
        row: &mut Row,
        rows: Range<usize>,
        window: &mut impl FnMut(Range<usize>, &Row) -> Range<usize>,
        report: impl Fn(usize),
    ) {
        let (kernel, mut scratch) = (self.means.kernel, M::Scratch::default());
        for strip in chunks(rows, STRIP) {
            let window = window(strip.clone(), row);
            for &symbol in &self.rows[strip.clone()] {
                row.advance(kernel, &window, self.columns.matches(symbol, &window, &mut scratch), |_| ());
            }
            report(strip.len());
        }
    }

    fn descend_in_pieces(
        &self,
        row: &mut Row,
        rows: Range<usize>,
        pieces: usize,
        window: &mut impl FnMut(Range<usize>, &Row) -> Range<usize>,
        report: impl Fn(usize) + Copy,
    ) -> Checkpoints {
        let height = rows.len().div_ceil(pieces).max(1);
        // Whole strips, so that the windows do not depend on the piece's height.
        let height = if height > STRIP { height - height % STRIP } else { height };
        let checkpoint = |piece: Range<usize>| {
            let first_strip = piece.start..piece.end.min(piece.start + STRIP);
            let blocks = window(first_strip, row);
            let top = row.window(blocks.start..row.reach().clamp(blocks.start, blocks.end));
            self.descend(row, piece.clone(), window, report);
            (piece, top)
        };
        Checkpoints(chunks(rows, height).map(checkpoint).collect())
    }

    /// How many pieces to cut `rows` rows of `width` blocks into.
    fn pieces(&self, rows: usize, width: usize, table_bytes: usize) -> usize {
        let row_bytes = (width * size_of::<Block>()).max(1);
        let affordable = 4 * self.means.table_bytes / row_bytes;
        // Rows of rare symbols take less room than their checkpoints would.
        let useful = table_bytes / (8 * row_bytes);
        (rows / PIECE).min(affordable).min(useful).max(2)
    }

    /// The most memory that a table of `rows` by `width` blocks can take.
    fn table_bytes(&self, rows: Range<usize>, width: usize) -> usize {
        let bytes = |&symbol| match self.columns.places(symbol) {
            None => width * size_of::<Block>(),
            Some(places) => 4 + 8 * places.min(width * BLOCK / 2),
        };
        self.rows[rows].iter().map(bytes).fold(0, usize::saturating_add)
    }

    /// Returns the column where the path enters the first piece.
    fn trace_pieces(&self, pieces: Checkpoints, mut end: usize, table: &mut Table, kept: &mut Kept) -> usize {
        for (rows, top) in pieces.0.into_iter().rev() {
            if end <= top.span().start * BLOCK {
                continue;
            }
            let window = top.block_back(end, rows.len())..end.div_ceil(BLOCK);
            let mut row = top.window(window.clone());
            let bytes = self.table_bytes(rows.clone(), window.len());
            end = if rows.len() == 1 || bytes <= self.means.table_bytes.max(16 * rows.len()) {
                self.fill(&mut row, rows.clone(), table);
                self.trace(row, rows, end, table, kept)
            } else {
                let count = self.pieces(rows.len(), window.len(), bytes);
                let pieces =
                    self.descend_in_pieces(&mut row, rows, count, &mut |_, _| window.clone(), |_| ());
                self.trace_pieces(pieces, end, table, kept)
            };
        }
        end
    }

    fn fill(&self, row: &mut Row, rows: Range<usize>, table: &mut Table) {
        let (window, mut scratch) = (row.span(), M::Scratch::default());
        table.saved.clear();
        table.flips.clear();
        for &symbol in &self.rows[rows] {
            let matches = self.columns.matches(symbol, &window, &mut scratch);
            match matches {
                Matches::Mask(_) => table.saved.extend_from_slice(row.bits()),
                Matches::Places(_) => table.flips.push(MARK),
            }
            row.advance(self.means.kernel, &window, matches, |column| table.flips.push(column as u32));
        }
    }

    /// Backtracks through a filled piece from its last `row`. The path moves left to the row's nearest step.
    /// If the row above lacks that step, it is a match.
    fn trace(
        &self,
        mut row: Row,
        rows: Range<usize>,
        mut end: usize,
        table: &mut Table,
        kept: &mut Kept,
    ) -> usize {
        for at in rows.rev() {
            let Some(step) = row.step_before(end) else {
                return row.span().start * BLOCK;
            };
            if self.columns.places(self.rows[at]).is_none() {
                let above = table.saved.len() - row.span().len();
                row.restore(&table.saved[above..]);
                table.saved.truncate(above);
            } else {
                while let Some(column) = table.flips.pop().filter(|&column| column != MARK) {
                    row.flip(column as usize);
                }
            }
            let matched = !row.steps_at(step);
            (kept.rows[at], kept.columns[step]) = (matched, matched);
            end = step + usize::from(!matched);
        }
        end
    }
}

fn chunks(range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(size).map(move |start| start..range.end.min(start + size))
}
