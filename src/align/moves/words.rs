//! The changed words of one side, and what each is worth as evidence of a move.

use std::ops::Range;

use super::boilerplate::Occurrences;
use super::weights::{BYTE, COUNTED_BYTES, PUNCTUATION, Score, WORD};
use super::{End, Part};
use crate::align::LineCursor;
use crate::base::{LARGE, Pair, SIDES, Side};
use crate::tokens::{self, Tokens, Unit, lines};

/// The work budget: this many bytes of changed text are searched on each side.
const MOST_CHANGED: usize = 16 << 20;

/// A move may run through up to `STRAY_LINES` kept lines in a row, if none has more than `STRAY_LETTERS`
/// letters. Such lines, like `}` or `else:`, are often kept by chance.
const STRAY_LINES: usize = 4;
const STRAY_LETTERS: usize = 6;

#[derive(Clone, Copy, Default)]
pub struct Word {
    /// A hash of the word. A collision can only suggest a move, in which the words are then marked.
    pub symbol: u32,
    /// Its bytes and its line, counted from the start of its stretch.
    start: u32,
    end: u32,
    pub line: u32,
    pub worth: u8,
    /// What is lost if a move takes the word from its match in place.
    pub worth_in_place: u8,
    pub is_punctuation: bool,
    /// It is a closing bracket, or ends a statement.
    pub closes: bool,
    /// It is no word, but stands between two stretches.
    pub is_boundary: bool,
}

pub const BOUNDARY: Word = Word {
    symbol: 0,
    start: 0,
    end: 0,
    line: u32::MAX,
    worth: 0,
    worth_in_place: 0,
    is_punctuation: true,
    closes: false,
    is_boundary: true,
};

/// Changed lines, with any stray kept lines among and around them. A move lies within one stretch.
struct Stretch {
    part: usize,
    first_line: usize,
    first_word: usize,
}

/// The words of each stretch in turn, with a boundary before and after each stretch.
pub struct Words {
    pub list: Vec<Word>,
    stretches: Vec<Stretch>,
}

impl Words {
    pub fn of_both_sides(parts: &[Part], options: &tokens::Options) -> Pair<Self> {
        let changed_bytes = |part: &Part| {
            part.changes.iter().map(|change| part.lines.new.span(change.new.clone()).len()).sum::<usize>()
        };
        let is_large = parts.iter().map(changed_bytes).sum::<usize>() > LARGE / 8;
        let mut words = SIDES.map_parallel(is_large, |side| Self::new(parts, side, options));
        let occurrences = Occurrences::count(words.each().map(|words| &words.list[..]), parts, options);
        words.each_mut().map_parallel(is_large, |words| occurrences.discount(&mut words.list));
        words
    }

    fn new(parts: &[Part], side: Side, options: &tokens::Options) -> Self {
        let (mut words, mut budget) = (Self { list: vec![BOUNDARY], stretches: Vec::new() }, MOST_CHANGED);
        for (index, part) in parts.iter().enumerate() {
            let lines = *side.pick(&part.lines);
            for stretch in stretches(part, side) {
                let (first_word, length) = (words.list.len(), lines.span(stretch.clone()).len().min(budget));
                budget -= length;
                push_words(&mut words.list, lines, stretch.start, length, options);
                mark_in_place(&mut words.list[first_word..], part, side, stretch.start);
                words.list.push(BOUNDARY);
                words.stretches.push(Stretch { part: index, first_line: stretch.start, first_word });
            }
        }
        words
    }

    fn stretch_of(&self, word: usize) -> &Stretch {
        &self.stretches[self.stretches.partition_point(|stretch| stretch.first_word <= word) - 1]
    }

    /// The part that a word is in, and its line there.
    pub fn place(&self, word: usize) -> (usize, usize) {
        let stretch = self.stretch_of(word);
        (stretch.part, stretch.first_line + self.list[word].line as usize)
    }

    /// Whether a line ends between this word and the one before it.
    pub fn starts_line(&self, word: usize) -> bool {
        self.list[word].line != self.list[word - 1].line
    }

