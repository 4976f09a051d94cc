//! Guesses where the best path runs, in linear time.
//!
//! An *anchor* is a run of symbols that occurs exactly once on each side, and a *track* is a series of
//! anchors close together. The guess is the series of tracks with the highest estimated LCS. The estimate
//! includes chance matches in the gaps, so a detour to a small moved block loses more than it gains.
//!
//! The guess only positions a corridor. The best path inside it is a lower bound on the LCS, which narrows
//! the exact pass, or replaces that pass if the budget is exceeded.
//!
//! Unique anchors are from Heckel, "A technique for isolating differences between files", 1978. The expected
//! length of chance matches is from Seppäläinen, "Increasing sequences of independent points on the planar
//! lattice", 1997.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::threads::join;

/// About how many runs of the longer side are sampled.
pub const SAMPLES: usize = 1 << 15;

/// Anchors this many samples apart are still on one track.
const TRACK_GAP: usize = 256;

/// The inputs stay similar a little beyond a track's ends, so it is worth more than its length.
const TRACK_WORTH: f64 = 1.15;

/// Choosing among tracks is quadratic, so only the longest are weighed.
const MAX_TRACKS: usize = 1024;

/// A row and a column.
type Point = (usize, usize);

/// The anchors along the guessed path, as increasing `(row, column)` pairs. `chance` is the probability that
/// a random cell is a match.
pub fn anchors(rows: &[u32], columns: &[u32], chance: f64) -> Vec<(usize, usize)> {
    let run = telling_run((rows.len(), columns.len()), chance);
    let every = (columns.len() / SAMPLES).max(4) as u64;
    let (row_runs, column_runs) =
        join(rows.len() > 1 << 17, || sample(rows, run, every), || sample(columns, run, every));
    let mut pairs: Vec<(u32, u32)> =
        row_runs.iter().filter_map(|(hash, &row)| Some((row?, (*column_runs.get(hash)?)?))).collect();
    pairs.sort_unstable();
    let pairs: Vec<Point> = pairs.into_iter().map(|(row, column)| (row as usize, column as usize)).collect();
    best_route(&pairs, (rows.len(), columns.len()), every as usize, chance)
}

/// The run length at which a table of this size has only about one matching run by chance.
pub fn telling_run((rows, columns): (usize, usize), chance: f64) -> u32 {
    let (mut run, mut accidents) = (1, rows as f64 * columns as f64 * chance);
    while accidents > 1.0 && run < 32 {
        (run, accidents) = (run + 1, accidents * chance);
    }
    run
}

/// The anchors of the best series of tracks. One run in `every` was sampled.
pub fn best_route(pairs: &[Point], end: Point, every: usize, chance: f64) -> Vec<Point> {
    let near = TRACK_GAP * every;
    let mut tracks: Vec<&[Point]> =
        pairs.chunk_by(|a, b| b.0 - a.0 <= near && (a.1 + 1..=a.1 + near).contains(&b.1)).collect();
    let worth = |track: &[Point]| {
        let shared = track.windows(2).map(|pair| (pair[1].0 - pair[0].0).min(pair[1].1 - pair[0].1));
        (shared.sum::<usize>() + every) as f64 * TRACK_WORTH
    };
    if tracks.len() > MAX_TRACKS {
        tracks.sort_by_key(|track| Reverse(track.len()));
        tracks.truncate(MAX_TRACKS);
        tracks.sort_by_key(|track| track[0]);
    }
    let end = [end];
    tracks.push(&end);

    // For each track, the best estimate up to its end, and the track before it.
    let mut best: Vec<(f64, Option<usize>)> = Vec::with_capacity(tracks.len());
    let lasts: Vec<Point> = tracks.iter().map(|track| track[track.len() - 1]).collect();
    for track in &tracks {
        let mut entry = (by_chance((0, 0), track[0], chance), None);
        for (at, (&last, estimate)) in
            lasts.iter().zip(&best).enumerate().filter(|(_, (last, _))| last.1 < track[0].1)
        {
            let estimate = estimate.0 + by_chance(last, track[0], chance);
            if estimate > entry.0 {
                entry = (estimate, Some(at));
            }
        }
        best.push((entry.0 + worth(track), entry.1));
    }
    let route: Vec<usize> = std::iter::successors(best[tracks.len() - 1].1, |&at| best[at].1).collect();
    route.into_iter().rev().flat_map(|at| tracks[at]).copied().collect()
}

/// The expected LCS length of unrelated text between two points.
fn by_chance(from: Point, to: Point, chance: f64) -> f64 {
    let (height, width) = ((to.0 - from.0) as f64, (to.1 - from.1) as f64);
    if height.min(width) <= chance * height.max(width) {
        return height.min(width);
    }
    (2.0 * (chance * height * width).sqrt() - chance * (height + width)) / (1.0 - chance)
}

/// Where each sampled run ends, or `None` if it occurs twice. A run's hash
/// decides whether it is sampled, so both sides pick the same ones.
fn sample(symbols: &[u32], run: u32, every: u64) -> HashMap<u64, Option<u32>> {
    const MIX: u64 = 0x9e37_79b9_7f4a_7c15;
    let shift = 64u32.div_ceil(run).min(63);
    let threshold = u64::MAX / every;
    let mut ends = HashMap::with_capacity(symbols.len() / every as usize);
    let mut hash = 0u64;
    for (at, &symbol) in (0..).zip(symbols) {
        // Each symbol is shifted out of the hash after `run` more.
        hash = (hash << shift).wrapping_add((u64::from(symbol) + 1).wrapping_mul(MIX));
        if hash.wrapping_mul(MIX) < threshold {
            ends.entry(hash).and_modify(|end| *end = None).or_insert(Some(at));
        }
    }
    ends
}
