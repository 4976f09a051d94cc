//! Pairs the items of two lists, such as rows, columns or records, by how alike they are.

use std::hash::Hash;

use hashbrown::HashMap;

use super::budgets::PAIRING_WINDOW;
use super::weights::MIN_ANCHOR_RUN;
use crate::base::{Pair, Region, Side};

/// Returns the pairs, in order on both sides, whose scores have the greatest sum. A score of zero means
/// that two items cannot be paired.
///
/// Long lists are first cut at the items whose `identity` occurs once on each side, and the rest is
/// searched one window at a time. The result may then fall short of the best.
pub fn pair_up(
    lengths: Pair<usize>,
    identity: impl Fn(Side, usize) -> Option<u64>,
    score: impl Fn(Pair<usize>) -> u32,
) -> Vec<Pair<usize>> {
    let is_long = lengths.any(|&length| length > PAIRING_WINDOW);
    let rising = if is_long { longest_rising(&unique_pairs(lengths, identity)) } else { Vec::new() };
    // Items with few distinct values can be unique by chance, but hardly several at the same offset.
    let runs = rising.chunk_by(|above, below| above.old + below.new == above.new + below.old);
    let anchors = runs.filter(|run| run.len() >= MIN_ANCHOR_RUN).flatten().copied();
    let (mut pairs, mut from) = (Vec::new(), Pair::new(0, 0));
    for to in anchors.chain([lengths]) {
        while from.old < to.old && from.new < to.new {
            let end = from.zip(to).map(|(from, to)| to.min(from + PAIRING_WINDOW));
            let mut best = best_pairs(&Region { old: from.old..end.old, new: from.new..end.new }, &score);
            if end == to {
                pairs.extend(best);
                break;
            }
            // Near the end of a window, an item's true partner may lie just outside it.
            let middle = from.map(|from| from + PAIRING_WINDOW / 2);
            best.retain(|at| at.old < middle.old || at.new < middle.new);
            from = match best.last() {
                Some(last) => last.map(|at| at + 1),
                None if to.old - from.old > to.new - from.new => Pair::new(middle.old, from.new),
                None => Pair::new(from.old, middle.new),
            };
            pairs.extend(best);
        }
        pairs.extend(Some(to).filter(|&to| to != lengths));
        from = to.map(|at| at + 1);
    }
    pairs
}

/// The exact search, in quadratic time.
pub fn best_pairs(within: &Region, score: impl Fn(Pair<usize>) -> u32) -> Vec<Pair<usize>> {
    let (height, width) = (within.old.len(), within.new.len());
    let item = |old: usize, new: usize| Pair::new(within.old.start + old, within.new.start + new);
    // The best sum for the items from each pair of positions onwards.
    let mut sums = vec![0; (height + 1) * (width + 1)];
    let cell = |old: usize, new: usize| old * (width + 1) + new;
    for old in (0..height).rev() {
        for new in (0..width).rev() {
            let paired = sums[cell(old + 1, new + 1)] + score(item(old, new));
            sums[cell(old, new)] = paired.max(sums[cell(old + 1, new)]).max(sums[cell(old, new + 1)]);
        }
    }
    let (mut pairs, mut old, mut new) = (Vec::new(), 0, 0);
    while sums[cell(old, new)] > 0 {
        let gain = sums[cell(old, new)] - sums[cell(old + 1, new + 1)];
        if gain > 0 && gain == score(item(old, new)) {
            pairs.push(item(old, new));
            (old, new) = (old + 1, new + 1);
        } else if sums[cell(old + 1, new)] == sums[cell(old, new)] {
            old += 1;
        } else {
            new += 1;
        }
    }
    pairs
}

/// Yields the items that `pairs` leave out before each pair, with that pair, and lastly those after them all.
pub fn gaps(
    pairs: &[Pair<usize>],
    lengths: Pair<usize>,
) -> impl Iterator<Item = (Region, Option<Pair<usize>>)> {
    let mut from = Pair::new(0, 0);
    pairs.iter().copied().map(Some).chain([None]).map(move |pair| {
        let to = pair.unwrap_or(lengths);
        let from = std::mem::replace(&mut from, to.map(|at| at + 1));
        (Region { old: from.old..to.old, new: from.new..to.new }, pair)
    })
}

/// Pairs the items whose key occurs exactly once on each side. The pairs are in the old order.
pub fn unique_pairs<K: Hash + Eq>(
    lengths: Pair<usize>,
    key: impl Fn(Side, usize) -> Option<K>,
) -> Vec<Pair<usize>> {
    let mut seen: HashMap<K, Pair<Occurrences>> = HashMap::with_capacity(lengths.old);
    for (at, key) in (0..lengths.old).filter_map(|at| Some((at, key(Side::Old, at)?))) {
        seen.entry(key).or_default().old.add(at);
    }
    for at in 0..lengths.new {
        if let Some(seen) = key(Side::New, at).and_then(|key| seen.get_mut(&key)) {
            seen.new.add(at);
        }
    }
    let unique = seen.into_values().filter(|seen| seen.all(|side| side.count == 1));
    let mut pairs: Vec<_> = unique.map(|seen| seen.map(|side| side.last as usize)).collect();
    pairs.sort_unstable_by_key(|pair| pair.old);
    pairs
}

#[derive(Default)]
struct Occurrences {
    count: u32,
    last: u32,
}

impl Occurrences {
    fn add(&mut self, at: usize) {
        *self = Self { count: self.count + 1, last: at as u32 };
    }
}

/// Of pairs that are in the old order, returns the most that are also in the new order.
fn longest_rising(pairs: &[Pair<usize>]) -> Vec<Pair<usize>> {
    // For each length, the pair that ends a sequence of that length soonest.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (at, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].new < pair.new);
        previous.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = at,
            None => ends.push(at),
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |&at| previous[at]);
    let mut rising: Vec<_> = backwards.map(|at| pairs[at]).collect();
    rising.reverse();
    rising
}

/// Hashes some text, ignoring the case of ASCII letters. The hash is the same on every run, and a
/// collision can only make a pairing worse.
pub fn fingerprint(text: &[u8]) -> u64 {
    text.iter().fold(0, |hash, byte| mix(hash, u64::from(byte.to_ascii_lowercase())))
}

pub fn mix(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(23) ^ more).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
