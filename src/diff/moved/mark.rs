//! Finds the moves among the diffs of one comparison, and records them in each.

use std::borrow::Cow;
use std::sync::Arc;

use lcsdiff::lcs::Change;

use super::{MovedText, Moves, OtherEnd};
use crate::align::moves::{self, End, Part};
use crate::align::readable::Match;
use crate::align::{in_bytes, size};
use crate::base::{LARGE, Pair, SIDES, Side, ordered};
use crate::diff::{Detail, Diff, Emphasis, Kind, Likeness, Refiner, Span};
use crate::input::patch::Excerpt;
use crate::tokens::{Tokens, Unit, chars, lines};

/// How a move names the file that a diff belongs to.
#[derive(Clone)]
pub struct FileId {
    /// The file's place in the run.
    pub index: usize,
    pub paths: Pair<Arc<[u8]>>,
}

/// `files` has an entry for each of `diffs`, which must all have the same options.
pub fn mark_moves(diffs: &mut [Diff], files: &[FileId]) {
    let found = find(diffs, files);
    let replace_colours = Excerpt::show_moves(diffs.iter().filter_map(|diff| diff.excerpt));
    for (diff, moves) in diffs.iter_mut().zip(found) {
        diff.script.moves = Moves { replace_colours, ..moves };
    }
}

/// The lines of a diff as they are shown, which for a legacy encoding are not those that were compared.
struct Shown<'a> {
    diff: &'a Diff<'a>,
    file: &'a FileId,
    lines: Pair<&'a Tokens<'a>>,
}

fn find(diffs: &[Diff], files: &[FileId]) -> Vec<Moves> {
    let Some(options) = diffs.first().map(|diff| diff.options) else { return Vec::new() };
    let recode = |diff: &Diff| {
        let is_recoded = diff.texts.any(|text| text.is_recoded_for_display());
        is_recoded.then(|| diff.texts.map(|text| Cow::into_owned(text.display(&text.bytes))))
    };
    let recoded: Vec<_> = diffs.iter().map(recode).collect();
    let split = |text| Tokens::lines(text, &options.tokens.rules);
    let recoded: Vec<_> =
        recoded.iter().map(|texts| Some(texts.as_ref()?.each().map(|text| split(text)))).collect();
    let shown: Vec<Shown> = (diffs.iter().zip(files).zip(&recoded))
        .map(|((diff, file), recoded)| Shown {
            diff,
            file,
            lines: recoded.as_ref().unwrap_or(&diff.lines).each(),
        })
        .collect();

    let changes: Vec<_> =
        diffs.iter().flat_map(|diff| diff.script.changes.iter().map(move |change| (diff, change))).collect();
    let is_large =
        changes.iter().map(|(diff, change)| size(&in_bytes(diff.lines.each(), change))).sum::<usize>()
            > LARGE / 4;
    let mut in_place =
        ordered::map_if(is_large, changes, |(diff, change)| diff.kept_within(change)).into_iter();
    let mut all: Vec<Moves> = (diffs.iter())
        .map(|diff| Moves {
            in_place: in_place.by_ref().take(diff.script.changes.len()).collect(),
            ..Moves::default()
        })
        .collect();
    let parts: Vec<Part> = shown.iter().zip(&all).map(|(shown, moves)| shown.part(&moves.in_place)).collect();

    let describe = |ends: Pair<End>| describe(ends.each().map(|end| &shown[end.part]), ends);
    for ends in
        ordered::map_if(is_large, moves::find(&parts, &options.tokens), describe).into_iter().flatten()
    {
        for (side, end) in SIDES.zip(ends).both() {
            side.pick_mut(&mut all[end.part].texts).extend(end.texts);
            side.pick_mut(&mut all[end.part].edits).extend(end.edits);
        }
    }
    for moves in &mut all {
        moves.texts.old.sort_by_key(|text| (text.line, text.range.start));
        moves.edits.old.sort_by_key(|edit| (edit.line, edit.range.start));
    }
    all
}

impl Diff<'_> {
    /// The text that a change keeps where it stands, in bytes from the start of the change.
    fn kept_within(&self, change: &Change) -> Vec<Match> {
        match &self.script.detail {
            Detail::Inline(inline) => inline.kept(self.lines.each(), change),
            Detail::ByLine(refiner) => self.matches_in_place(change, refiner).into(),
        }
    }
}

impl<'a> Shown<'a> {
    fn part(&self, in_place: &[Vec<Match>]) -> Part<'a> {
        let diff = self.diff;
        // A merge is shown once for each parent, and a hunk that is cut off may be shown as plain text.
        let is_ordinary =
            diff.excerpt.is_none_or(|excerpt| excerpt.hunk.parents() == 1 && excerpt.hunk.cut_off.is_none());
        let mut kept = Vec::new();
        for (change, matches) in diff.script.changes.iter().zip(in_place) {
            let bytes = in_bytes(self.lines, change);
            kept.extend(matches.iter().map(|found| found.shifted(bytes.old.start, bytes.new.start)));
        }
        Part {
            file: self.file.index,
            origin: diff.origin(),
            lines: self.lines,
            changes: diff.shown_changes().filter(|_| is_ordinary && diff.differs()).cloned().collect(),
            in_place: kept,
        }
    }

    fn is_changed(&self, side: Side, line: usize) -> bool {
        let changes = &self.diff.script.changes;
        let at = changes.partition_point(|change| side.range(change).end <= line);
        changes.get(at).is_some_and(|change| side.range(change).contains(&line))
            && self.diff.script.kinds[at] == Kind::Shown
    }

    /// The number of a line in its file, if it is a changed line.
    fn number(&self, side: Side, line: usize) -> Option<usize> {
        self.is_changed(side, line).then(|| side.pick(&self.diff.origin()) + line + 1)
    }
}

/// One end of a move, line by line.
struct Described {
    part: usize,
    texts: Vec<MovedText>,
    edits: Vec<Span>,
}

/// Aligns the two ends of a move. `None` if one of them has no changed line.
fn describe(shown: Pair<&Shown>, mut ends: Pair<End>) -> Option<Pair<Described>> {
    let all_lines = SIDES.map(|side| *side.pick(&side.pick(&shown).lines));
    take_blank_lines(&mut ends, all_lines);
    let first = all_lines.zip(ends.each()).map(|(lines, end)| lines.count_before(end.bytes.start + 1) - 1);
    let text = all_lines.zip(ends.each()).map(|(lines, end)| &lines.text[end.bytes.clone()]);
    let diff = shown.new.diff;
    let refiner = Refiner::unlimited(diff.options);
    let (lines, emphasis) = (refiner.lines(text), refiner.refine(text));
    let partners = partners(&emphasis, lines.each());

    let number = |side: Side, line: usize| side.pick(&shown).number(side, side.pick(&first) + line);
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
