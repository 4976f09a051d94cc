//! Increasing positions in a text, stored in four bytes each even if the text is over 4 GiB.

use std::ops::Range;

#[derive(Default)]
pub struct Offsets {
    low: Vec<u32>,
    /// The index at which the positions pass each multiple of 4 GiB.
    wraps: Vec<usize>,
}

impl Offsets {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { low: Vec::with_capacity(capacity), wraps: Vec::new() }
    }

    /// Starts with the position 0, for tokens that each begin where the previous one ends.
    pub fn from_zero(capacity: usize) -> Self {
        let mut offsets = Self::with_capacity(capacity + 1);
        offsets.push(0);
        offsets
    }

    #[inline]
    pub fn push(&mut self, offset: usize) {
        while (offset as u64 >> 32) as usize > self.wraps.len() {
            self.wraps.push(self.low.len());
        }
        self.low.push(offset as u32);
    }

    #[inline(always)]
    pub fn push_range(&mut self, range: Range<usize>) {
        match u32::try_from(range.end) {
            Ok(end) => self.low.extend_from_slice(&[range.start as u32, end]),
            Err(_) => [range.start, range.end].into_iter().for_each(|offset| self.push(offset)),
        }
    }

    /// The positions themselves, unless some are past 4 GiB.
    #[inline(always)]
    pub fn as_slice(&self) -> Option<&[u32]> {
        self.wraps.is_empty().then_some(&self.low)
    }

    /// Removes some runs of positions, given by their indices and in order.
    pub fn remove(&mut self, runs: impl Iterator<Item = Range<usize>> + Clone) {
        let (mut kept, mut next, length) = (0, 0, self.low.len());
        for run in runs.clone().chain(std::iter::once(length..length)) {
            self.low.copy_within(next..run.start, kept);
            (kept, next) = (kept + run.start - next, run.end);
        }
        self.low.truncate(kept);
        for wrap in &mut self.wraps {
            *wrap -= runs.clone().map(|run| run.end.min(*wrap).saturating_sub(run.start)).sum::<usize>();
        }
    }

    pub fn len(&self) -> usize {
        self.low.len()
    }

    /// From the position at `index` to the next.
    #[inline(always)]
    pub fn range(&self, index: usize) -> Range<usize> {
        if self.wraps.is_empty() {
            self.low[index] as usize..self.low[index + 1] as usize
        } else {
            self.wrapped(index)..self.wrapped(index + 1)
        }
    }

    #[cold]
    fn wrapped(&self, index: usize) -> usize {
        let high = self.wraps.partition_point(|&wrap| wrap <= index) as u64;
        (high << 32 | u64::from(self.low[index])) as usize
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
#[test]
fn positions_past_four_gibibytes_come_back_whole() {
    let positions = [0, 7, (1 << 32) - 1, 1 << 32, (3 << 32) + 5];
    let mut offsets = Offsets::default();
    positions.iter().for_each(|&position| offsets.push(position));
    for (index, pair) in positions.windows(2).enumerate() {
        assert_eq!(offsets.range(index), pair[0]..pair[1]);
    }
    offsets.remove([0..1, 2..3].into_iter());
    assert_eq!([offsets.range(0), offsets.range(1)], [7..positions[3], positions[3]..positions[4]]);
}
