//! A diff by word, character or byte, and how its changes fall into lines.

use std::ops::Range;

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{kept_from, kept_pairs};

use super::Kind;
use super::emphasis::{Emphasis, Span};
use super::pieces::{Interleaving, Piece, pieces, with_respacing};
use super::respacing;
use crate::align::{LineCursor, in_bytes, kept_runs};
use crate::base::{ByteRanges, Pair, SIDES, Side};
use crate::tokens::{Rules, Tokens};

pub struct Inline<'a> {
    tokens: Pair<Tokens<'a>>,
    changes: Vec<Change>,
    /// The changed white space that is marked, in order.
    respaced: Vec<ByteRanges>,
    /// For each change to lines, its `position` and the tokens in those lines.
    regions: Vec<(usize, Change)>,
}

/// A key that increases from each change to the next.
fn position(change: &Change) -> usize {
    change.old.start + change.new.start
}

/// The changes to white space that lie in some whole lines.
fn respaced_in<'a>(respaced: &'a [ByteRanges], lines: &ByteRanges) -> &'a [ByteRanges] {
    let first = respaced
        .partition_point(|found| found.old.start < lines.old.start || found.new.start < lines.new.start);
    let is_within = |found: &&ByteRanges| found.old.end <= lines.old.end && found.new.end <= lines.new.end;
    &respaced[first..first + respaced[first..].iter().take_while(is_within).count()]
}

/// Collects line changes from regions that are given top to bottom.
struct Regions<'a> {
    tokens: Pair<&'a Tokens<'a>>,
    lines: Pair<&'a Tokens<'a>>,
    respaced: &'a [ByteRanges],
    show_spacing: bool,
    /// The first token after the regions so far.
    next_token: Pair<usize>,
    changes: Vec<Change>,
    kinds: Vec<Kind>,
    regions: Vec<(usize, Change)>,
}

impl Regions<'_> {
    /// Adds lines that keep `kept` tokens, none of which is shared with a line outside them.
    fn add(&mut self, region: Change, kept: usize) {
        let (mut edited, first) = (false, self.next_token);
        for (side, next) in SIDES.zip(self.next_token.each_mut()).both() {
            let (tokens, end) =
                (side.pick(&self.tokens), side.pick(&self.lines).start(side.range(&region).end));
            let count = kept
                + (*next + kept..tokens.len()).take_while(|&token| tokens.range(token).start < end).count();
            edited |= count > kept;
            *next += count;
        }
        edited |= !self.respaced.is_empty()
            && !respaced_in(self.respaced, &in_bytes(self.lines, &region)).is_empty();
        let text =
            |side: Side| &side.pick(&self.lines).text[side.pick(&self.lines).span(side.range(&region))];
        let kind = match (edited, self.show_spacing) {
            (false, true) if text(Side::Old) == text(Side::New) => return,
            (false, false) if region.old.len() == region.new.len() => return,
            (false, false) => Kind::Rewrapped,
            _ => Kind::Shown,
        };
        let tokens = Change { old: first.old..self.next_token.old, new: first.new..self.next_token.new };
        match self.changes.last_mut().zip(self.regions.last_mut()) {
            Some((last, (_, within)))
                if last.old.end == region.old.start && self.kinds.last() == Some(&kind) =>
            {
                (last.old.end, last.new.end) = (region.old.end, region.new.end);
                (within.old.end, within.new.end) = (tokens.old.end, tokens.new.end);
            }
            _ => {
                self.regions.push((position(&region), tokens));
                self.changes.push(region);
                self.kinds.push(kind);
            }
        }
    }

    /// Adds lines that keep no token. Equal blank lines at either end stay unchanged.
    fn add_between(&mut self, Change { mut old, mut new }: Change, next_kept: Pair<usize>) {
        let (lines, tokens) = (self.lines, self.tokens);
        // The text from the first token in these lines to the last.
        let taken =
            tokens.zip(self.next_token.zip(next_kept)).map(|(tokens, (first, end))| tokens.span(first..end));
        let same = |at: Pair<usize>| {
            let is_bare = |&side: &Side| {
                let (line, taken) = (side.pick(&lines).range(*side.pick(&at)), side.pick(&taken));
                taken.is_empty() || line.end <= taken.start || taken.end <= line.start
            };
            lines.old.get(at.old) == lines.new.get(at.new) && SIDES.all(is_bare)
        };
        while !old.is_empty() && !new.is_empty() && same(Pair::new(old.start, new.start)) {
            (old.start, new.start) = (old.start + 1, new.start + 1);
        }
        while !old.is_empty() && !new.is_empty() && same(Pair::new(old.end - 1, new.end - 1)) {
            (old.end, new.end) = (old.end - 1, new.end - 1);
        }
        if !old.is_empty() || !new.is_empty() {
            self.add(Change { old, new }, 0);
        }
    }
}

