//! Finds text that was removed in one place and added in another, within one file or between files.
//!
//! 1. [`words`] lists the changed words of each side, with what each is worth as evidence of a move.
//!    [`boilerplate`] is worth little, and a word that is explained where it stands is worth nothing.
//! 2. [`seeds`] finds the runs of words that both sides have.
//! 3. [`blocks`] takes the seeds best first, grows each across small edits, and accepts the block if it
//!    is worth more than a match by chance at that distance. Each word joins one block at most.
//!
//! If there is much changed text, whole lines stand in for words.
//! The caller aligns the two ends of each move to find the edits inside it. The work is linear in the
//! changed text, and is limited by counts.

mod blocks;
mod boilerplate;
mod seeds;
mod weights;
mod words;

use std::ops::Range;

use lcsdiff::lcs::Change;

use crate::base::{ByteRanges, Pair, SIDES, Side};
use crate::tokens::{self, Tokens};
use words::Words;

/// Two files, or one hunk of a patch.
pub struct Part<'a> {
    /// The parts of one file have the same number.
    pub file: usize,
    /// How many lines of the file are above the part.
    pub origin: Pair<usize>,
    pub lines: Pair<&'a Tokens<'a>>,
    pub changes: Vec<Change>,
    /// The text within the changes that is kept where it stands, in order.
    pub in_place: Vec<ByteRanges>,
}

/// Where moved text is on one side.
#[derive(Clone, Debug, PartialEq)]
pub struct End {
    pub part: usize,
    pub bytes: Range<usize>,
}

/// Returns the old and the new end of each move. No two ends on a side overlap.
pub fn find(parts: &[Part], options: &tokens::Options) -> Vec<Pair<End>> {
    let has_changes =
        |side: Side| parts.iter().flat_map(|part| &part.changes).any(|change| !side.range(change).is_empty());
    if !SIDES.all(|&side| has_changes(side)) {
        return Vec::new();
    }
    let words = Words::of_both_sides(parts, options);
    let blocks = blocks::select(words.each(), seeds::find(words.each()), parts);
    blocks
        .iter()
        .map(|block| SIDES.map(|side| side.pick(&words).end(side.range(block), parts, side)))
        .collect()
}
