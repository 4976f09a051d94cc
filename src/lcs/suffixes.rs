//! Look-ups for the searches that move forward through sequences: the LCS
//! length of any two suffixes, and a symbol's next place.
//!
//! The whole table is held at a bit per cell, with a running count for every 64
//! cells, so a look-up is constant time and a cell takes a bit and a half.

use super::Error;
use super::columns::{Census, Columns, Matcher};
use super::kernel::Kernel;
use super::row::Row;

/// The most cells that one computation may hold in all its tables: about 400 MB.
const MAX_CELLS: u64 = 1 << 31;

pub struct Suffixes {
    /// The table of the reversed sequences, row by row.
    steps: Vec<u64>,
    steps_before: Vec<u32>,
    rows: usize,
    columns: usize,
}

impl Suffixes {
    /// Fails if tables of these sizes would together exceed the limit.
    pub fn admit(sizes: impl Iterator<Item = (usize, usize)>) -> Result<(), Error> {
        let cells = sizes.map(|(rows, columns)| rows as u64 * columns.next_multiple_of(64) as u64);
        match cells.fold(0, u64::saturating_add) {
            cells if cells > MAX_CELLS => Err(Error::TableTooLarge { cells, limit: MAX_CELLS }),
            _ => Ok(()),
        }
    }

    pub fn new(rows: &[u32], columns: &[u32], alphabet: usize) -> Self {
        let census = Census::new(columns, alphabet);
        let index = Columns::new(columns.iter().rev().copied(), &census);
        let (kernel, window, words) = (Kernel::fastest(), 0..index.blocks(), columns.len().div_ceil(64));
        let mut row = Row::top(window.clone());
        let mut steps = Vec::with_capacity(rows.len() * words);
        let mut steps_before = Vec::with_capacity(rows.len() * words);
        for &symbol in rows.iter().rev() {
            row.advance(kernel, &window, index.matches(symbol, &window, &mut ()), |_| ());
            let mut length = 0;
            for word in (0..words).map(|word| row.steps(word)) {
                steps.push(word);
                steps_before.push(length);
                length += word.count_ones();
            }
        }
        Self { steps, steps_before, rows: rows.len(), columns: columns.len() }
    }

    /// The LCS length of the rows from `row` on and the columns from `column` on.
    #[inline]
    pub fn length(&self, row: usize, column: usize) -> usize {
        if row >= self.rows || column >= self.columns {
            return 0;
        }
        let last = self.columns - column - 1;
        let at = (self.rows - row - 1) * self.columns.div_ceil(64) + last / 64;
        (self.steps_before[at] + (self.steps[at] << (63 - last % 64)).count_ones()) as usize
    }
}

pub struct Places(Vec<Vec<u32>>);

impl Places {
    pub fn new(symbols: &[u32], alphabet: usize) -> Self {
        let mut places = vec![Vec::new(); alphabet];
        for (at, &symbol) in (0..).zip(symbols) {
            places[symbol as usize].push(at);
        }
        Self(places)
    }

    /// The first place of `symbol` at or after `from`.
    #[inline]
    pub fn next(&self, symbol: u32, from: usize) -> Option<usize> {
        let places = &self.0[symbol as usize];
        let next = places.get(places.partition_point(|&at| (at as usize) < from))?;
        Some(*next as usize)
    }
}

/// A sequence, ready to list the distinct symbols of any of its suffixes.
pub struct Firsts {
    symbols: Vec<u32>,
    /// For each position, one past the symbol's previous place.
    after_previous: Vec<u32>,
    alphabet: usize,
}

impl Firsts {
    pub fn new(symbols: Vec<u32>, alphabet: usize) -> Self {
        let mut seen = vec![0; alphabet];
        let previous = |(after, &symbol): (u32, &u32)| std::mem::replace(&mut seen[symbol as usize], after);
        let after_previous = (1..).zip(&symbols).map(previous).collect();
        Self { symbols, after_previous, alphabet }
    }

    /// Each distinct symbol from `from` on, with its first position. Stops when `worthwhile` rejects a
    /// position.
    pub fn from(
        &self,
        from: usize,
        mut worthwhile: impl FnMut(usize) -> bool,
    ) -> impl Iterator<Item = (u32, usize)> {
        (from..self.symbols.len())
            .take_while(move |&at| worthwhile(at))
            .filter(move |&at| self.after_previous[at] as usize <= from)
            .map(|at| (self.symbols[at], at))
            .take(self.alphabet)
    }
}
