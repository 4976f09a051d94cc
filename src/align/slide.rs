//! Moves each run of added or removed tokens to where a person would put it.
//!
//! A run can slide by one place whenever the token it would take in equals the token it would give up, so
//! the script stays valid and just as short. A run first merges with every run that it can reach. It then
//! stops opposite a run of the other side if it can, which makes one replacement of two changes. Otherwise
//! it stops where `edges` says that it reads best. Sliding never splits a change.

use std::ops::{Range, RangeInclusive};

use lcsdiff::lcs::Change;

use super::{edges, joined, size};
use crate::base::{Pair, SIDES, Side};
use crate::tokens::{Tokens, Unit};

/// The most positions that are compared for one run.
const MAX_PLACES: usize = 128;

pub fn slide(changes: Vec<Change>, tokens: Pair<&Tokens>, unit: Unit) -> Vec<Change> {
    let runs = SIDES.map(|side| {
        changes.iter().map(|change| side.range(change)).filter(|run| !run.is_empty()).collect::<Vec<_>>()
    });
    drop(changes);
    let old = settle(runs.old, &runs.new, tokens.old, unit);
    let new = settle(runs.new, &old, tokens.new, unit);
    pair_up(&old, &new)
}

/// Slides only pure insertions and removals. A replacement stays where it is, opposite the text that it
/// replaces.
pub fn slide_lone(changes: Vec<Change>, tokens: Pair<&Tokens>, unit: Unit) -> Vec<Change> {
    slide_unsettled(changes, tokens, unit, |_| false)
}

/// Like [`slide_lone`], but also leaves a change where it is if `is_settled` accepts it. Nothing slides
/// across an empty change.
pub fn slide_unsettled(
    changes: Vec<Change>,
    tokens: Pair<&Tokens>,
    unit: Unit,
    is_settled: impl Fn(&Change) -> bool,
) -> Vec<Change> {
    let mut settled: Vec<Change> = Vec::with_capacity(changes.len());
    let mut changes = changes.into_iter().peekable();
    let raised = |Change { old, new }: &Change, by| Change {
        old: old.start - by..old.end - by,
        new: new.start - by..new.end - by,
    };
    while let Some(mut change) = changes.next() {
        while change.old.is_empty() != change.new.is_empty() && !is_settled(&change) {
            let side = if change.old.is_empty() { Side::New } else { Side::Old };
            let (tokens, run) = (side.pick(&tokens), side.range(&change));
            // A run of words that fills whole lines must not slide into a change on a neighbouring line.
            let is_whole_lines = || tokens.starts_line(run.start) && tokens.starts_line(run.end);
            let apart = usize::from(unit == Unit::Word && is_whole_lines());
            let top = settled.last().map_or(0, |above| side.range(above).end + apart).min(run.start);
            let bottom =
                changes.peek().map_or(tokens.len(), |below| side.range(below).start - apart).max(run.end);
            let up = (1..=run.start - top)
                .take_while(|by| tokens.interchangeable(run.start - by, run.end - by))
                .count();
            if let Some(above) =
                settled.pop_if(|above| size(above) > 0 && run.start - up == side.range(above).end)
            {
                change = joined(&above, &raised(&change, up));
                continue;
            }
            let down = (0..bottom - run.end)
                .take_while(|by| tokens.interchangeable(run.start + by, run.end + by))
                .count();
            change = change.shifted(down, down);
            if let Some(below) =
                changes.next_if(|below| size(below) > 0 && run.end + down == side.range(below).start)
            {
                change = joined(&change, &below);
                continue;
            }
            let lowest = run.start + down;
            let best = edges::best(places(run.start - up, lowest, run.len()), run.len(), tokens, unit);
            change = raised(&change, lowest - best.unwrap_or(lowest));
            break;
        }
        settled.push(change);
    }
    settled
}

/// The starts to compare for a run that can slide from `highest` to `lowest`. Further away than its own
/// length, the edges only repeat.
fn places(highest: usize, lowest: usize, length: usize) -> RangeInclusive<usize> {
    highest.max(lowest.saturating_sub(MAX_PLACES.min(length + 1)))..=lowest
}

/// For each run, the number of kept tokens before it. Runs of the two sides
/// with the same number stand opposite each other.
fn slots(runs: &[Range<usize>]) -> impl Iterator<Item = usize> {
    runs.iter().scan(0, |changed, run| Some(run.start - std::mem::replace(changed, *changed + run.len())))
}

/// Slides the runs of one side, given the runs of the `other`.
fn settle(runs: Vec<Range<usize>>, other: &[Range<usize>], tokens: &Tokens, unit: Unit) -> Vec<Range<usize>> {
    let opposite: Vec<usize> = slots(other).collect();
    let mut settled: Vec<Range<usize>> = Vec::with_capacity(runs.len());
    let mut changed_before = 0;
    let mut runs = runs.into_iter().peekable();
    while let Some(mut run) = runs.next() {
        let highest = loop {
            let length = run.len();
            while run.start > 0 && tokens.interchangeable(run.start - 1, run.end - 1) {
                run = run.start - 1..run.end - 1;
                if let Some(previous) = settled.pop_if(|previous| previous.end == run.start) {
                    changed_before -= previous.len();
                    run.start = previous.start;
                }
            }
            let highest = run.start;
            while run.end < tokens.len() && tokens.interchangeable(run.start, run.end) {
                run = run.start + 1..run.end + 1;
                if let Some(next) = runs.next_if(|next| next.start == run.end) {
                    run.end = next.end;
                }
            }
            if run.len() == length {
                break highest;
            }
        };
        if highest < run.start {
            let first = opposite.partition_point(|slot| slot + changed_before < highest);
            let facing = opposite[first..]
                .iter()
                .map(|slot| slot + changed_before)
                .take_while(|&start| start <= run.start);
            let start = edges::best(facing.take(MAX_PLACES), run.len(), tokens, unit)
                .or_else(|| edges::best(places(highest, run.start, run.len()), run.len(), tokens, unit))
                .unwrap_or(run.start);
            run = start..start + run.len();
        }
        changed_before += run.len();
        settled.push(run);
    }
    settled
}

/// Combines the runs of the two sides into changes.
fn pair_up(old: &[Range<usize>], new: &[Range<usize>]) -> Vec<Change> {
    let mut changes: Vec<Change> = Vec::with_capacity(old.len().max(new.len()));
    let mut runs = Pair::new(old, new).map(|runs| slots(runs).zip(runs).peekable());
    let mut changed = Pair::new(0, 0);
    while let Some(slot) =
        runs.each_mut().map(|runs| runs.peek().map(|run| run.0)).both().into_iter().flatten().min()
    {
        let Pair { old, new } = runs.each_mut().zip(changed.each_mut()).map(|(runs, changed)| {
            let run = runs
                .next_if(|run| run.0 == slot)
                .map_or(slot + *changed..slot + *changed, |run| run.1.clone());
            *changed += run.len();
            run
        });
        changes.push(Change { old, new });
    }
    changes
}
