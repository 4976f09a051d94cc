//! The tuned numbers of move detection. `docs/performance.md` has the measures that they were tuned on.
//! The work budgets are with the steps that they limit.

pub type Score = i32;

/// What a mark of punctuation is worth as evidence of a move.
pub const PUNCTUATION: Score = 4;

/// A word is worth `WORD`, and `BYTE` more for each of its first `COUNTED_BYTES`.
pub const WORD: Score = 10;
pub const BYTE: Score = 2;
pub const COUNTED_BYTES: usize = 12;

/// Where whole lines stand in for words, a line is worth this for each of its bytes.
pub const BYTE_OF_LINE: Score = 3;

/// A word's worth is halved once the repeats of its phrase have doubled this many times.
pub const HALVING_DOUBLINGS: u32 = 3;

/// A run of equal words that gains less than this is not grown into a block.
pub const LEAST_SEED: Score = 30;

/// An edit inside a move costs `EDIT`, and `EDITED_WORD` for each word on either side of it.
pub const EDIT: Score = 8;
pub const EDITED_WORD: Score = 2;

/// A growing block stops once its gain is this far below the best that it has had.
pub const DEEPEST_DIP: Score = 45;

/// A block must gain `MOVE`, and `DOUBLING` more for each doubling of the lines between its ends.
/// Another file counts as `OTHER_FILE` doublings, and nothing counts as more.
pub const MOVE: Score = 50;
pub const DOUBLING: Score = 6;
pub const OTHER_FILE: Score = 12;

/// It needs this much less if it starts a line on both sides, and again if it ends one. Likewise,
/// it grows across an edit to an edge within a line only if that gains this much.
pub const LINE_EDGE: Score = 20;

/// It needs one more for every so much worth in place that it takes. This keeps a copy of an edited
/// line from passing for a move.
pub const IN_PLACE_PER_MARGIN: Score = 3;
