//! The emphasis of a diff by line: what the readable alignment does not keep of a block.

use std::ops::Range;

use super::Options;
use super::emphasis::{Emphasis, Link, Span};
use crate::align::readable::{Aligner, Known, Letters, Match, ends_comment, shared_marker};
use crate::align::{LineCursor, in_bytes, size};
use crate::base::{ByteRanges, Pair, Region, SIDES, Side};
use crate::tokens::{Rules, Space, Split, Tokens, Unit, chars, lines};

/// The most bytes that are compared by word, in one block and in one diff.
/// Past either, lines are paired in order.
const BLOCK_BYTES: usize = 2 << 20;
const DIFF_BYTES: usize = 8 << 20;

/// Of two lines paired in order, the parts between their common ends are still compared
/// by word if they have more bytes than this.
const LONG_MIDDLE: usize = 2000;

pub struct Refiner<'a> {
    options: &'a Options,
    known: Known,
    /// The old byte from which blocks are past the diff's budget.
    budget_ends: usize,
}

/// A match, and the lines that it is in.
struct Found {
    bytes: Match,
    lines: Pair<usize>,
}

impl<'a> Refiner<'a> {
    /// The budget is shared out among `blocks` beforehand, so that they can be refined in any order.
    pub fn new(options: &'a Options, known: Known, blocks: impl Iterator<Item = ByteRanges>) -> Self {
        let mut left = DIFF_BYTES;
        let mut blocks = blocks.filter(|block| !block.old.is_empty() && !block.new.is_empty());
        let first_past = blocks.find(|block| {
            let is_spent = left == 0;
            left = left.saturating_sub(size(block));
            is_spent
        });
        Self { options, known, budget_ends: first_past.map_or(usize::MAX, |block| block.old.start) }
    }

    /// For blocks that are not the changes of a diff. Only the budget for one block applies.
    pub fn unlimited(options: &'a Options) -> Self {
        Self { options, known: Known::default(), budget_ends: usize::MAX }
    }

    /// The emphasis of two texts on their own.
    pub fn refine(&self, text: Pair<&[u8]>) -> Emphasis {
        let matches = self.matches(text, &ByteRanges { old: 0..text.old.len(), new: 0..text.new.len() });
        self.emphasis(self.lines(text).each(), &matches)
    }

