//! Decides which parts of a long line a view leaves out. Each is a *fold*, shown as a label with its size.
//!
//! Two things are folded: the long unchanged stretches of a huge line, and [blobs] whether they changed or
//! not. Any other changed text is always shown. A fold lies within one line, unless the blob is [wrapped].

mod blobs;
mod wrapped;

use std::fmt;
use std::ops::Range;

use crate::base::Side;
use crate::diff::{LONG_LINE, Line, Span};
use crate::tokens::{chars, lines};
use blobs::{Blob, Encoding};
pub use wrapped::Wrapped;

/// Data or minified code is huge past [`LONG_LINE`] bytes. Any other line is huge only past this many, which
/// leaves an ordinary paragraph whole.
pub const LONG_PARAGRAPH: usize = 8000;

/// The bytes that stay at each end of an unchanged stretch.
const KEEP: usize = 60;

/// The edits in a blob are shown if there are at most this many, with this many bytes in all.
const FEW_EDITS: usize = 8;
const FEW_BYTES: usize = 200;

/// How much an output leaves out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Folding {
    Off,
    /// In a pipe: only the unchanged stretches of a long line, and only in a diff by word, character or byte.
    Inline,
    /// Everything that this module describes, in every view.
    Full,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fold {
    pub range: Range<usize>,
    /// How many lines it touches.
    lines: usize,
    /// `None` unless it lies within a blob.
    encoding: Option<Encoding>,
    /// The side of a blob that changed within the fold.
    pub changed: Option<Side>,
}

impl fmt::Display for Fold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changed = if self.changed.is_some() { " changed" } else { "" };
        let encoding = match self.encoding {
            Some(Encoding::Base64) => " of base64",
            Some(Encoding::Hex) => " of hex",
            None => "",
        };
        let (size, unit) = if self.lines > 1 { (self.lines, "lines") } else { (self.range.len(), "bytes") };
        write!(f, "[… {size}{changed} {unit}{encoding} …]")
    }
}

impl Fold {
    /// The middle of some unchanged text, if that is long. With `at_words`, it avoids cutting a word.
    pub fn within(text: &[u8], at_words: bool) -> Option<Self> {
        if text.len() <= 3 * KEEP {
            return None;
        }
        let (mut head, mut tail) = (boundary(text, KEEP), boundary(text, text.len() - KEEP));
        if at_words {
            head = between_words(text, (KEEP / 4..=head).rev()).unwrap_or(head);
            tail = between_words(text, tail..text.len() - KEEP / 4).unwrap_or(tail);
        }
        Some(Self { range: head..tail, lines: 1, encoding: None, changed: None })
    }

    pub fn shifted(self, by: usize) -> Self {
        Self { range: self.range.start + by..self.range.end + by, ..self }
    }
}

/// What a view makes of one line.
#[derive(Default)]
pub struct Folded {
    /// In order.
    pub folds: Vec<Fold>,
    /// What to emphasise instead of the line's own spans, if a blob was compared with its other version.
    pub spans: Option<Vec<Span>>,
}

impl Folding {
    /// Whether a line of this length may have a fold.
    #[inline]
    pub fn may_fold(self, length: usize) -> bool {
        length > LONG_LINE && self == Self::Full
    }

    /// `shown` has any further ranges that count as changed. An empty one is the place of a removal.
    #[inline]
    pub fn line(self, line: &Line, shown: &[Range<usize>]) -> Folded {
        if self.may_fold(line.text.len()) { fold(line, shown) } else { Folded::default() }
    }
}

fn fold(line: &Line, shown: &[Range<usize>]) -> Folded {
    let text = lines::content(&line.text);
    let (blobs, is_huge) = (blobs::find(text), is_huge(text));
    if blobs.is_empty() && !is_huge {
        return Folded::default();
    }
    let mut changes = changes(line, shown);
    let (mut folds, mut is_narrowed) = (Vec::new(), false);
    let facing = if blobs.is_empty() { Vec::new() } else { blobs::find(line.facing) };
    let mut in_blobs = Vec::new();
    for (at, blob) in blobs.iter().enumerate() {
        let marked = Vec::from_iter(clipped(&changes, &blob.range));
        // A whole blob may be one word, so the two versions of it are compared digit by digit.
        let exact = (!marked.is_empty() && facing.len() == blobs.len())
            .then(|| differences(text, blob, &line.facing[facing[at].range.clone()]));
        match exact.filter(|exact| are_few(exact)) {
            Some(exact) => {
                in_blobs.extend(exact);
                is_narrowed = true;
            }
            None if are_few(&marked) => in_blobs.extend(marked),
            None => {
                let range = blob.range.start + blobs::WINDOW..blob.range.end - blobs::WINDOW;
                in_blobs.extend(marked.into_iter().chain([range.clone()]));
                folds.push(Fold { range, lines: 1, encoding: Some(blob.encoding), changed: line.changed });
            }
        }
    }
    let ranges = Vec::from_iter(blobs.iter().map(|blob| blob.range.clone()));
    let around = gaps(&ranges, 0..line.text.len());
    changes = joined(around.flat_map(|gap| clipped(&changes, &gap).collect::<Vec<_>>()).chain(in_blobs));

    if !folds.is_empty() && !line.facing.is_empty() {
        // The alignment of two unrelated blobs may have given up the quote and comma after them.
        let shared = unshared(text, lines::content(line.facing)).end.max(ranges[ranges.len() - 1].end);
        changes = clipped(&changes, &(0..shared)).collect();
        is_narrowed = true;
    }

    let foldable = if is_huge { std::slice::from_ref(&(0..text.len())).to_vec() } else { ranges };
    for stretch in foldable.into_iter().flat_map(|range| gaps(&changes, range)) {
        let Some(fold) = Fold::within(&text[stretch.clone()], true) else { continue };
        let fold = fold.shifted(stretch.start);
        let blob = blobs.get(blobs.partition_point(|blob| blob.range.end < fold.range.end));
        let encoding = blob.filter(|blob| blob.range.start <= fold.range.start).map(|blob| blob.encoding);
        folds.push(Fold { encoding, ..fold });
    }
    folds.sort_unstable_by_key(|fold| fold.range.start);
    let spans = changes.into_iter().filter(|range| !range.is_empty()).map(|range| Span { line: 0, range });
    Folded { folds, spans: is_narrowed.then(|| spans.collect()) }
}

