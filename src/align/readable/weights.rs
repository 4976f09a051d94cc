//! Every tuned number that decides what the readable alignment keeps.
//!
//! After changing one, run `benches/readability/run` with a seed that you did not tune on.

/// The unit of all weights and costs. Four points are roughly one bit of evidence.
pub type Score = i32;

// Regions: which unchanged lines are aligned again. Sizes are in bytes, without white space.

/// Unchanged lines with no more text than this may have matched by chance.
pub const TRIVIAL_TEXT: usize = 8;
/// A line longer than this that is both removed and added has probably moved.
pub const DISTINCTIVE_LINE: usize = 10;
/// Such a move may cross runs of up to this many unchanged lines, and this many lines in all.
pub const CROSSED_LINES: usize = 6;
pub const MOVE_DISTANCE: usize = 100;

// Tables and records.

/// It takes this many rows to recognise a table whose cells are padded or are separated by spaces, and
/// to see that a column moved if there is no heading.
pub const MIN_LOOSE_ROWS: usize = 3;
/// In tables of equal width, a column has moved only if it agrees in this share of the rows.
pub const COLUMN_PERCENT: usize = 75;
/// Two rows score 2 for each equal cell, and this for each column if they have the same name, or else 1 if
/// their first cells are equal.
pub const ROW_NAME: usize = 8;
/// In a table whose rows may repeat, this many unchanged rows between two changes are aligned again.
pub const CHANCE_ROWS: usize = 16;
/// A long list is cut at its unique items only where this many of them are at the same offset.
pub const MIN_ANCHOR_RUN: usize = 3;
/// A record with fewer changed lines than this was renamed, not replaced.
pub const MIN_DIFFERENT_FIELDS: usize = 3;

// What a match is worth.

/// A word is worth `WORD`, plus `BYTE` for each of its first `COUNTED_BYTES` bytes.
pub const WORD: Score = 10;
pub const BYTE: Score = 3;
pub const COUNTED_BYTES: usize = 8;
pub const PUNCTUATION: Score = 7;
/// An underscore, or the marker that continues a comment, is only worth keeping next to other matches.
pub const FILLER: Score = 1;
/// Added if the two lines are equal, so that a line is kept whole and not pieced together from others.
pub const SAME_LINE: Score = 2;
/// Added for punctuation that starts both of its lines, or ends both.
pub const SAME_EDGE: Score = 4;
/// Added for the key of a line, if at least `MIN_KEYED_LINES` consecutive lines have one or there are only
/// two lines. It is more than any gap costs.
pub const LINE_KEY: Score = 128;
pub const MIN_KEYED_LINES: usize = 3;
/// Subtracted for each edit within two similar words.
pub const TYPO: Score = 2;

// What a gap between matches costs. `chain` explains the two kinds.

/// An edit costs `EDIT`, plus a price for each token in it.
pub const EDIT: Score = 8;
pub const EDITED_WORD: Score = 5;
pub const EDITED_PUNCTUATION: Score = 2;
/// A passage costs `PASSAGE`, plus `TORN_TOKEN` for each token that it takes from a partly kept line.
pub const PASSAGE: Score = 48;
pub const TORN_TOKEN: Score = 3;
/// The most tokens that are charged for at each end of a passage, on each side.
pub const MAX_TORN_TOKENS: u8 = 10;

// The passes after the chain.

/// The most words that are moved from the start or end of one line to that of another.
pub const LONGEST_LINE_END: usize = 8;
/// A kept run of more words than this is never dropped as a scrap.
pub const LONGEST_SCRAP: usize = 3;
/// A part of a name is kept on its own only if it is at least this share of the name.
pub const NAME_PERCENT: usize = 50;
/// Equal lines amid unrelated text are dropped if the changes around them are this many times their size.
pub const CHANGED_PER_DROPPED_LINE: usize = 2;

// Letters.

/// A token of more bytes than this is not a word, but something like a hash or DNA.
pub const LONG_WORD: usize = 24;
/// Two such texts are related if they share this much. Random texts of four letters share 65%.
pub const RELATED_PERCENT: usize = 70;
/// In related texts, a run of this many letters is always kept. In unrelated ones it must be longer.
pub const RELATED_RUN: usize = 3;
pub const UNRELATED_RUN: usize = 24;
/// A word that only gains letters is still the same word if it had at least this many.
pub const SHORTEST_STEM: usize = 3;
