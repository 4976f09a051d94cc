//! The part of the table that a pass covers. A pass finds the best path whose
//! matches lie inside, at a cost in proportion to the area.
//!
//! The band that holds every optimal path is from Ukkonen, "Algorithms for
//! approximate string matching", 1985.

use std::ops::Range;

/// Each strip of this many rows covers the same columns.
pub const STRIP: usize = 128;

/// The columns of each strip. Neither edge ever moves left.
pub struct Corridor {
    strips: Vec<Range<usize>>,
    /// The most rows that a path of interest can skip.
    pub skips: usize,
}

impl Corridor {
    /// Every path that keeps at least `length` symbols: it skips at most
    /// `rows - length` rows and `columns - length` columns.
    pub fn band(rows: usize, columns: usize, length: usize) -> Self {
        let strip =
            |first: usize| first.saturating_sub(rows - length)..columns.min(first + STRIP + columns - length);
        Self { strips: (0..rows).step_by(STRIP).map(strip).collect(), skips: rows - length }
    }

    /// The paths near a route through `anchors`. Between two anchors they may be up to `slack` from the
    /// straight line. They may miss an anchor by `margin`, or by more next to a wide gap, where it is less
    /// reliable.
    pub fn along(
        anchors: &[(usize, usize)],
        (rows, columns): (usize, usize),
        margin: usize,
        slack: usize,
    ) -> Self {
        let mut strips = vec![Range { start: columns, end: 0 }; rows.div_ceil(STRIP)];
        let starts = [(0, 0)].into_iter().chain(anchors.iter().copied());
        for (from, to) in starts.zip(anchors.iter().copied().chain([(rows, columns)])) {
            let (height, width) = ((to.0 - from.0).max(1) as u64, (to.1 - from.1) as u64);
            let margin = margin.max(slack.min(height.max(width) as usize) / 2);
            let reach = (slack as u64 * width.max(height) / height).min(width) as usize;
            let centre =
                |row: usize| from.1 + ((row.clamp(from.0, to.0) - from.0) as u64 * width / height) as usize;
            let near = from.0.saturating_sub(margin) / STRIP..(to.0 + margin + 1).min(rows).div_ceil(STRIP);
            for (strip, first) in strips[near.clone()].iter_mut().zip(near.map(|strip| strip * STRIP)) {
                let start = centre(first).saturating_sub(reach).max(from.1);
                let end = (centre(first + STRIP) + reach).min(to.1);
                *strip = strip.start.min(start.saturating_sub(margin))
                    ..strip.end.max(columns.min(end + margin + 1));
            }
        }
        for at in 1..strips.len() {
            strips[at].end = strips[at].end.max(strips[at - 1].end);
        }
        for at in (1..strips.len()).rev() {
            strips[at - 1].start = strips[at - 1].start.min(strips[at].start);
        }
        Self { strips, skips: rows }
    }

    /// The columns that any of `rows` covers. `rows` must not be empty.
    pub fn columns(&self, rows: Range<usize>) -> Range<usize> {
        self.strips[rows.start / STRIP].start..self.strips[(rows.end - 1) / STRIP].end
    }

    pub fn cells(&self) -> u64 {
        self.strips.iter().map(|strip| strip.len() as u64 * STRIP as u64).sum()
    }
}
