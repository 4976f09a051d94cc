//! Lists the matches of the rows that have few.
//!
//! In a large table each side of a box holds many points, though few lie within all its sides. A k-d
//! tree finds those few once, so that no pass has to try the rest. The tree is from Bentley,
//! "Multidimensional binary search trees used for associative searching", 1975.

use std::array;
use std::ops::Range;

use super::{FEW, Lists, Relation};
use crate::lcs::threads::join;

/// The tree uses this many axes. If boxes have more, it uses those with the shortest sides.
const AXES: usize = 4;

/// The most points in a leaf of the tree.
const LEAF: usize = 16;

/// A row is left unlisted if its box holds more points than this, or touches more leaves.
const MOST_POINTS: usize = 32;
const MOST_LEAVES: usize = 32;

/// Work on more rows or points than this is shared between two threads.
const LARGE: usize = 1 << 14;

/// The matching columns of some rows, in rising order.
#[derive(Default)]
pub struct Listing {
    is_listed: Vec<bool>,
    columns: Lists<u32>,
}

impl Listing {
    pub fn new(relation: &Relation) -> Self {
        let (rows, columns) = relation.size();
        let boxes = &relation.geometry.boxes;
        // A row with one side, or with a short one, has nothing to gain.
        let may_gain = |&row: &usize| {
            boxes.get(row).len() > 1
                && relation.shortest_side(row).len() > FEW
                && relation.alias(row).is_empty()
        };
        let mut lengths: Vec<Length> = Vec::new();
        for sides in (0..rows).filter(may_gain).map(|row| boxes.get(row)) {
            lengths.resize(lengths.len().max(sides.len()), Length::default());
            for (length, side) in lengths.iter_mut().zip(sides) {
                *length = Length { total: length.total + side.len() as u64, sides: length.sides + 1 };
            }
        }
        let Some(&Length { sides: candidates, .. }) = lengths.first() else { return Self::default() };
        // An axis that a box lacks is as good as a side that holds every point.
        lengths.resize(lengths.len().max(AXES), Length::default());
        let mean = |axis: &usize| {
            let Length { total, sides } = lengths[*axis];
            (total + (candidates - sides) * columns as u64) / candidates
        };
        let mut axes = Vec::from_iter(0..lengths.len());
        axes.sort_by_key(mean);
        axes[..AXES].sort_unstable();
        let axes: [usize; AXES] = array::from_fn(|at| axes[at]);

        let sides = |row: usize| axes.map(|axis| boxes.get(row).get(axis).cloned().unwrap_or(0..u32::MAX));
        let is_sparse = |row: &usize| {
            let shares = sides(*row).map(|side| (side.len() as f64 / columns as f64).min(1.0));
            may_gain(row) && shares.iter().product::<f64>() * columns as f64 <= MOST_POINTS as f64
        };
        if !(0..rows).any(|row| is_sparse(&row)) {
            return Self::default();
        }

        let tree = Tree::new(relation, axes, axes.each_ref().map(mean));
        let list = |rows: Range<usize>| {
            let (mut listing, mut search) = (Self::default(), Search::default());
            for row in rows {
                let is_listed = is_sparse(&row) && tree.search(sides(row), &mut search);
                let has_all_sides = axes[AXES - 1] < AXES && boxes.get(row).len() <= AXES;
                if !is_listed {
                    search.found.clear();
                } else if !has_all_sides || relation.geometry.confirm.is_some() {
                    search.found.retain(|&column| relation.in_box(row, column as usize));
                }
                search.found.sort_unstable();
                listing.is_listed.push(is_listed);
                listing.columns.push(search.found.iter().copied());
            }
            listing
        };
        let (mut listing, lower) = join(rows > LARGE, || list(0..rows / 2), || list(rows / 2..rows));
        (0..lower.columns.len()).for_each(|row| listing.columns.push(lower.columns.get(row).iter().copied()));
        listing.is_listed.extend(lower.is_listed);
        listing
    }

    /// Returns `None` if the row is not listed.
    #[inline]
    pub fn get(&self, row: usize) -> Option<&[u32]> {
        self.is_listed.get(row).is_some_and(|&is_listed| is_listed).then(|| self.columns.get(row))
    }
}

/// The total length of the boxes' sides on one axis, and their number.
#[derive(Clone, Copy, Default)]
struct Length {
    total: u64,
    sides: u64,
}

struct Point {
    coordinates: [u32; AXES],
    column: u32,
}

/// On this axis, the first half of a node's points are at most `at`, and the second half at least that.
#[derive(Clone, Copy, Default)]
struct Split {
    axis: u8,
    at: u32,
}

struct Tree {
    points: Vec<Point>,
    /// The splits of the inner nodes, in order. Each node's is in the middle of those of its subtree.
    splits: Vec<Split>,
}

