//! Aligns the two ends of one move, and describes each line by line.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use super::{FileId, MovedText, OtherEnd};
use crate::align::moves::End;
use crate::align::readable::{Match, are_unrelated_records};
use crate::align::{Keeper, in_bytes, kept_runs, whole};
use crate::base::{Pair, Region, SIDES, Side};
use crate::diff::{Diff, Emphasis, Kind, Likeness, Refiner, Span};
use crate::tokens::{Tokens, Unit, chars, lines};

/// In a move of more bytes than this, equal lines are paired first, and only the rest is aligned by word.
const LONG_MOVE: usize = 2 << 10;

/// The lines of a diff as they are shown, which for a legacy encoding are not those that were compared.
pub struct Shown<'a> {
    pub diff: &'a Diff<'a>,
    pub file: &'a FileId,
    pub lines: Pair<&'a Tokens<'a>>,
}

impl Shown<'_> {
    /// For each of some lines, its number in its file if it is a changed line.
    fn numbers(&self, side: Side, lines: Range<usize>) -> Vec<Option<usize>> {
        let (script, mut numbers) = (&self.diff.script, vec![None; lines.len()]);
        let first = script.changes.partition_point(|change| side.range(change).end <= lines.start);
        let changes =
            script.changes[first..].iter().map(|change| side.range(change)).zip(&script.kinds[first..]);
        for (changed, kind) in changes.take_while(|(changed, _)| changed.start < lines.end) {
            for line in changed.start.max(lines.start)..changed.end.min(lines.end) {
                numbers[line - lines.start] =
                    (*kind == Kind::Shown).then(|| side.pick(&self.diff.origin()) + line + 1);
            }
        }
        numbers
    }
}

/// One end of a move, line by line.
pub struct Described {
    pub part: usize,
    pub texts: Vec<MovedText>,
    pub edits: Vec<Span>,
}

/// Aligns the two ends of a move. `None` if they are unrelated, or one of them has no changed line.
pub fn describe(shown: Pair<&Shown>, mut ends: Pair<End>) -> Option<Pair<Described>> {
    let all_lines = SIDES.map(|side| *side.pick(&side.pick(&shown).lines));
    take_blank_lines(&mut ends, all_lines);
    let first = all_lines.zip(ends.each()).map(|(lines, end)| lines.index_at(end.bytes.start));
    let text = all_lines.zip(ends.each()).map(|(lines, end)| &lines.text[end.bytes.clone()]);
    let last = all_lines.zip(ends.each()).map(|(lines, end)| lines.count_before(end.bytes.end));
    let within = Region { old: first.old..last.old, new: first.new..last.new };
    let is_changed = |side: Side, line: usize| side.pick(&shown).numbers(side, line..line + 1)[0].is_some();
    if are_unrelated_records(all_lines, &within, is_changed) {
        return None;
    }
    let numbers = SIDES.map(|side| side.pick(&shown).numbers(side, side.range(&within)));
    let number = |side: Side, line: usize| *side.pick(&numbers).get(line)?;
    let diff = shown.new.diff;
    let refiner = Refiner::unlimited(diff.options);
    let lines = refiner.lines(text);
    let emphasis = refiner.emphasis(lines.each(), &matches(lines.each(), diff, &refiner));
    let partners = partners(&emphasis, lines.each());

    // The first line of an end may start within a line of its file.
    let offset = |side: Side, line: usize| {
        if line > 0 {
            0
        } else {
            side.pick(&ends).bytes.start - side.pick(&all_lines).start(*side.pick(&first))
        }
    };
    let edits_of = |side: Side, line: usize| {
        let text = side.pick(&lines).get(line);
        let whole = (emphasis.likeness(side, line) == Likeness::Unlike)
            .then(|| lines::without_blanks(text, 0..text.len()));
        let ranges = emphasis.spans(side, line).iter().map(|span| span.range.clone()).chain(whole);
        ranges
            .filter(|range| !range.is_empty())
            .map(move |range| (chars::is_blank(&text[range.clone()]), range))
    };
    let changed = SIDES.map(|side| {
        Vec::from_iter((0..side.pick(&lines).len()).filter(|&line| number(side, line).is_some()))
    });
    let has_edit = |side: Side, line: usize| edits_of(side, line).any(|(is_blank, _)| !is_blank);
    // A stray kept line counts too, since the other end may lack it.
    let is_edited = SIDES.any(|&side| (0..side.pick(&lines).len()).any(|line| has_edit(side, line)));
    let describe_end = |side: Side| {
        let (other, changed_lines) = (side.other(), side.pick(&changed));
        let file = other.pick(&shown).file;
        let line = number(other, *other.pick(&changed).first()?)?;
        let other_end = Arc::new(OtherEnd {
            side: other,
            file: file.index,
            path: other.pick(&file.paths).clone(),
            line,
            is_edited,
        });
        let mut end = Described { part: side.pick(&ends).part, texts: Vec::new(), edits: Vec::new() };
        for &index in changed_lines {
            let (line, offset) = (side.pick(&first) + index, offset(side, index));
            let edits = edits_of(side, index).filter(|(is_blank, _)| !is_blank || diff.unit() != Unit::Word);
            end.edits.extend(
                edits.map(|(_, range)| Span { line, range: offset + range.start..offset + range.end }),
            );
            end.texts.push(MovedText {
                line,
                range: offset..offset + lines::body(side.pick(&lines).get(index)).len(),
                other_end: other_end.clone(),
                partner: side.pick(&partners)[index].and_then(|partner| number(other, partner)),
                is_first: index == changed_lines[0],
                is_edited: has_edit(side, index),
            });
        }
        Some(end)
    };
    Some(Pair::new(describe_end(Side::Old)?, describe_end(Side::New)?))
}

