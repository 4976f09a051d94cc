//! Splits the table into independent pieces at *cuts*: matches that are on every longest path.
//!
//! Take any path, and call a match on it an *anchor* if its symbol occurs once on each side. A detour from
//! the path loses every anchor that it bypasses, and gains at most one match for each row that the path skips
//! there. So an anchor is a cut if every range of rows around it has more anchors than skipped rows. The same
//! holds for columns. The worst range on each side of an anchor is a maximum suffix sum, so this takes linear
//! time.
//!
//! The pieces are then joined into one smaller table, each with its own symbols. A symbol on only one side of
//! its piece is dropped, and others become unique, so the result can often be cut again. Neither the set of
//! longest paths nor the choice among them changes.

use std::ops::Range;

use super::columns::counts;
use super::sweep::Kept;

/// Cutting is abandoned if the matching runs are shorter than this on average.
const SHORTEST_RUN: usize = 4;

/// Cutting is worthwhile only if it decides at least one row in this many.
const LEAST_SHARE: usize = 4;

const NONE: u32 = u32::MAX;

/// Two sequences that have the same symbols, all of them below `alphabet`.
#[derive(Default)]
pub struct Grid {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub alphabet: usize,
    /// Among equally long paths, the rows above this take their earliest matches, and the rest their latest.
    pub middle: usize,
}

/// Matches along a diagonal.
#[derive(Clone, Copy)]
struct Run {
    row: usize,
    column: usize,
    length: usize,
    anchors: usize,
}

#[derive(Clone, Copy, Default)]
struct Count {
    rows: usize,
    columns: usize,
}

/// The matches that are certain, with the data to map the remaining grid back to the whole.
pub struct Cuts {
    firm: Vec<Run>,
    size: Count,
    /// Where each row and each column that is left came from.
    rows: Vec<u32>,
    columns: Vec<u32>,
}

impl Cuts {
    /// The cuts and the remaining grid, or `None` if they decide too few rows.
    pub fn new(grid: &Grid) -> Option<(Self, Grid)> {
        let size = Count { rows: grid.rows.len(), columns: grid.columns.len() };
        let mut partners = unique_columns(grid)?;
        let path = grown_upwards(heaviest_series(&runs(grid, &partners)?), grid);
        let firm = firm_parts(&path, size, |row| partners[grid.rows[row] as usize] != NONE);
        let mut cuts = Self { firm, size, rows: Vec::new(), columns: Vec::new() };
        if LEAST_SHARE * cuts.length() < size.rows {
            return None;
        }
        partners.fill(NONE);
        let rest = cuts.gather(grid, &mut partners);
        Some((cuts, rest))
    }

    /// The number of certain matches.
    pub fn length(&self) -> usize {
        self.firm.iter().map(|run| run.length).sum()
    }

    /// Joins the pieces into one grid. `numbers` is scratch space for each symbol's number in its piece.
    fn gather(&mut self, grid: &Grid, numbers: &mut [u32]) -> Grid {
        const IN_ROWS: u32 = NONE - 1;
        let mut rest = Grid::default();
        for (rows, columns) in gaps(&self.firm, self.size) {
            if rows.is_empty() || columns.is_empty() {
                continue;
            }
            let symbols = &grid.rows[rows.clone()];
            symbols.iter().for_each(|&symbol| numbers[symbol as usize] = IN_ROWS);
            for column in columns {
                let number = &mut numbers[grid.columns[column] as usize];
                if *number == IN_ROWS {
                    *number = rest.alphabet as u32;
                    rest.alphabet += 1;
                }
                if *number != NONE {
                    rest.columns.push(*number);
                    self.columns.push(column as u32);
                }
            }
            for (&symbol, row) in symbols.iter().zip(rows) {
                if numbers[symbol as usize] != IN_ROWS {
                    rest.rows.push(numbers[symbol as usize]);
                    self.rows.push(row as u32);
                }
            }
            symbols.iter().for_each(|&symbol| numbers[symbol as usize] = NONE);
        }
        rest.middle = self.rows.partition_point(|&row| (row as usize) < grid.middle);
        rest
    }

    /// The path through the whole grid, given one through what was left.
    pub fn restore(&self, rest: &Kept) -> Kept {
        let mut kept = Kept { rows: vec![false; self.size.rows], columns: vec![false; self.size.columns] };
        for run in &self.firm {
            kept.rows[run.row..][..run.length].fill(true);
            kept.columns[run.column..][..run.length].fill(true);
        }
        for (&row, &flag) in self.rows.iter().zip(&rest.rows) {
            kept.rows[row as usize] = flag;
        }
        for (&column, &flag) in self.columns.iter().zip(&rest.columns) {
            kept.columns[column as usize] = flag;
        }
        kept
    }
}

/// The column of each symbol that occurs once on each side. `None` if no symbol does.
fn unique_columns(grid: &Grid) -> Option<Vec<u32>> {
    // Each symbol occurs on both sides, so a total count of 2 means once on each.
    let mut partners = counts(&grid.rows, grid.alphabet);
    partners.contains(&1).then_some(())?;
    grid.columns.iter().for_each(|&symbol| partners[symbol as usize] += 1);
    partners.iter_mut().for_each(|entry| *entry = if *entry == 2 { 0 } else { NONE });
    for (column, &symbol) in (0..).zip(&grid.columns) {
        partners[symbol as usize] |= column;
    }
    Some(partners)
}

