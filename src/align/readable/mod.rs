//! The alignment that a person reads. A minimal diff keeps every match that it can, even a comma or a
//! "the" that two unrelated paragraphs share by chance. This one keeps only the matches that help a reader.
//!
//! It starts from the minimal diff by line, and runs these passes in order:
//!
//! 1. `regions` groups nearby changes, together with the unchanged lines between them that may have
//!    matched by chance. Each region is then aligned on its own.
//! 2. `vocabulary` turns the region's words into symbols, and says what each match is worth. `rows` adds
//!    to that where the lines look like the rows of a table.
//! 3. `words` offers pairs of equal words to `chain`, which picks the sequence with the best score.
//! 4. `untangle` moves a kept line start or line end to the line that was edited.
//! 5. `words` drops the matches that would hide a change.
//! 6. `scraps` drops the kept fragments of operators, names and numbers.
//! 7. `slide` moves insertions and removals to the boundaries of lines and words.
//! 8. `letters` compares the changed words letter by letter, where that is wanted.
//! 9. `lines` or `characters` turns the matches into a diff by line or by character.
//!
//! The tuned numbers are in `weights`, and the limits on work are in `budgets`.

mod boundaries;
mod budgets;
mod chain;
mod characters;
mod letters;
mod lines;
mod regions;
mod rows;
mod scraps;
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
pub use regions::{regions, unsettle};
use vocabulary::Vocabulary;
pub use words::by_word;

use self::budgets::{BATCH_BYTES, CELLS_PER_TOKEN, HUGE_REGION, MIN_PARALLEL_BATCHES, SURROUNDINGS};
use super::{Keeper, few_edits, kept_runs, size, slide_lone, whole};
use crate::base::{ByteRanges, Kept, Pair, Region, ordered};
use crate::tokens::{self, Split, Tokens, Unit};

/// Text that both sides keep, in bytes. It lies within one line of each, and
/// neither starts nor ends with white space.
pub type Match = ByteRanges;

/// Which words are compared letter by letter.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    /// Only short text that is not made of words, such as a hash.
    Unspaced,
    /// All such text, DNA included, and also words that are nearly the same.
    Similar,
}

pub struct Aligner<'a> {
    options: &'a tokens::Options,
    split: Split,
    kernel: Kernel,
}

impl<'a> Aligner<'a> {
    pub fn new(options: &'a tokens::Options, split: Split, solver: &Solver) -> Self {
        Self { options, split, kernel: solver.kernel }
    }

    /// Returns what two texts keep, from top to bottom.
    pub fn matches(&self, text: Pair<&[u8]>, letters: Letters) -> Vec<Match> {
        let words = text.map(|text| Tokens::parts(text, self.split, self.options));
        let (words, all) = (words.each(), whole(words.each()));
        if all.old.is_empty() || all.new.is_empty() {
            return Vec::new();
        }
        let mut vocabulary = Vocabulary::new(words, &all);
        let changes = slide_lone(self.words(words, &all, &mut vocabulary), words, Unit::Word);
        let mut matches = Vec::new();
        for (kept, change) in kept_runs(&all, &changes) {
            push_matches(&mut matches, words, &kept);
            if let Some(change) = change.filter(|change| !change.old.is_empty() && !change.new.is_empty()) {
                self.letters(words, &vocabulary, change, letters, &mut matches);
            }
        }
        matches
    }

    /// Returns the parts of a region that need aligning: all of it, or in a huge line with few edits, the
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

/// Adds a run of kept tokens, cut where a line ends or the white space differs.
fn push_matches(matches: &mut Vec<Match>, tokens: Pair<&Tokens>, kept: &Kept) {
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
