//! Turns the words of a region into symbols, and says what each match between them is worth.

use std::ops::Range;

use super::boundaries::{Boundaries, Role, is_punctuation};
use super::budgets::{COMPANIONS, RARE};
use super::keys;
use super::weights::{BYTE, COUNTED_BYTES, FILLER, LINE_KEY, PUNCTUATION, SAME_EDGE, SAME_LINE, Score, WORD};
use crate::base::{Pair, Region, SIDES};
use crate::tokens::{Interner, Tokens};

const NONE: u32 = u32::MAX;

/// What is known of a symbol in the current window.
#[derive(Clone, Copy)]
struct Entry {
    counts: Pair<u32>,
    /// Its last place on the new side.
    last: u32,
}

const UNSEEN: Entry = Entry { counts: Pair { old: 0, new: 0 }, last: NONE };

/// Positions are counted from the start of the region.
pub struct Vocabulary {
    pub symbols: Pair<Vec<u32>>,
    pub boundaries: Pair<Boundaries>,
    /// For each old word that is the key of a line, the new word that it belongs with. Empty if there are none.
    key_partners: Vec<u32>,
    /// For each word, a hash of the words in its line.
    lines: Pair<Vec<u32>>,
    /// For each old word.
    weights: Vec<u8>,
    entries: Vec<Entry>,
    /// For each new word, the place before it in the window that has the same symbol.
    earlier: Vec<u32>,
    window: Region,
}

impl Vocabulary {
    pub fn new(words: Pair<&Tokens>, region: &Region) -> Self {
        let (old, new) =
            Interner::new(words.old, region.old.clone()).pair_with(words.new, region.new.clone());
        let symbols = Pair::new(old, new);
        let boundaries = SIDES.map(|side| Boundaries::new(side.pick::<&Tokens>(&words), side.range(region)));
        let weigh = |(at, word): (usize, usize)| match boundaries.old.roles[at] {
            // In a ruled line such as `-----`, only the first two characters count.
            Role::Punctuation if at >= 2 && symbols.old[at - 2..at] == [symbols.old[at]; 2] => 0,
            Role::Punctuation => PUNCTUATION as u8,
            Role::Marker => FILLER as u8,
            _ => weight(words.old.get(word)) as u8,
        };
        let alphabet = symbols.old.iter().max().map_or(0, |&last| last as usize + 1);
        let keys = keys::find(&symbols, &boundaries);
        let mut key_partners = vec![NONE; if keys.is_empty() { 0 } else { symbols.old.len() }];
        keys.iter().for_each(|at| key_partners[at.old] = at.new as u32);
        Self {
            lines: symbols
                .each()
                .zip(boundaries.each())
                .map(|(symbols, side)| hash_lines(symbols, &side.lines)),
            key_partners,
            weights: region.old.clone().enumerate().map(weigh).collect(),
            entries: vec![UNSEEN; alphabet + 1],
            earlier: vec![NONE; region.new.len()],
            window: Region { old: 0..0, new: 0..0 },
            symbols,
            boundaries,
        }
    }

    /// Makes `window` the current window, and returns how many pairs of equal words it has.
    pub fn count(&mut self, window: &Region) -> usize {
        let Pair { old, new } = &self.symbols;
        let previous = std::mem::replace(&mut self.window, window.clone());
        old[previous.old]
            .iter()
            .chain(&new[previous.new])
            .for_each(|&symbol| self.entries[symbol as usize] = UNSEEN);
        old[window.old.clone()].iter().for_each(|&symbol| self.entries[symbol as usize].counts.old += 1);
        let mut pairs = 0;
        for place in window.new.clone() {
            let entry = &mut self.entries[new[place] as usize];
            entry.counts.new += 1;
            pairs += entry.counts.old as usize;
            self.earlier[place] = std::mem::replace(&mut entry.last, place as u32);
        }
        pairs
    }

    #[inline]
    fn entry(&self, old: usize) -> Entry {
        self.entries[self.symbols.old[old] as usize]
    }

    /// The new words in the window that equal an old one, last first.
    #[inline]
    pub fn partners(&self, old: usize) -> impl Iterator<Item = usize> {
        let known = |place: u32| Some(place as usize).filter(|_| place != NONE);
        std::iter::successors(known(self.entry(old).last), move |&place| known(self.earlier[place]))
    }

    /// The window's keys, and its pairs of rare words, each with the equal words beside it.
    pub fn seeds(&self) -> Vec<Pair<usize>> {
        let (Pair { old, new }, window) = (&self.symbols, &self.window);
        let is_rare = |at: usize| self.entry(at).counts.all(|&count| count <= RARE);
        let is_common = |&(i, j): &(usize, usize)| old[i] == new[j] && !is_rare(i);
        let key = |old: usize| Some(Pair::new(old, *self.key_partners.get(old)? as usize));
        let mut seeds: Vec<_> =
            window.old.clone().map_while(key).filter(|at| window.new.contains(&at.new)).collect();
        for i in window.old.clone().filter(|&i| is_rare(i)) {
            for j in self.partners(i) {
                let above = (window.old.start..i).rev().zip((window.new.start..j).rev());
                let below = (i + 1..window.old.end).zip(j + 1..window.new.end);
                seeds.push(Pair::new(i, j));
                seeds.extend(above.take(COMPANIONS).take_while(is_common).map(|(i, j)| Pair::new(i, j)));
                seeds.extend(below.take(COMPANIONS).take_while(is_common).map(|(i, j)| Pair::new(i, j)));
            }
        }
        seeds
    }

    /// What a match is worth: more if the word is long, and less if it is frequent in the window.
    #[inline]
    pub fn worth(&self, at: Pair<usize>) -> Score {
        let (weight, counts) = (Score::from(self.weights[at.old]), self.entry(at.old).counts);
        if weight <= FILLER || self.boundaries.new.roles[at.new] == Role::Marker {
            return weight.min(FILLER);
        }
        let is_edge = |next: usize| {
            self.boundaries.each().zip(at).all(|&(boundaries, at)| boundaries.starts_line[at + next])
        };
        let repeats = counts.old.max(counts.new).ilog2() as Score;
        (weight - repeats).max(1)
            + SAME_LINE * Score::from(self.lines.old[at.old] == self.lines.new[at.new])
            + SAME_EDGE * Score::from(weight == PUNCTUATION && (is_edge(0) || is_edge(1)))
            + LINE_KEY * Score::from(self.key_partners.get(at.old) == Some(&(at.new as u32)))
    }
}

#[inline]
pub fn weight(word: &[u8]) -> Score {
    match word {
        b"_" => FILLER,
        _ if is_punctuation(word) => PUNCTUATION,
        _ => WORD + BYTE * word.len().min(COUNTED_BYTES) as Score,
    }
}

fn hash_lines(symbols: &[u32], lines: &[Range<usize>]) -> Vec<u32> {
    let mix = |hash: u32, symbol: &u32| (hash.rotate_left(5) ^ (symbol + 1)).wrapping_mul(0x9e37_79b9);
    let mut hashes = Vec::with_capacity(symbols.len());
    for line in lines {
        hashes.resize(line.end, symbols[line.clone()].iter().fold(0, mix));
    }
    hashes
}
