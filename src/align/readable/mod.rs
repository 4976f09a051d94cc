//! The alignment that a person reads: it gives up the matches that are accidents.
//!
//! The minimal diff by line comes first. Its kept lines that cannot be accidents
//! stand, and the `regions` between them are aligned by `words`, where a match
//! must be worth the edits around it (`chain`). The keys of `rows` always are, and
//! `scraps` never. Everything else follows from those words:
//! which `lines` are kept, which `letters`, and the emphasis.
//!
//! Each step does work in proportion to its input, so time and memory grow linearly.

mod chain;
mod characters;
mod layout;
mod letters;
mod lines;
mod regions;
mod rows;
mod scraps;
mod untangle;
mod vocabulary;
mod words;

use std::ops::Range;

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{Kernel, Solver};

pub use characters::by_character;
pub use lines::{Known, by_line};
pub use regions::{regions, unsettle};
use vocabulary::Vocabulary;
pub use words::by_word;

use super::{Keeper, few_edits, kept_runs, size, slide_lone, whole};
use crate::base::{Pair, ordered};
use crate::tokens::{self, Split, Tokens, Unit};

/// The work budget for an LCS within a region, in cells for each token.
const CELLS_PER_TOKEN: u64 = 1 << 14;

/// In a region of more tokens than this, so many on each side of an edit are enough to align it.
const HUGE: usize = 1 << 18;
const SURROUNDINGS: usize = 256;

/// Regions are solved so many bytes at a time, and so many batches repay threads.
const BATCH_BYTES: usize = 64 << 10;
const SHARED_BATCHES: usize = 4;

/// Text that both sides keep, in bytes. It lies within one line of each, and
/// neither starts nor ends with white space.
pub type Match = Change;

/// Which words are compared letter by letter.
#[derive(Clone, Copy, PartialEq)]
pub enum Letters {
    /// Only short text that has no words to speak of, such as a hash.
    Unspaced,
    /// All such text, such as DNA, and words that are plainly the same word.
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

    /// What two texts keep, from top to bottom.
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

    /// The parts of a region of `tokens` that need aligning. In a huge line with few edits,
    /// those are their surroundings.
    fn around_edits(&self, tokens: Pair<&Tokens>, region: Change) -> Vec<Change> {
        let tolerance = self.options.rules.tolerance.as_ref();
        let Some(edits) = (size(&region) > HUGE).then(|| few_edits(tokens, &region, tolerance)).flatten()
        else {
            return vec![region];
        };
        let mut firm = Keeper::new(&region);
        for (Change { old, new }, _) in
            kept_runs(&region, &edits).filter(|(kept, _)| kept.old.len() > 2 * SURROUNDINGS)
        {
            let inner = |run: Range<usize>| run.start + SURROUNDINGS..run.end - SURROUNDINGS;
            firm.keep(&Change { old: inner(old), new: inner(new) });
        }
        firm.finish()
    }

    /// A solver whose budget is in proportion to the tokens in `range`.
    fn solver(&self, range: &Change) -> Solver<'static> {
        Solver { kernel: self.kernel, budget: Some(CELLS_PER_TOKEN * size(range) as u64), ..Solver::exact() }
    }

    /// The changes of a longest common subsequence, or of a long one past the budget.
    fn lcs(&self, tokens: Pair<&Tokens>, within: &Change) -> Vec<Change> {
        super::align_within(tokens, within, self.options.rules.tolerance.as_ref(), &self.solver(within))
            .changes
    }
}

/// Adds a run of kept tokens, cut where a line ends or the white space differs.
fn push_matches(matches: &mut Vec<Match>, tokens: Pair<&Tokens>, kept: &Change) {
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

/// Solves each of some regions, which are ranges of `lines`, and collects what is found in order.
/// Much text is shared among threads.
fn solve_each<T: Default + Send>(
    regions: &[Change],
    lines: Pair<&Tokens>,
    solve: impl Fn(&Change, &mut T) + Sync,
) -> Vec<T> {
    let work = |region: &Change| {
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
    let solve_all = |regions: &[Change]| {
        let mut found = T::default();
        regions.iter().for_each(|region| solve(region, &mut found));
        found
    };
    if batches.len() < SHARED_BATCHES {
        return vec![solve_all(regions)];
    }
    let mut all = Vec::with_capacity(batches.len());
    ordered::for_each_in_parallel(batches.into_iter(), solve_all, |found| {
        all.push(found);
        true
    });
    all
}
