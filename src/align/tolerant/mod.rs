//! Alignment under a numeric tolerance.
//!
//! "Within tolerance" is not transitive, so tokens cannot be given symbols. But the numbers that match
//! any one number are neighbours in sorted order. So each position of a number in each key becomes an
//! axis, a new token becomes a point, and an old token becomes the box around the points that it
//! matches. The engine then aligns the boxes with the points.

mod axes;

use std::cell::LazyCell;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashMap};
use lcsdiff::lcs::engine::{Geometry, Relation, Script, Solver, changes_between, kept_count, kept_pairs};

use crate::base::{Pair, Region, SIDES, Side};
use crate::tokens::{Number, Tokens, Tolerance};
use axes::Axes;

/// Whether an old and a new token match. A tolerance only ever adds to the matches.
#[inline(always)]
pub fn same(tokens: Pair<&Tokens>, old: usize, new: usize, tolerance: Option<&Tolerance>) -> bool {
    let same_key = tokens.old.key(old) == tokens.new.key(new);
    let Some(tolerance) = tolerance else { return same_key };
    tokens.old.strict_key(old) == tokens.new.strict_key(new)
        || same_key && numbers_agree(tokens, old, new, tolerance)
}

/// Whether the numbers of two tokens match. The tokens must have the same key.
#[inline]
pub fn numbers_agree(tokens: Pair<&Tokens>, old: usize, new: usize, tolerance: &Tolerance) -> bool {
    let texts = (tokens.old.get(old), tokens.new.get(new));
    let (old, new) = (tokens.old.numbers(old), tokens.new.numbers(new));
    old.iter().zip(new).all(|(a, b)| tolerance.accepts((a, texts.0), (b, texts.1)))
        && Number::paddings_agree(old, new)
}

/// Returns the script for the tokens of `within`, counted from its start.
pub fn script(tokens: Pair<&Tokens>, within: &Region, tolerance: &Tolerance, solver: &Solver) -> Script {
    let span = Span { tokens, ranges: SIDES.map(|side| side.range(within)) };
    let (keys, strict) = (span.symbols(Tokens::key), LazyCell::new(|| span.symbols(Tokens::strict_key)));
    let axes = Axes::new(&span, &keys, tolerance);
    // Tokens that are equal without the tolerance must match even if their numbers are read differently.
    // They get a coordinate on an extra axis, which is called their alias.
    let aliased = (!tokens.all(|tokens| tokens.is_read_alike())).then(|| aliased(&span, &keys, &strict));
    let aliased = aliased.filter(|aliased| aliased.contains(&true));
    let alias = |side: Side, at: usize| {
        let (aliased, symbol) = (aliased.as_ref()?, side.pick(&strict.of)[at]);
        aliased[symbol as usize].then_some(axes.end + symbol)
    };

    // Tokens that can match nothing are set aside.
    let live = SIDES.map(|side| {
        let is_live = |&at: &usize| {
            axes.reaches(side, at).iter().all(|reach| !reach.is_empty()) || alias(side, at).is_some()
        };
        (0..side.range(within).len()).filter(is_live).collect::<Vec<_>>()
    });
    let confirm = |row: usize, column: usize| {
        numbers_agree(
            tokens,
            within.old.start + live.old[row],
            within.new.start + live.new[column],
            tolerance,
        )
    };
    let mut geometry = Geometry::default();
    for &at in &live.old {
        geometry.boxes.push(axes.reaches(Side::Old, at).iter().cloned());
    }
    for &at in &live.new {
        let coordinates = axes.reaches(Side::New, at).iter().map(|reach| reach.start);
        geometry.points.push(coordinates.chain(alias(Side::New, at)));
    }
    if aliased.is_some() {
        let range = |&at: &usize| alias(Side::Old, at).map_or(0..0, |alias| alias..alias + 1);
        geometry.aliases = live.old.iter().map(range).collect();
    }
    if !axes.ordered || !is_padding_uniform(&span, &keys) {
        geometry.confirm = Some(&confirm);
    }
    drop((axes, keys));

    let Script { changes, minimal } = solver.related(&Relation::new(geometry));
    let pairs = kept_pairs(&changes, live.old.len()).map(|(row, column)| (live.old[row], live.new[column]));
    let mut changes = changes_between(pairs, within.old.len(), within.new.len());
    if !minimal && span.most_kept_strictly() > kept_count(&changes, within.old.len()) {
        // Symbols are cheaper, so the script without the tolerance may be shorter within the same budget.
        let plain = solver.script(&strict.of.old, &strict.of.new).changes;
        if kept_count(&plain, within.old.len()) > kept_count(&changes, within.old.len()) {
            changes = plain;
        }
    }
    Script { changes, minimal }
}

