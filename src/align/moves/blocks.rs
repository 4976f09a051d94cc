//! Grows seeds into blocks, and decides which blocks are moves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Part;
use super::seeds::Seed;
use super::weights::{
    DEEPEST_DIP, DOUBLING, EDIT, EDITED_WORD, IN_PLACE_PER_MARGIN, LINE_EDGE, MOVE, OTHER_FILE, Score,
};
use super::words::{Word, Words, gain};
use crate::align::{in_bytes, joined, size};
use crate::base::{Pair, Region, SIDES, Side};

/// The work budget: how many pairs of words are compared, for each word.
const STEPS_PER_WORD: usize = 256;

/// A block grows across an edit of fewer words than this on each side. Blocks are joined across larger ones.
const LONGEST_EDIT: usize = 16;

/// A run after an edit is judged by this many of its words.
const LOOK_AHEAD: usize = 8;

/// A block takes in the rest of its first and last line, if that has no more words than this.
const REST_OF_LINE: usize = 16;

/// The blocks that are moves, as ranges of words, in the order of the new side.
pub fn select(words: Pair<&Words>, mut seeds: Vec<Seed>, parts: &[Part]) -> Vec<Region> {
    let taken = words.map(|words| Vec::from_iter(words.list.iter().map(|word| word.is_boundary)));
    let steps_left = STEPS_PER_WORD * (taken.old.len() + taken.new.len());
    let mut search = Search { words, parts, taken, steps_left };
    let rank = |search: &Search, seed: &Seed, index| (seed.gain - search.doubt(&seed.words), Reverse(index));
    let mut queue: BinaryHeap<_> =
        seeds.iter().enumerate().map(|(at, seed)| rank(&search, seed, at)).collect();
    let mut blocks = Vec::new();
    while let Some((_, Reverse(index))) = queue.pop() {
        let run = seeds[index].words.clone();
        if search.is_free(&run) {
            blocks.extend(search.block_around(&seeds[index]));
            continue;
        }
        // A better block has taken some of its words, so what is left of it waits for another turn.
        for seed in search.free_runs(&run).iter().filter_map(|run| Seed::best_within(words, run)) {
            queue.push(rank(&search, &seed, seeds.len()));
            seeds.push(seed);
        }
    }
    blocks.sort_unstable_by_key(|block| block.new.start);
    blocks.dedup_by(|below, above| search.join(above, below));
    blocks.iter_mut().for_each(|block| search.complete_lines(block));
    blocks
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Up,
    Down,
}

impl Direction {
    /// The word that is `distance` words beyond an edge between two words.
    fn word(self, edge: usize, distance: usize) -> usize {
        if self == Self::Up { edge - 1 - distance } else { edge + distance }
    }

    fn moved(self, edge: usize, distance: usize) -> usize {
        if self == Self::Up { edge - distance } else { edge + distance }
    }

    fn edge_of(self, block: &Region) -> Pair<usize> {
        SIDES
            .map(|side| side.range(block))
            .map(|words| if self == Self::Up { words.start } else { words.end })
    }

    fn reversed(self) -> Self {
        if self == Self::Up { Self::Down } else { Self::Up }
    }
}

fn between(top: Pair<usize>, bottom: Pair<usize>) -> Region {
    Region { old: top.old..bottom.old, new: top.new..bottom.new }
}

struct Search<'a> {
    words: Pair<&'a Words>,
    parts: &'a [Part<'a>],
    /// For each word, whether it is in a block or is a boundary.
    taken: Pair<Vec<bool>>,
    steps_left: usize,
}

