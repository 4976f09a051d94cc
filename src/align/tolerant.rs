//! Alignment under a numeric tolerance.
//!
//! "Within tolerance" is not transitive, so tokens cannot be given symbols.
//! Instead, the tokens with one key are sorted by their most varied number, a
//! range query lists each token's few possible partners, and the longest chain of
//! true partners is the LCS. Where nearly everything could match everything, the
//! greedy search takes over.

use hashbrown::HashMap;
use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{Chain, Script, Solver, changes_between, kept_pairs, myers};

use crate::base::Pair;
use crate::tokens::{Tokens, Tolerance};

/// Trying a pair of tokens costs about as much as this many cells.
const CELLS_PER_PAIR: u64 = 1 << 13;

/// The edits of the one long greedy search, and of each short one after it.
const LONG_SEARCH: usize = 4096;
const SHORT_SEARCH: usize = 128;

/// Whether an old and a new token match.
#[inline(always)]
pub fn same(tokens: Pair<&Tokens>, old: usize, new: usize, tolerance: Option<&Tolerance>) -> bool {
    tokens.old.key(old) == tokens.new.key(new)
        && tolerance.is_none_or(|tolerance| numbers_agree(tokens, old, new, tolerance))
}

/// For two tokens with the same key.
#[inline]
pub fn numbers_agree(tokens: Pair<&Tokens>, old: usize, new: usize, tolerance: &Tolerance) -> bool {
    let texts = (tokens.old.get(old), tokens.new.get(new));
    let mut pairs = tokens.old.numbers(old).iter().zip(tokens.new.numbers(new));
    pairs.all(|(a, b)| tolerance.accepts((a, texts.0), (b, texts.1)))
}

/// The new tokens that share a key, sorted by one of their numbers.
struct Group {
    column: usize,
    members: Vec<(f64, usize)>,
}

impl Group {
    fn new(tokens: &Tokens, members: &[usize], tolerance: &Tolerance) -> Self {
        let sorted_by = |column: usize, step: usize| {
            let mut members: Vec<_> =
                members.iter().step_by(step).map(|&token| (value(tokens, token, column), token)).collect();
            members.sort_by(|a, b| a.0.total_cmp(&b.0));
            Self { column, members }
        };
        let crowding = |&column: &usize| {
            let sample = sorted_by(column, members.len().div_ceil(2048));
            sample.members.iter().map(|member| sample.near(member.0, tolerance).len()).sum::<usize>()
        };
        let columns = tokens.numbers(members[0]).len().min(64);
        sorted_by((0..columns).min_by_key(crowding).unwrap_or(0), 1)
    }

    fn near(&self, value: f64, tolerance: &Tolerance) -> &[(f64, usize)] {
        let reach = tolerance.reach(value);
        let start = self.members.partition_point(|member| member.0 < value - reach);
        &self.members[start..self.members.partition_point(|member| member.0 <= value + reach)]
    }
}

/// A finite stand-in for a token's number, to sort by.
fn value(tokens: &Tokens, token: usize, column: usize) -> f64 {
    let value = tokens.numbers(token).get(column).map_or(0.0, |number| number.value);
    if value.is_nan() { f64::MAX } else { value.clamp(f64::MIN, f64::MAX) }
}

/// The script for the tokens of `within`, counted from its start.
pub fn script(tokens: Pair<&Tokens>, within: &Change, tolerance: &Tolerance, solver: &Solver) -> Script {
    let Pair { old, new } = tokens;
    let mut members: HashMap<&[u8], Vec<usize>> = HashMap::new();
    for token in within.new.clone() {
        members.entry(new.key(token)).or_default().push(token);
    }
    let groups: HashMap<_, _> =
        members.into_iter().map(|(key, members)| (key, Group::new(new, &members, tolerance))).collect();
    let near = |token| {
        groups
            .get(old.key(token))
            .map_or(&[][..], |group| group.near(value(old, token, group.column), tolerance))
    };
    let candidates: Vec<_> = within.old.clone().map(near).collect();
    let work = candidates.iter().map(|near| near.len() as u64).sum::<u64>().saturating_mul(CELLS_PER_PAIR);

    let (old_len, new_len) = (within.old.len(), within.new.len());
    if work > lcsdiff::lcs::engine::BUDGET {
        let same = |i, j| same(tokens, within.old.start + i, within.new.start + j, Some(tolerance));
        let script = greedy(old_len, new_len, same);
        if script.minimal || solver.budget.is_some() {
            return script;
        }
    }
    let (mut chain, mut partners) = (Chain::default(), Vec::new());
    solver.meter.begin(old_len);
    for (token, near) in within.old.clone().zip(candidates) {
        partners.clear();
        partners.extend(
            near.iter()
                .map(|member| member.1)
                .filter(|&other| numbers_agree(tokens, token, other, tolerance)),
        );
        partners.sort_unstable();
        for other in partners.iter().rev() {
            chain.offer(token - within.old.start, other - within.new.start);
        }
        solver.meter.advance(1);
    }
    Script { changes: changes_between(chain.longest(), old_len, new_len), minimal: true }
}

/// Exact if one search reaches the end; otherwise restarts from the furthest point.
fn greedy(old_len: usize, new_len: usize, same: impl Fn(usize, usize) -> bool) -> Script {
    let (mut pairs, mut searches) = (Vec::new(), 0);
    let (mut old, mut new) = (0, 0);
    while old < old_len && new < new_len {
        let edits = if searches == 0 { LONG_SEARCH } else { SHORT_SEARCH };
        let reach = myers(old_len - old, new_len - new, edits, |i, j| same(old + i, new + j));
        pairs.extend(kept_pairs(&reach.changes, reach.old).map(|(i, j)| (old + i, new + j)));
        (old, new, searches) = (old + reach.old, new + reach.new, searches + 1);
    }
    let minimal = searches == 1 && (old, new) == (old_len, new_len);
    Script { changes: changes_between(pairs, old_len, new_len), minimal }
}
