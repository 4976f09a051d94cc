//! Compares changed words letter by letter, where they are nearly the same or are not words at all.

use std::ops::Range;

use lcsdiff::lcs::Change;

use super::budgets::{SIMILAR_WORDS, SPELLED_BYTES, UNSPACED_BYTES};
use super::chain::Chain;
use super::vocabulary::{Vocabulary, weight};
use super::weights::{LONG_WORD, RELATED_PERCENT, RELATED_RUN, SHORTEST_STEM, Score, TYPO, UNRELATED_RUN};
use super::{Aligner, Letters, Match, push_matches};
use crate::align::{Keeper, in_bytes, joined, kept_runs, size, slide_lone, whole};
use crate::base::{ByteRanges, Kept, Pair, SIDES, Side};
use crate::tokens::{Tokens, Unit, chars};

/// Two stretches of text, aligned by character.
struct Spelling<'a> {
    letters: Pair<Tokens<'a>>,
    /// Where they start in their texts.
    origin: Pair<usize>,
    changes: Vec<Change>,
}

impl Spelling<'_> {
    fn kept(&self) -> usize {
        self.letters.old.len() - self.changes.iter().map(|change| change.old.len()).sum::<usize>()
    }

    /// Whether the edits touch under half of the longer word, or only extend the shorter.
    fn is_one_word(&self) -> bool {
        let Pair { old, new } = self.letters.each().map(Tokens::len);
        let edited: usize = self.changes.iter().map(width).sum();
        let extended = self.changes.len() == 1
            && self.kept() == old.min(new)
            && self.kept() >= SHORTEST_STEM
            && edited <= self.kept();
        2 * edited < old.max(new) || extended
    }

    /// Drops each short run of kept letters that is shorter than the changes on both sides of it.
    fn drop_short_runs(&mut self) {
        let mut merged: Vec<Change> = Vec::with_capacity(self.changes.len());
        for mut change in self.changes.drain(..) {
            while let Some(previous) = merged.pop_if(|previous| {
                change.old.start - previous.old.end < width(previous).min(width(&change)).min(RELATED_RUN)
            }) {
                change = joined(&previous, &change);
            }
            merged.push(change);
        }
        self.changes = merged;
    }

    /// Shows two letters that changed places as one change.
    fn join_swaps(&mut self) {
        let letters = self.letters.each();
        self.changes.dedup_by(|below, above| {
            let Change { old, new } = joined(above, below);
            let is_swap = (old.len(), new.len()) == (2, 2)
                && old
                    .clone()
                    .zip(new.clone().rev())
                    .all(|(old, new)| letters.old.key(old) == letters.new.key(new));
            if is_swap {
                *above = Change { old, new };
            }
            is_swap
        });
    }

    /// Adds the kept letters to `matches`, leaving out white space.
    fn push_to(&self, matches: &mut Vec<Match>) {
        let (letters, first) = (self.letters.each(), matches.len());
        for (kept, _) in kept_runs(&whole(letters), &self.changes) {
            let mut from = 0;
            for to in 0..=kept.old.len() {
                if to == kept.old.len() || chars::is_blank(letters.old.get(kept.old.start + to)) {
                    push_matches(
                        matches,
                        letters,
                        &Kept { old: from..to, new: from..to }.shifted(kept.old.start, kept.new.start),
                    );
                    from = to + 1;
                }
            }
        }
        matches[first..]
            .iter_mut()
            .for_each(|found| *found = found.shifted(self.origin.old, self.origin.new));
    }
}

fn width(change: &Change) -> usize {
    change.old.len().max(change.new.len())
}

