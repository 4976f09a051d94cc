//! The moves in a diff, line by line, and how they change its emphasis.

mod describe;
mod mark;

use std::ops::Range;
use std::sync::Arc;

use lcsdiff::lcs::Change;

pub use mark::{FileId, mark_moves};

use super::{Emphasis, Likeness, Span};
use crate::align::readable::Match;
use crate::base::{Pair, SIDES, Side};
use crate::tokens::{Tokens, lines};

/// The part of a changed line that belongs to one move.
pub struct MovedText {
    line: usize,
    /// In bytes of the line as it is shown.
    pub range: Range<usize>,
    pub other_end: Arc<OtherEnd>,
    /// The number of the changed line at the other end that shares most text with it.
    pub partner: Option<usize>,
    /// Whether it begins its end of the move.
    pub is_first: bool,
    /// Whether it has an edit to more than white space.
    pub is_edited: bool,
}

/// Where moved text went, or where it came from.
pub struct OtherEnd {
    pub side: Side,
    /// The file's place in the run.
    pub file: usize,
    pub path: Arc<[u8]>,
    /// The number of its first changed line.
    pub line: usize,
    /// Whether either end has an edit to more than white space.
    pub is_edited: bool,
}

#[derive(Default)]
pub struct Moves {
    /// In order.
    texts: Pair<Vec<MovedText>>,
    /// What changed within the moved text, in order. Their lines are counted from the top of the diff.
    edits: Pair<Vec<Span>>,
    /// In a diff by line, the matches within each change, which had to be found before the moves.
    pub in_place: Vec<Vec<Match>>,
    /// Whether a patch's own colours show its producer's moves, and so give way to these.
    pub replace_colours: bool,
}

fn on_lines<T>(items: &[T], lines: Range<usize>, line_of: impl Fn(&T) -> usize) -> &[T] {
    let rest = &items[items.partition_point(|item| line_of(item) < lines.start)..];
    &rest[..rest.iter().take_while(|item| line_of(item) < lines.end).count()]
}

/// Splits off the items that are on one line. None of `items` may be above it.
#[inline]
fn take_line<'a, T>(items: &mut &'a [T], line: usize, line_of: impl Fn(&T) -> usize) -> &'a [T] {
    let taken;
    (taken, *items) = items.split_at(items.iter().take_while(|item| line_of(item) == line).count());
    taken
}

impl Moves {
    #[inline]
    pub fn texts(&self, side: Side, lines: Range<usize>) -> &[MovedText] {
        on_lines(side.pick::<Vec<_>>(&self.texts), lines, |text| text.line)
    }

    /// The moved text of each of some lines.
    pub fn texts_by_line(&self, side: Side, lines: Range<usize>) -> impl Iterator<Item = &[MovedText]> {
        let mut texts = self.texts(side, lines.clone());
        lines.map(move |line| take_line(&mut texts, line, |text| text.line))
    }

    pub fn edits(&self, side: Side, line: usize) -> &[Span] {
        on_lines(side.pick::<Vec<_>>(&self.edits), line..line + 1, |span| span.line)
    }

    pub fn touch(&self, change: &Change) -> bool {
        SIDES.any(|&side| !self.texts(side, side.range(change)).is_empty())
    }

    /// One side of a change with blanks in place of its moved text. `lines` are those of the change.
    pub fn blanked(&self, side: Side, change: &Change, lines: &Tokens) -> Vec<u8> {
        let mut text = lines.text.to_vec();
        for moved in self.texts(side, side.range(change)) {
            let start = lines.start(moved.line - side.range(change).start);
            text[start + moved.range.start..start + moved.range.end].fill(b' ');
        }
        text
    }

    /// Takes the moved text out of a change's spans, and puts the edits within it in its place.
    pub fn revise(&self, emphasis: &mut Emphasis, change: &Change, lines: Pair<&Tokens>) {
        for side in SIDES.both() {
            let (first, mut spans) = (side.range(change).start, Vec::new());
            let mut edits = on_lines(side.pick::<Vec<_>>(&self.edits), side.range(change), |span| span.line);
            for (line, moved) in self.texts_by_line(side, side.range(change)).enumerate() {
                let edits = take_line(&mut edits, first + line, |span| span.line);
                if moved.is_empty() {
                    spans.extend_from_slice(emphasis.spans(side, line));
                    continue;
                }
                let (text, start) = (lines::content(side.pick(&lines).get(line)), spans.len());
                let whole = [Span { line, range: 0..text.len() }];
                let marked = if emphasis.likeness(side, line) == Likeness::Unlike {
                    &whole
                } else {
                    emphasis.spans(side, line)
                };
                let rest = marked.iter().flat_map(|span| outside(moved, span.range.clone(), text));
                let edits = edits.iter().map(|edit| edit.range.clone());
                spans.extend(rest.chain(edits).map(|range| Span { line, range }));
                spans[start..].sort_unstable_by_key(|span| span.range.start);
            }
            *side.pick_mut(&mut emphasis.spans) = spans;
        }
    }
}

/// The parts of a range of `text` that were not moved, without the white space beside what was.
fn outside(moved: &[MovedText], range: Range<usize>, text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let rest = &moved[moved.partition_point(|moved| moved.range.end <= range.start)..];
    let within = &rest[..rest.partition_point(|moved| moved.range.start < range.end)];
    let starts = [range.start].into_iter().chain(within.iter().map(|moved| moved.range.end));
    let ends = within.iter().map(|moved| moved.range.start).chain([if within.is_empty() {
        range.end
    } else {
        range.end.min(text.len())
    }]);
    let parts = starts.zip(ends).filter(|(start, end)| start < end);
    parts
        .map(
            move |(start, end)| {
                if within.is_empty() { start..end } else { lines::without_blanks(text, start..end) }
            },
        )
        .filter(|part| !part.is_empty())
}
