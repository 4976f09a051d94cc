//! Lowers the worth of text that occurs again and again, since that is likely to match by chance.

use std::ops::Range;

use super::Part;
use super::weights::HALVING_DOUBLINGS;
use super::words::{BOUNDARY, Word, WordReader, hash};
use crate::align::{kept_runs, whole};
use crate::base::Pair;

/// The work budget: this many bytes of unchanged text are read, beside all of the changed text.
const MOST_UNCHANGED: usize = 256 << 10;

/// Text that was moved occurs this often: once on each side.
const MOVED: u8 = 2;

/// How often each phrase and each line occurs, in a table that is indexed by its hash.
pub struct Occurrences {
    counts: Vec<u8>,
    /// A word's phrase is the word with this many neighbours on each side.
    neighbours: usize,
}

impl Occurrences {
    pub fn count(changed: Pair<&[Word]>, parts: &[Part], reader: WordReader) -> Self {
        let unchanged = unchanged_words(parts, reader);
        let total = unchanged.len() + changed.old.len() + changed.new.len();
        let neighbours = usize::from(!reader.by_line);
        let phrase_length = 2 * neighbours + 1;
        let mut table = Self { counts: vec![0; (4 * total).next_power_of_two().max(1 << 12)], neighbours };
        // Text that stays in place is counted on the old side only.
        for (words, counts_all) in [(&unchanged[..], true), (changed.old, true), (changed.new, false)] {
            let phrases = words
                .windows(phrase_length)
                .filter(|phrase| counts_all || phrase[neighbours].worth_in_place == 0);
            let lines = words.chunk_by(|a, b| a.line == b.line).filter(|line| line.len() > phrase_length);
            for words in phrases.chain(lines) {
                let slot = table.slot(words);
                table.counts[slot] = table.counts[slot].saturating_add(1);
            }
        }
        table
    }

    fn slot(&self, words: &[Word]) -> usize {
        hash(words) & (self.counts.len() - 1)
    }

    /// Discounts each word by the repeats of its phrase. A line that occurs only once on each side is no
    /// boilerplate, however common its phrases are.
    pub fn discount(&self, words: &mut [Word]) {
        // The first and the last word are boundaries.
        let (mut start, end) = (1, words.len() - 1);
        while start < end {
            let line = start
                ..start + words[start..end].iter().take_while(|word| word.line == words[start].line).count();
            start = line.end;
            if self.counts[self.slot(&words[line.clone()])] == MOVED {
                continue;
            }
            for at in line {
                let repeats = self.counts[self.slot(&words[at - self.neighbours..=at + self.neighbours])]
                    .saturating_sub(MOVED);
                if repeats > 0 {
                    let divisor = HALVING_DOUBLINGS + (1 + u32::from(repeats)).ilog2();
                    let discounted =
                        |worth: u8| (u32::from(worth) * HALVING_DOUBLINGS).div_ceil(divisor) as u8;
                    let word = &mut words[at];
                    (word.worth, word.worth_in_place) =
                        (discounted(word.worth), discounted(word.worth_in_place));
                }
            }
        }
    }
}

/// The budget is shared evenly among the runs of unchanged lines, and spent where each touches a change.
fn unchanged_words(parts: &[Part], reader: WordReader) -> Vec<Word> {
    let share = MOST_UNCHANGED / parts.iter().map(|part| part.changes.len() + 1).sum::<usize>();
    let mut words = Vec::new();
    for part in parts {
        for (kept, below) in kept_runs(&whole(part.lines), &part.changes) {
            let (text, mut bytes) = (part.lines.old, 0);
            let fits = |&line: &usize| {
                bytes += text.get(line).len();
                bytes <= share
            };
            let Range { start, end } = kept.old;
            let lines = match below {
                Some(_) => end - (start..end).rev().take_while(fits).count()..end,
                None => start..start + (start..end).take_while(fits).count(),
            };
            reader.read(&mut words, text, lines);
            words.push(BOUNDARY);
        }
    }
    words
}
