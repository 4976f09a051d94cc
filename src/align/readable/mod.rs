//! The alignment that a person reads. A minimal diff keeps every match that it can, even a comma or a
//! "the" that two unrelated paragraphs share by chance. This one keeps only the matches that help a reader.
//!
//! It starts from the minimal diff by line, and runs these passes in order:
//!
//! 1. `regions` groups nearby changes, together with the unchanged lines between them that may have
//!    matched by chance. Each region is then aligned on its own.
//! 2. If the region is a `table` or a list of `records`, it is divided into *parts*: the cells or the
//!    records that face each other. The next passes then run within each part.
//! 3. `vocabulary` turns the words into symbols, and says what each match is worth. `keys` adds to that
//!    where consecutive lines each keep a key.
//! 4. `words` offers pairs of equal words to `chain`, which picks the sequence with the best score.
//! 5. `untangle` moves a kept line start or line end to the line that was edited.
//! 6. `words` drops the matches that would hide a change.
//! 7. `scraps` drops the kept fragments of operators, names and numbers.
//! 8. `slide` moves insertions and removals to the boundaries of lines and words.
//! 9. `letters` compares the changed words letter by letter, where that is wanted.
//! 10. `lines` or `characters` turns the matches into a diff by line or by character.
//! 11. `markers` finds the comment markers that changed only because a comment was wrapped again.
//!
//! The tuned numbers are in `weights`, and the limits on work are in `budgets`.

mod boundaries;
mod budgets;
mod chain;
mod characters;
mod keys;
mod letters;
mod lines;
mod markers;
mod pairing;
mod records;
mod regions;
mod scraps;
mod symbols;
mod table;
#[cfg(test)]
mod tests;
mod untangle;
mod vocabulary;
mod weights;
mod words;

use std::ops::Range;

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{Kernel, Solver};

pub use characters::by_character;
pub use lines::{Known, by_line};
pub use markers::{continues_comment, ends_comment, shared_marker, without_layout};
pub use records::are_unrelated_records;
pub use regions::{regions, unsettle};
pub use table::Table;
use vocabulary::Vocabulary;
pub use words::by_word;

use self::boundaries::Boundaries;
use self::budgets::{BATCH_BYTES, CELLS_PER_TOKEN, HUGE_REGION, MIN_PARALLEL_BATCHES, SURROUNDINGS};
use super::{Keeper, few_edits, kept_runs, size, slide_lone, slide_unsettled, whole};
use crate::base::{ByteRanges, Kept, Pair, Region, SIDES, ordered};
use crate::tokens::{self, Split, Tokens, Unit};

/// Text that both sides keep, in bytes. It lies within one line of each. It neither starts nor ends with
/// white space, except for the tabs and padding in a table.
pub type Match = ByteRanges;

/// Which words are compared letter by letter.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    /// Only short text that is not made of words, such as a hash.
    Unspaced,
    /// All such text, DNA included, and also words that are nearly the same.
    Similar,
}

/// The stretches of a region that face each other, in order. Text outside them is changed.
enum Parts {
    Cells(Vec<ByteRanges>),
    /// These are whole lines.
    Records(Vec<ByteRanges>),
}

impl Parts {
    fn ranges(&self) -> &[ByteRanges] {
        let (Self::Cells(ranges) | Self::Records(ranges)) = self;
        ranges
    }
}

pub struct Aligner<'a> {
    options: &'a tokens::Options,
    split: Split,
    kernel: Kernel,
    table: Option<&'a Table>,
}

impl<'a> Aligner<'a> {
    pub fn new(options: &'a tokens::Options, split: Split, solver: &Solver) -> Self {
        Self { options, split, kernel: solver.kernel, table: None }
    }

    /// Gives the table that the whole texts are. Without it, each region is judged by its own look.
    pub fn with_table(self, table: Option<&'a Table>) -> Self {
        Self { table, ..self }
    }

    /// Whether it looks for tables, records and comments. The emphasis of a minimal diff, which keeps names whole,
    /// does not, because programs rely on its spans in JSON.
    fn knows_structure(&self) -> bool {
        self.split != Split::Never
    }