impl Aligner<'_> {
    /// Adds the matches within a change to `words`.
    pub(super) fn letters(
        &self,
        words: Pair<&Tokens>,
        vocabulary: &Vocabulary,
        change: &Change,
        which: Letters,
        matches: &mut Vec<Match>,
    ) {
        let bytes = in_bytes(words, change);
        let is_unspaced = |&side: &Side| {
            let lengths = side.range(change).map(|word| side.pick(&words).range(word).len());
            2 * lengths.filter(|&length| length > LONG_WORD).sum::<usize>() > side.range(&bytes).len()
        };
        let is_wanted = which == Letters::Similar || size(&bytes) <= UNSPACED_BYTES;
        if is_wanted && size(&bytes) > 2 * LONG_WORD && SIDES.all(is_unspaced) {
            self.unspaced(words, &bytes).push_to(matches);
        } else if which == Letters::Similar {
            match self.respelled(words, &bytes) {
                Some(spelling) => spelling.push_to(matches),
                None => self.similar_words(words, vocabulary, change, matches),
            }
        }
    }

    fn spell<'t>(&self, words: Pair<&Tokens<'t>>, bytes: &ByteRanges) -> Spelling<'t> {
        let letters = SIDES
            .map(|side| Tokens::new(&side.pick(&words).text[side.range(bytes)], Unit::Char, self.options));
        let changes = self.lcs(letters.each(), &whole(letters.each()));
        let changes = slide_lone(changes, letters.each(), Unit::Char);
        Spelling { letters, origin: Pair::new(bytes.old.start, bytes.new.start), changes }
    }

    /// Aligns text that is not made of words. If the two sides are unrelated, only long runs are kept.
    fn unspaced<'t>(&self, words: Pair<&Tokens<'t>>, bytes: &ByteRanges) -> Spelling<'t> {
        let mut spelling = self.spell(words, bytes);
        let all = whole(spelling.letters.each());
        if 200 * spelling.kept() >= RELATED_PERCENT * size(&all) {
            spelling.drop_short_runs();
        } else {
            let mut keeper = Keeper::new(&all);
            kept_runs(&all, &spelling.changes)
                .filter(|(kept, _)| kept.old.len() >= UNRELATED_RUN)
                .for_each(|(kept, _)| keeper.keep(&kept));
            spelling.changes = keeper.finish();
        }
        spelling
    }

    /// Aligns text that has the same letters but other spaces or punctuation, such as "e-mail" and "email".
    fn respelled<'t>(&self, words: Pair<&Tokens<'t>>, bytes: &ByteRanges) -> Option<Spelling<'t>> {
        let Pair { old, new } = SIDES.map(|side| {
            let text = &side.pick(&words).text[side.range(bytes)];
            text.iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii()).peekable()
        });
        let same = old.clone().peek().is_some() && size(bytes) <= SPELLED_BYTES && old.eq(new);
        same.then(|| self.spell(words, bytes))
    }

    /// Aligns two words, if they are nearly the same.
    fn one_word<'t>(&self, words: Pair<&Tokens<'t>>, at: Pair<usize>) -> Option<Spelling<'t>> {
        let bytes = ByteRanges { old: words.old.range(at.old), new: words.new.range(at.new) };
        if !may_be_similar(words.old.key(at.old), words.new.key(at.new)) || width(&bytes) > SPELLED_BYTES {
            return None;
        }
        let mut spelling = self.spell(words, &bytes);
        spelling.join_swaps();
        spelling.is_one_word().then_some(spelling)
    }

    /// Chains the words of a change again, this time letting similar words match.
    fn similar_words(
        &self,
        words: Pair<&Tokens>,
        vocabulary: &Vocabulary,
        change: &Change,
        matches: &mut Vec<Match>,
    ) {
        let near_an_end = |range: &Range<usize>| {
            let length = range.len();
            (0..length.min(SIMILAR_WORDS))
                .chain(length.saturating_sub(SIMILAR_WORDS).max(SIMILAR_WORDS)..length)
        };
        let start = Pair::new(change.old.start, change.new.start);
        let mut found = Vec::new();
        for old in near_an_end(&change.old) {
            for new in near_an_end(&change.new).rev() {
                let at = Pair::new(start.old + old, start.new + new);
                found.extend(self.one_word(words, at).map(|spelling| (at, spelling)));
            }
        }
        if found.iter().all(|(_, spelling)| spelling.changes.is_empty()) {
            return;
        }
        let mut chain = Chain::default();
        chain.begin(&vocabulary.boundaries, change);
        for (at, spelling) in &found {
            let worth = weight(words.old.get(at.old)) - TYPO * spelling.changes.len() as Score;
            chain.offer(at.old, [(at.new, worth)]);
        }
        let kept: Vec<_> = chain.finish().collect();
        found.iter().filter(|(at, _)| kept.contains(at)).for_each(|(_, spelling)| spelling.push_to(matches));
    }
}

/// A quick test that rules out most pairs: half of the longer word's bytes must occur in the shorter.
fn may_be_similar(old: &[u8], new: &[u8]) -> bool {
    let (shorter, longer) = if old.len() < new.len() { (old, new) } else { (new, old) };
    let bit = |byte: &u8| 1u64 << (byte % 64);
    let present = shorter.iter().map(bit).fold(0, |bits, bit| bits | bit);
    2 * shorter.len() >= longer.len()
        && 2 * longer.iter().filter(|byte| present & bit(byte) != 0).count() >= longer.len()
}