/// The runs that start with an anchor, by row. No two share a row or a column.
fn runs(Grid { rows, columns, .. }: &Grid, partners: &[u32]) -> Option<Vec<Run>> {
    let (mut runs, mut row) = (Vec::new(), 0);
    while let Some(skipped) = rows[row..].iter().position(|&symbol| partners[symbol as usize] != NONE) {
        row += skipped;
        let column = partners[rows[row] as usize] as usize;
        let mut run = Run { row, column, length: 0, anchors: 0 };
        for (&symbol, _) in rows[row..].iter().zip(&columns[column..]).take_while(|(a, b)| a == b) {
            run.length += 1;
            run.anchors += usize::from(partners[symbol as usize] != NONE);
        }
        row += run.length;
        runs.push(run);
        if SHORTEST_RUN * runs.len() > rows.len().min(row + rows.len() / 8) {
            return None;
        }
    }
    Some(runs)
}

/// The series of runs, in increasing column order, with the greatest total length.
fn heaviest_series(runs: &[Run]) -> Vec<Run> {
    #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
    struct Series {
        length: usize,
        last: Option<usize>,
    }
    let mut columns: Vec<usize> = runs.iter().map(|run| run.column).collect();
    columns.sort();
    // A Fenwick tree of maxima over the runs in the order of their columns.
    let mut tree = vec![Series::default(); runs.len() + 1];
    let (mut previous, mut best) = (Vec::with_capacity(runs.len()), Series::default());
    for (at, run) in runs.iter().enumerate() {
        let rank = columns.partition_point(|&column| column < run.column);
        let (mut before, mut node) = (Series::default(), rank);
        while node > 0 {
            before = before.max(tree[node]);
            node &= node - 1;
        }
        let own = Series { length: before.length + run.length, last: Some(at) };
        node = rank + 1;
        while let Some(known) = tree.get_mut(node) {
            *known = own.max(*known);
            node += node & node.wrapping_neg();
        }
        previous.push(before.last);
        best = best.max(own);
    }
    let mut series: Vec<Run> =
        std::iter::successors(best.last, |&at| previous[at]).map(|at| runs[at]).collect();
    series.reverse();
    series
}

/// Extends each run backwards over the matches just before it.
fn grown_upwards(mut path: Vec<Run>, Grid { rows, columns, .. }: &Grid) -> Vec<Run> {
    let (mut row, mut column) = (0, 0);
    for run in &mut path {
        let above = rows[row..run.row].iter().rev().zip(columns[column..run.column].iter().rev());
        let more = above.take_while(|(a, b)| a == b).count();
        (row, column) = (run.row + run.length, run.column + run.length);
        *run = Run { row: run.row - more, column: run.column - more, length: run.length + more, ..*run };
    }
    path
}

/// The rows and columns before each run, and after the last.
fn gaps(path: &[Run], size: Count) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let starts =
        [(0, 0)].into_iter().chain(path.iter().map(|run| (run.row + run.length, run.column + run.length)));
    let ends = path.iter().map(|run| (run.row, run.column)).chain([(size.rows, size.columns)]);
    starts.zip(ends).map(|((top, left), (bottom, right))| (top..bottom, left..right))
}

/// For each run, the largest excess of skips over anchors in any range that ends just before it.
fn doubts<'a>(runs: impl Iterator<Item = &'a Run>, skips: impl Iterator<Item = &'a Count>) -> Vec<Count> {
    let mut left = Count::default();
    let enter = |(run, skipped): (&Run, &Count)| {
        let doubt = Count { rows: left.rows + skipped.rows, columns: left.columns + skipped.columns };
        left.rows = doubt.rows.saturating_sub(run.anchors);
        left.columns = doubt.columns.saturating_sub(run.anchors);
        doubt
    };
    runs.zip(skips).map(enter).collect()
}

/// Trims each run to the part between its first and last anchors that are cuts.
fn firm_parts(path: &[Run], size: Count, is_anchor: impl Fn(usize) -> bool) -> Vec<Run> {
    let skips: Vec<Count> =
        gaps(path, size).map(|(rows, columns)| Count { rows: rows.len(), columns: columns.len() }).collect();
    let (above, below) = (doubts(path.iter(), skips.iter()), doubts(path.iter().rev(), skips.iter().rev()));
    let firm_part = |(run, (above, below)): (&Run, (&Count, &Count))| {
        // An anchor is a cut if the test holds for either the rows or the columns.
        let vouching = [(above.rows, below.rows), (above.columns, below.columns)];
        let (first, last) = vouching
            .into_iter()
            .filter(|(above, below)| above + below < run.anchors)
            .reduce(|rows, columns| (rows.0.min(columns.0), rows.1.min(columns.1)))?;
        let anchors = || (run.row..run.row + run.length).filter(|&row| is_anchor(row));
        let (top, bottom) = (anchors().nth(first)?, anchors().nth_back(last)?);
        let anchors = run.anchors - first - last;
        Some(Run { row: top, column: run.column + top - run.row, length: bottom + 1 - top, anchors })
    };
    path.iter().zip(above.iter().zip(below.iter().rev())).filter_map(firm_part).collect()
}