    pub fn lines<'t>(&self, text: Pair<&'t [u8]>) -> Pair<Tokens<'t>> {
        text.map(|text| Tokens::lines(text, &self.options.tokens.rules))
    }

    /// What a block keeps, in bytes from its start. `bytes` is where it is in the diff's texts.
    pub fn matches(&self, text: Pair<&[u8]>, bytes: &ByteRanges) -> Vec<Match> {
        if text.any(|text| text.is_empty()) {
            return Vec::new();
        }
        self.known.within(bytes).unwrap_or_else(|| self.align(text, bytes))
    }

    /// As [`matches`](Self::matches), but without the help of what is known about the block.
    pub fn align(&self, text: Pair<&[u8]>, bytes: &ByteRanges) -> Vec<Match> {
        let budget = if bytes.old.start < self.budget_ends { DIFF_BYTES } else { 0 };
        if size(bytes) <= BLOCK_BYTES.min(budget) {
            self.by_word(text)
        } else {
            self.in_order(self.lines(text).each(), budget)
        }
    }

    pub fn emphasis(&self, lines: Pair<&Tokens>, matches: &[Match]) -> Emphasis {
        let mut emphasis = Emphasis::default();
        let mut cursors = lines.map(|lines| LineCursor::new(lines, 0));
        let locate = |bytes: &Match| {
            let lines = Pair::new(cursors.old.line_of(bytes.old.start), cursors.new.line_of(bytes.new.start));
            emphasis.link(lines, bytes.old.len());
            Found { bytes: bytes.clone(), lines }
        };
        let matches: Vec<Found> = matches.iter().map(locate).collect();
        let block = Block {
            lines,
            matches: &matches,
            hides_markers: self.options.is_readable(),
            rules: &self.options.tokens.rules,
        };
        emphasis.spans = SIDES.map(|side| block.spans(side, &emphasis.links));
        emphasis.find_edited(|side, span| {
            side.pick(&lines).get(span.line)[span.range.clone()].trim_ascii().is_empty()
        });
        emphasis
    }

    fn by_word(&self, text: Pair<&[u8]>) -> Vec<Match> {
        let Options { tokens, solver, .. } = self.options;
        let split = if self.options.is_readable() { Split::Humps } else { Split::Never };
        let letters =
            if matches!(tokens.unit, Unit::Char | Unit::Byte) { Letters::Similar } else { Letters::Unspaced };
        Aligner::new(tokens, split, solver).with_table(self.known.table()).matches(text, letters)
    }

    /// Pairs the lines in order, and keeps their common ends if those are most of them.
    fn in_order(&self, lines: Pair<&Tokens>, mut budget: usize) -> Vec<Match> {
        let mut matches = Vec::new();
        for line in 0..lines.old.len().min(lines.new.len()) {
            let text = lines.map(|lines| lines::content(lines.get(line)));
            let start = in_bytes(lines, &Region { old: line..line, new: line..line });
            let (head, tail) = common_ends(text);
            let middle = ByteRanges { old: head..text.old.len() - tail, new: head..text.new.len() - tail };
            let inner = SIDES.map(|side| &side.pick(&text)[side.range(&middle)]);
            let is_compared = (LONG_MIDDLE..=budget).contains(&size(&middle));
            let inner = if is_compared { self.by_word(inner) } else { Vec::new() };
            budget -= if is_compared { size(&middle) } else { 0 };
            if inner.is_empty() && 2 * (head + tail) < text.old.len().max(text.new.len()) {
                continue;
            }
            let first = Match { old: 0..head, new: 0..head };
            let last = Match { old: middle.old.end..text.old.len(), new: middle.new.end..text.new.len() };
            let all =
                [first].into_iter().chain(inner.iter().map(|found| found.shifted(head, head))).chain([last]);
            matches.extend(
                all.filter(|found| size(found) > 0)
                    .map(|found| found.shifted(start.old.start, start.new.start)),
            );
        }
        matches
    }
}

/// The bytes that two lines share at their start and at their end, in whole words.
fn common_ends(Pair { old, new }: Pair<&[u8]>) -> (usize, usize) {
    const LONGEST_WORD: usize = 64;
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let head = head - old[..head].iter().rev().take_while(in_word).take(LONGEST_WORD).count();
    let head = (1..=head).rfind(|&at| old.get(at).is_none_or(|&byte| !chars::continues(byte))).unwrap_or(0);
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    let tail = tail - old[old.len() - tail..].iter().take_while(in_word).take(LONGEST_WORD).count();
    (head, tail - old[old.len() - tail..].iter().take_while(|&&byte| chars::continues(byte)).count())
}

struct Block<'a> {
    lines: Pair<&'a Tokens<'a>>,
    matches: &'a [Found],
    /// Whether a comment marker that only moved with a line break is left unmarked.
    hides_markers: bool,
    rules: &'a Rules,
}

