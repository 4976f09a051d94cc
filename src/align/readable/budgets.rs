//! The limits that keep the readable alignment's time and memory linear in its input.

/// By line, the minimal diff is left as it is in a region of more bytes than this, and after this many
/// bytes of regions.
pub const REGION_BYTES: usize = 1 << 20;
pub const TOTAL_BYTES: usize = 8 << 20;
/// Moved lines are looked for among this many lines at the start of each change.
pub const SEARCHED_LINES: usize = 64;
/// Regions are handed to threads in batches of this many bytes, if there are enough batches.
pub const BATCH_BYTES: usize = 64 << 10;
pub const MIN_PARALLEL_BATCHES: usize = 4;
/// In a region of more tokens than this that has few edits, only `SURROUNDINGS` tokens on each side of an
/// edit are aligned.
pub const HUGE_REGION: usize = 1 << 18;
pub const SURROUNDINGS: usize = 256;
/// The work allowed for an LCS within a region, in table cells for each token.
pub const CELLS_PER_TOKEN: u64 = 1 << 14;

/// A table is recognised, and its columns are paired, from this much text at its start.
pub const SAMPLED_LINES: usize = 24;
pub const SAMPLED_BYTES: usize = 32 << 10;
/// The columns of a wider table are paired by position.
pub const MAX_COLUMNS: usize = 256;
/// Rows and records are paired this many at a time.
pub const PAIRING_WINDOW: usize = 40;
/// The most lines that are searched for the start or the end of a record.
pub const RECORD_LINES: usize = 100;
/// A comment marker is looked for this far before a word.
pub const MARKED_LINE_BYTES: usize = 1024;

/// A region of more words than this is cut into windows, in the middle of each run of `FIRM_RUN` equal
/// words. A window that reaches `MAX_WINDOW` words is cut at any match.
pub const SMALL_REGION: usize = 1500;
pub const FIRM_RUN: usize = 16;
pub const MAX_WINDOW: usize = 1 << 16;
/// The most pairs of equal words that are offered to the chain, for each word of a window.
pub const PAIRS_PER_WORD: usize = 4;
/// In a window with more pairs, the words that occur at most `RARE` times on each side are chained first,
/// each with up to `COMPANIONS` equal words before and after it.
pub const RARE: u32 = 4;
pub const COMPANIONS: usize = 8;
/// A line's key is looked for within this many words of its start or end.
pub const KEY_WORDS: usize = 12;

/// Similar words are looked for among this many words at each end of a change.
pub const SIMILAR_WORDS: usize = 12;
/// The most bytes that are compared letter by letter as one word, and for the emphasis of a diff by line.
pub const SPELLED_BYTES: usize = 96;
pub const UNSPACED_BYTES: usize = 4096;
