//! Alignment under a numeric tolerance.
//!
//! "Within tolerance" is not transitive, so tokens cannot be given symbols.
//! But the numbers that match any one number are neighbours in sorted order. So
//! each place for a number in each key becomes an axis, a new token a point, and
//! an old token the box around the points that it matches. The engine does the rest.

use std::cmp::Ordering::Equal;
use std::ops::Range;

use hashbrown::HashMap;
use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{Geometry, Relation, Script, Solver, changes_between, kept_count, kept_pairs};

use crate::base::{Pair, SIDES, Side};
use crate::tokens::{Number, Tokens, Tolerance};

/// Whether an old and a new token match. A tolerance only ever adds to the matches.
#[inline(always)]
pub fn same(tokens: Pair<&Tokens>, old: usize, new: usize, tolerance: Option<&Tolerance>) -> bool {
    let same_key = tokens.old.key(old) == tokens.new.key(new);
    let Some(tolerance) = tolerance else { return same_key };
    tokens.old.strict_key(old) == tokens.new.strict_key(new)
        || same_key && numbers_agree(tokens, old, new, tolerance)
}

/// For two tokens with the same key.
#[inline]
pub fn numbers_agree(tokens: Pair<&Tokens>, old: usize, new: usize, tolerance: &Tolerance) -> bool {
    let texts = (tokens.old.get(old), tokens.new.get(new));
    let (old, new) = (tokens.old.numbers(old), tokens.new.numbers(new));
    old.iter().zip(new).all(|(a, b)| tolerance.accepts((a, texts.0), (b, texts.1)))
        && Number::paddings_agree(old, new)
}

