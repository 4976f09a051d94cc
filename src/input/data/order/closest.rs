//! Pairs changed items with their closest partners, in time that grows with their total size.
//!
//! An item is described by its *features*, which are hashes of its parts. Each new item is compared with a
//! bounded number of old candidates, and the pairs that share the most of their features are taken first.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};

use crate::base::Pair;

/// The most old items that a new one is compared with in one round.
const CANDIDATES: usize = 16;

/// An item whose candidates all went to others gets new ones in the next round.
const ROUNDS: usize = 4;

/// Pairs items, given by their features, until one side has none left.
pub fn pairs(mut features: Pair<Vec<Vec<u64>>>) -> Vec<Pair<usize>> {
    let sizes = features.each().map(|items| Vec::from_iter(items.iter().map(Vec::len)));
    keep_shared(&mut features);
    let mut is_paired = sizes.each().map(|sizes| vec![false; sizes.len()]);
    let unpaired = |is_paired: &Vec<bool>| Vec::from_iter((0..is_paired.len()).filter(|&at| !is_paired[at]));
    let mut pairs = Vec::new();
    for _ in 0..ROUNDS {
        let waiting = is_paired.each().map(unpaired);
        let mut index = (waiting.old.len() > CANDIDATES).then(|| Index::new(&features.old, &waiting.old));
        let mut scored = Vec::new();
        for &new in &waiting.new {
            let found = index.as_mut().map(|index| index.candidates(&features.new[new]));
            for &old in found.as_ref().unwrap_or(&waiting.old) {
                let shared = count_shared(&features.old[old], &features.new[new]);
                if shared > 0 {
                    let likeness = ((shared as u64) << 32) / (sizes.old[old] + sizes.new[new]) as u64;
                    scored.push((likeness, Pair::new(old, new)));
                }
            }
        }
        if scored.is_empty() {
            break;
        }
        scored.sort_by_key(|&(likeness, _)| Reverse(likeness));
        for (_, pair) in scored {
            if !is_paired.old[pair.old] && !is_paired.new[pair.new] {
                (is_paired.old[pair.old], is_paired.new[pair.new]) = (true, true);
                pairs.push(pair);
            }
        }
    }
    // The rest are paired in order, so that each is shown as the replacement of another.
    let rest = is_paired.each().map(unpaired);
    pairs.extend(rest.old.into_iter().zip(rest.new).map(|(old, new)| Pair::new(old, new)));
    pairs
}

/// Drops the features that only one side has, such as fresh timestamps, and sorts the others.
fn keep_shared(features: &mut Pair<Vec<Vec<u64>>>) {
    let present = features.each().map(|items| items.iter().flatten().copied().collect::<HashSet<u64>>());
    for (items, others) in [(&mut features.old, present.new), (&mut features.new, present.old)] {
        for item in items {
            item.retain(|feature| others.contains(feature));
            item.sort_unstable();
        }
    }
}

/// Counts the features that two sorted lists share. The time depends on the shorter list, because one
/// huge item may be a candidate for all the others.
fn count_shared(a: &[u64], b: &[u64]) -> usize {
    let (short, mut long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let mut shared = 0;
    for feature in short {
        if long.first().is_some_and(|first| first < feature) {
            long = &long[long.partition_point(|other| other < feature)..];
        }
        if long.first() == Some(feature) {
            (long, shared) = (&long[1..], shared + 1);
        }
    }
    shared
}

/// Finds the old items that are likely to be close to a new one.
struct Index {
    by_feature: Lists,
    by_signature: Lists,
}

impl Index {
    fn new(features: &[Vec<u64>], items: &[usize]) -> Self {
        let by_feature = items.iter().flat_map(|&at| distinct(&features[at]).map(move |key| (key, at)));
        let by_signature = items.iter().flat_map(|&at| signatures(&features[at]).map(move |key| (key, at)));
        Self {
            by_feature: Lists::new(by_feature.collect()),
            by_signature: Lists::new(by_signature.collect()),
        }
    }

    /// Returns the items that differ in at most one feature, and then those that share the rarest features.
    fn candidates(&mut self, features: &[u64]) -> Vec<usize> {
        let mut found = Vec::with_capacity(CANDIDATES);
        self.by_signature.gather(signatures(features).take(1), &mut found, CANDIDATES / 4);
        self.by_signature.gather(signatures(features).skip(1), &mut found, CANDIDATES / 2);
        self.by_feature.gather(distinct(features), &mut found, CANDIDATES);
        found
    }
}

fn distinct(sorted: &[u64]) -> impl Iterator<Item = u64> {
    sorted.chunk_by(|a, b| a == b).map(|copies| copies[0])
}

/// An item's *signatures* are the sum of its features, and that sum without each one of them. Two items
/// that differ in one feature share a signature, however common each of their features is.
fn signatures(features: &[u64]) -> impl Iterator<Item = u64> {
    let sum = features.iter().fold(0u64, |sum, &feature| sum.wrapping_add(feature));
    let sums = [sum].into_iter().chain(distinct(features).map(move |feature| sum.wrapping_sub(feature)));
    // A sum of no features says nothing about an item.
    sums.filter(|&sum| sum != 0)
}

/// A list of items for each key.
struct Lists {
    /// The entries of all the lists, sorted by key.
    entries: Vec<(u64, usize)>,
    lists: HashMap<u64, List>,
}

#[derive(Clone, Copy)]
struct List {
    start: usize,
    length: usize,
    /// Each use begins one entry later than the last, so that items which are alike get different candidates.
    uses: usize,
}

impl Lists {
    fn new(mut entries: Vec<(u64, usize)>) -> Self {
        entries.sort_unstable();
        let (mut lists, mut start) = (HashMap::new(), 0);
        for list in entries.chunk_by(|a, b| a.0 == b.0) {
            lists.insert(list[0].0, List { start, length: list.len(), uses: 0 });
            start += list.len();
        }
        Self { entries, lists }
    }

    /// Adds items from the shortest lists of these keys, until `found` has `most`.
    fn gather(&mut self, keys: impl Iterator<Item = u64>, found: &mut Vec<usize>, most: usize) {
        let mut lists = Vec::from_iter(keys.filter_map(|key| {
            let list = self.lists.get_mut(&key)?;
            list.uses += 1;
            Some(*list)
        }));
        lists.sort_by_key(|list| list.length);
        for List { start, length, uses } in lists {
            for step in 0..length {
                if found.len() >= most {
                    return;
                }
                let (_, item) = self.entries[start + (uses - 1 + step) % length];
                if !found.contains(&item) {
                    found.push(item);
                }
            }
        }
    }
}
