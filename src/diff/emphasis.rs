//! The words that changed within a block of changed lines.
//!
//! The whole block is compared by word, so split and joined lines still match.
//! Matches between lines that have little else in common are accidents: they
//! are dropped, and a line left with none stays plain.

use std::cell::Cell;
use std::ops::Range;

use lcsdiff::lcs::Change;
use lcsdiff::lcs::engine::{Solver, kept_from, kept_pairs};

use crate::align::{align, align_within, slide, tolerant};
use crate::base::{Pair, SIDES, Side};
use crate::tokens::{self, Space, Tokens, Unit, chars, lines};

/// The most bytes that are compared by word, in one block and in one diff.
/// Past either, lines are paired in order and only their common ends are found.
const BLOCK_BYTES: usize = 2 << 20;
const DIFF_BYTES: usize = 24 << 20;

/// The work budget for one block, in cells.
const BLOCK_CELLS: u64 = 1 << 30;

#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    /// Counted from the block's first line.
    pub line: usize,
    /// In bytes of that line.
    pub range: Range<usize>,
}

#[derive(Default)]
pub struct Emphasis {
    pub(super) spans: Pair<Vec<Span>>,
    /// The lines that share text, in order on both sides.
    pub(super) links: Vec<Link>,
    /// The spans are the diff's own changes, and hold for unlinked lines too.
    pub(super) exact: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub lines: Pair<usize>,
    pub weight: usize,
}

impl Emphasis {
    /// What changed in a line of the block; `None` if no line on the other side is like it.
    pub fn spans(&self, side: Side, line: usize) -> Option<&[Span]> {
        if !self.exact {
            self.links.binary_search_by_key(&line, |link| *side.pick(&link.lines)).ok()?;
        }
        let spans = side.pick(&self.spans);
        let start = spans.partition_point(|span| span.line < line);
        Some(&spans[start..spans.partition_point(|span| span.line <= line)])
    }

    /// Rows for two columns of so many lines: similar lines share a row, and the others fill in between.
    pub fn rows(&self, lines: Pair<usize>) -> impl Iterator<Item = Pair<bool>> + use<> {
        let mut pairs: Vec<Link> = Vec::new();
        for link in &self.links {
            match pairs.last_mut() {
                Some(last) if last.lines.old == link.lines.old || last.lines.new == link.lines.new => {
                    if link.weight > 2 * last.weight {
                        *last = *link;
                    }
                }
                _ => pairs.push(*link),
            }
        }
        let mut from = Pair::new(0, 0);
        let stops = pairs.into_iter().map(|link| link.lines).chain([lines]);
        stops.flat_map(move |stop| {
            let count = stop.zip(std::mem::replace(&mut from, stop)).map(|(stop, from)| stop - from);
            (0..count.old.max(count.new)).map(move |row| count.map(|count| row < count))
        })
    }
}

/// Finds the line of each of a rising series of offsets.
pub(super) struct LineCursor<'a> {
    lines: &'a Tokens<'a>,
    /// The line after the last one found, and where it starts.
    next: (usize, usize),
}

impl<'a> LineCursor<'a> {
    pub fn new(lines: &'a Tokens<'a>, first: usize) -> Self {
        Self { lines, next: (first, lines.start(first)) }
    }

    #[inline(always)]
    pub fn line_of(&mut self, offset: usize) -> usize {
        while self.next.1 <= offset {
            self.next = (self.next.0 + 1, self.lines.range(self.next.0).end);
        }
        self.next.0 - 1
    }
}

/// Adds `weight` to the link between two lines, which is the last or a new one.
pub(super) fn link(links: &mut Vec<Link>, lines: Pair<usize>, weight: usize) {
    match links.last_mut() {
        Some(last) if last.lines == lines => last.weight += weight,
        _ => links.push(Link { lines, weight }),
    }
}

pub struct Refiner<'a> {
    options: &'a tokens::Options,
    solver: Solver<'a>,
    bytes_left: Cell<usize>,
}

/// A word that both sides keep.
#[derive(Clone, Copy)]
struct Match {
    words: Pair<usize>,
    lines: Pair<usize>,
}

impl<'a> Refiner<'a> {
    pub fn new(options: &'a tokens::Options, solver: &Solver) -> Self {
        let solver = Solver { budget: Some(BLOCK_CELLS), kernel: solver.kernel, ..Solver::exact() };
        Self { options, solver, bytes_left: Cell::new(DIFF_BYTES) }
    }

