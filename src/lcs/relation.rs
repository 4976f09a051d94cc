//! Matching that is not transitive, such as that of numbers within a tolerance.
//!
//! Each column is a point, and each row is a box that matches the points inside it. A row update needs only
//! the row's matches, however they are found, so the ordinary sweeps work unchanged.
//!
//! One list holds the columns sorted by coordinate, one axis after another, so each side of a box is a range
//! of that list. A row with a short side tests the columns in that range. Other rows intersect the masks of
//! their sides. Masks are stored for a few hundred prefixes of each axis, and a range is the difference of
//! two prefixes, so memory is linear and a side costs little more than a row update.
//!
//! Two additions keep a row's cost from growing with the table. The matches of a row that has few are
//! [listed](listing) once, and a long range of the list is read from a [zone] around the sweep's window.

mod listing;
mod zone;

use std::cell::RefCell;
use std::ops::Range;

use super::columns::{CELLS_PER_PLACE, Matcher, Matches};
use super::guide;
use super::kernel::{BLOCK, Block};
use listing::Listing;
use zone::Zone;

/// How many prefix masks to store for each axis: as many as fit in `MASK_BYTES`, within this range.
const PREFIXES: Range<usize> = 32..256;
const MASK_BYTES: usize = 32 << 20;

/// A side with at most this many columns is short, however small the table is.
const FEW: usize = 8;

/// In the search for anchors, the most columns to try for each row and column of the table.
const TRIES: usize = 16;

/// Many short lists, stored in one vector.
pub struct Lists<T> {
    items: Vec<T>,
    starts: Vec<usize>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), starts: vec![0] }
    }
}

impl<T> Lists<T> {
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn get(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

/// An extra test for a row and a column that lies within its box.
pub type Confirm<'a> = &'a (dyn Fn(usize, usize) -> bool + Sync);

/// The boxes and points. Coordinates are small integers, and each axis uses its own range of them.
#[derive(Default)]
pub struct Geometry<'a> {
    /// For each row, the sides of its box. There is at least one.
    pub boxes: Lists<Range<u32>>,
    /// For each column, its coordinates. If a point lies within one side of a box, its first axes are those
    /// of the box, in the same order.
    pub points: Lists<u32>,
    /// For each row, the coordinates on an extra axis that match regardless of its box. Empty if unused.
    pub aliases: Vec<Range<u32>>,
    pub confirm: Option<Confirm<'a>>,
}

/// A [`Geometry`] whose coordinates are positions in `list`.
pub struct Relation<'a> {
    geometry: Geometry<'a>,
    list: Vec<u32>,
    /// The lengths of the prefixes of `list` that get a mask.
    cuts: Vec<u32>,
    /// About how far apart they are.
    stride: usize,
    listing: Listing,
}

/// Estimates of the cost of a cell, and of the probability that it is a match.
pub struct Survey {
    pub cell_cost: f64,
    pub chance: f64,
    /// The total number of columns that the rows may match.
    tries: usize,
}

impl<'a> Relation<'a> {
    pub fn new(mut geometry: Geometry<'a>) -> Self {
        let Geometry { boxes, points, aliases, .. } = &mut geometry;
        let ends = boxes.items.iter().chain(&*aliases).map(|side| side.end);
        let coordinates = ends.chain(points.items.iter().map(|at| at + 1)).max().unwrap_or(0) as usize;
        let mut starts = vec![0u32; coordinates + 1];
        for &coordinate in &points.items {
            starts[coordinate as usize + 1] += 1;
        }
        for at in 0..coordinates {
            starts[at + 1] += starts[at];
        }
        for side in boxes.items.iter_mut().chain(aliases) {
            *side = starts[side.start as usize]..starts[side.end as usize];
        }

        let (entries, columns) = (points.items.len(), points.len());
        let prefixes = (MASK_BYTES * 8 / entries.max(1)).clamp(PREFIXES.start, PREFIXES.end);
        let stride = (columns / prefixes).max(16);
        // Cuts are placed between coordinates. A coordinate that many columns share, such as that of a
        // line with no numbers, has one at both ends, so that its mask needs no correction.
        let mut cuts = vec![0];
        for pair in starts.windows(2) {
            let last = cuts[cuts.len() - 1];
            if (pair[1] - pair[0]) as usize >= stride && pair[0] > last {
                cuts.push(pair[0]);
            }
            if (pair[1] - last) as usize >= stride {
                cuts.push(pair[1]);
            }
        }

        let mut list = vec![0; entries];
        for column in 0..columns {
            for coordinate in &mut points.items[points.starts[column]..points.starts[column + 1]] {
                let next = &mut starts[*coordinate as usize];
                (*coordinate, list[*next as usize]) = (*next, column as u32);
                *next += 1;
            }
        }
        let relation = Self { geometry, list, cuts, stride, listing: Listing::default() };
        Self { listing: Listing::new(&relation), ..relation }
    }

