//! Drops the points of a level that another point dominates.
//!
//! Each point is compared with its nearest predecessors in sorted order. Nearly all of those tests fail, so a
//! *sketch* packs several rounded positions into one word, and one subtraction compares them all.

use crate::lcs::error::{Error, Steps};

/// How many earlier points, in sorted order, each point is compared with. Keeping a dominated point costs
/// time but does not change the result.
const RIVALS: usize = 128;

/// A sketch has a byte for each position, whose top bit is free to show a borrow.
const LANES: usize = 8;
const LANE_BITS: u32 = 7;
const TOP_BITS: u64 = u64::from_le_bytes([1 << LANE_BITS; LANES]);

pub fn dominates(point: &[u32], other: &[u32]) -> bool {
    point.iter().zip(other).all(|(a, b)| a <= b)
}

/// True whenever the first point dominates the second.
fn may_dominate(sketch: u64, other: u64) -> bool {
    ((other | TOP_BITS) - sketch) & TOP_BITS == TOP_BITS
}

/// The range of one sequence's positions in a level.
struct Spread {
    least: u32,
    /// The bits needed for a position's offset from `least`.
    bits: u32,
}

impl Spread {
    fn of(positions: impl Iterator<Item = u32>) -> Self {
        let (least, most) = positions.fold((u32::MAX, 0), |(least, most), at| (at.min(least), at.max(most)));
        Self { least, bits: u32::BITS - most.saturating_sub(least).leading_zeros() }
    }
}

/// Sorting has already compared the first sequence, so the sketch uses the last ones.
fn sketch(point: &[u32], spreads: &[Spread]) -> u64 {
    let mut sketch = 0;
    for (at, spread) in point.iter().zip(spreads).rev().take(LANES) {
        sketch = sketch << 8 | u64::from((at - spread.least) >> spread.bits.saturating_sub(LANE_BITS));
    }
    sketch
}

/// The indices of the points in lexicographic order. The sort is stable.
fn sorted(positions: &[u32], spreads: &[Spread]) -> Vec<usize> {
    let width = spreads.len();
    let mut bits = 0;
    let fits = |spread: &&Spread| {
        bits += spread.bits;
        bits <= u64::BITS
    };
    let packed = spreads.iter().take_while(fits).count();
    let key = |point: &[u32]| {
        let first = point.iter().zip(&spreads[..packed]);
        first.fold(0, |key: u64, (at, spread)| key << spread.bits | u64::from(at - spread.least))
    };
    let mut keyed: Vec<(u64, usize)> = positions.chunks_exact(width).map(key).zip(0..).collect();
    keyed.sort_by_key(|&(key, _)| key);
    if packed < width {
        for ties in keyed.chunk_by_mut(|(key, _), (next, _)| key == next) {
            ties.sort_by_key(|&(_, index)| &positions[index * width..][packed..width]);
        }
    }
    keyed.into_iter().map(|(_, index)| index).collect()
}

/// The indices of the points that no near rival dominates. Each point is `width` positions.
pub fn undominated(positions: &[u32], width: usize, steps: &mut Steps) -> Result<Vec<usize>, Error> {
    let point = |index: usize| &positions[index * width..][..width];
    let spread = |sequence| Spread::of(positions.chunks_exact(width).map(|point| point[sequence]));
    let spreads: Vec<Spread> = (0..width).map(spread).collect();
    let (mut kept, mut sketches) = (Vec::new(), Vec::new());
    for index in sorted(positions, &spreads) {
        let own = sketch(point(index), &spreads);
        let first = kept.len().saturating_sub(RIVALS);
        let mut rivals = kept[first..].iter().zip(&sketches[first..]).rev();
        let better = rivals
            .position(|(&rival, &sketch)| may_dominate(sketch, own) && dominates(point(rival), point(index)));
        steps.spend(better.unwrap_or(kept.len() - first))?;
        if better.is_none() {
            kept.push(index);
            sketches.push(own);
        }
    }
    Ok(kept)
}

#[test]
fn sketches_and_keys_drop_what_plain_comparison_drops() {
    for seed in 0..300 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (width, spread) = (rng.usize(3..14), rng.choice([1, 3, 200, 70_000, u32::MAX]).unwrap());
        let values = [0; 3].map(|_| rng.u32(..=spread));
        let positions: Vec<u32> = (0..width * rng.usize(..RIVALS)).map(|_| values[rng.usize(..3)]).collect();
        let points: Vec<&[u32]> = positions.chunks_exact(width).collect();
        let is_beaten = |&index: &usize| {
            let beats = |rival: usize| rival < index || points[rival] != points[index];
            (0..points.len()).any(|rival| beats(rival) && dominates(points[rival], points[index]))
        };
        let mut expected: Vec<usize> = (0..points.len()).filter(|index| !is_beaten(index)).collect();
        expected.sort_by_key(|&index| points[index]);
        assert_eq!(undominated(&positions, width, &mut Steps::new(u64::MAX)), Ok(expected), "seed {seed}");
    }
}