impl<'a> Inline<'a> {
    /// Also returns the changes to lines. Lines that share a kept token belong to the same change.
    pub(super) fn new(
        tokens: Pair<Tokens<'a>>,
        changes: Vec<Change>,
        respaced: Vec<ByteRanges>,
        lines: Pair<&Tokens>,
        show_spacing: bool,
    ) -> (Self, Vec<Change>, Vec<Kind>) {
        let mut found = Regions {
            tokens: tokens.each(),
            lines,
            respaced: &respaced,
            show_spacing,
            next_token: Pair::default(),
            changes: Vec::new(),
            kinds: Vec::new(),
            regions: Vec::new(),
        };
        let mut cursors = lines.map(|lines| LineCursor::new(lines, 0));
        let (mut tied, mut kept) = (Change { old: 0..0, new: 0..0 }, 0);
        kept_pairs(&changes, tokens.old.len()).for_each(|(old_token, new_token)| {
            let old = cursors.old.line_of(tokens.old.range(old_token).start);
            let new = cursors.new.line_of(tokens.new.range(new_token).start);
            if old >= tied.old.end && new >= tied.new.end {
                found.add(tied.clone(), std::mem::take(&mut kept));
                if old > tied.old.end || new > tied.new.end {
                    found.add_between(
                        Change { old: tied.old.end..old, new: tied.new.end..new },
                        Pair::new(old_token, new_token),
                    );
                }
                (tied.old.start, tied.new.start) = (old, new);
            }
            (tied.old.end, tied.new.end, kept) = (old + 1, new + 1, kept + 1);
        });
        found.add(tied.clone(), kept);
        found.add_between(
            Change { old: tied.old.end..lines.old.len(), new: tied.new.end..lines.new.len() },
            tokens.each().map(Tokens::len),
        );
        let Regions { changes: line_changes, kinds, regions, .. } = found;
        (Self { tokens, changes, respaced, regions }, line_changes, kinds)
    }

    /// The tokens in a change's lines.
    fn tokens_in(&self, change: &Change) -> &Change {
        &self.regions[self.regions.partition_point(|region| region.0 < position(change))].1
    }

    /// The token changes, cut to `within`.
    fn edits(&self, within: &Change) -> impl Iterator<Item = Change> {
        let first = self.changes.partition_point(|edit| edit.old.end < within.old.start);
        let clip = |range: &Range<usize>, to: &Range<usize>| {
            range.start.clamp(to.start, to.end)..range.end.clamp(to.start, to.end)
        };
        self.changes[first..]
            .iter()
            .take_while(|edit| edit.old.start <= within.old.end)
            .map(move |edit| Change { old: clip(&edit.old, &within.old), new: clip(&edit.new, &within.new) })
            .filter(|edit| !edit.old.is_empty() || !edit.new.is_empty())
    }

    /// The tokens removed and added in a change's lines.
    pub fn count(&self, change: &Change) -> Pair<usize> {
        let add =
            |sum: Pair<usize>, edit: Change| Pair::new(sum.old + edit.old.len(), sum.new + edit.new.len());
        self.edits(self.tokens_in(change)).fold(Pair::default(), add)
    }

