//! Sorts the numbers along each axis, and finds the range of new numbers that each old one matches.

use std::cmp::Ordering::Equal;
use std::ops::Range;

use lcsdiff::lcs::threads::join;

use super::{Span, Symbols};
use crate::base::{Pair, SIDES, Side};
use crate::tokens::{Number, Tolerance};

/// An axis with more numbers than this is sorted on two threads.
const LARGE: usize = 1 << 16;

/// A number that is to be sorted along its axis. It holds all that most comparisons need, because
/// reading the numbers themselves in sorted order would miss the cache every time.
#[derive(Clone, Copy, Default)]
struct Entry {
    value: f64,
    /// The number's index in [`Axes::reach`].
    slot: u32,
    /// The number's token, with the flag `SHORT`.
    token: u32,
}

/// Marks an entry whose value [is exact](Number::is_short). No token's index has this bit.
const SHORT: u32 = 1 << 31;

impl Entry {
    fn is_short(&self) -> bool {
        self.token & SHORT != 0
    }

    /// An integer that sorts as `f64::total_cmp` sorts the value.
    fn rank(&self) -> u64 {
        let bits = self.value.to_bits();
        bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
    }
}

/// A run of equal numbers on an axis.
struct Distinct {
    first: Entry,
    /// How many numbers of each side come before the run.
    before: Pair<u32>,
}

/// A coordinate is a rank among the new numbers, and the axes follow each other in one numbering.
pub struct Axes {
    /// For each old number, the coordinates that it matches. For each new number, a range that starts
    /// at its own coordinate. The range is empty if the other side has no match for the number.
    /// A token without numbers has one slot here, so that it matches the tokens with its key.
    reach: Vec<Range<u32>>,
    /// The first slot of each token, and the end of the last token's.
    starts: Pair<Vec<u32>>,
    /// Every coordinate is less than this.
    pub end: u32,
    /// If this is false, each number reaches its whole axis, and every match must be confirmed.
    pub ordered: bool,
}

impl Axes {
    pub fn new(span: &Span, keys: &Symbols, tolerance: &Tolerance) -> Self {
        // Each key has an axis for each of its numbers, and all its axes have one entry for each token.
        let (mut widths, mut counts, mut slots) = (vec![0; keys.alphabet], vec![0; keys.alphabet], 0);
        let starts = SIDES.map(|side| {
            let mut starts = vec![slots];
            for (token, &key) in side.pick(&keys.of).iter().enumerate() {
                widths[key as usize] = span.numbers(side, token).0.len().max(1);
                counts[key as usize] += 1;
                slots += widths[key as usize] as u32;
                starts.push(slots);
            }
            starts
        });
        let mut next = Vec::with_capacity(keys.alphabet);
        widths.iter().zip(&counts).fold(0, |first, (width, count)| {
            next.push(first);
            first + width * count
        });

        let mut entries = vec![Entry::default(); slots as usize];
        for side in SIDES.both() {
            for (token, &key) in side.pick(&keys.of).iter().enumerate() {
                let (key, numbers) = (key as usize, span.numbers(side, token).0);
                for index in 0..widths[key] {
                    let number = numbers.get(index);
                    entries[next[key] + index * counts[key]] = Entry {
                        value: number.map_or(0.0, Number::rough_order),
                        slot: side.pick(&starts)[token] + index as u32,
                        token: token as u32 | if number.is_none_or(Number::is_short) { SHORT } else { 0 },
                    };
                }
                next[key] += 1;
            }
        }

        let ordered = tolerance.keeps_order();
        let mut axes = Self { reach: vec![0..0; slots as usize], starts, end: 0, ordered };
        let (mut rest, mut distinct) = (&mut entries[..], Vec::new());
        for (&width, &count) in widths.iter().zip(&counts) {
            let of_key;
            (of_key, rest) = rest.split_at_mut(width * count);
            for axis in of_key.chunks_mut(count) {
                axes.sort(axis, span, &mut distinct);
                axes.find_reaches(axis, &distinct, span, tolerance);
            }
        }
        axes
    }

