//! The emphasis of a merge's hunk: against each parent, and within a conflict between its sides.

use super::{Diff, Likeness, Line, Refiner, Span};
use crate::base::{Pair, SIDES, Side};
use crate::input::patch::{Hunk, HunkLine, Marking};
use crate::tokens::lines;

/// Git's conflict markers are at least this long.
const MARKER: usize = 7;

pub struct Merge<'a> {
    rows: Vec<Row<'a>>,
}

pub struct MergeLine<'a> {
    pub signs: &'a [u8],
    /// Its place in the first parent's excerpt and in the result's.
    pub indices: Pair<Option<usize>>,
    pub line: Line<'a>,
}

struct Row<'a> {
    given: HunkLine<'a>,
    indices: Pair<Option<usize>>,
    line: Line<'a>,
    spans: Vec<Span>,
}

impl<'a> Merge<'a> {
    /// `parents` are the hunk's excerpts as they were given.
    pub fn new(hunk: &'a Hunk, parents: &'a [Diff<'a>]) -> Self {
        let result = parents.len();
        // For each parent and the result, the row of each of its lines.
        let mut versions = vec![Vec::new(); result + 1];
        let mut rows = Vec::new();
        for given in hunk.lines() {
            let line = match (0..result).find(|&parent| given.is_in(parent) && !given.is_in(result)) {
                Some(parent) => parents[parent].kept_line(Side::Old, versions[parent].len()),
                None => parents[0].kept_line(Side::New, versions[result].len()),
            };
            let indices =
                Pair::new(0, result).map(|version| given.is_in(version).then(|| versions[version].len()));
            (0..=result)
                .filter(|&version| given.is_in(version))
                .for_each(|version| versions[version].push(rows.len()));
            let colour = given.marking.and_then(Marking::own_colour);
            let line = Line { changed: given.changed(), colour, flagged: given.marking, ..line };
            rows.push(Row { given, indices, line, spans: Vec::new() });
        }
        let mut merge = Self { rows };
        for (diff, parent) in parents.iter().zip(&versions) {
            merge.mark_against(diff, Pair::new(parent, &versions[result]));
        }
        merge.mark_conflicts(&versions[result], &Refiner::unlimited(parents[0].options));
        merge.rows.iter_mut().for_each(|row| join_spans(&mut row.spans));
        merge
    }

    pub fn lines(&self) -> impl Iterator<Item = MergeLine<'_>> {
        self.rows.iter().map(|row| {
            let line = Line { text: (*row.line.text).into(), spans: &row.spans, syntax: None, ..row.line };
            MergeLine { signs: row.given.signs, indices: row.indices, line }
        })
    }

    fn mark_against(&mut self, diff: &Diff, rows: Pair<&Vec<usize>>) {
        for change in &diff.script.changes {
            let emphasis = diff.emphasis(change);
            for side in SIDES.both() {
                for (line, &row) in
                    diff.changed_lines(side, change, &emphasis).zip(&side.pick(&rows)[side.range(change)])
                {
                    let row = &mut self.rows[row];
                    row.spans.extend_from_slice(line.spans);
                    row.line.shows_cr |= line.shows_cr;
                    if row.line.likeness != Likeness::Edited && line.likeness != Likeness::Unlike {
                        row.line.likeness = line.likeness;
                    }
                }
            }
        }
    }

    /// `result` is the rows of the file that holds the conflicts.
    fn mark_conflicts(&mut self, result: &[usize], refiner: &Refiner) {
        let mut markers: Vec<usize> = Vec::new();
        for (at, &row) in result.iter().enumerate() {
            match (self.rows[row].marker(), markers.len()) {
                (Some(b'<'), _) => markers = vec![at],
                (Some(b'|'), 1) | (Some(b'='), 1 | 2) => markers.push(at),
                (Some(b'>'), 2 | 3) => {
                    markers.push(at);
                    for &row in &result[markers[0]..=at] {
                        self.rows[row].spans.clear();
                        self.rows[row].line.likeness = Likeness::Edited;
                    }
                    // Ours and theirs, or ours, the base and theirs.
                    let parts: Vec<&[usize]> =
                        markers.windows(2).map(|ends| &result[ends[0] + 1..ends[1]]).collect();
                    parts
                        .windows(2)
                        .for_each(|parts| self.mark_between(Pair::new(parts[0], parts[1]), refiner));
                    markers.clear();
                }
                _ => {}
            }
        }
    }

    /// All of a conflict has one colour, so a line that is like none of the other part's is marked whole.
    fn mark_between(&mut self, parts: Pair<&[usize]>, refiner: &Refiner) {
        let text = parts.map(|rows| {
            Vec::from_iter(rows.iter().flat_map(|&row| self.rows[row].line.text.iter().copied()))
        });
        let emphasis = refiner.refine(text.each().map(Vec::as_slice));
        for side in SIDES.both() {
            for (index, &row) in side.pick(&parts).iter().enumerate() {
                let row = &mut self.rows[row];
                match emphasis.likeness(side, index) {
                    _ if row.line.changed.is_none() => {}
                    Likeness::Unlike => row.spans.push(Span {
                        line: index,
                        range: lines::without_blanks(&row.line.text, 0..row.line.text.len()),
                    }),
                    _ => row.spans.extend_from_slice(emphasis.spans(side, index)),
                }
            }
        }
    }
}

impl Row<'_> {
    /// The character of a conflict marker, which no parent has.
    fn marker(&self) -> Option<u8> {
        let word = lines::content(&self.line.text).split(|&byte| byte == b' ').next()?;
        let is_marker = word.len() >= MARKER && word.iter().all(|&byte| byte == word[0]);
        (is_marker && !self.given.signs.contains(&b' ')).then(|| word[0])
    }
}

fn join_spans(spans: &mut Vec<Span>) {
    spans.retain(|span| !span.range.is_empty());
    spans.sort_by_key(|span| span.range.start);
    spans.dedup_by(|next, span| {
        let overlaps = next.range.start <= span.range.end;
        if overlaps {
            span.range.end = span.range.end.max(next.range.end);
        }
        overlaps
    });
}