    pub(super) fn size(&self) -> (usize, usize) {
        (self.geometry.boxes.len(), self.columns())
    }

    fn columns(&self) -> usize {
        self.geometry.points.len()
    }

    #[inline]
    fn in_box(&self, row: usize, column: usize) -> bool {
        let Geometry { boxes, points, confirm, .. } = &self.geometry;
        // A point with fewer axes than the box fails on the first.
        boxes.get(row).iter().zip(points.get(column)).all(|(side, at)| side.contains(at))
            && confirm.is_none_or(|confirm| confirm(row, column))
    }

    #[inline]
    fn alias(&self, row: usize) -> Range<u32> {
        self.geometry.aliases.get(row).cloned().unwrap_or_default()
    }

    #[inline]
    pub(super) fn holds(&self, row: usize, column: usize) -> bool {
        let alias = self.alias(row);
        self.in_box(row, column)
            || !alias.is_empty() && self.geometry.points.get(column).iter().any(|at| alias.contains(at))
    }

    #[inline]
    fn shortest_side(&self, row: usize) -> Range<u32> {
        self.geometry.boxes.get(row).iter().min_by_key(|side| side.len()).cloned().unwrap_or_default()
    }

    fn stretch(&self, positions: Range<u32>) -> &[u32] {
        &self.list[positions.start as usize..positions.end as usize]
    }

    /// Some columns that include all those in a row's box.
    fn candidates(&self, row: usize) -> &[u32] {
        self.listing.get(row).unwrap_or_else(|| self.stretch(self.shortest_side(row)))
    }

    /// The most matches that a row can have, if that is few enough to try them one by one.
    #[inline]
    fn places(&self, row: usize) -> Option<usize> {
        if let Some(columns) = self.listing.get(row) {
            return Some(columns.len());
        }
        let most = self.shortest_side(row).len() + self.alias(row).len();
        (most <= (self.columns() / CELLS_PER_PLACE).max(FEW)).then_some(most)
    }

    /// Assumes that the axes are independent.
    pub(super) fn survey(&self) -> Survey {
        let (rows, columns) = (self.geometry.boxes.len(), self.columns() as f64);
        let (mut cost, mut chance, mut tries) = (0.0, 0.0, 0);
        for row in 0..rows {
            let (mut share, mut masks) = (1.0, 0.0);
            for side in self.geometry.boxes.get(row) {
                masks += f64::from(share * BLOCK as f64 > 1.0);
                share *= side.len() as f64 / columns;
            }
            let confirming = self.geometry.confirm.map_or(0.0, |_| share * CELLS_PER_PLACE as f64);
            cost += match self.places(row) {
                Some(places) => (places * CELLS_PER_PLACE) as f64 / columns,
                None => masks + confirming,
            };
            chance += share;
            tries += self.candidates(row).len();
        }
        Survey { cell_cost: cost / rows as f64, chance: chance / rows as f64, tries }
    }

