//! Turns the words of a region into symbols, and says what each match between them is worth.

use std::ops::Range;

use super::boundaries::{Boundaries, Role, is_punctuation};
use super::budgets::{COMPANIONS, RARE};
use super::weights::{BYTE, COUNTED_BYTES, FILLER, LINE_KEY, PUNCTUATION, SAME_EDGE, SAME_LINE, Score, WORD};
use super::{keys, symbols};
use crate::base::{Pair, Region};
use crate::tokens::Tokens;

const NONE: u32 = u32::MAX;

/// What is known of a symbol in the current window.
#[derive(Clone, Copy, Default)]
struct Entry {
    counts: Pair<u32>,
    /// Its last place on the new side, if it has one.
    last: u32,
}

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
    /// For each new word, the place before it in the window that has the same symbol, if there is one.
    earlier: Vec<u32>,
    window: Region,
}

impl Vocabulary {
    pub fn new(words: Pair<&Tokens>, region: &Region, boundaries: Pair<Boundaries>) -> Self {
        let (symbols, alphabet) = symbols::number(words, region);
        let mut weights = Vec::with_capacity(region.old.len());
        words.old.each_range(region.old.clone(), |word| {
            let at = weights.len();
            weights.push(match boundaries.old.roles[at] {
                // In a ruled line such as `-----`, only the first two characters count.
                Role::Punctuation if at >= 2 && symbols.old[at - 2..at] == [symbols.old[at]; 2] => 0,
                Role::Punctuation => PUNCTUATION as u8,
                Role::Marker => FILLER as u8,
                _ => weight(&words.old.text[word]) as u8,
            });
        });
        let keys = keys::find(&symbols, &boundaries);
        let mut key_partners = vec![NONE; if keys.is_empty() { 0 } else { symbols.old.len() }];
        keys.iter().for_each(|at| key_partners[at.old] = at.new as u32);
        Self {
            lines: symbols
                .each()
                .zip(boundaries.each())
                .map(|(symbols, side)| hash_lines(symbols, &side.lines)),
            key_partners,
            weights,
            entries: vec![Entry::default(); alphabet],
            earlier: vec![0; region.new.len()],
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
            .for_each(|&symbol| self.entries[symbol as usize] = Entry::default());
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
        let Entry { counts, mut last } = self.entry(old);
        (0..counts.new).map(move |_| {
            let place = last as usize;
            last = self.earlier[place];
            place
        })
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

    /// Returns what the match of an old word with each new word is worth: more if the word is long, and less
    /// if it is frequent in the window.
    #[inline(always)]
    pub fn worth(&self, old: usize) -> impl Fn(usize) -> Score {
        let (weight, counts) = (Score::from(self.weights[old]), self.entry(old).counts);
        let base = (weight - (counts.old.max(counts.new) | 1).ilog2() as Score).max(1);
        let (line, key_partner) = (self.lines.old[old], self.key_partners.get(old).map_or(NONE, |&new| new));
        let edges = [old, old + 1].map(|at| self.boundaries.old.starts_line[at] & (weight == PUNCTUATION));
        let Boundaries { starts_line, roles, .. } = &self.boundaries.new;
        move |new| {
            let is_same_edge = edges[0] & starts_line[new] | edges[1] & starts_line[new + 1];
            let worth = base
                + SAME_LINE * Score::from(line == self.lines.new[new])
                + SAME_EDGE * Score::from(is_same_edge)
                + LINE_KEY * Score::from(key_partner == new as u32);
            if weight <= FILLER || roles[new] == Role::Marker { weight.min(FILLER) } else { worth }
        }
    }

    /// Whether an old word has an equal in the window.
    #[inline]
    pub fn is_shared(&self, old: usize) -> bool {
        self.entry(old).counts.new > 0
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