/// Data and minified code have much punctuation, and more of it than spaces. Prose has neither.
fn is_huge(text: &[u8]) -> bool {
    let count = |is_counted: fn(&u8) -> bool| text.iter().filter(|byte| is_counted(byte)).count();
    let is_dense = || count(u8::is_ascii_punctuation) > count(u8::is_ascii_whitespace).max(text.len() / 16);
    text.len() > LONG_PARAGRAPH || text.len() > LONG_LINE && is_dense()
}

/// The changed parts of a line, in order and apart. An empty one is a place where only the other side has text.
fn changes(line: &Line, shown: &[Range<usize>]) -> Vec<Range<usize>> {
    let (text, facing) = (lines::content(&line.text), lines::content(line.facing));
    let mut changes = shown.to_vec();
    if line.is_unrelated() {
        changes.push(0..text.len());
    } else if !facing.is_empty() && facing != text {
        let Range { start, end } = unshared(text, facing);
        changes.extend([start..start, end..end]);
    }
    joined(changes.into_iter().chain(line.spans.iter().map(|span| span.range.clone())))
}

/// The part of `text` between the start and the end that it shares with `other`.
fn unshared(text: &[u8], other: &[u8]) -> Range<usize> {
    let is_same = |(a, b): &(&u8, &u8)| a == b;
    let head = text.iter().zip(other).take_while(is_same).count();
    let tail = text[head..].iter().rev().zip(other[head..].iter().rev()).take_while(is_same).count();
    head..text.len() - tail
}

/// Where a blob differs from its other version: in single digits if the lengths are equal, or else in one range.
fn differences(text: &[u8], blob: &Blob, other: &[u8]) -> Vec<Range<usize>> {
    let (own, start) = (&text[blob.range.clone()], blob.range.start);
    if own.len() == other.len() {
        return joined(
            (0..own.len()).filter(|&at| own[at] != other[at]).map(|at| start + at..start + at + 1),
        );
    }
    let middle = unshared(own, other);
    std::iter::once(start + middle.start..start + middle.end).collect()
}

fn are_few(edits: &[Range<usize>]) -> bool {
    edits.len() <= FEW_EDITS && edits.iter().map(Range::len).sum::<usize>() <= FEW_BYTES
}

/// Sorts ranges, and joins those that overlap or touch.
fn joined(ranges: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut ranges: Vec<_> = ranges.collect();
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        last.end = if touches { last.end.max(next.end) } else { last.end };
        touches
    });
    ranges
}

/// The parts of some sorted ranges that are `within` another. A range that only touches it becomes empty.
pub fn clipped<'a>(
    ranges: &'a [Range<usize>],
    within: &Range<usize>,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let Range { start, end } = *within;
    let rest = &ranges[ranges.partition_point(|range| range.end < start)..];
    rest.iter()
        .take_while(move |range| range.start <= end)
        .map(move |range| range.start.max(start)..range.end.min(end))
}

/// What some sorted ranges leave of another.
fn gaps(ranges: &[Range<usize>], within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut start = within.start;
    let stops = clipped(ranges, &within).chain(std::iter::once(within.end..within.end));
    stops.map(move |stop| std::mem::replace(&mut start, stop.end)..stop.start)
}

/// The first of `places` that is beside a space, or else beside ASCII punctuation.
fn between_words(text: &[u8], mut places: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    let beside = |at: usize, test: fn(&u8) -> bool| {
        text[at - 1..=at].iter().any(test) && chars::stands_alone(text, at - 1)
    };
    let spaced = places.clone().find(|&at| text[at] == b' ' || beside(at, u8::is_ascii_whitespace));
    spaced.or_else(|| places.find(|&at| beside(at, u8::is_ascii_punctuation)))
}

/// The nearest place at or after `at` that is sure not to split a character.
fn boundary(text: &[u8], at: usize) -> usize {
    let start = (0..=at).rfind(|&at| !chars::continues(text[at])).unwrap_or(0).max(at.saturating_sub(3));
    let mut end = None;
    chars::each(&text[start..text.len().min(start + KEEP)], |character| {
        end = end.or(Some(start + character.end))
    });
    end.unwrap_or(at)
}
