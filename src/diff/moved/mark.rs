//! Finds the moves among the diffs of one comparison, and records them in each.

use std::borrow::Cow;
use std::sync::Arc;

use lcsdiff::lcs::Change;

use super::Moves;
use super::describe::{Shown, describe};
use crate::align::moves::{self, End, Part};
use crate::align::readable::Match;
use crate::align::{in_bytes, size};
use crate::base::{LARGE, Pair, SIDES, ordered};
use crate::diff::{Detail, Diff};
use crate::input::patch::Excerpt;
use crate::tokens::Tokens;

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
}
