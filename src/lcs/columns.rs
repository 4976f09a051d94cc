//! An index of the columns in which each symbol occurs: a bit mask for a frequent symbol, and a list of
//! *places* (column numbers) for a rare one. The number of masks is limited, so memory is linear however
//! large the alphabet is.

use std::cell::Cell;
use std::ops::Range;

use super::kernel::{BLOCK, Block};

/// Updating a row at one place costs about as much as this many masked cells.
pub const CELLS_PER_PLACE: usize = 2048;

/// The masks may take this many bytes, but there is always room for 32 and never for more than 256.
const MASK_BYTES: usize = 8 << 20;

/// Marks an entry that holds a mask's number rather than the start of a list.
const MASKED: u32 = 1 << 31;

pub fn counts(symbols: &[u32], alphabet: usize) -> Vec<u32> {
    let mut counts = vec![0; alphabet];
    for &symbol in symbols {
        counts[symbol as usize] += 1;
    }
    counts
}

/// How often each symbol occurs in the columns, and which symbols get a mask.
pub struct Census {
    pub counts: Vec<u32>,
    columns: usize,
    /// A symbol with more places than this is frequent.
    rare: u32,
}

impl Census {
    pub fn new(columns: &[u32], alphabet: usize) -> Self {
        let counts = counts(columns, alphabet);
        let mut rare = (columns.len() / CELLS_PER_PLACE).max(8) as u32;
        let mut frequent: Vec<u32> = counts.iter().copied().filter(|&count| count > rare).collect();
        let max_masks = (MASK_BYTES * 8 / columns.len().max(1)).clamp(32, 256);
        if frequent.len() > max_masks {
            rare = *frequent.select_nth_unstable_by(max_masks, |a, b| b.cmp(a)).1;
        }
        Self { counts, columns: columns.len(), rare }
    }

    /// The average cost of a cell, for rows with these symbol counts. A cell updated by a mask costs 1.
    pub fn cell_cost(&self, row_counts: &[u32]) -> f64 {
        let row_cost = |count: u32| match count > self.rare {
            true => self.columns as f64,
            false => f64::from(count) * CELLS_PER_PLACE as f64,
        };
        let (mut cost, mut rows) = (0.0, 0.0);
        for (&count, &in_rows) in self.counts.iter().zip(row_counts) {
            cost += row_cost(count) * f64::from(in_rows);
            rows += f64::from(in_rows);
        }
        cost / (rows * self.columns as f64)
    }
}

pub enum Matches<'a> {
    Mask(&'a [Block]),
    /// In rising order.
    Places(&'a [u32]),
}

/// Finds the columns that match a row's symbol.
pub trait Matcher: Send {
    /// Space for matches that are computed on demand.
    type Scratch: Default;

    fn blocks(&self) -> usize;

    /// An upper bound on a symbol's number of places, or `None` if it has a mask instead.
    fn places(&self, symbol: u32) -> Option<usize>;

    /// A symbol's mask within `window`, in blocks, or its places from the window's start on.
    fn matches<'a>(
        &'a self,
        symbol: u32,
        window: &Range<usize>,
        scratch: &'a mut Self::Scratch,
    ) -> Matches<'a>;
}

struct Entry {
    /// `MASKED` with the mask's number, or where the symbol's places start.
    start: u32,
    count: u32,
    /// How many of the places were left of the last window asked about. Windows
    /// move slowly, so stepping from here beats a binary search.
    skipped: Cell<u32>,
}

pub struct Columns {
    entries: Vec<Entry>,
    places: Vec<u32>,
    masks: Vec<Block>,
    blocks: usize,
}

impl Columns {
    /// Indexes the counted symbols, in either direction.
    pub fn new(symbols: impl DoubleEndedIterator<Item = u32>, census: &Census) -> Self {
        let (mut masks, mut places) = (0, 0);
        let entry = |&count: &u32| {
            let start = if count > census.rare {
                masks += 1;
                MASKED | (masks - 1)
            } else {
                places += count;
                places
            };
            Entry { start, count, skipped: Cell::new(0) }
        };
        let mut entries: Vec<Entry> = census.counts.iter().map(entry).collect();
        let blocks = census.columns.div_ceil(BLOCK);
        let mut masks = vec![Block::ZEROS; masks as usize * blocks];
        let mut places = vec![0; places as usize];
        // Each list is filled backwards, so `start` ends up at its first element.
        for (column, symbol) in (0..census.columns).rev().zip(symbols.rev()) {
            let start = &mut entries[symbol as usize].start;
            if *start & MASKED == 0 {
                *start -= 1;
                places[*start as usize] = column as u32;
            } else {
                let block = &mut masks[(*start ^ MASKED) as usize * blocks + column / BLOCK];
                block.0[column / 64 % 8] |= 1 << (column % 64);
            }
        }
        Self { entries, places, masks, blocks }
    }
}

impl Matcher for Columns {
    type Scratch = ();

    fn blocks(&self) -> usize {
        self.blocks
    }

    #[inline]
    fn places(&self, symbol: u32) -> Option<usize> {
        let entry = &self.entries[symbol as usize];
        (entry.start & MASKED == 0).then_some(entry.count as usize)
    }

    #[inline(always)]
    fn matches(&self, symbol: u32, window: &Range<usize>, (): &mut ()) -> Matches<'_> {
        let entry = &self.entries[symbol as usize];
        if entry.start & MASKED != 0 {
            return Matches::Mask(
                &self.masks[(entry.start ^ MASKED) as usize * self.blocks..][window.clone()],
            );
        }
        let places = &self.places[entry.start as usize..][..entry.count as usize];
        let (from, mut skipped) = ((window.start * BLOCK) as u32, entry.skipped.get() as usize);
        while places.get(skipped).is_some_and(|&place| place < from) {
            skipped += 1;
        }
        while skipped > 0 && places[skipped - 1] >= from {
            skipped -= 1;
        }
        entry.skipped.set(skipped as u32);
        Matches::Places(&places[skipped..])
    }
}
