//! Finds the parts of a diff by line that are worth aligning again: the changes, together with the
//! unchanged lines between them that may have matched by chance.

use hashbrown::HashMap;
use lcsdiff::lcs::Change;

use super::budgets::{REGION_BYTES, SEARCHED_LINES};
use super::table::Table;
use super::weights::{CHANCE_ROWS, CROSSED_LINES, DISTINCTIVE_LINE, MOVE_DISTANCE, TRIVIAL_TEXT};
use super::{Aligner, records};
use crate::align::{Keeper, in_bytes, in_tokens, joined, kept_runs, size, tolerant, whole};
use crate::base::{Kept, Pair, Region, SIDES, Side};
use crate::tokens::{Tokens, Tolerance};

/// Groups `changes` into regions. A change that is `settled` stays on its own.
pub fn regions(
    lines: Pair<&Tokens>,
    changes: &[Change],
    settled: impl Fn(&Change) -> bool,
    aligner: &Aligner,
) -> Vec<Region> {
    // After a change that adds or removes rows, an equal row may be a different one with the same values.
    let rows_repeat = aligner.table.is_some_and(Table::rows_may_match_by_chance);
    let is_out_of_step = |above: &Region, below: &Region| {
        let is_uneven =
            above.old.len() != above.new.len() && size(&in_bytes(lines, above)) <= REGION_BYTES / 2;
        is_uneven && below.old.start - above.old.end <= CHANCE_ROWS
    };
    let crossed = crossed_by_moves(lines, changes);
    let mut regions: Vec<Region> = Vec::new();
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
            && let Some(previous) = regions.pop_if(|previous| {
                std::mem::take(&mut crossed)
                    || may_be_chance(lines, previous, &region)
                    || rows_repeat && is_out_of_step(previous, &region)
            })
        {
            region = joined(&previous, &region);
        }
        regions.push(region);
    }
    records::widen(lines, regions, settled)
}

/// Whether the lines between two regions hold very little text, or much less than could match if the removed
/// text of one region were aligned with the added text of the other.
fn may_be_chance(lines: Pair<&Tokens>, above: &Region, below: &Region) -> bool {
    let kept = &lines.old.text[lines.old.span(above.old.end..below.old.start)];
    let (above, below) = (in_bytes(lines, above), in_bytes(lines, below));
    if size(&above).max(size(&below)) > REGION_BYTES {
        return false;
    }
    let across = above.old.len().min(below.new.len()).max(above.new.len().min(below.old.len()));
    !has_more_text_than(kept, TRIVIAL_TEXT.max(across / 2))
}

/// Whether `text` has more than so many bytes that are not white space.
fn has_more_text_than(text: &[u8], amount: usize) -> bool {
    text.len() > amount && text.iter().filter(|byte| !byte.is_ascii_whitespace()).nth(amount).is_some()
}

/// For each change, whether a distinctive line moved a short way across the unchanged lines above it.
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
                        .filter(|&line| has_more_text_than(lines.get(line), DISTINCTIVE_LINE))
                    {
                        if let Some((other, earlier)) = seen.insert(lines.key(line), (side, at))
                            && other != side
                            && change.old.start - changes[earlier].old.start <= MOVE_DISTANCE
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
    let agree = |kept: &Kept| {
        let Region { old, new } = in_tokens(tokens, &in_bytes(lines, kept));
        old.len() == new.len() && old.zip(new).all(|(old, new)| tolerant::same(tokens, old, new, tolerance))
    };
    let mut keeper = Keeper::new(&whole(lines));
    for (kept, _) in kept_runs(&whole(lines), changes) {
        if agree(&kept) {
            keeper.keep(&kept);
            continue;
        }
        for (old, new) in kept.old.zip(kept.new) {
            let line = Kept { old: old..old + 1, new: new..new + 1 };
            if agree(&line) {
                keeper.keep(&line);
            }
        }
    }
    keeper.finish()
}
