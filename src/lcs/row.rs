//! One row of the LCS table, a bit per column. A zero marks a *step*, a column where the length rises, so the
//! zeros left of a column count the LCS of that prefix.
//!
//! A frequent symbol updates the row through the kernel. A rare one touches only the columns that it matches,
//! moving the next step back to each. This is Hunt and Szymanski's threshold update (1977) on a bit set.
//!
//! A row can add only one step beyond the last, so both updates stop at the first match there. For similar
//! sequences, that is near the best path.

use std::ops::Range;

use super::columns::Matches;
use super::kernel::{BLOCK, Block, Kernel};

/// A stretch of a row. Columns and blocks are numbered as in the whole table.
pub struct Row {
    first: usize,
    blocks: Vec<Block>,
    /// No block from this one on has a step.
    reach: usize,
    /// A bit for each block that is known to have no step, so that a search can
    /// leap over it. Empty when nothing is known.
    level: Vec<u64>,
}

impl Row {
    /// The row above the table, which has no steps.
    pub fn top(blocks: Range<usize>) -> Self {
        Self {
            first: blocks.start,
            blocks: vec![Block::ONES; blocks.len()],
            reach: blocks.start,
            level: Vec::new(),
        }
    }

    /// A copy of `blocks`, which may run past this row's end but not start before it.
    pub fn window(&self, blocks: Range<usize>) -> Self {
        let held = self.blocks.iter().skip(blocks.start - self.first).copied();
        let bits = held.chain(std::iter::repeat(Block::ONES)).take(blocks.len()).collect();
        Self {
            first: blocks.start,
            blocks: bits,
            reach: self.reach.clamp(blocks.start, blocks.end),
            level: Vec::new(),
        }
    }

    pub fn span(&self) -> Range<usize> {
        self.first..self.first + self.blocks.len()
    }

    pub fn reach(&self) -> usize {
        self.reach
    }

    pub fn steps_in(&self, block: usize) -> usize {
        self.blocks[block - self.first].0.iter().map(|word| word.count_zeros() as usize).sum()
    }

    pub fn bits(&self) -> &[Block] {
        &self.blocks
    }

    pub fn restore(&mut self, bits: &[Block]) {
        self.blocks.copy_from_slice(bits);
        self.reach = self.span().end;
        self.level.clear();
    }

    /// The steps among the 64 columns from `64 * word`, as ones.
    #[inline]
    pub fn steps(&self, word: usize) -> u64 {
        !self.blocks[word / 8 - self.first].0[word % 8]
    }

    /// The steps at `column` and the 63 columns left of it, nearest in the lowest bit.
    pub fn steps_leftwards(&self, column: usize) -> u64 {
        let word = column / 64;
        let both =
            u128::from(self.steps(word)) << 64 | u128::from(if word > 0 { self.steps(word - 1) } else { 0 });
        ((both >> (column % 64 + 1)) as u64).reverse_bits()
    }

    #[inline]
    pub fn steps_at(&self, column: usize) -> bool {
        self.steps(column / 64) >> (column % 64) & 1 == 1
    }

    #[inline]
    pub fn flip(&mut self, column: usize) {
        let block = column / BLOCK - self.first;
        self.blocks[block].0[column / 64 % 8] ^= 1 << (column % 64);
        self.reach = self.reach.max(column / BLOCK + 1);
        if let Some(level) = self.level.get_mut(block / 64) {
            *level &= !(1 << (block % 64));
        }
    }

    /// Computes the next row within `window`. An update by a list of places reports each column that it
    /// flips.
    #[inline(always)]
    pub fn advance(
        &mut self,
        kernel: Kernel,
        window: &Range<usize>,
        matches: Matches,
        flipped: impl FnMut(usize),
    ) {
        match matches {
            Matches::Mask(mask) => self.advance_masked(kernel, window, mask),
            Matches::Places(places) => self.advance_at(window.end, places, flipped),
        }
    }

    #[inline(always)]
    fn advance_masked(&mut self, kernel: Kernel, window: &Range<usize>, mask: &[Block]) {
        let level = self.reach.clamp(window.start, window.end) - window.start;
        let first_beyond = mask[level..].iter().position(|block| !block.is_all(0));
        let length = level + first_beyond.map_or(0, |at| at + 1);
        let blocks = &mut self.blocks[window.start - self.first..][..length];
        kernel.advance(blocks, &mask[..length]);
        if self.reach <= window.end {
            self.reach =
                window.start + blocks.iter().rposition(|block| !block.is_all(!0)).map_or(0, |at| at + 1);
        }
        self.level.clear();
    }