/// Extends both ends over the blank lines that follow both.
fn take_blank_lines(ends: &mut Pair<End>, lines: Pair<&Tokens>) {
    let blank_after = |(end, lines): (&End, &Tokens)| {
        let next = lines.count_before(end.bytes.end);
        (next < lines.len() && lines.start(next) == end.bytes.end && chars::is_blank(lines.get(next)))
            .then(|| lines.range(next).end)
    };
    while let Pair { old: Some(old), new: Some(new) } = ends.each().zip(lines).map(blank_after) {
        (ends.old.bytes.end, ends.new.bytes.end) = (old, new);
    }
}

/// For each line of each end, the line of the other end that shares most text with it. Blank lines that
/// follow partners are partners too.
fn partners(emphasis: &Emphasis, lines: Pair<&Tokens>) -> Pair<Vec<Option<usize>>> {
    let mut best = lines.map(|lines| vec![(0, None); lines.len()]);
    let mut offer = |at: Pair<usize>, weight: usize| {
        for side in SIDES.both() {
            let known = &mut side.pick_mut(&mut best)[*side.pick(&at)];
            if weight > known.0 {
                *known = (weight, Some(*side.other().pick(&at)));
            }
        }
    };
    for link in &emphasis.links {
        offer(link.lines, link.weight);
        let are_blank = |at: &Pair<usize>| {
            lines.zip(*at).all(|&(lines, at)| at < lines.len() && chars::is_blank(lines.get(at)))
        };
        (1..)
            .map(|below| link.lines.map(|line| line + below))
            .take_while(are_blank)
            .for_each(|at| offer(at, 1));
    }
    best.map(|best| best.into_iter().map(|(_, partner)| partner).collect())
}

/// What the two ends of a move share.
fn matches(lines: Pair<&Tokens>, diff: &Diff, refiner: &Refiner) -> Vec<Match> {
    let (all, mut matches) = (whole(lines), Vec::new());
    let trimmed = |at: Pair<usize>| {
        lines.zip(at).map(|(lines, line)| lines::without_blanks(lines.text, lines.range(line)))
    };
    let is_same = |at: Pair<usize>| lines.old.get(at.old).trim_ascii() == lines.new.get(at.new).trim_ascii();
    let mut keeper = Keeper::new(&all);
    if all.old == all.new && all.old.clone().all(|line| is_same(Pair::new(line, line))) {
        keeper.keep(&all);
    } else if lines.old.text.len() > LONG_MOVE {
        let mut symbols = HashMap::new();
        let Pair { old, new } = lines.map(|lines| {
            let mut symbol = |line| {
                let next = symbols.len() as u32;
                *symbols.entry(line).or_insert(next)
            };
            Vec::from_iter(lines.iter().map(|line| symbol(line.trim_ascii())))
        });
        let changes = diff.options.solver.script(&old, &new).changes;
        let pairs = kept_runs(&all, &changes)
            .flat_map(|(kept, _)| kept.old.zip(kept.new))
            .map(|(old, new)| Pair::new(old, new));
        pairs.filter(|&at| !chars::is_blank(lines.old.get(at.old))).for_each(|at| keeper.keep_one(at));
    }
    for (kept, edited) in kept_runs(&all, &keeper.finish()) {
        let same = kept.old.zip(kept.new).map(|(old, new)| trimmed(Pair::new(old, new)));
        matches.extend(same.filter(|same| !same.old.is_empty()).map(|Pair { old, new }| Match { old, new }));
        if let Some(bytes) = edited.map(|edited| in_bytes(lines, edited)) {
            let text = SIDES.map(|side| &side.pick(&lines).text[side.range(&bytes)]);
            matches.extend(
                refiner
                    .matches(text, &bytes)
                    .iter()
                    .map(|found| found.shifted(bytes.old.start, bytes.new.start)),
            );
        }
    }
    matches
}
