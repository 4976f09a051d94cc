//! The edit script, and its conversions to and from the items that it keeps.

use std::ops::Range;

/// A range of `old` that is removed, and the range of `new` added in its place.
/// One of the two may be empty; it still gives the position on its side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    /// The removed items.
    pub old: Range<usize>,
    /// The added items.
    pub new: Range<usize>,
}

impl Change {
    /// The same change, moved later by `old` and `new` items.
    #[doc(hidden)]
    pub fn shifted(&self, old: usize, new: usize) -> Self {
        Self { old: self.old.start + old..self.old.end + old, new: self.new.start + new..self.new.end + new }
    }
}

/// The changes that keep exactly `pairs`, which must increase on both sides.
pub fn changes_between(
    pairs: impl IntoIterator<Item = (usize, usize)>,
    old_len: usize,
    new_len: usize,
) -> Vec<Change> {
    let mut changes = Vec::new();
    let (mut old_next, mut new_next) = (0, 0);
    for (old, new) in pairs.into_iter().chain([(old_len, new_len)]) {
        if old > old_next || new > new_next {
            changes.push(Change { old: old_next..old, new: new_next..new });
        }
        (old_next, new_next) = (old + 1, new + 1);
    }
    changes
}

/// The changes that keep the flagged items. Both sides must flag the same number.
pub fn changes_keeping(old: &[bool], new: &[bool]) -> Vec<Change> {
    let run = |flags: &[bool], from: usize| {
        from..flags[from..].iter().position(|&kept| kept).map_or(flags.len(), |at| from + at)
    };
    let (mut changes, mut old_next, mut new_next) = (Vec::new(), 0, 0);
    loop {
        let kept =
            old[old_next..].iter().zip(&new[new_next..]).take_while(|(old, new)| **old & **new).count();
        let change = Change { old: run(old, old_next + kept), new: run(new, new_next + kept) };
        if change.old.is_empty() && change.new.is_empty() {
            return changes;
        }
        (old_next, new_next) = (change.old.end, change.new.end);
        changes.push(change);
    }
}

pub fn kept_count(changes: &[Change], old_len: usize) -> usize {
    old_len - changes.iter().map(|change| change.old.len()).sum::<usize>()
}

/// The old and new positions of each item that `changes` keep.
pub fn kept_pairs(changes: &[Change], old_len: usize) -> impl Iterator<Item = (usize, usize)> {
    kept_from((0, 0), changes, old_len)
}

/// As [`kept_pairs`], for the changes between `start` and the old position `end`.
pub fn kept_from(
    start: (usize, usize),
    changes: &[Change],
    end: usize,
) -> impl Iterator<Item = (usize, usize)> {
    let starts = changes.iter().map(|change| (change.old.end, change.new.end));
    let ends = changes.iter().map(|change| change.old.start);
    let runs = [start].into_iter().chain(starts).zip(ends.chain([end]));
    runs.flat_map(|((old, new), end)| (old..end).zip(new..))
}
