//! Longest common subsequences of slices of any `T: Hash + Eq`.
//!
//! Every answer is exact, and the same on every CPU. For two slices of `n` and
//! `m` items:
//!
//! | Function | Answer | Cost |
//! |---|---|---|
//! | [`length`] | how long an LCS is | at most `n·m / 64` word steps, linear memory |
//! | [`subsequence`] | one LCS | the same |
//! | [`script`] | a minimal edit script | the same |
//! | [`all`] | every distinct LCS | a table of `n·m` bits, then polynomial time for each |
//! | [`count`] | how many distinct ones there are | the same table |
//! | [`many`] | one LCS of any number of slices | exponential in their number at worst |
//!
//! Similar slices cost far less than these bounds. Large ones use a second
//! thread. [`textbook`] has the classic algorithms, written to be read.

mod all;
mod columns;
mod corridor;
mod cuts;
mod error;
mod forecast;
mod guide;
mod halves;
mod kernel;
mod many;
mod meter;
mod myers;
mod reduce;
mod relation;
mod row;
mod script;
mod solver;
mod suffixes;
mod sweep;
#[cfg(test)]
mod tests;
pub mod textbook;
/// Shared with the `lcsdiff` command. It is not part of the library's API.
#[doc(hidden)]
pub mod threads;

use std::hash::Hash;

use hashbrown::HashMap;
pub use num_bigint::BigUint;

pub use error::Error;
pub use script::Change;

/// The engine, shared with the `lcsdiff` command. It is not part of the library's API and may change in any
/// release.
///
/// It compares *symbols*, which are integers that stand for the items. One sequence labels the rows of the
/// LCS table and the other its columns, and a *path* through the table is a common subsequence. A *step* is a
/// column where a row's LCS length rises. A *sweep* computes the rows in turn, within a *corridor* of cells.
#[doc(hidden)]
pub mod engine {
    pub use super::all::Subsequences;
    pub use super::kernel::Kernel;
    pub use super::many::{GiveUp, search as many};
    pub use super::meter::Meter;
    pub use super::myers::script_within;
    pub use super::relation::{Geometry, Relation};
    pub use super::script::{changes_between, changes_keeping, kept_count, kept_from, kept_pairs};
    pub use super::solver::{BUDGET, MAX_SYMBOLS, Script, Solver};
}

use engine::{MAX_SYMBOLS, Solver, Subsequences};

/// The length of a longest common subsequence.
///
/// ```
/// # use lcsdiff::lcs;
/// assert_eq!(lcs::length(b"XMJYAUZ", b"MZJAWXU")?, 4);
/// # Ok::<(), lcs::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooLong`] if a slice has more than 2³¹ − 1 items.
pub fn length<T: Hash + Eq>(old: &[T], new: &[T]) -> Result<usize, Error> {
    let symbols = intern(&[old, new])?;
    Ok(Solver::exact().length(&symbols[0], &symbols[1]))
}

/// One longest common subsequence, as items of `old`.
///
/// ```
/// # use lcsdiff::lcs;
/// let common = lcs::subsequence(&["to", "be", "or", "not"], &["not", "to", "be"])?;
/// assert_eq!(common, [&"to", &"be"]);
/// # Ok::<(), lcs::Error>(())
/// ```
///
/// # Errors
/// As for [`length`].
pub fn subsequence<'a, T: Hash + Eq>(old: &'a [T], new: &[T]) -> Result<Vec<&'a T>, Error> {
    let changes = script(old, new)?;
    let pairs = script::kept_pairs(&changes, old.len());
    Ok(pairs.map(|(at, _)| &old[at]).collect())
}