    fn vocabulary(&self, words: Pair<&Tokens>, region: &Region) -> Vocabulary {
        let mut boundaries =
            SIDES.map(|side| Boundaries::new(side.pick::<&Tokens>(&words), side.range(region)));
        if self.knows_structure() {
            boundaries.old.find_markers(words.old, region.old.start);
            boundaries.new.find_markers(words.new, region.new.start);
        }
        Vocabulary::new(words, region, boundaries)
    }

    /// Returns what two texts keep, from top to bottom.
    pub fn matches(&self, text: Pair<&[u8]>, letters: Letters) -> Vec<Match> {
        self.matches_within(text, self.parts(text, letters).as_ref(), letters)
    }

    /// Returns the parts that face each other, if the texts are a table or a list of records.
    fn parts(&self, text: Pair<&[u8]>, letters: Letters) -> Option<Parts> {
        if !self.knows_structure() || text.any(|text| text.is_empty()) {
            return None;
        }
        let has_plain_words = !self.options.rules.are_active() && self.options.word_regex.is_none();
        let cells = |table: &Table| table.parts(text, has_plain_words && letters == Letters::Unspaced);
        self.table
            .and_then(cells)
            .map(Parts::Cells)
            .or_else(|| records::parts(text).map(Parts::Records))
            .or_else(|| cells(&Table::recognise(text, &[])?).map(Parts::Cells))
    }

    fn matches_within(&self, text: Pair<&[u8]>, parts: Option<&Parts>, letters: Letters) -> Vec<Match> {
        let Some(parts) = parts else { return self.free_matches(text, letters) };
        let mut matches = Vec::new();
        for part in parts.ranges().iter().filter(|part| !part.old.is_empty() && !part.new.is_empty()) {
            let text = slices(text, part);
            if is_same_within_line(text) {
                matches.push(part.clone());
            } else {
                let found = self.free_matches(text, letters);
                matches.extend(found.iter().map(|found| found.shifted(part.old.start, part.new.start)));
            }
        }
        matches
    }

    /// Returns what two texts keep if any word may match any other.
    fn free_matches(&self, text: Pair<&[u8]>, letters: Letters) -> Vec<Match> {
        if text.any(|text| text.trim_ascii_start().is_empty()) {
            return Vec::new();
        }
        let words = text.map(|text| Tokens::parts(text, self.split, self.options));
        let (words, all) = (words.each(), whole(words.each()));
        let mut vocabulary = self.vocabulary(words, &all);
        let changes = slide_lone(self.words(words, &all, &mut vocabulary), words, Unit::Word);
        let mut matches = Vec::with_capacity(2 * changes.len() + 2);
        for (kept, change) in kept_runs(&all, &changes) {
            push_matches(&mut matches, words, &kept);
            if let Some(change) = change.filter(|change| !change.old.is_empty() && !change.new.is_empty()) {
                self.letters(words, &vocabulary, change, letters, &mut matches);
            }
        }
        matches
    }

    /// Returns the stretches of a region that need aligning: all of it, or in a huge line with few edits, the
    /// surroundings of each edit.
    fn around_edits(&self, tokens: Pair<&Tokens>, region: Region) -> Vec<Region> {
        let tolerance = self.options.rules.tolerance.as_ref();
        let Some(edits) =
            (size(&region) > HUGE_REGION).then(|| few_edits(tokens, &region, tolerance)).flatten()
        else {
            return vec![region];
        };
        let mut firm = Keeper::new(&region);
        for (Kept { old, new }, _) in
            kept_runs(&region, &edits).filter(|(kept, _)| kept.old.len() > 2 * SURROUNDINGS)
        {
            let inner = |run: Range<usize>| run.start + SURROUNDINGS..run.end - SURROUNDINGS;
            firm.keep(&Kept { old: inner(old), new: inner(new) });
        }
        firm.finish()
    }

