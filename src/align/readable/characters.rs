//! Builds a diff by character or byte from the matching words and letters, and the white space between them.

use lcsdiff::lcs::Change;

use super::{Aligner, Batch, Letters, Match, join_and_slide, slices, solve_each};
use crate::align::{Keeper, in_bytes, in_tokens, kept_runs, tolerant};
use crate::base::{ByteRanges, Kept, Pair, Region, SIDES};
use crate::tokens::{Tokens, Unit, chars};

/// The changes to the characters of two whole texts. `regions` are ranges of `lines`.
pub fn by_character(
    tokens: Pair<&Tokens>,
    lines: Pair<&Tokens>,
    regions: &[Region],
    aligner: &Aligner,
) -> Vec<Change> {
    let batches = solve_each(regions, lines, |region, batch: &mut Batch| {
        let bytes = in_bytes(lines, region);
        let all = in_tokens(tokens, &bytes);
        let text = |bytes: &ByteRanges| slices(tokens.map(|tokens| tokens.text), bytes);
        if let Some(parts) = aligner.parts(text(&bytes), Letters::Similar) {
            let matches = aligner.matches_within(text(&bytes), Some(&parts), Letters::Similar);
            batch.changes.extend(aligner.characters(tokens, &bytes, matches));
            return batch.divided.push(all);
        }
        for stretch in aligner.around_edits(tokens, all.clone()) {
            // A whole region keeps the white space at its ends, even where that is no token.
            let bytes = if stretch == all { bytes.clone() } else { in_bytes(tokens, &stretch) };
            let matches = aligner.free_matches(text(&bytes), Letters::Similar);
            batch.changes.extend(aligner.characters(tokens, &bytes, matches));
        }
    });
    join_and_slide(batches, tokens, Unit::Char)
}

impl Aligner<'_> {
    fn characters(&self, tokens: Pair<&Tokens>, bytes: &ByteRanges, matches: Vec<Match>) -> Vec<Change> {
        let region = in_tokens(tokens, bytes);
        let mut keeper = Keeper::new(&region);
        let mut from = Pair::new(region.old.start, region.new.start);
        for found in matches {
            let found = in_tokens(tokens, &found.shifted(bytes.old.start, bytes.new.start));
            self.between(
                tokens,
                &Region { old: from.old..found.old.start, new: from.new..found.new.start },
                &mut keeper,
            );
            // Under ignore rules, equal words need not be equal characters.
            kept_runs(&found, &self.lcs(tokens, &found)).for_each(|(kept, _)| keeper.keep(&kept));
            from = Pair::new(found.old.end, found.new.end);
        }
        self.between(
            tokens,
            &Region { old: from.old..region.old.end, new: from.new..region.new.end },
            &mut keeper,
        );
        keeper.finish()
    }

    fn same(&self, tokens: Pair<&Tokens>, at: Pair<usize>) -> bool {
        tolerant::same(tokens, at.old, at.new, self.options.rules.tolerance.as_ref())
    }

    pub(super) fn all_same(&self, tokens: Pair<&Tokens>, Region { old, new }: &Region) -> bool {
        old.len() == new.len()
            && old.clone().zip(new.clone()).all(|(old, new)| self.same(tokens, Pair::new(old, new)))
    }

    /// Keeps the white space that both sides have at the ends of a gap between matches.
    fn between(&self, tokens: Pair<&Tokens>, gap: &Region, keeper: &mut Keeper) {
        let pairs = || gap.old.clone().zip(gap.new.clone());
        if self.all_same(tokens, gap) {
            return keeper.keep(gap);
        }
        let shared = |&(old, new): &(usize, usize)| {
            chars::is_blank(tokens.old.get(old)) && self.same(tokens, Pair::new(old, new))
        };
        let mut head = pairs().take_while(shared).count();
        let mut tail =
            gap.old.clone().skip(head).rev().zip(gap.new.clone().skip(head).rev()).take_while(shared).count();
        let rest = |head: usize, tail: usize| Region {
            old: gap.old.start + head..gap.old.end - tail,
            new: gap.new.start + head..gap.new.end - tail,
        };

        // A replacement that spans lines is widened to whole lines, so that its two sides do not run together.
        let bytes = in_bytes(tokens, &rest(head, tail));
        let text = SIDES.map(|side| side.pick(&tokens).text[side.range(&bytes)].trim_ascii());
        if text.all(|text| !text.is_empty()) && text.any(|text| text.contains(&b'\n')) {
            let starts_line = |&token: &usize| tokens.old.starts_line(token);
            let top = (gap.old.start..=gap.old.start + head).rfind(starts_line);
            let bottom = (gap.old.end - tail + 1..=gap.old.end).find(starts_line);
            if let (Some(top), Some(bottom)) = (top, bottom) {
                (head, tail) = (top - gap.old.start, gap.old.end - bottom);
            }
        }
        let changed = rest(head, tail);
        keeper.keep(&Kept { old: gap.old.start..changed.old.start, new: gap.new.start..changed.new.start });
        keeper.keep(&Kept { old: changed.old.end..gap.old.end, new: changed.new.end..gap.new.end });
    }
}