    pub fn refine(&self, text: Pair<&[u8]>) -> Emphasis {
        if text.any(|text| text.is_empty()) {
            return Emphasis::default();
        }
        let rules = &self.options.rules;
        let lines = text.map(|text| Tokens::lines(text, rules));
        let size = text.old.len() + text.new.len();
        if size > BLOCK_BYTES.min(self.bytes_left.get()) {
            return by_common_ends(lines.each());
        }
        self.bytes_left.set(self.bytes_left.get() - size);

        // Any number matches any other at first, so that numbers are judged by their place.
        let words = text.map(|text| Tokens::new(text, Unit::Word, self.options));
        let changes = slide(align(words.each(), None, &self.solver).changes, words.each(), Unit::Word);
        let mut cursors = lines.each().map(|lines| LineCursor::new(lines, 0));
        let locate = |(old, new)| {
            let at = Pair::new(old, new);
            let starts = words.each().zip(at).map(|(words, at)| words.range(at).start);
            Match {
                words: at,
                lines: cursors.each_mut().zip(starts).map(|(cursor, start)| cursor.line_of(start)),
            }
        };
        let mut matches: Vec<Match> = kept_pairs(&changes, words.old.len()).map(locate).collect();
        for side in SIDES.both() {
            matches = self.gather(matches, side, words.each(), lines.each());
        }

        let links = related_lines(&matches, words.each(), lines.each());
        let mut next = links.iter().peekable();
        matches.retain(|found| {
            while next.next_if(|link| link.lines.both() < found.lines.both()).is_some() {}
            let Pair { old, new } = found.words;
            next.peek().is_some_and(|link| link.lines == found.lines)
                && rules
                    .tolerance
                    .as_ref()
                    .is_none_or(|tolerance| tolerant::numbers_agree(words.each(), old, new, tolerance))
        });
        let block =
            Block { words: words.each(), lines: lines.each(), matches: &matches, options: self.options };
        Emphasis { spans: SIDES.map(|side| block.spans(side, &links)), links, exact: false }
    }

    /// Where a line of `side` has matches in several lines, and the likest of those
    /// could supply many of the others too, it was not split: keeps just that one's.
    fn gather(
        &self,
        matches: Vec<Match>,
        side: Side,
        words: Pair<&Tokens>,
        lines: Pair<&Tokens>,
    ) -> Vec<Match> {
        let partner = |found: &Match| *side.other().pick(&found.lines);
        let mut gathered: Vec<Match> = Vec::with_capacity(matches.len());
        let mut groups = matches.chunk_by(|a, b| side.pick(&a.lines) == side.pick(&b.lines)).peekable();
        while let Some(group) = groups.next() {
            let parts = group.chunk_by(|a, b| a.lines == b.lines);
            let best = parts.max_by_key(|part| part.len()).filter(|part| part.len() < group.len());
            // A partner that neighbouring lines share is not this line's to take.
            let neighbours = [gathered.last(), groups.peek().map(|next| &next[0])];
            let best = best
                .filter(|best| neighbours.iter().flatten().all(|near| partner(near) != partner(&best[0])));
            let alone = best.and_then(|best| {
                let alone = self.between(best[0].lines, words, lines);
                let (regained, elsewhere) =
                    (alone.len().saturating_sub(best.len()), group.len() - best.len());
                (regained >= elsewhere.min(2) && 3 * regained >= elsewhere).then_some(alone)
            });
            gathered.extend_from_slice(alone.as_deref().unwrap_or(group));
        }
        gathered
    }

    /// The matches of two lines on their own.
    fn between(&self, pair: Pair<usize>, words: Pair<&Tokens>, lines: Pair<&Tokens>) -> Vec<Match> {
        let Pair { old, new } = words.zip(lines).zip(pair).map(|((words, lines), line)| {
            words.count_before(lines.start(line))..words.count_before(lines.start(line + 1))
        });
        let within = Change { old, new };
        let changes = align_within(words, &within, None, &self.solver).changes;
        let found = |(old, new)| Match { words: Pair::new(old, new), lines: pair };
        kept_from((within.old.start, within.new.start), &changes, within.old.end).map(found).collect()
    }
}

/// What a word says about its line: a name says more than punctuation, whatever its length.
fn weight(word: &[u8]) -> usize {
    if word[0].is_ascii_punctuation() && word.len() == 1 { 1 } else { 3 }
}

/// The pairs of lines whose matches are no accident: they make up two fifths of
/// the shorter line, and with its other links a fifth of the longer.
fn related_lines(matches: &[Match], words: Pair<&Tokens>, lines: Pair<&Tokens>) -> Vec<Link> {
    let mut links = Vec::new();
    for found in matches {
        link(&mut links, found.lines, weight(words.old.get(found.words.old)));
    }
    // For each line, its own weight and that of its links.
    let mut weights = words.zip(lines).map(|(words, lines)| {
        let (mut weights, mut cursor) = (vec![(0, 0); lines.len()], LineCursor::new(lines, 0));
        for word in (0..words.len()).map(|word| words.range(word)) {
            weights[cursor.line_of(word.start)].0 += weight(&words.text[word.clone()]);
        }
        weights
    });
    links.retain(|link| {
        5 * link.weight >= 2 * weights.old[link.lines.old].0.min(weights.new[link.lines.new].0)
    });
    for link in &links {
        weights.old[link.lines.old].1 += link.weight;
        weights.new[link.lines.new].1 += link.weight;
    }
    links.retain(|link| {
        weights.each().zip(link.lines).all(|(weights, line)| 5 * weights[*line].1 >= weights[*line].0)
    });
    links
}

