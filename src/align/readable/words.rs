//! Decides which words of a region are kept.
//!
//! Every pair of equal words is offered to the chain. A large region is first cut into *windows* at the
//! long runs of a longest common subsequence (LCS). If a window still has too many pairs, that LCS and the
//! rare words are chained first, and then the gaps that they leave.

use std::cell::Cell;
use std::ops::Range;

use lcsdiff::lcs::Change;

use super::budgets::{FIRM_RUN, MAX_WINDOW, PAIRS_PER_WORD, SMALL_REGION};
use super::chain::Chain;
use super::scraps::{with_whole_operators, without_scraps};
use super::untangle::untangle;
use super::vocabulary::Vocabulary;
use super::{Aligner, Batch, Letters, join_and_slide, slices, solve_each};
use crate::align::{Keeper, in_bytes, in_tokens, kept_runs, size, tolerant};
use crate::base::{Kept, Pair, Region, SIDES};
use crate::tokens::{Tokens, Unit};

/// The changes to the words of two whole texts. `regions` are ranges of `lines`.
pub fn by_word(
    words: Pair<&Tokens>,
    lines: Pair<&Tokens>,
    regions: &[Region],
    aligner: &Aligner,
) -> Vec<Change> {
    let batches = solve_each(regions, lines, |region, batch: &mut Batch| {
        let bytes = in_bytes(lines, region);
        let mut rest = in_tokens(words, &bytes);
        if let Some(parts) = aligner.parts(slices(words.map(|words| words.text), &bytes), Letters::Unspaced) {
            batch.divided.push(rest.clone());
            for part in parts.ranges() {
                let part = part.shifted(bytes.old.start, bytes.new.start);
                let Pair { old, new } =
                    SIDES.map(|side| next_words(side.pick(&words), side.range(&rest), side.range(&part)));
                let skipped = Change { old: rest.old.start..old.start, new: rest.new.start..new.start };
                batch.changes.extend(Some(skipped).filter(|skipped| size(skipped) > 0));
                (rest.old.start, rest.new.start) = (old.end, new.end);
                aligner.push_changes(words, Region { old, new }, &mut batch.changes);
            }
            batch.changes.extend(Some(rest).filter(|rest| size(rest) > 0));
        } else {
            aligner.push_changes(words, rest, &mut batch.changes);
        }
    });
    join_and_slide(batches, words, Unit::Word)
}

/// Returns those of the words in `rest` that start within `bytes`.
fn next_words(words: &&Tokens, rest: Range<usize>, bytes: Range<usize>) -> Range<usize> {
    let first_from = |word: usize, byte: usize| {
        (word..rest.end).find(|&word| words.range(word).start >= byte).unwrap_or(rest.end)
    };
    let start = first_from(rest.start, bytes.start);
    start..first_from(start, bytes.end)
}

thread_local! {
    /// Most regions are one line, so allocating a chain for each would cost more than using it.
    static CHAIN: Cell<Chain> = Cell::default();
}

/// Works through a region, in positions that are counted from its start.
struct Windows<'a> {
    aligner: &'a Aligner<'a>,
    vocabulary: &'a mut Vocabulary,
    chain: Chain,
    keeper: Keeper,
}