    /// Ignores the places from block `end` on.
    #[inline(always)]
    fn advance_at(&mut self, end: usize, places: &[u32], mut flipped: impl FnMut(usize)) {
        let mut from = 0;
        for &place in places {
            let place = place as usize;
            if place >= end * BLOCK {
                return;
            }
            if place < from || self.steps_at(place) {
                continue;
            }
            let next = self.next_step(place, end);
            if next.is_none() && self.reach <= end {
                self.reach = self.reach.min(place / BLOCK + 1);
            }
            self.flip(place);
            flipped(place);
            let Some(next) = next else { return };
            self.flip(next);
            flipped(next);
            from = next + 1;
        }
    }

    /// The first step from `column` on, before block `end`.
    #[inline(always)]
    fn next_step(&mut self, column: usize, end: usize) -> Option<usize> {
        match self.steps(column / 64) >> (column % 64) {
            0 => self.distant_step(column, end),
            here => Some(column + here.trailing_zeros() as usize),
        }
    }

    /// The first step after the word of `column`, before block `end`.
    fn distant_step(&mut self, column: usize, end: usize) -> Option<usize> {
        let (mut block, end) = (column / BLOCK + 1, end.min(self.reach));
        if let Some(step) = self.first_step(block - 1, column / 64 % 8 + 1) {
            return Some(step);
        }
        // Short stretches are quicker to search than to remember.
        if end < block + 16 {
            return (block..end).find_map(|block| self.first_step(block, 0));
        }
        while block < end {
            if self.level.is_empty() {
                self.level.resize(self.blocks.len().div_ceil(64), 0);
            }
            let index = block - self.first;
            let known = (self.level[index / 64] >> (index % 64)).trailing_ones() as usize;
            if known == 0 {
                if let Some(step) = self.first_step(block, 0) {
                    return Some(step);
                }
                self.level[index / 64] |= 1 << (index % 64);
            }
            block += known.max(1);
        }
        None
    }

    /// The first step in a block, after `skipped` of its words.
    #[inline(always)]
    fn first_step(&self, block: usize, skipped: usize) -> Option<usize> {
        let found @ Block(words) = &self.blocks[block - self.first];
        // Most of the blocks searched have no step.
        if found.is_all(!0) {
            return None;
        }
        let stepping =
            (0..8).fold(0u32, |found, at| found | u32::from(words[at] != !0) << at) >> skipped << skipped;
        let at = stepping.trailing_zeros() as usize;
        words.get(at).map(|word| block * BLOCK + at * 64 + word.trailing_ones() as usize)
    }

    /// The words of steps left of column `end`, nearest first, each with its number.
    #[inline]
    fn words_before(&self, end: usize) -> impl Iterator<Item = (usize, u64)> {
        let end = end.min(self.span().end * BLOCK);
        (self.first * 8..end.div_ceil(64)).rev().map(move |word| {
            let beyond = (word * 64 + 64).saturating_sub(end);
            (word, self.steps(word) & !0 >> beyond)
        })
    }

    /// The nearest step left of column `end`.
    #[inline(always)]
    pub fn step_before(&self, end: usize) -> Option<usize> {
        let last = end.checked_sub(1).filter(|&last| last >= self.first * BLOCK)?;
        let mut word = last / 64;
        let mut steps = self.steps(word) & !0 >> (63 - last % 64);
        while steps == 0 {
            word = word.checked_sub(1).filter(|&word| word >= self.first * 8)?;
            steps = self.steps(word);
        }
        Some(word * 64 + steps.ilog2() as usize)
    }

    /// The last block such that `count` steps lie between its start and column `end`, or else the first
    /// block.
    pub fn block_back(&self, end: usize, count: usize) -> usize {
        let mut passed = 0;
        let found = self.words_before(end).find(|(_, steps)| {
            passed += steps.count_ones() as usize;
            passed >= count
        });
        found.map_or(self.first, |(word, _)| word / 8)
    }

    /// The number of steps left of column `end`.
    pub fn length_at(&self, end: usize) -> usize {
        self.words_before(end).map(|(_, steps)| steps.count_ones() as usize).sum()
    }
}
