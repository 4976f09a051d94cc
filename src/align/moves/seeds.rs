//! The runs of words that both sides have, from which moves are grown.

use super::weights::{LEAST_SEED, Score};
use super::words::{Word, Words, gain, hash};
use crate::base::{Pair, Region};

/// A run is found by a phrase of this many words in it.
const PHRASE: usize = 4;

/// The work budget: how many places are tried for a phrase, and how many words are compared for each word.
const MOST_PLACES: usize = 16;
const STEPS_PER_WORD: usize = 16;

/// Equal runs of words, and the gain of calling them moved.
pub struct Seed {
    pub gain: Score,
    pub words: Region,
}

/// The runs that are as long as they can be, and gain enough to be worth growing.
pub fn find(words: Pair<&Words>) -> Vec<Seed> {
    let Pair { old, new } = words.map(|words| &words.list[..]);
    // A line is a phrase on its own, unless it is worth very little.
    let (length, least) = if words.old.by_line { (1, LEAST_SEED / 2) } else { (PHRASE, 0) };
    let is_loose = |phrase: &[Word]| {
        Score::from(phrase[0].worth - phrase[0].worth_in_place) > least
            && !phrase.iter().any(|word| word.is_boundary)
    };
    // For each hash, the first old phrase that has it, and for each phrase the next. 0 is none.
    let mut first = vec![0u32; old.len().next_power_of_two()];
    let (mut next, mask) = (vec![0u32; old.len()], first.len() - 1);
    for (at, phrase) in old.windows(length).enumerate().rev().filter(|(_, phrase)| is_loose(phrase)) {
        next[at] = std::mem::replace(&mut first[hash(phrase) & mask], at as u32);
    }

    let is_same =
        |(old, new): &(&Word, &Word)| old.symbol == new.symbol && !old.is_boundary && !new.is_boundary;
    // For each diagonal, the new word up to which it has been searched.
    let mut searched = vec![0u32; old.len() + new.len()];
    let (mut seeds, mut steps_left) = (Vec::new(), STEPS_PER_WORD * searched.len());
    for (j, phrase) in new.windows(length).enumerate().filter(|(_, phrase)| is_loose(phrase)) {
        let places = std::iter::successors(Some(first[hash(phrase) & mask]), |&at| Some(next[at as usize]));
        for i in places.take_while(|&at| at > 0).take(MOST_PLACES).map(|at| at as usize) {
            let searched = &mut searched[i + new.len() - j];
            if j < *searched as usize {
                continue;
            }
            let below = old[i..].iter().zip(&new[j..]).take_while(is_same).count();
            if below < length {
                continue;
            }
            let above = old[..i].iter().rev().zip(new[..j].iter().rev()).take_while(is_same).count();
            *searched = (j + below) as u32;
            let run = Region { old: i - above..i + below, new: j - above..j + below };
            seeds.extend(Seed::best_within(words, &run));
            steps_left = steps_left.saturating_sub(above + below);
        }
        if steps_left == 0 {
            break;
        }
    }
    seeds
}

impl Seed {
    /// The part of an equal run that gains most, if that is enough. Text that stays in place is left off its ends.
    pub fn best_within(words: Pair<&Words>, run: &Region) -> Option<Self> {
        let pairs = words.old.list[run.old.clone()].iter().zip(&words.new.list[run.new.clone()]);
        let (mut best, mut range, mut sum, mut start) = (0, 0..0, 0, 0);
        for (at, (old, new)) in pairs.enumerate() {
            sum += gain(old, new);
            if sum < 0 {
                (sum, start) = (0, at + 1);
            } else if sum >= best {
                (best, range) = (sum, start..at + 1);
            }
        }
        let words = Region { old: range.clone(), new: range }.shifted(run.old.start, run.new.start);
        (best >= LEAST_SEED).then_some(Self { gain: best, words })
    }
}
