//! Works out from a table's first rows which columns both sides have, and which one identifies a row.

use super::cells::{self, Grid};
use crate::align::readable::budgets::MAX_COLUMNS;
use crate::align::readable::pairing::{best_pairs, fingerprint, gaps};
use crate::align::readable::weights::{COLUMN_PERCENT, MIN_LOOSE_ROWS};
use crate::base::{Pair, Region};

/// The values of each row.
type Rows<'a> = Vec<Vec<&'a [u8]>>;

/// What tells the rows apart. It holds an index among the shared columns.
#[derive(Clone, Copy, PartialEq)]
pub enum Identity {
    /// A different name in each row.
    Name(usize),
    /// The row's number, which changes if a row is inserted above it.
    Counter(usize),
    None,
}

pub struct Columns {
    /// The columns that both sides have, in order. A column that moved counts as removed and added.
    pub shared: Vec<Pair<usize>>,
    /// The first shared column that has any values.
    pub first: usize,
    pub identity: Identity,
}

impl Columns {
    pub fn new(grid: Grid, sample: &Pair<Vec<&[u8]>>) -> Option<Self> {
        let rows = sample.each().zip(grid.widths).map(|(lines, width)| rows(lines, grid.separator, width));
        let shared = shared_columns(&rows, grid.widths);
        let first = shared.iter().position(|at| rows.old.iter().any(|row| !row[at.old].is_empty()))?;
        let values: Pair<Vec<&[u8]>> =
            rows.each().zip(shared[first]).map(|(rows, at)| rows.iter().map(|row| row[at]).collect());
        let identity = if values.all(|values| counts_up(values)) {
            Identity::Counter(first)
        } else if values.all(|values| are_distinct(values)) {
            Identity::Name(first)
        } else {
            Identity::None
        };
        Some(Self { shared, first, identity })
    }
}

fn rows<'a>(lines: &[&'a [u8]], separator: u8, width: usize) -> Rows<'a> {
    let mut ranges = Vec::new();
    let row = |line: &&'a [u8]| {
        cells::split(line, separator, &mut ranges);
        (ranges.len() == width).then(|| ranges.iter().map(|cell| cells::value(&line[cell.clone()])).collect())
    };
    lines.iter().filter_map(row).collect()
}

fn are_distinct(values: &[&[u8]]) -> bool {
    (0..values.len()).all(|at| !values[..at].contains(&values[at]))
}

/// Whether the values after the first, which may be a heading, end in consecutive numbers.
fn counts_up(values: &[&[u8]]) -> bool {
    let number = |value: &[u8]| {
        let digits = value.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        str::from_utf8(&value[value.len() - digits..]).ok()?.parse::<u64>().ok()
    };
    let follows =
        |pair: &[&[u8]]| number(pair[0]).is_some_and(|above| above.checked_add(1) == number(pair[1]));
    values.len() > 1 && values.windows(2).skip(usize::from(values.len() > 2)).all(follows)
}

/// Two columns are the same if they have the same heading, or the same value in most rows. Between such
/// columns, the others are paired by position if each side has equally many.
fn shared_columns(rows: &Pair<Rows>, widths: Pair<usize>) -> Vec<Pair<usize>> {
    let in_place: Vec<_> = (0..widths.old.min(widths.new)).map(|at| Pair::new(at, at)).collect();
    let (top, is_even) = (rows.each().map(|rows| &rows[0]), widths.old == widths.new);
    if top.old == top.new || widths.any(|&width| width > MAX_COLUMNS) {
        return in_place;
    }
    let is_heading =
        |row: &&Vec<&[u8]>| are_distinct(row) && !row.iter().any(|value| cells::is_number(value));
    let has_heading = top.all(is_heading) && (!is_even || rows.all(|rows| rows.len() > 1));
    let pairs = similar_rows(rows);
    if is_even && !has_heading && pairs.len() < MIN_LOOSE_ROWS {
        return in_place;
    }
    let agreeing = |at: Pair<usize>| {
        pairs.iter().filter(|row| rows.old[row.old][at.old] == rows.new[row.new][at.new]).count() as u32
    };
    let evidence = |at: Pair<usize>| match agreeing(at) {
        count if has_heading && top.old[at.old] == top.new[at.new] => count + 2,
        // Some column must have been added or removed, so the best fit is taken however poor it is.
        count if !is_even && !has_heading => count + 1,
        count if 100 * count as usize >= COLUMN_PERCENT * pairs.len() => count,
        _ => 0,
    };
    let found = best_pairs(&Region { old: 0..widths.old, new: 0..widths.new }, evidence);
    let total =
        |columns: &[Pair<usize>]| columns.iter().map(|&at| agreeing(at).max(evidence(at))).sum::<u32>();
    if is_even && total(&found) <= total(&in_place) {
        return in_place;
    }
    let mut shared = Vec::new();
    for (Region { old, new }, column) in gaps(&found, widths) {
        if old.len() == new.len() {
            shared.extend(old.zip(new).map(|(old, new)| Pair::new(old, new)));
        }
        shared.extend(column);
    }
    shared
}

/// Pairs the rows by the values that they share, in whichever column. A rare value counts for more.
fn similar_rows(rows: &Pair<Rows>) -> Vec<Pair<usize>> {
    let sorted = |mut values: Vec<u64>| {
        values.sort_unstable();
        values
    };
    let sets: Pair<Vec<Vec<u64>>> = rows.each().map(|rows| {
        rows.iter().map(|row| sorted(row.iter().map(|value| fingerprint(value)).collect())).collect()
    });
    let all = sorted(sets.old.concat());
    let weigh = |value: &u64| {
        let count = all.partition_point(|other| other <= value) - all.partition_point(|other| other < value);
        1 + (sets.old.len() / count).pow(2) as u32
    };
    let weights: Vec<Vec<u32>> = sets.old.iter().map(|set| set.iter().map(weigh).collect()).collect();
    best_pairs(&Region { old: 0..rows.old.len(), new: 0..rows.new.len() }, |at| {
        let mut new = sets.new[at.new].iter().peekable();
        let shared = sets.old[at.old].iter().zip(&weights[at.old]).filter(|(value, _)| {
            while new.next_if(|other| other < value).is_some() {}
            new.next_if_eq(value).is_some()
        });
        shared.map(|(_, weight)| weight).sum()
    })
}
