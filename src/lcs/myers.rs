//! The greedy search for a script of few edits: for each number of edits, how
//! far can each diagonal reach?
//!
//! It needs only a test of whether two items match, and stays exact when that
//! test is not transitive. `D` edits cost `O((n + m)·D)` time at worst, about
//! `n + D²` on ordinary input, and `D²` memory, so the caller caps `D`.
//!
//! Myers, "An O(ND) difference algorithm and its variations", 1986.

use super::Change;

/// A minimal script for the first `old` and `new` items.
pub struct Reach {
    pub changes: Vec<Change>,
    pub old: usize,
    pub new: usize,
}

/// The whole script, if the search finds one with at most `max_edits`.
pub fn script_within(
    old_len: usize,
    new_len: usize,
    max_edits: usize,
    matches: impl Fn(usize, usize) -> bool,
) -> Option<Vec<Change>> {
    if old_len.abs_diff(new_len) > max_edits {
        return None;
    }
    let reach = search(old_len, new_len, max_edits, matches);
    (reach.old == old_len && reach.new == new_len).then_some(reach.changes)
}

/// Searches until both sides are used up, or else returns the furthest point
/// reached with `max_edits`. Repetitive input, where many diagonals run long,
/// ends the search early.
pub fn search(
    old_len: usize,
    new_len: usize,
    max_edits: usize,
    matches: impl Fn(usize, usize) -> bool,
) -> Reach {
    let mut trace = Trace { reached: Vec::with_capacity(64), old_len, new_len };
    let mut steps_left = 4 * (old_len + new_len) + 64 * max_edits;
    let mut best = Point { edits: 0, removed: 0, old: 0 };
    for edits in 0..=max_edits {
        for removed in 0..=edits {
            let Some((start, _)) = trace.entry(edits, removed) else {
                trace.reached.push(UNREACHED);
                continue;
            };
            let mut point = Point { edits, removed, old: start };
            let new = point.new_position();
            let room = (old_len - start).min(new_len - new);
            let run = (0..room).take_while(|&k| matches(start + k, new + k)).count();
            point.old += run;
            trace.reached.push(point.old as u32);
            steps_left = steps_left.saturating_sub(run);
            if point.old + point.new_position() > best.old + best.new_position() {
                best = point;
            }
            if point.old == old_len && point.new_position() == new_len {
                return trace.path_to(point);
            }
        }
        if steps_left == 0 {
            break;
        }
    }
    trace.path_to(best)
}

const UNREACHED: u32 = u32::MAX;

/// A place in the table, reached with `edits` edits of which `removed` remove.
#[derive(Clone, Copy)]
struct Point {
    edits: usize,
    removed: usize,
    old: usize,
}

impl Point {
    fn new_position(self) -> usize {
        self.old - self.removed + (self.edits - self.removed)
    }
}

/// The furthest old position for each `(edits, removed)`, as a triangle.
struct Trace {
    reached: Vec<u32>,
    old_len: usize,
    new_len: usize,
}

impl Trace {
    #[inline]
    fn point(&self, edits: usize, removed: usize) -> Option<Point> {
        let old = self.reached[edits * (edits + 1) / 2 + removed];
        (old != UNREACHED).then_some(Point { edits, removed, old: old as usize })
    }

    /// Where a point starts, before following any matches: the old position after its last edit, and the
    /// previous point.
    #[inline]
    fn entry(&self, edits: usize, removed: usize) -> Option<(usize, Point)> {
        if edits == 0 {
            return Some((0, Point { edits, removed, old: 0 }));
        }
        let by_removing = (removed > 0)
            .then(|| self.point(edits - 1, removed - 1))
            .flatten()
            .filter(|from| from.old < self.old_len);
        let by_adding = (removed < edits)
            .then(|| self.point(edits - 1, removed))
            .flatten()
            .filter(|from| from.new_position() < self.new_len);
        match (by_removing, by_adding) {
            (Some(from), Some(other)) if from.old >= other.old => Some((from.old + 1, from)),
            (_, Some(from)) => Some((from.old, from)),
            (from, None) => from.map(|from| (from.old + 1, from)),
        }
    }

    fn path_to(&self, end: Point) -> Reach {
        let mut changes: Vec<Change> = Vec::new();
        let mut point = end;
        while point.edits > 0 {
            let entry = self.entry(point.edits, point.removed);
            let (old, from) = entry.expect("a reached point has an entry");
            let new = Point { old, ..point }.new_position();
            let edit = Change { old: from.old..old, new: from.new_position()..new };
            match changes.last_mut() {
                Some(next) if next.old.start == old && next.new.start == new => {
                    (next.old.start, next.new.start) = (edit.old.start, edit.new.start);
                }
                _ => changes.push(edit),
            }
            point = from;
        }
        changes.reverse();
        Reach { changes, old: end.old, new: end.new_position() }
    }
}