#[derive(Default)]
struct Search {
    sides: [Range<u32>; AXES],
    found: Vec<u32>,
    leaves: usize,
}

impl Tree {
    /// `lengths` are the mean lengths of the boxes' sides on these `axes`.
    fn new(relation: &Relation, axes: [usize; AXES], lengths: [u64; AXES]) -> Self {
        let point = |column: usize| {
            let all = relation.geometry.points.get(column);
            Point { coordinates: axes.map(|axis| all.get(axis).copied().unwrap_or(0)), column: column as u32 }
        };
        let mut points = Vec::from_iter((0..relation.columns()).map(point));
        let mut splits = vec![Split::default(); points.len().div_ceil(LEAF).next_power_of_two() - 1];
        build(&mut points, &mut splits, &lengths, true);
        Self { points, splits }
    }

    /// Puts the columns within `sides` in `search.found`. Returns false if there are too many to list.
    fn search(&self, sides: [Range<u32>; AXES], search: &mut Search) -> bool {
        search.found.clear();
        (search.sides, search.leaves) = (sides, 0);
        search.visit(&self.points, &self.splits)
    }
}

fn build(points: &mut [Point], splits: &mut [Split], lengths: &[u64; AXES], is_root: bool) {
    if splits.is_empty() {
        return;
    }
    // Splitting where the points are spread over the most boxes' lengths makes the fewest boxes straddle.
    let spread = |axis: usize| {
        let sample = points.iter().step_by(points.len() / LEAF + 1).map(|point| point.coordinates[axis]);
        let (low, high) = sample.fold((u32::MAX, 0), |(low, high), at| (low.min(at), high.max(at)));
        (u64::from(high - low) << 16) / lengths[axis].max(1)
    };
    let axis = (0..AXES).max_by_key(|&axis| spread(axis)).unwrap_or(0);
    let (large, middle) = (is_root && points.len() > LARGE, points.len() / 2);
    let at = points.select_nth_unstable_by_key(middle, |point| point.coordinates[axis]).1.coordinates[axis];
    let (low, high) = points.split_at_mut(middle);
    let (low_splits, rest) = splits.split_at_mut(splits.len() / 2);
    rest[0] = Split { axis: axis as u8, at };
    join(large, || build(low, low_splits, lengths, false), || build(high, &mut rest[1..], lengths, false));
}

impl Search {
    fn visit(&mut self, points: &[Point], splits: &[Split]) -> bool {
        let Some(&Split { axis, at }) = splits.get(splits.len() / 2) else {
            for point in points {
                let pairs = self.sides.iter().zip(point.coordinates);
                if pairs.fold(true, |inside, (side, at)| inside & (side.start <= at) & (at < side.end)) {
                    self.found.push(point.column);
                }
            }
            self.leaves += 1;
            return self.leaves <= MOST_LEAVES && self.found.len() <= MOST_POINTS;
        };
        let (side, (low, high)) = (self.sides[usize::from(axis)].clone(), points.split_at(points.len() / 2));
        (side.start > at || self.visit(low, &splits[..splits.len() / 2]))
            && (side.end <= at || self.visit(high, &splits[splits.len() / 2 + 1..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lcs::relation::Geometry;

    #[test]
    fn a_listed_row_has_exactly_the_columns_in_its_box() {
        let (mut listed, mut matches) = (0, 0);
        for seed in 0..40 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let span = rng.choice([6, 40, 1000]).unwrap();
            // Lines of two kinds have different axes, and different numbers of them.
            let kinds = [0..rng.u32(2..7), 7..rng.u32(8..14)];
            let reaches = Vec::from_iter((0..14).map(|_| rng.u32(1..=span / 3)));
            let confirm = |row: usize, column: usize| (row + column) % 3 != 1;
            let mut geometry = Geometry::default();
            for _ in 0..rng.usize(100..600) {
                let axes = kinds[rng.usize(..2)].clone();
                geometry.points.push(axes.clone().map(|axis| axis * 2 * span + rng.u32(..span)));
                geometry.boxes.push(axes.map(|axis| {
                    let start = axis * 2 * span + rng.u32(..span);
                    start..start + reaches[axis as usize]
                }));
            }
            if rng.bool() {
                geometry.confirm = Some(&confirm);
            }
            let relation = Relation::new(geometry);
            for row in 0..relation.size().0 {
                let Some(found) = relation.listing.get(row) else { continue };
                let expected = (0..relation.columns() as u32).filter(|&at| relation.in_box(row, at as usize));
                assert_eq!(found, Vec::from_iter(expected), "seed {seed}, row {row}");
                (listed, matches) = (listed + 1, matches + found.len());
            }
        }
        assert!(listed > 2000 && matches > 2000, "{listed} rows, {matches} matches");
    }
}