    fn side(&self, entry: &Entry) -> Side {
        if entry.slot < self.starts.new[0] { Side::Old } else { Side::New }
    }

    /// Returns an entry's number and the text of its token, or `None` if the token has no numbers.
    fn number<'a>(&self, entry: &Entry, span: &Span<'a>) -> Option<(&'a Number, &'a [u8])> {
        let (side, token) = (self.side(entry), (entry.token & !SHORT) as usize);
        let (numbers, text) = span.numbers(side, token);
        Some((numbers.get((entry.slot - side.pick(&self.starts)[token]) as usize)?, text))
    }

    /// Sorts one axis exactly. `distinct` gets its runs of equal numbers, and then one that marks the end.
    fn sort(&self, entries: &mut [Entry], span: &Span, distinct: &mut Vec<Distinct>) {
        let (large, middle) = (entries.len() > LARGE, entries.len() / 2);
        let (low, _, high) = entries.select_nth_unstable_by_key(middle, Entry::rank);
        join(large, || low.sort_unstable_by_key(Entry::rank), || high.sort_unstable_by_key(Entry::rank));

        // Long numbers may differ even though their values in floating point are the same.
        let order = |a: &Entry, b: &Entry| match a.is_short() && b.is_short() {
            true => Equal,
            false => {
                self.number(a, span).zip(self.number(b, span)).map_or(Equal, |(a, b)| Number::order(a, b))
            }
        };
        let mut before = Pair::default();
        distinct.clear();
        for close in entries.chunk_by_mut(|a, b| a.rank() == b.rank()) {
            let all_equal = close[1..].iter().all(|entry| order(&close[0], entry).is_eq());
            if !all_equal {
                close.sort_by(order);
            }
            for equal in close.chunk_by(|a, b| all_equal || order(a, b).is_eq()) {
                distinct.push(Distinct { first: equal[0], before });
                let old = equal.iter().filter(|entry| self.side(entry) == Side::Old).count() as u32;
                before = Pair::new(before.old + old, before.new + equal.len() as u32 - old);
            }
        }
        distinct.push(Distinct { first: Entry::default(), before });
    }

    fn find_reaches(&mut self, entries: &[Entry], distinct: &[Distinct], span: &Span, tolerance: &Tolerance) {
        let matches = |a: usize, b: usize| {
            let (a, b) = (&distinct[a].first, &distinct[b].first);
            let by_digits = || {
                self.number(a, span).zip(self.number(b, span)).is_some_and(|(a, b)| tolerance.accepts(a, b))
            };
            !self.ordered
                || tolerance
                    .accepts_values(a.value, b.value, a.is_short() && b.is_short())
                    .unwrap_or_else(by_digits)
        };
        // The end of the reach never moves back. Matching is symmetric, so the ends give the starts too.
        let (count, mut end) = (distinct.len() - 1, 0);
        let next_end = |at: usize| {
            end = end.max(at + 1);
            while end < count && matches(at, end) {
                end += 1;
            }
            end as u32
        };
        let ends: Vec<u32> = (0..count).map(next_end).collect();
        let mut start = 0;
        for (at, &end) in ends.iter().enumerate() {
            while ends[start] as usize <= at {
                start += 1;
            }
            let [low, own, next, high] = [start, at, at + 1, end as usize].map(|at| distinct[at].before);
            let coordinate = self.end + own.new;
            for entry in &entries[(own.old + own.new) as usize..(next.old + next.new) as usize] {
                self.reach[entry.slot as usize] = match self.side(entry) {
                    Side::Old => self.end + low.new..self.end + high.new,
                    Side::New => coordinate..coordinate + u32::from(low.old < high.old),
                };
            }
        }
        self.end += distinct[count].before.new;
    }

    /// The [reach](Self::reach) of each of a token's numbers.
    pub fn reaches(&self, side: Side, token: usize) -> &[Range<u32>] {
        let starts = side.pick(&self.starts);
        &self.reach[starts[token] as usize..starts[token + 1] as usize]
    }
}
