//! Assigns each distinct key a symbol.
//!
//! Only the first text's keys are stored. A key that it lacks can match nothing, so all such keys share one
//! symbol, and other texts only read the table.
//!
//! The hash table is custom because cache misses dominate the time: a slot is four bytes, and the slots for a
//! batch of keys are prefetched together. Most of another text needs no look-up at all, because after a
//! shared key it usually continues as the first text does.

use std::hash::{BuildHasher, Hasher};
use std::hint::black_box;
use std::ops::Range;

use hashbrown::DefaultHashBuilder;

use super::Tokens;
use crate::base::join;

/// Keys of up to this many bytes are stored inline.
const SHORT: usize = 7;

const BATCH: usize = 64;

/// After the texts diverge, this many keys are looked up before direct comparison is tried again.
const FIRST_BATCH: usize = 4;

/// A table with fewer slots than this is in the cache already.
const CACHED: usize = 1 << 16;

/// A second thread is worthwhile for more tokens than this.
const MANY: usize = 1 << 15;

/// A symbol in the low bits, and above it as much of its hash as fits.
#[derive(Clone, Copy, PartialEq)]
struct Slot(u32);

/// Not zero, because the allocator would hand out untouched pages, and each would fault twice: on the first
/// read and on the first write.
const EMPTY: Slot = Slot(u32::MAX);

/// A short key's bytes and length, or the first token that has a long key.
#[derive(Clone, Copy, PartialEq)]
struct Held(u64);

impl Held {
    const LONG: u64 = 1 << 63;

    /// `None` if the key is long.
    #[inline(always)]
    fn short(text: &[u8], Range { start, end }: Range<usize>) -> Option<Self> {
        let length = Some(end - start).filter(|&length| length <= SHORT)?;
        let bytes = match text[start..].first_chunk() {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => text[start..].iter().rev().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
        };
        Some(Self(bytes & ((1 << (8 * length)) - 1) | (length as u64) << 56))
    }

    #[inline(always)]
    fn token(self) -> Option<usize> {
        (self.0 & Self::LONG != 0).then_some((self.0 ^ Self::LONG) as usize)
    }
}

/// Randomly seeded, so that no input is slow on every run.
struct Hashing {
    long: DefaultHashBuilder,
    multiplier: u64,
}

impl Hashing {
    #[inline(always)]
    fn of(&self, tokens: &Tokens, token: usize) -> u32 {
        let (text, range) = tokens.key_in_text(token);
        let Some(short) = Held::short(text, range.clone()) else {
            let mut hasher = self.long.build_hasher();
            hasher.write(&text[range]);
            return (hasher.finish() >> 32) as u32;
        };
        self.of_short(short)
    }

    #[inline(always)]
    fn of_short(&self, Held(bytes): Held) -> u32 {
        let mixed = u128::from(bytes) * u128::from(self.multiplier);
        ((mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(self.multiplier) >> 32) as u32
    }
}

#[inline(always)]
fn prefetch(slot: &Slot) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has this instruction, which reads nothing that the program sees.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            std::ptr::from_ref(slot).cast(),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    black_box(slot.0);
}

/// The bits needed for a symbol, at most 31. The table is never full, so no symbol is all ones like `EMPTY`.
fn symbol_bits(slots: usize) -> u32 {
    (slots.ilog2() + 1).min(31)
}

pub struct Interner<'a> {
    /// The symbol of each interned token, numbered in order of first appearance.
    pub symbols: Vec<u32>,
    tokens: &'a Tokens<'a>,
    range: Range<usize>,
    keys: Vec<Held>,
    /// Open addressing, at most two thirds full.
    slots: Vec<Slot>,
    symbol_bits: u32,
    hashing: Hashing,
}

impl<'a> Interner<'a> {
    pub fn new(tokens: &'a Tokens<'a>, range: Range<usize>) -> Self {
        let long = DefaultHashBuilder::default();
        let hashing = Hashing { multiplier: long.hash_one(0) | 1, long };
        // Long tokens are mostly distinct, and short ones mostly repeat.
        let are_long = tokens.span(range.clone()).len() / 10 >= range.len();
        let expected = if are_long { range.len() } else { range.len().min(1024) } + range.len().min(BATCH);
        let (keys, slots) = (Vec::with_capacity(expected), vec![EMPTY; expected / 2 * 3 + 3]);
        let symbols = Vec::with_capacity(range.len());
        let symbol_bits = symbol_bits(slots.len());
        let mut interner = Self { symbols, tokens, range: range.clone(), keys, slots, symbol_bits, hashing };
        let mut hashes = [0; BATCH];
        for start in range.clone().step_by(BATCH) {
            let hashes = &mut hashes[..BATCH.min(range.end - start)];
            if (interner.keys.len() + hashes.len()) * 3 > interner.slots.len() * 2 {
                interner.grow();
            }
            interner.prepare(hashes, tokens, start);
            for (&hash, token) in hashes.iter().zip(start..) {
                let symbol = interner.add(hash, token);
                interner.symbols.push(symbol);
            }
        }
        interner
    }

    #[inline(always)]
    fn add(&mut self, hash: u32, token: usize) -> u32 {
        let (text, range) = self.tokens.key_in_text(token);
        let short = Held::short(text, range.clone());
        self.find(hash, &text[range], short).unwrap_or_else(|vacant| {
            let symbol = self.keys.len() as u32;
            self.keys.push(short.unwrap_or(Held(Held::LONG | token as u64)));
            self.slots[vacant] = self.slot(hash, symbol);
            symbol
        })
    }

