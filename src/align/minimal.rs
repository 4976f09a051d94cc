//! Finds the minimal edit script between two sides' tokens.

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{Script, Solver, script_within};

use super::{tolerant, whole};
use crate::base::{Pair, Region};
use crate::tokens::{Interner, Tokens, Tolerance};

/// Neither side may have more tokens than the engine takes.
pub fn align(tokens: Pair<&Tokens>, tolerance: Option<&Tolerance>, solver: &Solver) -> Script {
    align_within(tokens, &whole(tokens), tolerance, solver)
}

/// The script for a range of each side.
pub fn align_within(
    tokens: Pair<&Tokens>,
    within: &Region,
    tolerance: Option<&Tolerance>,
    solver: &Solver,
) -> Script {
    let Pair { old, new } = tokens;
    let same = |i, j| tolerant::same(tokens, i, j, tolerance);
    let head = within.old.clone().zip(within.new.clone()).take_while(|&(i, j)| same(i, j)).count();
    let start = Pair::new(within.old.start + head, within.new.start + head);
    let backwards = (start.old..within.old.end).rev().zip((start.new..within.new.end).rev());
    let tail = backwards.take_while(|&(i, j)| same(i, j)).count();
    let middle = Region { old: start.old..within.old.end - tail, new: start.new..within.new.end - tail };
    let (old_len, new_len) = (middle.old.len(), middle.new.len());
    if old_len == 0 || new_len == 0 {
        return Script { changes: if old_len == new_len { Vec::new() } else { vec![middle] }, minimal: true };
    }

    let mut script = match (few_edits(tokens, &middle, tolerance), tolerance) {
        (Some(changes), _) => return Script { changes, minimal: true },
        (None, Some(tolerance)) => tolerant::script(tokens, &middle, tolerance, solver),
        // The interner stores the keys of only one side, so it is given the shorter one.
        (None, None) if old_len <= new_len => {
            let (old, new) = Interner::new(old, middle.old).pair_with(new, middle.new);
            solver.script(&old, &new)
        }
        (None, None) => {
            let (new, old) = Interner::new(new, middle.new).pair_with(old, middle.old);
            solver.script(&old, &new)
        }
    };
    for change in &mut script.changes {
        *change = change.shifted(start.old, start.new);
    }
    script
}

/// The changes, if they are so few that comparing the tokens themselves is cheaper than hashing them all.
pub fn few_edits(
    tokens: Pair<&Tokens>,
    within: &Region,
    tolerance: Option<&Tolerance>,
) -> Option<Vec<Change>> {
    let Region { old, new } = within;
    let max_edits = (old.len() + new.len()).isqrt() + 16;
    let same = |i, j| tolerant::same(tokens, old.start + i, new.start + j, tolerance);
    let changes = script_within(old.len(), new.len(), max_edits, same)?;
    Some(changes.iter().map(|change| change.shifted(old.start, new.start)).collect())
}
