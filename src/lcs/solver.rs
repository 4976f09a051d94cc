//! Chooses the cheapest exact way to find the LCS of two symbol sequences:
//!
//! 1. Remove the common ends, and the symbols that only one side has.
//! 2. If few edits remain, find them with Myers' search.
//! 3. Split the table at matches that every longest path shares, and repeat while that shrinks it.
//! 4. If the whole table is cheap, try a narrow diagonal band, and sweep it all if that fails.
//! 5. Otherwise sweep a narrow corridor to get a lower bound on the length, and then the band that contains
//!    every path at least that long.
//!
//! If that band would exceed the budget, a wide corridor is used instead, and the script is marked as not
//! proven minimal. Choices depend only on counts, never on time, the kernel or the number of threads.

use super::columns::{Census, Columns, Matcher, counts};
use super::corridor::Corridor;
use super::cuts::{Cuts, Grid};
use super::halves::{self, Crossing, Halves};
use super::kernel::Kernel;
use super::meter::Meter;
use super::reduce::Reduced;
use super::relation::{Index, Relation};
use super::script::{Change, changes_between, changes_keeping, kept_count};
use super::sweep::{Kept, Means};
use super::{guide, myers};

/// The default work budget, in cells.
pub const BUDGET: u64 = 1 << 37;

/// The longest sequence allowed, because a position and a flag share 32 bits.
pub const MAX_SYMBOLS: usize = i32::MAX as usize;

pub struct Script {
    pub changes: Vec<Change>,
    /// False if the budget ran out before the script was proven minimal.
    pub minimal: bool,
}

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub kernel: Kernel,
    /// The most cells to spend on an exact script; `None` for no limit.
    pub budget: Option<u64>,
    pub meter: &'a Meter,
    /// The most memory for one piece of the table. Checkpoints get four times as much.
    pub table_bytes: usize,
    /// How far the first corridor extends around an anchor (see `guide`). All other widths scale with it.
    pub margin: usize,
}

