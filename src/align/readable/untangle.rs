//! Keeps the start and the end of an edited line on that line.
//!
//! If `f(x);` is edited to `f(x, 1);` and `g();` is added below it, the chain keeps the `);` of the added
//! line, because that makes one change. A reader sees two changes, one for each line. This pass keeps the
//! other copy of those words and splits the change, which sliding cannot do.

use std::ops::Range;

use lcsdiff::lcs::Change;

use super::vocabulary::Vocabulary;
use super::weights::LONGEST_LINE_END;
use crate::base::{SIDES, Side};

/// Positions are counted from the start of the region.
pub fn untangle(changes: &[Change], vocabulary: &Vocabulary) -> Vec<Change> {
    let mut untangled: Vec<Change> = Vec::with_capacity(changes.len());
    for (at, change) in changes.iter().enumerate() {
        let kept_above = change.old.start - untangled.last().map_or(0, |above| above.old.end);
        let next = changes.get(at + 1).map_or(vocabulary.symbols.old.len(), |below| below.old.start);
        let tangle = |side| Tangle::new(change, side, vocabulary);
        let split = SIDES.both().into_iter().filter_map(tangle).find_map(|tangle| {
            tangle.return_end(next - change.old.end).or_else(|| tangle.return_start(kept_above))
        });
        match split {
            Some(parts) => untangled.extend(parts.into_iter().filter(|part| super::size(part) > 0)),
            None => untangled.push(change.clone()),
        }
    }
    untangled
}

/// A change that runs from within one line to within another on one side, and stays in a line on the other.
struct Tangle<'a> {
    side: Side,
    own: Range<usize>,
    other: Range<usize>,
    symbols: &'a [u32],
    starts_line: &'a [bool],
}

impl<'a> Tangle<'a> {
    fn new(change: &Change, side: Side, vocabulary: &'a Vocabulary) -> Option<Self> {
        let (own, other) = (side.range(change), side.other().range(change));
        let starts_line = &side.pick(&vocabulary.boundaries).starts_line;
        let is_tangled = !starts_line[own.start]
            && !starts_line[own.end]
            && starts_line[own.clone()].contains(&true)
            && !side.other().pick(&vocabulary.boundaries).starts_line[other.start..=other.end]
                .contains(&true);
        is_tangled.then(|| Self {
            side,
            own,
            other,
            symbols: side.pick::<Vec<_>>(&vocabulary.symbols),
            starts_line,
        })
    }

    fn change(&self, own: Range<usize>, other: Range<usize>) -> Change {
        if self.side == Side::Old { Change { old: own, new: other } } else { Change { old: other, new: own } }
    }

    /// Keeps the end of the first line in place of that of the last, if they are the same.
    fn return_end(&self, kept_below: usize) -> Option<[Change; 2]> {
        let Range { start, end } = self.own;
        let length = (1..=kept_below.min(LONGEST_LINE_END)).find(|length| self.starts_line[end + length])?;
        let second = (start..end).find(|&word| self.starts_line[word])?;
        let after = self.other.end + length;
        self.symbols[start..second].ends_with(&self.symbols[end..end + length]).then(|| {
            [
                self.change(start..second - length, self.other.clone()),
                self.change(second..end + length, after..after),
            ]
        })
    }

    /// Keeps the start of the last line in place of that of the first, if they are the same.
    fn return_start(&self, kept_above: usize) -> Option<[Change; 2]> {
        let Range { start, end } = self.own;
        let length =
            (1..=kept_above.min(LONGEST_LINE_END)).find(|length| self.starts_line[start - length])?;
        let last = (start..end).rfind(|&word| self.starts_line[word])?;
        let before = self.other.start - length;
        self.symbols[last..end].starts_with(&self.symbols[start - length..start]).then(|| {
            [
                self.change(start - length..last, before..before),
                self.change(last + length..end, self.other.clone()),
            ]
        })
    }
}