    /// The anchors for `guide`: sampled runs of rows that match in only one place.
    pub(super) fn anchors(&self, survey: &Survey) -> Vec<(usize, usize)> {
        let (rows, columns) = self.size();
        let run = guide::telling_run((rows, columns), survey.chance) as usize;
        // Odd, so that the samples do not all fall on the same line of a record.
        let every = (survey.tries / (TRIES * (rows + columns))).max(rows / guide::SAMPLES).max(4) | 1;
        let mut pairs = Vec::new();
        for row in (0..rows.saturating_sub(run)).step_by(every) {
            let starts_run = |&column: &usize| {
                column + run <= columns && (0..run).all(|step| self.in_box(row + step, column + step))
            };
            let tried = self.candidates(row).iter().map(|&column| column as usize);
            let mut found = tried.filter(starts_run);
            if let (Some(column), None) = (found.next(), found.next()) {
                pairs.push((row, column));
            }
        }
        guide::best_route(&pairs, (rows, columns), every, survey.chance)
    }
}

/// A relation's columns in one direction. Its "symbols" are the numbers of the rows.
pub(super) struct Index<'a> {
    relation: &'a Relation<'a>,
    reversed: bool,
    blocks: usize,
    /// For each cut, the columns that occur an odd number of times before it.
    prefixes: Vec<Block>,
    zone: RefCell<Zone>,
}

#[derive(Default)]
pub(super) struct Scratch {
    mask: Vec<Block>,
    side: Vec<Block>,
    places: Vec<u32>,
}

#[inline]
fn flip(mask: &mut [Block], bit: usize) {
    mask[bit / BLOCK].0[bit / 64 % 8] ^= 1 << (bit % 64);
}

#[inline]
fn combine(mask: &mut [Block], other: &[Block], operation: impl Fn(u64, u64) -> u64) {
    for (block, other) in mask.iter_mut().zip(other) {
        block.0 = std::array::from_fn(|at| operation(block.0[at], other.0[at]));
    }
}

fn has_more_bits(mask: &[Block], than: usize) -> bool {
    let mut count = 0;
    let occupied = mask.iter().filter(|block| block.0.iter().fold(0, |any, word| any | word) != 0);
    occupied.flat_map(|block| &block.0).any(|word| {
        count += word.count_ones() as usize;
        count > than
    })
}

impl<'a> Index<'a> {
    pub(super) fn new(relation: &'a Relation<'a>, reversed: bool) -> Self {
        let (rows, columns) = relation.size();
        let blocks = columns.div_ceil(BLOCK);
        let mut index = Self { relation, reversed, blocks, prefixes: Vec::new(), zone: RefCell::default() };
        if (0..rows).all(|row| relation.places(row).is_some()) {
            return index;
        }
        let mut prefixes = Vec::with_capacity(relation.cuts.len() * blocks);
        let (mut prefix, mut from) = (vec![Block::ZEROS; blocks], 0);
        for &cut in &relation.cuts {
            for &column in relation.stretch(from..cut) {
                flip(&mut prefix, index.turned(column as usize));
            }
            prefixes.extend_from_slice(&prefix);
            from = cut;
        }
        index.prefixes = prefixes;
        index
    }

    /// Converts a column number between the relation's order and the sweep's, in either direction.
    #[inline]
    fn turned(&self, column: usize) -> usize {
        if self.reversed { self.relation.columns() - 1 - column } else { column }
    }

    /// Visits the relation's columns at `positions` that lie within `window`.
    #[inline]
    fn each_within(&self, positions: Range<u32>, window: &Range<usize>, mut visit: impl FnMut(usize)) {
        let columns = self.relation.columns();
        let (start, end) = ((window.start * BLOCK).min(columns), (window.end * BLOCK).min(columns));
        let (first, width) = (if self.reversed { columns - end } else { start } as u32, (end - start) as u32);
        let within = |column: u32| column.wrapping_sub(first) < width;
        let mut zone = self.zone.borrow_mut();
        let stretch = match positions.len() > zone::LONG {
            true => zone.stretch(self.relation, positions, first as usize..(first + width) as usize),
            false => self.relation.stretch(positions),
        };
        // Whether a column is within the window is unpredictable, so collect them without a branch.
        for chunk in stretch.chunks(32) {
            if !chunk.iter().fold(false, |any, &column| any | within(column)) {
                continue;
            }
            let (mut found, mut count) = ([0; 32], 0);
            for &column in chunk {
                found[count % 32] = column;
                count += usize::from(within(column));
            }
            found[..count].iter().for_each(|&column| visit(column as usize));
        }
    }