impl Solver<'static> {
    pub fn exact() -> Self {
        static UNREAD: Meter = Meter::new();
        Self { kernel: Kernel::fastest(), budget: None, meter: &UNREAD, table_bytes: 1 << 20, margin: 128 }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Want {
    Length,
    Path,
}

impl Solver<'_> {
    /// The exact length. This ignores the budget.
    pub fn length(&self, old: &[u32], new: &[u32]) -> usize {
        let mut reduced = Reduced::new(&[old, new]);
        let [old, new] = reduced.take_two();
        let length = match few_edits((old.len(), new.len()), |i, j| old[i] == new[j]) {
            Some(changes) => kept_count(&changes, old.len()),
            None => Solver { budget: None, ..*self }.length_in(grid(old, new, reduced.alphabet)),
        };
        reduced.ends() + length
    }

    pub fn script(&self, old: &[u32], new: &[u32]) -> Script {
        let mut reduced = Reduced::new(&[old, new]);
        let [old, new] = reduced.take_two();
        let (kept, minimal) = self.kept(old, new, reduced.alphabet);
        Script {
            changes: changes_keeping(&reduced.restore(0, &kept[0]), &reduced.restore(1, &kept[1])),
            minimal,
        }
    }

    /// The script from the rows of a relation to its columns.
    pub fn related(&self, relation: &Relation) -> Script {
        let size = relation.size();
        if size.0 == 0 || size.1 == 0 {
            return Script { changes: changes_between([], size.0, size.1), minimal: true };
        }
        if let Some(changes) = few_edits(size, |row, column| relation.holds(row, column)) {
            return Script { changes, minimal: true };
        }
        let survey = relation.survey();
        let likeness =
            Likeness { size, cell_cost: survey.cell_cost, chance: survey.chance, most: size.0.min(size.1) };
        let mut rows: Vec<u32> = (0..size.0 as u32).collect();
        let anchors = self.needs_guide(&likeness).then(|| relation.anchors(&survey));
        let index = |reversed| Index::new(relation, reversed);
        let mut halves = Halves::new(&mut rows, halves::middle(size.0), size.1, index, self.means());
        let (crossing, minimal) = self.last_pass(&mut halves, &likeness, anchors, Want::Path);
        let kept = halves.backtrack(crossing);
        Script { changes: changes_keeping(&kept.rows, &kept.columns), minimal }
    }

    /// Flags the kept symbols of each side, and says whether the result is proven minimal.
    fn kept(&self, old: Vec<u32>, new: Vec<u32>, alphabet: usize) -> ([Vec<bool>; 2], bool) {
        if let Some(changes) = few_edits((old.len(), new.len()), |i, j| old[i] == new[j]) {
            let mut kept = [vec![true; old.len()], vec![true; new.len()]];
            for change in changes {
                kept[0][change.old].fill(false);
                kept[1][change.new].fill(false);
            }
            return (kept, true);
        }
        let is_upright = old.len() <= new.len();
        let (Kept { rows, columns }, minimal) = self.path_in(grid(old, new, alphabet));
        (if is_upright { [rows, columns] } else { [columns, rows] }, minimal)
    }

    fn length_in(&self, mut grid: Grid) -> usize {
        let mut settled = 0;
        while let Some((cuts, rest)) = self.cut(&grid) {
            (settled, grid) = (settled + cuts.length(), rest);
        }
        settled + self.sweep(grid, Want::Length, |_, crossing| crossing.length).0
    }

    /// A path, and whether it is proven to be a longest one.
    pub(super) fn path_in(&self, grid: Grid) -> (Kept, bool) {
        let Some((cuts, rest)) = self.cut(&grid) else {
            return self.sweep(grid, Want::Path, |halves, crossing| halves.backtrack(crossing));
        };
        drop(grid);
        let (kept, minimal) = self.path_in(rest);
        (cuts.restore(&kept), minimal)
    }

    fn cut(&self, grid: &Grid) -> Option<(Cuts, Grid)> {
        (grid.columns.len() > 8 * self.margin).then(|| Cuts::new(grid))?
    }

    /// Passes the result of the last sweep to `finish`, and says whether it was exact.
    fn sweep<T>(
        &self,
        mut grid: Grid,
        want: Want,
        finish: impl FnOnce(&mut Halves<Columns>, Crossing) -> T,
    ) -> (T, bool) {
        let (rows, columns, alphabet) = (&mut grid.rows[..], &grid.columns[..], grid.alphabet);
        let size = (rows.len(), columns.len());
        let census = Census::new(columns, alphabet);
        let likeness = Likeness::new(&counts(rows, alphabet), &census, size);
        let anchors = self.needs_guide(&likeness).then(|| guide::anchors(rows, columns, likeness.chance));
        let index = |reversed| match reversed {
            false => Columns::new(columns.iter().copied(), &census),
            true => Columns::new(columns.iter().rev().copied(), &census),
        };
        let mut halves = Halves::new(rows, grid.middle, size.1, index, self.means());
        let (crossing, minimal) = self.last_pass(&mut halves, &likeness, anchors, want);
        (finish(&mut halves, crossing), minimal)
    }

    fn means(&self) -> Means<'_> {
        Means { kernel: self.kernel, meter: self.meter, table_bytes: self.table_bytes }
    }

    /// Whether the table is large enough that it pays to guess the path before sweeping.
    fn needs_guide(&self, likeness: &Likeness) -> bool {
        let (rows, columns) = likeness.size;
        let cheap = self.budget.unwrap_or(u64::MAX).min((64 * self.margin) as u64 * columns as u64);
        likeness.cost(&Corridor::band(rows, columns, 0)) > cheap
    }

    /// The best pass that the budget allows, and whether it is exact. A cheap table has no `anchors`.
    fn last_pass(
        &self,
        halves: &mut Halves<impl Matcher>,
        likeness: &Likeness,
        anchors: Option<Vec<(usize, usize)>>,
        want: Want,
    ) -> (Crossing, bool) {
        let Likeness { size, most, .. } = *likeness;
        let cost = |corridor: &Corridor| likeness.cost(corridor);
        let budget = self.budget.unwrap_or(u64::MAX);
        let path = want == Want::Path;

        let band = |length: usize| Corridor::band(size.0, size.1, length);
        let Some(mut anchors) = anchors else {
            let whole = band(0);
            // Nearly equal inputs keep almost `most` symbols. A path of the hoped length proves that the band
            // was wide enough.
            let hoped = most.saturating_sub(2 * self.margin);
            let crossing = Some(band(hoped))
                .filter(|band| band.cells() < whole.cells() / 3)
                .map(|band| halves.pass(&band, path))
                .filter(|crossing| crossing.length >= hoped)
                .unwrap_or_else(|| halves.pass(&whole, path));
            return (crossing, true);
        };

        let narrow = |anchors: &[_]| Corridor::along(anchors, size, self.margin, 8 * self.margin);
        let wide = |anchors: &[_]| self.widest(anchors, size, budget, cost);
        // If even the narrowest possible band exceeds the budget, a lower bound is of no use.
        let hopeless = cost(&band(most)) > budget;
        let first = |anchors: &[_]| if hopeless { wide(anchors) } else { narrow(anchors) };
        let mut best = halves.pass(&first(&anchors), path);
        // Dissimilar sequences share runs by chance, and those anchors lead away from the best path.
        if best.length < most / 4 * 3 && !anchors.is_empty() {
            let straight = halves.pass(&first(&[]), path);
            if straight.length > best.length {
                (best, anchors) = (straight, Vec::new());
            }
        }
        if !hopeless && best.length < most && cost(&band(best.length)) > budget {
            best = halves.pass(&wide(&anchors), path);
        }
        if best.length == most {
            return (best, true);
        }
        let band = band(best.length);
        if cost(&band) > budget {
            return (best, false);
        }
        drop(best);
        (halves.pass(&band, path), true)
    }

    /// The widest corridor that fits in three quarters of the budget, but no less than a fixed width.
    fn widest(
        &self,
        anchors: &[(usize, usize)],
        size: (usize, usize),
        budget: u64,
        cost: impl Fn(&Corridor) -> u64,
    ) -> Corridor {
        let margin = ((budget / 64 / size.1 as u64) as usize).max(2 * self.margin);
        let mut slack = 64 * self.margin;
        let mut widest = Corridor::along(anchors, size, margin, slack);
        while slack < size.1 {
            slack += slack / 2;
            let wider = Corridor::along(anchors, size, margin, slack);
            if cost(&wider) > budget / 4 * 3 || wider.cells() == widest.cells() {
                break;
            }
            widest = wider;
        }
        widest
    }
}

