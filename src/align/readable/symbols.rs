//! Numbers the words of a region. Regions are small and most of their words are short, so this is several
//! times as fast as the `Interner`, which is made for whole files.

use hashbrown::HashMap;

use crate::base::{Pair, Region};
use crate::tokens::Tokens;

/// A word of one byte is its own symbol.
const BYTES: u32 = 256;

/// The symbol of every longer word that only the new side has.
const UNSHARED: u32 = BYTES;

/// Returns the symbols of each side, and a number that is above them all.
pub fn number(words: Pair<&Tokens>, region: &Region) -> (Pair<Vec<u32>>, usize) {
    let expected = region.old.len().min(1 << 12);
    let mut short: HashMap<u64, u32> = HashMap::with_capacity(expected / 4);
    let mut long: HashMap<&[u8], u32> = HashMap::with_capacity(expected / 8);
    let (mut old, mut new) = (Vec::with_capacity(region.old.len()), Vec::with_capacity(region.new.len()));
    words.old.each_key(region.old.clone(), |key| {
        let next = UNSHARED + 1 + (short.len() + long.len()) as u32;
        old.push(match key.len() {
            1 => key[0].into(),
            2..8 => *short.entry(packed(key)).or_insert(next),
            _ => *long.entry(key).or_insert(next),
        });
    });
    words.new.each_key(region.new.clone(), |key| {
        new.push(match key.len() {
            1 => key[0].into(),
            2..8 => short.get(&packed(key)).map_or(UNSHARED, |&symbol| symbol),
            _ => long.get(key).map_or(UNSHARED, |&symbol| symbol),
        });
    });
    (Pair::new(old, new), UNSHARED as usize + 1 + short.len() + long.len())
}

/// Packs two to seven bytes and their count into an integer. It reads the two ends, which may overlap.
#[inline(always)]
fn packed(key: &[u8]) -> u64 {
    let (head, tail, width) = match (key.first_chunk(), key.last_chunk()) {
        (Some(&head), Some(&tail)) => (u32::from_le_bytes(head), u32::from_le_bytes(tail), 4),
        _ => (key[0].into(), u16::from_le_bytes([key[key.len() - 2], key[key.len() - 1]]).into(), 2),
    };
    u64::from(head) | u64::from(tail) << (8 * (key.len() - width)) | (key.len() as u64) << 56
}

#[test]
fn only_equal_words_have_the_same_symbol() {
    use crate::tokens::{Options, Unit};
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = || {
        let mut word =
            || String::from_iter((0..rng.usize(1..11)).map(|_| if rng.u8(..8) == 0 { 'c' } else { 'a' }));
        Vec::from_iter((0..300).map(|_| word())).join(" ")
    };
    let texts = Pair::new(text(), text());
    let words = texts.each().map(|text| Tokens::new(text.as_bytes(), Unit::Word, &Options::default()));
    let (symbols, alphabet) = number(words.each(), &Region { old: 0..300, new: 0..300 });
    for (old, new) in (0..300).flat_map(|old| (0..300).map(move |new| (old, new))) {
        assert_eq!(symbols.old[old] == symbols.new[new], words.old.get(old) == words.new.get(new));
    }
    assert!(symbols.all(|symbols| symbols.iter().all(|&symbol| (symbol as usize) < alphabet)));
}
