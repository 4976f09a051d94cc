//! An *excerpt* is a hunk turned into two short texts, which are then compared and printed like two files.

use lcsdiff::lcs::Change;

use super::{Hunk, Marking};
use crate::base::{Pair, SIDES, Side};

/// The colours that git gives moved lines unless it is told otherwise, and those of its `dimmed-zebra` mode.
pub const MOVED_IN_GIT: Pair<[&str; 2]> = Pair { old: ["1;35", "1;34"], new: ["1;36", "1;33"] };
const DIMMED_IN_GIT: [&str; 2] = ["2", "2;3"];

pub struct Excerpt<'a> {
    pub hunk: &'a Hunk,
    pub parent: usize,
    pub texts: Pair<Vec<u8>>,
    /// The changes as the producer gave them, so two of them may be adjacent.
    pub changes: Vec<Change>,
    /// The number of lines that each file has above the excerpt.
    pub origin: Pair<usize>,
    markings: Pair<Vec<(usize, &'a Marking)>>,
}

impl Hunk {
    /// The excerpt that compares one parent with the result.
    pub fn excerpt(&self, parent: usize) -> Excerpt<'_> {
        let versions = Pair::new(parent, self.parents());
        let mut excerpt = Excerpt {
            hunk: self,
            parent,
            texts: SIDES.map(|_| Vec::with_capacity(self.size())),
            changes: Vec::new(),
            origin: versions.map(|version| self.extents[version].start),
            markings: Pair::default(),
        };
        let mut at = Pair::new(0, 0);
        for line in self.lines() {
            let has = versions.map(|version| line.is_in(version));
            let next = at.zip(has).map(|(at, has)| at + usize::from(has));
            if has.old != has.new {
                match excerpt.changes.last_mut() {
                    Some(last)
                        if (last.old.end, last.new.end) == (at.old, at.new)
                            && (has.new || last.new.is_empty()) =>
                    {
                        (last.old.end, last.new.end) = (next.old, next.new);
                    }
                    _ => excerpt.changes.push(Change { old: at.old..next.old, new: at.new..next.new }),
                }
            }
            for side in SIDES.both().into_iter().filter(|side| *side.pick(&has)) {
                side.pick_mut(&mut excerpt.texts).extend_from_slice(line.text);
                // A line that only another parent lacks is kept here, and so loses its colour.
                let marking = line.marking.filter(|_| line.changed().is_some() == (has.old != has.new));
                side.pick_mut(&mut excerpt.markings)
                    .extend(marking.map(|marking| (*side.pick(&at), marking)));
            }
            at = next;
        }
        excerpt
    }
}

impl Excerpt<'_> {
    /// What the producer said of a line, if it too took it for `changed` or not.
    pub fn marking(&self, side: Side, line: usize, changed: bool) -> Option<&Marking> {
        let markings = side.pick(&self.markings);
        let at = markings.binary_search_by_key(&line, |(line, _)| *line).ok()?;
        (self.is_changed(side, line) == changed).then(|| markings[at].1)
    }

    /// Whether the producer coloured moved lines in some hunks: a line has one of git's colours for
    /// moves, or the changed lines of one side are not all the same colour.
    pub fn show_moves<'e>(excerpts: impl Iterator<Item = &'e Excerpt<'e>> + Clone) -> bool {
        let show_moves_on = |&side: &Side| {
            let mut colours = excerpts.clone().flat_map(|excerpt| {
                let lines = excerpt.changes.iter().flat_map(move |change| side.range(change));
                lines.map(move |line| excerpt.marking(side, line, true).and_then(Marking::own_colour))
            });
            let first = colours.next().flatten();
            first.is_some_and(|colour| {
                side.pick(&MOVED_IN_GIT).contains(&colour) || DIMMED_IN_GIT.contains(&colour)
            }) || colours.any(|colour| colour != first)
        };
        excerpts.clone().any(|excerpt| excerpt.markings.any(|markings| !markings.is_empty()))
            && SIDES.any(show_moves_on)
    }

    fn is_changed(&self, side: Side, line: usize) -> bool {
        let at = self.changes.partition_point(|change| side.range(change).end <= line);
        self.changes.get(at).is_some_and(|change| side.range(change).contains(&line))
    }

    /// The colour of the nearest line on a side that the producer took for changed.
    pub fn colour_near(&self, side: Side, line: usize) -> Option<&str> {
        if side.pick(&self.markings).is_empty() {
            return None;
        }
        let at = self.changes.partition_point(|change| side.range(change).end <= line);
        let (above, below) = self.changes.split_at(at);
        let ranges = below.iter().take(2).chain(above.iter().rev().take(2)).map(|change| side.range(change));
        let nearest = ranges
            .filter(|range| !range.is_empty())
            .map(|range| line.clamp(range.start, range.end - 1))
            .next()?;
        self.marking(side, nearest, true)?.own_colour()
    }
}