/// Each row has a fixed overhead, so the shorter side becomes the rows.
fn grid(old: Vec<u32>, new: Vec<u32>, alphabet: usize) -> Grid {
    let (rows, columns) = if old.len() <= new.len() { (old, new) } else { (new, old) };
    Grid { middle: halves::middle(rows.len()), rows, columns, alphabet }
}

/// What the symbol counts alone say about a table.
struct Likeness {
    /// The rows and the columns.
    size: (usize, usize),
    cell_cost: f64,
    /// The probability that a random cell is a match.
    chance: f64,
    /// An upper bound on the LCS length.
    most: usize,
}

impl Likeness {
    fn new(row_counts: &[u32], census: &Census, (rows, columns): (usize, usize)) -> Self {
        let pairs = row_counts.iter().zip(&census.counts);
        let matches: u64 = pairs.clone().map(|(&a, &b)| u64::from(a) * u64::from(b)).sum();
        Self {
            size: (rows, columns),
            cell_cost: census.cell_cost(row_counts),
            chance: matches as f64 / (rows as f64 * columns as f64),
            most: pairs.map(|(&a, &b)| a.min(b) as usize).sum(),
        }
    }

    fn cost(&self, corridor: &Corridor) -> u64 {
        (corridor.cells() as f64 * self.cell_cost) as u64
    }
}

/// The script, if it has so few edits that the search costs no more than reading the input.
fn few_edits((old, new): (usize, usize), matches: impl Fn(usize, usize) -> bool) -> Option<Vec<Change>> {
    myers::script_within(old, new, (old + new).isqrt() / 2 + 8, matches)
}
