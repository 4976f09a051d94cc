//! Finds the keys in a list or a file of settings in which every line was edited.
//!
//! A short key among long values is worth less than the edits around it, so the chain would drop it.
//! But it did not match by chance if several consecutive lines start or end as their partners do, and
//! as no other line does.

use std::ops::Range;

use super::boundaries::{Boundaries, Role};
use super::budgets::KEY_WORDS;
use super::pairing::unique_pairs;
use super::weights::MIN_KEYED_LINES;
use crate::base::{Pair, SIDES, Side};

#[derive(Clone, Copy, PartialEq)]
enum Key {
    FirstWord,
    /// The words up to the first punctuation after them, as in `export NAME=`.
    FirstField,
    LastWord,
}

impl Key {
    /// Returns the words of a line's key. One at the start includes any punctuation before it.
    fn of(self, line: &Range<usize>, roles: &[Role]) -> Option<Range<usize>> {
        let is_word = |&word: &usize| roles[word] == Role::Word;
        let first = match self {
            Self::LastWord => line.clone().rev().take(KEY_WORDS).find(is_word)?,
            _ => line.clone().take(KEY_WORDS).find(is_word)?,
        };
        let goes_on = |&word: &usize| match self {
            Self::FirstField => matches!(roles[word], Role::Word | Role::Part),
            _ => roles[word] == Role::Part,
        };
        let end = first + 1 + (first + 1..line.end).take(KEY_WORDS).take_while(goes_on).count();
        Some(if self == Self::LastWord { first..end } else { line.start..end })
    }
}

/// Returns the last word of each pair of keys.
pub fn find(symbols: &Pair<Vec<u32>>, boundaries: &Pair<Boundaries>) -> Vec<Pair<usize>> {
    let least = if boundaries.all(|side| side.lines.len() == 2) { 2 } else { MIN_KEYED_LINES };
    let mut found = Vec::new();
    if boundaries.any(|side| side.lines.len() < least) {
        return found;
    }
    for kind in [Key::FirstWord, Key::FirstField, Key::LastWord] {
        let keys: Pair<Vec<_>> =
            boundaries.each().map(|side| side.lines.iter().map(|line| kind.of(line, &side.roles)).collect());
        let key = |side: Side, line: usize| side.pick(&keys)[line].clone();
        let partners =
            unique_pairs(keys.each().map(Vec::len), |side, line| Some(&side.pick(symbols)[key(side, line)?]));
        let series = partners.chunk_by(|above, below| above.map(|line| line + 1) == *below);
        for lines in series.filter(|lines| lines.len() >= least).flatten() {
            found.push(SIDES.zip(*lines).map(|(side, line)| key(side, line).map_or(0, |key| key.end - 1)));
        }
    }
    found
}