    /// Where some words of one stretch are, with the white space up to the edges of their lines.
    pub fn end(&self, words: Range<usize>, parts: &[Part], side: Side) -> End {
        let (stretch, first, last) =
            (self.stretch_of(words.start), self.list[words.start], self.list[words.end - 1]);
        let lines = side.pick(&parts[stretch.part].lines);
        let line = |word: Word| lines.range(stretch.first_line + word.line as usize);
        let origin = lines.start(stretch.first_line);
        let start =
            if self.starts_line(words.start) { line(first).start } else { origin + first.start as usize };
        let end = if self.starts_line(words.end) { line(last).end } else { origin + last.end as usize };
        End { part: stretch.part, bytes: start..end }
    }
}

/// The lines of each stretch on one side of a part.
fn stretches(part: &Part, side: Side) -> Vec<Range<usize>> {
    let lines = side.pick(&part.lines);
    let is_stray = |&line: &usize| {
        let text = lines::content(lines.get(line)).trim_ascii();
        text.len() <= 2 * STRAY_LETTERS
            && text.iter().filter(|byte| !byte.is_ascii_punctuation() && **byte != b' ').count()
                <= STRAY_LETTERS
    };
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for changed in part.changes.iter().map(|change| side.range(change)).filter(|lines| !lines.is_empty()) {
        let start =
            changed.start - (0..changed.start).rev().take(STRAY_LINES / 2).take_while(is_stray).count();
        let end = changed.end + (changed.end..lines.len()).take(STRAY_LINES / 2).take_while(is_stray).count();
        match stretches.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => stretches.push(start..end),
        }
    }
    stretches
}

/// Adds the words in `length` bytes from the start of a line.
pub fn push_words(
    list: &mut Vec<Word>,
    lines: &Tokens,
    first_line: usize,
    length: usize,
    options: &tokens::Options,
) {
    let (origin, mut cursor) = (lines.start(first_line), LineCursor::new(lines, first_line));
    let tokens = Tokens::new(&lines.text[origin..origin + length], Unit::Word, options);
    list.extend((0..tokens.len()).map(|token| {
        let (Range { start, end }, key) = (tokens.range(token), tokens.key(token));
        let is_punctuation = matches!(key, [byte] if byte.is_ascii_punctuation());
        let worth =
            if is_punctuation { PUNCTUATION } else { WORD + BYTE * key.len().min(COUNTED_BYTES) as Score };
        Word {
            // FNV-1a, which needs no seed, so the same moves are found every time.
            symbol: key
                .iter()
                .fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)),
            start: start as u32,
            end: end as u32,
            line: (cursor.line_of(origin + start) - first_line) as u32,
            worth: worth as u8,
            is_punctuation,
            closes: matches!(key, b")" | b"]" | b"}" | b";" | b","),
            ..Word::default()
        }
    }));
}

/// Gives the words of a stretch their worth in place. The more of a line is kept, the surer it is that
/// the line stayed, and the more it costs a move to take its words.
fn mark_in_place(words: &mut [Word], part: &Part, side: Side, first_line: usize) {
    let origin = side.pick(&part.lines).start(first_line);
    let mut kept = &part.in_place[part.in_place.partition_point(|kept| side.range(kept).end <= origin)..];
    for line in words.chunk_by_mut(|a, b| a.line == b.line) {
        let number = first_line + line[0].line as usize;
        let next_change =
            part.changes.get(part.changes.partition_point(|change| side.range(change).end <= number));
        let is_changed = next_change.is_some_and(|change| side.range(change).contains(&number));
        let (mut total, mut shared) = (0, 0);
        for word in line.iter_mut() {
            let Range { start, end } = origin + word.start as usize..origin + word.end as usize;
            while kept.first().is_some_and(|kept| side.range(kept).end <= start) {
                kept = &kept[1..];
            }
            if !is_changed || kept.first().is_some_and(|kept| side.range(kept).start < end) {
                word.worth_in_place = word.worth;
            }
            total += u64::from(word.worth);
            shared += u64::from(word.worth_in_place);
        }
        for word in line.iter_mut().filter(|word| word.worth_in_place > 0) {
            word.worth_in_place = (u64::from(word.worth) * shared).div_ceil(total) as u8;
        }
    }
}

/// A hash of several words.
pub fn hash(words: &[Word]) -> usize {
    let mix = |hash: u64, word: &Word| (hash ^ u64::from(word.symbol)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (words.iter().fold(0, mix) >> 32) as usize
}

/// What it is worth to call two equal words moved.
#[inline]
pub fn gain(old: &Word, new: &Word) -> Score {
    Score::from(old.worth.min(new.worth)) - Score::from(old.worth_in_place) - Score::from(new.worth_in_place)
}
