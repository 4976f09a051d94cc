//! Keys to symbols.
//!
//! Only the first text's keys are stored. A key that it lacks can match
//! nothing, so all such keys share one symbol, and other texts only read the table.
//!
//! The time goes in cache misses, which is why the table is not a library's: a
//! short key is held in its slot, and the slots of a batch are fetched together.

use std::hash::{BuildHasher, Hasher};
use std::hint::black_box;
use std::ops::Range;

use hashbrown::DefaultHashBuilder;

use super::Tokens;
use crate::base::join;

/// Keys of up to this many bytes are their own tag.
const SHORT: usize = 7;

const BATCH: usize = 64;

/// A table with fewer slots than this is in the cache already.
const CACHED: usize = 1 << 15;

/// The two halves of a tag, and its symbol.
type Slot = [u32; 3];

/// The symbol of an empty slot. Zero would let the allocator hand out untouched
/// pages, each of which would fault twice: when read, and again when written.
const EMPTY: u32 = u32::MAX;

pub struct Interner<'a> {
    /// The symbol of each interned token, numbered in order of first appearance.
    pub symbols: Vec<u32>,
    /// The key of each symbol.
    keys: Vec<&'a [u8]>,
    /// Open addressing, at most two thirds full.
    slots: Vec<Slot>,
    hasher: DefaultHashBuilder,
    /// Odd and random, so that no input is slow on every run.
    multiplier: u64,
}

impl<'a> Interner<'a> {
    pub fn new(tokens: &'a Tokens<'a>, range: Range<usize>) -> Self {
        // Long tokens are mostly distinct, and short ones mostly repeat.
        let long = tokens.span(range.clone()).len() / 10 >= range.len();
        let expected = if long { range.len() } else { range.len().min(1024) } + BATCH;
        let hasher = DefaultHashBuilder::default();
        let mut interner = Self {
            symbols: Vec::with_capacity(range.len()),
            keys: Vec::with_capacity(expected),
            slots: vec![[EMPTY; 3]; expected.div_ceil(2) * 3],
            multiplier: hasher.hash_one(0) | 1,
            hasher,
        };
        let mut batch = [(0, &[][..]); BATCH];
        for start in range.clone().step_by(BATCH) {
            if (interner.keys.len() + BATCH) * 3 > interner.slots.len() * 2 {
                interner.grow();
            }
            let batch = &mut batch[..BATCH.min(range.end - start)];
            interner.prepare(batch, tokens, start);
            for &(tag, key) in &*batch {
                let symbol = interner.find(tag, key).unwrap_or_else(|vacant| {
                    let symbol = interner.keys.len() as u32;
                    interner.keys.push(key);
                    interner.slots[vacant] = [tag as u32, (tag >> 32) as u32, symbol];
                    symbol
                });
                interner.symbols.push(symbol);
            }
        }
        interner
    }

    /// Fills `batch` with the tags and keys from `start` on, and warms their slots.
    #[inline(always)]
    fn prepare<'b>(&self, batch: &mut [(u64, &'b [u8])], tokens: &'b Tokens, start: usize) {
        for (entry, token) in batch.iter_mut().zip(start..) {
            let (text, range) = tokens.key_in_text(token);
            *entry = (self.tag(&text[range.start..], range.len()), &text[range]);
        }
        if self.slots.len() > CACHED {
            let mut likely = [0; BATCH];
            for (symbol, (tag, _)) in likely.iter_mut().zip(&*batch) {
                *symbol = self.slots[self.home(*tag)][2];
            }
            let keys = likely.iter().filter_map(|symbol| self.keys.get(*symbol as usize));
            black_box(keys.fold(0, |sum, key| sum ^ key.first().copied().unwrap_or(0)));
        }
    }

    /// The first `length` bytes of `text` with their count, or else their hash, marked as one.
    #[inline(always)]
    fn tag(&self, text: &[u8], length: usize) -> u64 {
        if length > SHORT {
            let mut hasher = self.hasher.build_hasher();
            hasher.write(&text[..length]);
            return hasher.finish() | 1 << 63;
        }
        let bytes = match text.first_chunk() {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => text.iter().rev().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
        };
        bytes & ((1 << (8 * length)) - 1) | (length as u64) << 56
    }

    #[inline(always)]
    fn home(&self, tag: u64) -> usize {
        let mixed = u128::from(tag) * u128::from(self.multiplier);
        let mixed = (mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(self.multiplier);
        ((u128::from(mixed) * self.slots.len() as u128) >> 64) as usize
    }

    /// The key's symbol, or else the slot where it belongs.
    #[inline(always)]
    fn find(&self, tag: u64, key: &[u8]) -> Result<u32, usize> {
        let mut at = self.home(tag);
        loop {
            let slot = self.slots[at];
            let symbol = Some(slot[2]).filter(|&symbol| symbol != EMPTY).ok_or(at)?;
            if tag_of(slot) == tag && (key.len() <= SHORT || self.keys[symbol as usize] == key) {
                return Ok(symbol);
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }

    fn grow(&mut self) {
        let larger = vec![[EMPTY; 3]; 3 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot[2] != EMPTY) {
            let home = self.home(tag_of(slot));
            let vacant = (home..self.slots.len()).chain(0..home).find(|&at| self.slots[at][2] == EMPTY);
            self.slots[vacant.expect("the table is never full")] = slot;
        }
    }

    /// The symbols of another text's tokens.
    pub fn look_up(&self, tokens: &Tokens, range: Range<usize>) -> Vec<u32> {
        let mut symbols = vec![0; range.len()];
        let (first, second) = symbols.split_at_mut(range.len() / 2);
        let middle = range.start + first.len();
        join(
            range.len() > 1 << 15,
            || self.fill(first, tokens, range.start),
            || self.fill(second, tokens, middle),
        );
        symbols
    }

    /// The interned symbols and those of one other text, freeing the table.
    pub fn pair_with(self, tokens: &Tokens, range: Range<usize>) -> (Vec<u32>, Vec<u32>) {
        let other = self.look_up(tokens, range);
        (self.symbols, other)
    }

    fn fill(&self, symbols: &mut [u32], tokens: &Tokens, start: usize) {
        let mut batch = [(0, &[][..]); BATCH];
        for (symbols, start) in symbols.chunks_mut(BATCH).zip((start..).step_by(BATCH)) {
            self.prepare(&mut batch[..symbols.len()], tokens, start);
            for (symbol, &(tag, key)) in symbols.iter_mut().zip(&batch) {
                *symbol = self.find(tag, key).unwrap_or(self.keys.len() as u32);
            }
        }
    }

    /// For each symbol, its rank in the byte order of the keys. The unshared symbol is last.
    pub fn ranks(&self) -> Vec<u32> {
        let mut order: Vec<usize> = (0..self.keys.len()).collect();
        order.sort_unstable_by_key(|&symbol| self.keys[symbol]);
        let mut ranks = vec![order.len() as u32; order.len() + 1];
        for (rank, symbol) in (0..).zip(order) {
            ranks[symbol] = rank;
        }
        ranks
    }
}

#[inline(always)]
fn tag_of(slot: Slot) -> u64 {
    u64::from(slot[0]) | u64::from(slot[1]) << 32
}
