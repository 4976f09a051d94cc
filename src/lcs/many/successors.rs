//! The next place of a symbol, in one look-up where the alphabet is as small as DNA's or a protein's.

use crate::lcs::suffixes::Places;

const TABLED_ALPHABET: usize = 32;

/// Marks a symbol that does not occur again. This also limits the length of a sequence that gets a table.
const NOWHERE: u16 = u16::MAX;

pub enum Successors {
    /// For each position, the next place of each symbol.
    Tabled {
        next: Vec<u16>,
        alphabet: usize,
    },
    Searched(Places),
}

impl Successors {
    pub fn new(symbols: &[u32], alphabet: usize) -> Self {
        if alphabet > TABLED_ALPHABET || symbols.len() > NOWHERE.into() {
            return Self::Searched(Places::new(symbols, alphabet));
        }
        let mut next = vec![NOWHERE; (symbols.len() + 1) * alphabet];
        for (at, &symbol) in symbols.iter().enumerate().rev() {
            next.copy_within((at + 1) * alphabet..(at + 2) * alphabet, at * alphabet);
            next[at * alphabet + symbol as usize] = at as u16;
        }
        Self::Tabled { next, alphabet }
    }

    /// The first place of `symbol` at or after `from`, which is at most the length.
    #[inline]
    pub fn next(&self, symbol: u32, from: usize) -> Option<usize> {
        match self {
            Self::Tabled { next, alphabet } => {
                Some(next[from * alphabet + symbol as usize]).filter(|&at| at != NOWHERE).map(usize::from)
            }
            Self::Searched(places) => places.next(symbol, from),
        }
    }
}

#[test]
fn the_table_agrees_with_a_scan_on_both_sides_of_its_limits() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for (length, alphabet) in [(0, 1), (50, 4), (200, 32), (200, 33), (65_535, 2), (65_536, 2)] {
        let symbols: Vec<u32> = (0..length).map(|_| rng.u32(..alphabet)).collect();
        let successors = Successors::new(&symbols, alphabet as usize);
        for (from, symbol) in (0..=length).flat_map(|from| (0..alphabet).map(move |symbol| (from, symbol))) {
            assert_eq!(successors.next(symbol, from), (from..length).find(|&at| symbols[at] == symbol));
        }
    }
}
