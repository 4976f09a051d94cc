//! Predicts that the search in `many` will exceed its limit, so that it can stop early.
//!
//! The number of points in a level grows while there is *slack* (the pairwise upper bound exceeds the best
//! known subsequence), and only where that subsequence skips symbols. The forecast extrapolates the next
//! level's cost along the known subsequence: it keeps growing for a while, and falls steeply as slack and
//! skipping decrease. This tends to underestimate, but proves nothing, so the caller chooses whether to use
//! it.

use super::error::{Error, Steps};

/// The most estimates that one search makes.
const ESTIMATES: u64 = 128;
/// Skipping is averaged over `WINDOW` levels each way. A fall by less than the factor `NOISE` is ignored.
const WINDOW: usize = 8;
const NOISE: f64 = 1.25;
/// Growth is assumed to continue for this many times as long as it has lasted.
const GROWTH_SPANS: f64 = 8.0;

/// The state of the known subsequence after one of its symbols.
pub struct Mark {
    /// The symbols passed over so far, in all sequences.
    pub skipped: usize,
    /// By how much the bound from here exceeds what the subsequence goes on to gain.
    pub slack: usize,
}

/// A forecast with no marks never stops the search.
#[derive(Default)]
pub struct Forecast {
    marks: Vec<Mark>,
    /// The steps of the levels so far.
    spent: u64,
    next_estimate: u64,
}

impl Forecast {
    pub fn new(marks: Vec<Mark>) -> Self {
        Self { marks, ..Self::default() }
    }

    /// Called before computing `level`. The previous level took `cost` steps and multiplied the points by
    /// `growth`.
    pub fn admit(&mut self, level: usize, cost: u64, growth: f64, steps: &Steps) -> Result<(), Error> {
        self.spent += cost;
        let next = cost as f64 * growth;
        if level >= self.marks.len() || self.spent + (next as u64) < self.next_estimate {
            return Ok(());
        }
        let limit = steps.limit();
        self.next_estimate = self.spent + limit / ESTIMATES;
        // The first levels are too few to judge by, and too cheap to matter.
        let is_telling = self.spent + next as u64 >= limit / 16;
        if is_telling && next * self.levels_worth(level, 1.0 + self.spent as f64 / next) > limit as f64 {
            return Err(Error::SearchHopeless { limit });
        }
        Ok(())
    }

    /// The estimated remaining cost, in multiples of the cost of `level`. `span` is the cost so far in that
    /// unit.
    fn levels_worth(&self, level: usize, span: f64) -> f64 {
        let skipping = |first: usize| {
            let last = (first + 2 * WINDOW).min(self.marks.len() - 1);
            (self.marks[last].skipped - self.marks[first].skipped + 1) as f64
        };
        let slack = |level: usize| (self.marks[level].slack + 1) as f64;
        let skipping_now =
            skipping(level.saturating_sub(WINDOW)).max(skipping(level.saturating_sub(2 * WINDOW)));
        let mut worth = 0.0;
        for later in level..self.marks.len() {
            let growth = 1.0 + ((later - level) as f64 / span).min(GROWTH_SPANS) / 3.0;
            let skips = (NOISE * skipping(later.saturating_sub(WINDOW)) / skipping_now).min(1.0);
            let room = skips * slack(later) / slack(level);
            // Not `powi`, whose rounding may differ between machines.
            let fall = (0..8).map(|_| room).product::<f64>();
            worth += growth * growth * fall;
        }
        worth
    }
}
