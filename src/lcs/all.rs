//! Every distinct LCS, and their number.
//!
//! Many paths can spell one subsequence, but only one takes each symbol at its
//! earliest place on both sides. Following just those paths, and only while the
//! suffix table says they can still finish, visits each LCS once and meets no
//! dead end: `O(n·L)` look-ups between two results of length `L`.
//!
//! Greenberg, "Fast and simple computation of all longest common subsequences", 2002.

use std::cmp::Reverse;

use hashbrown::HashMap;
use num_bigint::BigUint;

use super::error::{Error, Steps};
use super::reduce::{Origins, Reduced};
use super::suffixes::{Firsts, Places, Suffixes};

const MAX_STEPS: u64 = 1 << 29;

/// A position on each side.
type Point = (usize, usize);

/// Yields each LCS as its positions in `old`, in dictionary order of symbols.
pub struct Subsequences {
    old: Firsts,
    new: Places,
    table: Suffixes,
    origins: Origins,
    /// The points after each symbol of the current subsequence, from the start.
    path: Vec<Point>,
    /// A stack of the points yet to visit, each with its depth.
    pending: Vec<(usize, Point)>,
}

impl Subsequences {
    pub fn new(old: &[u32], new: &[u32]) -> Result<Self, Error> {
        let reduced = Reduced::new(&[old, new]);
        let (old, new) = (&reduced.cores[0], &reduced.cores[1]);
        Suffixes::admit([(old.len(), new.len())].into_iter())?;
        Ok(Self {
            old: Firsts::new(old.clone(), reduced.alphabet),
            new: Places::new(new, reduced.alphabet),
            table: Suffixes::new(old, new, reduced.alphabet),
            origins: reduced.origins(),
            path: Vec::new(),
            pending: vec![(0, (0, 0))],
        })
    }

    /// Each symbol that can come next in an LCS, with the point after it. Adds
    /// the places tried to `tried`.
    fn choices(&self, (old, new): Point, tried: &mut usize) -> Vec<(u32, Point)> {
        let length = self.table.length(old, new);
        let worthwhile = |at| {
            *tried += 1;
            length > 0 && self.table.length(at, new) == length
        };
        let choice = |(symbol, at): (u32, usize)| {
            let next = (at + 1, self.new.next(symbol, new)? + 1);
            (self.table.length(next.0, next.1) + 1 == length).then_some((symbol, next))
        };
        self.old.from(old, worthwhile).filter_map(choice).collect()
    }

    /// The total number of LCSs, including any already yielded.
    pub fn total(&self) -> Result<BigUint, Error> {
        let mut steps = Steps::new(MAX_STEPS);
        // The number of distinct prefixes that lead to each point.
        let mut level = HashMap::from([((0, 0), BigUint::from(1u8))]);
        for _ in 0..self.table.length(0, 0) {
            let mut next: HashMap<Point, BigUint> = HashMap::new();
            for (point, ways) in level {
                let mut work = 0;
                for (_, point) in self.choices(point, &mut work) {
                    *next.entry(point).or_default() += &ways;
                    work += 8 + ways.bits() as usize / 256;
                }
                steps.spend(work)?;
            }
            level = next;
        }
        Ok(level.into_values().sum())
    }
}

impl Iterator for Subsequences {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        loop {
            let (depth, point) = self.pending.pop()?;
            self.path.truncate(depth);
            self.path.push(point);
            let mut choices = self.choices(point, &mut 0);
            if choices.is_empty() {
                return Some(self.origins.restore(self.path[1..].iter().map(|point| point.0 - 1)));
            }
            choices.sort_unstable_by_key(|&(symbol, _)| Reverse(symbol));
            self.pending.extend(choices.into_iter().map(|(_, point)| (depth + 1, point)));
        }
    }
}
