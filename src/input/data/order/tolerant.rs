//! Pairs the members of an object whose keys are masked and whose numbers are under a tolerance.
//!
//! Nearness cannot be hashed. So the members are sorted by a weighted sum of their numbers, and each is
//! tried against a few that lie near it in that order.

use std::collections::BTreeSet;

use super::outline::{Item, Outline, combine};
use crate::base::{Pair, hash};
use crate::input::data::layout::Container;
use crate::tokens::{Number, Tolerance};

/// How many candidates are tried in each direction.
const CANDIDATES: usize = 16;

/// The numbers of one item.
pub struct Numbers<'a> {
    /// The hash of everything else in the item.
    shape: u64,
    sum: f64,
    /// These are sorted by their places, so the order of masked keys within the item does not matter.
    numbers: Vec<Placed<'a>>,
}

struct Placed<'a> {
    /// The hash of the keys and indexes that lead to the number.
    place: u64,
    number: &'a Number,
    line: &'a [u8],
}

/// A container that is open while an item is read.
struct Open {
    place: u64,
    /// The index of the latest item, or `None` in an object.
    index: Option<u64>,
}

impl<'a> Numbers<'a> {
    pub fn of(outline: &'a Outline<'a>, item: &Item) -> Self {
        let (mut numbers, mut open) = (Vec::new(), Vec::<Open>::new());
        for at in item.lines.clone() {
            let line = outline.line(at);
            let mut place = hash(outline.lines.key(at));
            if let Some(outer) = open.last_mut() {
                outer.index = outer.index.map(|index| index + 1);
                place = combine(combine(outer.place, outer.index.unwrap_or(0)), place);
            }
            for (number, nth) in outline.lines.numbers(at).iter().zip(0..) {
                numbers.push(Placed { place: combine(place, nth), number, line: line.whole });
            }
            if let Some(container) = line.opens() {
                open.push(Open { place, index: (container != Container::Object).then_some(0) });
            } else if line.closes() {
                open.pop();
            }
        }
        numbers.sort_by(|a, b| a.place.cmp(&b.place).then(a.value().total_cmp(&b.value())));
        let weighted = numbers.iter().map(|it| it.value() * (1.0 + it.place as f64 / u64::MAX as f64));
        Self { shape: item.hash, sum: weighted.filter(|term| term.is_finite()).sum(), numbers }
    }

    fn order(&self, other: &Self) -> std::cmp::Ordering {
        self.shape.cmp(&other.shape).then(self.sum.total_cmp(&other.sum))
    }

    fn agrees_with(&self, other: &Self, tolerance: &Tolerance) -> bool {
        let agrees = |(a, b): (&Placed, &Placed)| tolerance.accepts((a.number, a.line), (b.number, b.line));
        self.shape == other.shape && self.numbers.iter().zip(&other.numbers).all(agrees)
    }
}

impl Placed<'_> {
    fn value(&self) -> f64 {
        self.number.rough_order()
    }
}

/// Returns pairs of items that agree within the tolerance.
pub fn pairs(items: Pair<Vec<Numbers>>, tolerance: &Tolerance) -> Vec<Pair<usize>> {
    let sorted = items.each().map(|items| {
        let mut sorted = Vec::from_iter(items.iter().enumerate());
        sorted.sort_by(|a, b| a.1.order(b.1));
        sorted
    });
    let (mut waiting, mut pairs) = (BTreeSet::from_iter(0..sorted.old.len()), Vec::new());
    for (new, numbers) in sorted.new {
        let middle = sorted.old.partition_point(|(_, old)| old.order(numbers).is_lt());
        // The lowest are tried first, because the later items are the least likely to agree with them.
        let lowest = waiting.iter().take(CANDIDATES);
        let from = waiting.range(..middle).rev().take(CANDIDATES).last().map_or(middle, |&from| from);
        let mut candidates = lowest.chain(waiting.range(from..).take(2 * CANDIDATES)).copied();
        if let Some(found) = candidates.find(|&at| sorted.old[at].1.agrees_with(numbers, tolerance)) {
            waiting.remove(&found);
            pairs.push(Pair::new(sorted.old[found].0, new));
        }
    }
    pairs
}