    /// Makes `mask` the columns of `side` within `window`.
    fn fill(&self, mask: &mut Vec<Block>, side: &Range<u32>, window: &Range<usize>) {
        let cuts = &self.relation.cuts;
        let nearest = |position: u32| {
            let below = cuts.partition_point(|&cut| cut <= position) - 1;
            below
                + usize::from(
                    cuts.get(below + 1).is_some_and(|above| above - position < position - cuts[below]),
                )
        };
        let (low, high) = (nearest(side.start), nearest(side.end));
        let prefix = |cut: usize| &self.prefixes[cut * self.blocks..][window.clone()];
        let difference = |(a, b): (&Block, &Block)| Block(std::array::from_fn(|at| a.0[at] ^ b.0[at]));
        mask.clear();
        mask.extend(prefix(low).iter().zip(prefix(high)).map(difference));
        for (cut, end) in [(cuts[low], side.start), (cuts[high], side.end)] {
            let between = cut.min(end)..cut.max(end);
            self.each_within(between, window, |column| {
                flip(mask, self.turned(column) - window.start * BLOCK)
            });
        }
    }

    fn mask(&self, row: usize, window: &Range<usize>, Scratch { mask, side: other, .. }: &mut Scratch) {
        let relation = self.relation;
        let shortest = relation.shortest_side(row);
        self.fill(mask, &shortest, window);
        // Trying this many columns costs about as much as another side's mask.
        let few = window.len() / 2 + relation.stride / 64;
        let mut settled = relation.geometry.confirm.is_none();
        for side in relation.geometry.boxes.get(row).iter().filter(|&side| *side != shortest) {
            if !has_more_bits(mask, few) {
                settled = false;
                break;
            }
            self.fill(other, side, window);
            combine(mask, other, |a, b| a & b);
        }
        if !settled {
            for (at, word) in (window.start * 8..).zip(mask.iter_mut().flat_map(|block| &mut block.0)) {
                let mut untried = *word;
                while untried != 0 {
                    let bit = untried.trailing_zeros() as usize;
                    *word ^= u64::from(!relation.in_box(row, self.turned(64 * at + bit))) << bit;
                    untried &= untried - 1;
                }
            }
        }
        let alias = relation.alias(row);
        if !alias.is_empty() {
            self.fill(other, &alias, window);
            combine(mask, other, |a, b| a | b);
        }
    }
}

impl Matcher for Index<'_> {
    type Scratch = Scratch;

    fn blocks(&self) -> usize {
        self.blocks
    }

    fn places(&self, row: u32) -> Option<usize> {
        self.relation.places(row as usize)
    }

    fn matches<'a>(&'a self, row: u32, window: &Range<usize>, scratch: &'a mut Scratch) -> Matches<'a> {
        let (relation, row) = (self.relation, row as usize);
        if relation.places(row).is_none() {
            self.mask(row, window, scratch);
            return Matches::Mask(&scratch.mask);
        }
        let places = &mut scratch.places;
        places.clear();
        if let Some(columns) = relation.listing.get(row) {
            places.extend(columns.iter().map(|&column| self.turned(column as usize) as u32));
            places.retain(|&place| window.contains(&(place as usize / BLOCK)));
            if self.reversed {
                places.reverse();
            }
            return Matches::Places(places);
        }
        let has_one_test = relation.geometry.boxes.get(row).len() == 1 && relation.geometry.confirm.is_none();
        self.each_within(relation.shortest_side(row), window, |column| {
            if has_one_test || relation.in_box(row, column) {
                places.push(self.turned(column) as u32);
            }
        });
        self.each_within(relation.alias(row), window, |column| places.push(self.turned(column) as u32));
        places.sort_unstable();
        places.dedup();
        Matches::Places(places)
    }
}
