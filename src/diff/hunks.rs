//! Changes grouped with their context.

use std::ops::Range;

use lcsdiff::lcs::Change;

use super::{Diff, Kind, Spacing};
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
        let mut next = self.script.printed;
        // An excerpt keeps the context that its producer gave it.
        let is_one_hunk = self.excerpt.is_some() && context > 0;
        let context = if is_one_hunk { usize::MAX } else { context };
        let groups = std::iter::from_fn(move || {
            if is_one_hunk {
                return Some(std::mem::replace(&mut next, self.script.changes.len())..next)
                    .filter(|all| !all.is_empty());
            }
            let first =
                (next..self.script.changes.len()).find(|&at| self.script.kinds[at] != Kind::Rewrapped)?;
            next = self.end_of_group(first, context);
            Some(first..next)
        });
        let is_shown =
            |group: &Range<usize>| self.differs() && self.script.kinds[group.clone()].contains(&Kind::Shown);
        groups.filter(is_shown).map(move |group| self.with_context(group, context))
    }

    /// The lines of the files that a hunk covers.
    pub fn in_files(&self, hunk: &Hunk) -> Change {
        hunk.lines.shifted(self.origin().old, self.origin().new)
    }

    /// The kept lines above a change, or above the end.
    fn gap_before(&self, at: usize) -> usize {
        let start = self.script.changes.get(at).map_or(self.lines.old.len(), |change| change.old.start);
        start - at.checked_sub(1).map_or(0, |previous| self.script.changes[previous].old.end)
    }

    /// How many lines of context a change makes, if it can be context at all.
    fn as_context(&self, at: usize) -> Option<usize> {
        let is_context = self.script.kinds.get(at) == Some(&Kind::Rewrapped)
            && matches!(self.options.spacing, Spacing::Context | Spacing::Marked);
        is_context.then(|| self.script.changes[at].new.len())
    }

    /// The change after the last that shares a hunk with `first`.
    fn end_of_group(&self, first: usize, context: usize) -> usize {
        let (mut end, mut gap) = (first + 1, 0);
        for at in first + 1..self.script.changes.len() {
            gap += self.gap_before(at);
            match (self.script.kinds[at], self.as_context(at)) {
                (_, Some(lines)) => gap += lines,
                (Kind::Ignorable, _) if gap < context => (end, gap) = (at + 1, 0),
                (Kind::Shown, _) if gap <= context.saturating_mul(2) => (end, gap) = (at + 1, 0),
                _ => break,
            }
        }
        end
    }

    /// Re-wrapped lines are taken whole or not at all.
    fn with_context(&self, Range { mut start, mut end }: Range<usize>, context: usize) -> Hunk<'_> {
        let left = |room: usize, gap: usize, at: usize| {
            room.checked_sub(gap).filter(|&room| room > 0)?.checked_sub(self.as_context(at)?)
        };
        let (mut above, mut below) = (context, context);
        while let Some(room) = left(above, self.gap_before(start), start.wrapping_sub(1)) {
            (start, above) = (start - 1, room);
        }
        while let Some(room) = left(below, self.gap_before(end), end) {
            (end, below) = (end + 1, room);
        }
        let (above, below) = (above.min(self.gap_before(start)), below.min(self.gap_before(end)));
        let (first, last) = (&self.script.changes[start], &self.script.changes[end - 1]);
        let lines = Change {
            old: first.old.start - above..last.old.end + below,
            new: first.new.start - above..last.new.end + below,
        };
        Hunk { lines, changes: &self.script.changes[start..end] }
    }

    /// The changes that have something to show, each on its own.
    pub fn shown_changes(&self) -> impl DoubleEndedIterator<Item = &Change> {
        self.script
            .changes
            .iter()
            .zip(&self.script.kinds)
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