/// A minimal edit script: the changes that turn `old` into `new`, in order,
/// with at least one kept item between any two.
///
/// ```
/// # use lcsdiff::lcs::{self, Change};
/// let changes = lcs::script(b"grey", b"gray!")?;
/// assert_eq!(changes, [Change { old: 2..3, new: 2..3 }, Change { old: 4..4, new: 4..5 }]);
/// # Ok::<(), lcs::Error>(())
/// ```
///
/// # Errors
/// As for [`length`].
pub fn script<T: Hash + Eq>(old: &[T], new: &[T]) -> Result<Vec<Change>, Error> {
    let symbols = intern(&[old, new])?;
    Ok(Solver::exact().script(&symbols[0], &symbols[1]).changes)
}

/// Every distinct longest common subsequence, once each, computed as the
/// iterator advances. They come in dictionary order, with items ranked by their
/// first place in `old`.
///
/// ```
/// # use lcsdiff::lcs;
/// let all: Vec<Vec<&u8>> = lcs::all(b"ABCD", b"BAD")?.collect();
/// assert_eq!(all, [[&b'A', &b'D'], [&b'B', &b'D']]);
/// # Ok::<(), lcs::Error>(())
/// ```
///
/// # Errors
/// As for [`length`], and [`Error::TableTooLarge`].
pub fn all<'a, T: Hash + Eq>(
    old: &'a [T],
    new: &[T],
) -> Result<impl Iterator<Item = Vec<&'a T>> + use<'a, T>, Error> {
    let symbols = intern(&[old, new])?;
    let found = Subsequences::new(&symbols[0], &symbols[1])?;
    Ok(found.map(|places| places.into_iter().map(|at| &old[at]).collect()))
}

/// The number of distinct longest common subsequences. Slices with nothing in
/// common have one: the empty one.
///
/// ```
/// # use lcsdiff::lcs;
/// assert_eq!(lcs::count(b"ABCBDAB", b"BDCABA")?.to_string(), "3");
/// # Ok::<(), lcs::Error>(())
/// ```
///
/// # Errors
/// As for [`all`], and [`Error::SearchTooLarge`].
pub fn count<T: Hash + Eq>(old: &[T], new: &[T]) -> Result<BigUint, Error> {
    let symbols = intern(&[old, new])?;
    Subsequences::new(&symbols[0], &symbols[1])?.total()
}

/// One longest subsequence common to all of `sequences`, as items of the first.
///
/// ```
/// # use lcsdiff::lcs;
/// let common = lcs::many::<u8>(&[b"AAABB", b"BBAAA", b"BB"])?;
/// assert_eq!(common, [&b'B', &b'B']);
/// # Ok::<(), lcs::Error>(())
/// ```
///
/// # Errors
/// As for [`count`].
pub fn many<'a, T: Hash + Eq>(sequences: &[&'a [T]]) -> Result<Vec<&'a T>, Error> {
    let symbols = intern(sequences)?;
    let symbols: Vec<&[u32]> = symbols.iter().map(Vec::as_slice).collect();
    let places = many::search(&symbols, &Solver::exact(), many::GiveUp::AtTheLimit)?;
    Ok(places.into_iter().map(|at| &sequences[0][at]).collect())
}

/// Numbers the items of the first sequence in order of appearance. Items that
/// it lacks can match nothing, so they all share the next number.
fn intern<T: Hash + Eq>(sequences: &[&[T]]) -> Result<Vec<Vec<u32>>, Error> {
    if sequences.iter().any(|items| items.len() > MAX_SYMBOLS) {
        return Err(Error::TooLong { limit: MAX_SYMBOLS });
    }
    let Some((first, rest)) = sequences.split_first() else {
        return Ok(Vec::new());
    };
    let mut numbers = HashMap::new();
    let number = |item| {
        let next = numbers.len() as u32;
        *numbers.entry(item).or_insert(next)
    };
    let mut symbols = vec![first.iter().map(number).collect()];
    let look_up = |item| numbers.get(&item).copied().unwrap_or(numbers.len() as u32);
    symbols.extend(rest.iter().map(|items| items.iter().map(look_up).collect()));
    Ok(symbols)
}
