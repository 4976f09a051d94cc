//! Changes grouped with their context.

use std::ops::Range;

use lcsdiff::lcs::Change;

use super::{Diff, Kind};
use crate::base::Side;

pub struct Hunk<'a> {
    /// The lines that it covers, context included.
    pub lines: Change,
    pub changes: &'a [Change],
}

pub enum Segment<'a> {
    /// Lines that both sides have. In a hunk there are equally many on each.
    Kept(Change),
    Changed(&'a Change),
}

impl<'a> Hunk<'a> {
    /// The hunk from top to bottom. No segment is empty.
    pub fn segments(&self) -> impl Iterator<Item = Segment<'a>> {
        segments(self.lines.clone(), self.changes.iter())
    }

    pub fn changes_side(&self, side: Side) -> bool {
        self.changes.iter().any(|change| !side.range(change).is_empty())
    }
}

impl Diff<'_> {
    /// The hunks that have something to show, with `context` lines around their changes.
    pub fn hunks(&self, context: usize) -> impl Iterator<Item = Hunk<'_>> {
        let (changes, kinds) = (&self.changes, &self.kinds);
        let gap_before = move |at: usize| {
            let start = changes.get(at).map_or(self.lines.old.len(), |change| change.old.start);
            start - at.checked_sub(1).map_or(0, |previous| changes[previous].old.end)
        };
        let joins = move |at: usize| match (kinds[at - 1], kinds[at]) {
            (Kind::Rewrapped, _) | (_, Kind::Rewrapped) => false,
            (_, Kind::Ignorable) => gap_before(at) < context,
            (_, Kind::Shown) => gap_before(at) <= context.saturating_mul(2),
        };
        let mut next = 0;
        let groups = std::iter::from_fn(move || {
            let first = next;
            next = (first + 1..changes.len()).find(|&at| !joins(at)).unwrap_or(changes.len());
            (first < next).then_some(first..next)
        });
        let shown = move |group: &Range<usize>| self.differs && kinds[group.clone()].contains(&Kind::Shown);
        groups.filter(shown).map(move |group| {
            let (above, below) = (context.min(gap_before(group.start)), context.min(gap_before(group.end)));
            let (first, last) = (&changes[group.start], &changes[group.end - 1]);
            let lines = Change {
                old: first.old.start - above..last.old.end + below,
                new: first.new.start - above..last.new.end + below,
            };
            Hunk { lines, changes: &changes[group] }
        })
    }

    /// The changes that have something to show, each on its own.
    pub fn shown_changes(&self) -> impl DoubleEndedIterator<Item = &Change> {
        self.changes
            .iter()
            .zip(&self.kinds)
            .filter(|(_, kind)| **kind == Kind::Shown)
            .map(|(change, _)| change)
    }

    /// Both texts from top to bottom. Ignored changes count as kept, so the two
    /// sides of a kept segment may differ in length. No segment is empty.
    pub fn whole(&self) -> impl Iterator<Item = Segment<'_>> {
        segments(Change { old: 0..self.lines.old.len(), new: 0..self.lines.new.len() }, self.shown_changes())
    }
}

fn segments<'a>(
    lines: Change,
    changes: impl Iterator<Item = &'a Change>,
) -> impl Iterator<Item = Segment<'a>> {
    let mut from = (lines.old.start, lines.new.start);
    changes.map(Some).chain([None]).flat_map(move |change| {
        let to = change.map_or((lines.old.end, lines.new.end), |change| (change.old.start, change.new.start));
        let kept = (from != to).then_some(Segment::Kept(Change { old: from.0..to.0, new: from.1..to.1 }));
        from = change.map_or(to, |change| (change.old.end, change.new.end));
        kept.into_iter().chain(change.map(Segment::Changed))
    })
}