struct Block<'a> {
    words: Pair<&'a Tokens<'a>>,
    lines: Pair<&'a Tokens<'a>>,
    matches: &'a [Match],
    options: &'a tokens::Options,
}

impl Block<'_> {
    /// What lies between the matches of each related line.
    fn spans(&self, side: Side, links: &[Link]) -> Vec<Span> {
        let (mut spans, mut next) = (Vec::new(), 0);
        let line_of = |at: usize| self.matches.get(at).map(|found| *side.pick(&found.lines));
        for group in links.chunk_by(|a, b| side.pick(&a.lines) == side.pick(&b.lines)) {
            let line = *side.pick(&group[0].lines);
            let start = side.pick(&self.lines).start(line);
            loop {
                let gap = self.gap(side, line, next);
                let range = self.trim(side, gap, self.facing_gap(side, line, next, group));
                if !range.is_empty() {
                    spans.push(Span { line, range: range.start - start..range.end - start });
                }
                if line_of(next) != Some(line) {
                    break;
                }
                next += 1;
            }
        }
        spans
    }

    /// The part of a line after the match before `next`, and before the match `next`.
    fn gap(&self, side: Side, line: usize, next: usize) -> Range<usize> {
        let (lines, words) = (side.pick(&self.lines), side.pick(&self.words));
        let word = |at: usize| {
            let found = self.matches.get(at).filter(|found| *side.pick(&found.lines) == line)?;
            Some(words.range(*side.pick(&found.words)))
        };
        let start = lines.start(line);
        let end = start + self.options.rules.content(lines.get(line)).len();
        word(next.wrapping_sub(1)).map_or(start, |word| word.end)..word(next).map_or(end, |word| word.start)
    }

    /// The other side's text in the same place, unless a line break came or went there.
    fn facing_gap(&self, side: Side, line: usize, next: usize, links: &[Link]) -> Option<&[u8]> {
        let other = side.other();
        let around = [next.wrapping_sub(1), next].map(|at| self.matches.get(at).map(|found| found.lines));
        let here = around.iter().flatten().find(|lines| *side.pick(lines) == line).unwrap_or(&links[0].lines);
        let facing = *other.pick(here);
        let agrees = |lines: &Pair<usize>| (*side.pick(lines) == line) == (*other.pick(lines) == facing);
        around
            .iter()
            .flatten()
            .all(agrees)
            .then(|| &other.pick(&self.lines).text[self.gap(other, facing, next)])
    }

    /// A gap without the white space at its ends that is no news.
    fn trim(&self, side: Side, gap: Range<usize>, facing: Option<&[u8]>) -> Range<usize> {
        let text = &side.pick(&self.lines).text[gap.clone()];
        let rules = &self.options.rules;
        let (head, tail) = match facing.filter(|_| rules.space == Space::None && rules.tab_stops.is_none()) {
            Some(facing) if facing == text && text.trim_ascii().is_empty() => return gap.start..gap.start,
            Some(facing) => {
                let shared = |(a, b): &(&u8, &u8)| a == b && a.is_ascii_whitespace();
                let tail = text.iter().rev().zip(facing.iter().rev()).take_while(shared).count();
                let rest = &text[..text.len() - tail];
                let head = rest.iter().zip(&facing[..facing.len() - tail]).take_while(shared).count();
                // The one space that comes with a word is part of no story.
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

/// Pairs the lines in order, and marks what lies between their common ends.
fn by_common_ends(lines: Pair<&Tokens>) -> Emphasis {
    let mut emphasis = Emphasis::default();
    for (line, (old, new)) in lines.old.iter().zip(lines.new.iter()).enumerate() {
        let (old, new) = (lines::body(old), lines::body(new));
        let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let head = head - old[..head].iter().rev().take_while(in_word).take(64).count();
        let head = (0..=head)
            .rfind(|&at| at == 0 || old.get(at).is_none_or(|&byte| !chars::continues(byte)))
            .unwrap_or(0);
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
        let tail = tail - old[old.len() - tail..].iter().take_while(in_word).take(64).count();
        let tail = tail - old[old.len() - tail..].iter().take_while(|&&byte| chars::continues(byte)).count();
        if 2 * (head + tail) >= old.len().max(new.len()) {
            link(&mut emphasis.links, Pair::new(line, line), head + tail);
            emphasis.spans.each_mut().zip(Pair::new(old, new)).map(|(spans, text)| {
                spans.extend(
                    Some(Span { line, range: head..text.len() - tail }).filter(|span| !span.range.is_empty()),
                );
            });
        }
    }
    emphasis
}