impl Block<'_> {
    /// What lies between the matches of each linked line.
    fn spans(&self, side: Side, links: &[Link]) -> Vec<Span> {
        let (mut spans, mut next) = (Vec::new(), 0);
        let line_of = |at: usize| self.matches.get(at).map(|found| *side.pick(&found.lines));
        for group in links.chunk_by(|a, b| side.pick(&a.lines) == side.pick(&b.lines)) {
            let line = *side.pick(&group[0].lines);
            let start = side.pick(&self.lines).start(line);
            let text = |side: Side| side.pick(&self.lines).get(*side.pick(&group[0].lines));
            let mut marker =
                self.hides_markers.then(|| shared_marker(text(side), text(side.other()))).flatten();
            loop {
                let mut range =
                    self.trim(side, self.gap(side, line, next), self.facing_gap(side, line, next));
                if let Some(marker) = marker.take().filter(|marker| range.end >= start + marker.end) {
                    range.start =
                        start + text(side).len() - text(side)[marker.end..].trim_ascii_start().len();
                }
                if !range.is_empty() {
                    spans.push(Span { line, range: range.start - start..range.end - start });
                }
                if line_of(next) != Some(line) {
                    break;
                }
                next += 1;
            }
            if self.hides_markers && self.ends_comment(side, next) {
                spans.push(Span { line, range: self.rules.content(text(side)).len()..text(side).len() });
            }
        }
        spans
    }

    /// Whether a comment ends before the match `next` on this side alone.
    fn ends_comment(&self, side: Side, next: usize) -> bool {
        let Some([above, below]) = self.matches.get(next.wrapping_sub(1)..next + 1) else { return false };
        let between = ByteRanges {
            old: above.bytes.old.end..below.bytes.old.start,
            new: above.bytes.new.end..below.bytes.new.start,
        };
        ends_comment(self.lines.map(|lines| lines.text), &between, side)
    }

    /// The part of a line after the match before `next`, and before the match `next`.
    fn gap(&self, side: Side, line: usize, next: usize) -> Range<usize> {
        let lines = side.pick(&self.lines);
        let kept = |at: usize| {
            let found = self.matches.get(at).filter(|found| *side.pick(&found.lines) == line)?;
            Some(side.range(&found.bytes))
        };
        let start = kept(next.wrapping_sub(1)).map_or(lines.start(line), |kept| kept.end);
        let end = || lines.start(line) + self.rules.content(lines.get(line)).len();
        start..kept(next).map_or_else(end, |kept| kept.start).max(start)
    }

    /// The other side's text in the same place, unless a line break came or went there.
    fn facing_gap(&self, side: Side, line: usize, next: usize) -> Option<&[u8]> {
        let other = side.other();
        let around = [next.wrapping_sub(1), next].map(|at| self.matches.get(at).map(|found| found.lines));
        let facing = *other.pick(around.iter().flatten().find(|lines| *side.pick(lines) == line)?);
        let agrees = |lines: &Pair<usize>| (*side.pick(lines) == line) == (*other.pick(lines) == facing);
        around
            .iter()
            .flatten()
            .all(agrees)
            .then(|| &other.pick(&self.lines).text[self.gap(other, facing, next)])
    }

    /// A gap without the white space at its ends that the other side has too.
    fn trim(&self, side: Side, gap: Range<usize>, facing: Option<&[u8]>) -> Range<usize> {
        let text = &side.pick(&self.lines).text[gap.clone()];
        let (head, tail) =
            match facing.filter(|_| self.rules.space == Space::None && self.rules.tab_stops.is_none()) {
                Some(facing) if facing == text => (0, text.len()),
                Some(facing) => {
                    let shared = |(a, b): &(&u8, &u8)| a == b && a.is_ascii_whitespace();
                    let tail = text.iter().rev().zip(facing.iter().rev()).take_while(shared).count();
                    let rest = &text[..text.len() - tail];
                    let head = rest.iter().zip(&facing[..facing.len() - tail]).take_while(shared).count();
                    // The one space that comes or goes with a word is not worth marking.
                    match &rest[head..] {
                        [b' ', word, ..] if !word.is_ascii_whitespace() => (head + 1, tail),
                        [.., word, b' '] if !word.is_ascii_whitespace() && facing.len() == head + tail => {
                            (head, tail + 1)
                        }
                        _ => (head, tail),
                    }
                }
                None => {
                    let rest = text.trim_ascii_end();
                    (rest.len() - rest.trim_ascii_start().len(), text.len() - rest.len())
                }
            };
        gap.start + head..gap.end - tail
    }
}