    /// Hashes the tokens from `start` on, and prefetches their slots.
    #[inline(always)]
    fn prepare(&self, hashes: &mut [u32], tokens: &Tokens, start: usize) {
        for (hash, token) in hashes.iter_mut().zip(start..) {
            *hash = self.hashing.of(tokens, token);
            prefetch(&self.slots[self.home(*hash)]);
        }
    }

    /// Loads the keys that these hashes probably refer to into the cache. Call it after `prepare`.
    #[inline(always)]
    fn warm_keys(&self, hashes: &[u32]) {
        if self.slots.len() > CACHED {
            let symbols = hashes.iter().filter_map(|&hash| self.symbol_in(self.slots[self.home(hash)], hash));
            let keys = symbols.filter_map(|symbol| self.keys.get(symbol as usize));
            let texts = keys.filter_map(|key| self.tokens.key(key.token()?).first());
            black_box(texts.fold(0, |sum, byte| sum ^ byte));
        }
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn slot(&self, hash: u32, symbol: u32) -> Slot {
        Slot(hash << self.symbol_bits | symbol)
    }

    /// `None` if the slot is for another hash.
    #[inline(always)]
    fn symbol_in(&self, slot: Slot, hash: u32) -> Option<u32> {
        Some(slot.0 ^ self.slot(hash, 0).0).filter(|symbol| symbol >> self.symbol_bits == 0)
    }

    /// The key's symbol, or else the slot where it belongs.
    #[inline(always)]
    fn find(&self, hash: u32, key: &[u8], short: Option<Held>) -> Result<u32, usize> {
        let mut at = self.home(hash);
        loop {
            let slot = self.slots[at];
            if slot == EMPTY {
                return Err(at);
            }
            if let Some(symbol) = self.symbol_in(slot, hash) {
                let held = self.keys[symbol as usize];
                let is_same = match held.token() {
                    Some(token) => self.tokens.key(token) == key,
                    None => Some(held) == short,
                };
                if is_same {
                    return Ok(symbol);
                }
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }

    fn grow(&mut self) {
        // A 32-bit hash cannot address more slots.
        self.slots = vec![EMPTY; (3 * self.slots.len()).min(u32::MAX as usize)];
        self.symbol_bits = symbol_bits(self.slots.len());
        for (symbol, &held) in (0..).zip(&self.keys) {
            let hash = match held.token() {
                Some(token) => self.hashing.of(self.tokens, token),
                None => self.hashing.of_short(held),
            };
            let home = self.home(hash);
            let vacant = (home..self.slots.len()).chain(0..home).find(|&at| self.slots[at] == EMPTY);
            self.slots[vacant.expect("the table is never full")] = self.slot(hash, symbol);
        }
    }

    /// The symbols of another text's tokens.
    pub fn look_up(&self, tokens: &Tokens, range: Range<usize>) -> Vec<u32> {
        let mut symbols = vec![0; range.len()];
        let (first, second) = symbols.split_at_mut(range.len() / 2);
        let middle = range.start + first.len();
        join(
            range.len() > MANY,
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

    fn fill(&self, mut symbols: &mut [u32], tokens: &Tokens, mut next: usize) {
        let mut size = FIRST_BATCH;
        while !symbols.is_empty() {
            let batch;
            (batch, symbols) = symbols.split_at_mut(size.min(symbols.len()));
            let successor = self.look_up_batch(batch, tokens, next);
            next += batch.len();
            let own = successor.unwrap_or(self.range.end)..self.range.end;
            let mut run = 0;
            for (symbol, own) in symbols.iter_mut().zip(own) {
                if self.tokens.key(own) != tokens.key(next + run) {
                    break;
                }
                (*symbol, run) = (self.symbols[own - self.range.start], run + 1);
            }
            (symbols, next) = (&mut symbols[run..], next + run);
            size = if run > 1 { FIRST_BATCH } else { BATCH.min(2 * size) };
        }
    }

    /// Returns the interned token that is most likely to equal the token after the batch.
    #[inline(always)]
    fn look_up_batch(&self, batch: &mut [u32], tokens: &Tokens, start: usize) -> Option<usize> {
        self.prepare(batch, tokens, start);
        self.warm_keys(batch);
        let (end, mut successor) = (start + batch.len(), None);
        for (value, token) in batch.iter_mut().zip(start..) {
            let (text, range) = tokens.key_in_text(token);
            let short = Held::short(text, range.clone());
            *value = self.find(*value, &text[range], short).unwrap_or(self.keys.len() as u32);
            // A repeated key gives its first occurrence, which is usually too early, so take the latest
            // candidate.
            let first = self.keys.get(*value as usize).and_then(|key| key.token());
            successor = successor.max(first.map(|first| first + end - token));
        }
        successor
    }

    /// For each symbol, its rank in the byte order of the keys. The unshared symbol is last.
    pub fn ranks(&self) -> Vec<u32> {
        let mut keys: Vec<(&[u8], usize)> = Vec::with_capacity(self.keys.len());
        for (token, &symbol) in self.range.clone().zip(&self.symbols) {
            if symbol as usize == keys.len() {
                keys.push((self.tokens.key(token), symbol as usize));
            }
        }
        keys.sort_unstable();
        let mut ranks = vec![keys.len() as u32; keys.len() + 1];
        for (rank, (_, symbol)) in (0..).zip(keys) {
            ranks[symbol] = rank;
        }
        ranks
    }
}