impl Search<'_> {
    fn word(&self, side: Side, at: usize) -> &Word {
        &side.pick(&self.words).list[at]
    }

    fn is_line_edge(&self, edge: Pair<usize>) -> bool {
        self.words.zip(edge).all(|&(words, edge)| words.starts_line(edge))
    }

    fn is_free(&self, region: &Region) -> bool {
        SIDES.all(|&side| !side.pick(&self.taken)[side.range(region)].contains(&true))
    }

    fn take(&mut self, region: &Region) {
        for side in SIDES.both() {
            side.pick_mut(&mut self.taken)[side.range(region)].fill(true);
        }
    }

    fn free_runs(&self, run: &Region) -> Vec<Region> {
        let is_free = |at: usize| !self.taken.old[run.old.start + at] && !self.taken.new[run.new.start + at];
        let (mut runs, mut start) = (Vec::new(), 0);
        for at in (0..run.old.len()).filter(|&at| !is_free(at)).chain([run.old.len()]) {
            runs.extend(
                (at > start)
                    .then(|| Region { old: start..at, new: start..at }.shifted(run.old.start, run.new.start)),
            );
            start = at + 1;
        }
        runs
    }

    /// What a block must gain to be a move. A match by chance is likelier the further away it may be,
    /// and less likely if it is whole lines.
    fn doubt(&self, block: &Region) -> Score {
        let Pair { old, new } = SIDES.map(|side| {
            let (part, line) = side.pick(&self.words).place(side.range(block).start);
            let part = &self.parts[part];
            // An old line is counted where it would be in the new file.
            let above = part.changes.partition_point(|change| change.old.end <= line).checked_sub(1);
            let line = match (side, above.map(|at| &part.changes[at])) {
                (Side::Old, Some(above)) => line - above.old.end + above.new.end,
                _ => line,
            };
            (part.file, part.origin.new + line)
        });
        let doublings =
            if old.0 == new.0 { (old.1.abs_diff(new.1) + 1).ilog2() as Score } else { OTHER_FILE };
        let edges = [Direction::Up, Direction::Down]
            .iter()
            .filter(|direction| self.is_line_edge(direction.edge_of(block)))
            .count() as Score;
        MOVE + DOUBLING * doublings.min(OTHER_FILE) - LINE_EDGE * edges
    }

    /// Takes and returns the block that grows from a seed, if it is a move.
    fn block_around(&mut self, seed: &Seed) -> Option<Region> {
        let (top, above) = self.grow(Direction::Up.edge_of(&seed.words), Direction::Up);
        let (bottom, below) = self.grow(Direction::Down.edge_of(&seed.words), Direction::Down);
        let (mut block, mut gain) = (between(top, bottom), above + seed.gain + below);
        for direction in [Direction::Up, Direction::Down] {
            gain -= self.trim(&mut block, direction);
        }
        let in_place = |side: Side| {
            side.range(&block).map(|at| Score::from(self.word(side, at).worth_in_place)).sum::<Score>()
        };
        let margin = (in_place(Side::Old) + in_place(Side::New)) / IN_PLACE_PER_MARGIN;
        let is_move = gain >= self.doubt(&block) + margin && !self.stays(&block);
        is_move.then(|| self.take(&block))?;
        Some(block)
    }

    /// Whether a block lies within one line and starts with a match in place, or where a change starts on both sides.
    /// Words are worth little in place if the rest of their line is long and has changed, such as the key before an image.
    fn stays(&self, block: &Region) -> bool {
        let first = Direction::Up.edge_of(block);
        let Pair { old, new } = SIDES.map(|side| {
            let (words, word) = (side.pick(&self.words), *side.pick(&first));
            (words.place(word).0, words.start(word, self.parts, side))
        });
        let kept = &self.parts[old.0].in_place;
        let is_own_match = kept.get(kept.partition_point(|kept| kept.old.end <= old.1)).is_some_and(|kept| {
            kept.old.start <= old.1 && kept.new.start + (old.1 - kept.old.start) == new.1
        });
        let is_one_line = |&side: &Side| {
            self.word(side, side.range(block).start).line == self.word(side, side.range(block).end - 1).line
        };
        let start_of = |change: &Region| in_bytes(self.parts[old.0].lines, change);
        let changes = &self.parts[old.0].changes;
        let starts_change = changes
            .get(changes.partition_point(|change| start_of(change).old.end <= old.1))
            .is_some_and(|change| (start_of(change).old.start, start_of(change).new.start) == (old.1, new.1));
        old.0 == new.0 && (is_own_match || starts_change) && SIDES.all(is_one_line)
    }

    /// Moves an edge across edits for as long as the runs beyond them pay for it. Returns the edge and the gain.
    fn grow(&mut self, mut edge: Pair<usize>, direction: Direction) -> (Pair<usize>, Score) {
        let (mut best, mut total) = ((edge, 0), 0);
        while let Some((start, cost)) = self.next_run(edge, direction, DEEPEST_DIP + total - best.1) {
            let (length, gain) = self.equal_run(start, direction, usize::MAX);
            (edge, total) = (start.map(|start| direction.moved(start, length)), total + gain - cost);
            self.steps_left = self.steps_left.saturating_sub(length);
            if total >= best.1 + if self.is_line_edge(edge) { 0 } else { LINE_EDGE } {
                best = (edge, total);
            }
        }
        best
    }

    /// The start of the best run near an edge, and the cost of the edit before it. Together they may lose
    /// no more than `slack`.
    fn next_run(
        &mut self,
        edge: Pair<usize>,
        direction: Direction,
        slack: Score,
    ) -> Option<(Pair<usize>, Score)> {
        // For each free word near the edge, its symbol and the cost of editing the words before it.
        let mut near = Pair::new([(0, 0); LONGEST_EDIT], [(0, 0); LONGEST_EDIT]);
        let counts = SIDES.map(|side| {
            let (mut cost, mut count) = (0, 0);
            while count < LONGEST_EDIT
                && let at = direction.word(*side.pick(&edge), count)
                && !side.pick(&self.taken)[at]
            {
                let word = self.word(side, at);
                side.pick_mut(&mut near)[count] = (word.symbol, cost);
                cost += EDITED_WORD + Score::from(word.worth_in_place);
                count += 1;
            }
            count
        });
        self.steps_left = self.steps_left.checked_sub(counts.old * counts.new)?;
        let (mut best, mut best_value) = (None, -slack);
        for (i, &(symbol, old_cost)) in near.old[..counts.old].iter().enumerate() {
            for (j, &(_, new_cost)) in
                near.new[..counts.new].iter().enumerate().filter(|(_, new)| new.0 == symbol)
            {
                let start = Pair::new(direction.moved(edge.old, i), direction.moved(edge.new, j));
                let cost = old_cost + new_cost + if i + j > 0 { EDIT } else { 0 };
                let value = self.equal_run(start, direction, LOOK_AHEAD).1 - cost;
                if value > best_value {
                    (best, best_value) = (Some((start, cost)), value);
                }
            }
        }
        best
    }

    /// The length and the gain of the free, equal words beyond an edge.
    fn equal_run(&self, edge: Pair<usize>, direction: Direction, most: usize) -> (usize, Score) {
        let (mut length, mut total) = (0, 0);
        while length < most {
            let at = edge.map(|edge| direction.word(edge, length));
            let (old, new) = (self.word(Side::Old, at.old), self.word(Side::New, at.new));
            if self.taken.old[at.old] || self.taken.new[at.new] || old.symbol != new.symbol {
                break;
            }
            (length, total) = (length + 1, total + gain(old, new));
        }
        (length, total)
    }

    /// Drops from one end of a block what belongs to its neighbours on both sides: the lesser part of a
    /// line, or the punctuation that closes the text above. Returns the gain that this loses.
    fn trim(&self, block: &mut Region, direction: Direction) -> Score {
        let (inward, mut lost) = (direction.reversed(), 0);
        loop {
            let edge = direction.edge_of(block);
            let to_line_edge = |side: Side, direction: Direction, from: usize, most: usize| {
                (from..most).find(|&words| {
                    side.pick(&self.words).starts_line(direction.moved(*side.pick(&edge), words))
                })
            };
            let inside =
                SIDES.map(|side| to_line_edge(side, inward, 1, side.range(block).len().min(REST_OF_LINE)));
            let Some(inside) = inside.old.filter(|_| inside.old == inside.new) else { return lost };
            let is_lesser = SIDES.all(|&side| to_line_edge(side, direction, 0, inside).is_none());
            let closes = direction == Direction::Up
                && (0..inside).all(|at| self.word(Side::Old, edge.old + at).closes);
            if !is_lesser && !closes {
                return lost;
            }
            lost += self.equal_run(edge, inward, inside).1;
            let (edge, other) = (edge.map(|edge| inward.moved(edge, inside)), inward.edge_of(block));
            *block = if direction == Direction::Up { between(edge, other) } else { between(other, edge) };
        }
    }

    /// Whether some words are free, and none but punctuation has more than `percent` of its worth in place.
    fn is_unexplained(&self, side: Side, words: Range<usize>, percent: u32) -> bool {
        let is_loose = |word: &Word| {
            word.is_punctuation || 100 * u32::from(word.worth_in_place) <= percent * u32::from(word.worth)
        };
        words.into_iter().all(|at| !side.pick(&self.taken)[at] && is_loose(self.word(side, at)))
    }

    /// Extends `above` through `below`, if only a smaller edit lies between them on both sides.
    fn join(&mut self, above: &mut Region, below: &Region) -> bool {
        if below.old.start < above.old.end {
            return false;
        }
        let gap = between(Direction::Down.edge_of(above), Direction::Up.edge_of(below));
        let joins = 2 * size(&gap) <= size(above) + size(below)
            && SIDES.all(|&side| self.is_unexplained(side, side.range(&gap), 50));
        if joins {
            self.take(&gap);
            *above = joined(above, below);
        }
        joins
    }

    /// Extends each end of a block to the edges of its lines, where nothing else explains the words there.
    fn complete_lines(&mut self, block: &mut Region) {
        let Pair { old, new } = SIDES.map(|side| {
            let (words, Range { start, end }) = (side.pick(&self.words), side.range(block));
            let top = (0..=start).rev().take(REST_OF_LINE).find(|&at| words.starts_line(at));
            let bottom = (end..).take(REST_OF_LINE).find(|&at| words.starts_line(at));
            let top = top.filter(|&top| self.is_unexplained(side, top..start, 0));
            top.unwrap_or(start)
                ..bottom.filter(|&bottom| self.is_unexplained(side, end..bottom, 0)).unwrap_or(end)
        });
        *block = Region { old, new };
        self.take(block);
    }
}