    /// A change as kept, removed and added text in reading order.
    pub fn pieces(
        &self,
        lines: Pair<&Tokens>,
        change: &Change,
        interleaving: Interleaving,
    ) -> Vec<Piece<'a>> {
        let bounds = in_bytes(lines, change);
        let respaced = respaced_in(&self.respaced, &bounds);
        let pieces = pieces(self.tokens.each(), bounds, self.edits(self.tokens_in(change)), interleaving);
        with_respacing(pieces, self.tokens.each().map(|tokens| tokens.text), respaced)
    }

    /// Every change to white space that the words pass over, whether or not it is marked.
    pub fn respacing<'b>(&'b self, rules: &'b Rules) -> impl Iterator<Item = ByteRanges> {
        respacing::find(self.tokens.each(), &self.changes, rules)
    }

    /// The runs of tokens that a change keeps, in bytes from the start of its lines.
    pub fn kept(&self, lines: Pair<&Tokens>, change: &Change) -> Vec<ByteRanges> {
        let (within, start) = (self.tokens_in(change), in_bytes(lines, change));
        let edits: Vec<Change> = self.edits(within).collect();
        let runs = kept_runs(within, &edits).filter(|(kept, _)| !kept.old.is_empty());
        let from = |bytes: Range<usize>, start: usize| bytes.start - start..bytes.end - start;
        runs.map(|(kept, _)| in_bytes(self.tokens.each(), &kept))
            .map(|kept| ByteRanges {
                old: from(kept.old, start.old.start),
                new: from(kept.new, start.new.start),
            })
            .collect()
    }

    pub fn emphasis(&self, lines: Pair<&Tokens>, change: &Change) -> Emphasis {
        let within = self.tokens_in(change);
        let edits: Vec<Change> = self.edits(within).collect();
        let cursor = |side: Side| LineCursor::new(side.pick::<&Tokens>(&lines), side.range(change).start);
        let respaced = respaced_in(&self.respaced, &in_bytes(lines, change));
        let spans = SIDES.map(|side| {
            let (tokens, lines, mut cursor) = (side.pick(&self.tokens), side.pick(&lines), cursor(side));
            let mut spans: Vec<Span> = Vec::new();
            for run in edits.iter().map(|edit| side.range(edit)) {
                for token in run.clone() {
                    let range = tokens.range(token);
                    let line = cursor.line_of(range.start);
                    let (start, line) = (lines.start(line), line - side.range(change).start);
                    match spans.last_mut() {
                        Some(last) if last.line == line && token > run.start => {
                            last.range.end = range.end - start
                        }
                        _ => spans.push(Span { line, range: range.start - start..range.end - start }),
                    }
                }
            }
            let mut cursor = LineCursor::new(lines, side.range(change).start);
            for range in respaced.iter().map(|found| side.range(found)).filter(|range| !range.is_empty()) {
                let line = cursor.line_of(range.start);
                let (start, line) = (lines.start(line), line - side.range(change).start);
                spans.push(Span { line, range: range.start - start..range.end - start });
            }
            if !respaced.is_empty() {
                spans.sort_by_key(|span| (span.line, span.range.start));
            }
            spans
        });
        let (mut emphasis, mut cursors) = (Emphasis { spans, ..Emphasis::default() }, SIDES.map(cursor));
        for (old, new) in kept_from((within.old.start, within.new.start), &edits, within.old.end) {
            let old = cursors.old.line_of(self.tokens.old.range(old).start) - change.old.start;
            let new = cursors.new.line_of(self.tokens.new.range(new).start) - change.new.start;
            emphasis.link(Pair::new(old, new), 1);
        }
        emphasis.find_edited(|side, span| {
            side.pick(&lines).get(side.range(change).start + span.line)[span.range.clone()]
                .trim_ascii()
                .is_empty()
        });
        emphasis
    }
}
