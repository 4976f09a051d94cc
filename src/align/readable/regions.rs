//! The parts of a diff by line that are worth aligning afresh: changes, with the
//! kept lines between them that may have matched by accident.

use hashbrown::HashMap;
use lcsdiff::lcs::Change;

use crate::align::{Keeper, in_bytes, in_tokens, joined, kept_runs, size, tolerant, whole};
use crate::base::{Pair, SIDES, Side};
use crate::tokens::{Tokens, Tolerance};

/// Kept lines with no more bytes than this, white space aside, say nothing.
const TRIVIAL: usize = 8;

/// Beside two large changes, so do lines with an eighth of the smaller's bytes, up to this many.
const TRIVIAL_BESIDE_LARGE: usize = 100;

/// A region of more bytes than this has enough to align without its neighbours.
const MOST_BYTES: usize = 1 << 20;

/// A line with more bytes than this is telling.
const TELLING: usize = 10;

/// A move is sought across runs of up to so many kept lines, this far, and in each change's first lines.
const CROSSED_LINES: usize = 6;
const MOVE_LINES: usize = 100;
const SEARCHED_LINES: usize = 64;

/// Groups `changes`. One that is `settled` stays on its own.
pub fn regions(lines: Pair<&Tokens>, changes: &[Change], settled: impl Fn(&Change) -> bool) -> Vec<Change> {
    let crossed = crossed_by_moves(lines, changes);
    let mut regions: Vec<Change> = Vec::new();
    // No region before this one may grow.
    let mut closed = 0;
    for (change, mut crossed) in changes.iter().zip(crossed) {
        if settled(change) {
            regions.push(change.clone());
            closed = regions.len();
            continue;
        }
        let mut region = change.clone();
        while regions.len() > closed
            && let Some(previous) = regions
                .pop_if(|previous| std::mem::take(&mut crossed) || may_be_accident(lines, previous, &region))
        {
            region = joined(&previous, &region);
        }
        regions.push(region);
    }
    regions
}

/// Whether the lines kept between two regions say little, or less than the regions could keep across them.
fn may_be_accident(lines: Pair<&Tokens>, above: &Change, below: &Change) -> bool {
    let kept = &lines.old.text[lines.old.span(above.old.end..below.old.start)];
    let (above, below) = (in_bytes(lines, above), in_bytes(lines, below));
    if size(&above).max(size(&below)) > MOST_BYTES {
        return false;
    }
    let across = above.old.len().min(below.new.len()).max(above.new.len().min(below.old.len()));
    let beside = (size(&above).min(size(&below)) / 8).min(TRIVIAL_BESIDE_LARGE);
    !has_ink(kept, TRIVIAL.max(across / 2).max(beside))
}

/// Whether `text` has more than so many bytes that are not white space.
fn has_ink(text: &[u8], amount: usize) -> bool {
    text.len() > amount && text.iter().filter(|byte| !byte.is_ascii_whitespace()).nth(amount).is_some()
}

/// For each change, whether a telling line moved a short way across the lines kept above it.
fn crossed_by_moves(lines: Pair<&Tokens>, changes: &[Change]) -> Vec<bool> {
    let mut crossed = vec![false; changes.len()];
    let mut first = 0;
    let is_near = |above: &Change, below: &Change| below.old.start - above.old.end <= CROSSED_LINES;
    for group in changes.chunk_by(is_near) {
        if group.len() > 1 {
            let mut seen: HashMap<&[u8], (Side, usize)> = HashMap::new();
            for (at, change) in (first..).zip(group) {
                for side in SIDES.both() {
                    let lines = side.pick(&lines);
                    for line in side
                        .range(change)
                        .take(SEARCHED_LINES)
                        .filter(|&line| has_ink(lines.get(line), TELLING))
                    {
                        if let Some((other, earlier)) = seen.insert(lines.key(line), (side, at))
                            && other != side
                            && change.old.start - changes[earlier].old.start <= MOVE_LINES
                        {
                            crossed[earlier + 1..=at].fill(true);
                        }
                    }
                }
            }
        }
        first += group.len();
    }
    crossed
}

/// Adds to `changes` the lines that the ignore rules call equal, but whose tokens differ:
/// `a b` and `ab` are one line under `-w`, and different words.
pub fn unsettle(
    lines: Pair<&Tokens>,
    changes: &[Change],
    tokens: Pair<&Tokens>,
    tolerance: Option<&Tolerance>,
) -> Vec<Change> {
    let agree = |kept: &Change| {
        let Change { old, new } = in_tokens(tokens, &in_bytes(lines, kept));
        old.len() == new.len() && old.zip(new).all(|(old, new)| tolerant::same(tokens, old, new, tolerance))
    };
    let mut keeper = Keeper::new(&whole(lines));
    for (kept, _) in kept_runs(&whole(lines), changes) {
        if agree(&kept) {
            keeper.keep(&kept);
            continue;
        }
        for (old, new) in kept.old.zip(kept.new) {
            let line = Change { old: old..old + 1, new: new..new + 1 };
            if agree(&line) {
                keeper.keep(&line);
            }
        }
    }
    keeper.finish()
}
