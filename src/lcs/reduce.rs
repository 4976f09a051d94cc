//! Shrinks the inputs in linear time. A head and a tail that all sequences share are in every LCS, and a
//! symbol that one of them lacks is in none.

use std::ops::Range;

/// The reduced sequences, called *cores*, with the data to map positions back to the originals.
pub struct Reduced<'a> {
    whole: Vec<&'a [u32]>,
    head: usize,
    tail: usize,
    /// Each original symbol's new number, or `DROPPED`. The order is kept.
    renumbered: Vec<u32>,
    pub cores: Vec<Vec<u32>>,
    /// The symbols of the cores are below this.
    pub alphabet: usize,
}

const DROPPED: u32 = u32::MAX;

impl<'a> Reduced<'a> {
    /// Memory grows with the largest symbol, so the caller should number symbols without gaps.
    pub fn new(sequences: &[&'a [u32]]) -> Self {
        let first = sequences[0];
        let shared_head = |other: &&[u32]| first.iter().zip(*other).take_while(|(a, b)| a == b).count();
        let head = sequences[1..].iter().map(shared_head).min().unwrap_or(first.len());
        let shared_tail = |other: &&[u32]| {
            let pairs = first[head..].iter().rev().zip(other[head..].iter().rev());
            pairs.take_while(|(a, b)| a == b).count()
        };
        let tail = sequences[1..].iter().map(shared_tail).min().unwrap_or(0);
        let middles = sequences.iter().map(|whole| &whole[head..whole.len() - tail]);

        let largest = middles.clone().filter_map(|middle| middle.iter().copied().max()).max();
        // An entry first counts the leading sequences that have the symbol, and later holds its new number.
        let mut renumbered = vec![0; largest.map_or(0, |symbol| symbol as usize + 1)];
        for (seen, middle) in (0..).zip(middles.clone()) {
            for &symbol in middle {
                let holders = &mut renumbered[symbol as usize];
                *holders += u32::from(*holders == seen);
            }
        }
        let mut alphabet = 0;
        for entry in &mut renumbered {
            let shared = *entry as usize == sequences.len();
            *entry = if shared { alphabet as u32 } else { DROPPED };
            alphabet += usize::from(shared);
        }
        let core = |middle: &[u32]| {
            let (mut core, mut length) = (vec![0; middle.len()], 0);
            // This avoids a branch, which would be unpredictable.
            for &symbol in middle {
                core[length] = renumbered[symbol as usize];
                length += usize::from(core[length] != DROPPED);
            }
            core.truncate(length);
            core
        };
        let cores = middles.map(core).collect();
        Self { whole: sequences.to_vec(), head, tail, renumbered, cores, alphabet }
    }

    pub fn take_two(&mut self) -> [Vec<u32>; 2] {
        std::mem::take(&mut self.cores).try_into().expect("two sequences")
    }

    /// How many symbols of every LCS are in the shared head and tail.
    pub fn ends(&self) -> usize {
        self.head + self.tail
    }

    fn middle(&self, sequence: usize) -> Range<usize> {
        self.head..self.whole[sequence].len() - self.tail
    }

    /// Expands the flags of a core to flags for the whole sequence.
    pub fn restore(&self, sequence: usize, kept: &[bool]) -> Vec<bool> {
        let (whole, middle) = (self.whole[sequence], self.middle(sequence));
        let (mut flags, mut next) = (vec![true; whole.len()], 0);
        for (flag, &symbol) in flags[middle.clone()].iter_mut().zip(&whole[middle]) {
            let is_in_core = self.renumbered[symbol as usize] != DROPPED;
            *flag = is_in_core & (kept.get(next) == Some(&true));
            next += usize::from(is_in_core);
        }
        flags
    }

    /// Maps positions in the first core to positions in the first sequence.
    pub fn origins(&self) -> Origins {
        let flags = self.restore(0, &vec![true; self.cores[0].len()]);
        Origins {
            places: (0..flags.len()).filter(|&at| flags[at]).collect(),
            head: self.head,
            tail: self.tail,
        }
    }
}

pub struct Origins {
    places: Vec<usize>,
    head: usize,
    tail: usize,
}

impl Origins {
    /// A common subsequence of the cores, with the shared head and tail put back.
    pub fn restore(&self, core: impl Iterator<Item = usize>) -> Vec<usize> {
        let tail = &self.places[self.places.len() - self.tail..];
        let core = core.map(|at| self.places[self.head + at]);
        (0..self.head).chain(core).chain(tail.iter().copied()).collect()
    }
}
