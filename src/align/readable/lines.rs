//! Builds a diff by line from the matching words. Two equal lines are kept if the words pair them up.
//! Other equal lines, such as blank ones, are kept unless they only chop up a change.

use lcsdiff::lcs::Change;

use super::budgets::{REGION_BYTES, TOTAL_BYTES};
use super::weights::CHANGED_PER_DROPPED_LINE;
use super::{Aligner, Batch, Letters, Match, Parts, Table, is_within, slices, solve_each};
use crate::align::{
    Keeper, LineCursor, in_bytes, in_tokens, joined, kept_runs, size, slide_unsettled, tolerant,
};
use crate::base::{ByteRanges, Kept, Pair, Region};
use crate::tokens::{Tokens, Unit};

/// What the alignment has found out, so that the emphasis need not find it again.
#[derive(Default)]
pub struct Known {
    /// In bytes, and in order.
    regions: Vec<ByteRanges>,
    matches: Vec<Match>,
    table: Option<Table>,
}

impl Known {
    pub fn with_table(self, table: Option<Table>) -> Self {
        Self { table, ..self }
    }

    pub fn table(&self) -> Option<&Table> {
        self.table.as_ref()
    }

    /// The matches in some bytes, counted from their start; `None` unless all of them were aligned.
    pub fn within(&self, bytes: &ByteRanges) -> Option<Vec<Match>> {
        let contains = |outer: &ByteRanges, inner: &ByteRanges| {
            let starts = outer.old.start <= inner.old.start && outer.new.start <= inner.new.start;
            starts && inner.old.end <= outer.old.end && inner.new.end <= outer.new.end
        };
        let region = self.regions.get(self.regions.partition_point(|region| region.old.end < bytes.old.end));
        region.filter(|region| contains(region, bytes))?;
        let rest = &self.matches[self.matches.partition_point(|found| found.old.start < bytes.old.start)..];
        let inside = rest
            .iter()
            .take_while(|found| found.old.end <= bytes.old.end)
            .filter(|found| contains(bytes, found));
        let (old, new) = (bytes.old.start, bytes.new.start);
        Some(
            inside
                .map(|found| Match {
                    old: found.old.start - old..found.old.end - old,
                    new: found.new.start - new..found.new.end - new,
                })
                .collect(),
        )
    }
}

/// The changes to the lines of two whole texts, from the `minimal` ones.
pub fn by_line(
    lines: Pair<&Tokens>,
    minimal: &[Change],
    regions: &[Region],
    aligner: &Aligner,
) -> (Vec<Change>, Known) {
    let own_changes = |region: &Region| {
        let rest = &minimal[minimal.partition_point(|change| change.old.start < region.old.start)..];
        &rest[..rest.iter().take_while(|change| change.old.end <= region.old.end).count()]
    };
    // A region that is just one change, or that only adds or removes, has no unchanged line to reconsider.
    let work = |region: &Region| {
        let is_plain = matches!(own_changes(region), [only] if only == region || only.old.is_empty() || only.new.is_empty());
        Some(size(&in_bytes(lines, region))).filter(|&bytes| bytes <= REGION_BYTES && !is_plain)
    };
    let mut spent = 0;
    let first_past = regions.iter().find(|region| {
        spent += work(region).unwrap_or(0);
        spent > TOTAL_BYTES
    });
    let budget_ends = first_past.map_or(usize::MAX, |region| region.old.start);
    let batches = solve_each(regions, lines, |region, (batch, known): &mut (Batch, Known)| {
        if region.old.start < budget_ends && work(region).is_some() {
            aligner.lines(lines, region, batch, known);
        } else {
            batch.changes.extend_from_slice(own_changes(region));
        }
    });
    let (mut all, mut all_known) = (Batch::default(), Known::default());
    for (batch, known) in batches {
        all.changes.extend(batch.changes);
        all.divided.extend(batch.divided);
        all_known.regions.extend(known.regions);
        all_known.matches.extend(known.matches);
    }
    // The minimal changes have already been slid into place.
    let is_minimal = |change: &Change| {
        minimal
            .binary_search_by_key(&change.old.start, |own| own.old.start)
            .is_ok_and(|at| minimal[at] == *change)
    };
    let is_settled = |change: &Change| is_minimal(change) || is_within(&all.divided, change);
    (slide_unsettled(all.changes, lines, Unit::Line, is_settled), all_known)
}