/// The tokens being aligned. Elsewhere in this module they are counted from the start of their range.
struct Span<'a> {
    tokens: Pair<&'a Tokens<'a>>,
    ranges: Pair<Range<usize>>,
}

struct Symbols {
    of: Pair<Vec<u32>>,
    alphabet: usize,
}

impl<'a> Span<'a> {
    fn symbols(&self, key: impl Fn(&'a Tokens<'a>, usize) -> &'a [u8]) -> Symbols {
        let mut symbols: HashMap<&[u8], u32> = HashMap::new();
        let of = self.tokens.zip(self.ranges.clone()).map(|(tokens, range)| {
            let symbol = |token| {
                let next = symbols.len() as u32;
                *symbols.entry(key(tokens, token)).or_insert(next)
            };
            range.map(symbol).collect()
        });
        Symbols { of, alphabet: symbols.len() }
    }

    /// An upper bound on how many tokens a script without the tolerance can keep. It counts hashes,
    /// which is much quicker than making symbols, and a collision only loosens the bound.
    fn most_kept_strictly(&self) -> usize {
        let hasher = DefaultHashBuilder::default();
        let hashes = self.tokens.zip(self.ranges.clone()).map_parallel(true, |(tokens, range)| {
            let mut hashes =
                Vec::from_iter(range.map(|token| hasher.hash_one(tokens.strict_key(token)) as u32));
            hashes.sort_unstable();
            hashes
        });
        let mut new = hashes.new.into_iter().peekable();
        let mut has_partner = |hash: u32| {
            while new.next_if(|&other| other < hash).is_some() {}
            new.next_if_eq(&hash).is_some()
        };
        hashes.old.into_iter().filter(|&hash| has_partner(hash)).count()
    }

    fn numbers(&self, side: Side, at: usize) -> (&'a [Number], &'a [u8]) {
        let (tokens, token) = (*side.pick(&self.tokens), side.pick(&self.ranges).start + at);
        (tokens.numbers(token), tokens.get(token))
    }
}

/// Returns, for each strict symbol, whether both sides have it and some of its tokens
/// are read differently from the others, as `1 2` and `12` are under `-w`.
fn aliased(span: &Span, keys: &Symbols, strict: &Symbols) -> Vec<bool> {
    let mut first = vec![None; strict.alphabet];
    let mut varies = vec![false; strict.alphabet];
    let mut shared = vec![false; strict.alphabet];
    for side in SIDES.both() {
        for (at, &symbol) in side.pick(&strict.of).iter().enumerate() {
            let symbol = symbol as usize;
            let (first_side, first_at) = *first[symbol].get_or_insert((side, at as u32));
            let ((ours, text), (theirs, first_text)) =
                (span.numbers(side, at), span.numbers(first_side, first_at as usize));
            shared[symbol] |= side != first_side;
            varies[symbol] |= side.pick(&keys.of)[at] != first_side.pick(&keys.of)[first_at as usize]
                || ours.iter().zip(theirs).any(|(a, b)| {
                    a.padding != b.padding || Number::order((a, text), (b, first_text)).is_ne()
                });
        }
    }
    varies.into_iter().zip(shared).map(|(varies, shared)| varies && shared).collect()
}

/// Whether the padding of any two tokens with the same key is sure to agree, so that their numbers
/// alone decide whether they match. It is if they all have the same spaces, or all have right-aligned
/// columns of the same widths.
fn is_padding_uniform(span: &Span, keys: &Symbols) -> bool {
    let is_uniform = |widths: fn(&Number) -> (usize, u8)| {
        let mut first: Vec<Option<&[Number]>> = vec![None; keys.alphabet];
        SIDES.both().into_iter().all(|side| {
            side.pick(&keys.of).iter().enumerate().all(|(at, &key)| {
                let numbers = span.numbers(side, at).0;
                first[key as usize].get_or_insert(numbers).iter().map(widths).eq(numbers.iter().map(widths))
            })
        })
    };
    is_uniform(|number| (number.padding.before.into(), number.padding.after))
        || is_uniform(|number| {
            (usize::from(number.padding.before) + number.range().len(), number.padding.after)
        })
}
