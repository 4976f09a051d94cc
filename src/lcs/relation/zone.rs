//! The part of a relation's list whose columns are near the sweep's window.
//!
//! A range of the whole list holds columns from all over the table, so reading it for a narrow window
//! would make a row's cost grow with the table. A zone holds only the entries of the nearby columns.
//! It is rebuilt when the time spent on reading has grown as large as the cost of building, so it
//! never costs much more than it saves.

use std::ops::Range;

use super::Relation;

// The unit tests have small tables, so they use small constants to reach this code.

/// A shorter range is quicker to read from the whole list than to look up in a zone.
pub const LONG: usize = if cfg!(test) { 8 } else { 256 };

/// A zone extends beyond its window by half the window's width, and by at least this many columns.
const MARGIN: usize = if cfg!(test) { 64 } else { 8192 };

/// Building a zone costs about as much, for each column, as reading this many entries.
const BUILD_COST: usize = if cfg!(test) { 8 } else { 64 };

#[derive(Default)]
pub struct Zone {
    covered: Range<usize>,
    /// The positions in the whole list that hold a covered column, in rising order.
    positions: Vec<u32>,
    /// The column at each of those positions.
    columns: Vec<u32>,
    /// How many entries have been read since the zone was built.
    read: usize,
}

impl Zone {
    /// Returns some of the columns at `positions`, including all those that are within `window`.
    pub fn stretch<'a>(
        &'a mut self,
        relation: &'a Relation,
        positions: Range<u32>,
        window: Range<usize>,
    ) -> &'a [u32] {
        let covers = |zone: &Self| zone.covered.start <= window.start && window.end <= zone.covered.end;
        let margin = (window.len() / 2).max(MARGIN);
        let wanted = window.start.saturating_sub(margin)..relation.columns().min(window.end + margin);
        let width = if covers(self) { self.covered.len() } else { relation.columns() };
        if 2 * wanted.len() <= width && self.read > BUILD_COST * wanted.len() {
            *self = Self::new(relation, wanted);
        }
        let stretch = if covers(self) {
            let find = |position| self.positions.partition_point(|&other| other < position);
            &self.columns[find(positions.start)..find(positions.end)]
        } else {
            relation.stretch(positions)
        };
        self.read += stretch.len();
        stretch
    }

    fn new(relation: &Relation, covered: Range<usize>) -> Self {
        let mut entries = Vec::new();
        for column in covered.clone() {
            let positions = relation.geometry.points.get(column).iter();
            entries.extend(positions.map(|&position| u64::from(position) << 32 | column as u64));
        }
        entries.sort_unstable();
        let (positions, columns) =
            entries.into_iter().map(|entry| ((entry >> 32) as u32, entry as u32)).unzip();
        Self { covered, positions, columns, read: 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lcs::relation::Geometry;

    #[test]
    fn a_zone_has_every_column_of_its_window_and_few_others() {
        let (rng, mut geometry) = (&mut fastrand::Rng::with_seed(1), Geometry::default());
        (0..3000).for_each(|_| geometry.points.push([rng.u32(..500), rng.u32(500..1000)]));
        let (relation, mut zone) = (Relation::new(geometry), Zone::default());
        let (mut read, mut whole) = (0, 0);
        for start in (0..2900).chain((0..2900).rev()) {
            let (window, first) = (start..start + rng.usize(..100), rng.u32(..4000));
            let positions = first..first + rng.u32(..2000);
            let within = |columns: &[u32]| {
                Vec::from_iter(columns.iter().copied().filter(|&column| window.contains(&(column as usize))))
            };
            let stretch = zone.stretch(&relation, positions.clone(), window.clone());
            assert_eq!(within(stretch), within(relation.stretch(positions.clone())));
            (read, whole) = (read + stretch.len(), whole + positions.len());
        }
        assert!(read < whole / 4, "{read} of {whole}");
    }
}
