//! Applies the folds of a change's lines to the pieces that an inline view prints.

use std::ops::Range;

use lcsdiff::lcs::Change;

use crate::base::{Pair, SIDES, Side};
use crate::diff::{Diff, Piece};
use crate::render::paint::fold::{self, Fold, Folding, Wrapped};

/// A piece, or as much of one as lies between folds or within a fold.
pub struct Part<'a> {
    pub piece: Piece<'a>,
    /// The fold whose label is printed in place of the text. Few parts have one, so it is boxed.
    pub fold: Option<Box<Fold>>,
}

/// A fold may cover many pieces. Its label stands for the first, and the others are dropped.
pub fn parts<'a>(diff: &Diff<'a>, change: &Change, folding: Folding) -> Vec<Part<'a>> {
    let pieces = diff.pieces(change);
    let wrapped = Wrapped::find(diff, change, folding);
    if folding != Folding::Full || !diff.has_long_line(change) && wrapped.is_empty() {
        return pieces.into_iter().map(|piece| Part { piece, fold: None }).collect();
    }
    let folds = folds(diff, change, &pieces, folding, &wrapped);
    let (mut parts, mut labelled) = (Vec::new(), Pair::new(0, 0));
    for piece in &pieces {
        let mut push = |range: Range<usize>, fold: Option<Box<Fold>>| {
            parts.extend((!range.is_empty()).then_some(Part { piece: Piece { range, ..*piece }, fold }));
        };
        let side = piece.side(diff.lines.new.text);
        let (folds, labelled) = (side.pick(&folds), side.pick_mut(&mut labelled));
        let Range { mut start, end } = piece.range;
        let first = folds.partition_point(|fold| fold.range.end <= start);
        for (at, fold) in folds.iter().enumerate().skip(first).take_while(|(_, fold)| fold.range.start < end)
        {
            push(start..fold.range.start, None);
            if at >= *labelled {
                push(start.max(fold.range.start)..end.min(fold.range.end), Some(fold.clone().into()));
                *labelled = at + 1;
            }
            start = fold.range.end;
        }
        push(start..end, None);
    }
    parts
}

/// The folds of each side, in bytes of its whole text.
fn folds(
    diff: &Diff,
    change: &Change,
    pieces: &[Piece],
    folding: Folding,
    wrapped: &Wrapped,
) -> Pair<Vec<Fold>> {
    // Kept text comes from the new side, which must therefore show the place of each removal.
    let mut changed = Pair::new(Vec::new(), Vec::new());
    let mut place = diff.lines.new.start(change.new.start);
    for piece in pieces {
        if piece.side(diff.lines.new.text) == Side::New {
            place = piece.range.end;
        }
        if let Some(side) = piece.changed {
            side.pick_mut(&mut changed).push(piece.range.clone());
            changed.new.push(place..place);
        }
    }
    let emphasis = diff.emphasis(change);
    SIDES.map(|side| {
        let mut folds = Vec::from_iter(wrapped.folds(side));
        for (index, line) in side.range(change).zip(diff.changed_lines(side, change, &emphasis)) {
            let bytes = side.pick(&diff.lines).range(index);
            // Moved text is in changed pieces, and only the line's spans tell what was edited in it.
            let shown = fold::clipped(side.pick::<Vec<_>>(&changed), &bytes)
                .filter(|range| line.moved.is_empty() || range.is_empty())
                .map(|range| range.start - bytes.start..range.end - bytes.start);
            let found = folding.line(&line, &Vec::from_iter(shown)).folds;
            folds.extend(found.into_iter().map(|fold| fold.shifted(bytes.start)));
        }
        folds.sort_by_key(|fold| fold.range.start);
        // A long line may lie within a wrapped blob.
        folds.dedup_by(|next, last| next.range.start < last.range.end);
        folds
    })
}
