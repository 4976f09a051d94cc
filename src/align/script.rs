//! Helpers for building and walking edit scripts.

use lcsdiff::lcs::Change;

use crate::base::{ByteRanges, Kept, Pair, Region};
use crate::tokens::Tokens;

/// Counts the tokens of both sides together.
pub fn size(region: &Region) -> usize {
    region.old.len() + region.new.len()
}

/// Returns the range from the start of one change to the end of a later one.
pub fn joined(above: &Change, below: &Change) -> Change {
    Change { old: above.old.start..below.old.end, new: above.new.start..below.new.end }
}

pub fn whole(tokens: Pair<&Tokens>) -> Region {
    Region { old: 0..tokens.old.len(), new: 0..tokens.new.len() }
}

/// Where some tokens are in their texts.
pub fn in_bytes(tokens: Pair<&Tokens>, region: &Region) -> ByteRanges {
    ByteRanges { old: tokens.old.span(region.old.clone()), new: tokens.new.span(region.new.clone()) }
}

/// The tokens that start within some bytes.
pub fn in_tokens(tokens: Pair<&Tokens>, bytes: &ByteRanges) -> Region {
    let Pair { old, new } = tokens;
    Region {
        old: old.count_before(bytes.old.start)..old.count_before(bytes.old.end),
        new: new.count_before(bytes.new.start)..new.count_before(bytes.new.end),
    }
}

/// Yields each run of `within` that `changes` keep, with the change after it. The first and last runs may be
/// empty.
pub fn kept_runs<'a>(
    within: &Region,
    changes: &'a [Change],
) -> impl Iterator<Item = (Kept, Option<&'a Change>)> + use<'a> {
    let (mut from, end) =
        (Pair::new(within.old.start, within.new.start), Pair::new(within.old.end, within.new.end));
    changes.iter().map(Some).chain([None]).map(move |change| {
        let to = change.map_or(end, |change| Pair::new(change.old.start, change.new.start));
        let kept = Kept { old: from.old..to.old, new: from.new..to.new };
        from = change.map_or(end, |change| Pair::new(change.old.end, change.new.end));
        (kept, change)
    })
}

/// Builds the changes to a region from the runs that are kept, which must be given from top to bottom.
pub struct Keeper {
    changes: Vec<Change>,
    /// What is still undecided.
    rest: Region,
}

impl Keeper {
    pub fn new(within: &Region) -> Self {
        Self { changes: Vec::new(), rest: within.clone() }
    }

    pub fn can_keep(&self, at: Pair<usize>) -> bool {
        at.old >= self.rest.old.start && at.new >= self.rest.new.start
    }

    #[inline]
    pub fn keep(&mut self, kept: &Kept) {
        if kept.old.is_empty() {
            return;
        }
        let Region { old, new } = &mut self.rest;
        if kept.old.start > old.start || kept.new.start > new.start {
            self.changes.push(Change { old: old.start..kept.old.start, new: new.start..kept.new.start });
        }
        (old.start, new.start) = (kept.old.end, kept.new.end);
    }

    #[inline]
    pub fn keep_one(&mut self, at: Pair<usize>) {
        self.keep(&Kept { old: at.old..at.old + 1, new: at.new..at.new + 1 });
    }

    pub fn finish(mut self) -> Vec<Change> {
        self.changes.extend(Some(self.rest).filter(|rest| size(rest) > 0));
        self.changes
    }
}

/// Finds the line of each of a rising series of offsets.
pub struct LineCursor<'a> {
    lines: &'a Tokens<'a>,
    /// The line after the last one found, and where it starts.
    next: usize,
    next_start: usize,
}

impl<'a> LineCursor<'a> {
    pub fn new(lines: &'a Tokens<'a>, first: usize) -> Self {
        Self { lines, next: first, next_start: lines.start(first) }
    }

    #[inline(always)]
    pub fn line_of(&mut self, offset: usize) -> usize {
        while self.next_start <= offset {
            (self.next, self.next_start) = (self.next + 1, self.lines.range(self.next).end);
        }
        self.next - 1
    }
}
