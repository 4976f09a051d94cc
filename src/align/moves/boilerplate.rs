//! Lowers the worth of text that occurs again and again, since that is likely to match by chance.

use super::Part;
use super::weights::HALVING_DOUBLINGS;
use super::words::{BOUNDARY, Word, hash, push_words};
use crate::align::{kept_runs, whole};
use crate::base::Pair;
use crate::tokens::{self, Tokens};

/// The work budget: this many bytes of unchanged text are read, beside all of the changed text.
const MOST_UNCHANGED: usize = 256 << 10;

/// A phrase is a word with its two neighbours.
const PHRASE: usize = 3;

/// Text that was moved occurs this often: once on each side.
const MOVED: u8 = 2;

/// How often each phrase and each line occurs, in a table that is indexed by its hash.
pub struct Occurrences(Vec<u8>);

impl Occurrences {
    pub fn count(changed: Pair<&[Word]>, parts: &[Part], options: &tokens::Options) -> Self {
        let unchanged = unchanged_words(parts, options);
        let total = unchanged.len() + changed.old.len() + changed.new.len();
        let mut table = Self(vec![0; (4 * total).next_power_of_two().max(1 << 12)]);
        // Text that stays in place is counted on the old side only.
        for (words, counts_all) in [(&unchanged[..], true), (changed.old, true), (changed.new, false)] {
            let phrases = words.windows(PHRASE).filter(|phrase| counts_all || phrase[1].worth_in_place == 0);
            let lines = words.chunk_by(|a, b| a.line == b.line).filter(|line| line.len() > PHRASE);
            for words in phrases.chain(lines) {
                let slot = table.slot(words);
                table.0[slot] = table.0[slot].saturating_add(1);
            }
        }
        table
    }

    fn slot(&self, words: &[Word]) -> usize {
        hash(words) & (self.0.len() - 1)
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
            if self.0[self.slot(&words[line.clone()])] == MOVED {
                continue;
            }
            for at in line {
                let repeats = self.0[self.slot(&words[at - 1..=at + 1])].saturating_sub(MOVED);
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
fn unchanged_words(parts: &[Part], options: &tokens::Options) -> Vec<Word> {
    let share = MOST_UNCHANGED / parts.iter().map(|part| part.changes.len() + 1).sum::<usize>();
    let mut words = Vec::new();
    for part in parts {
        for (kept, below) in kept_runs(&whole(part.lines), &part.changes) {
            let text = &part.lines.old.text[part.lines.old.span(kept.old)];
            let start = if below.is_some() { text.len().saturating_sub(share) } else { 0 };
            let lines = Tokens::lines(&text[start..text.len().min(start + share)], &options.rules);
            push_words(&mut words, &lines, 0, lines.text.len(), options);
            words.push(BOUNDARY);
        }
    }
    words
}