impl Aligner<'_> {
    fn lines(&self, lines: Pair<&Tokens>, region: &Region, batch: &mut Batch, known: &mut Known) {
        let bytes = in_bytes(lines, region);
        let text = |bytes: &ByteRanges| slices(lines.map(|lines| lines.text), bytes);
        let mut keeper = Keeper::new(region);
        let parts = self.parts(text(&bytes), Letters::Unspaced);
        batch.divided.extend(parts.is_some().then(|| region.clone()));
        match parts {
            // No line of an unpaired record is kept, not even one that every record has.
            Some(Parts::Records(parts)) => {
                for part in parts.iter().map(|part| part.shifted(bytes.old.start, bytes.new.start)) {
                    let (text, part) = (text(&part), in_tokens(lines, &part));
                    if text.old == text.new {
                        keeper.keep(&part);
                    } else {
                        self.keep_lines(
                            lines,
                            &part,
                            self.free_matches(text, Letters::Unspaced),
                            &mut keeper,
                            known,
                        );
                    }
                }
            }
            parts => {
                let matches = self.matches_within(text(&bytes), parts.as_ref(), Letters::Unspaced);
                self.keep_lines(lines, region, matches, &mut keeper, known);
            }
        }
        known.regions.push(bytes);
        batch.changes.extend(keeper.finish());
    }

    /// Keeps the equal lines that `matches` pair up. The other matches become known.
    fn keep_lines(
        &self,
        lines: Pair<&Tokens>,
        region: &Region,
        matches: Vec<Match>,
        keeper: &mut Keeper,
        known: &mut Known,
    ) {
        let bytes = in_bytes(lines, region);
        let mut cursors = Pair::new(
            LineCursor::new(lines.old, region.old.start),
            LineCursor::new(lines.new, region.new.start),
        );
        // The first lines that no match has touched.
        let mut free = Pair::new(region.old.start, region.new.start);
        for found in matches {
            let found = found.shifted(bytes.old.start, bytes.new.start);
            let (old, new) = (cursors.old.line_of(found.old.start), cursors.new.line_of(found.new.start));
            if old > free.old && new > free.new {
                self.unrelated(lines, &Region { old: free.old..old, new: free.new..new }, keeper);
            }
            if keeper.can_keep(Pair::new(old, new))
                && tolerant::same(lines, old, new, self.options.rules.tolerance.as_ref())
            {
                keeper.keep_one(Pair::new(old, new));
            } else {
                known.matches.push(found);
            }
            free = Pair::new(old + 1, new + 1);
        }
        self.unrelated(
            lines,
            &Region { old: free.old..region.old.end, new: free.new..region.new.end },
            keeper,
        );
    }

    /// Aligns lines in which no words match. Equal lines are kept at the ends, and elsewhere only if dropping
    /// them would add much to the changes around them.
    fn unrelated(&self, lines: Pair<&Tokens>, within: &Region, keeper: &mut Keeper) {
        let changes = self.lcs(lines, within);
        let mut above: Option<Change> = None;
        for (kept, below) in kept_runs(within, &changes) {
            above = match (above, below) {
                (Some(above), Some(below)) if only_chops(lines.old, &kept, &above, below) => {
                    Some(joined(&above, below))
                }
                _ => {
                    keeper.keep(&kept);
                    below.cloned()
                }
            };
        }
    }
}

/// Whether kept lines do no more than split one change in two. Text between two insertions, or between two
/// removals, is all that its side has there, so it did not match by chance.
fn only_chops(old: &Tokens, kept: &Kept, above: &Change, below: &Change) -> bool {
    let is_replacement = above.old.len() + below.old.len() > 0 && above.new.len() + below.new.len() > 0;
    let is_blank = || old.text[old.span(kept.old.clone())].trim_ascii().is_empty();
    CHANGED_PER_DROPPED_LINE * size(kept) <= size(above) + size(below) && (is_replacement || is_blank())
}