    /// A solver whose budget is in proportion to the tokens in `range`.
    fn solver(&self, range: &Region) -> Solver<'static> {
        Solver { kernel: self.kernel, budget: Some(CELLS_PER_TOKEN * size(range) as u64), ..Solver::exact() }
    }

    /// The changes of a longest common subsequence, or of a long one past the budget.
    fn lcs(&self, tokens: Pair<&Tokens>, within: &Region) -> Vec<Change> {
        super::align_within(tokens, within, self.options.rules.tolerance.as_ref(), &self.solver(within))
            .changes
    }
}

fn is_same_within_line(text: Pair<&[u8]>) -> bool {
    text.old == text.new && memchr::memchr2(b'\n', b'\r', text.old).is_none()
}

fn slices<'t>(text: Pair<&'t [u8]>, bytes: &ByteRanges) -> Pair<&'t [u8]> {
    Pair::new(&text.old[bytes.old.clone()], &text.new[bytes.new.clone()])
}

/// The changes to the tokens of some regions.
#[derive(Default)]
struct Batch {
    changes: Vec<Change>,
    /// The regions that were divided into parts. Their changes must not slide into another part.
    divided: Vec<Region>,
}

fn join_and_slide(batches: Vec<Batch>, tokens: Pair<&Tokens>, unit: Unit) -> Vec<Change> {
    let (mut changes, mut divided) = (Vec::new(), Vec::new());
    for batch in batches {
        changes.extend(batch.changes);
        divided.extend(batch.divided);
    }
    slide_unsettled(changes, tokens, unit, |change| is_within(&divided, change))
}

/// Whether a change lies within one of `regions`, which are in order.
fn is_within(regions: &[Region], change: &Change) -> bool {
    let at =
        regions.partition_point(|region| region.old.end < change.old.end || region.new.end < change.new.end);
    regions
        .get(at)
        .is_some_and(|region| region.old.start <= change.old.start && region.new.start <= change.new.start)
}

/// Adds a run of kept tokens, cut where a line ends or the white space differs.
fn push_matches(matches: &mut Vec<Match>, tokens: Pair<&Tokens>, kept: &Kept) {
    let bytes = super::in_bytes(tokens, kept);
    if !kept.old.is_empty() && is_same_within_line(slices(tokens.map(|tokens| tokens.text), &bytes)) {
        return matches.push(bytes);
    }
    let first = matches.len();
    for (old, new) in kept.old.clone().zip(kept.new.clone()) {
        let (old, new) = (tokens.old.range(old), tokens.new.range(new));
        if let Some(last) = matches[first..].last_mut() {
            let between = Pair::new(
                &tokens.old.text[last.old.end..old.start],
                &tokens.new.text[last.new.end..new.start],
            );
            let is_plain = |(old, new): (&u8, &u8)| old == new && !matches!(old, b'\n' | b'\r');
            if between.old.len() == between.new.len() && between.old.iter().zip(between.new).all(is_plain) {
                (last.old.end, last.new.end) = (old.end, new.end);
                continue;
            }
        }
        matches.push(Match { old, new });
    }
}

/// Calls `solve` for each region of `lines`, on several threads if there is much text. The results are in
/// order.
fn solve_each<T: Default + Send>(
    regions: &[Region],
    lines: Pair<&Tokens>,
    solve: impl Fn(&Region, &mut T) + Sync,
) -> Vec<T> {
    let work = |region: &Region| {
        let bytes = super::in_bytes(lines, region);
        if bytes.old.is_empty() || bytes.new.is_empty() { 0 } else { size(&bytes) }
    };
    let (mut batches, mut first, mut bytes) = (Vec::new(), 0, 0);
    for (at, region) in regions.iter().enumerate() {
        bytes += work(region);
        if bytes > BATCH_BYTES || at + 1 == regions.len() {
            batches.push(&regions[first..=at]);
            (first, bytes) = (at + 1, 0);
        }
    }
    let solve_all = |regions: &[Region]| {
        let mut found = T::default();
        regions.iter().for_each(|region| solve(region, &mut found));
        found
    };
    if batches.len() < MIN_PARALLEL_BATCHES {
        return vec![solve_all(regions)];
    }
    let mut all = Vec::with_capacity(batches.len());
    ordered::for_each_in_parallel(batches.into_iter(), solve_all, |found| {
        all.push(found);
        true
    });
    all
}