impl Windows<'_> {
    fn lcs(&self, window: &Region) -> Vec<Change> {
        let Pair { old, new } = &self.vocabulary.symbols;
        let script = self.aligner.solver(window).script(&old[window.old.clone()], &new[window.new.clone()]);
        script.changes.iter().map(|change| change.shifted(window.old.start, window.new.start)).collect()
    }

    /// Solves a large region one window at a time. The ends of each long run stay in the windows beside it.
    fn cut(&mut self, region: &Region) {
        let changes = self.lcs(region);
        let (mut from, mut first) = (Pair::new(0, 0), 0);
        for (at, (kept, _)) in kept_runs(region, &changes).enumerate() {
            let waiting = kept.old.start - from.old + kept.new.start - from.new;
            if kept.old.len() < FIRM_RUN && (waiting < MAX_WINDOW || kept.old.is_empty()) {
                continue;
            }
            let doubt = (kept.old.len() - 1).min(FIRM_RUN) / 2;
            let firm = Kept {
                old: kept.old.start + doubt..kept.old.end - doubt,
                new: kept.new.start + doubt..kept.new.end - doubt,
            };
            self.solve(
                &Region { old: from.old..firm.old.start, new: from.new..firm.new.start },
                Some(&changes[first..at]),
            );
            self.keeper.keep(&firm);
            (from, first) = (Pair::new(firm.old.end, firm.new.end), at);
        }
        self.solve(
            &Region { old: from.old..region.old.end, new: from.new..region.new.end },
            Some(&changes[first..]),
        );
    }

    /// `lcs` is the changes of the window's LCS, if they are known.
    fn solve(&mut self, window: &Region, lcs: Option<&[Change]>) {
        if let Some([]) = lcs {
            return self.keeper.keep(window);
        }
        if self.chain_all(window) {
            return;
        }
        let lcs = lcs.map_or_else(|| self.lcs(window), Vec::from);
        let mut seeds = self.vocabulary.seeds();
        for (kept, _) in kept_runs(window, &lcs) {
            seeds.extend(kept.old.zip(kept.new).map(|(old, new)| Pair::new(old, new)));
        }
        // By rising old word, and then by falling new word. The list is nearly sorted already.
        seeds.sort_by_key(|seed| (seed.old as u64) << 32 | u64::from(!(seed.new as u32)));
        seeds.dedup();
        self.chain.begin(&self.vocabulary.boundaries, window);
        for seeds in seeds.chunk_by(|a, b| a.old == b.old) {
            let worth = self.vocabulary.worth(seeds[0].old);
            self.chain.offer(seeds[0].old, seeds.iter().map(|seed| (seed.new, worth(seed.new))));
        }
        let mut rough = Keeper::new(window);
        self.chain.finish().for_each(|pair| rough.keep_one(pair));
        for (kept, change) in kept_runs(window, &rough.finish()) {
            self.keeper.keep(&kept);
            if let Some(change) = change {
                self.chain_all(change);
            }
        }
    }

    /// Keeps the best chain of all the pairs of equal words. If they are too many, keeps nothing and returns
    /// false.
    fn chain_all(&mut self, window: &Region) -> bool {
        let Self { vocabulary, chain, keeper, .. } = self;
        match if window.old.is_empty() || window.new.is_empty() { 0 } else { vocabulary.count(window) } {
            0 => return true,
            pairs if pairs > PAIRS_PER_WORD * size(window) => return false,
            _ => {}
        }
        chain.begin(&vocabulary.boundaries, window);
        for old in window.old.clone().filter(|&old| vocabulary.is_shared(old)) {
            let worth = vocabulary.worth(old);
            chain.offer(old, vocabulary.partners(old).map(|new| (new, worth(new))));
        }
        chain.finish().for_each(|pair| keeper.keep_one(pair));
        true
    }
}

impl Aligner<'_> {
    fn push_changes(&self, words: Pair<&Tokens>, region: Region, changes: &mut Vec<Change>) {
        if self.all_same(words, &region) {
            return;
        }
        for stretch in self.around_edits(words, region) {
            if stretch.old.is_empty() || stretch.new.is_empty() {
                changes.extend(Some(stretch).filter(|stretch| size(stretch) > 0));
            } else {
                changes.extend(self.words(words, &stretch, &mut self.vocabulary(words, &stretch)));
            }
        }
    }

    /// The changes to the words of a region.
    pub(super) fn words(
        &self,
        words: Pair<&Tokens>,
        region: &Region,
        vocabulary: &mut Vocabulary,
    ) -> Vec<Change> {
        let all = Region { old: 0..region.old.len(), new: 0..region.new.len() };
        let mut windows =
            Windows { aligner: self, vocabulary, chain: CHAIN.take(), keeper: Keeper::new(&all) };
        if size(region) <= SMALL_REGION {
            windows.solve(&all, None)
        } else {
            windows.cut(&all)
        }
        CHAIN.set(windows.chain);
        let changes = untangle(&windows.keeper.finish(), vocabulary);
        let mut keeper = Keeper::new(region);
        for (kept, _) in kept_runs(&all, &changes).filter(|(kept, _)| !kept.old.is_empty()) {
            self.keep_if_sound(
                words,
                &kept.shifted(region.old.start, region.new.start),
                !changes.is_empty(),
                &mut keeper,
            );
        }
        let changes = keeper.finish();
        let by_letter = matches!(self.options.unit, Unit::Char | Unit::Byte);
        without_scraps(if by_letter { changes } else { with_whole_operators(changes, region, words) }, words)
    }

    /// Keeps a run of equal words, except for matches that would hide a change or mislead: numbers that are
    /// out of tolerance, the parts of a word that was split or joined, and lone underscores between changes.
    fn keep_if_sound(&self, words: Pair<&Tokens>, run: &Kept, among_changes: bool, keeper: &mut Keeper) {
        if among_changes && run.old.clone().all(|word| words.old.get(word) == b"_") {
            return;
        }
        let tolerance = self.options.rules.tolerance.as_ref();
        let text = in_bytes(words, run);
        if tolerance.is_none() && words.old.text[text.old] == words.new.text[text.new] {
            return keeper.keep(run);
        }
        let mut torn = false;
        for (old, new) in run.old.clone().zip(run.new.clone()) {
            let torn_after =
                old + 1 < run.old.end && words.old.is_glued(old + 1) != words.new.is_glued(new + 1);
            let torn_before = std::mem::replace(&mut torn, torn_after);
            if !torn_before
                && !torn_after
                && tolerance.is_none_or(|_| tolerant::same(words, old, new, tolerance))
            {
                keeper.keep_one(Pair::new(old, new));
            }
        }
    }
}
