//! A fallback for a diff by word or character that would exceed the work budget. Long runs of unchanged
//! lines serve as anchors, and each stretch of text between two anchors is aligned on its own.

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{Script, Solver};

use super::{align, align_within, in_bytes, in_tokens, joined, size};
use crate::base::{Pair, Region, join};
use crate::tokens::Tokens;

/// Unchanged lines are an anchor only if they hold at least this many tokens, because fewer may have matched
/// by chance. Next to large changes they need more.
const MIN_ANCHOR: usize = 64;

/// Returns `None` unless the difference in length alone puts the exact search past the budget, and the
/// anchors hold most of the text.
pub fn script(tokens: Pair<&Tokens>, lines: Pair<&Tokens>, solver: &Solver) -> Option<Script> {
    let (old, new) = (tokens.old.len(), tokens.new.len());
    let budget = solver.budget.filter(|&budget| old.min(new) as u64 * old.abs_diff(new) as u64 > budget)?;
    let stretches = stretches(tokens, lines, &align(lines, None, solver).changes);
    let total: usize = stretches.iter().map(size).sum();
    if total > (old + new) / 2 {
        return None;
    }
    let solve = |stretches: &[Region]| {
        let share = |stretch| (u128::from(budget) * size(stretch) as u128 / total.max(1) as u128) as u64;
        let script = |stretch| {
            align_within(tokens, stretch, None, &Solver { budget: Some(share(stretch)), ..*solver })
        };
        stretches.iter().map(script).collect::<Vec<_>>()
    };
    let mut sizes =
        stretches.iter().scan(0, |sum, stretch| Some(std::mem::replace(sum, *sum + size(stretch))));
    let (first, second) =
        stretches.split_at(sizes.position(|before| before >= total / 2).unwrap_or(stretches.len()));
    let (mut scripts, rest) = join(true, || solve(first), || solve(second));
    scripts.extend(rest);
    // The result is still minimal if the only anchors were the common ends, or if it changes no more
    // tokens than the lengths differ by.
    let exact = matches!(&scripts[..], [only] if only.minimal);
    let changes: Vec<Change> = scripts.into_iter().flat_map(|script| script.changes).collect();
    Some(Script { minimal: exact || changes.iter().map(size).sum::<usize>() == old.abs_diff(new), changes })
}

/// The tokens between anchors.
fn stretches(tokens: Pair<&Tokens>, lines: Pair<&Tokens>, changes: &[Change]) -> Vec<Region> {
    let mut stretches: Vec<Region> = Vec::new();
    for mut stretch in changes.iter().map(|change| in_tokens(tokens, &in_bytes(lines, change))) {
        while let Some(previous) = stretches.pop_if(|previous| {
            let kept = stretch.old.start - previous.old.end;
            let (smaller, larger) = (size(previous).min(size(&stretch)), size(previous).max(size(&stretch)));
            kept < MIN_ANCHOR.max(smaller + (larger / 32).min(2 * MIN_ANCHOR))
        }) {
            stretch = joined(&previous, &stretch);
        }
        stretches.push(stretch);
    }
    stretches
}
