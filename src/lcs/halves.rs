//! The table in two halves, one swept down from the top and one up from the
//! bottom. They are independent, so two threads halve the time, and a best path
//! crosses between them where their lengths sum highest.
//!
//! Hirschberg, "A linear space algorithm for computing maximal common
//! subsequences", 1975.

use std::ops::Range;

use super::columns::Matcher;
use super::corridor::{Corridor, STRIP};
use super::row::Row;
use super::sweep::{Checkpoints, Kept, Means, Sweep};
use super::threads::join;

/// Tables with fewer cells than this are not worth a second thread.
const LARGE: u64 = 1 << 27;

/// The row at which to split a table of `rows` rows.
pub fn middle(rows: usize) -> usize {
    (rows / 2).next_multiple_of(STRIP).min(rows)
}

pub struct Halves<'a, M> {
    upper: Sweep<'a, M>,
    /// The lower rows and all the columns, reversed.
    lower: Sweep<'a, M>,
    columns: usize,
    large: bool,
}

/// The result of a pass over both halves.
pub struct Crossing {
    pub length: usize,
    column: usize,
    checkpoints: (Checkpoints, Checkpoints),
}

impl<'a, M: Matcher> Halves<'a, M> {
    /// Reverses `rows` from `middle` on in place. `index` is told whether to reverse the columns.
    pub fn new(
        rows: &'a mut [u32],
        middle: usize,
        columns: usize,
        index: impl Fn(bool) -> M + Sync,
        means: Means<'a>,
    ) -> Self {
        let large = rows.len() as u64 * columns as u64 >= LARGE;
        let (upper, lower) = rows.split_at_mut(middle);
        lower.reverse();
        let (forwards, backwards) = join(large, || index(false), || index(true));
        Self {
            upper: Sweep { rows: upper, columns: forwards, means },
            lower: Sweep { rows: lower, columns: backwards, means },
            columns,
            large,
        }
    }

    /// Finds the length of the best path in `corridor`, and with `checkpoints`
    /// prepares to [`backtrack`](Self::backtrack).
    pub fn pass(&mut self, corridor: &Corridor, checkpoints: bool) -> Crossing {
        let rows = self.upper.rows.len() + self.lower.rows.len();
        let mirror = |range: Range<usize>, len: usize| len - range.end..len - range.start;
        let mirrored = |strip| mirror(corridor.columns(mirror(strip, rows)), self.columns);
        let lower = &mut self.lower;
        self.upper.means.meter.begin(rows);
        let (upper, lower) = join(
            self.large,
            || self.upper.pass(|strip| corridor.columns(strip), corridor.skips, checkpoints),
            move || lower.pass(mirrored, corridor.skips, checkpoints),
        );
        let (column, length) = self.best_column(&upper.0, &lower.0);
        Crossing { length, column, checkpoints: (upper.1, lower.1) }
    }

    /// The sum can only peak at the first column or just after a step of `upper`.
    fn best_column(&self, upper: &Row, lower: &Row) -> (usize, usize) {
        let mut length = lower.length_at(self.columns);
        let mut best = (0, length);
        for start in (0..self.columns).step_by(64) {
            let (gains, losses) = (upper.steps(start / 64), lower.steps_leftwards(self.columns - 1 - start));
            let most = length + gains.count_ones() as usize;
            if most > best.1 && losses == 0 {
                best = (start + 64 - gains.leading_zeros() as usize, most);
            } else if most > best.1 {
                let mut length = length;
                for bit in 0..64 {
                    length = length + (gains >> bit & 1) as usize - (losses >> bit & 1) as usize;
                    if length > best.1 {
                        best = (start + bit + 1, length);
                    }
                }
            }
            length = most - losses.count_ones() as usize;
        }
        best
    }

    pub fn backtrack(&mut self, crossing: Crossing) -> Kept {
        let Crossing { column, checkpoints, .. } = crossing;
        let (lower, rest) = (&mut self.lower, self.columns - column);
        let (mut kept, lower) = join(
            self.large,
            || self.upper.backtrack(checkpoints.0, column),
            move || lower.backtrack(checkpoints.1, rest),
        );
        kept.rows.extend(lower.rows.iter().rev());
        kept.columns.extend(lower.columns.iter().rev());
        kept
    }
}