/// The script for the tokens of `within`, counted from its start.
pub fn script(tokens: Pair<&Tokens>, within: &Change, tolerance: &Tolerance, solver: &Solver) -> Script {
    let span = Span { tokens, ranges: SIDES.map(|side| side.range(within)) };
    let (keys, strict) = (span.symbols(Tokens::key), span.symbols(Tokens::strict_key));
    let axes = Axes::new(&span, &keys, tolerance);
    let aliased = aliased(&span, &keys, &strict);

    // Tokens that can match nothing are set aside.
    let live = SIDES.map(|side| {
        let (axes, strict) = (&axes, side.pick(&strict.of));
        let is_live = |&at: &usize| aliased[strict[at] as usize] || axes.may_match(side, at);
        (0..strict.len()).filter(is_live).collect::<Vec<_>>()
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
    let alias = |symbol: u32| aliased[symbol as usize].then_some(axes.reach.len() as u32 + symbol);
    for &at in &live.old {
        let sides = axes.coordinates(Side::Old, at).iter().map(|&at| axes.reach[at as usize].clone());
        geometry.boxes.push(sides);
    }
    for &at in &live.new {
        geometry.points.push(axes.coordinates(Side::New, at).iter().copied().chain(alias(strict.of.new[at])));
    }
    if aliased.contains(&true) {
        let range = |&at: &usize| alias(strict.of.old[at]).map_or(0..0, |alias| alias..alias + 1);
        geometry.aliases = live.old.iter().map(range).collect();
    }
    if !axes.ordered || !is_padding_uniform(&span, &keys) {
        geometry.confirm = Some(&confirm);
    }
    drop((axes, keys));

    let Script { changes, minimal } = solver.related(&Relation::new(geometry));
    let pairs = kept_pairs(&changes, live.old.len()).map(|(row, column)| (live.old[row], live.new[column]));
    let mut changes = changes_between(pairs, within.old.len(), within.new.len());
    if !minimal {
        // Symbols are cheaper, so their script may have come nearer within the same budget.
        let plain = solver.script(&strict.of.old, &strict.of.new).changes;
        if kept_count(&plain, within.old.len()) > kept_count(&changes, within.old.len()) {
            changes = plain;
        }
    }
    Script { changes, minimal }
}

/// The tokens being aligned. Elsewhere in this file they are counted from the start of their range.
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

    fn numbers(&self, side: Side, at: usize) -> (&'a [Number], &'a [u8]) {
        let (tokens, token) = (*side.pick(&self.tokens), side.pick(&self.ranges).start + at);
        (tokens.numbers(token), tokens.get(token))
    }
}

/// For each strict symbol, whether both sides have it and some of its tokens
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
    let is_uniform = |widths: fn(&Number) -> (usize, u16)| {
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

/// A number of some token, to be sorted along its axis.
struct Entry {
    value: f64,
    axis: u32,
    /// Which of the token's numbers it is.
    index: u32,
    token: u32,
    side: Side,
}

/// The distinct numbers of each axis in order, as coordinates.
struct Axes {
    /// Each token's coordinates, end to end. A token without numbers has one, for its key.
    coordinates: Pair<Vec<u32>>,
    starts: Pair<Vec<usize>>,
    /// For each coordinate, those that it matches.
    reach: Vec<Range<u32>>,
    /// For each coordinate and the end, how many numbers of each side lie before it.
    before: Vec<Pair<u32>>,
    /// If not, each reach is a whole axis, and a match must be confirmed.
    ordered: bool,
}

impl Axes {
    fn new(span: &Span, keys: &Symbols, tolerance: &Tolerance) -> Self {
        let (mut first_axes, mut axis_count) = (vec![None; keys.alphabet], 0);
        let mut entries = Vec::new();
        let starts = SIDES.map(|side| {
            let (mut starts, others) = (vec![0], entries.len());
            for (token, &key) in (0..).zip(side.pick(&keys.of)) {
                let numbers = span.numbers(side, token as usize).0;
                let count = numbers.len().max(1) as u32;
                let first = *first_axes[key as usize].get_or_insert_with(|| {
                    axis_count += count;
                    axis_count - count
                });
                entries.extend((0..count).map(|index| {
                    let value = numbers.get(index as usize).map_or(0.0, Number::rough_order);
                    Entry { value, axis: first + index, index, token, side }
                }));
                starts.push(entries.len() - others);
            }
            starts
        });
        let coordinates = starts.each().map(|starts| vec![0; starts[starts.len() - 1]]);
        let mut axes = Self {
            coordinates,
            starts,
            reach: Vec::new(),
            before: vec![Pair::default()],
            ordered: tolerance.keeps_order(),
        };
        entries.sort_unstable_by(|a, b| a.axis.cmp(&b.axis).then(a.value.total_cmp(&b.value)));
        for axis in entries.chunk_by_mut(|a, b| a.axis == b.axis) {
            axes.add(axis, span, tolerance);
        }
        axes
    }

    /// Takes the entries of one axis, in rough order.
    fn add(&mut self, entries: &mut [Entry], span: &Span, tolerance: &Tolerance) {
        let number = |entry: &Entry| {
            let (numbers, text) = span.numbers(entry.side, entry.token as usize);
            numbers.get(entry.index as usize).map(|number| (number, text))
        };
        let order =
            |a: &Entry, b: &Entry| number(a).zip(number(b)).map_or(Equal, |(a, b)| Number::order(a, b));
        let first = self.reach.len();
        let mut distinct = Vec::new();
        for close in entries.chunk_by_mut(|a, b| a.value.total_cmp(&b.value).is_eq()) {
            let all_equal = close[1..].iter().all(|entry| order(&close[0], entry).is_eq());
            if !all_equal {
                close.sort_by(order);
            }
            for equal in close.chunk_by(|a, b| all_equal || order(a, b).is_eq()) {
                let mut before = self.before[self.before.len() - 1];
                for entry in equal {
                    let at = entry.side.pick(&self.starts)[entry.token as usize] + entry.index as usize;
                    entry.side.pick_mut(&mut self.coordinates)[at] = (first + distinct.len()) as u32;
                    *entry.side.pick_mut(&mut before) += 1;
                }
                self.before.push(before);
                distinct.push(number(&equal[0]));
            }
        }
        let matches = |a: usize, b: usize| {
            !self.ordered || distinct[a].zip(distinct[b]).is_some_and(|(a, b)| tolerance.accepts(a, b))
        };
        // Matching is symmetric, and neither end of the reach ever moves back.
        let (mut start, mut end) = (0, 0);
        for at in 0..distinct.len() {
            end = end.max(at + 1);
            while end < distinct.len() && matches(at, end) {
                end += 1;
            }
            while start < at && self.reach[first + start].end as usize <= first + at {
                start += 1;
            }
            self.reach.push((first + start) as u32..(first + end) as u32);
        }
    }

    fn coordinates(&self, side: Side, token: usize) -> &[u32] {
        let starts = side.pick(&self.starts);
        &side.pick(&self.coordinates)[starts[token]..starts[token + 1]]
    }

    /// Whether each of a token's numbers has a match on the other side.
    fn may_match(&self, side: Side, token: usize) -> bool {
        let others_before = |coordinate: u32| side.other().pick(&self.before[coordinate as usize]);
        let mut reaches = self.coordinates(side, token).iter().map(|&at| &self.reach[at as usize]);
        reaches.all(|reach| others_before(reach.start) < others_before(reach.end))
    }
}
